import os
import subprocess
import sys

from builders import chain, dim

import tolstudio
from tolstudio.cli.main import main

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9, project={"settings": {"samples": 2000}})


def test_a_pdf_needs_no_display(tmp_path):
    tolstudio.save(STACK, tmp_path / "a.tolproj")
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "tolstudio", "report", "a.tolproj", "--output", "a.pdf"]
    done = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_folder_that_is_not_there(qapp, command, tmp_path):
    done = command("report", STACK, "--output", tmp_path / "no" / "a.html")
    assert done.status == 2
    assert "a.html cannot be written" in done.err


def test_an_unknown_format(command, tmp_path):
    done = command("report", STACK, "--output", tmp_path / "a.docx")
    assert done.status == 2
    assert ".pdf, .html or .xlsx" in done.err


def test_a_report_on_one_requirement_without_a_section(tmp_path, capsys):
    project = chain((1, dim("A", 30, 0.3)), min=29, project={"settings": {"samples": 2000}})
    tolstudio.save(
        project.replace(requirements=[*project.requirements, {"name": "Top", "formula": "A"}]),
        tmp_path / "p.tolproj",
    )
    command = ["report", str(tmp_path / "p.tolproj"), "--output", str(tmp_path / "r.html"), "--requirement"]
    assert main([*command, "Top", "--without", "methods"]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "1. Top" in page and "1. y" not in page and "Methods compared" not in page
    assert main([*command, "Tpo"]) == 2
    assert "There is no requirement “Tpo”" in capsys.readouterr().err
