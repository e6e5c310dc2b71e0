"""The kernel against numpy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolstudio.engine.formula import operations as op
from tolstudio.engine.formula.functions import FUNCTIONS, Translation
from tolstudio.engine.formula.graph import Graph
from tolstudio.engine.formula.operations import Operation
from tolstudio.engine.formula.program import Program
from tolstudio.engine.formula.syntax import parse
from tolstudio.engine.sampling.interpreter import KernelScratch, can_interpret

LEFT_TO_NUMPY = ("if", "round", "floor", "ceil", "sign", "clamp")  # clamp is only a min and a max
SPECIAL = [0.0, -0.0, 0.5, -0.5, 1.0, -1.0, 1 - 1e-16, 1 + 3e-16, np.pi, np.pi / 2, 1e-200, 1e6, 2e6, 1e200]


def both_ways(texts, points):
    graph = Graph()
    names = {name: graph.variable(name) for name in "ab"}
    program = Program(graph, "ab", [Translation(graph, names, parse(text)).result for text in texts])
    assert can_interpret(program)
    return KernelScratch().run(program, points, points.shape[1]), program.run(points, points.shape[1])


@pytest.mark.parametrize(
    "text",
    [
        f"{name}({'a' if each.arguments == 1 else 'a, b'})"
        for name, each in FUNCTIONS.items()
        if name not in LEFT_TO_NUMPY
    ]
    + ["a*b", "a/b", "a^b", "a^3", "a^2", "a^-0.5"],
)
def test_every_operation_agrees_to_the_last_digits(text):
    rng, special = np.random.default_rng(0), [*SPECIAL, np.inf, -np.inf, np.nan]
    pairs = np.array(np.meshgrid(special, special)).reshape(2, -1)
    points = np.hstack([rng.uniform(-1, 1, (2, 3000)), rng.normal(0, 30, (2, 3000)), pairs])
    points = np.hstack([points, rng.uniform(-1e6, 1e6, (2, 500))])
    (own,), (expected,) = both_ways([text], points)
    np.testing.assert_allclose(own, expected, rtol=2e-15, atol=1e-300)


def test_outputs_may_be_inputs_constants_or_repeats():
    points = np.random.default_rng(0).normal(size=(2, 700))
    own, _ = both_ways(["a", "2.5", "a*b", "a*b", "a*b*b - a"], points)
    a, b = points
    np.testing.assert_allclose(own, [a, np.full(700, 2.5), a * b, a * b, a * b * b - a], atol=1e-14)


formulas = st.recursive(
    st.sampled_from(["a", "b", "0.7", "3"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["({} + {})", "({} - 2*{})", "({}*{})", "min({}, {})", "(sin({}) + abs({}))"]),
        inner,
        inner,
    ),
    max_leaves=30,
)


@given(st.lists(formulas, min_size=1, max_size=4))
def test_registers_are_not_reused_too_early(texts):
    own, expected = both_ways(texts, np.random.default_rng(0).uniform(-1, 1, (2, 600)))
    np.testing.assert_allclose(own, expected, rtol=1e-9, atol=1e-9)


def test_numpy_runs_an_operation_that_the_kernel_lacks():
    graph = Graph()
    cube_root = graph.apply(Operation("cbrt", np.cbrt, op.SQRT.slopes), graph.variable("a"))
    (values,) = KernelScratch().run(Program(graph, "a", [cube_root]), np.full((1, 100), 27.0), 100)
    assert list(values) == pytest.approx([3.0] * 100)
