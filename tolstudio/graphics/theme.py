"""The colours of the light and the dark scheme."""

from dataclasses import dataclass

from PySide6.QtGui import QColor


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    stripe: str
    text: str
    muted: str
    line: str
    accent: str
    selection: str
    negative: str
    good: str
    fail: str
    warn: str

    def colour(self, name: str, opacity: float = 1.0) -> QColor:
        """A colour by its role in the theme, or by its `#rrggbb`."""
        colour = QColor(getattr(self, name, name))
        colour.setAlphaF(opacity)
        return colour


LIGHT = Theme(
    window="#f2f4f7",
    paper="#ffffff",
    stripe="#f7f9fb",
    text="#1c2430",
    muted="#5f6b7a",
    line="#d5dae1",
    accent="#1f6fc5",
    selection="#cfe3f9",
    negative="#b35c12",
    good="#177a3e",
    fail="#c92f2f",
    warn="#96640a",
)
DARK = Theme(
    window="#343a44",
    paper="#1b1f24",
    stripe="#21262c",
    text="#e4e8ee",
    muted="#9aa5b3",
    line="#4a525e",
    accent="#5aa5f0",
    selection="#28496e",
    negative="#eda05a",
    good="#57c785",
    fail="#ff7470",
    warn="#e8b84a",
)
STATUS_COLOURS = {"pass": "good", "fail": "fail", "undecided": "warn", "no_limits": "muted"}
