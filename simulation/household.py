"""Who is planning, and when each of them dies on a path.

A life history is the number of whole years that each person lives. Many paths share one.
"""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Flags, Floats, Integers
from actuarial.lee_carter import Sex
from simulation.engine.compiled import kernel
from simulation.engine.functions import exp, log
from simulation.engine.lanes import load, spread, store, where
from simulation.shocks import Draws

ClaimAges = tuple[float, ...]

_CERTAIN_DEATH = 1e30
_TREND_NODES = np.polynomial.hermite_e.hermegauss(7)


@dataclass(frozen=True)
class Person:
    """A member of the household.

    Pensions are yearly amounts in today's money, as if claimed at the standard age.
    """

    age: float
    sex: Sex
    basic_pension: float
    employee_pension: float

    def ages(self, years: int) -> Floats:
        """The age at the start of each year of the plan, which decides that year's rules."""
        return self.age + np.arange(years, dtype=np.float64)


def alive_at_year_end(years_lived: Integers, years: int) -> Flags:
    """Whether each person is alive at the end of each year, along a new last axis."""
    return years_lived[..., None] > np.arange(years)


def draw_years_lived(survival: Floats, rng: Draws, paths: int) -> Integers:
    """Whole years lived, at most the length of the plan, by inverting the survival curve."""
    return np.searchsorted(-survival[1:], -rng.random(paths)).astype(np.int64)


def hazards(survival: Floats) -> Floats:
    """The force of mortality in each year. Where death is certain it is vast, but finite."""
    living, left = survival[..., :-1], survival[..., 1:]
    shares = np.divide(left, living, out=np.zeros(left.shape), where=living > 0)
    return np.asarray(-np.log(np.where(shares > 0, shares, 1.0)) + _CERTAIN_DEATH * (shares == 0))


def survival_under_trends(survival: Floats, trends: Floats) -> Floats:
    """By `[trend, t]`, if the force of mortality in year t is multiplied by exp(trend × t)."""
    forces = hazards(survival) * np.exp(np.outer(trends, np.arange(1, len(survival))))
    return np.column_stack([np.ones(len(trends)), np.exp(-np.cumsum(forces, axis=1))])


def draw_years_under_trends(survival: Floats, trends: Floats, rng: Draws) -> Integers:
    """As `draw_years_lived`, with a trend for each path."""
    curves = survival_under_trends(survival, trends)[:, 1:]
    return np.asarray((curves > rng.random(len(trends))[:, None]).sum(axis=1), dtype=np.int64)


def chances_of_lifetimes(survival: Floats, trend_volatility: float) -> Floats:
    """The chance of each life history, with an axis of whole years lived for each person.

    The partners share a normal trend, which is integrated out by Gauss and Hermite's rule.
    """
    nodes, weights = _TREND_NODES if trend_volatility else (np.zeros(1), np.ones(1))
    chances = (
        -np.diff(survival_under_trends(curve, trend_volatility * nodes), append=0.0)
        for curve in survival
    )
    rule = "k,ka->a" if len(survival) == 1 else "k,ka,kb->ab"
    return np.asarray(np.einsum(rule, weights / weights.sum(), *chances))


def distinct_histories(years_lived: Integers, years: int) -> tuple[Integers, Integers]:
    """The distinct rows of `years_lived[path, person]`, and each path's row among them."""
    shape = (years + 1,) * years_lived.shape[1]
    codes = np.ravel_multi_index(tuple(years_lived.T), shape)
    seen = np.bincount(codes) > 0
    histories = np.column_stack(np.unravel_index(np.flatnonzero(seen), shape))
    return histories.astype(np.int64), (np.cumsum(seen, dtype=np.int64) - 1)[codes]


@kernel()
def count_years_survived(survival: Floats, draws: Floats, years: Floats) -> None:
    """As `draw_years_lived`, from uniform `draws[block, lane]` into `years`."""
    for block in range(len(draws)):
        drawn, count = load(draws, block), spread(0.0)
        for year in range(1, len(survival)):
            count += where(survival[year] > drawn, 1.0, 0.0)
        store(count, years, block)


@kernel()
def count_years_under_trends(forces: Floats, trends: Floats, draws: Floats, years: Floats) -> None:
    """As `draw_years_under_trends`, from the `hazards`, and `trends` by `[block, lane]`."""
    for block in range(len(draws)):
        room, growth = -log(load(draws, block)), exp(load(trends, block))
        factor, count = spread(1.0), spread(0.0)
        for force in forces:
            factor *= growth
            room -= force * factor
            count += where(room > 0, 1.0, 0.0)
        store(count, years, block)
