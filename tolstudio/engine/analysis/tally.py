"""Everything that Monte Carlo reports, gathered block by block in constant memory."""

import math
from dataclasses import dataclass

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.formula.program import Scratch

TAIL_SHARE = 0.004
CORE_BINS = 60
DOT_LENGTH = 4096
"""Dot products this short stay on one thread, and so give the same bits on any number of cores."""


_ONES = np.ones(DOT_LENGTH)


@dataclass
class Tally:
    """Sums over samples. `powers[k]` is Σ((y − centre)/scale)^k over those that assembled, up to k = 4."""

    samples: int
    powers: Array
    rejects: Array
    """How many were below the lower limit, above the upper, and not assembled."""
    marks: Array
    """For each mark of the ruler, how many tail values were under it, and under or on it."""
    tail_powers: Array
    core_powers: Array
    """A count, and the powers 5 to 8."""
    tail_bins: Array
    core_bins: Array
    core_samples: int

    def add(self, other: "Tally") -> None:
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) + value)


@dataclass(frozen=True)
class Histogram:
    """A probability density, in which assemblies that failed take up their share but have no bin."""

    edges: Array
    density: Array


class Ruler:
    """Scales, bins and marks, laid out from a first block of values, with which all blocks are counted.

    Only the few values outside the core are sorted and placed among the marks, which are the first
    block's own outermost values. That finds the 0.135% points for any shape at almost no cost.
    """

    def __init__(self, first: Array, limits: tuple[float, float]) -> None:
        values = np.sort(first[np.isfinite(first)])
        count = min(max(40, round(TAIL_SHARE * len(values))), (len(values) + 1) // 2)
        self._limits = limits
        self._low_marks, self._high_marks = np.unique(values[:count]), np.unique(-values[-count:])
        self._low, self._high = float(self._low_marks[-1]), -float(self._high_marks[-1])
        self.centre = float(values[len(values) // 2])
        spread = self._high - self._low or float(values[-1] - values[0])
        self.scale = spread or 1.0
        self._bin_width = max(spread, 1e-9 * abs(self.centre), 1e-300) / CORE_BINS

    def count(self, values: Array, scratch: Scratch, *, with_core: bool) -> Tally:
        """The core's bins and high powers settle within a million samples, so a long run counts them only
        at first. The tails, which do not settle, and the four moments are always counted.
        """
        samples = len(values)
        inside = values >= self._low
        inside &= values <= self._high
        outer, core = values.compress(~inside), values[inside] if with_core else values[:0]
        finite = np.isfinite(outer)
        if not finite.all():
            values, outer = values[np.isfinite(values)], outer[finite]
        outer.sort()
        low, high = outer[outer < self._low], -outer[outer > self._high][::-1]
        lower, upper = self._limits
        below = np.count_nonzero((outer if lower <= self._low else values) < lower)
        above = np.count_nonzero((outer if upper >= self._high else values) > upper)
        marks = [
            np.stack([tail.searchsorted(marks, "left"), tail.searchsorted(marks, "right")], axis=1)
            for tail, marks in ((low, self._low_marks), (high, self._high_marks))
        ]
        return Tally(
            samples,
            self._low_powers(values, scratch),
            np.array([below, above, samples - len(values)]),
            np.concatenate(marks).ravel(),
            self._high_powers(outer),
            self._high_powers(core) if with_core else np.zeros(5),
            self._binned(outer),
            self._binned(core) if with_core else np.zeros(3 * CORE_BINS, np.int64),
            samples if with_core else 0,
        )

    def _binned(self, values: Array) -> Array:
        with np.errstate(over="ignore"):
            position = (values - self._low) / self._bin_width + (CORE_BINS + 1)
        bins = np.clip(position, 0, 3 * CORE_BINS + 1, out=position).astype(np.intp)
        return np.bincount(bins, minlength=3 * CORE_BINS + 2)[1:-1]

    def _low_powers(self, values: Array, scratch: Scratch) -> Array:
        size = len(values)
        work = scratch.take("powers", 2, -(-size // DOT_LENGTH) * DOT_LENGTH)
        work[0, size:] = 0
        with np.errstate(over="ignore", invalid="ignore"):
            np.subtract(values, self.centre, out=work[0, :size])
            if extreme := not 1e-30 < self.scale < 1e30:  # otherwise scaling the sums is enough
                work[0] /= self.scale
            np.square(work[0], out=work[1])
            first, second = rows = work.reshape(2, -1, DOT_LENGTH)
            even, third = np.vecdot(rows, rows).sum(axis=1), np.vecdot(first, second).sum()
            sums = np.array([size, np.vecdot(first, _ONES).sum(), even[0], third, even[1]])
            return sums if extreme else sums / self.scale ** np.arange(5)

    def _high_powers(self, values: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            z = (values - self.centre) / self.scale
            power, sums = np.square(np.square(z)), [float(len(z))]
            for _ in range(4):
                power *= z
                sums.append(power.sum())
        return np.array(sums)

    def tail_points(self, tally: Tally, share: float) -> tuple[float, float]:
        """The values that `share` of the assembled samples lie below, and above."""
        wanted, split = share * tally.powers[0], 2 * len(self._low_marks)
        low = np.interp(wanted, tally.marks[:split], np.repeat(self._low_marks, 2))
        high = np.interp(wanted, tally.marks[split:], np.repeat(self._high_marks, 2))
        return float(low), -float(high)

    def histogram(self, tally: Tally) -> Histogram:
        edges = self._low + self._bin_width * np.arange(-CORE_BINS, 2 * CORE_BINS + 1)
        shares = tally.tail_bins / tally.samples + tally.core_bins / tally.core_samples
        used = np.flatnonzero(shares)
        first, last = used[0], used[-1] + 1
        return Histogram(edges[first : last + 1], shares[first:last] / self._bin_width)

    def moments(self, tally: Tally) -> tuple[float, float, Array]:
        """The mean, the standard deviation, and the standardised moments of order 0 to 8."""
        count = float(tally.powers[0])
        with np.errstate(all="ignore"):
            core = tally.core_powers * (count - tally.tail_powers[0]) / max(tally.core_powers[0], 1)
            raw = np.concatenate([tally.powers, (tally.tail_powers + core)[1:]]) / count
            central = np.array(
                [sum(math.comb(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1)) for k in range(9)]
            )
            spread = np.sqrt(max(central[2], 0.0))
            standard = central / spread ** np.arange(9)
        std = self.scale * float(spread) * math.sqrt(count / max(count - 1, 1))
        return self.centre + self.scale * float(raw[1]), std, standard
