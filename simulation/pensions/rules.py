"""What the simulation needs from a country's pension and tax rules."""

from collections.abc import Sequence
from typing import Protocol

from actuarial.arrays import Floats, Integers
from simulation.household import ClaimAges, Person


class PensionRules(Protocol):
    def net_income(
        self, people: Sequence[Person], claim_ages: ClaimAges, years_lived: Integers, prices: Floats
    ) -> Floats:
        """The household's public pensions less tax and social insurance, by `[history, year]`.

        `years_lived` is `[history, person]`; `prices` is `[history, year]` or one shared row.
        A year's income must not depend on later deaths, and is zero once nobody is alive.
        """
