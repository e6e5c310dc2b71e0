"""Mechanisms that the program solves as loops or equations, and that have closed forms."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy.special import ndtr, ndtri
from trial.building import pick
from trial.problems import Model, range_problem
from trial.ranges import box, corners


@dataclass
class Mechanism:
    sizes: dict
    closure: dict
    """The project's unknowns, and its loops or equations. The unknown `out` is the result."""
    output: Callable
    """The result, from the sizes."""
    last_size: Callable
    """The last size, from the result and the other sizes."""


def unknowns(**guesses):
    return [{"name": name, "guess": float(guess)} for name, guess in guesses.items()]


def loop(*vectors):
    return [{"name": "loop", "vectors": [{"length": length, "angle": angle} for length, angle in vectors]}]


def opposite_angle(a, b, c):
    return np.degrees(np.arccos((a**2 + b**2 - c**2) / (2 * a * b)))


def polar(length, degrees):
    return length * np.exp(1j * np.radians(degrees))


def clutch(rng):
    c, e, angle = rng.uniform(6, 14), rng.uniform(40, 70), rng.uniform(12, 25)
    reach = polar(e - c, angle)
    vectors = loop(("a", "90"), ("b", "0"), ("c", "90"), ("c", "90 - out"), ("e", "270 - out"))
    return Mechanism(
        {"c": c, "e": e, "a": reach.real - c},
        {"unknowns": unknowns(b=reach.imag * 1.05, out=round(angle)), "loops": vectors},
        lambda c, e, a: np.degrees(np.arccos((a + c) / (e - c))),
        lambda out, c, e: polar(e - c, out).real - c,
    )


def slider_crank(rng):
    def output(r, theta, offset, rod):
        return polar(r, theta).real + np.sqrt(rod**2 - (polar(r, theta).imag - offset) ** 2)

    sizes = {"r": rng.uniform(10, 30), "theta": rng.uniform(20, 160), "offset": rng.uniform(2, 8)}
    sizes["rod"] = rng.uniform(60, 120)
    vectors = loop(("r", "theta"), ("rod", "phi"), ("offset", "270"), ("out", "180"))
    return Mechanism(
        sizes,
        {"unknowns": unknowns(phi=-5, out=round(output(**sizes))), "loops": vectors},
        output,
        lambda out, r, theta, offset: abs(out + 1j * offset - polar(r, theta)),
    )


def four_bar(rng):
    def output(crank, theta, ground, rocker, coupler):
        diagonal = polar(crank, theta) - ground
        return np.degrees(np.angle(diagonal)) - opposite_angle(abs(diagonal), rocker, coupler)

    def span(out, crank, theta, ground, rocker):
        return ground + polar(rocker, out) - polar(crank, theta)

    sizes = {"crank": rng.uniform(15, 30), "theta": rng.uniform(40, 130), "ground": rng.uniform(70, 100)}
    sizes["rocker"], angle = rng.uniform(40, 60), rng.uniform(70, 115)
    coupler = span(angle, **sizes)
    vectors = loop(("crank", "theta"), ("coupler", "phi"), ("rocker", "out + 180"), ("ground", "180"))
    return Mechanism(
        {**sizes, "coupler": abs(coupler)},
        {"unknowns": unknowns(phi=round(np.degrees(np.angle(coupler))), out=round(angle)), "loops": vectors},
        output,
        lambda *values: abs(span(*values)),
    )


def triangle(rng):
    a, b, angle = rng.uniform(20, 60), rng.uniform(20, 60), rng.uniform(35, 130)
    return Mechanism(
        {"a": a, "b": b, "c": abs(a - polar(b, angle))},
        {"unknowns": unknowns(out=round(angle)), "equations": ["c^2 = a^2 + b^2 - 2*a*b*cosd(out)"]},
        opposite_angle,
        lambda out, a, b: abs(a - polar(b, out)),
    )


def toleranced(rng):
    """A random mechanism, its project, and its sizes' middles, tolerances and slopes."""
    mechanism = pick(rng, clutch, slider_crank, four_bar, triangle)(rng)
    middles = np.array(list(mechanism.sizes.values()))
    nudged = middles[:, None] + 1e-6 * np.eye(len(middles))
    slopes = (mechanism.output(*nudged) - mechanism.output(*middles)) / 1e-6
    # The last size has the largest effect, which keeps the integral over the others smooth.
    last = rng.uniform(0.02, 0.1)
    tolerances = np.minimum(last * abs(slopes[-1] / slopes) * rng.uniform(0.2, 0.6, len(middles)), 0.3)
    tolerances[-1] = last
    project = {**box(mechanism.sizes, middles, tolerances), **mechanism.closure}
    return mechanism, project, middles, tolerances, slopes


def mechanism_range(rng):
    mechanism, project, middles, tolerances, _ = toleranced(rng)
    ends = []
    for sign in (-1, 1):
        points = corners(middles, tolerances)
        # Start at the best corner. A size whose slope passes through 0 has its extreme inside its zone.
        for i in range(len(middles)):
            points = np.repeat(points[:, [np.argmax(sign * mechanism.output(*points))]], 101, axis=1)
            points[i] = middles[i] + tolerances[i] * np.linspace(-1, 1, 101)
        ends.append(sign * np.max(sign * mechanism.output(*points)))
    return range_problem(rng, project, "out", *ends, explicit=False)


def mechanism_rate(rng, rate):
    """The result passes its limit when the last size passes a known value. Gauss–Hermite does the rest."""
    mechanism, project, middles, tolerances, slopes = toleranced(rng)
    sigmas, side = tolerances / 3, pick(rng, 1, -1)
    limit = float(mechanism.output(*middles) - side * ndtri(rate) * np.linalg.norm(slopes * sigmas))
    nodes, weights = np.polynomial.hermite_e.hermegauss(16)
    others = np.ix_(*(middles[:-1, None] + sigmas[:-1, None] * nodes))
    z = (mechanism.last_size(limit, *others) - middles[-1]) / sigmas[-1]
    weights = reduce(np.multiply.outer, [weights / weights.sum()] * len(others))
    chance = (weights * ndtr(-side * np.sign(slopes[-1]) * z)).sum()
    if side == 1:
        return Model(project, {"formula": "out", "max": limit}, above=chance)
    return Model(project, {"formula": "out", "min": limit}, below=chance)
