"""The generator against numpy's SFC64, the exact Box–Muller transform, and theory."""

import numpy as np
from pytest import approx
from scipy import stats

from tolstudio.engine.sampling.streams import CHUNK, LANES, Streams, next_words, normals_from, stream_key

NORMAL, UNIFORM = (0, 1, 0, 0), (0, 0, 1, 0)


def drawn(names, count, block=0, seed=1, blend=NORMAL):
    streams = Streams([stream_key(seed, name) for name in names], np.array([blend] * len(names)))
    rows = np.empty((len(names), count))
    streams.begin(block)
    streams.fill(rows, count)
    return rows


def test_each_lane_is_numpys_sfc64():
    generators = [np.random.SFC64(lane) for lane in range(LANES)]
    state = np.array([generator.state["state"]["state"] for generator in generators]).T.ravel()
    words = np.empty(50 * LANES, np.uint64)
    next_words(state, words, len(words))
    assert ([generator.random_raw(50) for generator in generators] == words.reshape(50, LANES).T).all()


def test_normals_are_the_box_muller_transform_out_to_the_farthest_word():
    rng, out = np.random.default_rng(0), np.empty(CHUNK)
    ranks = (2 ** rng.uniform(0, 40.99, CHUNK // 2)).astype(np.uint64)
    ranks[0], turns = 0, rng.integers(2**23, size=CHUNK // 2, dtype=np.uint64)
    normals_from(ranks << np.uint64(23) | turns, 0.0, 1.0, out, np.empty(CHUNK, np.float32))
    radii = np.sqrt(-2 * np.log((ranks + 0.5) / 2**41))
    angles, mirrored = np.pi * ((turns % 2**22 + 0.5) / 2**22 - 0.5), np.where(turns >= 2**22, -1, 1)
    assert out == approx(np.r_[mirrored * radii * np.cos(angles), radii * np.sin(angles)], abs=2e-6)
    assert radii[0] > 7.6


def test_the_largest_word_gives_a_number():
    out = np.empty(CHUNK)
    normals_from(np.full(CHUNK // 2, 2**64 - 1, np.uint64), 0.0, 1.0, out, np.empty(CHUNK, np.float32))
    assert out == approx(0, abs=1e-3)


def test_normals_fill_equally_likely_bins_and_their_tails():
    (values,) = drawn(["x"], 2**23)
    chances = np.unique(np.r_[1e-6, 1e-5, 1e-4, 1e-3, np.linspace(0, 0.5, 101)])
    chances = np.r_[chances, 1 - chances[-2::-1]]
    counts = np.diff(np.sort(values).searchsorted(stats.norm.ppf(chances)))
    assert stats.chisquare(counts, len(values) * np.diff(chances)).pvalue > 0.001


def assert_independent(rows):
    """Values, and their squares, are as uncorrelated as chance allows; pairs fill a grid evenly."""
    count = rows.shape[1]
    for powers in (rows, rows**2):
        scores = np.corrcoef(powers)[np.triu_indices(len(rows), 1)] * np.sqrt(count)
        assert np.abs(scores).max() < 4.8
        assert stats.kstest(scores, "norm").pvalue > 0.001
    cells = (stats.rankdata(rows[:2], "ordinal", axis=1) - 1) * 16 // count
    assert stats.chi2_contingency(np.histogram2d(*cells, 16)[0]).pvalue > 0.001


def test_dimensions_are_independent():
    for blend in (NORMAL, UNIFORM):
        assert_independent(drawn([f"d{i}" for i in range(60)], 2**15, blend=blend))


def test_blocks_and_seeds_are_independent():
    blocks = [*range(20), *(2**16 * i for i in range(1, 20)), *(2**39 + 2**19 * i for i in range(20))]
    assert_independent(np.vstack([drawn(["x"], 2**15, block) for block in blocks]))
    assert_independent(np.vstack([drawn(["x"], 2**15, seed=seed) for seed in range(60)]))


def test_neighbours_lanes_and_the_two_halves_of_a_pair_are_independent():
    (values,) = drawn(["x"], 2**19)
    lags = [0, CHUNK // 2, 1, 3, 7, LANES, 2 * LANES + 12, CHUNK + 100]
    assert_independent(np.array([np.roll(values, lag) for lag in lags]))


def test_a_stream_does_not_depend_on_how_it_is_asked_for():
    streams, parts = Streams([stream_key(1, "b")], np.array([NORMAL])), np.empty((3, 1, CHUNK))
    streams.begin(5)
    for part in parts:
        streams.fill(part, CHUNK)
    assert (parts.ravel() == drawn(["a", "b"], 3 * CHUNK, 5)[1]).all()
