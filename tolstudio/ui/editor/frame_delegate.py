"""The tolerance cells of a chain, where a geometric row shows its feature control frame."""

from typing import Any

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem, QWidget

from tolstudio.graphics.frame_drawing import paint_frame
from tolstudio.graphics.pens import pen
from tolstudio.present.frames import compartments
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.editor.dimension_rows import ChainRows
from tolstudio.ui.widgets.entry_delegate import EntryDelegate
from tolstudio.ui.widgets.entry_model import Index
from tolstudio.ui.widgets.entry_table import EntryTable


@guarded
class FrameDelegate(EntryDelegate):
    opened = Signal()
    """The user began to edit a frame, which takes a dialog and not a line of text."""

    def __init__(self, table: EntryTable, rows: ChainRows) -> None:
        super().__init__(table.cells, table)
        self._rows = rows
        self.finished_with.connect(table.keyPressEvent)

    def _frame(self, index: Index) -> tuple[str, ...]:
        project = self._model.live.document.project
        dimension = self._rows.geometric_at(project, index.row())
        return compartments(dimension, project.unit) if dimension and not self._model.problem(index) else ()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not (frame := self._frame(index)):
            super().paint(painter, option, index)
            return
        style: Any = option
        box, colours = QRectF(style.rect), theme()
        painter.save()
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, colours.colour("selection"))
        paint_frame(painter, box.adjusted(5.5, 2.5, -4, -2.5), frame, colours.colour("text"))
        if style.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(pen(colours.colour("accent"), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> Any:
        if not self._frame(index):
            return super().createEditor(parent, option, index)
        self.opened.emit()
        return None
