"""An allocation's result as sentences and tables."""

import math
from collections.abc import Sequence

from tolstudio.engine.allocation.allocate import AllocationResult
from tolstudio.engine.allocation.choices import METHODS, STACKINGS
from tolstudio.engine.allocation.problem import Costs
from tolstudio.engine.allocation.setup import allocation_of
from tolstudio.engine.allocation.studies import Alternative, CrossValidation
from tolstudio.engine.analysis.verdict import allowed_ppm
from tolstudio.engine.faults import listed, quoted
from tolstudio.engine.model.allocation import Allocation
from tolstudio.engine.model.units import symbol
from tolstudio.engine.numbers import significant, to_digits, typed
from tolstudio.engine.standards.callout import deviations_text
from tolstudio.engine.standards.iso import nearest_grade
from tolstudio.present.table import TextTable

TERMS = {
    "Before": "The present half-width, in the project’s unit",
    "After": "The new half-width, in the project’s unit",
    "On the drawing": "The new tolerance about the old zone’s middle",
    "Nearest grade": "The ISO 286 grade whose width is nearest at this size",
    "Machinability": "From 0.1 to 1. Higher means harder to make",
    "Cost": "Of making the part to its new tolerance",
    "Bound": "The min or max that keeps it from going further",
    "RMS change in T": "The root mean square of how far the tolerances move, in the project’s unit",
    **{label: explanation for label, explanation, *_ in METHODS.values()},
}


def money(value: float | None) -> str:
    return significant(value, 5) if value is not None and math.isfinite(value) else "–"


def _width(value: float) -> str:
    return f"±{significant(value)}"


def summary(result: AllocationResult) -> str:
    """The headline. It begins with the gravest thing that the verification holds against the result."""
    allocation, cost, before = allocation_of(result.project), result.cost, result.cost_before.total
    sentences = [f"⚠ {objection.headline}" for objection in result.objections[:1]]
    sentences.append(f"{METHODS[allocation.method][0]}, stacked by {STACKINGS[allocation.stacking][0]}.")
    if cost.total is not None:
        split = (
            f" = manufacturing {money(cost.manufacturing)} + loss {money(cost.loss)}"
            if allocation.losses
            else ""
        )
        was = f"; it was {money(before)}" if money(before) not in ("–", money(cost.total)) else ""
        sentences.append(f"Cost {money(cost.total)}{split}{was}.")
    names = [quoted(name) for name in result.binding]
    sentences.append(f"The limits of {listed(names)} bind." if names else "No requirement’s limit binds.")
    return " ".join(sentences)


def better_stacking(result: AllocationResult) -> tuple[str, str] | None:
    """The stacking rule to offer instead, and the words of the offer, which name any target that it sets."""
    key = next((objection.better for objection in result.objections if objection.better), None)
    if key is None:
        return None
    offer = f"Stack by {STACKINGS[key][0]}"
    unset = [r for r in result.project.requirements if r.has_limits and r.target_ppm is None]
    if key == "reject_rate" and unset:
        targets = listed([typed(target) for target in sorted({allowed_ppm(each) for each in unset})])
        offer += f", with a target of {targets} ppm"
    return key, offer


def is_applied(result: AllocationResult) -> bool:
    return all(abs(part.after - part.before) <= 1e-4 * part.after for part in result.parts)


def loss_table(allocation: Allocation) -> TextTable:
    def cell(value: float | None) -> str:
        return "" if value is None else significant(value)

    rows = tuple(
        (loss.requirement, loss.kind, *map(cell, (loss.target, loss.deviation, loss.cost, loss.k)))
        for loss in allocation.losses
    )
    return TextTable(
        ("Loss on", "Best is", "Target", "A deviation of", "Costs", "k"), rows
    ).without_empty_columns()


def tolerance_table(result: AllocationResult) -> TextTable:
    project = result.project
    dimensions, rows = {dimension.name: dimension for dimension in project.dimensions}, []
    for part in result.parts:
        dimension = dimensions[part.name]
        upper, lower = (to_digits(deviation, 6) for deviation in (dimension.upper, dimension.lower))
        drawing = (
            f"{typed(dimension.nominal)} {deviations_text(upper, lower)} "
            f"{symbol(dimension.unit or project.unit)}"
        )
        hardness = result.machinability.get(part.name)
        rows.append(
            (
                part.name,
                _width(part.before),
                _width(part.after),
                drawing,
                nearest_grade(dimension.nominal, 2 * dimension.half_width, dimension.unit or project.unit),
                "" if hardness is None else f"{hardness:.3f}",
                "" if part.cost is None else money(part.cost),
                f"at its {part.bound}" if part.bound else "",
            )
        )
    headings = (
        "Dimension",
        "Before",
        "After",
        "On the drawing",
        "Nearest grade",
        "Machinability",
        "Cost",
        "Bound",
    )
    return TextTable(headings, tuple(rows)).without_empty_columns()


def alternatives_table(names: Sequence[str], alternatives: Sequence[Alternative]) -> TextTable:
    """A column for each alternative that has an answer."""
    answers = [
        (each.label, each.tolerances, each.costs)
        for each in alternatives
        if each.tolerances is not None and each.costs
    ]
    rows = [(name, *(_width(free[row]) for _, free, _ in answers)) for row, name in enumerate(names)]
    costs: list[Costs] = [each for _, _, each in answers]
    keys = ("manufacturing", "loss", "total") if any(each.loss for each in costs) else ("total",)
    if any(each.total is not None for each in costs):
        labels = {"manufacturing": "Manufacturing", "loss": "Loss", "total": "Total cost"}
        rows[:0] = [(labels[key], *(money(getattr(each, key)) for each in costs)) for key in keys]
    return TextTable(("", *(label for label, _, _ in answers)), tuple(rows))


def validation_table(factors: Sequence[str], validation: CrossValidation) -> TextTable:
    folds = enumerate(zip(validation.importances, validation.changes, strict=True), 1)
    rows = [
        (f"Without fold {k}", *(f"{s:.1%}" for s in shares), significant(change, 3))
        for k, (shares, change) in folds
    ]
    mean = ("Mean", *[""] * len(factors), significant(validation.mean_change, 3))
    return TextTable(("", *factors, "RMS change in T"), (*rows, mean))
