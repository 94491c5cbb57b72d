"""Income and spending besides the public pension and the living cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.premiums import term_shares
from simulation.engine.blocks import NO_BLOCKS
from simulation.engine.compiled import kernel
from simulation.engine.lanes import load, maximum, minimum, store, where
from simulation.household import alive_at_year_end
from simulation.inflation import prices_in


@dataclass(frozen=True)
class CashFlow:
    """A yearly `amount` in today's money, between `start` and `end` years from today.

    It grows by `growth` a year, or with prices if that is None. Once `person` has died,
    `survivor_share` of it goes on while the partner lives. It is taxed as a pension if it is
    `taxable`, or as earnings if it `is_pay`.
    """

    amount: float
    is_income: bool
    person: int
    start: float
    end: float
    growth: float | None
    survivor_share: float
    taxable: bool
    is_pay: bool = False

    @property
    def is_untaxed_income(self) -> bool:
        return self.is_income and not (self.taxable or self.is_pay)

    def by_person(self, years_lived: Integers, prices: Floats) -> Floats:
        """The amount that each person receives or pays, by `[person, history, year]`."""
        years = prices.shape[1]
        index = prices if self.growth is None else (1 + self.growth) ** np.arange(1, years + 1)
        running = term_shares(self.end, years) - term_shares(self.start, years)
        alive = alive_at_year_end(years_lived.T, years)
        shares = (alive & ~alive[self.person]) * self.survivor_share
        shares[self.person] = alive[self.person]
        return np.asarray(shares * (self.amount * running * index))

    def add_to(self, own: Floats, partners: Floats, lived: Floats, prices: Floats) -> None:
        """As `by_person`, in blocks: onto `own` while the person lives, then onto `partners`."""
        amounts = _amounts(self, own.shape[1])
        prices, ends = prices if self.growth is None else NO_BLOCKS, lived[self.person]
        add_between(np.zeros_like(ends), ends, amounts, prices, own)
        if self.survivor_share:
            last = lived.max(axis=0)
            add_between(ends, last, self.survivor_share * amounts, prices, partners)


@lru_cache(maxsize=64)
def _amounts(flow: CashFlow, years: int) -> Floats:
    running = term_shares(flow.end, years) - term_shares(flow.start, years)
    return np.asarray(flow.amount * running * (1 + (flow.growth or 0.0)) ** np.arange(1, years + 1))


def total(flows: Sequence[CashFlow], years_lived: Integers, prices: Floats) -> Floats:
    """The sum of `flows` by `[person, history, year]`."""
    nothing = np.zeros((*years_lived.T.shape, prices.shape[1]))
    return sum((flow.by_person(years_lived, prices) for flow in flows), nothing)


@kernel()
def add_between(start: Floats, end: Floats, amounts: Floats, prices: Floats, sums: Floats) -> None:
    """Adds `amounts[year]` to `sums` on each path from its `start` to its `end`, in years.

    A year that the end falls in counts in part. With any `prices`, the amounts follow them.
    """
    for block in range(len(sums)):
        first, last = load(start, block), load(end, block)
        for year in range(len(amounts)):
            share = where(first <= year, minimum(maximum(last - year, 0.0), 1.0), 0.0)
            if len(prices):
                share *= prices_in(prices, block, year)
            store(load(sums, block, year) + share * amounts[year], sums, block, year)
