"""A requirement ready for analysis: its function, its random dimensions and its limits."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.copula import Copula, Pairs
from tolstudio.engine.assembly.function import Expansion, Function
from tolstudio.engine.assembly.variate import Variate
from tolstudio.engine.faults import Notice
from tolstudio.engine.formula.program import Scratch
from tolstudio.engine.model.project import Requirement
from tolstudio.engine.progress import Progress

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
    correlations: Pairs = field(default_factory=dict)

    @cached_property
    def copula(self) -> Copula | None:
        return Copula.among(self.variates, self.correlations)

    @property
    def is_jointly_normal(self) -> bool:
        """Whether all dimensions that are correlated are normal."""
        return self.copula is None or all(
            self.variates[row].shape.type == "normal" for row in self.copula.rows
        )

    def decorrelated(self, effects: Array) -> Array:
        """Rows by dimension turned into rows by uncorrelated source of variation, or the reverse."""
        return self.copula.mixed(effects, values=True) if self.copula else effects

    def at_scores(self, scores: Array) -> Array:
        """The dimensions [dimension, sample] that independent standard normal scores stand for."""
        scores = self.copula.mixed(scores) if self.copula else scores
        return np.array([v.from_normal(row) for v, row in zip(self.variates, scores, strict=True)])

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

    @cached_property
    def finite_slopes(self) -> Array:
        """The gradient, with 0 where there is no slope."""
        return np.asarray(np.nan_to_num(self.expansion.gradient, posinf=0.0, neginf=0.0))

    @cached_property
    def uncorrelated_hessian(self) -> Array | None:
        hessian = self.expansion.hessian
        with np.errstate(invalid="ignore"):
            return None if hessian is None else self.decorrelated(self.decorrelated(hessian).T)

    def combined(self, effects: Array) -> float:
        """The standard deviation of a sum whose terms have these signed standard deviations."""
        spread = math.hypot(*self.decorrelated(effects))
        return spread if spread > 1e-12 * math.hypot(*effects) else 0.0

    def variance_shares(self) -> Array:
        """Each dimension's share of the first-order variance, which must not be zero.

        With correlation, it is the share of the uncorrelated variable that is most like the dimension.
        """
        return (self.decorrelated(self.effects) / self.combined(self.effects)) ** 2

    @cached_property
    def rounding(self) -> float:
        """How far a result may miss a limit through rounding alone."""
        slopes = self.finite_slopes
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
        scores = {}
        if copula := self.copula:
            mixed = copula.root @ rng.standard_normal((len(copula.rows), size))
            scores = dict(zip(copula.rows.tolist(), mixed, strict=True))
        for index, (variate, row) in enumerate(zip(self.variates, points, strict=True)):
            if index in scores:
                row[:] = variate.from_normal(scores[index])
            else:
                offset, factor = variate.draw(rng, row)
                row *= factor
                row += offset
        return points

    @property
    def rows_needed(self) -> int:
        """About how many numbers `simulate` holds for each sample."""
        return 2 if self.function.linear and not self.copula else self.function.rows_needed

    def simulate(self, rng: np.random.Generator, size: int, scratch: Scratch, progress: Progress) -> Array:
        """The values of `size` random assemblies, not finite for one that cannot be assembled."""
        progress.check()
        if self.function.linear is None or self.copula:
            return self.function.evaluate(self.draw_dimensions(rng, size, scratch), scratch)
        # A sum is added up as it is drawn, so that its memory does not grow with its length.
        coefficients, constant = self.function.linear
        total, row = scratch.take("points", 2, size)
        total.fill(0.0)
        for variate, coefficient in zip(self.variates, coefficients, strict=True):
            progress.check()
            offset, factor = variate.draw(rng, row)
            row *= coefficient * factor
            total += row
            constant += coefficient * offset
        total += constant
        return np.asarray(total)
