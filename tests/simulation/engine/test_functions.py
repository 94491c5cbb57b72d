"""The vector functions against NumPy's, and the random numbers against their distribution."""

import numpy as np
import pytest
from scipy import stats

from simulation.engine.blocks import by_path, empty_lanes, in_blocks, packed, unpacked
from simulation.engine.compiled import kernel
from simulation.engine.functions import exp, log, on_circle
from simulation.engine.lanes import load, store
from simulation.shocks import PathDraws, Risk, Sample, stream_key


@kernel()
def evaluate(chances, values):
    for block in range(len(chances)):
        chance = load(chances, block)
        store(exp(100 * chance - 50), values, block, 0)
        store(log(chance), values, block, 1)
        store(on_circle(chance)[0], values, block, 2)
        store(on_circle(chance)[1], values, block, 3)


def test_each_function_is_right_to_thirteen_digits_far_into_the_tails():
    tail = np.geomspace(2.0**-53, 0.4, 2000)
    chances = np.concatenate([tail, np.linspace(0.001, 0.999, 2000), 1 - tail])
    evaluate(in_blocks(chances, spare=0.5), values := empty_lanes(len(chances) // 16, 4))
    grown, logs, *circle = by_path(values, len(chances)).T
    assert np.allclose([grown, logs], [np.exp(100 * chances - 50), np.log(chances)], 1e-13, 0)
    angles = 2 * np.pi * (chances - 0.5)
    assert np.allclose(circle, [np.sin(angles), np.cos(angles)], rtol=0, atol=1e-14)


def test_the_first_draws_are_splitmix64s():
    # The generator's published first output from the state 0.
    drawn = PathDraws(np.uint64(0x9E3779B97F4A7C15)).random(1)[0]
    assert drawn == ((0xE220A8397B1DCDAF >> 12) + 0.5) / 2**52


def test_normals_are_normal_and_unrelated_along_and_across_paths():
    draws = PathDraws(stream_key(0, Sample.FRESH, Risk.RETURNS)).standard_normal((20_000, 20))
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.01
    for values in (draws, draws**2 - 1):
        for axis in (0, 1):
            for lag in (1, 2, 4, 16):
                products = values * np.roll(values, lag, axis) / values.var()
                assert products.mean() == pytest.approx(0, abs=4 / np.sqrt(draws.size))


def test_masks_come_back_as_they_were_packed():
    flags = np.random.default_rng(0).random((37, 5)) > 0.5
    assert np.array_equal(unpacked(packed(flags), 37), flags)
    assert packed(np.eye(16, dtype=bool))[0].tolist() == [2**lane for lane in range(16)]
