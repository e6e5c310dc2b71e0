"""Small pieces from which the families build their projects."""

import numpy as np
from scipy.optimize import brentq


def dimension(name, nominal, tolerance, **more):
    half = float(tolerance)
    return {"name": name, "nominal": float(nominal), "upper": half, "lower": -half, **more}


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def pick(rng, *options):
    return options[rng.integers(len(options))]


def slopes(rng, count):
    return np.round(rng.uniform(0.4, 2, count), 2) * rng.choice([-1, 1], count)


def number(value):
    """A number as formula text, with all its digits."""
    return f"({float(value)!r})"


def linear(weights, names, constant=0):
    terms = [f"{number(weight)}*{name}" for weight, name in zip(weights, names, strict=True) if weight]
    return f"({' + '.join([*terms, number(constant)])})"


def chain(weights, names):
    return [{"dimension": name, "sensitivity": float(a)} for a, name in zip(weights, names, strict=True)]


def correlate(rng, names):
    """A one-factor correlation matrix, which is always valid, and the project's records of it."""
    loadings = rng.uniform(0.4, 0.95, len(names)) * rng.choice([-1, 1], len(names))
    matrix = np.outer(loadings, loadings)
    np.fill_diagonal(matrix, 1)
    pairs = zip(*np.triu_indices(len(names), 1), strict=True)
    return matrix, [{"between": [names[i], names[j]], "rho": float(matrix[i, j])} for i, j in pairs]


def limit_for(rate_beyond, rate, low, high):
    """The limit between `low` and `high` at which `rate_beyond(limit)` is about `rate`."""

    def excess(limit):
        return np.log(max(rate_beyond(limit), 1e-300) / rate)

    return brentq(excess, low, high, xtol=abs(high - low) * 1e-7)


# The trapezoid rule for the mean of a function of one standard normal variable.
NORMAL_POINTS = np.linspace(-9, 9, 1801)
NORMAL_WEIGHTS = np.exp(-(NORMAL_POINTS**2) / 2) / np.exp(-(NORMAL_POINTS**2) / 2).sum()
