"""Seeded random numbers: one stream for each source of risk in each sample."""

from enum import IntEnum
from typing import Protocol

import numpy as np

from actuarial.arrays import Floats
from simulation.compiled import kernel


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


class Draws(Protocol):
    """The part of NumPy's generator that paths are drawn from. The first axis is the path."""

    def standard_normal(self, size: tuple[int, ...], /) -> Floats: ...

    def random(self, size: int, /) -> Floats: ...


def stream(seed: int, sample: Sample, risk: Risk, person: int = 0) -> np.random.Generator:
    """The random numbers for one risk of one person in one sample.

    Each has a stream of its own, so that changing one input leaves the other risks' draws as they
    were.
    """
    sequence = np.random.SeedSequence(seed, spawn_key=(int(sample), int(risk), person))
    return np.random.Generator(np.random.SFC64(sequence))


def autocorrelated_normals(rng: Draws, paths: int, years: int, autocorrelation: float) -> Floats:
    """A stationary AR(1) process, `[path, year]`, that is standard normal in every year."""
    shocks = rng.standard_normal((paths, years))
    _correlate_in_place(shocks, float(autocorrelation))
    return shocks


@kernel()
def _correlate_in_place(shocks: Floats, autocorrelation: float) -> None:
    """z(t) = ρ z(t−1) + √(1 − ρ²) e(t), where ρ is the autocorrelation and e the given shocks."""
    fresh_share = np.sqrt(1 - autocorrelation**2)
    for path in range(shocks.shape[0]):
        level = shocks[path, 0]
        for year in range(1, shocks.shape[1]):
            level = autocorrelation * level + fresh_share * shocks[path, year]
            shocks[path, year] = level
