"""Warnings and notes under a table: one to a line, the first in view and the rest folded away."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolButton, QWidget

from tolstudio.graphics.pens import resized
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.panels.lines import Line, wrapped
from tolstudio.ui.widgets.basics import Message, boxed, column, named, row, scrolling

SIZE = 0.92
FOLDED_LINES = 2
OPEN_LINES = 7


@guarded
class Remarks(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._remarks: list[tuple[str, str]] = []
        self.lines = [Line("muted", SIZE) for _ in range(FOLDED_LINES)]
        self.warnings, self.notes = Message("warn"), Message("muted")
        for message in (self.warnings, self.notes):
            message.setFont(resized(self.font(), SIZE))
        self._folded = boxed(column(*self.lines, spacing=0))
        self._open = scrolling(boxed(column(self.warnings, self.notes, None, spacing=0)))
        self._open.setFixedHeight(OPEN_LINES * self.lines[0].height())
        self._open.hide()
        self.more = named(QToolButton(), "All warnings and notes")
        self.more.setCheckable(True)
        self.more.setAutoRaise(True)
        self.more.setFixedWidth(self.fontMetrics().horizontalAdvance("00 more ▾") + 16)
        self.more.toggled.connect(self._arrange)
        self.setLayout(row((self._folded, 1), (self._open, 1), self.more))

    def say(self, warnings: list[str], notes: list[str]) -> None:
        remarks = [(f"⚠ {text}", "warn") for text in warnings] + [(text, "muted") for text in notes if text]
        if remarks != self._remarks:
            self._remarks = remarks
            self._arrange()

    def _arrange(self) -> None:
        is_open = self.more.isChecked()
        self._folded.setVisible(not is_open)
        self._open.setVisible(is_open)
        if is_open:
            for message, wanted in ((self.warnings, "warn"), (self.notes, "muted")):
                message.say("\n".join(text for text, colour in self._remarks if colour == wanted))
        metrics, width = self.lines[0].fontMetrics(), self.width() - self.more.width() - 8
        rows: list[tuple[str, str, str]] = []
        hidden = 0
        for text, colour in self._remarks:
            room = FOLDED_LINES - len(rows)
            parts = wrapped(metrics, text, width, room) if room else []
            rows += [(part, colour, text) for part in parts]
            hidden += not parts or metrics.horizontalAdvance(parts[-1]) > width
        for line, content in zip(self.lines, rows + [("", "muted", "")] * FOLDED_LINES, strict=False):
            line.say(*content)
        self.more.setText("Fewer ▴" if is_open else f"{hidden} more ▾")
        self.more.setVisible(is_open or hidden > 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
