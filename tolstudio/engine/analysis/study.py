"""Running the methods on a requirement, and on a whole project."""

import hashlib
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

from pydantic import ValidationError

from tolstudio.engine.analysis.advice import advise
from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.monte_carlo import Simulation
from tolstudio.engine.analysis.outcome import PPM, Figures, Outcome, Task
from tolstudio.engine.analysis.results import Analysis, DimensionResult, RequirementResult
from tolstudio.engine.analysis.sampling_errors import rate_error
from tolstudio.engine.analysis.signs import notices_of, signs_of
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.faults import InputError, Notice, quoted
from tolstudio.engine.model.limits import excess
from tolstudio.engine.model.project import Project, Settings
from tolstudio.engine.model.validation import explain
from tolstudio.engine.numbers import rate
from tolstudio.engine.progress import Progress


class Study:
    """One requirement, whose methods can be run a few at a time."""

    def __init__(
        self, response: Response, settings: Settings, progress: Progress, threads: int | None = None
    ) -> None:
        self.response = response
        self.settings, self._progress, self._threads = settings, progress, threads
        self.outcomes: dict[str, Outcome] = {}

    @cached_property
    def fingerprint(self) -> bytes:
        """Equal for two studies whose methods give the same outcomes, whatever else differs."""
        response = self.response
        facts = (
            response.function.recipe,
            response.variates,
            response.limits,
            response.correlations,
            self.settings,
        )
        return hashlib.sha256(repr(facts).encode()).digest()

    def run(
        self, keys: Iterable[str], publish: Callable[[RequirementResult], None] | None = None
    ) -> RequirementResult:
        """Run these methods. A slow one hands the result so far to `publish` as it goes."""
        for key in keys:

            def publish_figures(figures: Figures, key: str = key) -> None:
                self.outcomes[key] = figures
                if publish:
                    publish(self.result())

            self._progress.check()
            task = Task(
                self.response, self.settings, self._progress, self._threads, publish and publish_figures
            )
            self.outcomes[key] = METHODS[key].run(task)
        return self.result()

    def result(self) -> RequirementResult:
        response, signs = self.response, signs_of(self.response)
        names = response.function.names
        slopes = [
            float(s) if math.isfinite(s) and not signs.no_tangent else None
            for s in response.expansion.gradient
        ]
        if signs.shares is not None:
            shares: list[float | None] = signs.shares.tolist()
        else:
            shares = [None if signs.no_tangent or signs.flat else 0.0] * len(names)
        return RequirementResult(
            response.requirement,
            response.unit,
            response.limits,
            response.nominal,
            dict(zip(names, slopes, strict=True)),
            dict(zip(names, shares, strict=True)),
            outcomes := _cross_checked(self.outcomes),
            (*response.notices, *notices_of(response, signs), *self._failures()),
            advise(response, outcomes),
            response.condition,
        )

    def _failures(self) -> list[Notice]:
        figures = [outcome for outcome in self.outcomes.values() if isinstance(outcome, Figures)]
        failed = [
            rate(f.ppm_failed, f.errors["ppm_failed"])
            for f in figures
            if f.ppm_failed and f.ppm_failed > 1e-6
        ]
        if failed:
            message = (
                f"{failed[-1]} ppm of assemblies cannot be put together, or make a formula undefined. "
                "They count as rejects, and are left out of the range and the moments."
            )
            return [Notice("failed_assemblies", message)]
        return [
            Notice("failed_assemblies", outcome.note or "") for outcome in figures if not outcome.complete
        ]


def _cross_checked(outcomes: dict[str, Outcome]) -> dict[str, Outcome]:
    """The outcomes, with Tail in doubt if plain counting contradicts it: it may have missed a region."""
    tail, simulation = outcomes.get("tail"), outcomes.get("monte_carlo")
    if not isinstance(tail, Figures) or not isinstance(simulation, Simulation):
        return dict(outcomes)
    clashing = []
    for key in tail.errors:
        own, seen = getattr(tail, key), getattr(simulation, key)
        noise = rate_error(own, simulation.samples) if own else 0.0
        slack = 5 * math.hypot(noise, tail.errors[key]) + 5 * PPM / simulation.samples * bool(own)
        if abs(own - seen) > slack:
            clashing.append(key)
    if clashing:
        note = "Monte Carlo’s count contradicts the marked rate, so do not rely on it."
        tail = replace(tail, doubtful=tuple(clashing), doubt_ppm=math.inf, note=note)
    return outcomes | {"tail": tail}


def analyze(
    project: Project,
    *,
    methods: Iterable[str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Analyse every requirement by `methods`, which are all of them unless given.

    `samples` and `seed` override the project's settings. Raises `InputError` if the project has faults.
    """
    keys = list(METHODS if methods is None else dict.fromkeys(methods))
    for key in keys:
        if key not in METHODS:
            raise InputError(f"There is no method {quoted(key)}. The methods are {', '.join(METHODS)}.")
    if threads is not None and not 1 <= threads <= 1024:
        raise InputError("threads: it must be from 1 to 1024")
    overrides = {key: value for key, value in (("samples", samples), ("seed", seed)) if value is not None}
    try:
        settings = project.settings.replace(**overrides)
    except ValidationError as error:
        raise InputError(explain(error)) from None
    if too_many := excess(project):
        raise InputError(f"The project has {too_many}.")
    assembly = Assembly(project)
    assembly.refuse_faults()
    results = [
        Study(assembly.response(index), settings, progress or Progress(), threads).run(keys)
        for index in range(len(project.requirements))
    ]
    dimensions = [
        DimensionResult(variate.name, variate.mean, variate.std, dimension.inflation)
        for variate, dimension in zip(assembly.variates.values(), project.dimensions, strict=True)
    ]
    return Analysis(tuple(dimensions), tuple(results), assembly.notices())
