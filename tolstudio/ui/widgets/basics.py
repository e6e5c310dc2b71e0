"""Labels, buttons and layouts. Whatever text they are given is shown as it is, never as markup."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction, QIcon, QKeySequence, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from tolstudio.graphics.pens import resized
from tolstudio.ui.base.appearance import ICON_COLOUR, theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.base.preferences import remember_layout, saved_layout
from tolstudio.ui.widgets.pending_text import finish_typing

W = TypeVar("W", bound=QWidget)
LayoutItem = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""Something to lay out, optionally with its stretch. None is a spring."""


def tooltip(text: str) -> str:
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "…")) or not text else ".")


def icon(name: str) -> QIcon:
    import qtawesome  # it loads its fonts, which the start page does not wait for

    return QIcon(qtawesome.icon(f"mdi6.{name}", color=ICON_COLOUR))


@guarded
class Label(QLabel):
    """Plain text in one of the theme's colours."""

    def __init__(
        self, text: str = "", colour: str = "text", *, size: float = 1, bold: bool = False, wrap: bool = False
    ):
        self._colour = colour
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setFont(resized(self.font(), size, bold=bold))
        self.say(text)
        self._tint()

    def say(self, text: str, colour: str | None = None) -> None:
        self.setText(text)
        if colour and colour != self._colour:
            self._colour = colour
            self._tint()

    def _tint(self) -> None:
        palette, wanted = self.palette(), theme().colour(self._colour)
        if palette.color(QPalette.ColorGroup.Active, self.foregroundRole()) != wanted:
            palette.setColor(self.foregroundRole(), wanted)
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.ParentChange):
            self._tint()
        super().changeEvent(event)


class Message(Label):
    """A wrapping line that takes no room while it has nothing to say."""

    def __init__(self, colour: str = "fail") -> None:
        super().__init__("", colour, wrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def say(self, text: str, colour: str | None = None) -> None:
        super().say(text, colour)
        if self.parent() or not text:  # shown without a parent, it would be a window of its own
            self.setVisible(bool(text))


@guarded
class PageSwitcher(QStackedWidget):
    """Shows one page at a time. Unlike in a plain QStackedWidget, hidden pages do not add to its size."""

    def __init__(self) -> None:
        super().__init__()
        self.currentChanged.connect(self._release_room)

    def _release_room(self) -> None:
        for page in filter(None, map(self.widget, range(self.count()))):
            policy = (
                QSizePolicy.Policy.Preferred if page is self.currentWidget() else QSizePolicy.Policy.Ignored
            )
            page.setSizePolicy(policy, policy)

    def showEvent(self, event: QShowEvent) -> None:
        self._release_room()
        super().showEvent(event)


def named(widget: W, name: str, tip: str = "") -> W:
    """The widget, with the name that a screen reader says."""
    widget.setAccessibleName(name)
    widget.setToolTip(tooltip(tip))
    return widget


def scrolling(content: QWidget, *, frame: bool = False) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.StyledPanel if frame else QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def heading(text: str) -> Label:
    return Label(text, bold=True)


def hint(text: str) -> Label:
    return Label(text, "muted", wrap=True)


def labelled(text: str, widget: QWidget, tip: str = "") -> Label:
    """A label for `widget`, which also gets the text as its accessible name."""
    label = Label(text)
    label.setBuddy(widget)
    widget.setAccessibleName(text.replace("&", ""))
    for one in (label, widget) if tip else ():
        one.setToolTip(tooltip(tip))
    return label


def button(text: str, run: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: run())
    return made


def action(
    owner: QWidget, text: str, run: Callable[[], object], keys: str = "", picture: str = "", tip: str = ""
) -> QAction:
    """An action whose keys work while the focus is in `owner`."""
    made = QAction(text, owner)
    made.setShortcut(QKeySequence(keys))
    made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    made.setToolTip(tooltip((tip or text) + (f" ({keys})" if keys else "")))
    if picture:
        made.setIcon(icon(picture))
    made.triggered.connect(lambda: finish_typing())  # a tool button does not take the focus from a field
    made.triggered.connect(lambda: run())
    owner.addAction(made)
    return made


def tool(command: QAction, *, text: bool = True) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(command)
    made.setAutoRaise(True)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setAccessibleName(command.text().replace("&", ""))
    if text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    # The button takes no focus from a click, so nothing else would enter the text that is being typed.
    made.pressed.connect(finish_typing)
    if isinstance(menu := command.menu(), QMenu):
        menu.aboutToShow.connect(finish_typing)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made


def _fill(layout: QBoxLayout, items: tuple[LayoutItem, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for entry in items:
        item, stretch = entry if isinstance(entry, tuple) else (entry, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)
    return layout


def row(*items: LayoutItem, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _fill(QHBoxLayout(), items, margin, spacing)


def column(*items: LayoutItem, margin: int = 0, spacing: int = 4) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, margin, spacing)


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def split(name: str, *items: tuple[QWidget, int, int], vertical: bool = False) -> QSplitter:
    """Each item is (widget, starting size, stretch). The layout is remembered under `name`."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setObjectName(name)
    splitter.setChildrenCollapsible(False)
    for index, (widget, _, stretch) in enumerate(items):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in items])
    splitter.restoreState(saved_layout(name))
    settled = QTimer(splitter, singleShot=True, interval=300)
    settled.timeout.connect(lambda: remember_layout(name, splitter.saveState()))
    splitter.splitterMoved.connect(lambda: settled.start())
    return splitter


def ask(
    parent: QWidget,
    question: str,
    details: str,
    *answers: str,
    icon: QMessageBox.Icon = QMessageBox.Icon.Question,
) -> int:
    """The index of the answer that was chosen. The first is the default, and Escape picks the last."""
    box = QMessageBox(icon, parent.window().windowTitle().rpartition("— ")[2], "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{details}".strip())
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    choice = next((i for i, one in enumerate(buttons) if one is box.clickedButton()), len(buttons) - 1)
    box.deleteLater()
    return choice


def tell(parent: QWidget, what: str, details: str) -> None:
    ask(parent, what, details, "OK", icon=QMessageBox.Icon.Warning)
