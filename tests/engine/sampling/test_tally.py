import numpy as np
from pytest import approx
from scipy import stats

from tolstudio.engine.sampling.tally import Rulers


def reading_of(values, limits, first=50_000):
    rulers = Rulers.laid_out(values[None, :first], [limits])
    one, other = rulers.blank(), rulers.blank()
    rulers.count(one, values[None], 0, first, with_core=True)
    rulers.count(other, values[None], first, len(values), with_core=False)
    return rulers.reading(one + other, 0)


def test_blocks_add_up_to_the_statistics_of_all_values():
    values = 1e6 + np.random.default_rng(1).gamma(2, size=200_003)
    reading = reading_of(values, (1e6 + 1, 1e6 + 12))
    mean, std, standard = reading.moments()
    assert (mean - 1e6, std) == approx((values.mean() - 1e6, values.std(ddof=1)))
    assert standard[3:] == approx([np.mean(stats.zscore(values) ** k) for k in range(3, 9)])
    assert reading.rejects == [(values < 1e6 + 1).sum(), (values > 1e6 + 12).sum(), 0]
    points = np.ravel(reading.tail_points(np.array([0.00135])))
    assert points - 1e6 == approx(np.quantile(values, [0.00135, 0.99865]) - 1e6, rel=0.005)
    edges, density = reading.histogram()
    assert density == approx(np.histogram(values, edges)[0] / len(values) / np.diff(edges), abs=0.012)


def test_values_that_are_not_finite_count_as_failed_and_nowhere_else():
    values = np.random.default_rng(2).normal(size=60_000)
    values[::7], values[1::50], values[2::90] = np.nan, np.inf, -np.inf
    good = values[np.isfinite(values)]
    reading = reading_of(values, (-0.5, 3.0))
    assert reading.rejects == [(good < -0.5).sum(), (good > 3).sum(), len(values) - len(good)]
    assert reading.moments()[:2] == approx((good.mean(), good.std(ddof=1)))


def test_a_few_distinct_values_give_their_own_extremes():
    values = np.random.default_rng(3).choice([1.0, 2, 3, 4], 80_000, p=[0.0005, 0.4975, 0.5, 0.002])
    assert np.ravel(reading_of(values, (0, 5)).tail_points(np.array([0.00135]))) == approx([2, 4])
