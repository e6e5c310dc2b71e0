"""Signs that the readings of a characteristic are not what they seem."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

from tolstudio.engine.faults import counted
from tolstudio.engine.numbers import significant, tidy, typed
from tolstudio.files.inspection.characteristic import Characteristic

GAP_IN_SPREADS = 4
"""How many times wider than the readings on either side of it a gap must be to separate two features."""
FEWEST_TO_JUDGE = 8
"""Among fewer readings such a gap arises by chance, so it counts only if it is wider than the tolerance."""


def two_groups(values: Sequence[float], tolerance: float | None) -> tuple[list[float], list[float]] | None:
    """The readings below and above their widest gap, if one process could not have left that gap.

    `tolerance` is the full width of the zone, if it is known.
    """
    ordered = sorted(values)
    if len(ordered) < 2:
        return None
    split = max(range(1, len(ordered)), key=lambda index: ordered[index] - ordered[index - 1])
    low, high = ordered[:split], ordered[split:]
    gap, spread = high[0] - low[-1], max(low[-1] - low[0], high[-1] - high[0])
    if gap <= GAP_IN_SPREADS * spread:
        # Three or more features leave several gaps, of which none need stand out.
        return (low, high) if tolerance and gap > 5 * tolerance else None
    if tolerance and gap > 2 * tolerance:
        return low, high
    # Without any spread, the gap is one step of a coarse gauge.
    return (low, high) if spread and len(ordered) >= FEWEST_TO_JUDGE else None


def checked(each: Characteristic) -> Characteristic:
    """The characteristic with warnings about its readings, which are sizes even if deviations were given."""
    if not each.values:
        return each.warned("no_readings", "It has no readings.")
    width = each.max - each.min if each.max is not None and each.min is not None else None
    if groups := two_groups(each.values, width):
        each = _with_groups_named(each, *groups)
    elif _has_limits_among(each.values):
        message = "Its largest and smallest values stand together, far from the rest. Are they its limits?"
        each = each.warned("outlier", message)
    if not width or each.min is None or abs(each.median - (middle := each.min + width / 2)) <= 3 * width:
        return each
    if each.nominal and any(each.values) and abs(each.median + each.nominal - middle) <= width:
        return replace(each, values=tuple(tidy(each.nominal + value) for value in each.values)).warned(
            "deviations_given",
            f"Its readings are near 0, so they were read as deviations from {typed(each.nominal)}.",
        )
    if groups:
        return each
    return each.warned("far_from_limits", "Its readings are far from its limits. Check the unit.")


def _has_limits_among(values: tuple[float, ...]) -> bool:
    """Whether the first or last three values look like a nominal and limits that have lost their labels."""
    return len(values) >= FEWEST_TO_JUDGE and any(
        0 < max(rest) - min(rest) < min(max(ends) - max(rest), min(rest) - min(ends))
        for ends, rest in ((values[:3], values[3:]), (values[-3:], values[:-3]))
    )


def _with_groups_named(each: Characteristic, low: list[float], high: list[float]) -> Characteristic:
    few, many = sorted((low, high), key=len)
    if len(few) == 1 < len(many):
        # One bad part is still the same feature, and its Cpk must show it. A size 10% off is something else.
        is_foreign = not each.is_zone and abs(few[0] - each.median) > 0.1 * abs(each.nominal or each.median)
        return each.warned(
            "mixed_measurements" if is_foreign else "outlier",
            f"The reading {typed(few[0])} is far from all the others. It may be a bad part, or a mistake.",
        )
    first, second = (significant(statistics.median(group), 5) for group in (low, high))
    return each.warned(
        "mixed_measurements",
        f"The values are not of one feature: {counted(len(low), 'reading')} near {first}, and "
        f"{len(high):,} near {second}.",
    )
