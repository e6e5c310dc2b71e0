"""A file, or the clipboard's text, as cells of text."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from tolstudio.engine.numbers import typed
from tolstudio.files.disk import FileError, marked_encoding, read_bytes
from tolstudio.files.sheets.headings import heading_score

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gbk": "Chinese",
    "cp949": "Korean",
    "cp850": "DOS",
    "mac_roman": "Old Mac",
}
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
            rows=(*self.rows[:row], _trimmed(cells), *self.rows[row + 1 :]),
            formulas={place: formula for place, formula in self.formulas.items() if place != (row, column)},
        )


def is_sheet(path: Path) -> bool:
    """An old .xls counts, so that its refusal says what to do."""
    return path.suffix.lower() in (*SUFFIXES, ".xls")


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _trimmed(cells: Iterable[str]) -> tuple[str, ...]:
    row = [cell if isinstance(cell, Exact) else _cleaned(cell) for cell in cells]
    while row and not row[-1]:
        row.pop()
    return tuple(row)


def _cleaned(text: str) -> str:
    """Without invisible characters, and without the marks that keep a spreadsheet from converting text."""
    text = re.sub(r"[\ufeff\u200b\u200e\u200f\x00\x1a]", "", text).strip()
    return re.sub(r"""^="(.*)"$|^'(?=\s*[=+@±−-])""", r"\1", text) if text[:1] in "='" else text


def _limited(rows: Iterable[Iterable[str]], source: str) -> tuple[tuple[str, ...], ...]:
    kept: list[tuple[str, ...]] = []
    cells = blanks = 0
    for row in map(_trimmed, rows):
        cells, blanks = cells + len(row), 0 if row else blanks + 1

        kept.append(row)
        if row and (len(kept) > MOST_ROWS or len(row) > MOST_COLUMNS or cells > MOST_CELLS):
            raise FileError(
                f"{source} is too large: the limits are {MOST_ROWS:,} rows, "
                f"{MOST_COLUMNS} columns and {MOST_CELLS:,} cells."
            )
        if len(kept) > 2**20 + 1:
            raise FileError(f"{source} has more rows than any spreadsheet.")
    return tuple(kept[: len(kept) - blanks])


def read_grids(path: Path, code_page: str = "") -> list[Grid]:
    """Each visible sheet of a workbook that has anything on it, or the one grid of a text file."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(f"{path} is an old .xls or a password-protected workbook. Save it as a plain .xlsx.")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, str(path))
    if len(data) > MOST_UNPACKED:
        raise FileError(f"{path} is larger than the limit of {MOST_UNPACKED >> 20} MB for a sheet.")
    text, used = _decoded(data, code_page, str(path))
    return [replace(grid_of(text, str(path)), name=path.stem, code_page=used)]


def _decoded(data: bytes, code_page: str, source: str) -> tuple[str, str]:
    marked = marked_encoding(data)
    try:
        return data.decode(marked or "utf-8"), ""
    except UnicodeDecodeError:
        if marked:
            raise FileError(f"{source} is damaged: it is marked as {marked}, but is not.") from None
    if not code_page:
        high = re.findall(rb"[\x80-\xff]+", data[:100_000])
        if sum(len(run) > 2 for run in high) > len(high) / 3:
            code_page = "cp1251"  # whole words of high bytes are not Latin
        else:  # the sign ± is where the code pages differ in a way that matters
            code_page = "cp850" if re.search(rb"\xf1 ?[0-9.]", data) and b"\xb1" not in data else "cp1252"
    return data.decode(code_page, "replace"), code_page


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        return (re.split(r" {2,}", line.strip()) for line in text.splitlines())
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _delimiter(head: str) -> str:
    """The one that shows most headings, or else gives most rows the same number of cells."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [row for row in islice(_split(head, delimiter), 80) if any(row)]
        size, alike = max(
            Counter(map(len, rows)).items(), key=lambda item: item[1] * (item[0] > 1), default=(0, 0)
        )
        headings = max((heading_score(row) for row in rows if len(row) > 1), default=0)
        return headings if headings > 1 else 0, alike * (size > 1)

    lines = [line.strip() for line in head.splitlines() if line.strip()][:80]
    lone = [line for line in lines if "," in line]
    if lone and all(
        re.fullmatch(r"[0-9,±+−/ Ø-]+", line) and line.count(",") <= len(re.split("[±/ ]+", line))
        for line in lone
    ):
        return "\t"  # one column with decimal commas
    return max("\t;,| ", key=merit)


def grid_of(text: str, source: str) -> Grid:
    text = text.lstrip("\ufeff").replace("\0", "")
    declared = re.match(r'"?sep=([^\r\n"])"?\r?\n', text)
    try:
        delimiter = declared[1] if declared else _delimiter(text[:20_000])
        rows = _limited(_split("\n" + text[declared.end() :] if declared else text, delimiter), source)
    except csv.Error as error:
        raise FileError(f"{source} is not a table of text: {error}.") from None
    if not rows:
        raise FileError(f"{source} is empty.")
    return Grid("Stack", rows, delimiter)


def _cell_text(cell: Any, formula: str) -> str:
    value = cell.value
    if value is None:
        return formula + NEVER_CALCULATED if formula else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return Exact(f"{typed(100 * value)}%" if "%" in (cell.number_format or "") else typed(value))


def _workbook(data: bytes, source: str) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            # A picture is never read, and is hardly packed: only what it gains by unpacking counts.
            sizes = (p.file_size - p.compress_size * ("/media/" in p.filename) for p in archive.infolist())
            if sum(sizes) > MOST_UNPACKED:
                raise FileError(f"{source} unpacks to more than the limit of {MOST_UNPACKED >> 20} MB.")
            books = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
                for only in (True, False)
            )
            grids = [
                _worksheet(pair[0], pair[1], source, archive)
                for pair in zip(*(book.worksheets for book in books), strict=True)
                if pair[0].sheet_state == "visible"
            ]
    except FileError:
        raise
    except Exception as error:  # openpyxl lets every kind of error through from a damaged file
        raise FileError(
            f"{source} is not a workbook that can be read: {str(error)[:200] or type(error).__name__}."
        ) from None
    if not any(grid.rows for grid in grids):
        raise FileError(f"{source} is empty.")
    return [grid for grid in grids if grid.rows]


def _worksheet(values: Any, formulas: Any, source: str, archive: zipfile.ZipFile) -> Grid:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs write a wrong size, which would hide rows
    pairs = zip(values.iter_rows(), formulas.iter_rows(), strict=False)
    # openpyxl tells which rows are hidden only if it loads the whole sheet.
    tags = re.findall(rb'<row [^<>]*hidden="(?:1|true)"[^<>]*', archive.read(values._worksheet_path))
    marks = {int(number[1]) - 1: "hidden" for tag in tags if (number := re.search(rb' r="([0-9]+)"', tag))}

    found: dict[tuple[int, int], str] = {}

    def rows() -> Iterator[list[str]]:
        for row, (cells, sources) in enumerate(pairs):
            if any(cell.value is not None and cell.font and cell.font.strike for cell in cells):
                marks[row] = "struck through"
            for column, cell in enumerate(sources):
                if cell.data_type == "f":
                    found[row, column] = str(getattr(cell.value, "text", cell.value))
            # A formula that gave empty text has the type of text; one that was never calculated has none.
            yield [
                _cell_text(cell, found.get((row, column), "") if cell.data_type == "n" else "")
                for column, cell in enumerate(cells)
            ]

    kept = _limited(rows(), source)
    return Grid(values.title, kept, marks=tuple(sorted(marks.items())), formulas=found)
