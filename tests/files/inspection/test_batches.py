import statistics

import pytest
from builders import dim
from inspection_files import BORE

from tolstudio.engine.progress import Progress
from tolstudio.files.inspection.batches import changed
from tolstudio.files.inspection.characteristic import Characteristic

NEXT = (12.013, 12.01, 12.006, 12.009, 12.015)
PLAIN = dim("Bore", 12, 0.05)


def given(dimension, values, unit="", extend=True):
    return changed(
        dimension, "mm", [Characteristic("Bore", values, unit=unit)], extend=extend, progress=Progress()
    )


@pytest.mark.parametrize(
    ("batch", "extend", "kept", "said"),
    [
        (NEXT, True, BORE + NEXT, ""),
        (NEXT, False, NEXT, "Replaces 6 readings"),
        (BORE, True, BORE, "This batch was imported before"),
        (BORE + NEXT, True, BORE + NEXT, "The first 6 readings were imported before"),
        (BORE[-1:], True, BORE + BORE[-1:], "same batch again?"),
    ],
)
def test_the_next_batch(batch, extend, kept, said):
    change = given(given(PLAIN, BORE).after, batch, extend=extend)
    shape = change.after.distribution
    assert change.after.measurements == kept
    assert (shape.mean, shape.std) == pytest.approx((statistics.mean(kept), statistics.stdev(kept)), rel=1e-5)
    remarks = " ".join(change.cautions + change.notes)
    assert said in remarks and bool(said) == bool(remarks)


def test_too_few_are_kept_until_there_are_enough():
    few = given(PLAIN, BORE[:3])
    assert few.after == PLAIN.replace(measurements=BORE[:3]) and "Too few" in few.cautions[0]
    assert given(few.after, BORE[3:]).after == given(PLAIN, BORE).after
    assert given(given(PLAIN, NEXT).after, BORE[:3], extend=False).after.distribution.std is None


def test_too_few_leave_a_typed_sigma_alone():
    typed = dim("Bore", 12, 0.05, shape={"type": "normal", "std": 0.03})
    assert given(typed, BORE[:2]).after == typed


def test_units():
    assert given(PLAIN, (0.4725,), "in").after.measurements == (12.0015,)
    assert "far from its tolerance" in given(PLAIN, (0.4725,)).cautions[0]
    assert given(PLAIN, BORE, "deg").after == PLAIN
