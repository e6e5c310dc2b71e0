"""Windows's code pages and closed pipes, simulated."""

import errno
import io
import sys

import pytest
from builders import chain, dim

import tolstudio
from tolstudio.cli.main import main

FAILING = chain((1, dim("Maß Ω", 0, 0.15)), min=-0.1, project={"settings": {"samples": 1000}})


@pytest.fixture
def file(tmp_path):
    tolstudio.save(FAILING, tmp_path / "a.tolproj")
    return str(tmp_path / "a.tolproj")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "cp932"])
def test_redirected_output_is_readable_and_lined_up(encoding, file, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(["analyze", file]) == 0
    text = stream.buffer.getvalue().decode(encoding)
    assert "\\u" not in text and "\\x" not in text
    assert any(f"{minus}0.1500" in text for minus in "-−－")
    heading, rule = text.splitlines()[
        (row := next(i for i, t in enumerate(text.splitlines()) if "--" in t)) - 1 : row + 1
    ]
    assert len(heading) == len(rule)


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_leaves_the_exit_status_alone(code, options, file, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(code, "closed")

        def flush(self):
            raise OSError(code, "closed")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main(["analyze", file, *options]) == 0
    assert main(["analyze", file, "--check", "worst_case", *options]) == 1


def test_a_program_without_a_console_runs(file, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["analyze", file, "--check", "worst_case"]) == 1
