"""What the window shows before a project is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QWidget

from tolstudio.files.examples import examples
from tolstudio.graphics.pens import LEFT, pen, resized, write
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.base.preferences import recent_files
from tolstudio.ui.storage.project_files import ProjectFiles
from tolstudio.ui.storage.stack_import import StackImport
from tolstudio.ui.widgets.basics import Label, action, boxed, column, heading, hint, row, scrolling, tooltip
from tolstudio.version import NAME


@guarded
class Card(QAbstractButton):
    """A button with a title and a line of explanation."""

    def __init__(self, title: str, detail: str, run: Callable[[], object]) -> None:
        super().__init__()
        self.title, self._detail = title, detail
        self.setAccessibleName(title)
        self.setToolTip(tooltip(detail))
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(2 * self.fontMetrics().height() + 20)
        self.clicked.connect(lambda: run())

    def sizeHint(self) -> QSize:
        return QSize(48 * self.fontMetrics().horizontalAdvance("x"), self.height())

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
            top = QRectF(box.left() + 12, box.top() + 7, box.width() - 20, box.height() / 2 - 7)
            write(painter, top.translated(0, top.height() + 1), self._detail, colours.colour("muted"), LEFT)
            painter.setFont(resized(self.font(), bold=True))
            write(painter, top, self.title, colours.colour("accent"), LEFT)


class StartPage(QWidget):
    def __init__(self, files: ProjectFiles, imports: StackImport) -> None:
        super().__init__()
        action(self, "Paste", imports.from_clipboard, "Ctrl+V")
        starts = [
            Card("New dimension chain", "A stack of parts along one line", files.new_chain),
            Card("New formula", "Any function of your dimensions", files.new_formula),
            Card("New vector loop", "A mechanism that has no explicit formula", files.new_loop),
            Card("Import a spreadsheet…", "Or paste one here, or drop its file", imports.choose),
            Card("Open…", "A project that you saved", files.open),
        ]
        recent: list[QWidget] = [
            Card(path.name, str(path.parent), partial(files.open_recent, path)) for path in recent_files()[:4]
        ]
        samples = [
            Card(example.title, example.summary, partial(files.open_example, example))
            for example in examples().values()
        ]
        own = column(
            heading("Start"),
            *starts,
            Label(),
            heading("Recent"),
            *recent or [hint("Projects that you open or save will be listed here.")],
            None,
        )
        grid = QGridLayout()
        grid.setSpacing(4)
        for position, card in enumerate(samples):
            grid.addWidget(card, position // 2, position % 2)
        title = Label(NAME, size=2.2, bold=True)
        purpose = Label(
            "Will the assembly work, which part is to blame, and how far can you trust the answer?", "muted"
        )
        body = column(
            title, purpose, Label(), row((own, 1), (column(heading("Examples"), grid, None), 2), spacing=36)
        )
        self.setLayout(column(scrolling(boxed(column(None, row(None, body, None), None, None, margin=20)))))
        self.setFocusProxy(starts[0])
