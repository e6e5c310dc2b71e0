"""The overall reject rate and the yield of an assembly, as text."""

from collections.abc import Iterable

from tolstudio.engine.analysis.outcome import PPM
from tolstudio.engine.analysis.overall import Overall
from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.faults import listed, quoted
from tolstudio.engine.model.project import Baseline
from tolstudio.engine.numbers import fixed, places_for, rate, supported_places

MOST_YIELD_PLACES = 7
DOUBTS = {
    "few_measurements": "It rests on few measurements, so it may be far higher.",
    "measured_data": "It takes no part to lie beyond the measured ones, so it may be far higher.",
    "mean_shift_ignored": "It leaves out the declared mean shifts.",
}
"""What a requirement's warning, by its code, means for the overall rate."""


def rejects_text(overall: Overall) -> str:
    """The rate with its standard error, such as `1350 ±14 ppm`."""
    if overall.upper_bound and overall.complete:
        return f"<{rate(overall.upper_bound).lstrip('<')} ppm"
    shows_error = overall.ppm >= 1e-6 and overall.error >= max(2e-3 * overall.ppm, 1e-6)
    error = f" ±{rate(overall.error, overall.error)}" if shows_error else ""
    return f"{'' if overall.complete else 'at least '}{rate(overall.ppm, overall.error)}{error} ppm"


def yield_text(overall: Overall) -> str:
    """The share of good assemblies, which is never rounded up to a false 100%."""
    lost = 100 * (overall.upper_bound or overall.ppm) / PPM
    places = max(places_for(lost, 3), 1) if lost else 0
    if lost and overall.error:
        places = max(min(places, supported_places(100 * overall.error / PPM)), places_for(lost, 1), 0)
    if not overall.complete:
        return f"at most {fixed(100 - lost, min(places, MOST_YIELD_PLACES))}%"
    if not lost or places_for(lost, 1) > MOST_YIELD_PLACES:  # a rate of 0 may be one too small to represent
        return f">99.{'9' * MOST_YIELD_PLACES}%"
    return f"{'>' if overall.upper_bound else ''}{fixed(100 - lost, min(places, MOST_YIELD_PLACES))}%"


def overall_doubts(overall: Overall, results: Iterable[RequirementResult]) -> list[str]:
    """The reasons not to rely on the rate, as sentences."""
    codes = {notice.code for r in results if r.requirement.has_limits for notice in r.warnings}
    doubts = [] if overall.converged else ["It is only rough: a rate that it rests on is in doubt."]
    if overall.missing:
        names = listed([quoted(name) for name in overall.missing])
        doubts.append(f"It leaves out {names}, which could not be analysed.")
    return doubts + [doubt for code, doubt in DOUBTS.items() if code in codes]


def overall_text(
    overall: Overall, results: Iterable[RequirementResult], baseline: Baseline | None = None
) -> str:
    """The rate, the yield and any doubts about them, and the rate that `baseline` had."""
    first = f"Overall, {rejects_text(overall)} of assemblies miss a limit: a yield of {yield_text(overall)}."
    return " ".join([first, *overall_remarks(overall, results, baseline)])


def overall_remarks(
    overall: Overall, results: Iterable[RequirementResult], baseline: Baseline | None
) -> list[str]:
    """The doubts about the rate, and the rate that `baseline` had, as sentences."""
    sentences = overall_doubts(overall, results)
    if baseline and "ppm" in (pinned := baseline.overall):
        before = Overall(pinned["ppm"], pinned.get("error", 0.0), upper_bound=pinned.get("upper_bound"))
        sentences.append(f"The baseline {quoted(baseline.name)} had {rejects_text(before)}.")
    return sentences
