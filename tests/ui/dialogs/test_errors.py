import sys

import pytest
from builders import chain, dim
from PySide6.QtGui import QGuiApplication

import tolstudio
from tolstudio.ui.dialogs.errors import ErrorDialog
from tolstudio.ui.state.jobs import Job

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9.2)


def edit(user):
    user.enter(user.page.editor.table, 0, "nominal", "31")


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
