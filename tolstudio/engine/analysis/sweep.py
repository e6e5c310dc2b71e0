"""A requirement as one dimension's nominal steps over a range, following one branch of the assembly."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tolstudio.engine.analysis.linear import rss
from tolstudio.engine.analysis.outcome import Figures, Task
from tolstudio.engine.analysis.worst_case import finish_proof, worst_case
from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.progress import Progress


@dataclass(frozen=True)
class Sweep:
    """`positions` are in the dimension's own unit. Bands are [end, position]. NaN marks what does not
    exist.
    """

    dimension: str
    positions: Array
    nominal: Array
    worst_case: Array
    statistical: Array


def with_nominal(response: Response, row: int, nominal: float) -> Response | None:
    """The response with one dimension's zone moved, or None if the assembly cannot move there."""
    if response.rebuild:
        return response.with_dimensions(
            [response.dimension(response.function.names[row]).with_nominal(nominal)]
        )
    variates = list(response.variates)
    variates[row] = variates[row].with_nominal(nominal)
    function = response.function.moved_to(np.array([variate.nominal for variate in variates]))
    return replace(response, function=function, variates=tuple(variates)) if function else None


def sweep(
    response: Response,
    dimension: str,
    positions: Array,
    progress: Progress,
    publish: Callable[[Sweep], None] | None = None,
) -> Sweep:
    """It starts at the present nominal and walks outwards both ways, until the assembly locks."""
    row, positions = response.function.names.index(dimension), np.sort(positions)
    variate, table = response.variates[row], np.full((5, len(positions)), np.nan)
    first, done = int(np.searchsorted(positions * variate.factor, variate.nominal)), 0

    def so_far() -> Sweep:
        return Sweep(dimension, positions, table[0].copy(), table[1:3].copy(), table[3:].copy())

    for walk in (range(first, len(positions)), reversed(range(first))):
        here: Response | None = response
        for index in walk:
            done += 1
            progress.report(done / len(positions), "Sweep")
            here = here and with_nominal(here, row, float(positions[index]) * variate.factor)
            if here is None or not math.isfinite(here.nominal):
                continue
            table[0, index] = here.nominal
            task = Task(here, progress=progress)
            extremes = worst_case(task, whole=True)
            if isinstance(extremes, Figures) and extremes.provisional:
                extremes = finish_proof(task, extremes)
            for start, outcome in ((1, extremes), (3, rss(task))):
                if isinstance(outcome, Figures) and outcome.complete:
                    table[start : start + 2, index] = outcome.min, outcome.max
            if publish and done % 12 == 0:
                publish(so_far())
    return so_far()
