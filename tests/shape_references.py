"""Every shape, with the same distribution from scipy.stats."""

import math

import pytest
from scipy import stats


def from_lower_limit(frozen, **shape):
    return frozen(**shape, loc=-1, scale=2 / frozen(**shape).ppf(0.9973))


REFERENCES = [
    ({"type": "normal", "sigmas": 4}, stats.norm(0, 0.25)),
    ({"type": "uniform"}, stats.uniform(-1, 2)),
    ({"type": "triangular"}, stats.triang(0.5, -1, 2)),
    ({"type": "trapezoidal", "k": 0.4}, stats.trapezoid(0.3, 0.7, -1, 2)),
    ({"type": "elliptical"}, stats.semicircular()),
    ({"type": "half_cosine"}, stats.anglit(0, 4 / math.pi)),
    ({"type": "student_t", "df": 14}, stats.t(14, scale=math.sqrt(12 / 14) / 3)),
    ({"type": "beta", "a": 2, "b": 5}, stats.beta(2, 5, -1, 2)),
    (
        {"type": "din", "p": 0.7, "g": 0.4},
        stats.rv_histogram(([15, 70, 15], [-1, -0.4, 0.4, 1]), density=False)(),
    ),
    ({"type": "truncated_normal", "sigmas": 2}, stats.truncnorm(-2, 2, scale=0.5)),
    ({"type": "rayleigh"}, from_lower_limit(stats.rayleigh)),
    ({"type": "half_normal"}, from_lower_limit(stats.halfnorm)),
    ({"type": "weibull", "shape": 1.5}, from_lower_limit(stats.weibull_min, c=1.5)),
    ({"type": "lognormal", "shape": 0.3}, from_lower_limit(stats.lognorm, s=0.3)),
]
each_shape = pytest.mark.parametrize(
    ("spec", "reference"), REFERENCES, ids=[s["type"] for s, _ in REFERENCES]
)
