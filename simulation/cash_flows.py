"""Income and spending besides the public pension and the living cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.premiums import term_shares
from simulation.household import alive_at_year_end


@dataclass(frozen=True)
class CashFlow:
    """A yearly `amount` in today's money, between `start` and `end` years from today.

    It grows by `growth` a year, or with prices if that is None. Once `person` has died,
    `survivor_share` of it goes on while the partner lives.
    """

    amount: float
    is_income: bool
    person: int
    start: float
    end: float
    growth: float | None
    survivor_share: float
    taxable: bool

    def by_person(self, years_lived: Integers, prices: Floats) -> Floats:
        """The amount that each person receives or pays, by `[person, history, year]`."""
        years = prices.shape[1]
        index = prices if self.growth is None else (1 + self.growth) ** np.arange(1, years + 1)
        running = term_shares(self.end, years) - term_shares(self.start, years)
        alive = alive_at_year_end(years_lived.T, years)
        shares = (alive & ~alive[self.person]) * self.survivor_share
        shares[self.person] = alive[self.person]
        return np.asarray(shares * (self.amount * running * index))


def total(flows: Sequence[CashFlow], years_lived: Integers, prices: Floats) -> Floats:
    """The sum of `flows` by `[person, history, year]`."""
    nothing = np.zeros((*years_lived.T.shape, prices.shape[1]))
    return sum((flow.by_person(years_lived, prices) for flow in flows), nothing)
