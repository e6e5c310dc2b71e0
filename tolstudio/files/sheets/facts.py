"""What the rows above a sheet's headings say about the requirement and its units."""

import contextlib
import re

from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.faults import InputError
from tolstudio.engine.model.units import MILLIMETRES, canonical
from tolstudio.engine.numbers import read_number
from tolstudio.files.sheets.grid import Grid

SETTINGS = ("bender_factor", "mean_shift_widens", "mean_shift_inflation")
_LABELS = {
    "name": r"requirement|anforderung",
    "min": r"lower limit|untere grenze",
    "max": r"upper limit|obere grenze",
    "target_ppm": r"target ppm",
    "target_cpk": r"target cpk",
    "check": r"judge by",
    "unit": r"units?|project unit|einheit",
    **{key: key.replace("_", " ") for key in SETTINGS},
}
_SIZES, _TOLERANCES = (
    r"dimensions|dims\.?|sizes|values|lengths|ma(?:ß|ss)e",
    r"tolerances|toleranzen|abma(?:ß|ss)e",
)


def _unit_said(grid: Grid, end: int, subject: str) -> str:
    """In a sentence such as “All dimensions are in inches”."""
    pattern = rf"(?i)\b(?:{subject})(?: (?:and|und) \w+)? (?:are |sind )?in (\w+)"
    said = (word for row in grid.rows[:end] for cell in row for word in re.findall(pattern, cell[:200]))
    return next((unit for unit in map(canonical, said) if unit in MILLIMETRES), "")


def tolerance_unit(grid: Grid, end: int) -> str:
    unit = _unit_said(grid, end, _TOLERANCES)
    return "" if unit == _unit_said(grid, end, _SIZES) else unit


def _value(key: str, text: str) -> str | float | None:
    if key == "name":
        return text or None
    if key == "unit":
        return canonical(text) if canonical(text) in MILLIMETRES else None
    if key == "check":
        return next((name for name, method in METHODS.items() if method.label.lower() == text.lower()), None)
    if key == "mean_shift_widens":
        return text.lower() == "yes"
    number = read_number(text)
    highest = {"target_ppm": 1e6, "target_cpk": 10, "bender_factor": 100, "mean_shift_inflation": 100}.get(
        key
    )
    return (
        number
        if highest is None
        or 0 < number <= highest
        or (key not in ("bender_factor", "target_cpk") and not number)
        else None
    )


def read_facts(grid: Grid, end: int) -> dict[str, str | float]:
    facts: dict[str, str | float] = {"unit": unit} if (unit := _unit_said(grid, end, _SIZES)) else {}
    for row in grid.rows[:end]:
        label, text, *_ = [*filter(None, row), "", ""]
        for key in (
            key for key, pattern in _LABELS.items() if re.fullmatch(pattern, label.lower().rstrip(": "))
        ):
            with contextlib.suppress(InputError):  # it is only a title, then
                if (value := _value(key, text)) is not None:
                    facts[key] = value
    return facts
