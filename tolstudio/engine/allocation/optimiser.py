"""Least cost over continuous tolerances. Whatever comes back has been seen to meet every requirement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tolstudio.engine.allocation.constraints import Model
from tolstudio.engine.allocation.problem import Problem
from tolstudio.engine.allocation.rules import largest_passing, precision_of
from tolstudio.engine.arrays import Array
from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.model.costs import Discrete, Polynomial

SPAN = 1e6
"""Without bounds, a tolerance is sought from its natural size divided by this to that size times this."""
STATIONARY = 0.01
ROUNDS = 20


@dataclass(frozen=True)
class Solution:
    """`optimal` is true if the first-order conditions were checked and hold."""

    tolerances: Array
    optimal: bool = True


class LocalProblem:
    """The cost and the margins as smooth functions, right at and near `anchor`. Discrete prices are left
    out.
    """

    def __init__(self, problem: Problem, anchor: Array) -> None:
        self._problem = problem
        models = problem.pricing.models if problem.pricing else ()
        self.curves = {index: model for index, model in enumerate(models) if not isinstance(model, Discrete)}
        self._losses = [loss.model(anchor) for loss in problem.losses]
        self._models: list[Model] = [constraint.model(anchor) for constraint in problem.constraints]
        self._in_losses = np.flatnonzero(
            sum(
                (loss.output.by_free_part(np.ones(len(loss.output.std_rates))) for loss in problem.losses),
                0 * anchor,
            )
        )

    def loss(self, tolerances: Array) -> float:
        return sum(loss(tolerances) for loss in self._losses)

    def loss_gradient(self, tolerances: Array) -> Array:
        gradient = np.zeros(len(tolerances))
        for index in self._in_losses:
            step = 1e-4 * tolerances * (np.arange(len(tolerances)) == index)
            gradient[index] = (self.loss(tolerances + step) - self.loss(tolerances - step)) / (
                2 * step[index] or 1
            )
        return np.asarray(np.nan_to_num(gradient))

    def cost(self, tolerances: Array) -> float:
        self._problem.context.progress.check()
        total = sum(float(curve.cost(tolerances[index])) for index, curve in self.curves.items()) + self.loss(
            tolerances
        )
        return total if math.isfinite(total) else 1e100

    def cost_slopes(self, tolerances: Array) -> Array:
        slopes = np.zeros(len(tolerances))
        for index, curve in self.curves.items():
            slopes[index] = curve.slope(float(tolerances[index])) if tolerances[index] else 0.0
        return np.asarray(np.nan_to_num(slopes, posinf=1e100, neginf=-1e100))

    def margins(self, tolerances: Array) -> tuple[Array, Array]:
        values, rows = [np.ones(1)], [np.zeros((1, len(tolerances)))]
        for model in self._models:
            value, row = model(tolerances)
            values.append(value)
            rows.append(row)
        return np.concatenate(values), np.vstack(rows)


def natural_sizes(problem: Problem) -> Array:
    """A tolerance of about the right size for each part: its share of the tightest room that it is in."""
    sizes = np.full(len(problem.names), np.inf)
    for constraint in problem.constraints:
        slopes = constraint.output.by_free_part(
            np.nan_to_num(np.abs(constraint.output.response.expansion.gradient), posinf=0)
        )
        if slopes.any():
            sizes = np.minimum(
                sizes, constraint.room / np.count_nonzero(slopes) / np.where(slopes, slopes, 1e-200)
            )
    usual = np.where(problem.present, problem.present, 0.01)
    return np.asarray(np.clip(np.where(sizes < 1e9 * usual, sizes, usual), problem.low, problem.high))


def working_bounds(problem: Problem) -> tuple[Array, Array]:
    sizes = natural_sizes(problem)
    return np.maximum(problem.low, sizes / SPAN), np.minimum(problem.high, sizes * SPAN)


def feasible_near(
    problem: Problem, tolerances: Array, low: Array, high: Array, *, widen: bool = False
) -> Array | None:
    """These half-widths, all scaled within their bounds until the requirements just hold."""
    if problem.allocation.stacking == "signed":
        return _signed_feasible(problem, tolerances, low, high)

    def scaled(factor: float) -> Array:
        return np.asarray(np.clip(tolerances * factor, low, high))

    least = float(np.min(low / np.where(tolerances, tolerances, 1)))
    factor = largest_passing(
        lambda f: problem.margin(scaled(f)), min(least, 1), 4.0 if widen else 1.0, 1.0, precision_of(problem)
    )
    return None if factor is None else scaled(factor)


def _signed_feasible(problem: Problem, tolerances: Array, low: Array, high: Array) -> Array | None:
    """Signed sums are linear, but tightening need not help: step towards the point with most margin."""
    from scipy.optimize import linprog

    if problem.margin(tolerances) >= 0:
        return tolerances
    values, rows = LocalProblem(problem, tolerances).margins(tolerances)
    scale = np.where(tolerances, tolerances, 1)
    found = linprog(
        [0.0] * len(tolerances) + [-1.0],
        A_ub=np.hstack([-rows * scale, np.ones((len(rows), 1))]),
        b_ub=values - rows @ tolerances,
        bounds=[*zip(low / scale, high / scale, strict=True), (None, 1.0)],
    )
    if found.x is None or problem.margin(safe := np.clip(found.x[:-1] * scale, low, high)) < 0:
        return None
    share = largest_passing(lambda s: problem.margin(safe + s * (tolerances - safe)), 0.0, 1.0, 1.0, 1e-11)
    return np.asarray(safe + (share or 0.0) * (tolerances - safe))


def _solve_locally(local: LocalProblem, start: Array, low: Array, high: Array) -> Array:
    """SLSQP, in variables scaled so that the cost's curvature is about 1 in each."""
    from scipy.optimize import minimize

    moving = low < high
    if not moving.any():
        return start
    pulls = ((np.abs(local.cost_slopes(start)) + np.abs(local.loss_gradient(start))) * start)[moving]
    size, base = float(pulls.sum()) or 1.0, local.cost(start)
    scale = start[moving] / np.sqrt(2 * np.maximum(pulls / size, 1e-4))

    def tolerances(x: Array) -> Array:
        point = start.copy()
        point[moving] = x * scale
        return np.asarray(np.clip(point, low, high))

    def cost(x: Array) -> float:
        return (local.cost(tolerances(x)) - base) / size

    def gradient(x: Array) -> Array:
        return np.asarray(
            (local.cost_slopes(tolerances(x)) + local.loss_gradient(tolerances(x)))[moving] * scale / size
        )

    def margins(x: Array) -> Array:
        return local.margins(tolerances(x))[0]

    inequality: Any = {
        "type": "ineq",
        "fun": margins,
        "jac": lambda x: local.margins(tolerances(x))[1][:, moving] * scale,
    }
    bounds: Any = list(zip(low[moving] / scale, high[moving] / scale, strict=True))
    options: Any = {"maxiter": 60, "ftol": 1e-13}
    found = minimize(
        cost,
        start[moving] / scale,
        jac=gradient,
        method="SLSQP",
        bounds=bounds,
        constraints=inequality,
        options=options,
    )
    return tolerances(found.x) if np.isfinite(found.x).all() else start


def is_stationary(problem: Problem, tolerances: Array, low: Array, high: Array) -> bool:
    """The Karush–Kuhn–Tucker test: limits and bounds that bind must account for the whole cost gradient."""
    from scipy.optimize import nnls

    local, sampled = LocalProblem(problem, tolerances), precision_of(problem) > 1e-6
    making, losing = local.cost_slopes(tolerances) * tolerances, local.loss_gradient(tolerances) * tolerances
    values, rows = local.margins(tolerances)
    axes = np.eye(len(tolerances))
    binding = [
        rows[values < (0.01 if sampled else 1e-6)] * tolerances,
        axes[tolerances <= low * (1 + 1e-6)],
        -axes[tolerances >= high * (1 - 1e-6)],
    ]
    residual = nnls(
        np.vstack([*binding, 0 * axes[:1]]).T, making + losing, maxiter=50 * len(tolerances) + 50
    )[1]
    size = float(np.linalg.norm(np.abs(making) + np.abs(losing)))
    return bool(residual <= (10 if sampled else 1) * STATIONARY * size + 1e-9 * abs(local.cost(tolerances)))


def descend(problem: Problem, start: Array, low: Array, high: Array) -> Array | None:
    """From any start to a feasible local optimum, renewing the models and the scaling as it goes."""
    sampled = precision_of(problem) > 1e-6
    best = anchor = feasible_near(problem, start, low, high, widen=sampled)
    if best is None or anchor is None:
        return None
    exact = all(constraint.is_exact for constraint in problem.constraints) and all(
        loss.is_exact for loss in problem.losses
    )
    reach, lowest = 30.0 if exact else 3.0, problem.total(best)
    for turn in range(ROUNDS):
        trial = _solve_locally(
            LocalProblem(problem, anchor),
            anchor,
            np.maximum(low, anchor / reach),
            np.minimum(high, anchor * reach),
        )
        if not exact and not sampled:
            LocalProblem(problem, trial)  # a worst-case model learns the corner that this trial breaks
        widened = sampled and problem.margin(trial) < 0.5 and not problem.losses
        found = feasible_near(problem, trial, low, high, widen=widened)
        if found is None:
            break
        if (total := problem.total(found)) <= lowest:
            best, lowest = found, total
        elif turn > 1:
            reach = math.sqrt(reach)
        moved = float(np.abs(np.log(np.where(anchor, trial / np.where(anchor, anchor, 1), 1))).max())
        if moved < (0.01 if sampled else 1e-5) or (sampled and turn >= 7):
            break
        anchor = found
    return best


def _starts(problem: Problem, low: Array, high: Array) -> Sequence[Array]:
    """One is enough for convex costs. Others can have several valleys."""
    natural, models = (
        np.clip(natural_sizes(problem), low, high),
        problem.pricing.models if problem.pricing else (),
    )
    convex = not any(
        isinstance(m, Polynomial) or min(getattr(m, key, 0) for key in ("b", "k")) < 0 for m in models
    )
    if convex and all(loss.loss.evaluate == "expected" for loss in problem.losses):
        return [natural]
    rng, top = np.random.default_rng(0), np.minimum(high, natural * 2 * len(natural))
    others = [
        low + (top - low) * rng.random(len(low)) for _ in range(12 if precision_of(problem) < 1e-6 else 2)
    ]
    return [natural, np.clip(problem.present, low, high), top, *others]


def least_cost(problem: Problem, low: Array, high: Array) -> Solution | None:
    """None if nothing within the bounds meets the requirements."""
    found = [
        tolerances
        for start in _starts(problem, low, high)
        if (tolerances := descend(problem, start, low, high)) is not None
    ]
    if not found:
        return None
    best = min(found, key=problem.total)
    outputs = [constraint.output for constraint in problem.constraints] + [
        loss.output for loss in problem.losses
    ]
    used = sum(
        (output.by_free_part(np.ones(len(output.std_rates))) for output in outputs), np.zeros(len(best))
    )
    falling = LocalProblem(problem, best).cost_slopes(2 * best) < 0
    for index in np.flatnonzero(
        np.isinf(problem.high) & (low < high) & ((best > high / 100) | (falling & (used == 0)))
    ):
        where = f"Allocation of {quoted(problem.names[index])}"
        raise InputError(f"{where}: nothing limits its tolerance. Give it a max, or make it fixed.")
    return Solution(best, is_stationary(problem, best, low, high))
