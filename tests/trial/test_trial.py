"""The first problems of the trial's default run: two from each family. `run.py` does the long run."""

import pytest
from trial.families import FAMILIES, attempt, make

FIRST = list(enumerate([*FAMILIES] * 2))


@pytest.mark.parametrize(("index", "family"), FIRST)
def test_no_figure_is_wrong_and_no_pass_is_false(index, family):
    assert attempt(make(family, 1, index)).misses == []
