import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolstudio.present.chart import Axis


@pytest.mark.parametrize(
    ("axis", "most", "labels"),
    [
        (Axis("", 0.47, 0.53), 4, "0.48 0.50 0.52"),
        (Axis("", -1.2, 1.2), 3, "−1 0 1"),
        (Axis("", 1e-6, 2, log=True), 4, "10⁻⁶ 10⁻⁴ 0.01 1"),
        (Axis("", 90, 1100, log=True), 5, "100 200 500 1000"),
        (Axis("", 105, 145, log=True), 5, "110 120 130 140"),
        (Axis("", 5, 5), 2, "4.8 5.0 5.2"),
    ],
)
def test_ticks_are_round_values(axis, most, labels):
    assert [text for _, text in axis.ticks(most)] == labels.split()


@given(st.floats(-1e4, 1e4), st.floats(1e-6, 1e6), st.floats(0, 30))
def test_each_tick_says_its_value(low, width, most):
    ticks = Axis("", low, low + width).ticks(most)
    assert len(ticks) > 1
    for value, text in ticks:
        assert float(text.replace("−", "-")) == pytest.approx(value, abs=1e-4 * width, rel=0)
