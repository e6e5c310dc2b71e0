"""Interval arithmetic, rounded outwards, with a rule for each operation of a graph.

An interval is an array whose first axis holds the low and the high end. The other axes run over boxes. An
end may be infinite, but never NaN. Zero is not widened, so a result that underflows counts as zero, as it
does when the formula is evaluated. See Moore, Kearfott and Cloud, Introduction to Interval Analysis (2009).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.formula import operations as op

EPSILON = float(np.finfo(float).eps)
TINY = float(np.finfo(float).tiny)
SLACK = 5 * EPSILON
"""The relative error allowed for in one operation. NumPy's functions are within 4 units in the last place."""

_OUTWARDS = np.array([[-1.0], [1.0]])
WHOLE = np.inf * _OUTWARDS


def outward(ends: Array) -> Array:
    """Computed ends, widened by their rounding error. One that could not be computed becomes infinite."""
    widened = ends * (1 + np.sign(ends) * (SLACK * _OUTWARDS))
    return np.asarray(np.where(np.isnan(widened), WHOLE, widened))


def _hull(candidates: Array) -> Array:
    return outward(np.array([candidates.min(axis=0), candidates.max(axis=0)]))


def negated(a: Array) -> Array:
    return np.asarray(-a[::-1])


def scaled(factor: float, a: Array) -> Array:
    if abs(factor) == 1:
        return a if factor > 0 else negated(a)
    return outward(factor * (a if factor > 0 else a[::-1])) if factor else np.zeros_like(a)


def weighted_sum(weights: Sequence[float], terms: Sequence[Array], offset: float = 0.0) -> Array:
    parts = np.array([w * (term if w > 0 else term[::-1]) for w, term in zip(weights, terms, strict=True)])
    error = (len(parts) + 1) * EPSILON * (np.abs(parts).sum(axis=0) + abs(offset))
    ends = parts.sum(axis=0) + offset + error * _OUTWARDS
    return np.asarray(np.where(np.isnan(ends), WHOLE, ends))


def times(a: Array, b: Array) -> Array:
    products = (a[:, None] * b).reshape(4, -1)
    products[np.isnan(products)] = 0  # an infinite end stands for large numbers, and those times 0 are 0
    return _hull(products)


def _holds_zero(a: Array) -> Any:
    return (a[0] <= 0) & (a[1] >= 0)


def _reciprocal(a: Array) -> Array:
    return np.where(_holds_zero(a), WHOLE, outward(1 / a[::-1]))


def _absolute(a: Array) -> Array:
    return np.array([np.maximum(np.maximum(a[0], -a[1]), 0), np.maximum(-a[0], a[1])])


def _square(a: Array) -> Array:
    return outward(_absolute(a) ** 2)


def _power(a: Array, exponent: float) -> Array:
    if not float(exponent).is_integer():
        return _hull(np.maximum(a, 0) ** exponent)
    if exponent < 0:
        return _reciprocal(_power(a, -exponent))
    return outward((a if exponent % 2 else _absolute(a)) ** exponent)


def _flat_beyond(slope: Array, beyond: Any) -> Array:
    """The slope of a function that is held at its last value where its argument is `beyond` its domain."""
    return np.where(beyond, [np.minimum(slope[0], 0), np.maximum(slope[1], 0)], slope)


def _power_slope(a: Array, exponent: float) -> Array:
    slope = scaled(exponent, _power(a, exponent - 1))
    return slope if float(exponent).is_integer() else _flat_beyond(slope, a[0] <= 0)


def _exp(a: Array) -> Array:
    return outward(np.exp(a))


def _log(a: Array) -> Array:
    return outward(np.log(np.maximum(a, TINY)))


def _log_slope(a: Array) -> Array:
    return _flat_beyond(_reciprocal(np.maximum(a, TINY)), a[0] < TINY)


def _wave(function: Callable[[Array], Array], crest: float) -> Callable[[Array], Array]:
    """The rule of a sine or cosine, which is 1 at `crest` turns."""

    def values(a: Array) -> Array:
        turns = a / math.tau - crest
        turns = turns + SLACK * (np.abs(turns) + 1) * _OUTWARDS
        shifted = turns[:, None] - np.array([[0.5], [0.0]])
        reaches_trough_and_crest = np.ceil(shifted[0]) <= shifted[1]
        return np.where(reaches_trough_and_crest, _OUTWARDS, np.clip(_hull(function(a)), -1, 1))

    return values


_sin, _cos = _wave(np.sin, 0.25), _wave(np.cos, 0.0)


def _asin_slope(a: Array) -> Array:
    size = np.minimum(_absolute(a), 1)
    return _flat_beyond(outward(((1 - size) * (1 + size)) ** -0.5), size[1] >= 1)


def _meets_jump(y: Array, x: Array) -> Any:
    return _holds_zero(y) & (x[0] <= 0)


def _atan2(y: Array, x: Array) -> Array:
    corners = _hull(np.arctan2(y[:, None], x).reshape(4, -1))
    return np.where(_meets_jump(y, x), outward(math.pi * _OUTWARDS), corners)


def _hypot(a: Array, b: Array) -> Array:
    return outward(np.hypot(_absolute(a), _absolute(b)))


def _direction_cosine(a: Array, b: Array) -> Array:
    """a / hypot(a, b), which rises with a, and is nearest to zero where b is largest."""
    size = _absolute(b)
    return np.clip(outward(a / np.hypot(a, np.where(a * _OUTWARDS > 0, size[0], size[1]))), -1, 1)


def _atan2_slopes(_: Array, y: Array, x: Array) -> tuple[Array, ...]:
    inverse, jump = _reciprocal(_hypot(y, x)), _meets_jump(y, x)
    slopes = times(_direction_cosine(x, y), inverse), negated(times(_direction_cosine(y, x), inverse))
    return tuple(np.where(jump, WHOLE, slope) for slope in slopes)


def _is_smaller(a: Array, b: Array) -> tuple[Array, Array]:
    """The slopes of min(a, b): 1 by the one that is always the smaller, and 0 to 1 if either can be."""
    always = a[1] <= b[0]
    first = np.array([always, always | (a[0] < b[1])], dtype=float)
    return first, 1 - first[::-1]


def _quotient_slopes(y: Array, _: Array, b: Array) -> tuple[Array, ...]:
    inverse = _reciprocal(b)
    return inverse, negated(times(y, inverse))


def _switches(x: Array, sizes: Sequence[Array]) -> tuple[Array, Array]:
    """The sizes, and [pair of neighbours, box] whether the choice between them changes within x."""
    steps = np.array([size[0, 0] for size in sizes])
    middles = (steps[1:] + steps[:-1])[:, None] / 2
    return steps, (x[0] <= middles) & (middles <= x[1])


def _to_nearest(x: Array, *sizes: Array) -> Array:
    """A sawtooth, whose extremes are at the ends of x or on either side of a switch."""
    steps, switches = _switches(x, sizes)
    teeth, ends = np.diff(steps)[:, None] / 2, op.TO_NEAREST.apply(x, *steps)
    tallest = np.where(switches, teeth, -np.inf).max(axis=0, initial=-np.inf)
    hull = np.array([np.minimum(ends.min(axis=0), -tallest), np.maximum(ends.max(axis=0), tallest)])
    return np.asarray(hull + SLACK * np.abs(steps).max() * _OUTWARDS)


def _to_nearest_slopes(_: Array, x: Array, *sizes: Array) -> tuple[Array, ...]:
    steepest = np.where(_switches(x, sizes)[1].any(axis=0), np.inf, -1.0)
    return np.array([np.full_like(steepest, -1.0), steepest]), *map(np.zeros_like, sizes)


Domain = tuple[int, Any, Any]
"""The position of an argument, and the lowest and highest value that it may have."""


def _one_side_of_zero(position: int, a: Array) -> Domain:
    positive = a[1] > -a[0]
    return position, np.where(positive, TINY, -np.inf), np.where(positive, np.inf, -TINY)


def _power_domain(a: Array, b: Array) -> Domain:
    exponent = float(b[0, 0])
    if not exponent.is_integer():
        return 0, 0.0 if exponent > 0 else TINY, np.inf
    return _one_side_of_zero(0, a) if exponent < 0 else (0, -np.inf, np.inf)


@dataclass(frozen=True)
class IntervalRule:
    """How an operation acts on intervals.

    `values` takes the arguments. `slopes` takes the result and then the arguments, and gives for each
    argument an interval that holds the slope of every chord. Across a jump that is infinite: 0 to ∞ for a
    step upwards. Outside its `domain`, an operation counts as keeping its value at the edge, so a bound
    holds only once the arguments have been shown to stay inside.
    """

    values: Callable[..., Array]
    slopes: Callable[..., tuple[Array, ...]]
    domain: Callable[..., Domain] | None = None


def _staircase(operation: op.Operation) -> IntervalRule:
    """The rule of a function that rises in steps."""
    return IntervalRule(
        operation.apply, lambda y, a: (np.array([0.0 * (y[0] < 0), np.where(y[0] < y[1], np.inf, 0)]),)
    )


def _chooser(compare: Callable[..., Any]) -> IntervalRule:
    """The rule of: x where `compare(gap, 0)` holds, and otherwise y."""

    def values(gap: Array, x: Array, y: Array) -> Array:
        always, ever = compare(gap, 0)
        either = np.array([np.minimum(x[0], y[0]), np.maximum(x[1], y[1])])
        return np.where(always, x, np.where(ever, either, y))

    def slopes(_: Array, gap: Array, x: Array, y: Array) -> tuple[Array, ...]:
        taken = compare(gap, 0).astype(float)
        return np.where(taken[0] < taken[1], WHOLE, 0.0), taken, 1 - taken[::-1]

    return IntervalRule(values, slopes)


RULES: dict[op.Operation, IntervalRule] = {
    op.MULTIPLY: IntervalRule(times, lambda y, a, b: (b, a)),
    op.DIVIDE: IntervalRule(
        lambda a, b: times(a, _reciprocal(b)), _quotient_slopes, lambda a, b: _one_side_of_zero(1, b)
    ),
    op.SQUARE: IntervalRule(_square, lambda y, a: (2 * a,)),
    op.FIXED_POWER: IntervalRule(
        lambda a, b: _power(a, b[0, 0]),
        lambda y, a, b: (_power_slope(a, b[0, 0]), np.zeros_like(b)),
        _power_domain,
    ),
    op.POWER: IntervalRule(
        lambda a, b: _exp(times(b, _log(a))),
        lambda y, a, b: (times(times(y, b), _log_slope(a)), times(y, _log(a))),
        lambda a, b: (0, TINY, np.inf),
    ),
    op.SQRT: IntervalRule(
        lambda a: _power(a, 0.5), lambda y, a: (_power_slope(a, 0.5),), lambda a: (0, 0.0, np.inf)
    ),
    op.EXP: IntervalRule(_exp, lambda y, a: (y,)),
    op.LOG: IntervalRule(_log, lambda y, a: (_log_slope(a),), lambda a: (0, TINY, np.inf)),
    op.SIN: IntervalRule(_sin, lambda y, a: (_cos(a),)),
    op.COS: IntervalRule(_cos, lambda y, a: (negated(_sin(a)),)),
    op.ASIN: IntervalRule(
        lambda a: outward(np.arcsin(np.clip(a, -1, 1))), lambda y, a: (_asin_slope(a),), lambda a: (0, -1, 1)
    ),
    op.ACOS: IntervalRule(
        lambda a: outward(np.arccos(np.clip(a[::-1], -1, 1))),
        lambda y, a: (negated(_asin_slope(a)),),
        lambda a: (0, -1, 1),
    ),
    op.ATAN: IntervalRule(
        lambda a: outward(np.arctan(a)), lambda y, a: (outward(1 / (1 + _square(a)[::-1])),)
    ),
    op.ATAN2: IntervalRule(_atan2, _atan2_slopes),
    op.HYPOT: IntervalRule(_hypot, lambda y, a, b: (_direction_cosine(a, b), _direction_cosine(b, a))),
    op.ABS: IntervalRule(
        _absolute, lambda y, a: (np.where([a[0] >= 0, (a[1] > 0) | (a[0] >= 0)], 1.0, -1.0),)
    ),
    op.IF_POSITIVE: _chooser(np.greater),
    op.IF_NOT_NEGATIVE: _chooser(np.greater_equal),
    **{step: _staircase(step) for step in (op.FLOOR, op.ROUND, op.SIGN)},
    op.TO_NEAREST: IntervalRule(_to_nearest, _to_nearest_slopes),
    op.MIN: IntervalRule(np.minimum, lambda y, a, b: _is_smaller(a, b)),
    op.MAX: IntervalRule(np.maximum, lambda y, a, b: _is_smaller(b, a)),
}
"""A formula that uses an operation without an entry here is searched, and not proven."""
