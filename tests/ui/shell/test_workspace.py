import pytest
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
