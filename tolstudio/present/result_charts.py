"""The distribution and the contributors of a requirement, as charts."""

import math

import numpy as np

from tolstudio.engine.analysis.methods import METHODS, Method
from tolstudio.engine.analysis.monte_carlo import Simulation
from tolstudio.engine.analysis.outcome import Figures
from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.analysis.sota import SecondOrder
from tolstudio.engine.analysis.sweep import Sweep
from tolstudio.engine.arrays import Array
from tolstudio.engine.model.project import PinnedResult
from tolstudio.engine.model.units import symbol
from tolstudio.engine.numbers import significant, typed
from tolstudio.present.chart import Axis, Chart, ReferenceLine, Series, finite_runs, padded, shortened, steps
from tolstudio.present.comparison import axis_title
from tolstudio.present.contributors import ranked_contributors


def limit_lines(result: RequirementResult, *, vertical: bool = True) -> tuple[ReferenceLine, ...]:
    limits = {"min": result.requirement.min, "max": result.requirement.max}
    return tuple(
        ReferenceLine(v, f"{key} {typed(v)}", vertical=vertical, key=key)
        for key, v in limits.items()
        if v is not None
    )


def normal_curve(mean: float, std: float) -> tuple[Array, Array]:
    z = np.linspace(-6, 6, 121)
    return mean + std * z, np.exp(-z * z / 2) / (std * math.sqrt(2 * math.pi))


def _rejects(x: Array, y: Array, result: RequirementResult) -> list[Series]:
    shaded = []
    for limit, beyond in ((result.requirement.min, np.less), (result.requirement.max, np.greater)):
        if limit is not None and beyond(x, limit).any():
            shaded.append(
                Series("area", np.where(beyond(x, limit), x, limit), y, "fail", "Rejects", opacity=0.75)
            )
    return shaded


def _density(method: Method, figures: Figures) -> Series | None:
    """The density that a method's figures give: a histogram, a fitted curve, or RSS's normal."""
    if isinstance(figures, Simulation) and figures.histogram and figures.std:
        outline = steps(figures.histogram.edges, figures.histogram.density)
        return Series("area", *outline, method.colour, method.label, opacity=0.4)
    if isinstance(figures, SecondOrder) and figures.fit:
        return Series("dashes", *figures.fit.density_curve(), method.colour, method.label)
    if method.key == "rss" and figures.mean is not None and figures.std:
        return Series("line", *normal_curve(figures.mean, figures.std), method.colour, method.label)
    return None


def distribution_chart(
    result: RequirementResult, *, log: bool = False, pinned: PinnedResult | None = None
) -> Chart | None:
    """Each method's density of the result, with the rejects shaded. None if there is nothing to draw."""
    curves, ends = [], []
    for key, method in METHODS.items():
        if (figures := result.figures(key)) and (curve := _density(method, figures)):
            curves.append(curve)
            ends += [figures.min, figures.max]
    if not curves:
        return None
    curves.sort(key=lambda curve: curve.kind != "area")  # filled ones first, so that they cover no line
    # A fitted density can be infinite at an end of its range.
    peak = max(float(np.quantile(c.y, 0.97) if c.kind == "dashes" else c.y.max()) for c in curves)
    areas = sum(curve.kind == "area" for curve in curves)
    series = [*curves[:areas], *_rejects(curves[0].x, curves[0].y, result), *curves[areas:]]
    if pinned and pinned.density:
        x, y = np.array(pinned.density).T
        series.append(Series("dashes", x, y, "muted", "Baseline"))
        peak = max(peak, float(y.max()))
        ends += [pinned.figures.get("monte_carlo", {}).get(key) for key in ("min", "max")]
    reach = padded(*ends, margin=0.45 if log else 0.15)
    return Chart(
        Axis(
            axis_title(result), *padded(*reach, result.requirement.min, result.requirement.max, margin=0.06)
        ),
        Axis("Density", peak * 1e-6 if log else 0, peak * (4 if log else 1.15), log),
        tuple(series),
        limit_lines(result),
    )


def contributors_chart(
    result: RequirementResult, most: int = 10, pinned: PinnedResult | None = None
) -> Chart | None:
    """A Pareto chart of the shares of the variance, each with its sensitivity."""
    ranked = ranked_contributors(result)
    if not any(share for _, share, _ in ranked):
        return None
    if len(ranked) > most:
        rest = ranked[most - 1 :]
        ranked[most - 1 :] = [(f"{len(rest)} others", sum(share for _, share, _ in rest), None)]
    shares, heights = 100 * np.array([share for _, share, _ in ranked]), -np.arange(len(ranked), dtype=float)
    details = [f"{s:.1%}" + ("" if a is None else f"    sensitivity {significant(a)}") for _, s, a in ranked]
    before = np.array([pinned.contributions.get(name) if pinned else None for name, _, _ in ranked], float)
    known = np.isfinite(before)
    return Chart(
        Axis("Share of the variance (%)", 0, 102),
        Axis("", heights[-1] - 0.6, 0.6, names=tuple((-i, shortened(r[0])) for i, r in enumerate(ranked))),
        (
            Series("bars", shares, heights, "accent", "Share"),
            Series("line", shares.cumsum(), heights, "muted", "Running total"),
            Series("points", shares.cumsum(), heights, "muted", "Running total"),
            *(
                [Series("points", 100 * before[known], heights[known], "negative", "Baseline")]
                if known.any()
                else []
            ),
        ),
        details=tuple(zip(heights.tolist(), details, strict=True)),
    )


def bands(x: Array, low: Array, high: Array, colour: str, label: str, opacity: float) -> list[Series]:
    """An area between two curves, in pieces wherever both exist."""
    pieces = finite_runs(low + high)
    return [Series("area", x[piece], high[piece], colour, label, low[piece], opacity) for piece in pieces]


def sweep_chart(result: RequirementResult, sweep: Sweep, unit: str, *, deviations: bool) -> Chart | None:
    """The nominal result with its worst-case and RSS bands, against the swept dimension (in `unit`).

    With `deviations` the nominal curve is subtracted, as the bands are often too thin to see beside it.
    """
    if not np.isfinite(sweep.nominal).any():
        return None
    x, base = sweep.positions, sweep.nominal if deviations else 0.0
    nominal, worst, statistical = sweep.nominal - base, sweep.worst_case - base, sweep.statistical - base
    limits = () if deviations else limit_lines(result, vertical=False)
    return Chart(
        Axis(f"{sweep.dimension} ({symbol(unit)})", *padded(x, margin=0.01)),
        Axis(
            f"Deviation ({symbol(result.unit)})".replace(" ()", "") if deviations else axis_title(result),
            *padded(nominal, worst, statistical, *(reference.value for reference in limits)),
        ),
        (
            *bands(x, worst[0], worst[1], METHODS["worst_case"].colour, "Worst case", 0.55),
            *bands(x, statistical[0], statistical[1], METHODS["rss"].colour, "RSS ±3σ", 0.65),
            Series("line", x, nominal, "text", "Nominal"),
        ),
        limits,
    )
