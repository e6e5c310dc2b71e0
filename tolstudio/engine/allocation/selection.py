"""Least cost when some parts choose among processes, by outer approximation.

A mixed-integer linear program proposes a choice and bounds the cost from below. The continuous parts are
then optimised for that choice, and the tangents there sharpen the program, until the bound meets the best.
"""

import math

import numpy as np

from tolstudio.engine.allocation.optimiser import (
    LocalProblem,
    Solution,
    least_cost,
    natural_sizes,
    working_bounds,
)
from tolstudio.engine.allocation.problem import Problem
from tolstudio.engine.allocation.shortfall import Infeasible, shortfall
from tolstudio.engine.arrays import Array
from tolstudio.engine.faults import quoted
from tolstudio.engine.model.costs import Discrete

MOST_TRIALS = 150
MODEL_SLACK = 0.05
"""The share of its room by which a tangent is loosened if it only approximates its requirement."""


def cheapest(problem: Problem) -> Solution:
    low, high = working_bounds(problem)
    options: list[tuple[int, float, float]] = []
    for index, model in enumerate(problem.pricing.models if problem.pricing else ()):
        if isinstance(model, Discrete):
            widths = sorted({t for t, _ in model.points if problem.low[index] <= t <= problem.high[index]})
            if not widths:
                raise Infeasible(
                    f"{quoted(problem.names[index])} has no process whose tolerance is within its bounds."
                )
            options += [(index, t, float(model.cost(t))) for t in widths]
            low[index], high[index] = widths[0], widths[-1]
    found = _Search(problem, options, low, high).run() if options else least_cost(problem, low, high)
    if found is None:
        raise shortfall(problem, low)
    return found


class _Search:
    """The program's variables: each option's 0 or 1, each scaled half-width, each curve's cost, the loss."""

    def __init__(
        self, problem: Problem, options: list[tuple[int, float, float]], low: Array, high: Array
    ) -> None:
        self._problem, self._low, self._high = problem, low, high
        self._owners, self._widths, self._prices = (np.array(column) for column in zip(*options, strict=True))
        self._count, self._parts = len(options), len(low)
        self._is_curve = ~np.isin(np.arange(self._parts), self._owners)
        self._scale = np.where(self._is_curve, natural_sizes(problem), high) + (high == 0)
        self._unit = float(np.ptp(self._prices)) or 1.0
        self._proven = True
        self._rows: list[tuple[Array, float, float]] = []
        for part in np.unique(self._owners):
            own = self._owners == part
            self._add(1, 1, options=own)
            self._add(
                0, 0, options=own * self._widths / self._scale[part], widths=-self._axis(part) / self._scale
            )

    def _axis(self, part: int) -> Array:
        return np.asarray(1.0 * (np.arange(self._parts) == part))

    def _add(
        self,
        least: float,
        most: float,
        *,
        options: Array | float = 0,
        widths: Array | float = 0,
        epigraph: int | None = None,
    ) -> None:
        row = np.zeros(self._count + 2 * self._parts + 1)
        row[: self._count], row[self._count : self._count + self._parts] = options, widths * self._scale
        if epigraph is not None:
            row[self._count + self._parts + epigraph] = 1
        size = float(np.abs(row).max()) or 1.0
        if size < 1e9:  # a steeper tangent would only spoil the arithmetic
            self._rows.append((row / size, least / size, most / size))

    def _add_tangents(self, tolerances: Array) -> None:
        local, unit = LocalProblem(self._problem, tolerances), self._unit
        for constraint in self._problem.constraints:
            if squares := constraint.squares():
                weights, bound = squares
                curved = weights * self._is_curve * tolerances
                self._add(
                    -math.inf,
                    bound + float(curved @ tolerances) + 1e-9,
                    options=weights[self._owners] * self._widths**2,
                    widths=2 * curved,
                )
                continue
            for value, row in zip(*constraint.model(tolerances)(tolerances), strict=True):
                if abs(value) < 1 or constraint.is_exact:
                    self._add(
                        row @ tolerances - value - (1e-9 if constraint.is_exact else MODEL_SLACK),
                        math.inf,
                        widths=row,
                    )
        slopes = local.cost_slopes(tolerances) / unit
        for part, curve in local.curves.items():
            offset = float(curve.cost(tolerances[part])) / unit - slopes[part] * tolerances[part]
            self._add(offset, math.inf, widths=-slopes * self._axis(part), epigraph=part)
        gradient = local.loss_gradient(tolerances) / unit
        self._add(
            local.loss(tolerances) / unit - float(gradient @ tolerances),
            math.inf,
            widths=-gradient,
            epigraph=self._parts,
        )

    def _propose(self) -> tuple[Array, float] | None:
        from scipy.optimize import Bounds, LinearConstraint, milp

        rows, least, most = (np.array(column) for column in zip(*self._rows, strict=True))
        free_costs = np.where(self._is_curve, 1e12, 0)
        found = milp(
            np.r_[self._prices / self._unit, np.zeros(self._parts), np.ones(self._parts + 1)],
            constraints=LinearConstraint(rows, least, most),
            integrality=np.r_[np.ones(self._count, int), np.zeros(2 * self._parts + 1, int)],
            bounds=Bounds(
                np.r_[np.zeros(self._count), self._low / self._scale, -free_costs, 0],
                np.r_[np.ones(self._count), self._high / self._scale, free_costs, np.inf],
            ),
            options={"mip_rel_gap": 1e-7, "time_limit": 5.0, "presolve": False},
        )
        if found.x is None:
            self._proven &= found.status == 2
            return None
        self._proven &= found.status == 0
        return found.x[: self._count] > 0.5, float(
            found.fun or 0
        ) * self._unit + self._problem.allocation.setup_cost

    def run(self) -> Solution | None:
        problem, best, lowest = self._problem, None, math.inf
        self._add_tangents(np.clip(natural_sizes(problem), self._low, self._high))
        # The tightest choice goes first, so that there is a feasible answer whatever the program does.
        proposal: tuple[Array, float] | None = self._widths == self._low[self._owners], -math.inf
        for trial in range(MOST_TRIALS):
            if proposal is None or (best and proposal[1] >= lowest - 1e-7 * abs(lowest)):
                return best and Solution(best.tolerances, best.optimal and self._proven)
            problem.context.progress.report(trial / MOST_TRIALS, "Choosing processes")
            chosen, low, high = proposal[0], self._low.copy(), self._high.copy()
            low[self._owners[chosen]] = high[self._owners[chosen]] = self._widths[chosen]
            found = least_cost(problem, low, high)
            if found is None and not trial and problem.allocation.stacking != "signed":
                return None
            if found and (total := problem.total(found.tolerances)) < lowest:
                best, lowest = found, total
            self._add_tangents(found.tolerances if found else low)
            self._add(-math.inf, chosen.sum() - 1, options=chosen)
            proposal = self._propose()
        return best and Solution(best.tolerances, False)
