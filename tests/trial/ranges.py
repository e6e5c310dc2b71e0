"""Explicit formulas whose lowest and highest values are known."""

from itertools import product

import numpy as np
from scipy.optimize import linprog
from trial.building import dimension, linear, log_uniform, number, pick, slopes
from trial.problems import range_problem


def box(names, middles, tolerances):
    return {"dimensions": [dimension(*row) for row in zip(names, middles, tolerances, strict=True)]}


def corners(middles, tolerances):
    """Every corner of the tolerance box, with one row for each dimension."""
    return (middles + tolerances * np.array(list(product([-1, 1], repeat=len(middles))))).T


def rotor(rng):
    """The smaller of an axial and a radial gap. They share no dimension, so each has its own extremes."""
    count = rng.integers(6, 21)
    axial = rng.integers(2, count - 3)
    names = [f"d{i}" for i in range(count)]
    middles, tolerances = rng.uniform(5, 60, count), log_uniform(rng, 0.004, 0.04, count)
    middles[-2:] = 0
    # A tight gap is the smaller one almost everywhere, and hides the few corners where the loose one closes.
    tolerances[pick(rng, slice(axial), slice(axial, None))] *= log_uniform(rng, 0.02, 0.5)
    reach = tolerances[:axial].sum(), tolerances[axial:-2].sum() / 2
    eccentricity = np.hypot(*tolerances[-2:])
    lows = 0.01 + max(reach) * rng.uniform(0, 0.3, 2)
    lows[np.argmin(reach)] += 0.1 * max(reach)
    gaps = lows + reach + np.array([0, eccentricity])
    middles[0] = middles[1:axial].sum() + gaps[0]
    middles[axial] = middles[axial + 1 : -2].sum() + 2 * gaps[1]
    radial = f"({' - '.join(names[axial:-2])})/2 - hypot({names[-2]}, {names[-1]})"
    formula = f"min({' - '.join(names[:axial])}, {radial})"
    return range_problem(rng, box(names, middles, tolerances), formula, lows.min(), (gaps + reach).min())


def highest_minimum(rows, constants):
    """The highest value of min(rows·u + constants) for u in [-1, 1], by a linear program."""
    count = rows.shape[1]
    bounds = [(-1, 1)] * count + [(None, None)]
    return -linprog([0] * count + [-1], np.c_[-rows, np.ones(len(rows))], constants, bounds=bounds).fun


def nested(rng):
    """A min of maxes, or a max of mins, of sums that share dimensions."""
    count = rng.integers(3, 9)
    names = [f"d{i}" for i in range(count)]
    middles, tolerances = rng.uniform(5, 60, count), log_uniform(rng, 0.02, 0.2, count)
    sizes = rng.integers(1, 3, rng.integers(2, 4))
    groups = np.split(np.arange(sizes.sum()), np.cumsum(sizes)[:-1])
    weights = np.zeros((sizes.sum(), count))
    for row in weights:
        used = rng.choice(count, rng.integers(2, min(count, 4) + 1), replace=False)
        row[used] = slopes(rng, len(used))
    rows, values = weights * tolerances, rng.uniform(0.2, 0.4, len(weights))
    low = min(-highest_minimum(-rows[group], -values[group]) for group in groups)
    high = max(highest_minimum(rows[list(one)], values[list(one)]) for one in product(*groups))
    sign, outer, inner = pick(rng, (1, "min", "max"), (-1, "max", "min"))
    sums = [linear(sign * w, names, sign * (v - w @ middles)) for w, v in zip(weights, values, strict=True)]
    parts = [f"{inner}({sums[g[0]]}, {sums[g[1]]})" if len(g) == 2 else sums[g[0]] for g in groups]
    formula = f"{outer}({', '.join(parts)})"
    return range_problem(rng, box(names, middles, tolerances), formula, *sorted([sign * low, sign * high]))


def quotient(rng):
    """A sum of products over a positive sum. It is monotone in each dimension, so corners are extreme."""
    count = rng.integers(3, 8)
    names = [f"d{i}" for i in range(count)]
    middles = rng.uniform(1, 10, count)
    tolerances = middles * log_uniform(rng, 0.005, 0.2, count)
    x = corners(middles, tolerances)
    factors = [rng.choice(count, rng.integers(2, 4), replace=False) for _ in range(rng.integers(1, 4))]
    weights, (i, j) = slopes(rng, len(factors)), rng.choice(count, 2, replace=False)
    values = weights @ [x[used].prod(axis=0) for used in factors] / (x[i] + x[j])
    products = ["*".join(names[k] for k in used) for used in factors]
    formula = f"{linear(weights, products)}/({names[i]} + {names[j]})"
    return range_problem(rng, box(names, middles, tolerances), formula, values.min(), values.max())


def trigonometric(rng):
    """r·sin θ + s·cos θ, whose crest or trough is mostly inside θ's zone, and a cosine error."""
    r, s, length = rng.uniform(5, 50, 3)
    swing, tilt = rng.uniform(2, 40), rng.uniform(1, 8)
    theta = np.degrees(np.arctan2(r, s)) + pick(rng, 0, 180) + swing * rng.uniform(-1.2, 1.2)
    middles = np.array([r, s, length, theta, tilt * rng.uniform(-0.9, 0.9)])
    tolerances = np.array([*log_uniform(rng, 0.01, 0.2, 3), swing, tilt])
    angles = np.radians(np.linspace(theta - swing, theta + swing, 4001))
    wave = corners(middles[:2], tolerances[:2]).T @ [np.sin(angles), np.cos(angles)]
    low = wave.min() + (length - tolerances[2]) * np.cos(np.radians(abs(middles[4]) + tilt))
    project = box(["r", "s", "L", "theta", "tilt"], middles, tolerances)
    formula = "r*sind(theta) + s*cosd(theta) + L*cosd(tilt)"
    return range_problem(rng, project, formula, low, wave.max() + length + tolerances[2])


def repeated(rng):
    """A sum of parabolas and cubics in one dimension each, written so that the dimension repeats."""
    count = rng.integers(1, 6)
    names = [f"d{i}" for i in range(count)]
    middles, tolerances = rng.uniform(1, 10, count), rng.uniform(0.2, 1, count)
    terms, low, high = [], 0, 0
    for name, middle, half, weight in zip(names, middles, tolerances, slopes(rng, count), strict=True):
        x = np.linspace(middle - half, middle + half, 4001)
        roots = middle + half * rng.uniform(-1.2, 1.2, 3)
        if rng.random() < 0.5:
            term, y = f"{name}*({number(2 * roots[0])} - {name})", x * (2 * roots[0] - x)
        else:
            term = "*".join(f"({name} - {number(root)})" for root in roots)
            y = (x[:, None] - roots).prod(axis=1)
        terms.append(f"{number(weight)}*{term}")
        low, high = low + (weight * y).min(), high + (weight * y).max()
    return range_problem(rng, box(names, middles, tolerances), " + ".join(terms), low, high)


def peak(rng):
    """A slope with a narrow peak or pit on it, in one to three dimensions."""
    count = rng.integers(1, 4)
    names = [f"d{i}" for i in range(count)]
    middles, tolerances = rng.uniform(5, 50, count), rng.uniform(0.1, 1, count)
    centres = middles + tolerances * rng.uniform(-0.7, 0.7, count)
    widths = tolerances * log_uniform(rng, 0.002, 0.05, count)
    height, sign = tolerances[0] * rng.uniform(2, 5), pick(rng, 1, -1)
    # The top is at the centre in every dimension but the sloping one. At the box's edge the peak is 0.
    u = np.linspace(-1, 1, 20001)
    high = (centres[0] + widths[0] * u + height * np.exp(-(u**2))).max()
    squares = [f"(({n} - {number(c)})/{number(w)})^2" for n, c, w in zip(names, centres, widths, strict=True)]
    formula = f"{number(sign)}*(d0 + {number(height)}*exp(-({' + '.join(squares)})))"
    ends = sorted([sign * (middles[0] - tolerances[0]), sign * high])
    return range_problem(rng, box(names, middles, tolerances), formula, *ends)


def half_turn(rng):
    """The direction of a vector that points along -x. The angle goes on past ±180° without a jump."""
    side, tolerances = pick(rng, 1, -1), rng.uniform(0.1, 1, 2)
    middles = np.array([-rng.uniform(10, 50), side * tolerances[1] * rng.uniform(0.05, 0.9)])
    x, y = corners(middles, tolerances)
    angles = side * 180 + np.degrees(np.arctan(y / x))
    return range_problem(rng, box("xy", middles, tolerances), "atan2d(y, x)", angles.min(), angles.max())
