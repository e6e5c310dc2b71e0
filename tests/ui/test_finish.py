import pytest
from driver import LEFT
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QSplitter,
    QTabBar,
    QWidget,
)

from tolstudio.files.examples import examples
from tolstudio.ui.base.preferences import saved_layout
from tolstudio.ui.shell.window import MainWindow

CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
)


def nameless(top):
    return [
        f"{type(widget).__name__} in {type(widget.parent()).__name__}"
        for widget in top.findChildren(QWidget)
        if isinstance(widget, CONTROLS)
        and widget.focusPolicy() != Qt.FocusPolicy.NoFocus
        and not isinstance(widget, QHeaderView)
        and not isinstance(widget.parent(), (*CONTROLS, QTabBar))
        and (widget.window() is top or widget.isVisible())
        and not (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()))
    ]


def test_every_control_has_a_name(user):
    def inspect(wizard):
        found.extend(nameless(wizard))
        wizard.reject()

    found = nameless(user.window)
    user.open(examples()["friction-clutch"].load(), samples=200)
    with user.dialogs(inspect):
        user.press("Ctrl+T")
    assert found + nameless(user.window) == []


def test_f1_opens_the_page_about_what_has_the_focus(user):
    user.open(examples()["clutch-loop"].load(), samples=200)
    user.press("Alt+3", "F1")
    manual = user.window.help.manual
    user.until(manual.isActiveWindow)
    assert manual.browser.toPlainText().startswith("Vector loops")
    user.press("Ctrl+F")
    user.type("gaussian copula\n")
    assert manual.browser.toPlainText().startswith("Methods")
    assert manual.browser.textCursor().selectedText() == "Gaussian copula"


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


def test_the_tutorial(user):
    user.click("New dimension chain")
    user.type("Housing\t50\t0.1\t+\nShoulder\t40\t0.1\t-\nSpacer\t9.7\t0.05\t-\n")
    user.press("Ctrl+L")
    user.type("0.1\t0.5\n")
    user.settle()
    assert "Fails by Worst case" in user.headline
    assert [float(user.compared(method, "Max")) for method in ("Worst case", "RSS")] == [0.55, 0.45]


def test_a_ring_shows_where_f6_has_gone(user):
    user.open(examples()["crankcase"].load(), samples=200)
    ring, picker = user.window.focus_ring, user.workspace.picker
    user.press("F6", "F6")
    user.until(ring.isVisible)
    assert picker.rect().contains(picker.mapFrom(user.window, ring.geometry().center()))
