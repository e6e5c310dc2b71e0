"""A chart as plain data, which the window draws with pyqtgraph and a report with QPainter."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.numbers import significant

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Series:
    """`area` fills from y to `base`, or to the bottom. `bars` are horizontal, of length x at height y.

    `colour` is `#rrggbb`, or the name of a colour of the theme. A NaN breaks a line.
    """

    kind: Literal["line", "dashes", "area", "points", "bars"]
    x: Array
    y: Array
    colour: str
    label: str = ""
    base: Array | None = None
    opacity: float = 1.0


@dataclass(frozen=True)
class ReferenceLine:
    """A labelled line across the whole chart."""

    value: float
    label: str
    colour: str = "fail"
    vertical: bool = True
    key: str = ""
    """Names what it stands for, if it can be dragged."""


@dataclass(frozen=True)
class Axis:
    """`ticks`, if given, replace the numbers. Data are always in their own units, also on a log axis."""

    title: str
    low: float
    high: float
    log: bool = False
    ticks: tuple[tuple[float, str], ...] | None = None

    def placed(self, values: Array | float) -> Array:
        """Positions along the axis. On a log axis, zero lies just off the lower end."""
        if not self.log:
            return np.asarray(values, dtype=float)
        return np.asarray(np.log10(np.maximum(values, self.low / 100)))

    def tick_levels(self) -> list[list[tuple[float, str]]] | None:
        """Placed ticks, unless the axis is an ordinary one that can choose its own."""
        if self.ticks is not None:
            return [[(float(self.placed(value)), text) for value, text in self.ticks]]
        low, high = self.span
        if not self.log:
            return None
        if high - low < 1.5:
            values = [m * 10.0**e for e in range(math.floor(low), math.ceil(high) + 1) for m in (1, 2, 5)]
            return [[(math.log10(v), significant(v)) for v in values if low <= math.log10(v) <= high]]
        powers = range(math.ceil(low), math.floor(high) + 1, math.ceil((high - low) / 8))
        return [
            [(e, significant(10.0**e) if -3 < e < 4 else "10" + str(e).translate(_RAISED)) for e in powers]
        ]

    @property
    def span(self) -> tuple[float, float]:
        return float(self.placed(self.low)), float(self.placed(self.high))


@dataclass(frozen=True)
class Chart:
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    references: tuple[ReferenceLine, ...] = ()
    right_ticks: tuple[tuple[float, str], ...] = ()

    @property
    def legend(self) -> list[Series]:
        return list({series.label: series for series in self.series if series.label}.values())

    def outline(self, series: Series) -> tuple[Array, Array]:
        """The placed polygon of an area."""
        x, y = self.x.placed(series.x), self.y.placed(series.y)
        base = np.full(len(x), self.y.span[0]) if series.base is None else self.y.placed(series.base)
        return np.concatenate([x, x[::-1]]), np.concatenate([y, base[::-1]])


def padded(*values: Array | float | None, margin: float = 0.05) -> tuple[float, float]:
    """A range that holds all the finite values, with room to spare."""
    numbers = np.concatenate([np.ravel(value) for value in values if value is not None] or [np.zeros(1)])
    numbers = numbers[np.isfinite(numbers)]
    low, high = (float(numbers.min()), float(numbers.max())) if len(numbers) else (0.0, 0.0)
    room = margin * (high - low if high - low > 1e-12 * abs(high) else abs(high) or 1.0)
    return low - room, high + room


def steps(edges: Array, heights: Array) -> tuple[Array, Array]:
    """The top line of a histogram."""
    return np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)


def shortened(text: str, longest: int = 28) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def finite_runs(values: Array) -> list[Array]:
    """The indices of each unbroken run of finite values."""
    known = np.flatnonzero(np.isfinite(values))
    return [run for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(run)]
