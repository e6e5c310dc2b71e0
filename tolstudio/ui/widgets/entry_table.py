"""An editable table of the project's values, which has the keys of a spreadsheet."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QTableView, QWidget

from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import action, tool
from tolstudio.ui.widgets.clipboard import copy_table, pasted_table
from tolstudio.ui.widgets.entry_delegate import EntryDelegate
from tolstudio.ui.widgets.entry_model import EntryModel, Rows

Key = Qt.Key
Trigger = QAbstractItemView.EditTrigger
PasteHandler = Callable[[list[list[str]], bool], bool]
"""Is offered pasted cells before the table takes them, and is told whether they would go in the empty last
row. It returns True if it has dealt with them.
"""


@guarded
class EntryTable(QTableView):
    """Type to edit. Tab moves right, and Enter moves down to the column where the tabbing began."""

    rows_selected = Signal()

    def __init__(self, live: Live, rows: Rows, name: str) -> None:
        super().__init__()
        self.rows, self._document = rows, live.document
        self.cells = EntryModel(live, rows, self)
        self.takes_paste: PasteHandler = lambda table, at_end: False
        self._home_column: int | None = None
        self._sized: list[tuple[str, int]] = []
        self._titles: object = None
        # This waits until every page has followed an edit, as a page may then point `rows` elsewhere.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._draw_changes)
        self.setModel(self.cells)
        delegate = EntryDelegate(self.cells, self)
        delegate.finished_with.connect(self.keyPressEvent)
        self.setItemDelegate(delegate)
        self.setAccessibleName(name)
        self.setEditTriggers(Trigger.AnyKeyPressed | Trigger.DoubleClicked | Trigger.EditKeyPressed)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setMinimumWidth(26)
        self.selectionModel().selectionChanged.connect(self.rows_selected)
        action(self, "Copy", self.copy)
        action(self, "Paste", self.paste)
        self.row_actions = (
            []
            if not rows.prompt
            else [
                action(self, "Add", self.add_row, "Ins", "plus", f"Add a {rows.noun} under the selected one"),
                action(self, "Remove", self.remove_rows, "Ctrl+Del", "minus", "Remove the selected rows"),
                action(self, "Move up", lambda: self.move_rows(-1), "Alt+Up", "arrow-up"),
                action(self, "Move down", lambda: self.move_rows(1), "Alt+Down", "arrow-down"),
            ]
        )
        self.rows_selected.connect(self._enable_actions)
        live.document.changed.connect(self._follow_edit)
        live.diagnosed.connect(self._follow_results)
        live.updated.connect(self._follow_results)
        self.refresh()
        self._enable_actions()

    def detach(self) -> None:
        """Stop following the project. Call this when a later edit might remove the list that it shows."""
        self.cells.live.document.changed.disconnect(self._follow_edit)
        self._redraw.stop()

    def tools(self) -> list[QWidget]:
        return [tool(command, text=index < 2) for index, command in enumerate(self.row_actions)]

    def _enable_actions(self) -> None:
        selected = bool(self.selected_rows())
        for command in self.row_actions[1:]:
            command.setEnabled(selected)

    def _follow_edit(self) -> None:
        if self.isVisible():  # a hidden table catches up when it is shown
            self.refresh()

    def _follow_results(self) -> None:
        if self.isVisible():
            self.cells.follow_results()
            if self.cells.is_current and not self._redraw.isActive():
                self._draw_changes()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def refresh(self) -> None:
        """Follow the project, and any change of `rows`."""
        columns, filled = self.cells.columns, self.cells.filled
        self.cells.refresh()
        if self.cells.columns != columns:
            self._fit_columns()
        if self.cells.filled != filled:
            self._enable_actions()
        if self.isVisible():
            self._redraw.start()

    def _fit_columns(self) -> None:
        sizes = [(column.key, column.width) for column in self.cells.columns]
        if sizes != self._sized:
            self._sized = sizes
            for index, column in enumerate(self.cells.columns):
                widths = (self.fontMetrics().horizontalAdvance(t) for t in ("0" * column.width, column.title))
                self.setColumnWidth(index, max(widths) + 12)
        self.horizontalHeader().viewport().update()

    def _draw_changes(self) -> None:
        """Repaint only the cells and row titles that changed, as painting them all would delay results."""
        count, last = self.cells.rowCount(), self.rowAt(self.viewport().height())
        rows = range(max(self.rowAt(0), 0), count if last < 0 else last + 1)
        for cell in self.cells.changed_cells(rows):
            self.update(self.cells.index(*cell))
        titles = count, rows, [self.cells.headerData(row, Qt.Orientation.Vertical) for row in rows]
        if count and titles != self._titles:
            self._titles = titles
            self.cells.headerDataChanged.emit(Qt.Orientation.Vertical, 0, count - 1)

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection()
        spans = (ranges.at(index) for index in range(ranges.count()))
        return sorted(
            {r for span in spans for r in range(span.top(), min(span.bottom() + 1, self.cells.filled))}
        )

    def select_rows(self, rows: Iterable[int]) -> None:
        selection, index = QItemSelection(), self.cells.index
        for row in rows:
            selection.select(index(row, 0), index(row, self.cells.columnCount() - 1))
        if selection.count():
            self.go_to(selection.at(0).top(), max(self.currentIndex().column(), 0))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def go_to(self, row: int, column: int = 0) -> None:
        index = self.cells.index(min(max(row, 0), self.cells.rowCount() - 1), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def commit(self) -> None:
        """Finish any edit that is under way."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, EntryDelegate.EndEditHint.NoHint)

    def add_row(self) -> None:
        self.commit()
        row = max(self.selected_rows(), default=self.cells.filled - 1) + 1
        self._document.edit(f"Add {self.rows.noun}", self.rows.added(self._document.project, row))
        self.go_to(row)
        self.setFocus()

    def remove_rows(self) -> None:
        self.commit()
        if rows := self.selected_rows():
            self._document.edit(f"Remove {self.rows.noun}", self.rows.removed(self._document.project, rows))
            self.go_to(rows[0], max(self.currentIndex().column(), 0))

    def move_rows(self, step: int) -> None:
        self.commit()
        rows = self.selected_rows()
        if rows and rows[0] + step >= 0 and rows[-1] + step < self.cells.filled:
            self._document.edit(f"Move {self.rows.noun}", self.rows.moved(self._document.project, rows, step))
            self.select_rows(row + step for row in rows)

    def _selected_cells(self) -> list[tuple[int, int]]:
        return sorted((i.row(), i.column()) for i in self.selectedIndexes() if i.row() < self.cells.filled)

    def copy(self) -> None:
        """The selected cells, with the headings if that is the whole table."""
        cells = self._selected_cells()
        rows, columns = sorted({row for row, _ in cells}), sorted({column for _, column in cells})
        whole = len(rows) == self.cells.filled > 1 and len(columns) == self.cells.columnCount()
        headings = [[column.title for column in self.cells.columns]] if whole else []
        copy_table(headings + [[self.cells.text(self.cells.index(r, c)) for c in columns] for r in rows])

    def paste(self) -> None:
        table, columns = pasted_table(), self.cells.columns
        if table and table[0] == [column.title for column in columns]:
            table = table[1:]
        elif not table or self.takes_paste(table, self.currentIndex().row() >= self.cells.filled):
            return
        selected, here = self._selected_cells(), self.currentIndex()
        top, left = selected[0] if selected else (max(here.row(), 0), max(here.column(), 0))
        if len(table) == len(table[0]) == 1 and selected:
            cells = [(row, column, table[0][0]) for row, column in selected]
        else:
            cells = [(top + r, left + c, text) for r, row in enumerate(table) for c, text in enumerate(row)]
        self.cells.enter("Paste", [cell for cell in cells if cell[1] < len(columns)])

    def _step(self, direction: int) -> bool:
        """Move to the next cell that can be typed in. False at either end of the table."""
        here, width = self.currentIndex(), self.cells.columnCount()
        position = here.row() * width + here.column() + direction if here.isValid() else 0
        while 0 <= position < width * self.cells.rowCount():
            row, column = divmod(position, width)
            if self.cells.columns[column].editable:
                self._home_column = None if row != here.row() else self._home_column
                self.go_to(row, column)
                return True
            position += direction
        return False

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            tabs = event.key() in (Key.Key_Tab, Key.Key_Backtab)
            if tabs and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                return QWidget.focusNextPrevChild(self, event.key() == Key.Key_Tab)
            if tabs:
                self.keyPressEvent(event)
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, here, home = event.key(), self.currentIndex(), self._home_column
        if key in (Key.Key_Tab, Key.Key_Backtab):
            self._home_column = max(here.column(), 0) if home is None else home
            if not self._step(1 if key == Key.Key_Tab else -1):
                QWidget.focusNextPrevChild(self, key == Key.Key_Tab)
        elif key in (Key.Key_Return, Key.Key_Enter):
            up = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.go_to(here.row() + (-1 if up else 1), max(here.column(), 0) if home is None else home)
            self._home_column = None
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Cut):
            self.copy()
            self._clear()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self._clear()
        else:
            if key in (Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down):
                self._home_column = None
            super().keyPressEvent(event)

    def _clear(self) -> None:
        if self.rows.prompt and self.selectionModel().selectedRows():
            self.remove_rows()
        else:
            self.cells.enter("Clear", [(row, column, "") for row, column in self._selected_cells()])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._home_column = None
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        super().mouseDoubleClickEvent(event)
        if isinstance(editor := self.indexWidget(self.currentIndex()), QComboBox):
            editor.showPopup()
