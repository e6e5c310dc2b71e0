"""What the window shows before a project is open."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QWidget

from tolstudio.graphics.pens import LEFT, pen, resized, write
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.commands.command import Command, Commands, Group
from tolstudio.ui.widgets.basics import (
    Label,
    action,
    boxed,
    column,
    heading,
    hint,
    icon,
    row,
    scrolling,
    tooltip,
)
from tolstudio.version import NAME


@guarded
class CommandCard(QAbstractButton):
    """A command as a large button, with a line of explanation."""

    def __init__(self, command: Command) -> None:
        super().__init__()
        self.title, self._detail = command.button_text, command.tip
        self.icon_name = command.icon
        self.setAccessibleName(self.title)
        self.setToolTip(tooltip(command.tip))
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(2 * self.fontMetrics().height() + 20)
        self.clicked.connect(lambda: command.trigger())

    def sizeHint(self) -> QSize:
        return QSize(52 * self.fontMetrics().horizontalAdvance("x"), self.height())

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width() // 2, self.height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, box = theme(), QRectF(self.rect()).adjusted(1, 1, -1, -1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(
                pen(colours.colour("accent" if self.hasFocus() or self.underMouse() else "line"), 1.2)
            )
            painter.setBrush(colours.colour("selection" if self.isDown() else "paper"))
            painter.drawRoundedRect(box, 5, 5)
            indent = 46 if self.icon_name else 12
            self.icon().paint(painter, 12, self.height() // 2 - 12, 24, 24)
            top = QRectF(box.left() + indent, box.top() + 7, box.width() - indent - 8, box.height() / 2 - 7)
            write(painter, top.translated(0, top.height() + 1), self._detail, colours.colour("muted"), LEFT)
            painter.setFont(resized(self.font(), bold=True))
            write(painter, top, self.title, colours.colour("accent" if self.icon_name else "text"), LEFT)


class StartPage(QWidget):
    """`paste_stack` imports what is on the clipboard."""

    def __init__(
        self, commands: Commands, recent: Sequence[Command], paste_stack: Callable[[], None]
    ) -> None:
        super().__init__()
        action(self, "Paste", paste_stack, "Ctrl+V")
        starts = [CommandCard(command) for command in commands.of(Group.START_PAGE)]
        recent_cards: list[QWidget] = [CommandCard(command) for command in recent[:3]]
        samples = [CommandCard(command) for command in commands.of(Group.EXAMPLES)]
        own = column(
            heading("Start"),
            *starts,
            Label(),
            heading("Recent"),
            *recent_cards or [hint("Projects that you open or save will be listed here.")],
            None,
            spacing=6,
        )
        grid = QGridLayout()
        grid.setSpacing(6)
        for position, card in enumerate(samples):
            grid.addWidget(card, position // 2, position % 2)
        logo = Label()
        logo.setPixmap(self.windowIcon().pixmap(QSize(56, 56), self.devicePixelRatio()))
        title = Label(NAME, size=2.2, bold=True)
        purpose = Label(
            "Will the assembly work, which part is to blame, and how far can you trust the answer?", "muted"
        )
        body = column(
            row(logo, column(title, purpose, spacing=0), None, spacing=14),
            Label(),
            row((own, 1), (column(heading("Examples"), grid, None, spacing=6), 2), spacing=36),
        )
        self.setLayout(column(scrolling(boxed(column(None, row(None, body, None), None, None, margin=20)))))
        self.setFocusProxy(starts[0])

    def load_icons(self) -> None:
        """This is a step of its own because it loads fonts, for which the first paint must not wait."""
        for card in self.findChildren(CommandCard):
            if card.icon_name:
                card.setIcon(icon(card.icon_name))
