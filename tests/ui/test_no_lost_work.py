import os
import random
import subprocess
import sys
import time

import pytest
from builders import CLUTCH, chain, dim
from PySide6.QtGui import QGuiApplication

import tolstudio
from tolstudio import Project
from tolstudio.files.project_file import ProjectFile, from_bytes, to_bytes
from tolstudio.ui.dialogs.errors import ErrorDialog
from tolstudio.ui.state.jobs import Job

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9.2)

TYPE_AND_WAIT = """
import pathlib, sys
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from tolstudio.ui import application
from tolstudio.ui.storage import autosave
folder = pathlib.Path(sys.argv[1])
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder / "other"))
autosave.recovery_folder = lambda: folder / "recovery"
app = QApplication([])
window = application.MainWindow()
window.show()
window.files.open_path(folder / "a.tolproj")
while window.start_page:
    app.processEvents()
table = window.workspace.requirement.editor.table
table.go_to(0, 1)
QTest.keyClick(table, "7")
QTest.keyClick(table.indexWidget(table.currentIndex()), Qt.Key.Key_Return)
app.exec()
"""
SAVE_FOR_EVER = """
import itertools, sys, tolstudio
project = tolstudio.load(sys.argv[1])
for n in itertools.count():
    tolstudio.save(project.replace(title=str(n)), sys.argv[1])
    print(n, flush=True)
"""


def recovery_files(tmp_path):
    return list((tmp_path / "recovery").glob("*.recovery"))


def edit(user):
    user.enter(user.page.editor.table, 0, "nominal", "31")


def look_for_work(user, *answers):
    with user.dialogs(*answers) as seen:
        user.menu("File", "Recover")
    return seen


def test_work_is_offered_after_a_kill_but_not_while_its_program_runs(user, tmp_path):
    tolstudio.save(STACK, tmp_path / "a.tolproj")
    with subprocess.Popen([sys.executable, "-c", TYPE_AND_WAIT, tmp_path]) as other:
        try:
            user.until(lambda: recovery_files(tmp_path))
            look_for_work(user)
            assert "no unsaved work" in user.window.statusBar().currentMessage()
        finally:
            other.kill()
    assert "a.tolproj" in look_for_work(user, "Later")[0]
    look_for_work(user, "Recover")
    assert (user.project.dimensions[0].nominal, user.window.isWindowModified()) == (7, True)
    assert tolstudio.load(tmp_path / "a.tolproj") == STACK
    user.press("Ctrl+S")
    user.until(lambda: not recovery_files(tmp_path))
    assert tolstudio.load(tmp_path / "a.tolproj") == user.project


@pytest.mark.parametrize("delay", [0, 0.007, 0.016, 0.029])
def test_a_kill_during_a_save_leaves_a_whole_file(tmp_path, delay):
    path, project = tmp_path / "a.tolproj", CLUTCH.replace(description="x" * 2_000_000)
    tolstudio.save(project, path)
    with subprocess.Popen([sys.executable, "-c", SAVE_FOR_EVER, path], stdout=subprocess.PIPE) as saver:
        saver.stdout.readline()
        time.sleep(delay)
        saver.kill()
        finished = len(saver.stdout.readlines())
    assert tolstudio.load(path) in [project.replace(title=str(n)) for n in (finished, finished + 1)]


def test_a_clean_exit_leaves_nothing_behind(user, tmp_path):
    user.open(STACK)
    edit(user)
    user.until(lambda: recovery_files(tmp_path))
    with user.dialogs("Don’t Save"):
        user.press("Ctrl+Q")
    assert not list((tmp_path / "recovery").iterdir())


def test_a_failed_autosave_is_said(user, tmp_path):
    (tmp_path / "recovery").write_text("not a folder")
    user.open(STACK)
    edit(user)
    user.until(lambda: "Autosave failed" in user.window.statusBar().currentMessage())
    assert user.window.isWindowModified()


@pytest.mark.parametrize(("answer", "nominal"), [("Cancel", 27.645), ("Overwrite", 31)])
def test_saving_over_a_changed_file_asks(user, tmp_path, answer, nominal):
    file = ProjectFile(tmp_path / "a.tolproj")
    file.save(STACK)
    user.window.document.start(STACK, file)
    edit(user)
    tolstudio.save(CLUTCH, file.path)
    with user.dialogs(answer) as seen:
        user.press("Ctrl+S")
    assert "changed on disk" in seen[0]
    assert tolstudio.load(file.path).dimensions[0].nominal == nominal


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["job", "slot"])
def test_an_unexpected_exception_leaves_the_project_saveable(user, tmp_path, monkeypatch, where):
    def fail(*_):
        return {}["<b>oops</b>"]

    def copy_and_close(dialog):
        user.click("Copy Details")
        user.click("Close")

    monkeypatch.setattr(sys, "excepthook", user.window.errors.hook)
    user.open(STACK)
    with user.dialogs(copy_and_close):
        if where == "job":
            user.window.live.runner.start(Job(fail))
        else:
            user.window.document.changed.connect(lambda: fail())
        edit(user) if where == "slot" else user.settle()
    assert "KeyError: '<b>oops</b>'" in QGuiApplication.clipboard().text()
    user.enter(user.page.editor.table, 0, "nominal", "32")  # the same fault again does not get in the way
    with user.dialogs(tmp_path / "a.tolproj"):
        user.press("Ctrl+S")
    assert tolstudio.load(tmp_path / "a.tolproj").dimensions[0].nominal == 32
    assert not [dialog for dialog in user.window.findChildren(ErrorDialog) if dialog.isVisible()]


def test_an_edit_past_a_limit_is_refused(user):
    with user.dialogs("OK") as seen:
        user.window.document.edit("Add", Project(equations=["x"] * 201))
    assert "the limit is 200" in seen[0]
    assert not user.project.equations


TEXTS = [
    "1",
    "0,5",
    "-2",
    "A",
    "B",
    "x",
    "H7",
    "25 g6",
    "+.1/-0",
    "in",
    "oops(",
    "u",
    "A*B",
    "q = ?3",
    "1e30",
    "0",
]
KEYS = [
    "Ins",
    "Ctrl+Del",
    "Alt+Up",
    "Alt+Down",
    "Ctrl+R",
    "Del",
    "Ctrl+C",
    "Ctrl+Z",
    "Ctrl+Shift+C",
    "Ctrl+Shift+F",
]
MOVES = [
    "Tab",
    "Right",
    "Left",
    "Down",
    "Up",
    "Shift+Down",
    *(f"Alt+{n}" for n in range(1, 6)),
    "Ctrl+L",
    "Ctrl+6",
]


@pytest.mark.parametrize("seed", range(int(os.environ.get("TOLSTUDIO_EDIT_SERIES", 4))))
def test_any_series_of_edits_can_be_saved_undone_and_redone(user, seed):
    rng, history = random.Random(seed), user.window.document.history
    user.open(STACK, samples=200)
    start = to_bytes(user.project)
    for _ in range(50):
        if rng.random() < 0.5:
            user.type(rng.choice(TEXTS) + rng.choice("\t\n"))
        user.press(rng.choice(rng.choice([KEYS, MOVES, MOVES])))
        if rng.random() < 0.15:
            user.settle()
    user.press("Esc", "Alt+1")
    end, steps = user.project, history.index()
    assert from_bytes(to_bytes(end), "it") == end
    user.press(*["Ctrl+Z"] * steps)
    assert steps
    assert to_bytes(user.project) == start
    user.press(*["Ctrl+Y"] * steps)
    assert user.project == end


def test_a_name_with_a_dot_gets_its_suffix_and_a_deleted_file_is_missed(user, tmp_path):
    user.open(STACK)
    with user.dialogs(tmp_path / "Shaft 9.7"):
        user.press("Ctrl+S")
    (tmp_path / "Shaft 9.7.tolproj").unlink()
    with user.dialogs("Save") as seen:
        user.press("Ctrl+W")
    assert "no longer on disk" in seen[0]
    assert tolstudio.load(tmp_path / "Shaft 9.7.tolproj").dimensions == STACK.dimensions
