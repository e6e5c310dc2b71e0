"""Pinning the present results as a baseline, and going back to one."""

import math
from collections.abc import Iterable

from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.monte_carlo import Simulation
from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.model.names import fresh_name
from tolstudio.engine.model.project import Baseline, PinnedResult, Project
from tolstudio.engine.numbers import to_digits

ASSEMBLY = (
    "unit",
    "dimensions",
    "requirements",
    "definitions",
    "unknowns",
    "equations",
    "loops",
    "correlations",
    "settings",
)


def _pinned(result: RequirementResult) -> PinnedResult:
    figures = {
        key: {
            name: value
            for name in method.figures
            if isinstance(value := getattr(found, name, None), float) and math.isfinite(value)
        }
        for key, method in METHODS.items()
        if (found := result.figures(key))
    }
    simulation, verdict = result.figures("monte_carlo"), result.verdict()
    histogram = simulation.histogram if isinstance(simulation, Simulation) and simulation.std else None
    points = (
        zip((histogram.edges[1:] + histogram.edges[:-1]) / 2, histogram.density, strict=True)
        if histogram
        else ()
    )
    return PinnedResult(
        verdict=verdict.status if verdict else "",
        figures=figures,
        contributions={
            name: round(share, 6) for name, share in result.contributions.items() if share is not None
        },
        density=tuple((to_digits(x, 10), to_digits(y, 4)) for x, y in points),
    )


def with_baseline(project: Project, name: str, results: Iterable[RequirementResult]) -> Project:
    """The project with its present state pinned, and being compared with."""
    requirements = [requirement.replace(picture="") for requirement in project.requirements]
    snapshot = Project.model_validate(
        {key: getattr(project, key) for key in ASSEMBLY} | {"requirements": requirements}
    )
    name = fresh_name(
        name.strip() or "Baseline", [baseline.name for baseline in project.baselines], numbered=False
    )
    baseline = Baseline(
        name=name, project=snapshot, results={result.name: _pinned(result) for result in results}
    )
    return project.replace(baselines=(*project.baselines, baseline), compare_with=name)


def restored(project: Project, baseline: Baseline) -> Project:
    """The baseline's assembly. The title, the pictures, the allocation and all baselines stay."""
    pictures = {requirement.name: requirement.picture for requirement in project.requirements}
    fields = {key: getattr(baseline.project, key) for key in ASSEMBLY}
    fields["requirements"] = [
        r.replace(picture=pictures.get(r.name, "")) for r in baseline.project.requirements
    ]
    if allocation := project.allocation:
        names, outputs = ({each.name for each in fields[key]} for key in ("dimensions", "requirements"))
        fields["allocation"] = allocation.replace(
            dimensions={name: part for name, part in allocation.dimensions.items() if name in names},
            losses=[loss for loss in allocation.losses if loss.requirement in outputs],
        )
    return project.replace(**fields)
