"""Running the methods on a requirement, and on a whole project."""

import hashlib
import math
from collections.abc import Callable, Iterable
from functools import cached_property

from pydantic import ValidationError

from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.outcome import Figures, Outcome, Task
from tolstudio.engine.analysis.results import Analysis, DimensionResult, RequirementResult
from tolstudio.engine.analysis.signs import notices_of, signs_of
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.faults import InputError, Notice, quoted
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
        self._settings, self._progress, self._threads = settings, progress, threads
        self.outcomes: dict[str, Outcome] = {}

    @cached_property
    def fingerprint(self) -> bytes:
        """Equal for two studies whose methods give the same outcomes, whatever else differs."""
        response = self.response
        facts = response.function.recipe, response.variates, response.limits, self._settings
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
                self.response, self._settings, self._progress, self._threads, publish and publish_figures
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
            dict(self.outcomes),
            (*response.notices, *notices_of(response, signs), *self._failures()),
        )

    def _failures(self) -> list[Notice]:
        figures = [outcome for outcome in self.outcomes.values() if isinstance(outcome, Figures)]
        failed = [outcome.ppm_failed for outcome in figures if outcome.ppm_failed]
        if failed:
            message = (
                f"{rate(failed[-1])} ppm of assemblies cannot be put together, or make a formula undefined. "
                "They count as rejects, and are left out of the range and the moments."
            )
            return [Notice("failed_assemblies", message)]
        return [
            Notice("failed_assemblies", outcome.note or "") for outcome in figures if not outcome.complete
        ]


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
