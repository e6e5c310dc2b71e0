import subprocess
import sys
import time

import pytest
from builders import CLUTCH, chain, dim

import tolstudio
from tolstudio.files.project_file import ProjectFile

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9.2)

SAVE_FOR_EVER = """
import itertools, sys, tolstudio
project = tolstudio.load(sys.argv[1])
for n in itertools.count():
    tolstudio.save(project.replace(title=str(n)), sys.argv[1])
    print(n, flush=True)
"""


def edit(user):
    user.enter(user.page.editor.table, 0, "nominal", "31")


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


def test_a_name_with_a_dot_gets_its_suffix_and_a_deleted_file_is_missed(user, tmp_path):
    user.open(STACK)
    with user.dialogs(tmp_path / "Shaft 9.7"):
        user.press("Ctrl+S")
    (tmp_path / "Shaft 9.7.tolproj").unlink()
    with user.dialogs("Save") as seen:
        user.press("Ctrl+W")
    assert "no longer on disk" in seen[0]
    assert tolstudio.load(tmp_path / "Shaft 9.7.tolproj").dimensions == STACK.dimensions


def test_changes_are_not_lost_without_a_question(user, tmp_path):
    user.menu("File", "Examples", "One-way clutch")
    user.click_cell(user.page.editor.table, 0, "nominal")
    user.type("27.6")  # still being typed
    with user.dialogs("Cancel") as seen:
        user.press("Ctrl+N")
    assert "Save the changes" in seen[0]
    with user.dialogs("Save", tmp_path / "kept.tolproj"):
        user.press("Ctrl+Q")
    user.until(lambda: not user.window.isVisible())
    assert tolstudio.load(tmp_path / "kept.tolproj").dimensions[0].nominal == 27.6


def test_a_damaged_file_leaves_the_open_project_untouched(user, tmp_path):
    user.open(CLUTCH)
    before = user.project
    (tmp_path / "bad.tolproj").write_text('{"format": "tolstudio",\n "version": 1, oops')
    with user.dialogs(tmp_path / "bad.tolproj", "OK") as seen:
        user.press("Ctrl+O")
    assert "line 2" in seen[1]
    assert user.project is before


def test_a_save_that_fails_keeps_the_work_open(user, tmp_path):
    user.window.document.start(CLUTCH, ProjectFile(tmp_path / "gone" / "a.tolproj"), modified=True)
    with user.dialogs("Save", "OK") as seen:
        user.press("Ctrl+Q")
    assert "not saved" in seen[1]
    assert user.window.isVisible()
    assert user.window.isWindowModified()
