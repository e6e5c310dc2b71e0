"""Fractions in a callout, told from two limits that are written with the same stroke."""

import re
import unicodedata

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.standards.notation import AmbiguousCallout, decimal_text

_RULER = (2, 4, 8, 16, 32, 64, 128)
_OTHER_DENOMINATORS = (3, 5, 6, 10, 100, 1000)
_BAR = "⁄"
"""Unicode's fraction slash, which never separates limits."""
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2)
_FRACTION = re.compile(
    rf"(?<![0-9.,])(?<![0-9]/)(?:(?P<whole>[1-9][0-9]*)(?P<joint>[ -]))?"
    rf"(?P<top>[1-9][0-9]*)(?P<bar> ?[/{_BAR}] ?)(?P<bottom>[1-9][0-9]*)(?![0-9]|[.,][0-9]|/[1-9])"
)
_INCH = re.compile(r" ?(?:[\"″]|(?i:in|zoll))")
_LONE_UNIT = re.compile(r" ?[^0-9\s]*")


def _spelled_out(text: str) -> str:
    """The text with ½ and ¹⁄₂ in ordinary digits, set apart from a whole number before them."""
    text = re.sub(
        rf"[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[/{_BAR}][₀-₉]+",
        lambda match: (
            "\0" + unicodedata.normalize("NFKC", match[0].translate(_RAISED)).replace("/", _BAR) + "\0"
        ),
        text,
    )
    return re.sub(r"(?<=[0-9.,])\0(?=[0-9.,])", " ", text).replace("\0", "")


def _is_on_a_ruler(top: int, bottom: int) -> bool:
    return bottom in _RULER and top % 2 == 1 and top < bottom


def _stands_for_fraction(match: re.Match[str], unit: str) -> bool:
    """Whether two whole numbers with a stroke between them, and nothing else, are a fraction."""
    text, top, bottom = match.string, int(match["top"]), int(match["bottom"])
    before, after = text[: match.start()], text[match.end() :]
    inches = bool(_INCH.match(after)) or (unit == "in" and not after)
    if _is_on_a_ruler(top, bottom) and (inches or 2 * top <= bottom):
        return True
    if bottom in _RULER or (top < bottom and (inches or bottom in _OTHER_DENOMINATORS)):
        raise AmbiguousCallout(
            text,
            {
                "a fraction": f"{before}{decimal_text(top / bottom)}{after}",
                "two limits": f"{before}{top} to {before}{bottom}{after}",
            },
        )
    return False


def _as_decimal(match: re.Match[str], unit: str) -> str:
    text, top, bottom = match.string, int(match["top"]), int(match["bottom"])
    before, after = text[: match.start()].strip(), text[match.end() :]
    usual = top < bottom and bottom in _RULER + _OTHER_DENOMINATORS
    if match["whole"]:
        if not (usual or (_BAR in match["bar"] and top < bottom)):
            raise InputError(f"{quoted(match[0])} is not a whole number and a fraction, such as 1-1/2")
        if match["joint"] == "-" and before.endswith("+") and before != "+" + after:
            raise InputError(f"{quoted(text)} needs a stroke between its deviations, or decimals")
        return decimal_text(int(match["whole"]) + top / bottom)
    if _BAR in match["bar"] or before.endswith("±"):
        is_fraction = top < bottom
    elif before in ("", "-") and _LONE_UNIT.fullmatch(after):
        is_fraction = _stands_for_fraction(match, unit)
    else:
        is_fraction = _is_on_a_ruler(top, bottom) or (usual and after.lstrip('" ').startswith("±"))
    return decimal_text(top / bottom) if is_fraction else match[0]


def with_decimals(text: str, unit: str) -> str:
    """The text with each fraction as a decimal. `unit` applies if the text has none.

    Two limits are left as they are. What can be either raises `AmbiguousCallout`.
    """
    text = _spelled_out(text)
    loose = re.fullmatch(rf"(-?[1-9][0-9]*)( - ?|- |\+)([0-9]+)[/{_BAR}]([0-9]+)( ?[^0-9\s]*)", text)
    if loose and _is_on_a_ruler(int(loose[3]), int(loose[4])):
        whole, part, sign = loose[1], f"{loose[3]}/{loose[4]}{loose[5]}", loose[2].strip()
        deviations = f"+{part}/-0" if sign == "+" else f"+0/-{part}"
        raise AmbiguousCallout(
            text, {"one size": f"{whole} {part}", "a size and its tolerance": f"{whole} {deviations}"}
        )
    # Pipe and timber sizes write one and a half inches as 1.1/2".
    dotted = re.fullmatch(r"([1-9][0-9]*)[.,]([1-9][0-9]?)/([0-9]+)( ?[^0-9\s]*)", text)
    if dotted and _is_on_a_ruler(int(dotted[2]), int(dotted[3])) and (unit == "in" or _INCH.match(dotted[4])):
        one_size = f"{dotted[1]} {dotted[2]}/{dotted[3]}{dotted[4]}"
        raise AmbiguousCallout(text, {"one size": one_size, "two limits": text.replace("/", " to ")})
    return _FRACTION.sub(lambda match: _as_decimal(match, unit), text)
