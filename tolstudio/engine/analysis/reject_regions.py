"""Finding where the rejects lie, in the space of independent standard normal scores.

Points are columns. One design point is not enough: rejects can lie in several regions, or all around.
"""

import math

import numpy as np

from tolstudio.engine.analysis.rejects import Event
from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.progress import Progress

RANDOM_RAYS = 192
MOST_REGIONS = 600
CHAINS = 1024


class Space:
    """A requirement as a function of the scores, probed once along rays from the origin."""

    def __init__(self, response: Response, rng: np.random.Generator, progress: Progress) -> None:
        self.response, self.rng, self.progress = response, rng, progress
        self.size = len(response.variates)
        self.at_once = max(2**21 // max(response.function.rows_needed, self.size), 256)
        self.plain = rng.standard_normal((self.size, 2048))
        self.plain_values = self.values(self.plain)
        self._rays = self._directions()
        self._radii = np.linspace(0, math.sqrt(self.size) + 7.5, 15)
        if self.size > 30:
            self._ray_values = np.array([self.values(self._rays * radius) for radius in self._radii])
        else:
            points = (self._rays[:, None, :] * self._radii[:, None]).reshape(self.size, -1)
            self._ray_values = self.values(points).reshape(len(self._radii), -1)

    def values(self, scores: Array) -> Array:
        parts = []
        for start in range(0, scores.shape[1], self.at_once):
            self.progress.check()
            parts.append(
                self.response.function.evaluate(
                    self.response.at_scores(scores[:, start : start + self.at_once])
                )
            )
        return np.concatenate(parts)

    def _directions(self) -> Array:
        """Both ways along the gradient, the gradients of the formula's inner parts, the directions of most
        curvature, the axes, and random directions.
        """
        response, hessian = self.response, self.response.uncorrelated_hessian
        inner = response.function.inner_slopes(response.means, response.stds)[:MOST_REGIONS].T
        slopes = np.column_stack([np.nan_to_num(response.effects, posinf=0, neginf=0), inner])
        columns = [response.decorrelated(slopes), self.rng.standard_normal((self.size, RANDOM_RAYS // 2))]
        columns.append(np.eye(self.size)[:, np.argsort(-np.abs(slopes[:, 0]))[:MOST_REGIONS]])
        if self.size <= 200 and hessian is not None and np.isfinite(hessian).all():
            columns.append(np.linalg.eigh(hessian)[1][:, [0, -1]])
        rays = np.hstack(columns)
        largest = np.abs(rays).max(axis=0)
        rays = rays[:, largest > 0] / largest[largest > 0]  # or the squares of a steep slope would overflow
        rays /= np.linalg.norm(rays, axis=0)
        return np.hstack([rays, -rays])

    def entry_points(self, event: Event) -> Array:
        """Rejects as near the origin as each ray, and each plain sample that is one, can bring them."""
        hits = event(self._ray_values)
        first = hits.argmax(axis=0)[hits.any(axis=0)]
        rays = self._rays[:, hits.any(axis=0)]
        seen = self.plain[:, event(self.plain_values)]
        inside = np.hstack([rays * self._radii[first], seen])
        return self.pulled_in(
            event, inside, np.hstack([rays * self._radii[np.maximum(first - 1, 0)], 0 * seen])
        )

    def pulled_in(self, event: Event, inside: Array, outside: Array) -> Array:
        """The rejects nearest to `outside` on the lines from there to `inside`."""
        shares, columns = np.linspace(0, 1, 9)[:, None], np.arange(inside.shape[1])
        for _ in range(2 if len(columns) else 0):
            line = outside[:, None, :] + shares * (inside - outside)[:, None, :]
            hits = event(self.values(line.reshape(self.size, -1))).reshape(len(shares), -1)
            hits[-1] = True
            first = hits.argmax(axis=0)
            inside, outside = line[:, first, columns], line[:, np.maximum(first - 1, 0), columns]
        return inside


def distinct_regions(points: Array) -> Array:
    """The nearest point, then the nearest that sampling around the earlier ones would seldom reach, and
    so on.
    """
    squares = (points * points).sum(axis=0)
    order = np.argsort(squares, kind="stable")
    waiting = points[:, order[squares[order] < squares.min() + 28 + 4 * len(points)]]
    centres: list[Array] = []
    while waiting.shape[1] and len(centres) < MOST_REGIONS:
        centres.append(centre := waiting[:, 0])
        waiting = waiting[:, centre @ waiting < centre @ centre - 2.5]
    return np.column_stack(centres)


def settled(space: Space, event: Event, seeds: Array) -> list[Array]:
    """For each seed, rejects distributed as those of its region are, by Markov chains that stay inside it.

    Steps that keep the normal distribution (preconditioned Crank–Nicolson) work in any number of
    dimensions. Steps along the differences between chains follow a region that is thin or slanted.
    """
    rng, (size, count) = space.rng, seeds.shape
    each = max(CHAINS // count, 48)
    chains, strides = np.repeat(seeds[:, :, None], each, axis=2), np.full((2, count, 1), 0.3)
    kept = []
    for turn in range(150):
        kind = turn % 2 if size <= 40 else 0
        stride = strides[kind]
        if kind:
            trial = chains + stride * (
                chains[:, :, rng.permutation(each)] - chains[:, :, rng.permutation(each)]
            )
            likely = 2 * rng.standard_exponential((count, each)) > (trial * trial - chains * chains).sum(
                axis=0
            )
        else:
            trial = np.sqrt(1 - stride**2) * chains + stride * rng.standard_normal(chains.shape)
            likely = np.ones((count, each), bool)
        taken = likely & event(space.values(trial.reshape(size, -1))).reshape(count, each)
        chains = np.where(taken, trial, chains)
        strides[kind] = np.minimum(stride * np.exp(2.5 * (taken.mean(axis=1, keepdims=True) - 0.35)), 0.95)
        if turn >= 90 and turn % 10 == 9:
            kept.append(chains)
    return list(np.concatenate(kept, axis=2).transpose(1, 0, 2))
