"""Allocations whose best answer is known, by Lagrange multipliers or by trying every choice."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import ndtri
from trial.building import chain, correlate, dimension, limit_for, log_uniform, number, pick, slopes
from trial.findings import FALSE_PASS, WRONG
from trial.problems import RANGE_PPM, settings
from trial.rates import cosine_rate, uniform_sum_below

import tolstudio


def allocate(project):
    """The allocation's JSON, or None if the program calls the problem infeasible."""
    try:
        return tolstudio.allocate(tolstudio.Project(**project)).as_dict()
    except tolstudio.Infeasible:
        return None


@dataclass
class Stack:
    """A chain with limits equally far on both sides of its middle."""

    stacking: str
    names: list
    weights: np.ndarray
    matrix: np.ndarray
    correlations: list
    uniform: bool
    rate: float

    @classmethod
    def random(cls, rng, plain=False):
        names = [f"d{i}" for i in range(rng.integers(2, 5))]
        kind = "plain" if plain else pick(rng, "plain", "correlated", "uniform")
        matrix, records = correlate(rng, names) if kind == "correlated" else (np.eye(len(names)), [])
        stacking, rate = pick(rng, "worst_case", "rss", "reject_rate"), log_uniform(rng, 1e-6, 1e-2)
        return cls(stacking, names, slopes(rng, len(names)), matrix, records, kind == "uniform", rate)

    @property
    def slack(self):
        """The share of the room that may be left unused, since a sampled rate needs a margin."""
        return 0.01 if self.stacking == "reject_rate" else 1e-4

    def room_needed(self, tolerances):
        """How far from the middle the limits must be for these tolerances to pass."""
        reach = self.weights * tolerances
        total = abs(reach).sum()
        if self.stacking == "worst_case":
            return total
        if self.stacking == "reject_rate" and self.uniform:
            return total - limit_for(lambda d: uniform_sum_below(d, 2 * abs(reach)), self.rate / 2, 0, total)
        sigma = np.sqrt(reach @ self.matrix @ reach) / (np.sqrt(3) if self.uniform else 3)
        return sigma * (3 if self.stacking == "rss" else -ndtri(self.rate / 2))

    def project(self, rng, present, room, method, parts):
        shape = {"type": "uniform" if self.uniform else "normal"}
        middle = 20 * self.weights.sum()
        requirement = {"name": "Gap", "chain": chain(self.weights, self.names)}
        requirement |= {"min": float(middle - room), "max": float(middle + room)}
        if self.stacking == "reject_rate":
            requirement["target_ppm"] = float(1e6 * self.rate)
        return {
            "dimensions": [
                dimension(n, 20, t, distribution=shape) for n, t in zip(self.names, present, strict=True)
            ],
            "requirements": [requirement],
            "correlations": self.correlations,
            "settings": settings(rng),
            "allocation": {
                "method": method,
                "stacking": self.stacking,
                "rounding": "none",
                "dimensions": dict(zip(self.names, parts, strict=True)),
            },
        }


@dataclass
class AllocationProblem:
    project: dict
    stack: Stack
    room: float
    best: np.ndarray | None
    """The best tolerances that leave the stack's slack unused, or None if there are none."""
    cost: object = None
    """The cost of tolerances. A rule has none, and must give `best` itself."""

    def judge(self, found):
        result = allocate(self.project)
        found.count("allocations answered", result is not None)
        if result is None:
            if self.best is not None:
                found.miss(WRONG, f"called infeasible, but {self.best} will do")
            return
        tolerances = np.array([result["tolerances"][name] for name in self.stack.names])
        needed = self.stack.room_needed(tolerances)
        if needed > self.room * (1 + self.stack.slack / 4):
            found.miss(FALSE_PASS, f"{tolerances} need ±{needed:.6g}, and have ±{self.room:.6g}")
        if self.cost is None:
            if not np.allclose(tolerances, self.best, rtol=2 * self.stack.slack, atol=0):
                found.miss(WRONG, f"the rule gives {tolerances} for {self.best}")
            return
        cost = self.cost(tolerances)
        if not np.isclose(result["cost"]["total"], cost, rtol=1e-6):
            found.miss(WRONG, f"the cost is given as {result['cost']['total']:.6g} for {cost:.6g}")
        if self.best is not None and cost > self.cost(self.best) * 1.001:
            if result["optimal"]:
                found.miss(
                    WRONG, f"{cost:.6g} is called optimal, but {self.best} costs {self.cost(self.best):.6g}"
                )
            else:
                found.count("marked wrong")


def scaled_to_fit(stack, shape, room):
    return shape * room * (1 - stack.slack) / stack.room_needed(shape)


def rule(rng):
    stack, method, room = Stack.random(rng), pick(rng, "equal", "proportional"), rng.uniform(0.1, 0.5)
    present = log_uniform(rng, 0.02, 0.2, len(stack.names))
    best = scaled_to_fit(stack, np.ones_like(present) if method == "equal" else present, room)
    return AllocationProblem(
        stack.project(rng, present, room, method, [{}] * len(present)), stack, room, best
    )


def least_cost(rng):
    """Σ b/T^k is least, for a given Σ|a·T|^p, where T is proportional to (b/|a|^p)^(1/(k + p))."""
    stack, room, k = Stack.random(rng, plain=True), rng.uniform(0.1, 0.5), rng.uniform(0.5, 2)
    b, p = log_uniform(rng, 0.1, 5, len(stack.names)), 1 if stack.stacking == "worst_case" else 2
    best = scaled_to_fit(stack, (b / abs(stack.weights) ** p) ** (1 / (k + p)), room)
    parts = [{"cost": {"model": "reciprocal_power", "b": float(one), "k": k}} for one in b]
    project = stack.project(rng, log_uniform(rng, 0.02, 0.2, len(b)), room, "least_cost", parts)
    return AllocationProblem(project, stack, room, best, lambda tolerances: (b / tolerances**k).sum())


def processes(rng):
    """Three processes for each part. The room is sometimes too small for any choice."""
    stack = Stack.random(rng)
    count = len(stack.names)
    offered = log_uniform(rng, 0.01, 0.04, (count, 1)) * np.cumprod(rng.uniform(1.3, 2.5, (count, 3)), axis=1)
    prices = np.cumsum(log_uniform(rng, 0.5, 10, (count, 3)), axis=1)[:, ::-1]

    def cost(tolerances):
        return prices[np.arange(count), abs(offered - tolerances[:, None]).argmin(axis=1)].sum()

    choices = np.array(list(product(*offered)))
    needs = np.array([stack.room_needed(choice) for choice in choices])
    room = log_uniform(rng, 0.85 * needs.min(), needs.max())
    best = min(choices[needs <= room * (1 - stack.slack)], key=cost, default=None)
    parts = [
        {"cost": {"model": "discrete", "points": own}} for own in np.stack([offered, prices], 2).tolist()
    ]
    return AllocationProblem(
        stack.project(rng, offered[:, 1], room, "least_cost", parts), stack, room, best, cost
    )


@dataclass
class BlindAllocationProblem:
    """RSS cannot see a tilt's cosine error. If its answer has many rejects, it must say so."""

    project: dict
    length: float
    room: float

    def judge(self, found):
        if (result := allocate(self.project)) is None:
            found.miss(WRONG, "called infeasible, but small tolerances will do")
            return
        sigma, tilt = result["tolerances"]["a"] / 3, result["tolerances"]["tilt"] / 3
        # The cosine only lowers the result, so the rejects that RSS misses are all below.
        ppm = 1e6 * cosine_rate(sigma, self.length, tilt, self.room)
        if ppm > 2 * RANGE_PPM and "method_misleads" not in str(result["warnings"]):
            found.miss(FALSE_PASS, f"{result['tolerances']} give over {ppm:.0f} ppm, without a warning")


def blind(rng):
    length, room = rng.uniform(50, 200), rng.uniform(0.05, 0.3)
    widest = float(3 * np.sqrt(room / length * log_uniform(rng, 0.02, 1)))
    cost = {"model": "reciprocal", "b": 1}
    formula = f"a + {number(length)}*(cos(tilt) - 1)"
    parts = {"a": {"cost": cost}, "tilt": {"cost": cost, "max": widest}}
    project = {
        "dimensions": [dimension("a", 10, room / 2), dimension("tilt", 0, widest / 10)],
        "requirements": [{"name": "Height", "formula": formula, "min": 10 - room, "max": 10 + room}],
        "settings": settings(rng),
        "allocation": {"method": "least_cost", "stacking": "rss", "rounding": "none", "dimensions": parts},
    }
    return BlindAllocationProblem(project, length, room)
