import subprocess
import sys

from builders import chain, dim

import tolstudio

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
