"""A sheet's cells, with how each row was understood. Cells can be corrected, and rows ticked or unticked."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal

from tolstudio.engine.numbers import MINUS, signed
from tolstudio.engine.standards.callout import Callout
from tolstudio.files.sheets.grid import column_letter
from tolstudio.files.sheets.reading import Reading, RowReading
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.widgets.basics import tooltip
from tolstudio.ui.widgets.entry_model import NO_PARENT, Index, Role


def understood_as(row: RowReading) -> str:
    if not row.terms:
        return {"bad": "✗ ", "skipped": "Left out: "}.get(row.kind, "") + (
            row.remark if row.kind != "empty" else ""
        )
    (dimension, sensitivity), count = row.terms[0], f" × {len(row.terms)}" if len(row.terms) > 1 else ""
    sign = {1.0: "+", -1.0: MINUS}.get(sensitivity) or f"{signed(sensitivity)} ×"
    size = Callout(dimension.nominal, dimension.upper, dimension.lower, dimension.unit)
    shape = "" if dimension.distribution.type == "normal" else f", {dimension.distribution.label.lower()}"
    return f"{sign} {dimension.name[:24]}{count}:  {size}{shape}"


@guarded
class PreviewModel(QAbstractTableModel):
    """Row 0 is left for the choosers of the columns' roles, and column 0 says how each row was read."""

    cell_edited = Signal(int, int, str)
    row_ticked = Signal(int, bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.reading: Reading | None = None

    def show_reading(self, reading: Reading) -> bool:
        """True if the table's shape changed, and with it the choosers were removed."""
        old = self.reading
        reshaped = not old or (old.grid.name, len(old.rows), len(old.layout.roles)) != (
            reading.grid.name,
            len(reading.rows),
            len(reading.layout.roles),
        )
        if reshaped:
            self.beginResetModel()
        self.reading = reading
        if reshaped:
            self.endResetModel()
        else:
            self.dataChanged.emit(self.index(1, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        return reshaped

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.reading.rows) + 1 if self.reading and not parent.isValid() else 0

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.reading.layout.roles) + 1 if self.reading and not parent.isValid() else 0

    def flags(self, index: Index) -> Qt.ItemFlag:
        own = Qt.ItemFlag.ItemIsEditable if index.column() else Qt.ItemFlag.ItemIsUserCheckable
        return Qt.ItemFlag.ItemIsEnabled | (
            Qt.ItemFlag.ItemIsSelectable | own if index.row() else Qt.ItemFlag.NoItemFlags
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section or "")
        return column_letter(section - 1) if section else "Understood as"

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not self.reading or not index.row():
            return None
        row, column = self.reading.rows[index.row() - 1], index.column() - 1
        text = self.reading.grid.cell(index.row() - 1, column) if column >= 0 else understood_as(row)
        counts = row.kind in ("used", "bad")
        if role in (Role.DisplayRole, Role.EditRole):
            return str(text)
        if role == Role.ToolTipRole:
            return tooltip(understood_as(row) if row.kind == "bad" else text[:300])
        if role == Role.CheckStateRole and column < 0 and row.kind != "empty":
            return Qt.CheckState.Checked if counts else Qt.CheckState.Unchecked
        if role == Role.ForegroundRole:
            used = counts and (column < 0 or self.reading.layout.roles[column])
            return theme().colour(
                "fail" if row.kind == "bad" and column in (-1, row.column) else "text" if used else "muted"
            )
        if role == Role.BackgroundRole and row.kind == "bad" and column == row.column:
            return theme().colour("fail", 0.2)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            self.row_ticked.emit(index.row() - 1, Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value != self.data(index):
            self.cell_edited.emit(index.row() - 1, index.column() - 1, str(value))
        return True
