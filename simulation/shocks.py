"""Seeded random numbers: one stream for each source of risk in each sample."""

import math
from enum import IntEnum
from functools import lru_cache
from typing import Protocol

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import block_count, by_path, empty_lanes
from simulation.engine.compiled import inlined, kernel
from simulation.engine.functions import log, on_circle
from simulation.engine.lanes import LANES, Lanes, scrambled, square_root, store

# SplitMix64's step is 2^64 over the golden ratio. An odd stride keeps a step between paths odd too.
_GOLDEN_STEP, _DRAWS_A_PATH = 0x9E3779B97F4A7C15, 65_537


class Sample(IntEnum):
    """Plans are chosen on one sample and scored on another. A third tunes importance sampling."""

    OPTIMISATION = 0
    FRESH = 1
    TUNING = 2


class Risk(IntEnum):
    """The sources of risk. Their numbers go into the seeds, so changing one changes results."""

    LIFETIME = 0
    RETURNS = 1
    YIELD_CURVE = 2
    INFLATION = 3
    MEDICAL = 4
    CARE_ONSET = 5
    CARE_LENGTH = 6
    REFORM = 7
    MORTALITY_TREND = 8


class Draws(Protocol):
    """The part of NumPy's generator that paths are drawn from. The first axis is the path."""

    def standard_normal(self, size: tuple[int, ...], /) -> Floats: ...

    def random(self, size: int, /) -> Floats: ...


def stream(seed: int, sample: Sample, risk: Risk, person: int = 0) -> np.random.Generator:
    """A generator of its own for one risk of one person in one sample.

    So changing one input leaves the other risks' draws as they were.
    """
    sequence = np.random.SeedSequence(seed, spawn_key=(int(sample), int(risk), person))
    return np.random.Generator(np.random.SFC64(sequence))


@lru_cache(maxsize=256)
def stream_key(seed: int, sample: Sample, risk: Risk, person: int = 0) -> np.uint64:
    """What fixes every draw of one risk of one person in one sample."""
    return np.uint64(stream(seed, sample, risk, person).bit_generator.random_raw())


@inlined
def _uniforms(key: np.uint64, path: int, place: int) -> Lanes:
    """The draw at `place` along each of sixteen paths.

    SplitMix64's n-th number is a function of key + n × a constant. So any path can be drawn without
    those before it, on any thread, and it is the same however many paths there are.
    """
    first = key + np.uint64(path * _DRAWS_A_PATH + place) * np.uint64(_GOLDEN_STEP)
    return scrambled(first, np.uint64(_DRAWS_A_PATH) * np.uint64(_GOLDEN_STEP))


@kernel()
def fill_with_uniforms(key: np.uint64, first_path: int, draws: Floats) -> None:
    """One number between 0 and 1 for each path of `draws[block, lane]`."""
    for block in range(len(draws)):
        store(_uniforms(key, first_path + block * LANES, 0), draws, block)


@kernel()
def fill_with_normals(key: np.uint64, first_path: int, draws: Floats) -> None:
    """Independent standard normals throughout `draws[block, place, lane]`, by Box and Muller."""
    for block in range(len(draws)):
        path = first_path + block * LANES
        for place in range(0, draws.shape[1], 2):
            radius = square_root(-2 * log(_uniforms(key, path, place)))
            sine, cosine = on_circle(_uniforms(key, path, place + 1))
            store(radius * sine, draws, block, place)
            if place + 1 < draws.shape[1]:
                store(radius * cosine, draws, block, place + 1)


class PathDraws:
    """The same draws by `[path, ...]`, as NumPy's would come. Each call serves the next paths."""

    def __init__(self, key: np.uint64) -> None:
        self._key, self._served = key, 0

    def standard_normal(self, size: tuple[int, ...], /) -> Floats:
        draws = empty_lanes(block_count(size[0]), math.prod(size[1:]))
        fill_with_normals(self._key, self._served, draws)
        self._served += size[0]
        return by_path(draws, size[0]).reshape(size)

    def random(self, size: int, /) -> Floats:
        fill_with_uniforms(self._key, self._served, draws := empty_lanes(block_count(size)))
        self._served += size
        return by_path(draws, size)


@inlined
def correlated(previous: Lanes, shock: Lanes, autocorrelation: float, year: int) -> Lanes:
    """z(t) = ρ z(t−1) + √(1 − ρ²) e(t), with z(0) = e(0), so that every z is standard normal."""
    kept = autocorrelation if year else 0.0
    return kept * previous + math.sqrt(1 - kept * kept) * shock


def autocorrelated_normals(rng: Draws, paths: int, years: int, autocorrelation: float) -> Floats:
    """A stationary AR(1) process, `[path, year]`, that is standard normal in every year."""
    shocks = rng.standard_normal((paths, years))
    for year in range(1, years):
        shocks[:, year] = correlated(shocks[:, year - 1], shocks[:, year], autocorrelation, year)
    return shocks
