"""Long-term care: at most one spell for each person."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.household import Person, draw_years_lived
from simulation.medical import AgeBands
from simulation.shocks import Draws


@dataclass(frozen=True)
class Care:
    """The risk of needing care, which costs `yearly_cost` and does not shorten life.

    `onset` is the yearly chance that a spell begins. Its length is exponential with a mean of
    `mean_years`, or it lasts until death if that is None.
    """

    onset: AgeBands
    yearly_cost: float
    mean_years: float | None

    def chances_without(self, person: Person, years: int) -> Floats:
        """The chance that no spell has begun after t years, for t from 0 to `years`."""
        return np.cumprod(np.append(1.0, 1 - self.onset.at(person.ages(years))))

    def lengths(self, draws: Floats) -> Floats:
        """The years that spells last, from uniform draws."""
        return np.asarray(-(self.mean_years or 0.0) * np.log(np.maximum(draws, 1e-300)))

    def draw_spells(
        self, person: Person, years: int, onset_rng: Draws, length_rng: Draws, paths: int
    ) -> Floats:
        """Years from today at which each path's spell starts and ends: `[path, 2]`."""
        start = draw_years_lived(self.chances_without(person, years), onset_rng, paths)
        length = np.full(paths, np.inf)
        if self.mean_years is not None:
            length = self.lengths(length_rng.random(paths))
        return np.column_stack([start, start + length])

    def costs(self, spells: Floats, years: int) -> Floats:
        """What the spells cost by `[path, year]`, in today's money, if the person is alive."""
        year = np.arange(years)
        shares = np.clip(spells[:, 1:] - year, 0.0, 1.0) * (year >= spells[:, :1])
        return np.asarray(self.yearly_cost * shares)
