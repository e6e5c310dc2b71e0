"""Saving while another program holds the file, as Windows has it, and after a kill."""

import os
import time
from pathlib import Path

import pytest

from tolstudio.files.disk import FileError, write_atomically


def hold(monkeypatch, seconds):
    """Refuse to replace files until so much simulated time has been slept away."""
    clock, replace = [0.0], Path.replace

    def held(source, target):
        if sum(clock) < seconds:
            raise PermissionError(13, "The process cannot access the file")
        return replace(source, target)

    monkeypatch.setattr(time, "sleep", clock.append)
    monkeypatch.setattr(Path, "replace", held)


def test_a_save_outlasts_a_scanner(tmp_path, monkeypatch):
    hold(monkeypatch, 1.0)
    write_atomically(tmp_path / "a.tolproj", b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a.tolproj", b"new")]


def test_a_file_that_stays_open_is_left_whole_and_the_program_is_named(tmp_path, monkeypatch):
    (path := tmp_path / "a.xlsx").write_bytes(b"old")
    hold(monkeypatch, 1000)
    with pytest.raises(FileError, match=r"Excel.*Close it"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_a_save_sweeps_up_only_its_own_abandoned_files(tmp_path, monkeypatch):
    def killed(source, target):
        raise KeyboardInterrupt

    def leave_one(name):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(Path, "replace", killed)
            write_atomically(tmp_path / name, b"cut short")

    leave_one("old.pdf")
    for name in (".b.tolproj.0123abcd.tmp", ".other.doc.0123abcd.tmp", "notes.tmp"):
        (tmp_path / name).touch()
    for file in tmp_path.iterdir():
        os.utime(file, (0, 0))
    leave_one("recent.pdf")
    write_atomically(tmp_path / "a.tolproj", b"new")
    assert sorted(file.name[:7] for file in tmp_path.iterdir()) == [
        ".other.",
        ".recent",
        "a.tolpr",
        "notes.t",
    ]
