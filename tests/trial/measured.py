"""A few measured parts from a known normal process."""

import numpy as np
from scipy.special import ndtri
from trial.building import chain, dimension, log_uniform, pick
from trial.problems import MeasuredProblem, Model


def few_parts(rng, raw):
    """Five to 200 parts, used as they are or through a fitted normal, alone or in a chain."""
    sigma = rng.uniform(0.01, 0.05)
    values = rng.normal(20, sigma, round(log_uniform(rng, 5, 200)))
    if raw:
        source = {"distribution": {"type": "measured", "values": values.tolist()}}
    else:
        fit = {"type": "normal", "mean": float(values.mean()), "std": float(values.std(ddof=1))}
        source = {"distribution": fit, "measurements": values.tolist()}
    others = sigma * log_uniform(rng, 0.2, 1.5, pick(rng, 0, 0, 1, 3))
    dimensions = [dimension("part", 20, 4 * sigma, **source)]
    dimensions += [dimension(f"d{i}", 5, 3 * other) for i, other in enumerate(others)]
    mean, std = 20 - 5 * len(others), np.linalg.norm([sigma, *others])
    above = log_uniform(rng, 1e-6, 3e-2)
    below = pick(rng, None, above * rng.uniform(0.1, 1))
    requirement = {
        "chain": chain([1] + [-1] * len(others), [one["name"] for one in dimensions]),
        "min": None if below is None else float(mean + std * ndtri(below)),
        "max": float(mean - std * ndtri(above)),
    }
    model, check = (
        Model({"dimensions": dimensions}, requirement, below, above),
        pick(rng, "tail", "tail", "rss"),
    )
    project = model.judged(rng, check, model.ppm * 10 ** rng.uniform(-1.5, 1.5))
    return MeasuredProblem(project, sorted({check, "tail"}), model.ppm)
