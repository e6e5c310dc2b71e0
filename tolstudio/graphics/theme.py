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

    def ink(self, name: str) -> QColor:
        """A colour for text and thin lines. One that is not the theme's own is lightened on dark paper."""
        is_dark = name.startswith("#") and QColor(self.paper).lightness() < 128
        return self.colour(name).lighter(165) if is_dark else self.colour(name)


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
PART_COLOURS = ("#0f7f78", "#7a4fc0", "#b03a7c", "#62780f", "#4a56b8", "#8a6248", "#0e7496", "#8f7400")
"""For the parts of an assembly, in turn. None is the red or green of a verdict."""
STATUS_COLOURS = {"pass": "good", "fail": "fail", "undecided": "warn", "no_limits": "muted"}
