"""A requirement under a stacking rule: whether it holds for given tolerances, and smooth models of that.

In this package `tolerances` are the half-widths of the free parts, in the project's unit.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tolstudio.engine import special
from tolstudio.engine.allocation.output import Output
from tolstudio.engine.analysis.diagnostics import diagnostics_of
from tolstudio.engine.analysis.extremes import find_extremes
from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.outcome import PPM, Figures, Task, Unavailable
from tolstudio.engine.analysis.verdict import SURE
from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.model.project import Settings
from tolstudio.engine.progress import Progress

Model = Callable[[Array], tuple[Array, Array]]
"""Gives margins, which must not be negative, and their gradients as rows."""


@dataclass(frozen=True)
class Context:
    settings: Settings
    progress: Progress


class Constraint(ABC):
    """Margins are shares of the room between the result and its limits, so they are alike in any unit."""

    method = ""

    def __init__(self, output: Output, context: Context) -> None:
        self.output, self.context, response = output, context, output.response
        requirement, self.centre = response.requirement, response.function.value(response.middles)
        sides = ((-1, requirement.min), (1, requirement.max))
        self.sides = [
            (sign, limit + sign * response.rounding / 2) for sign, limit in sides if limit is not None
        ]
        rooms = [abs(limit - self.centre) for _, limit in self.sides]
        self.room = max(min(rooms), 1e-3 * max(rooms)) or 1.0

    @property
    def is_exact(self) -> bool:
        """Whether one model holds for all half-widths."""
        return self.output.response.function.linear is not None

    @abstractmethod
    def model(self, anchor: Array) -> Model:
        """A smooth model that is right at, and near, these half-widths."""

    def squares(self) -> tuple[Array, float] | None:
        """(w, bound) if the rule is exactly w·T² ≤ bound."""
        return None

    def outcome(self, tolerances: Array) -> Figures | Unavailable:
        return METHODS[self.method].run(
            Task(self.output.at(tolerances), self.context.settings, self.context.progress)
        )

    def analysed_margin(self, tolerances: Array) -> float:
        """The smallest margin, by the analysis method itself."""
        figures = self.outcome(tolerances)
        if (
            isinstance(figures, Unavailable)
            or not figures.complete
            or figures.min is None
            or figures.max is None
        ):
            return -1.0
        return (
            min(sign * (limit - (figures.max if sign > 0 else figures.min)) for sign, limit in self.sides)
            / self.room
        )

    def margin(self, tolerances: Array) -> float:
        return self.analysed_margin(tolerances)

    def _tangent(self, anchor: Array) -> Response:
        response = self.output.at(anchor)
        if isinstance(outcome := METHODS["rss"].run(Task(response)), Unavailable):
            raise InputError(
                f"Requirement {quoted(self.output.name)}: {outcome.reason} Stack it by worst case."
            )
        return response


class _Ranged(Constraint):
    """A rule whose model is exact for a chain, and much quicker than the analysis."""

    _exact: Model | None = None

    def margin(self, tolerances: Array) -> float:
        if not self.is_exact:
            return self.analysed_margin(tolerances)
        self._exact = self._exact or self.model(np.ones_like(tolerances))
        return float(self._exact(tolerances)[0].min())


class WorstCase(_Ranged):
    """The model holds the function within its limits at every corner that has been the worst so far."""

    method = "worst_case"

    def __init__(self, output: Output, context: Context) -> None:
        super().__init__(output, context)
        self._corners: dict[tuple[int, bytes], tuple[int, float, Array]] = {}

    def model(self, anchor: Array) -> Model:
        output, response = self.output, self.output.response
        widths, linear = output.half_widths(anchor), response.function.linear
        found = find_extremes(response.function, response.middles, widths, self.context.progress)
        for sign, limit in self.sides:
            corner = ((found.at_high if sign > 0 else found.at_low) - response.middles) / np.where(
                widths, widths, 1
            )
            corner = sign * np.sign(linear[0]) if linear else corner.round(6) + 0.0
            self._corners[sign, corner.round(2).tobytes()] = sign, limit, corner
        corners = list(self._corners.values())

        def margins(tolerances: Array) -> tuple[Array, Array]:
            values, rows, widths = [], [], output.half_widths(tolerances)
            for sign, limit, corner in corners:
                if linear:
                    value, slopes = self.centre + float(linear[0] @ (corner * widths)), linear[0]
                else:
                    value, slopes = response.function.slope(response.middles + corner * widths)
                if not np.isfinite([value, *slopes]).all():  # it does not assemble, so push back inwards
                    value, slopes = (
                        limit + sign * self.room,
                        sign * corner * self.room / np.where(widths, widths, 1),
                    )
                values.append(sign * (limit - value) / self.room)
                rows.append(output.by_free_part(-sign * slopes * corner / self.room))
            return np.array(values), np.array(rows)

        return margins


class Statistical(_Ranged):
    """RSS, Bender and mean shift: the mean ± (Σ shift·T + √Σ(scatter·σ)²)."""

    def __init__(self, output: Output, context: Context, method: str) -> None:
        super().__init__(output, context)
        self.method, settings = method, context.settings
        eta = np.array([v.mean_shift * (method == "mean_shift") for v in output.response.variates])
        if settings.mean_shift_widens:
            self._shift, self._scatter = eta / np.maximum(1 - eta, 1e-12), np.full(len(eta), 3.0)
        else:
            self._shift, self._scatter = eta, 3 * (1 - eta)
        self._scatter = self._scatter * (settings.bender_factor if method == "bender" else 1)

    def model(self, anchor: Array) -> Model:
        output, response = self.output, self._tangent(anchor)
        slopes = response.finite_slopes
        shifts, signs = np.abs(slopes) * self._shift, np.array([sign for sign, _ in self.sides])
        limits = np.array([limit for _, limit in self.sides])
        base = output.means(0 * anchor if self.is_exact else anchor)
        centre = response.function.value(base)

        def margins(tolerances: Array) -> tuple[Array, Array]:
            spread, rates = output.spread(slopes * self._scatter, tolerances, response)
            mean = centre + slopes @ (output.means(tolerances) - base)
            reach = shifts @ output.half_widths(tolerances) + spread
            rows = [
                output.by_free_part(-sign * slopes * output.mean_rates - shifts - rates) for sign in signs
            ]
            return (signs * (limits - mean) - reach) / self.room, np.array(rows) / self.room

        return margins

    def squares(self) -> tuple[Array, float] | None:
        output, response = self.output, self.output.response
        if output.means_move or self._shift.any() or response.copula:
            return None
        slopes = response.expansion.gradient * self._scatter / self.room
        weights = output.by_free_part((slopes * output.std_rates) ** 2)
        room = min(sign * (limit - response.expansion.value) for sign, limit in self.sides) / self.room
        return weights, room**2 - float(np.square(slopes * output.stds(0 * weights)).sum())


class Signed(Constraint):
    """|Σ a·T| within the limits, as in Kumar's thesis. One tolerance can cancel another."""

    is_exact = True

    def __init__(self, output: Output, context: Context) -> None:
        super().__init__(output, context)
        self._slopes = output.response.function.slope(output.response.middles)[1]
        if not np.isfinite(self._slopes).all():
            raise InputError(f"Requirement {quoted(output.name)} has no slopes, which a signed sum needs.")

    def model(self, anchor: Array) -> Model:
        rooms = np.repeat([sign * (limit - self.centre) for sign, limit in self.sides], 2)
        ways = np.tile([1.0, -1.0], len(self.sides))
        rows = -np.outer(ways, self.output.by_free_part(self._slopes)) / self.room
        return lambda tolerances: (
            (rooms - ways * (self._slopes @ self.output.half_widths(tolerances))) / self.room,
            rows,
        )

    def outcome(self, tolerances: Array) -> Figures:
        reach = abs(float(self._slopes @ self.output.half_widths(tolerances)))
        return Figures(min=self.centre - reach, max=self.centre + reach)


class RejectRate(Constraint):
    """The tail method's rate, plus its doubt, is at most the target. The margin is in units of ln(ppm)/10.

    The model is normal on each side, stretched to give the true rate at the anchor. Each dimension's σ in
    it is the one that puts the dimension where it is on average in a reject (a saddlepoint), so that the
    model's gradient is also right for shapes that are not normal. The saddlepoint is the exponential tilt
    that moves the mean of the sum onto the limit (Daniels 1954, Annals of Mathematical Statistics 25).
    """

    method = "tail"
    is_exact = False
    _SCORES = np.linspace(-7, 7, 113)

    def __init__(self, output: Output, context: Context) -> None:
        super().__init__(output, context)
        target = output.response.requirement.target_ppm
        if target is None:
            raise InputError(
                f"Requirement {quoted(output.name)} needs a target ppm to be stacked by reject rate."
            )
        self._target = target
        self._corners = WorstCase(output, context)
        self._last: tuple[bytes, Figures | Unavailable] | None = None

    def outcome(self, tolerances: Array) -> Figures | Unavailable:
        if self._last is None or self._last[0] != tolerances.tobytes():
            self._last = tolerances.tobytes(), super().outcome(tolerances)
        return self._last[1]

    def _rate(self, figures: Figures) -> float:
        doubt = max([1.05 * SURE * figures.ppm_error, *figures.upper_bounds.values()])
        return (figures.ppm_total or 0.0) + doubt

    def analysed_margin(self, tolerances: Array) -> float:
        figures = self.outcome(tolerances)
        if isinstance(figures, Unavailable) or not figures.converged:
            return -1.0
        rate = self._rate(figures)
        return 1.0 if not rate else max(min(math.log((self._target or 1e-300) / rate) / 10, 1.0), -1.0)

    def _effective_slopes(self, response: Response, sign: int, room: float) -> Array:
        slopes = response.finite_slopes
        if response.copula:
            return slopes
        offsets = (
            np.array([v.from_normal(self._SCORES) - v.mean for v in response.variates])
            * sign
            * slopes[:, None]
        )
        low, high = 1e-3 / room, 1e4 / room
        for _ in range(30):
            tilt = math.sqrt(low * high)
            pulls = (special.softmax(tilt * offsets - self._SCORES**2 / 2, axis=1) * offsets).sum(axis=1)
            low, high = (tilt, high) if pulls.sum() < room else (low, tilt)
        return np.asarray(np.sqrt(np.maximum(pulls, 0)) / np.where(response.stds, response.stds, 1))

    def model(self, anchor: Array) -> Model:
        output, figures, response = self.output, self.outcome(anchor), self.output.at(anchor)
        if isinstance(figures, Unavailable) or not self._target:
            return self._corners.model(anchor)
        diagnostics = diagnostics_of(response)
        if diagnostics.no_tangent or diagnostics.corner or diagnostics.flat or diagnostics.bend > 1:
            return self._by_differences(anchor)
        slopes, terms = response.finite_slopes, []
        inflation = (
            self._rate(figures) / ((figures.ppm_below or 0) + (figures.ppm_above or 0) or math.inf) or 1.0
        )
        for sign, limit in self.sides:
            room = max(sign * (limit - response.expansion.value), 1e-6 * self.room)
            effective = self._effective_slopes(response, sign, room)
            chance = inflation * ((figures.ppm_above if sign > 0 else figures.ppm_below) or 0.0) / PPM
            index = -float(special.ndtri(min(max(chance, 1e-30), 0.45)))
            terms.append(
                (sign, room, effective, index * output.spread(effective, anchor, response)[0] / room)
            )

        def margins(tolerances: Array) -> tuple[Array, Array]:
            logs, rows = [], []
            for sign, room, effective, stretch in terms:
                spread, rates = output.spread(effective, tolerances, response)
                left = room - sign * slopes @ (output.means(tolerances) - response.means)
                index = min(stretch * left / spread, 1e3) if spread else 1e3
                logs.append(float(special.log_ndtr(-index)))
                hazard = math.exp(-index * index / 2 - logs[-1]) / math.sqrt(2 * math.pi)
                rows.append(
                    hazard
                    * (-sign * stretch * slopes * output.mean_rates - index * rates)
                    / (spread or math.inf)
                )
            total = float(special.logsumexp(logs))
            gradient = output.by_free_part(np.exp(np.array(logs) - total) @ np.array(rows))
            return np.array([math.log(self._target / PPM) - total]) / 10, gradient[None] / 10

        return margins

    def _by_differences(self, anchor: Array) -> Model:
        """Where the tangent is no guide: the true margin, made linear in T² by tightening each part in
        turn.
        """
        here, rates = self.analysed_margin(anchor), np.zeros(len(anchor))
        for column in np.flatnonzero(self.output.by_free_part(self.output.std_rates)):
            tighter = np.where(np.arange(len(anchor)) == column, 0.94 * anchor, anchor)
            rates[column] = min(here - self.analysed_margin(tighter), -1e-4) / (1 - 0.94**2)
        return lambda tolerances: (
            np.array([here + rates @ ((tolerances / anchor) ** 2 - 1)]),
            (2 * rates * tolerances / anchor**2)[None],
        )


def constraint_for(stacking: str, output: Output, context: Context) -> Constraint:
    kinds: dict[str, type[Constraint]] = {
        "worst_case": WorstCase,
        "signed": Signed,
        "reject_rate": RejectRate,
    }
    return kinds[stacking](output, context) if stacking in kinds else Statistical(output, context, stacking)
