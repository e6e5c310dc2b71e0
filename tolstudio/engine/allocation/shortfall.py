"""Why no tolerances can meet the requirements: which, by how much, and what is in the way."""

import numpy as np

from tolstudio.engine.allocation.choices import STACKINGS
from tolstudio.engine.allocation.constraints import Constraint, RejectRate
from tolstudio.engine.allocation.problem import Problem
from tolstudio.engine.analysis.outcome import Unavailable
from tolstudio.engine.arrays import Array
from tolstudio.engine.faults import InputError, listed, quoted
from tolstudio.engine.model.units import with_unit
from tolstudio.engine.numbers import rate, significant, typed


class Infeasible(InputError):
    """The input is sound, but no allocation meets it."""


def shortfall(problem: Problem, tightest: Array, remark: str = "") -> Infeasible:
    failing = [constraint for constraint in problem.constraints if constraint.margin(tightest) < 0]
    lines = [_explain(problem, constraint, tightest) for constraint in failing]
    return Infeasible(
        "\n".join(filter(None, [*(lines or ["The requirements cannot all be met at once."]), remark]))
    )


def _explain(problem: Problem, constraint: Constraint, tightest: Array) -> str:
    response, outcome = constraint.output.response, constraint.outcome(tightest)
    head = f"{quoted(constraint.output.name)} cannot be met by {STACKINGS[problem.allocation.stacking][0]}:"

    def value(number: float, digits: int = 6) -> str:
        return with_unit(significant(number, digits), response.unit)

    for sign, limit in constraint.sides:
        if sign * (constraint.centre - limit) > 0:
            side = "above the max" if sign > 0 else "below the min"
            miss = f"{value(abs(constraint.centre - limit), 3)} {side}"
            return (
                f"{head} with every part in the middle of its zone it is already {miss}. "
                "Change a nominal or the limit."
            )
    if isinstance(outcome, Unavailable):
        return f"{head} {outcome.reason}"
    if isinstance(constraint, RejectRate):
        allowed = typed(response.requirement.target_ppm or 0)
        state = f"{rate(outcome.ppm_total or 0, outcome.ppm_error)} ppm are out, against {allowed} allowed"
    elif not outcome.complete or outcome.min is None or outcome.max is None:
        state = "some parts do not assemble"
    else:
        miss = value(-constraint.analysed_margin(tightest) * constraint.room, 3)
        state = f"it runs from {significant(outcome.min, 6)} to {value(outcome.max)}, which is {miss} too far"
    widths = constraint.output.half_widths(tightest)
    effects = np.nan_to_num(np.abs(response.expansion.gradient), nan=1.0, posinf=1.0) * widths
    culprits = [
        f"the {'tightest allowed' if response.function.names[row] in problem.names else 'fixed part'} "
        f"{quoted(response.function.names[row])} (±{significant(float(widths[row]))})"
        for row in np.argsort(-effects, kind="stable")
        if effects[row] > max(0.02 * effects.max(), 1e-5 * constraint.room)
    ]
    in_the_way = f" In the way: {listed(culprits)}." if culprits else ""
    return f"{head} even with the tightest tolerances allowed, {state}.{in_the_way}"
