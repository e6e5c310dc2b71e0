import tracemalloc

import numpy as np
import pytest
from builders import CLUTCH, chain, dim, figures, formula, result
from pytest import approx
from scipy import stats
from tolstudio.engine.analysis.tally import Ruler

import tolstudio
from tolstudio.engine.formula.program import Scratch
from tolstudio.engine.progress import Cancelled, Progress


def test_a_seed_gives_the_same_bits_on_any_number_of_threads():
    def run(threads, seed):
        return result(CLUTCH, "monte_carlo", samples=300_001, threads=threads, seed=seed).as_dict()

    assert run(1, 7) == run(2, 7) == run(5, 7) != run(1, 8)


def test_a_lognormal_result_agrees_with_theory_within_its_errors():
    found = figures(formula("exp(x)", dim("x", 0, 0.9), min=0.5, max=2.5), "monte_carlo", samples=500_000)
    exact = stats.lognorm(0.3)
    expected = {
        "mean": exact.mean(),
        "std": exact.std(),
        "skewness": exact.stats("s"),
        "kurtosis": exact.stats("k") + 3,
        "min": exact.ppf(0.00135),
        "max": exact.isf(0.00135),
        "ppm_below": 1e6 * exact.cdf(0.5),
        "ppm_above": 1e6 * exact.sf(2.5),
    }
    for key, value in expected.items():
        assert abs(getattr(found, key) - value) < 3.5 * found.errors[key] < 0.2 * value, key


def test_blocks_add_up_to_the_statistics_of_all_values():
    values = 1e6 + np.random.default_rng(1).gamma(2, size=200_000)
    ruler, scratch = Ruler(values[:50_000], (1e6 + 1, 1e6 + 12)), Scratch()
    total = ruler.count(values[:50_000], scratch, with_core=True)
    total.add(ruler.count(values[50_000:], scratch, with_core=False))
    mean, std, standard = ruler.moments(total)
    assert (mean - 1e6, std) == approx((values.mean() - 1e6, values.std(ddof=1)))
    assert standard[3:5] == approx([stats.skew(values), stats.kurtosis(values, fisher=False)])
    assert list(total.rejects) == [(values < 1e6 + 1).sum(), (values > 1e6 + 12).sum(), 0]
    assert ruler.tail_points(total, 0.00135) == approx(np.quantile(values, [0.00135, 0.99865]), abs=0.02)
    histogram = ruler.histogram(total)
    assert histogram.density @ np.diff(histogram.edges) == approx(1, abs=0.002)


def test_undefined_samples_are_rejects_of_their_own_kind():
    found = result(formula("sqrt(x)", dim("x", 2, 3), max=100), "monte_carlo", samples=200_000)
    assert found.methods["monte_carlo"].ppm_failed == approx(1e6 * stats.norm.cdf(-2), rel=0.05)
    assert "failed_assemblies" in {notice.code for notice in found.warnings}
    assert found.verdict("monte_carlo").status == "fail"


def test_no_rejects_give_a_bound_and_cannot_pass_a_smaller_target():
    found = result(formula("x", dim("x", 0, 1), max=5, target_ppm=3.4), "monte_carlo", samples=10_000)
    assert found.methods["monte_carlo"].upper_bounds["ppm_above"] == approx(
        300, rel=0.01
    )  # the rule of three
    assert found.verdict("monte_carlo").status == "undecided"


def test_memory_does_not_grow_with_the_samples():
    def peak(samples):
        tracemalloc.start()
        figures(chain((1, dim("x", 0, 1, shape="uniform"))), "monte_carlo", samples=samples, threads=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(8_000_000) < 1.2 * peak(1_000_000)


def test_a_run_can_be_cancelled():
    progress = Progress(lambda done, activity: progress.cancel())
    with pytest.raises(Cancelled):
        tolstudio.analyze(CLUTCH, samples=10**12, progress=progress)
