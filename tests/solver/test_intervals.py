import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from solver import intervals
from solver.percentiles import percentiles


def test_equal_losses_give_the_exact_poisson_interval():
    losses = np.zeros(1_000_000)
    losses[:10] = 1e6
    interval = intervals.mean_loss(losses, unseen_loss=1)
    # Garwood's limits for a count of 10.
    assert (interval.low, interval.high) == pytest.approx((4.795, 18.390), abs=1e-3)


def test_no_short_path_still_gives_an_upper_bound():
    interval = intervals.mean_loss(np.zeros(1000), unseen_loss=50)
    assert (interval.low, interval.high) == pytest.approx((0, -np.log(0.025) * 50 / 1000))


def test_many_short_paths_give_the_normal_interval():
    losses = np.random.default_rng(0).uniform(0, 1, 1_000_000)
    interval, reach = intervals.mean_loss(losses, unseen_loss=1), 1.96 / np.sqrt(12e6)
    widths = (losses.mean() - interval.low, interval.high - losses.mean())
    assert widths == pytest.approx((reach, reach), rel=0.01)


@pytest.mark.parametrize("short_paths", [0.5, 3, 30, 300])
def test_the_interval_covers_a_skewed_mean(short_paths):
    rng, covered = np.random.default_rng(0), 0
    for _ in range(400):
        losses = rng.gamma(0.5, 2, 2000) * (rng.random(2000) < short_paths / 2000)
        interval = intervals.mean_loss(losses, unseen_loss=1)
        covered += interval.low <= short_paths / 2000 <= interval.high
    assert covered >= 0.93 * 400


@pytest.mark.parametrize("count", [0, 3, 50])
def test_a_proportion_has_the_exact_binomial_interval(count):
    interval, exact = intervals.proportion(count, 50), stats.binomtest(count, 50).proportion_ci()
    assert (interval.low, interval.high) == pytest.approx(tuple(exact))


def test_a_paired_difference_has_students_interval():
    first, second = np.random.default_rng(0).exponential(size=(2, 20))
    interval = intervals.paired_difference(first, second)
    expected = stats.ttest_rel(first, second).confidence_interval()
    assert (interval.low, interval.high) == pytest.approx(tuple(expected))


@given(st.lists(st.floats(-1e12, 1e12) | st.sampled_from([0.0, 1.0]), min_size=1, max_size=300))
def test_percentiles_are_numpys(values):
    points, values = np.array([0.0, 5, 50, 95, 100]), np.array(values)
    slack = 1e-12 * np.abs(values).max() + 1e-280
    assert percentiles(values, points) == pytest.approx(np.percentile(values, points), abs=slack)
