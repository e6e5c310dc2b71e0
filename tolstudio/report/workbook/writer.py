"""Writing a sheet from the top down. Text is always stored as text, and a formula always with its value."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from xlsxwriter.utility import xl_range_abs

from tolstudio.report.model import ReportHead

LONGEST_TEXT = 32_000
"""Characters. A cell holds 32,767."""
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Style = Mapping[str, Any]
"""XlsxWriter's format properties."""
RULED: Style = {"bottom": 1, "bottom_color": "#D0D5DB"}
HEADING: Style = {"bold": True, "bg_color": "#E4E9F0", "bottom": 1}
MUTED: Style = {"font_color": "#5A6470"}
RIGHT: Style = {"align": "right"}
LEFT: Style = {"align": "left", "indent": 1}


@dataclass(frozen=True)
class CellEntry:
    """A cell, `span` columns wide. With a `formula`, `value` is what that gives."""

    value: str | float | None = None
    style: Style = field(default_factory=dict)
    formula: str = ""
    span: int = 1


def storable(text: str) -> str:
    return _NOT_IN_XML.sub("", text)[:LONGEST_TEXT]


def decimals(places: int) -> str:
    """The number format with so many decimal places."""
    return f"0.{'0' * min(places, 12)}" if places > 0 else "0"


def _sheet_title(name: str, taken: list[str]) -> str:
    """A title that Excel accepts: within 31 UTF-16 units, not History, and unlike the others in any case."""
    allowed = re.sub(r"[\\/*?:\[\]'!\t\n\r]", " ", storable(name)).strip()
    stem = allowed.encode("utf-16-le")[:50].decode("utf-16-le", "ignore").strip() or "Chain"
    used = {title.casefold() for title in (*taken, "History")}
    titles = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(title for title in titles if title.casefold() not in used)


class SheetWriter:
    """A new sheet of `book`, with columns `widths` characters wide. `row` is the next one, from 0."""

    def __init__(self, book: Any, name: str, widths: Sequence[int], block: ReportHead) -> None:
        self._book, self._widths, self.row = book, widths, 0
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}
        self.sheet = sheet = book.add_worksheet(_sheet_title(name, list(book.sheetnames)))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        facts = [f"{label} {text}" for label, text in block.facts[:2] if text]
        footer = " ".join(storable(" · ".join([*facts, block.title])).split())[:100].replace("&", "&&")
        sheet.set_footer(f"&L {footer}&C&A&RPage &P of &N")

    def line(self, text: str, **style: Any) -> None:
        """A row of text across the sheet."""
        self.add(CellEntry(text, style, span=len(self._widths)))

    def add(self, *entries: CellEntry, most_lines: int = 28) -> None:
        """A row, with its height, which neither a previewer nor, for merged cells, Excel works out."""
        column, height = 0, 15.0
        for entry in entries:
            self._write(column, entry)
            if isinstance(entry.value, str):
                size = entry.style.get("font_size", 10)
                room = (sum(self._widths[column : column + entry.span]) - 2) * 10.5 / size
                lines = sum(math.ceil(len(each) / room) or 1 for each in entry.value.split("\n"))
                height = max(height, min(lines, most_lines) * size * 1.3 + 2)
            column += entry.span
        self.sheet.set_row(self.row, min(height, 409))
        self.row += 1

    def name(self, name: str, column: int, rows: int = 1) -> None:
        """Names the cells of a column in the next `rows` rows, for this sheet's formulas alone."""
        title, cells = self.sheet.name, xl_range_abs(self.row, column, self.row + rows - 1, column)
        self._book.define_name(f"'{title}'!{name}", f"='{title}'!{cells}")

    def _write(self, column: int, entry: CellEntry) -> None:
        sheet, row = self.sheet, self.row
        value = storable(entry.value) if isinstance(entry.value, str) else entry.value
        style = {"font_size": 10, "valign": "top", "text_wrap": isinstance(value, str), **entry.style}
        if isinstance(value, str) and value.startswith(tuple("=+-@")):
            style["quote_prefix"] = True  # it then stays text when the cell is edited
        if (key := frozenset(style.items())) not in self._formats:
            self._formats[key] = self._book.add_format(style)
        look = self._formats[key]
        if entry.span > 1:
            sheet.merge_range(row, column, row, column + entry.span - 1, "", look)
        if entry.formula:
            sheet.write_formula(row, column, entry.formula, look, value)
        elif value is None or value == "":
            sheet.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            sheet.write_number(row, column, value, look)
        elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take it for markup
            sheet.write_rich_string(row, column, value[0], value[1], value[2:], look)
        else:
            sheet.write_string(row, column, value, look)
