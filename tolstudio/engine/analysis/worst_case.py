"""Worst case: the true lowest and highest value with every dimension anywhere in its zone."""

import math

from tolstudio.engine.analysis.extremes import find_extremes, reaches_zero
from tolstudio.engine.analysis.outcome import Figures, Outcome, Task, Unavailable


def worst_case(task: Task, *, whole: bool = False) -> Outcome:
    """With `whole`, it gives up as soon as any sizes fail to assemble."""
    response = task.response
    box = response.middles, response.half_widths, task.progress
    if any(reaches_zero(divisor, *box) for divisor in response.function.divisors()):
        return Unavailable(
            "There is no worst case: within the tolerances a divisor, or the argument of a logarithm, "
            "reaches zero."
        )
    found = find_extremes(response.function, *box, whole=whole)
    if not math.isfinite(found.high - found.low):
        return Unavailable("No combination of sizes within the tolerances was found to assemble.")
    note: str | None
    if found.defined and found.rugged:
        note = (
            "So many dimensions act both ways that this is the worst found by a search, not a proven bound."
        )
        return Figures(min=found.low, max=found.high, note=note)
    if found.defined:
        note = (
            "It covers every combination of sizes, whatever their correlation." if response.copula else None
        )
        return Figures(min=found.low, max=found.high, note=note)
    note = (
        "Some sizes within the tolerances do not assemble, "
        "or make the formula undefined. The range omits them."
    )
    return Figures(min=found.low, max=found.high, note=note, complete=False)
