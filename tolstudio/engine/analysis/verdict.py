"""Whether a requirement is met, by one method."""

from dataclasses import dataclass
from typing import Literal

from tolstudio.engine.analysis.outcome import PPM, RANGE_TAIL, RATES, Figures, Outcome, Unavailable
from tolstudio.engine.model.project import Requirement
from tolstudio.engine.numbers import rate, typed

Status = Literal["pass", "fail", "undecided", "no_limits"]
SURE = 2.0
"""A sampled figure decides only if it is this many standard errors from its limit."""


@dataclass(frozen=True)
class Verdict:
    status: Status
    reason: str


def judging_method(requirement: Requirement) -> str:
    return requirement.check or ("worst_case" if requirement.target_ppm is None else "tail")


def judge(requirement: Requirement, limits: tuple[float, float], outcome: Outcome) -> Verdict:
    """By the reject rate if there is a target and the method has a rate, and otherwise by the range."""
    if not requirement.has_limits:
        return Verdict("no_limits", "no limits are set")
    if isinstance(outcome, Unavailable):
        return Verdict("undecided", outcome.reason[0].lower() + outcome.reason[1:].rstrip("."))
    if not outcome.complete:
        return Verdict("fail", "some parts within tolerance do not assemble")
    total = outcome.ppm_total
    if total is not None and requirement.target_ppm is not None:
        return _by_rate(outcome, total, requirement.target_ppm)
    only_rates = outcome.min is None and outcome.mean is None
    if total is not None and (only_rates or (outcome.ppm_failed and total > 2 * RANGE_TAIL * PPM)):
        return _by_rate(outcome, total, 2 * RANGE_TAIL * PPM)
    return _by_range(outcome, limits)


def _by_rate(figures: Figures, total: float, target: float) -> Verdict:
    allowed = f"{typed(target)} allowed"
    doubt, found = SURE * figures.ppm_error, rate(total, figures.ppm_error)
    unseen = max(figures.upper_bounds.values(), default=0.0)
    if not figures.converged:
        return Verdict("undecided", "it has not converged")
    if total - doubt > target:
        return Verdict("fail", f"{found} ppm out, {allowed}")
    # A rate in doubt cannot decide, unless the target is far above any error that it can have.
    if set(figures.doubtful) & set(RATES) and total + figures.doubt_ppm > target:
        return Verdict("undecided", f"this method cannot vouch for a rate as low as {typed(target)} ppm")
    if total + max(doubt, unseen) > target:
        if not total:
            return Verdict(
                "undecided", f"no rejects were found, but that cannot show a rate as low as the {allowed}"
            )
        return Verdict("undecided", f"{found} ppm out is within its error of the {allowed}")
    found = found if total or not unseen else "<" + rate(unseen).lstrip("<")
    return Verdict("pass", f"{found} ppm out, {allowed}")


def _by_range(figures: Figures, limits: tuple[float, float]) -> Verdict:
    if figures.min is None or figures.max is None:
        return Verdict("undecided", "the method gives no range here")
    margins = {"min": figures.min - limits[0], "max": limits[1] - figures.max}
    broken = [key for key, margin in margins.items() if margin < -SURE * figures.errors.get(key, 0.0)]
    if broken:
        sides = {"min": "below the min", "max": "above the max"}
        return Verdict("fail", "the range goes " + " and ".join(sides[key] for key in broken))
    if "min" in figures.doubtful or any(m < SURE * figures.errors.get(k, 0.0) for k, m in margins.items()):
        return Verdict("undecided", "too close to a limit for this many samples")
    return Verdict("pass", "the range is within the limits")
