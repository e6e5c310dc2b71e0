"""Tolerances as a drawing writes them."""

import re

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.numbers import UNSIGNED, plain, read_number, signed, tidy, typed

_SIZE = rf"{UNSIGNED} ?%?"
_EQUAL = re.compile(rf"(?:±|\+ ?/? ?-)? ?({_SIZE})")
_PAIR = re.compile(rf"([+-]? ?{_SIZE})(?: ?/ ?| ?(?=[+-])| )([+-]? ?{_SIZE})")
_SINGLE = re.compile(rf"[+-] ?{_SIZE}")


def _amount(text: str, nominal: float) -> float:
    return tidy(read_number(text[:-1]) * abs(nominal) / 100) if text.endswith("%") else read_number(text)


def read_deviations(text: str, nominal: float) -> tuple[float, float]:
    """(upper, lower) from `0.1`, `±0.1`, `±1%`, `+0.05/-0.02`, or a one-sided `-0.1`."""
    cleaned = plain(text)
    if match := _EQUAL.fullmatch(cleaned):
        size = _amount(match[1], nominal)
        return size, 0.0 - size
    if _SINGLE.fullmatch(cleaned):
        values = [_amount(cleaned, nominal), 0.0]
    elif match := _PAIR.fullmatch(cleaned):
        values = [_amount(part, nominal) for part in match.groups()]
        if values[1] and match[2][0] not in "+-":
            raise InputError(f"{quoted(text)} needs a sign on each deviation, as in +0.05/-0.02")
    else:
        raise InputError(f"{quoted(text)} is not a tolerance such as ±0.1 or +0.05/-0.02")
    return max(values), min(values)


def read_size(text: str) -> tuple[float, float, float]:
    """(nominal, upper, lower) from `50`, `50 ±0.1` or `19.8 +0.05/-0`."""
    match = re.fullmatch(rf"([+-]?{UNSIGNED})(?![0-9.,]) ?(.*)", plain(text))
    if match is None:
        raise InputError(f"{quoted(text)} is not a size such as 50 ±0.1")
    nominal = read_number(match[1])
    return nominal, *read_deviations(match[2] or "0", nominal)


def deviations_text(upper: float, lower: float) -> str:
    return f"±{typed(upper)}" if upper == -lower >= 0 else f"{signed(upper)}/{signed(lower)}"
