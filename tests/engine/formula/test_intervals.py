import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tolstudio.engine.formula import operations as op
from tolstudio.engine.formula.intervals import RULES, times, weighted_sum

NUMBERS = st.floats(-30, 30).map(lambda x: round(x, 9)) | st.sampled_from([0.0, 1.0, -1.0, math.pi / 2])
ENDS = st.tuples(NUMBERS, NUMBERS).map(lambda ends: sorted(end + 0.0 for end in ends))  # without −0
EXPONENTS = st.sampled_from([-3.0, -2.0, -1.0, -0.5, 0.3, 1.5, 3.0, 4.0])
BINARY = {op.MULTIPLY, op.DIVIDE, op.FIXED_POWER, op.POWER, op.ATAN2, op.HYPOT, op.MIN, op.MAX}


def interval(ends):
    return np.array(ends, dtype=float)[:, None]


def test_every_operation_has_a_rule():
    assert set(RULES) == {each for each in vars(op).values() if isinstance(each, op.Operation)}


@pytest.mark.parametrize("operation", RULES, ids=lambda operation: operation.name)
@settings(max_examples=60, deadline=None, derandomize=True)
@given(ENDS, ENDS, EXPONENTS, st.sampled_from([1, 1 / 32]))
def test_a_rule_holds_every_value_and_every_chord(operation, a, b, exponent, scale):
    b = [exponent, exponent] if operation is op.FIXED_POWER else b
    arguments = [scale * interval(a), interval(b)][: 1 + (operation in BINARY)]
    if operation in (op.IF_POSITIVE, op.IF_NOT_NEGATIVE):
        arguments += [interval(b), interval([exponent, exponent + 1])]
    sizes = [-4.0, 0.0, 0.5, 7.0] * (operation is op.TO_NEAREST)
    grids = np.meshgrid(*(np.linspace(*ends[:, 0], 9) for ends in arguments))
    points, rule = np.array([grid.ravel() for grid in grids]), RULES[operation]
    with np.errstate(all="ignore"):
        constants = [interval([size, size]) for size in sizes]
        exact, values = operation.apply(*points, *sizes), rule.values(*arguments, *constants)
        slopes = rule.slopes(values, *arguments, *constants)[: len(arguments)]
        usable = np.isfinite(exact)
        if rule.domain:
            position, low, high = rule.domain(*arguments)
            inside = (points[position] >= low) & (points[position] <= high)
            assert usable[inside].all()
            usable = inside
        points, exact = points[:, usable], exact[usable]
        assert ((values[0] <= exact) & (exact <= values[1])).all()
        steps = [(row[:, None] - row).ravel() for row in points]
        reach = sum(times(slope, np.array([step, step])) for slope, step in zip(slopes, steps, strict=True))
    change, noise = (exact[:, None] - exact).ravel(), 1e-13 * np.add.outer(abs(exact), abs(exact)).ravel()
    assert ((reach[0] - noise <= change) & (change <= reach[1] + noise)).all()


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=8), NUMBERS)
def test_rounding_is_outwards_of_exact_arithmetic(terms, offset):
    low, high = weighted_sum([w for w, _ in terms], [interval([x, x]) for _, x in terms], offset)[:, 0]
    assert (
        Fraction(low) <= sum(Fraction(w) * Fraction(x) for w, x in terms) + Fraction(offset) <= Fraction(high)
    )
    low, high = times(*(interval([x, x]) for x in terms[0]))[:, 0]
    assert Fraction(low) <= math.prod(map(Fraction, terms[0])) <= Fraction(high)
