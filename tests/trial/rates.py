"""Models whose reject rates are known. Each takes the rate to aim at, and gives the exact one."""

from itertools import product
from math import factorial

import numpy as np
from scipy import stats
from scipy.special import ndtr, ndtri
from trial.building import (
    NORMAL_POINTS,
    NORMAL_WEIGHTS,
    chain,
    correlate,
    dimension,
    limit_for,
    linear,
    log_uniform,
    number,
    pick,
    slopes,
)
from trial.problems import Model, OverallProblem, SharesProblem, settings

# Rising functions of a standard normal variable, as formula text and in Python.
TRANSFORMS = [
    ("{}", lambda z: z),
    ("exp({}/3)", lambda z: np.exp(z / 3)),
    ("({} + 2)^3", lambda z: (z + 2) ** 3),
    ("atan({}/4)", lambda z: np.arctan(z / 4)),
    ("1/(30 - {})", lambda z: 1 / (30 - z)),
]


def standard_sum(rng, count, correlated=False):
    """A project of normal dimensions, and the text of a sum of them that is standard normal."""
    names = [f"d{i}" for i in range(count)]
    middles, tolerances = rng.uniform(5, 60, count), log_uniform(rng, 0.02, 0.2, count)
    matrix, records = correlate(rng, names) if correlated else (np.eye(count), [])
    weights = slopes(rng, count)
    spread = weights * tolerances / 3
    weights /= np.sqrt(spread @ matrix @ spread)
    dimensions = [dimension(*row) for row in zip(names, middles, tolerances, strict=True)]
    return {"dimensions": dimensions, "correlations": records}, linear(weights, names, -weights @ middles)


def transformed(rng, rate, correlated=False):
    """A rising function of a normal sum, with limits on both sides."""
    project, total = standard_sum(rng, rng.integers(2, 9), correlated)
    text, function = pick(rng, *TRANSFORMS)
    below = rate * rng.uniform(0.1, 0.9)
    limits = {"min": float(function(ndtri(below))), "max": float(function(-ndtri(rate - below)))}
    return Model(project, {"formula": text.format(total), **limits}, below, rate - below)


def correlated(rng, rate):
    return transformed(rng, rate, correlated=True)


def union(rng, rate):
    """One gap closes, or all of two to six pins are short."""
    project, total = standard_sum(rng, rng.integers(1, 5))
    count, gap = rng.integers(2, 7), rate * log_uniform(rng, 0.02, 0.9)
    short = (rate - gap) ** (1 / count)
    pins = []
    for i, sigma in enumerate(rng.uniform(0.01, 0.03, count)):
        project["dimensions"].append(dimension(f"pin{i}", 10, 3 * sigma))
        pins.append(f"pin{i} - {number(10 + sigma * ndtri(short))}")
    scale = number(log_uniform(rng, 0.002, 0.05))
    formula = f"min({scale}*({total} - {number(ndtri(gap))}), max({', '.join(pins)}))"
    return Model(project, {"formula": formula, "min": 0}, gap + (1 - gap) * short**count)


def band(rng, rate):
    """A normal sum must stay out of a narrow band, as a frequency must stay away from a resonance."""
    project, total = standard_sum(rng, rng.integers(1, 5))
    centre = -ndtri(min(rate * log_uniform(rng, 2, 100), 0.3))

    def inside(half):
        return ndtr(half - centre) - ndtr(-half - centre)

    half = limit_for(inside, rate, 0, 2)
    return Model(project, {"formula": f"abs({total} - {number(centre)})", "min": half}, inside(half))


def ring(rng, rate):
    """The distance of a point with round normal scatter from a centre: a Rice or chi distribution."""
    count, sigma, offset = pick(rng, 2, 2, 3, 4), rng.uniform(0.01, 0.1), pick(rng, 0, rng.uniform(0.1, 3))
    dimensions = [dimension(f"d{i}", offset * sigma * (i == 0), 3 * sigma) for i in range(count)]
    formula = "hypot(d0, d1)" if count == 2 else f"sqrt({' + '.join(f'd{i}^2' for i in range(count))})"
    square = stats.ncx2.isf(rate, count, offset**2) if offset else stats.chi2.isf(rate, count)
    limit = float(sigma * np.sqrt(square))
    return Model({"dimensions": dimensions}, {"formula": formula, "max": limit}, above=rate)


def uniform_sum_below(depth, widths):
    """The chance that a sum of uniform variables is within `depth` of its lowest value (Irwin and Hall)."""
    subsets = np.array(list(product([0, 1], repeat=len(widths))))
    terms = (-1) ** subsets.sum(axis=1) * np.maximum(depth - subsets @ widths, 0) ** len(widths)
    return terms.sum() / (factorial(len(widths)) * np.prod(widths))


def uniforms(rng, rate):
    """A chain of uniform and triangular parts. A triangular part is the sum of two uniform ones."""
    count = rng.integers(3, 6)
    names, weights = [f"d{i}" for i in range(count)], slopes(rng, count)
    middles, tolerances = rng.uniform(5, 60, count), rng.uniform(0.05, 0.2, count)
    dimensions, widths = [], []
    for name, middle, half, reach in zip(names, middles, tolerances, abs(weights) * tolerances, strict=True):
        shape = pick(rng, "uniform", "uniform", "triangular")
        dimensions.append(dimension(name, middle, half, distribution={"type": shape}))
        widths += [2 * reach] if shape == "uniform" else [reach, reach]
    depth = limit_for(lambda d: uniform_sum_below(d, widths), rate, 0, sum(widths) / 2)
    limit = float(weights @ middles - sum(widths) / 2 + depth)
    text, function = pick(rng, (None, None), ("exp({}/100)", lambda y: float(np.exp(y / 100))))
    if text is None:
        requirement = {"chain": chain(weights, names), "min": limit}
    else:
        requirement = {"formula": text.format(linear(weights, names)), "min": function(limit)}
    return Model({"dimensions": dimensions}, requirement, uniform_sum_below(depth, widths))


def shaped(rng, rate):
    """A part of another shape on ±1, and a normal one, by quadrature."""
    a, b, df, cut = rng.uniform(1.5, 5), rng.uniform(1.5, 5), rng.uniform(4, 12), rng.uniform(1.5, 3)
    shape, beyond = pick(
        rng,
        ({"type": "beta", "a": a, "b": b}, lambda x: stats.beta.sf(x, a, b, -1, 2)),
        ({"type": "student_t", "df": df}, lambda x: stats.t.sf(3 * x * np.sqrt(df / (df - 2)), df)),
        ({"type": "elliptical"}, stats.semicircular.sf),
        ({"type": "half_cosine"}, lambda x: (1 - np.sin(np.pi / 2 * np.clip(x, -1, 1))) / 2),
        (
            {"type": "truncated_normal", "sigmas": cut},
            lambda x: (ndtr(-cut * np.clip(x, -1, 1)) - ndtr(-cut)) / (1 - 2 * ndtr(-cut)),
        ),
    )
    sigma = rng.uniform(0.05, 0.3)

    def above(limit):
        return NORMAL_WEIGHTS @ beyond(limit - sigma * NORMAL_POINTS)

    limit = limit_for(above, rate, -1, 100 if shape["type"] == "student_t" else 3)
    dimensions = [dimension("a", 50, 1, distribution=shape), dimension("b", 20, 3 * sigma)]
    return Model({"dimensions": dimensions}, {"formula": "a - b", "max": 30 + limit}, above=above(limit))


def cosine_rate(sigma, length, tilt_sigma, drop):
    """The chance that a normal deviation plus length·(cos(tilt) - 1) is under -drop. Tilt is in radians."""
    return NORMAL_WEIGHTS @ ndtr((length * (1 - np.cos(tilt_sigma * NORMAL_POINTS)) - drop) / sigma)


def cosine(rng, rate):
    """A cosine error, which the tangent at the means cannot see."""
    length, tilt = rng.uniform(50, 200), rng.uniform(0.01, 0.04)
    sigma = length * tilt**2 * log_uniform(rng, 0.2, 3)
    drop = limit_for(lambda d: cosine_rate(sigma, length, tilt, d), rate, 0, 200 * sigma)
    project = {"dimensions": [dimension("a", 10, 3 * sigma), dimension("tilt", 0, 3 * tilt)]}
    requirement = {"formula": f"a + {number(length)}*cos(tilt)", "min": 10 + length - drop}
    return Model(project, requirement, cosine_rate(sigma, length, tilt, drop))


def overall(rng):
    """Requirements that share one dimension. Given its size they are independent: one integral is left."""
    rate, dimensions, requirements, log_good = (
        log_uniform(rng, 1e-9, 1e-2),
        [dimension("base", 40, 0.3)],
        [],
        0,
    )
    for i in range(rng.integers(2, 5)):
        shared = pick(rng, 1, -1) * rng.uniform(0.3, 0.98)
        own, z = np.sqrt(1 - shared**2), -ndtri(rate * rng.uniform(0.1, 1))
        text, function = pick(rng, *TRANSFORMS)
        dimensions.append(dimension(f"d{i}", 10, 0.3))
        total = linear([10 * shared, 10 * own], ["base", f"d{i}"], -400 * shared - 100 * own)
        requirement = {"name": f"Gap {i}", "formula": text.format(total), "max": float(function(z))}
        bad = ndtr((shared * NORMAL_POINTS - z) / own)
        if rng.random() < 0.5:
            requirement["min"] = float(function(-z))
            bad += ndtr((-shared * NORMAL_POINTS - z) / own)
        requirements.append(requirement)
        log_good += np.log1p(-np.minimum(bad, 1 - 1e-15))
    project = {"dimensions": dimensions, "requirements": requirements, "settings": settings(rng)}
    return OverallProblem(project, float(1e6 * NORMAL_WEIGHTS @ -np.expm1(log_good)))


def shares(rng):
    """a + L·cos(tilt) + u·v, with normal parts of which only u has a mean other than 0."""
    length, tilt = rng.uniform(50, 200), rng.uniform(0.02, 0.05)
    of_tilt = length**2 * np.expm1(-(tilt**2)) ** 2 / 2
    of_a, of_v, of_both = of_tilt * log_uniform(rng, 0.1, 3, 3)
    dimensions = [
        dimension("a", 0, 3 * np.sqrt(of_a)),
        dimension("tilt", 0, 3 * tilt),
        dimension("u", np.sqrt(of_v), 3 * np.sqrt(of_both)),
        dimension("v", 0, 3),
    ]
    parts = {"a": (of_a, 0), "tilt": (of_tilt, 0), "u": (0, of_both), "v": (of_v, of_both)}
    variance = of_a + of_tilt + of_v + of_both
    truths = {
        name: {"alone": float(alone / variance), "total": float((alone + joint) / variance)}
        for name, (alone, joint) in parts.items()
    }
    requirement = {"name": "Result", "formula": f"a + {number(length)}*cos(tilt) + u*v"}
    project = {"dimensions": dimensions, "requirements": [requirement], "settings": settings(rng)}
    return SharesProblem(project, truths)
