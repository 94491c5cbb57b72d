"""Who is planning, and when each of them dies on a path.

A life history is the number of whole years that each person lives. Many paths share one.
"""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Flags, Floats, Integers
from actuarial.lee_carter import Sex
from simulation.engine.compiled import kernel
from simulation.engine.lanes import load, spread, store, where
from simulation.shocks import Draws

ClaimAges = tuple[float, ...]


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
