import pytest
from builders import chain, dim
from driver import LEFT
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QSplitter,
)

from tolstudio.files.examples import examples
from tolstudio.ui.base.preferences import saved_layout
from tolstudio.ui.shell.window import MainWindow


def test_the_layout_is_remembered(user):
    def sides(window):
        return window.workspace.findChild(QSplitter, "sides")

    project = examples()["crankcase"].load()
    user.open(project, samples=200)
    before, handle = sides(user.window).sizes()[0], sides(user.window).handle(1)
    QTest.mousePress(handle, LEFT, pos=QPoint(1, 50))
    QTest.mouseMove(handle, QPoint(41, 50))
    QTest.mouseRelease(handle, LEFT, pos=QPoint(1, 50))
    user.until(lambda: saved_layout("sides"))
    later = MainWindow()
    later.resize(user.window.size())
    later.show()
    later.document.start(user.project)
    user.qtbot.wait(1)
    width = sides(later).sizes()[0]
    later.shut_down()
    later.deleteLater()
    assert width == pytest.approx(before + 40, abs=2)


def test_on_a_small_screen_the_window_fits_and_follows_the_focus(user):
    user.open(examples()["crankcase"].load(), samples=200)
    user.window.resize(900, 500)
    user.qtbot.wait(20)
    assert user.window.size().toTuple() == (900, 500)
    user.press("F6", "F6")
    focus = user.window.focusWidget()
    assert user.workspace.picker.isAncestorOf(focus)
    assert user.window.rect().contains(focus.mapTo(user.window, focus.rect().center()))


def test_a_long_chain_s_drawing_stands_beside_its_table_on_a_wide_screen(user):
    user.open(chain(*((1, dim(f"D{row}", 5, 0.1)) for row in range(30))), samples=200)
    editor = user.page.editor
    for size, beside in (((1920, 1040), True), ((1366, 730), False)):
        user.window.resize(*size)
        user.qtbot.wait(20)
        assert (editor.canvas.mapTo(editor, QPoint()).x() >= editor.table.width()) == beside
