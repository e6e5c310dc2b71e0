"""What the readers of callouts share: how a number is written, and the error for a text with two meanings."""

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.numbers import MINUS, typed

NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-][0-9]+)?"
"""An unsigned number. An exponent needs its sign, because 25e8 is a shaft."""


class AmbiguousCallout(InputError):
    """A text with more than one meaning, so that the user must be asked.

    `readings` has, for each meaning, a text that says only that, and can stand in place of the whole text.
    """

    def __init__(self, text: str, readings: dict[str, str]) -> None:
        options = " or ".join(f"{meaning} (type {instead})" for meaning, instead in readings.items())
        super().__init__(f"{quoted(text)} could be {options}")
        self.text, self.readings = text, readings


def decimal_text(value: float) -> str:
    """A value as a text that `NUMBER` matches, after a hyphen if it is negative."""
    return typed(value).replace(MINUS, "-")
