from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from tolstudio.files.examples import examples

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


def test_a_ring_shows_where_f6_has_gone(user):
    user.open(examples()["crankcase"].load(), samples=200)
    ring, picker = user.window.focus_ring, user.workspace.picker
    user.press("F6", "F6")
    user.until(ring.isVisible)
    assert picker.rect().contains(picker.mapFrom(user.window, ring.geometry().center()))


def test_tab_reaches_every_control(user):
    user.open(examples()["crankcase"].load(), samples=200)
    order = [user.window]
    while (following := order[-1].nextInFocusChain()) is not user.window:
        order.append(following)
    controls = [each for each in user.window.findChildren(QWidget) if each.window() is user.window]
    tabbed = [each for each in controls if each.focusPolicy() & Qt.FocusPolicy.TabFocus]
    assert [f"{type(each).__name__} {each.accessibleName()}" for each in tabbed if each not in order] == []
