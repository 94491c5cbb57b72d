"""Following cohorts as they reach pension age, wait, draw a pension and die.

A cohort is those who reach pension age, or enter, in one step of a projection. Times are years from
its start. Every figure is for one entrant, so a caller multiplies by the cohorts' sizes.

Within a step the figures are exact. Its length matters only because its entrants are lumped at its
middle, and money is indexed there.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.life_table import OLDEST_AGE, Mortality


@dataclass(frozen=True)
class Cohorts:
    """`survival[cohort, k]` is the share alive k years after entry, and is linear in between."""

    entry_times: Floats
    survival: Floats

    @classmethod
    def on(cls, mortality: Mortality, entry_times: Floats, ages: Integers, start_year: int) -> Self:
        """Cohorts that enter at these times and whole ages, and meet each later year's rates."""
        since = np.arange(OLDEST_AGE + 1 - ages.min())
        years = start_year + np.floor(entry_times).astype(np.int64)[:, None] + since
        deaths = mortality.at(ages[:, None] + since, years)
        return cls(
            entry_times, np.cumprod(np.column_stack([np.ones(len(ages)), 1 - deaths]), axis=1)
        )

    def immortal(self) -> Self:
        return type(self)(self.entry_times, np.ones_like(self.survival))

    def alive(self, since: Floats) -> Floats:
        """The share of each cohort that is alive `since[cohort, ...]` years after entry."""
        whole, part = self._place(since)
        before = self.survival.ravel()[whole]
        return before + part * (self.survival.ravel()[whole + 1] - before)

    def lived(self, since: Floats) -> Floats:
        """The mean years that an entrant has lived by `since[cohort, ...]` years after entry."""
        whole, part = self._place(since)
        before = self.survival.ravel()[whole]
        mean = before + part / 2 * (self.survival.ravel()[whole + 1] - before)
        return self._whole_years_lived.ravel()[whole] + part * mean

    def expectancy(self, since: float) -> Floats:
        """Each cohort's life expectancy `since` years after entry; 0 if nobody is left."""
        then = np.full((len(self.entry_times), 1), since)
        left, alive = (
            (self._whole_years_lived[:, -1:] - self.lived(then))[:, 0],
            self.alive(then)[:, 0],
        )
        return np.asarray(np.divide(left, alive, out=np.zeros_like(left), where=alive > 0))

    @cached_property
    def _whole_years_lived(self) -> Floats:
        return np.cumsum(self.survival, axis=1) - (self.survival + self.survival[:, :1]) / 2

    def _place(self, since: Floats) -> tuple[Integers, Floats]:
        cohorts, knots = self.survival.shape
        since = np.clip(since, 0.0, knots - 1)
        whole = np.minimum(since.astype(np.int64), knots - 2)
        return whole + knots * np.arange(cohorts)[:, None], since - whole


@dataclass(frozen=True)
class Stage:
    """The part of life from `start` to `end` years after entry, such as waiting or drawing.

    Each bound is a number or `[cohort, 1]`. `edges` are the times that divide the steps.
    `stock[cohort, edge]` is who is in the stage then; the other figures are `[cohort, step]`.
    """

    cohorts: Cohorts
    edges: Floats
    start: Floats | float = 0.0
    end: Floats | float = np.inf

    @cached_property
    def _since(self) -> Floats:
        return self.edges - self.cohorts.entry_times[:, None]

    @cached_property
    def _within(self) -> Floats:
        return np.clip(self._since, self.start, self.end)

    @cached_property
    def _alive(self) -> Floats:
        return self.cohorts.alive(self._within)

    @cached_property
    def person_years(self) -> Floats:
        return np.diff(self.cohorts.lived(self._within))

    @property
    def stock(self) -> Floats:
        return self._alive * ((self._since >= self.start) & (self._since < self.end))

    @property
    def arrivals(self) -> Floats:
        return self._passing(self.start)

    @property
    def departures(self) -> Floats:
        """Those who reach `end` alive."""
        return self._passing(self.end)

    @property
    def deaths(self) -> Floats:
        return -np.diff(self._alive)

    def _passing(self, since: Floats | float) -> Floats:
        reaching = self.cohorts.alive(np.broadcast_to(since, (len(self._since), 1)))
        return np.asarray(reaching * np.diff(self._since >= since))


def entry_steps(first_year: int, last_year: int, steps_per_year: int) -> Floats:
    """The middle of each step, in years from the start of year 0."""
    steps = np.arange(first_year * steps_per_year, (last_year + 1) * steps_per_year)
    return (steps + 0.5) / steps_per_year


def by_year(flows: Floats, steps_per_year: int) -> Floats:
    return np.asarray(flows.reshape(*flows.shape[:-1], -1, steps_per_year).sum(axis=-1))
