"""Excel 95 to 2003's .xls, through xlrd, which unlike faster readers tells each cell's number format."""

import contextlib
import io
import re
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc
from xlrd.formula import FMLA_TYPE_CELL, FMLA_TYPE_SHARED, decompile_formula

from tolstudio.files.disk import FileError
from tolstudio.files.sheets.readers.cells import MOST_UNPACKED, Grid, GridBuilder, check_size
from tolstudio.files.sheets.readers.number_formats import EASTERN_DATES, number_text

# The types of records, and the token that refers to a shared formula, in Microsoft's [MS-XLS].
_FORMULA, _SHARED_FORMULA, _END, _PASSWORD, _SHARED_TOKEN = 0x06, 0x4BC, 0x0A, 0x2F, b"\x01"


class _Container(CompDoc):  # type: ignore[misc]
    """xlrd would follow a damaged file's circular chain of sectors until the memory is full."""

    def _get_stream(
        self, mem: bytes, base: int, sat: Any, size: int, start: int, *more: Any, **named: Any
    ) -> Any:
        sector, seen = start, set()
        while 0 <= sector < len(sat):
            if sector in seen:
                raise ValueError("its sectors form a loop")
            seen.add(sector)
            sector = sat[sector]
        return super()._get_stream(mem, base, sat, size, start, *more, **named)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The type and content of each record, from `at` to the end of that sheet."""
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _formulas(book: Any, stream: bytes, start: int) -> dict[tuple[int, int], str]:
    """xlrd can turn a formula's tokens into text, but does so only for names. What it cannot is left out."""
    tokens: dict[tuple[int, int], bytes] = {}
    shared: dict[bytes, bytes] = {}
    place = b""
    for kind, record in _records(stream, start):
        if kind == _FORMULA:
            place = record[:4]
            tokens[struct.unpack("<HH", place)] = record[20:]
        elif kind == _SHARED_FORMULA:
            shared[place] = record[8:]
    found = {}
    for (row, column), own in tokens.items():
        is_shared = own[2:3] == _SHARED_TOKEN
        code, kind = (shared.get(own[3:7], b""), FMLA_TYPE_SHARED) if is_shared else (own, FMLA_TYPE_CELL)
        with contextlib.suppress(Exception):  # the cell's value does not depend on this
            text = decompile_formula(book, code[2:], int.from_bytes(code[:2], "little"), kind, row, column)
            if text and "?" not in text:
                found[row, column] = "=" + re.sub(r"(?<=[0-9])\.0(?![0-9])", "", text)
    return found


def _stream(data: bytes, source: str) -> bytes:
    container = _Container(data, logfile=io.StringIO())
    stream: bytes = container.get_named_stream("Workbook") or container.get_named_stream("Book") or b""
    if container.get_named_stream("EncryptionInfo") or any(
        kind == _PASSWORD for kind, _ in _records(stream, 0)
    ):
        raise FileError(f"{source} is protected by a password. Save a copy without one.")
    if not stream.startswith(b"\x09"):
        raise FileError(
            f"{source} is an Office document, but not a workbook. Copy its table, and paste that."
        )
    if len(stream) > MOST_UNPACKED:
        raise FileError(f"{source} is larger than the limit of {MOST_UNPACKED >> 20} MB for a workbook.")
    return stream


def _text(book: Any, kind: int, value: Any, format_number: int) -> str:
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        code = getattr(book.format_map.get(format_number), "format_str", None)
        code = code or ("m-d" if format_number in EASTERN_DATES else "General")
        return number_text(value, code, from_1904=bool(book.datemode))
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#N/A"))
    return str(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)


def read_xls(data: bytes, source: str) -> list[Grid]:
    stream, builder = _stream(data, source), GridBuilder(source)
    book = xlrd.open_workbook(
        file_contents=stream, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    visited = 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        # Empty cells with a border or a colour are stored too, so the limit is wider than for full ones.
        visited += sum(sheet.row_len(row) + 1 for row in range(sheet.nrows))
        check_size(source, 0, 0, visited // 20)
        if not sheet.visibility:
            formulas = _formulas(book, stream, book._sh_abs_posn[index])
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                        style = book.xf_list[sheet.cell_xf_index(row, column)]
                        text = _text(book, kind, sheet.cell_value(row, column), style.format_key)
                        struck = bool(book.font_list[style.font_index].struck_out)
                        builder.put(row, column, text, formulas.get((row, column), ""), struck=struck)
            for row, facts in sheet.rowinfo_map.items():
                if facts.hidden:
                    builder.marks.setdefault(row, "hidden")
            builder.hidden_columns = {column for column, facts in sheet.colinfo_map.items() if facts.hidden}
            builder.merged = [(range(*area[:2]), range(*area[2:])) for area in sheet.merged_cells]
            builder.end_sheet(sheet.name)
        book.unload_sheet(index)
    return builder.grids
