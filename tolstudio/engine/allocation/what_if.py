"""Solving for one dimension: the nominal that centres or rejects least, and the widest tolerance."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from tolstudio.engine.allocation.rules import largest_passing
from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.outcome import Figures, Task
from tolstudio.engine.analysis.study import Study, passes
from tolstudio.engine.analysis.sweep import with_nominal
from tolstudio.engine.analysis.verdict import judging_method
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.model.paths import put
from tolstudio.engine.model.project import Dimension, Project
from tolstudio.engine.numbers import places_for, rate, tidy, to_digits, typed
from tolstudio.engine.progress import Progress
from tolstudio.engine.standards.callout import Callout, resized


@dataclass(frozen=True)
class Proposal:
    project: Project
    text: str


class WhatIf:
    """Questions about one dimension of one requirement."""

    def __init__(self, project: Project, requirement: int, dimension: str, progress: Progress) -> None:
        self._project, self._progress, self._name = project, progress, dimension
        self._assembly = Assembly(project)
        self._response = self._assembly.response(requirement)
        self._row = self._response.function.names.index(dimension)
        self._index = [each.name for each in project.dimensions].index(dimension)
        self._variate = self._response.variates[self._row]

    def _run(self, response: Response, method: str) -> Figures | None:
        outcome = METHODS[method].finished(Task(response, self._project.settings, self._progress))
        return outcome if isinstance(outcome, Figures) else None

    def _middle(self, response: Response) -> float:
        """Of the worst-case range if that judges, and otherwise the mean."""
        if judging_method(response.requirement) == "worst_case":
            figures = self._run(response, "worst_case")
            if figures and figures.min is not None and figures.max is not None:
                return (figures.min + figures.max) / 2
        figures = self._run(response, "sota")
        return response.expansion.value if figures is None or figures.mean is None else figures.mean

    def _centre(self) -> tuple[float, float]:
        """The centring nominal, and the change of nominal that spans the limits."""
        low, high = self._response.requirement.min, self._response.requirement.max
        if low is None or high is None:
            raise InputError(
                "This needs both a min and a max: with one limit, further from it is always better."
            )
        nominal, response = self._variate.nominal, self._response
        for _ in range(60):
            miss, slope = (
                self._middle(response) - (low + high) / 2,
                float(response.expansion.gradient[self._row]),
            )
            if not slope or not math.isfinite(slope):
                break
            if abs(miss) <= 1e-7 * (high - low) + response.rounding:
                return nominal, (high - low) / abs(slope)
            for share in (1, 0.5, 0.1, 0.01):
                trial = with_nominal(response, self._row, nominal - share * miss / slope)
                if trial and abs(self._middle(trial) - (low + high) / 2) < abs(miss):
                    nominal, response = trial.variates[self._row].nominal, trial
                    break
            else:
                break
        raise InputError(f"No nominal of {quoted(self._name)} was found that centres this requirement.")

    def _moved(self, nominal: float, span: float, outcome: str) -> Proposal:
        old = self._project.dimensions[self._index]
        own = nominal / self._variate.factor
        value = round(own, places_for(span / self._variate.factor, 4)) if span else tidy(own)
        if value == old.nominal:
            return Proposal(
                self._project, f"The nominal of {quoted(self._name)} already {outcome.partition(':')[0]}."
            )
        dimension = old.replace(nominal=value, distribution=old.distribution.shifted(value - old.nominal))
        text = (
            f"A nominal of {typed(value)} for {quoted(self._name)}, "
            f"instead of {typed(old.nominal)}, {outcome}."
        )
        if not self._keeps_class(
            dimension
        ):  # the answer holds only for the deviations that it was found with
            dimension = dimension.replace(tolerance_class="")
            text += f" The deviations stay, and at that size they are not {old.tolerance_class}."
        return Proposal(put(self._project, ("dimensions", self._index), dimension), text)

    def _keeps_class(self, dimension: Dimension) -> bool:
        try:
            return resized(dimension, Callout(dimension.nominal), self._project.unit) == dimension
        except InputError:
            return False

    def centre(self) -> Proposal:
        return self._moved(*self._centre(), "centres the result between its limits")

    def fewest_rejects(self) -> Proposal:
        from scipy.optimize import minimize_scalar

        def rejects(nominal: float) -> float:
            response = with_nominal(self._response, self._row, nominal)
            figures = self._run(response, "tail") if response else None
            return 1e6 if figures is None or figures.ppm_total is None else figures.ppm_total

        def height(share: float) -> float:
            # Where there are no rejects at all, the centre is the best place.
            return math.log(rejects(centre + share * span) + 1e-9) + 1e-6 * abs(share)

        centre, span = self._centre()
        start = min((share / 10 for share in range(-4, 5)), key=height)
        found = minimize_scalar(
            height, bounds=(start - 0.1, start + 0.1), method="bounded", options={"xatol": 1e-3}
        )
        best = centre + span * (float(found.x) if found.fun < height(start) else start)
        before, after = (rate(to_digits(rejects(nominal), 2)) for nominal in (self._variate.nominal, best))
        return self._moved(best, span, f"gives the fewest rejects: about {after} ppm, against {before}")

    def widest_tolerance(self) -> Proposal:
        """With which every requirement that uses the dimension passes, each by its own method."""
        project, name = self._project, self._name
        sound = (
            i
            for i, each in enumerate(project.requirements)
            if each.has_limits and not self._assembly.obstacle(i)
        )
        responses = [
            response for response in map(self._assembly.response, sound) if name in response.function.names
        ]

        def failing(width: float) -> str | None:
            for response in responses:
                variates = tuple(v.with_half_width(width) if v.name == name else v for v in response.variates)
                trial = replace(response, variates=variates)
                if not passes(Study(trial, project.settings, self._progress)):
                    return quoted(trial.requirement.name)
            return None

        guess = self._variate.half_width or abs(self._variate.nominal) / 1000 or 0.01
        # A correlated error can cancel another, so that no tolerance at all need not be the safest.
        shares = (1, 0, 0.25, 0.5, 0.75, 1.25, 1.5, 2, 3, 5) if project.correlations else (1, 0)
        safe = next((share * guess for share in shares if not failing(share * guess)), None)
        if safe is None:
            raise InputError(f"{failing(0.0)} does not pass even with no tolerance at all on {quoted(name)}.")
        width = (
            largest_passing(
                lambda width: -1.0 if failing(width) else 1.0, safe, 1e6 * guess, safe or guess, 1e-5
            )
            or 0.0
        )
        if width >= 1e6 * guess:
            raise InputError(f"No requirement limits the tolerance of {quoted(name)}.")
        factor, old = self._variate.factor, project.dimensions[self._index]
        step = 10.0 ** -places_for(width / factor, 3)
        nearest = tidy(round(width / factor / step) * step)
        own = tidy(nearest - step) if failing(nearest * factor) else nearest
        limit = f"; any wider and {culprit} does not" if (culprit := failing(1.02 * width)) else ""
        text = f"{quoted(name)} passes with up to ±{typed(own)}, instead of ±{typed(old.half_width)}{limit}."
        return Proposal(put(project, ("dimensions", self._index), old.with_half_width(own)), text)


QUESTIONS: dict[str, Callable[[WhatIf], Proposal]] = {
    "Centre": WhatIf.centre,
    "Fewest rejects": WhatIf.fewest_rejects,
    "Widest tolerance": WhatIf.widest_tolerance,
}
