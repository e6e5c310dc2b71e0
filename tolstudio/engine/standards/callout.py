"""Sizes and tolerances as a drawing writes them."""

import re
from dataclasses import dataclass

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.model.project import Dimension
from tolstudio.engine.model.units import MILLIMETRES, canonical, conversion, symbol
from tolstudio.engine.numbers import LARGEST, plain, read_number, signed, tidy, typed
from tolstudio.engine.standards import iso

LONGEST = 120

# An exponent needs its sign here, because 25e8 is a shaft.
_NUMBER = r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-][0-9]+)?"
_UNIT = r"(?i:mm|cm|[uµμ]m|inch(?:es)?|in\.?|zoll|deg(?:rees)?|rad|m)(?![a-zA-Z0-9])|[\"″]"
_ARC = rf"(?:{_NUMBER} ?[°º] ?)?{_NUMBER} ?['′’](?: ?{_NUMBER} ?(?:[\"″]|''))?|{_NUMBER} ?[°º]"
_SIZE = rf"(?:{_ARC}|{_NUMBER}(?: ?(?:{_UNIT}|%))?)"
_SIGNED = rf"[+-]? ?{_SIZE}"
_EQUAL = re.compile(rf"(?:±|\+ ?/? ?-|-/\+)? ?({_SIZE})")
_PAIR = re.compile(rf"({_SIGNED})(?: ?[/;] ?|,? ?(?=[+-])| )({_SIGNED})")
_RANGE = re.compile(rf"({_SIGNED})( ?(?i:to|bis) ?| ?\.\.\.? ?| ?… ?| ?/ ?| - |-)({_SIGNED})")
_LEADING = re.compile(rf"({_SIGNED})(?![0-9.,]) ?(.*)")
_CLASS = re.compile(rf"({iso.FIT}|{iso.GENERAL})(?: ?({_UNIT}))?(?: ?\(?(?P<figures>[±+0-][^()]*)\)?)?")


@dataclass(frozen=True)
class Callout:
    """`unit` is empty if none was written. Without a tolerance, `upper` and `lower` are None."""

    nominal: float
    upper: float | None = None
    lower: float | None = None
    unit: str = ""
    tolerance_class: str = ""

    def __str__(self) -> str:
        tolerance = (
            "" if self.upper is None or self.lower is None else deviations_text(self.upper, self.lower)
        )
        unit = {"deg": "°", "": ""}.get(self.unit, f" {symbol(self.unit)}")
        number = re.sub(r"e(?=[0-9])", "e+", typed(self.nominal))
        return f"{number}{unit} {self.tolerance_class or tolerance}".strip()


def deviations_text(upper: float, lower: float) -> str:
    return f"±{typed(upper)}" if upper == -lower >= 0 else f"{signed(upper)}/{signed(lower)}"


def _quantity(text: str) -> tuple[float, str]:
    """A signed value and its unit, which may be `%` or nothing."""
    sign, text = -1 if text.startswith("-") else 1, text.lstrip("+- ")
    if re.fullmatch(_ARC, text):
        parts = re.findall(rf"({_NUMBER}) ?(''|.)", text)
        sizes = (
            read_number(number) / (1 if mark in "°º" else 60 if mark in "'′’" else 3600)
            for number, mark in parts
        )
        return tidy(sign * sum(sizes)), "deg"
    number = re.match(_NUMBER, text)
    end = number.end() if number else 0
    return sign * read_number(text[:end]) + 0.0, canonical(text[end:])


def _converted(value: float, unit: str, nominal: float, wanted: str) -> float:
    if unit == "%":
        value *= abs(nominal) / 100
    elif unit and unit != wanted:
        if unit not in MILLIMETRES or wanted not in MILLIMETRES:
            raise InputError(f"it mixes {symbol(unit)} with {symbol(wanted)}")
        value *= conversion(unit, wanted)
    if abs(value) > LARGEST:
        raise InputError("it is too large")
    return tidy(value)


def _deviations(text: str) -> list[tuple[float, str]] | None:
    """The two deviations, each with its unit. None if the text is not written like a tolerance."""
    text = text[1:-1].strip() if text.startswith("(") and text.endswith(")") else text
    if match := _EQUAL.fullmatch(text):
        size, unit = _quantity(match[1])
        return [(size, unit), (0.0 - size, unit)]
    if re.fullmatch(_SIGNED, text):
        return [_quantity(text), (0.0, "")]
    if match := _PAIR.fullmatch(text):
        first, second = _quantity(match[1]), _quantity(match[2])
        if second[0] and match[2][0] not in "+-":
            raise InputError(f"{quoted(text)} needs a sign on each deviation, as in +0.05/-0.02")
        return [(first[0], first[1] or second[1]), second]
    return None


def read_tolerance(text: str, nominal: float, unit: str) -> Callout:
    """A tolerance alone, for a size in `unit`: `0.1`, `±1%`, `+0.05/-0.02`, a one-sided `-0.1`, or a
    class.
    """
    cleaned, unit = plain(text)[: LONGEST + 1], canonical(unit)
    if len(cleaned) <= LONGEST and (match := _CLASS.fullmatch(cleaned)):
        name = iso.standard_name(match[1]) or ""
        upper, lower = iso.class_deviations(name, nominal, unit)
        if match["figures"]:
            stated = read_tolerance(match["figures"], nominal, unit)
            if (stated.upper, stated.lower) != (upper, lower):
                raise InputError(
                    f"{name} at {typed(nominal)} is {deviations_text(upper, lower)}, not {match['figures']}"
                )
        return Callout(nominal, upper, lower, tolerance_class=name)
    if re.fullmatch(rf"{iso.FIT} ?/ ?{iso.FIT}", cleaned):
        raise InputError(f"{quoted(cleaned)} is a fit of two parts: give the hole and the shaft a row each")
    deviations = _deviations(cleaned) if len(cleaned) <= LONGEST else None
    if deviations is None:
        raise InputError(f"{quoted(text.strip())} is not a tolerance such as ±0.1, +0.05/-0.02 or H7")
    values = [_converted(value, own, nominal, unit) for value, own in deviations]
    return Callout(nominal, max(values), min(values))


def _range(match: re.Match[str], unit: str) -> Callout | None:
    (first, first_unit), (second, second_unit) = _quantity(match[1]), _quantity(match[3])
    mark, own = match[2].strip(), second_unit or first_unit
    if "%" in (first_unit, second_unit):
        return None
    first = _converted(first, first_unit, 0, own or unit)
    if mark == "-" and not 0 <= first < second:
        if 0 < first < 2 * second:
            raise InputError(
                f"{quoted(match[0])} could be two limits or a minus tolerance: write “to”, or +0/-…"
            )
        return None
    if mark == "/" and not (second and 0.5 < first / second < 2):
        raise InputError(f"{quoted(match[0])} does not look like two limits: write them as 10.2 to 10.3")
    if mark == "/" and re.fullmatch(r"[0-9]{1,2}/(2|4|8|16|32|64)", match[0]):
        raise InputError(
            f"{quoted(match[0])} could be a fraction: write it as a decimal, or limits with “to”"
        )
    half = float(
        f"{abs(second - first) / 2:.{max(14 - len(str(int(abs(first) / (abs(second - first) or 1)))), 3)}g}"
    )
    return Callout(tidy((first + second) / 2), half, 0.0 - half, own)


def read_callout(text: str, unit: str) -> Callout:
    """A size with or without its tolerance. `unit` applies if the text has none."""
    written, unit = plain(text), canonical(unit)
    cleaned = re.sub(r"^([+-]?) ?(?:S?[Øø⌀∅ΦφR]|(?i:dia\.?)) ?", r"\1", written[: LONGEST + 1])
    refusal = InputError(f"{quoted(text.strip())} is not a number, or a size such as 50 ±0.1 or 25 H7")
    if len(written) > LONGEST:
        raise refusal
    if (match := _RANGE.fullmatch(cleaned)) and (limits := _range(match, unit)):
        return limits
    if unit not in MILLIMETRES and re.fullmatch(r"[+-]?[0-9.,]+[eE][0-9]+", cleaned):
        return Callout(read_number(cleaned))
    if not (match := _LEADING.fullmatch(cleaned)):
        raise refusal
    (nominal, own), rest = _quantity(match[1]), match[2]
    if own == "%":
        raise refusal
    if not rest:
        return Callout(nominal, unit=own)
    if written.startswith("R") and "2768" in rest and "edge" not in rest.lower():
        raise InputError(
            "ISO 2768 has two tables for a radius: add “edge” for a broken edge, or leave out the R"
        )
    if by_class := _CLASS.fullmatch(rest):
        own = own or canonical(by_class[5] or "")
    elif rest[0] in "0123456789.," and not re.match(r"0[.,]?0* ?(?:[/+-]|$)", rest):
        raise refusal  # two bare numbers could be anything
    elif not own:
        # One unit at the end stands for the whole callout, unless it is one that only tolerances are given
        # in.
        last = next((each for _, each in reversed(_deviations(rest) or []) if each), "")
        own = "" if last in ("%", "um") else last
    tolerance = read_tolerance(rest, nominal, own or unit)
    return Callout(nominal, tolerance.upper, tolerance.lower, own, tolerance.tolerance_class)


def resized(dimension: Dimension, callout: Callout, project_unit: str) -> Dimension:
    """The dimension with a callout's size. Without a new tolerance, a class follows the new nominal."""
    unit = (
        callout.unit
        if callout.unit and callout.unit != canonical(dimension.unit or project_unit)
        else dimension.unit
    )
    sized = dimension.replace(nominal=callout.nominal, unit=unit)
    if callout.upper is not None:
        changed = sized.replace(
            upper=callout.upper, lower=callout.lower, tolerance_class=callout.tolerance_class
        )
        return changed.with_draft("tolerance", None)
    if sized.tolerance_class:
        upper, lower = iso.class_deviations(sized.tolerance_class, sized.nominal, unit or project_unit)
        return sized.replace(upper=upper, lower=lower)
    return sized


def with_tolerance_text(dimension: Dimension, text: str, project_unit: str) -> Dimension:
    """What was typed into a tolerance cell, which may also be a whole callout."""
    unit, first = dimension.unit or project_unit, re.match(rf"({_NUMBER}) [+-]", plain(text)[:LONGEST])
    try:
        if first and read_number(first[1]) != 0 and dimension.nominal in (0, read_number(first[1])):
            raise InputError("it starts with the nominal")
        callout = read_tolerance(text, dimension.nominal, unit)
    except InputError as error:
        try:
            callout = read_callout(text, unit)
        except InputError as whole:
            raise (
                whole if re.match(rf"\D?{_NUMBER} ?[A-Za-z]+ ?[0-9]", text.strip()[:LONGEST]) else error
            ) from None
        if callout.upper is None:
            raise error from None
    return resized(dimension, callout, project_unit)
