import pytest
from fuzzing import READERS, accepted, fuzz_formula


@pytest.mark.parametrize("reader", READERS)
def test_damaged_input_gives_a_result_or_a_clear_refusal(reader):
    assert {accepted(reader, seed) for seed in range(40)} == {True, False}


@pytest.mark.parametrize(
    ("reader", "seed"), [(fuzz_formula, 509), (fuzz_formula, 840), (fuzz_formula, 12096)]
)
def test_slopes_that_overflow(reader, seed):
    assert accepted(reader, seed)
