"""Reject rates down to parts per billion: exact for a sum, and otherwise by importance sampling."""

import math
from functools import cached_property

import numpy as np

from tolstudio.engine import special
from tolstudio.engine.analysis.convolution import Term, chance_above
from tolstudio.engine.analysis.extremes import Extremes, find_extremes, reaches_zero
from tolstudio.engine.analysis.importance import ACCEPTABLE, IRRELEVANT, chance_of
from tolstudio.engine.analysis.outcome import PPM, Outcome, Task, Unavailable
from tolstudio.engine.analysis.reject_regions import Space
from tolstudio.engine.analysis.rejects import Chance, Event, TailFigures
from tolstudio.engine.analysis.tilting import NormalRejects, TiltedRejects
from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.model.shapes import Normal

FARTHEST = 8.0
"""Scores beyond this are left out of the search for any reject at all."""


def tail(task: Task) -> Outcome:
    response = task.response
    if not response.requirement.has_limits:
        return Unavailable("It needs a min or a max.")
    sides = {"ppm_below": (-1, response.limits[0]), "ppm_above": (1, response.limits[1])}
    sides = {key: side for key, side in sides.items() if math.isfinite(side[1])}
    if not response.stds.any():
        value = response.expansion.value
        chances = {key: Chance(float(sign * value > sign * limit)) for key, (sign, limit) in sides.items()}
        chances["ppm_failed"] = Chance(float(not math.isfinite(value)))
    elif response.function.linear and response.is_jointly_normal and not _is_lattice(response):
        chances = {key: _of_sum(task, *side) for key, side in sides.items()}
    else:
        search = _Search(task)
        chances = {key: search.beyond(*side) for key, side in sides.items()}
        chances["ppm_failed"] = search.failing()
    doubtful = tuple(key for key, chance in chances.items() if not chance.converged)
    rates = {key: PPM * chance.value for key, chance in chances.items()}
    return TailFigures(
        ppm_below=rates.get("ppm_below"),
        ppm_above=rates.get("ppm_above"),
        ppm_failed=rates.get("ppm_failed", 0.0),
        errors={key: PPM * chance.error for key, chance in chances.items()},
        upper_bounds={key: PPM * chance.bound for key, chance in chances.items() if chance.bound},
        note="It has not converged: the marked rate and its error are only rough." if doubtful else None,
        doubtful=doubtful,
        doubt_ppm=math.inf if doubtful else 0.0,
        pulls={key: chance.pulls for key, chance in chances.items() if chance.pulls},
        chances=chances,
    )


def _is_lattice(response: Response) -> bool:
    """A sum of measured values alone can land exactly on a limit, and a convolution would split such ties."""
    kinds = [v.shape.type for v, effect in zip(response.variates, response.effects, strict=True) if effect]
    return len(kinds) > 1 and set(kinds) == {"measured"}


def _of_sum(task: Task, sign: int, limit: float) -> Chance:
    response, slopes = task.response, sign * task.response.expansion.gradient
    normal = np.array([variate.shape.type == "normal" for variate in response.variates])
    rows = np.flatnonzero(~normal & (slopes != 0) & (response.stds > 0))
    terms = [
        Term(float(slopes[row]) * response.variates[row].placement[1], response.variates[row].shape)
        for row in rows
    ]
    margin = sign * (limit - response.expansion.value) + sum(t.weight * t.shape.moments.mean for t in terms)
    direction = np.zeros(len(slopes))
    if spread := response.combined(response.effects * normal):
        terms.append(Term(spread, Normal(sigmas=1.0)))
        direction = response.decorrelated(sign * response.effects * normal) / spread
    if sum(term.ceiling for term in terms) <= margin or not terms:
        return Chance(float(margin < 0 and not terms))
    value, error = chance_above(terms, margin, task.progress)
    if not value:
        return Chance(0.0, error, error <= IRRELEVANT, IRRELEVANT)
    rejects = (
        TiltedRejects(terms, margin, rows, direction).aimed()
        if len(rows)
        else NormalRejects(direction, margin / spread)
    )
    pulls = rejects.pulls(response.decorrelated(direction))
    return Chance(value, error, error <= ACCEPTABLE * value + IRRELEVANT, None, pulls, rejects)


class _Search:
    def __init__(self, task: Task) -> None:
        self._response, self._progress = task.response, task.progress
        seed = np.random.SeedSequence(task.settings.seed, spawn_key=(0, 1))
        self._space = Space(task.response, np.random.Generator(np.random.SFC64(seed)), task.progress)
        self._bounded = all(
            math.isfinite(end) for variate in task.response.variates for end in variate.support
        )

    @cached_property
    def _box(self) -> tuple[Array, Array]:
        """The middles and half-widths of all that the dimensions can be, or all but 10⁻¹⁵ of it."""
        variates = self._response.variates
        far = np.array([variate.from_normal(np.array([-FARTHEST, FARTHEST])) for variate in variates])
        support = np.array([variate.support for variate in variates])
        low, high = np.where(np.isfinite(support), support, far).T
        return (high + low) / 2, (high - low) / 2

    @cached_property
    def _extremes(self) -> Extremes:
        return find_extremes(self._response.function, *self._box, self._progress)

    def _scores_of(self, point: Array) -> Array:
        response, scores = self._response, np.zeros(len(point))
        for row, variate in enumerate(response.variates):
            location, scale = variate.placement
            if scale:
                z = np.array((point[row] - location) / scale)
                below, above = float(variate.shape.below(z)), float(variate.shape.above(z))
                scores[row] = special.ndtri(below) if below < above else -special.ndtri(above)
        scores = np.clip(scores, -FARTHEST, FARTHEST)
        if copula := response.copula:
            scores[copula.rows] = np.linalg.pinv(copula.root, 1e-6) @ scores[copula.rows]
        return scores[:, None]

    def beyond(self, sign: int, limit: float) -> Chance:
        event = Event(sign, limit)
        points = self._space.entry_points(event)
        return (
            chance_of(self._space, event, points) if points.size else self._from_extreme(event, sign, limit)
        )

    def _from_extreme(self, event: Event, sign: int, limit: float) -> Chance:
        """No ray met a reject. The search for the worst case shows whether there is any."""
        space, found = self._space, self._extremes
        extreme, point = (found.high, found.at_high) if sign > 0 else (found.low, found.at_low)
        if not sign * extreme > sign * limit:
            if any(reaches_zero(d, *self._box, self._progress) for d in self._response.function.divisors()):
                return Chance(0.0, converged=False)
            return Chance(
                0.0, bound=None if self._bounded else 2 * space.size * float(special.ndtr(-FARTHEST))
            )
        scores = self._scores_of(point)
        if not event(space.values(scores))[0]:
            # It lies beyond the farthest score, or correlation rules that combination out.
            return Chance(0.0, bound=IRRELEVANT * space.size)
        return chance_of(space, event, space.pulled_in(event, scores, 0 * scores))

    def failing(self) -> Chance:
        event = Event(0)
        points = self._space.entry_points(event)
        return chance_of(self._space, event, points) if points.size else Chance(0.0)
