"""The cells of a sheet as text, which is what every reader gives, and the limits on their number."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from tolstudio.files.disk import FileError

MOST_ROWS = 60_000
MOST_COLUMNS = 200
MOST_CELLS = 500_000
MOST_UNPACKED = 32 * 2**20
NEVER_CALCULATED = " (a formula that was never calculated)"
"""Follows the formula in the text of a cell that has no stored result, so that it is never taken as empty."""


class Exact(str):
    """The text of a cell that a workbook stored as a number, so that its point is surely a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet, as text. Row 0, column 0 is the sheet's A1, whatever is empty.

    Rows have no empty cells at their ends. `code_page` is set if the text was not Unicode.
    """

    name: str
    rows: tuple[tuple[str, ...], ...]
    delimiter: str = ""
    code_page: str = ""
    marks: tuple[tuple[int, str], ...] = ()
    """The rows of a workbook that are hidden or struck through."""
    formulas: Mapping[tuple[int, int], str] = field(default_factory=dict, hash=False)
    hidden_columns: frozenset[int] = frozenset()
    merged: tuple[tuple[range, range], ...] = ()
    """The rows and the columns of each merged area. Only its first cell has the text."""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def formula(self, row: int, column: int) -> str:
        """The cell's formula in Excel's A1 notation, such as `=B2-B3`, or "" if it has none."""
        return self.formulas.get((row, column), "")

    def is_uncalculated(self, row: int, column: int) -> bool:
        """Whether the cell has a formula whose result the file does not hold."""
        return self.cell(row, column).endswith(NEVER_CALCULATED)

    def with_cell(self, row: int, column: int, text: str) -> "Grid":
        """A copy in which the cell holds `text`, and no formula."""
        cells = (
            text if c == column else self.cell(row, c) for c in range(max(len(self.rows[row]), column + 1))
        )
        return replace(
            self,
            rows=(*self.rows[:row], trimmed(cells), *self.rows[row + 1 :]),
            formulas={place: formula for place, formula in self.formulas.items() if place != (row, column)},
        )


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def trimmed(cells: Iterable[str]) -> tuple[str, ...]:
    row = [cell if isinstance(cell, Exact) else _cleaned(cell) for cell in cells]
    while row and not row[-1]:
        row.pop()
    return tuple(row)


def _cleaned(text: str) -> str:
    """Without invisible characters, and without the marks that keep a spreadsheet from converting text."""
    text = re.sub(r"[\ufeff\u200b\u200e\u200f\x00\x1a]", "", text).strip()
    return re.sub(r"""^="(.*)"$|^'(?=\s*[=+@±−-])""", r"\1", text) if text[:1] in "='" else text


def check_size(source: str, rows: int, columns: int, cells: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or cells > MOST_CELLS:
        raise FileError(
            f"{source} is too large: the limits are {MOST_ROWS:,} rows, "
            f"{MOST_COLUMNS} columns and {MOST_CELLS:,} cells."
        )


class GridBuilder:
    """Collects a workbook's cells by their addresses, one sheet after another, within the limits."""

    def __init__(self, source: str) -> None:
        self.grids: list[Grid] = []
        self.marks: dict[int, str] = {}
        self.hidden_columns: set[int] = set()
        self.merged: list[tuple[range, range]] = []
        self._source, self._cells = source, 0
        self._rows: list[list[str]] = []
        self._formulas: dict[tuple[int, int], str] = {}

    def put(self, row: int, column: int, text: str, formula: str = "", *, struck: bool = False) -> None:
        if formula and row < MOST_ROWS and column < MOST_COLUMNS:
            self._formulas[row, column] = formula
            check_size(self._source, 0, 0, len(self._formulas))
        if not text.strip():
            return
        if row < 0 or column < 0:
            raise ValueError("a cell has no valid address")
        check_size(self._source, row + 1, column + 1, self._cells)
        new_rows = max(row + 1 - len(self._rows), 0)
        self._rows.extend([] for _ in range(new_rows))
        gap = max(column + 1 - len(self._rows[row]), 0)
        self._rows[row] += [""] * gap
        self._rows[row][column] = text
        self._cells += gap + max(new_rows - 1, 0)  # empty rows count, or many sheets could fill the memory
        if struck:
            self.marks[row] = "struck through"

    def hide(self, columns: range) -> None:
        self.hidden_columns.update(range(max(columns.start, 0), min(columns.stop, MOST_COLUMNS)))

    def end_sheet(self, name: str) -> None:
        rows = tuple(map(trimmed, self._rows))
        if any(rows):
            marks = tuple(sorted(mark for mark in self.marks.items() if 0 <= mark[0] < len(rows)))
            grid = Grid(name, rows, marks=marks, formulas=self._formulas)
            merged = tuple(
                (
                    range(down.start, min(down.stop, len(rows))),
                    range(across.start, min(across.stop, grid.width)),
                )
                for down, across in self.merged
                if 0 <= down.start < len(rows) and across.start >= 0 and grid.cell(down.start, across.start)
            )
            # Areas that overlap, in a damaged file, could cover each cell any number of times.
            check_size(self._source, 0, 0, sum(len(down) * len(across) for down, across in merged))
            self.grids.append(replace(grid, hidden_columns=frozenset(self.hidden_columns), merged=merged))
        self.hidden_columns, self.merged = set(), []
        self._rows, self._formulas, self.marks = [], {}, {}
