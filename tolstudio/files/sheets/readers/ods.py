"""OpenDocument's .ods, as LibreOffice writes it. Each cell holds its value and the text that was shown."""

import re
from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element, fromstring

from tolstudio.files.disk import FileError
from tolstudio.files.sheets.readers.archive import Archive
from tolstudio.files.sheets.readers.cells import NEVER_CALCULATED, Grid, GridBuilder
from tolstudio.files.sheets.readers.number_formats import date_text, with_literals

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_SHOWN = re.compile(r"(.*?)[.,]?[0-9](?:[0-9.,'’/\s]*[0-9])?(?:[.,](?!\S))?(?:E[+-]?[0-9]+)?(.*)", re.DOTALL)


def _words(element: Element) -> str:
    """A paragraph's text. Runs of spaces, tabs and line breaks are elements."""
    inner = (
        ({f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}.get(child.tag) or _words(child))
        + (child.tail or "")
        for child in element
    )
    return (element.text or "") + "".join(inner)


def _a1(formula: str) -> str:
    """OpenFormula's of:=SUM([.B2:.B4];[$Other.C1]) as Excel's =SUM(B2:B4,Other!C1)."""

    def translated(match: re.Match[str]) -> str:
        if match[1] is None:
            return "," if match[0] == ";" else match[0]
        sheet = match[1].partition(":")[0].rpartition(".")[0].lstrip("$")
        return f"{sheet}!" * bool(sheet) + ":".join(end.rpartition(".")[2] for end in match[1].split(":"))

    return re.sub(r'"[^"]*"|\[([^\[\]]*)\]|;', translated, re.sub(r"^\w+:(?==)", "", formula))


def _could_show(digits: str, value: float) -> bool:
    """Whether `digits`, with a decimal point or comma and any grouping, could be `value` rounded."""
    number = int(re.sub(r"\D", "", digits))
    decimals = re.search(r"[.,]([0-9]+)$", digits)
    return any(
        abs(number - abs(value) * 10**places) <= 0.51 + 1e-9 * number
        for places in (0, len(decimals[1]) if decimals else 0)
    )


def _number(value: float, shown: str) -> str:
    """The stored number, with what was shown around it."""
    parts = _SHOWN.fullmatch(shown[:200])
    if not parts or not (parts[1] or parts[2]):
        return with_literals(value, "", "")
    digits = shown[parts.end(1) : parts.start(2)]
    for scaled in (value, value / 1e3, value / 1e6):  # a format can show thousands or millions
        if re.search("[/E]", digits) or _could_show(digits, scaled):
            return with_literals(scaled, parts[1], parts[2])
    return f"{value} (shown as {shown[:40]})"


def _text(cell: Element, formula: str) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = "\n".join(map(_words, cell.findall(f"{_TEXT}p")))
    if formula and shown.startswith(("#", "Err:")):  # an error is stored with the value 0
        return shown
    if kind in ("float", "currency", "percentage") and (stored := cell.get(f"{_OFFICE}value")):
        if kind == "percentage":
            return _number(100 * float(stored), shown if "%" in shown else f"{100 * float(stored):f}%")
        return _number(float(stored), shown)
    if kind == "date":
        day = date.fromisoformat(cell.get(f"{_OFFICE}date-value", "")[:10])
        return date_text(day, whole=len(re.findall(r"\w+", shown)) > 2)
    if kind == "time":
        return shown if "°" in shown else f"{shown} (a time)"
    if formula and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return formula + NEVER_CALCULATED
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _repeated(parent: Element, tags: tuple[str, ...], count: str) -> Iterator[tuple[range, Element]]:
    """The rows, columns or cells in `parent` and its groups, each with the indices that it stands for."""
    at, pending = 0, list(reversed(parent))
    while pending:
        element = pending.pop()
        name = element.tag.removeprefix(f"{_TABLE}")
        if name in tags:
            end = at + max(int(element.get(f"{_TABLE}number-{count}-repeated", 1)), 1)
            yield range(at, end), element
            at = end
        elif name.endswith(("-group", "-rows", "-columns")):
            pending += reversed(element)


def _styles_with(root: Element, attribute: str, values: tuple[str, ...]) -> set[str | None]:
    return {
        style.get(f"{_STYLE}name", "")
        for style in root.iter(f"{_STYLE}style")
        if any(properties.get(attribute) in values for properties in style)
    }


def read_ods(archive: Archive) -> list[Grid]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise FileError(f"{archive.source} is protected by a password. Save a copy without one.")
    root, builder = fromstring(archive.read("content.xml")), GridBuilder(archive.source)
    hidden = _styles_with(root, f"{_TABLE}display", ("false",))
    struck = _styles_with(root, f"{_STYLE}text-line-through-style", ("solid",))
    for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        if table.get(f"{_TABLE}style-name") in hidden:
            continue
        for rows, row in _repeated(table, ("table-row",), "rows"):
            for columns, cell in _repeated(row, ("table-cell", "covered-table-cell"), "columns"):
                formula = _a1(cell.get(f"{_TABLE}formula", "")[:8192])
                if not (text := _text(cell, formula)).strip():
                    builder.put(rows[0], columns[0], "", formula)
                    continue
                down, across = (
                    int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                if down * across > 1:
                    builder.merged.append(
                        (range(rows[0], rows[0] + down), range(columns[0], columns[0] + across))
                    )
                for index in rows:
                    for column in columns:
                        builder.put(
                            index, column, text, formula, struck=cell.get(f"{_TABLE}style-name") in struck
                        )
                    if row.get(f"{_TABLE}visibility", "visible") != "visible":
                        builder.marks.setdefault(index, "hidden")
        for columns, element in _repeated(table, ("table-column",), "columns"):
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                builder.hide(columns)
        builder.end_sheet(table.get(f"{_TABLE}name", "Sheet"))
    return builder.grids
