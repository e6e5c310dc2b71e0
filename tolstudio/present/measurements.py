"""Measured parts as words and charts."""

import numpy as np

from tolstudio.engine.analysis.fitting import Fit, Sample
from tolstudio.engine.model.project import Dimension
from tolstudio.engine.model.shape_text import shape_text
from tolstudio.engine.numbers import fixed, places_for, significant
from tolstudio.present.chart import Axis, Chart, ReferenceLine, Series, padded, shortened, steps

PLOTTED = 400


def sample_text(sample: Sample) -> str:
    places = places_for(sample.std, 3)
    return (
        f"{len(sample.values):,} parts:  mean {fixed(sample.mean, places)},  σ {fixed(sample.std, places)},  "
        f"Cp {fixed(sample.cp, 2)},  Cpk {fixed(sample.cpk, 2)}, "
        f" {sample.out_of_tolerance:,} out of tolerance"
    )


def fit_row(fit: Fit) -> list[str]:
    remark = f"rules out {fit.outside} of the parts" if fit.outside else ""
    return [shape_text(fit.shape.replace(mean=None, std=None)), significant(fit.distance, 3), remark]


def histogram_chart(dimension: Dimension, sample: Sample, fit: Fit | None) -> Chart:
    distinct = np.unique(sample.values)
    count, step = min(int(len(sample.values) ** 0.5) + 2, 40), float(np.diff(distinct).min())
    # Bins that are whole steps of the gauge do not comb.
    width = step * max(round(float(np.ptp(distinct)) / count / step), 1)
    edges = distinct[0] - step / 2 + width * np.arange(int((np.ptp(distinct) + step / 2) / width) + 2)
    heights = np.histogram(sample.values, edges)[0].astype(float)
    limits = dimension.nominal + dimension.lower, dimension.nominal + dimension.upper
    x = np.linspace(*padded(edges, *limits, margin=0.12), 240)
    curve = (
        [Series("line", x, fit.density(x) * width * len(sample.values), "negative", fit.shape.label)]
        if fit
        else []
    )
    return Chart(
        Axis(shortened(dimension.name), x[0], x[-1]),
        Axis("Parts", 0, 1.3 * heights.max()),
        (Series("area", *steps(edges, heights), "accent", "Measured", opacity=0.45), *curve),
        tuple(ReferenceLine(limit, significant(limit, 8)) for limit in limits),
    )


def probability_chart(sample: Sample, fit: Fit) -> Chart:
    """Parts against where the shape expects them. They lie on the line if it fits."""
    count = len(sample.values)
    picks = np.unique(np.linspace(0, count - 1, min(count, PLOTTED)).round().astype(int))
    expected, measured = fit.quantiles((picks + 0.5) / count), sample.values[picks]
    ends = padded(expected, measured)
    return Chart(
        Axis(f"Expected if {fit.shape.label.lower()}", *ends),
        Axis("Measured", *ends),
        (
            Series("line", np.array(ends), np.array(ends), "negative", "Perfect fit"),
            Series("points", expected, measured, "accent", "Parts"),
        ),
    )
