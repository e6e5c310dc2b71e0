"""Excel's .xlsx and .xlsm, through openpyxl. Macros are never looked at."""

import io
import re
from datetime import date
from functools import cache
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from tolstudio.files.sheets.readers.archive import Archive
from tolstudio.files.sheets.readers.cells import NEVER_CALCULATED, Grid, GridBuilder
from tolstudio.files.sheets.readers.number_formats import EASTERN_DATES, date_text, number_text


class _Parser(WorkSheetParser):
    """openpyxl's public reader gives values or formulas, and no hidden rows. Its parser has them all."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            formula = self.parse_formula(element)  # type: ignore[no-untyped-call, unused-ignore]
            cell["formula"] = formula if isinstance(formula, str) else getattr(formula, "text", "") or ""
        return cell


def _unescaped(text: str) -> str:
    """Excel stores a character that XML cannot hold, such as a carriage return, as _x000D_."""
    text = re.sub(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_", lambda match: chr(int(match[1], 16)), text)
    return re.sub(r"\r\n?", "\n", text)


def _has_placeholders(archive: Archive, workbook_part: str, sheet: bytes) -> bool:
    """Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening."""
    results = set(re.findall(rb"(?:</f>|<f [^<>]*/>)<v>([^<]*)", sheet))
    return results == {b"0"} and bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(workbook_part)))


def read_xlsx(archive: Archive) -> list[Grid]:
    reader: Any = ExcelReader(io.BytesIO(archive.data), read_only=True, data_only=True, keep_links=False)
    reader.archive = archive
    reader.read()
    book, builder = reader.wb, GridBuilder(archive.source)
    from_1904 = book.epoch.year == 1904

    @cache
    def style(index: int) -> tuple[str, bool]:
        """The number format, and whether the font is struck through."""
        entry = book._cell_styles[index]
        number, struck = entry.numFmtId, bool(book._fonts[entry.fontId].strike)
        if number >= BUILTIN_FORMATS_MAX_SIZE:
            return book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE], struck
        return BUILTIN_FORMATS.get(number) or ("m-d" if number in EASTERN_DATES else "General"), struck

    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        content = archive.read(sheet._worksheet_path)
        placeholders = _has_placeholders(archive, reader.parser.workbook_part_name, content)
        parser: Any = _Parser(io.BytesIO(content), reader.shared_strings, data_only=True)
        for _, cells in parser.parse():
            for cell in cells:
                value, formula = cell["value"], cell.get("formula", "")
                if value is None and not formula:
                    continue
                code, struck = style(cell["style_id"] or 0)
                # A formula that gave empty text has the type of text; one never calculated has none.
                if formula and cell["data_type"] == "n" and (value is None or placeholders):
                    text = formula + NEVER_CALCULATED
                elif isinstance(value, date):
                    text = date_text(value, whole=True)
                elif isinstance(value, int | float) and not isinstance(value, bool):
                    text = number_text(value, code, from_1904=from_1904)
                else:
                    text = "" if value is None else _unescaped(str(value))
                builder.put(cell["row"] - 1, cell["column"] - 1, text, formula, struck=struck)
        for number, attributes in parser.row_dimensions.items():
            if attributes.get("hidden") in ("1", "true"):
                builder.marks.setdefault(int(number) - 1, "hidden")
        for attributes in parser.column_dimensions.values():
            if attributes.get("hidden") in ("1", "true"):
                builder.hide(range(int(attributes["min"]) - 1, int(attributes.get("max", attributes["min"]))))
        for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
            builder.merged.append(
                (range(area.min_row - 1, area.max_row), range(area.min_col - 1, area.max_col))
            )
        builder.end_sheet(_unescaped(sheet.title))
    return builder.grids
