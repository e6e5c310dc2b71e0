import importlib.util
from pathlib import Path

import pytest

spec = importlib.util.spec_from_file_location(
    "start", Path(__file__).parent.parent / "packaging" / "start.py"
)
start = importlib.util.module_from_spec(spec)
spec.loader.exec_module(start)


@pytest.fixture
def bare_debian(monkeypatch):
    ran = []
    monkeypatch.setattr(start.sys, "platform", "linux")
    monkeypatch.setattr(start, "missing_libraries", lambda window: {"EGL": start.LIBRARIES["libEGL.so.1"]})
    monkeypatch.setattr(start.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(start, "succeeds", lambda *command: ran.append(command) or True)
    return ran


def test_root_installs_what_qt_lacks(bare_debian, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 0, raising=False)
    start.ensure_system_libraries(window=True)
    assert bare_debian == [("apt-get", "update"), ("apt-get", "install", "-y", "libegl1")]


def test_anyone_else_is_given_the_command(bare_debian, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit, match="sudo apt-get update && sudo apt-get install -y libegl1"):
        start.ensure_system_libraries(window=True)
    assert not bare_debian


def test_it_goes_on_where_opencascade_cannot_be_installed(monkeypatch, tmp_path, capsys):
    targets = []
    for name in ("python", "pip"):
        (tmp_path / name).touch()
    monkeypatch.setattr(start, "VENV", tmp_path)
    monkeypatch.setattr(start, "PYTHON", tmp_path / "python")
    monkeypatch.setattr(start, "succeeds", lambda *words: targets.append(words[-1]) or "cad" not in words[-1])
    start.ensure_environment("test")
    start.ensure_environment("test")
    assert targets == [".[cad,test]", ".[test]"]
    assert "except opening CAD models" in capsys.readouterr().err
