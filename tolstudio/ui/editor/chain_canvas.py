"""The drawing of a chain on screen, in which a click selects a row."""

from functools import reduce

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from tolstudio.graphics.chain_drawing import ChainDrawing
from tolstudio.graphics.pens import write
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.widgets.basics import tooltip
from tolstudio.ui.widgets.pictures import PictureActions

EMPTY = (
    "Walk from one side of the gap to the other: "
    "type each dimension’s name, nominal, tolerance and direction."
)


@guarded
class ChainCanvas(QWidget):
    clicked = Signal(int, bool)
    """The row, and whether it is to be added to the selection."""

    def __init__(self) -> None:
        super().__init__()
        self.drawing: ChainDrawing | None = None
        self.selected: set[int] = set()
        self.setAccessibleName("Drawing of the chain, not to scale")
        PictureActions(self, lambda: self.drawing.paint if self.drawing and self.drawing.steps else None)

    def select(self, rows: set[int]) -> None:
        changed, self.selected = rows ^ self.selected, rows
        if self.drawing:
            boxes = (
                self.drawing.box_of(QRectF(self.rect()), r) for r in changed if r < len(self.drawing.steps)
            )
            self.update(reduce(QRectF.united, boxes, QRectF()).adjusted(-8, -8, 8, 8).toAlignedRect())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme().colour("paper"))
            if self.drawing and self.drawing.steps:
                self.drawing.paint(painter, QRectF(self.rect()), theme(), self.selected, QRectF(event.rect()))
            else:
                write(painter, QRectF(self.rect()), EMPTY, theme().colour("muted"))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        found = self.drawing.row_at(QRectF(self.rect()), event.position()) if self.drawing else None
        if found is not None and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(found, event.modifiers() != Qt.KeyboardModifier.NoModifier)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.drawing:
            found = self.drawing.row_at(QRectF(self.rect()), event.pos().toPointF())
            step = None if found is None else self.drawing.steps[found]
            text = f"{step.name}: {step.size}" if step else self.accessibleName()
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)
