import pytest
from fuzzing import READERS, accepted


@pytest.mark.parametrize("reader", READERS)
def test_damaged_input_gives_a_result_or_a_clear_refusal(reader):
    assert {accepted(reader, seed) for seed in range(40)} == {True, False}
