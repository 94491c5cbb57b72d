"""Japan's pension payments, as claim ages shift.

Each is affine in the increment rate, so it is kept as `[part, step]`: what is paid at a rate of 0,
and what each unit of the rate adds. The rate that keeps the finances level then needs no search.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from actuarial.life_table import Mortality
from simulation.funds.cohorts import Cohorts, Stage, entry_steps
from simulation.funds.japan_insured import JAPAN, START_YEAR
from simulation.funds.populations import Population

PENSION_AGE: int = JAPAN["pension_age"]
OLDEST_AT_START = 100


@dataclass(frozen=True)
class Shift:
    """A gradual move to later claims. `shares` maps years of deferral to shares of a cohort.

    Until `start`, in years of the projection, all claim at pension age. Over the next `years`, new
    cohorts move in a straight line to `shares`.
    """

    shares: Mapping[float, float]
    start: float
    years: float

    def by_cohort(self, entry_times: Floats) -> dict[float, Floats]:
        moved = np.clip((entry_times - self.start) / max(self.years, 1e-9), 0.0, 1.0)
        shares = {deferral: moved * share for deferral, share in self.shares.items()}
        return shares | {0.0: 1 - moved + shares.get(0.0, 0.0)}


def pensioner_cohorts(
    mortality: Mortality, population: Population, years: int, steps_per_year: int
) -> tuple[Cohorts, Floats]:
    """The cohorts and their sizes. Those already past pension age entered before the start."""
    times = entry_steps(PENSION_AGE - OLDEST_AT_START, years - 1, steps_per_year)
    cohorts = Cohorts.on(mortality, times, np.full(len(times), PENSION_AGE), START_YEAR)
    entry_years = np.floor(times).astype(np.int64)
    counted_in = np.maximum(entry_years, 0)
    counted = population.at(PENSION_AGE + counted_in - entry_years, START_YEAR + counted_in)
    # Those of age x last birthday in mid-year are half a year past x on average.
    alive = cohorts.alive((counted_in - entry_years).astype(np.float64)[:, None] + 0.5)[:, 0]
    sizes = np.divide(counted, alive, out=np.zeros_like(counted), where=alive > 1e-9)
    return cohorts, sizes / steps_per_year


@dataclass(frozen=True)
class Claims:
    """What becomes of one entrant. `own[part, cohort, step]` is in years of standard pension."""

    own: Floats
    waiting: Floats
    drawing: Floats
    deaths: Floats
    arrivals: Floats


def claims(cohorts: Cohorts, edges: Floats, shares: Mapping[float, Floats]) -> Claims:
    everyone = Stage(cohorts, edges)
    own = np.zeros((2, *everyone.person_years.shape))
    waiting, drawing = np.zeros((2, len(cohorts.entry_times), len(edges)))
    for deferral, share in shares.items():
        stage = Stage(cohorts, edges, deferral) if deferral else everyone
        paid = share[:, None] * stage.person_years
        own[0] += paid
        own[1] += deferral * paid
        drawing += share[:, None] * stage.stock
        if deferral:
            waiting += share[:, None] * Stage(cohorts, edges, 0.0, deferral).stock
    return Claims(own, waiting, drawing, everyone.deaths, everyone.arrivals)


def widowhoods(
    men: Cohorts, women: Cohorts, edges: Floats, shares: Mapping[float, Floats], *, increment: bool
) -> Floats:
    """The years of a man's standard pension that his widow draws, by `[part, cohort, step]`.

    She is taken to be of his age. With `increment`, she also gets what he had earned by deferring.
    """
    since = np.maximum((edges[:-1] + edges[1:]) / 2 - men.entry_times[:, None], 0.0)
    alive, wives = men.alive(since), Stage(women, edges).person_years
    earned = np.zeros_like(since)
    for deferral, share in shares.items():
        if increment and deferral:
            deferred = np.minimum(since, deferral)
            earned += share[:, None] * (men.lived(deferred) - deferred * alive)
    return np.array([(1 - alive) * wives, earned * wives])
