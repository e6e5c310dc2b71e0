"""Importing a stack: a preview of how each column and row was understood, which the user can change."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QTableView, QWidget

from tolstudio.engine.faults import InputError, counted
from tolstudio.engine.model.units import MILLIMETRES, symbol
from tolstudio.files.sheets.grid import CODE_PAGES, Grid
from tolstudio.files.sheets.headings import ROLES
from tolstudio.files.sheets.importing import holds_stack
from tolstudio.files.sheets.layout import Layout, guess_layout
from tolstudio.files.sheets.reading import Reading, read_stack
from tolstudio.ui.dialogs.dialog import WorkingDialog
from tolstudio.ui.dialogs.preview import PreviewModel
from tolstudio.ui.dialogs.question_box import QuestionBox
from tolstudio.ui.state.jobs import Job
from tolstudio.ui.widgets.basics import Label, boxed, button, column, hint, labelled, named, row, sentence
from tolstudio.ui.widgets.fields import offer

ADVICE = (
    "Check what each column holds. Untick a row to leave it out, "
    "and type in a cell to correct it. The file is not changed."
)


@dataclass(frozen=True)
class _Sheet:
    grid: Grid
    layout: Layout
    chosen: bool


class ImportDialog(WorkingDialog):
    """`load` gives the grids for a code page. `chain` names the chain that the rows could join."""

    def __init__(
        self, parent: QWidget, load: Callable[[str], list[Grid]], unit: str, chain: str | None, *, join: bool
    ) -> None:
        super().__init__(parent, "Import Stack", QSize(1200, 620))
        self._load = load
        self._sheets: list[_Sheet] = []
        self._readings: list[Reading] = []
        self.sheets = named(QListWidget(), "Sheets to import")
        self.sheets.setFixedWidth(150)
        self.model = PreviewModel(self)
        self.table = named(QTableView(), "Preview")
        self.table.setModel(self.model)
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.choosers: list[QComboBox] = []
        self.questions = QuestionBox()
        self.unit, self.code_page, self.destination = QComboBox(), QComboBox(), QComboBox()
        offer(self.unit, [symbol(each) for each in MILLIMETRES], symbol(unit))
        offer(self.code_page, list(CODE_PAGES.values()))
        offer(
            self.destination,
            ["A new requirement", *([f"The chain “{chain[:24]}”"] if chain is not None else [])],
        )
        self.destination.setCurrentIndex(self.destination.count() - 1 if join else 0)
        self._encoding = boxed(
            row(labelled("Text is", self.code_page, "If names look wrong, try another."), self.code_page)
        )
        self.status = Label("Reading…", "muted", wrap=True)
        self._import = button("&Import", self.accept)
        options = row(
            labelled("Add to", self.destination),
            self.destination,
            labelled("Lengths without a unit are in", self.unit),
            self.unit,
            self._encoding,
            None,
        )
        bottom = row((self.status, 1), self._import, button("Cancel", self.reject))
        self.setLayout(
            column(
                hint(ADVICE),
                (row(self.sheets, self.table), 1),
                self.questions,
                options,
                bottom,
                margin=10,
                spacing=8,
            )
        )
        for hidden in (self.sheets, self._encoding):
            hidden.hide()
        self.sheets.currentRowChanged.connect(self._show)
        self.sheets.itemChanged.connect(self._choose_sheet)
        self.model.cell_edited.connect(self._edit_cell)
        self.model.row_ticked.connect(
            lambda index, used: self._change(included=self._sheet.layout.included | {index: used})
        )
        self.questions.answered.connect(
            lambda key, word: self._change(answers=self._sheet.layout.answers | {key: word})
        )
        self.unit.activated.connect(self._read)
        self.code_page.activated.connect(lambda index: self._open(list(CODE_PAGES)[index]))
        self._open("")

    @property
    def readings(self) -> list[Reading]:
        return [reading for reading, sheet in zip(self._readings, self._sheets, strict=False) if sheet.chosen]

    @property
    def _current(self) -> int:
        return max(self.sheets.currentRow(), 0)

    @property
    def _sheet(self) -> _Sheet:
        return self._sheets[self._current]

    def _open(self, code_page: str) -> None:
        def work(*_: object) -> list[_Sheet]:
            grids = self._load(code_page)
            stacks = [holds_stack(grid) for grid in grids]
            return [
                _Sheet(grid, guess_layout(grid), stacks[i] or not (i or any(stacks)))
                for i, grid in enumerate(grids)
            ]

        self._import.setEnabled(False)
        self.runner.start(Job(work, self._list_sheets, self._refuse))

    def _refuse(self, error: InputError) -> None:
        self.status.say(f"✗ {error}", "fail")

    def _list_sheets(self, sheets: list[_Sheet]) -> None:
        self._sheets, self._readings = sheets, []
        self.sheets.blockSignals(True)
        self.sheets.clear()
        for sheet in sheets:
            QListWidgetItem(sheet.grid.name, self.sheets).setCheckState(
                Qt.CheckState.Checked if sheet.chosen else Qt.CheckState.Unchecked
            )
        self.sheets.setCurrentRow([sheet.chosen for sheet in sheets].index(True))
        self.sheets.blockSignals(False)
        self.sheets.setVisible(len(sheets) > 1)
        self._encoding.setVisible(bool(sheets[0].grid.code_page))
        self.code_page.setCurrentText(CODE_PAGES.get(sheets[0].grid.code_page, ""))
        self._read()

    def _read(self) -> None:
        sheets, unit = list(self._sheets), list(MILLIMETRES)[self.unit.currentIndex()]
        if sheets:
            self._import.setEnabled(False)
            self.runner.start(
                Job(lambda *_: [read_stack(sheet.grid, sheet.layout, unit) for sheet in sheets], self._take)
            )

    def _take(self, readings: list[Reading]) -> None:
        self._readings = readings
        self._show()

    def _change(self, **changes: Any) -> None:
        self._sheets[self._current] = replace(self._sheet, layout=replace(self._sheet.layout, **changes))
        self._read()

    def _edit_cell(self, index: int, column: int, text: str) -> None:
        self._sheets[self._current] = replace(
            self._sheet, grid=self._sheet.grid.with_cell(index, column, text)
        )
        self._read()

    def _choose_sheet(self, item: QListWidgetItem) -> None:
        index = self.sheets.row(item)
        self._sheets[index] = replace(self._sheets[index], chosen=item.checkState() == Qt.CheckState.Checked)
        self._read()

    def _choose_role(self, column: int, choice: int) -> None:
        roles = self._sheet.layout.roles
        self._change(roles=(*roles[:column], list(ROLES)[choice], *roles[column + 1 :]))

    def _show(self) -> None:
        if not self._readings:
            return
        reading = self._readings[self._current]
        if self.model.show_reading(reading):
            self._make_choosers(len(reading.layout.roles))
        for chooser, role in zip(self.choosers, self._sheet.layout.roles, strict=True):
            chooser.setCurrentText(ROLES[role])
        self.questions.ask(reading.questions, self._sheet.layout.answers)
        chosen, several = self.readings, len(self._sheets) > 1
        faults = [
            (f"Sheet “{each.grid.name}”: " if several else "") + sentence(fault)
            for each in chosen
            for fault in (*each.problems, *["answer the question above"] * bool(each.open_questions))
        ] or ["Tick a sheet to import."] * (not chosen)
        left_out = sum(line.kind == "skipped" for each in chosen for line in each.rows)
        summary = counted(sum(len(each.terms) for each in chosen), "dimension") + (
            f"; {counted(left_out, 'row')} left out" if left_out else ""
        )
        more = f" ({len(faults) - 1} more)" if len(faults) > 1 else ""
        self.status.say(*(f"✗ {faults[0]}{more}", "fail") if faults else (f"✓ {summary}", "good"))
        self.destination.setEnabled(len(chosen) < 2)
        self._import.setEnabled(not faults)
        self._import.setDefault(not faults)

    def _make_choosers(self, count: int) -> None:
        self.choosers = [named(QComboBox(), f"What column {column + 1} holds") for column in range(count)]
        self.table.setColumnWidth(0, 44 * self.fontMetrics().horizontalAdvance("0"))
        self.table.setRowHeight(0, self.fontMetrics().height() + 12)
        for index, chooser in enumerate(self.choosers):
            chooser.addItems(list(ROLES.values()))
            chooser.setMaxVisibleItems(len(ROLES))
            chooser.view().setMinimumWidth(chooser.sizeHint().width())
            chooser.activated.connect(partial(self._choose_role, index))
            self.table.setIndexWidget(self.model.index(0, index + 1), chooser)
            label = ROLES[self._readings[self._current].layout.roles[index]]
            self.table.setColumnWidth(index + 1, max(self.fontMetrics().horizontalAdvance(label) + 34, 104))

    @property
    def joins_chain(self) -> bool:
        return self.destination.currentIndex() == 1 and len(self.readings) == 1
