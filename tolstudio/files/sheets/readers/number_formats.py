"""A workbook's number as text: every stored digit, with the sign, unit or percent that its format shows.

Format codes are those of ECMA-376 part 1, 18.8.31, which .xls files share.
"""

import math
import operator
import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from tolstudio.engine.numbers import MINUS, typed
from tolstudio.files.sheets.readers.cells import Exact

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|[eE][+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]*\.?[0-9]+)\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SIGNS = re.compile(r"(?<![+/])[-−–](?!/)|\+(?!/?[-−])")
EASTERN_DATES = (*range(27, 37), *range(50, 59))
"""The numbers of the built-in date formats of East Asian versions of Excel, whose codes no file holds."""


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons. `calendar` has the letters of a date's or time's fields."""

    before: str = ""
    between: str = ""
    after: str = ""
    scale: float = 1.0
    calendar: str = ""
    condition: tuple[str, float] | None = None


def _literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"') if token[0] == '"' else token[1:]
    return "" if token[0] in "[_*.," or token.lower() in ("e+", "e-") else token


def _section(tokens: list[str]) -> _Section:
    condition = next(((m[1], float(m[2])) for m in map(_CONDITION.fullmatch, tokens) if m), None)
    digits = [i for i, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general", "@")]
    calendar = "".join(
        t.strip("[]")[0] for t in map(str.lower, tokens) if re.fullmatch(r"[dmyhs]|\[[hms]+\]", t)
    )
    if calendar and (not digits or "s" in calendar[-1:]):
        return _Section(after="".join(map(_literal, tokens)), calendar=calendar, condition=condition)
    if not digits:  # such as "+";"-", which shows a word for the number
        return _Section(condition=condition)
    first, last = digits[0], digits[-1] + 1
    if fixed := re.match(r"/[1-9][0-9]*", "".join(tokens[last:])):  # the denominator of # ?/16
        last += len(fixed[0])
    thousands = next((i for i, token in enumerate(tokens[last:]) if token != ","), len(tokens) - last)
    inner = "".join(_literal(token) for token in tokens[first:last] if token.lower() != "general")
    return _Section(
        before="".join(map(_literal, tokens[:first])),
        between=re.sub(r"[0-9#?@/\s'’]", "", inner),
        after="".join(map(_literal, tokens[last:])),
        scale=100.0 ** min(tokens.count("%"), 4) / 1000.0 ** min(thousands, 4),
        condition=condition,
    )


@lru_cache(maxsize=512)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(_section(part) for i, part in enumerate(parts[:3]) if not (i and "@" in part))


def _section_for(value: float, code: str) -> _Section:
    sections = _sections(code)
    usual = ((">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0))
    for section, otherwise in zip(sections[:-1], usual, strict=False):
        test, bound = section.condition or otherwise
        if _TESTS[test](value, bound):
            return section
    return sections[-1]


def with_literals(value: float, before: str, after: str) -> str:
    """The number between the texts that are shown around it.

    A stored minus is always kept, however it is shown: as a sign, in brackets, in red or not at all. A minus
    that the format puts before a positive number is kept too. Currency signs and round brackets are dropped.
    """
    if not math.isfinite(value):
        return "#NUM!"
    if not (before or after):
        return Exact(typed(value))
    before, after = (re.sub(r"[()$€£¥]", "", text) for text in (before, after))
    shown = _SIGNS.findall(before)
    sign = MINUS if value < 0 or (value and set(shown) - {"+"}) else "+" * ("+" in shown)
    after = "" if after.strip() in ("-", MINUS) else after
    return Exact(f"{_SIGNS.sub('', before)}{sign}{typed(abs(value))}{after}".strip())


def date_text(day: date, *, whole: bool) -> str:
    """Words that no reader takes for a number. A date that is not shown `whole` was most likely a mistake.

    Spreadsheet programs turn a typed 3/4, 1-2 or 1.5 into a date, and then show it without its year or day.
    """
    text = f"{day.day} {_MONTHS[day.month - 1]} {day.year}"
    return f"{text} (a date)" if whole else f"{text} (a date, perhaps made of a fraction such as 3/4)"


def number_text(value: float, code: str, *, from_1904: bool = False) -> str:
    """The text of a cell that holds `value` in the format `code`. `from_1904` is the workbook's calendar."""
    section = _section_for(value, code)
    if section.calendar and "°" in section.after:  # [h]°mm' shows hours as degrees
        return with_literals(24 * value, "", "°")
    if section.calendar:
        fields = set(section.calendar)
        if not 0 <= value < 2_900_000:
            return f"{value} (shown as a date)"
        if fields & {"h", "s"} and not fields & {"d", "y"}:
            return f"{timedelta(seconds=round(value * 86400))} (a time)"
        epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30 if value > 60 else 31)
        return date_text(epoch + timedelta(int(value)), whole=fields >= {"d", "y"})
    if section.between:  # such as 00"°"00, where the digits shown are not one number
        return f"{value} (shown in the format {code[:40]})"
    return with_literals(value * section.scale, section.before, section.after)
