"""Income tax in bands, on each person's own income."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import by_path, in_blocks
from simulation.engine.compiled import inlined
from simulation.engine.lanes import LANES, Lanes, maximum, spread
from simulation.inflation import prices_in
from simulation.pensions.in_blocks import World


@dataclass(frozen=True)
class IncomeTax:
    """Each rate applies from its threshold to the next one's.

    Thresholds stay as they are for `frozen_years`, and follow prices from then on.
    """

    thresholds: tuple[float, ...]
    rates: tuple[float, ...]
    frozen_years: int

    @cached_property
    def bands(self) -> Floats:
        """A row for each band: its threshold, and by how much the rate rises there."""
        return np.column_stack([self.thresholds, np.diff(self.rates, prepend=0.0)]).astype(float)

    def write_net(
        self, write: Callable[[Floats, range, Floats], None], people: int, world: World, net: Floats
    ) -> None:
        """Fills `net` by `write(bands, members, out)`, which sums those members' taxed pensions.

        A caller's own kind of tax is asked what is `due` on each member's pension instead.
        """
        if type(self) is IncomeTax:
            write(self.bands, range(2), net)
            return
        gross, paths = np.empty((people, *net.shape)), len(net) * LANES
        for person in range(people):
            write(self.bands[:0], range(person, person + 1), gross[person])
        taxable = gross + world.other_income[:people] if world.other_income.size else gross
        prices = by_path(np.broadcast_to(world.prices, net.shape), paths)
        due = self.due(np.array([by_path(income, paths) for income in taxable]), prices)
        net[:] = gross.sum(axis=0) - in_blocks(due.sum(axis=0))

    def due(self, income: Floats, prices: Floats) -> Floats:
        """The tax on `income[person, history, year]`. Both are in money of the day."""
        index, frozen = prices.copy(), min(self.frozen_years, prices.shape[1])
        if frozen:
            index /= prices[:, frozen - 1 : frozen]
            index[:, :frozen] = 1.0
        return np.asarray(tax_on(income, self.bands, index))


@inlined
def tax_on(income: Lanes, bands: Floats, index: Lanes) -> Lanes:
    """The tax when the thresholds have been multiplied by `index`."""
    tax = 0.0 * income
    for band in range(len(bands)):
        tax = tax + bands[band, 1] * maximum(income - bands[band, 0] * index, 0.0)
    return tax


@inlined
def threshold_index(frozen_years: int, prices: Floats, block: int, year: int) -> Lanes:
    if year < frozen_years:
        return spread(1.0)
    now = prices_in(prices, block, year)
    return now / prices_in(prices, block, frozen_years - 1) if frozen_years else now
