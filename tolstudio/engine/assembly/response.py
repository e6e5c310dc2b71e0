"""A requirement ready for analysis: its function, its random dimensions and its limits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.function import Expansion, Function
from tolstudio.engine.assembly.variate import Variate
from tolstudio.engine.faults import Notice
from tolstudio.engine.formula.program import Scratch
from tolstudio.engine.model.project import Requirement

ROUNDING = 1e-13
"""The relative error that arithmetic may have left in a result."""


@dataclass(frozen=True, eq=False)
class Response:
    """What every analysis method sees, whether the requirement is a chain, a formula or part of a loop."""

    requirement: Requirement
    unit: str
    function: Function
    variates: tuple[Variate, ...]
    notices: tuple[Notice, ...] = ()

    def _column(self, attribute: str) -> Array:
        return np.array([getattr(variate, attribute) for variate in self.variates], dtype=float)

    @cached_property
    def means(self) -> Array:
        return self._column("mean")

    @cached_property
    def stds(self) -> Array:
        return self._column("std")

    @cached_property
    def middles(self) -> Array:
        return self._column("middle")

    @cached_property
    def half_widths(self) -> Array:
        return self._column("half_width")

    @cached_property
    def nominal(self) -> float:
        return self.function.value(self._column("nominal"))

    @cached_property
    def expansion(self) -> Expansion:
        """The Taylor model at the means, with its Hessian in units of each dimension's σ."""
        return self.function.expand(self.means, self.stds)

    @cached_property
    def effects(self) -> Array:
        """The first-order change that one σ of each dimension makes."""
        return np.where(self.stds > 0, self.expansion.gradient, 0.0) * self.stds

    def combined(self, effects: Array) -> float:
        """The standard deviation of a sum whose terms have these signed standard deviations."""
        return math.hypot(*effects)

    def variance_shares(self) -> Array:
        """Each dimension's share of the first-order variance, which must not be zero."""
        return (self.effects / self.combined(self.effects)) ** 2

    @cached_property
    def rounding(self) -> float:
        """How far a result may miss a limit through rounding alone."""
        slopes = np.nan_to_num(self.expansion.gradient, posinf=0.0, neginf=0.0)
        return ROUNDING * (
            abs(self.nominal) + float(np.abs(slopes) @ (np.abs(self.means) + self.half_widths))
        )

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The limits to compare with: widened by `rounding`, and infinite where there is none."""
        low, high = self.requirement.min, self.requirement.max
        return (
            -math.inf if low is None else low - self.rounding,
            math.inf if high is None else high + self.rounding,
        )

    def draw_dimensions(self, rng: np.random.Generator, size: int, scratch: Scratch) -> Array:
        points = scratch.take("points", len(self.variates), size)
        for variate, row in zip(self.variates, points, strict=True):
            offset, factor = variate.draw(rng, row)
            row *= factor
            row += offset
        return points

    @property
    def rows_needed(self) -> int:
        """About how many numbers `simulate` holds for each sample."""
        return 2 if self.function.linear else self.function.rows_needed

    def simulate(self, rng: np.random.Generator, size: int, scratch: Scratch) -> Array:
        """The values of `size` random assemblies, not finite for one that cannot be assembled."""
        if self.function.linear is None:
            return self.function.evaluate(self.draw_dimensions(rng, size, scratch), scratch)
        # A sum is added up as it is drawn, so that its memory does not grow with its length.
        coefficients, constant = self.function.linear
        total, row = scratch.take("points", 2, size)
        total.fill(0.0)
        for variate, coefficient in zip(self.variates, coefficients, strict=True):
            offset, factor = variate.draw(rng, row)
            row *= coefficient * factor
            total += row
            constant += coefficient * offset
        total += constant
        return np.asarray(total)
