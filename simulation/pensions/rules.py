"""What the simulation needs from a country's pension and tax rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.household import ClaimAges, Person


@dataclass(frozen=True)
class Circumstances:
    """The inputs to the pension rules that only some households have.

    `employee_claim_ages` starts the second tier apart from the first. `level[history, year]` is the
    share of every pension that reforms leave. `other_income[person, history, year]` is taxed
    together with that person's pension, and `pay`, in the same form, as pay.
    `untaxed_income[history, year]` counts only in means tests.
    """

    employee_claim_ages: ClaimAges | None = None
    level: Floats | float = 1.0
    other_income: Floats | float = 0.0
    pay: Floats | float = 0.0
    untaxed_income: Floats | float = 0.0


ORDINARY = Circumstances()


class PensionRules(Protocol):
    def net_income(
        self,
        people: Sequence[Person],
        claim_ages: ClaimAges,
        years_lived: Integers,
        prices: Floats,
        circumstances: Circumstances = ORDINARY,
    ) -> Floats:
        """The household's public pensions less tax and social insurance, by `[history, year]`.

        `years_lived` is `[history, person]`; `prices` is `[history, year]` or one shared row.
        A year's income must not depend on later deaths, and is zero once nobody is alive.
        """


def by_person(values: Sequence[float]) -> Floats:
    """One value a person, shaped to broadcast against `[person, history, year]`.

    On such an array, `[::-1]` gives each person's partner.
    """
    return np.array(values, dtype=np.float64)[:, None, None]


def share_of_year_from(start_age: Floats | float, ages: Floats) -> Floats:
    """The share of each year that lies after `start_age`, given the `ages` at the years' starts."""
    return np.clip(ages + 1 - start_age, 0.0, 1.0)


def yearly_inflation(prices: Floats) -> Floats:
    return np.asarray(prices / np.column_stack([np.ones(len(prices)), prices[:, :-1]]) - 1)
