"""What a country's rules need to know of each part of a sample."""

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import NO_BLOCKS, zero_lanes
from simulation.medical import Bills
from simulation.path_blocks import PathBlocks
from simulation.paths import Household
from simulation.pensions.in_blocks import NO_OTHER_INCOME, World

# The parts of a sample whose arrays are each larger than this are made anew whenever they are
# needed.
_MOST_KEPT_BYTES = 8_000_000


class Worlds:
    """Any thread may ask."""

    def __init__(self, household: Household, sample: PathBlocks) -> None:
        self._household, self._sample = household, sample
        self._bills = household.medical.bills(household.people, sample.medical)
        self._kept: dict[tuple[int, int], tuple[World, Bills]] = {}

    def of(self, part: slice) -> tuple[World, Bills]:
        if found := self._kept.get((part.start, part.stop)):
            return found
        sample = self._sample
        prices = sample.prices[part] if len(sample.prices) > 1 else sample.prices
        world = world_of(self._household, sample.lived[:, part], prices, sample.levels[part])
        found = world, self._bills.part(part)
        if sample.spending.nbytes <= _MOST_KEPT_BYTES:
            self._kept[part.start, part.stop] = found
        return found


def world_of(household: Household, lived: Floats, prices: Floats, levels: Floats) -> World:
    """With the household's other income on these lives and prices, kind by kind."""
    world, flows = World.of(lived, prices, levels), household.cash_flows

    def by_person(is_counted: list[bool]) -> Floats:
        if not any(is_counted):
            return NO_OTHER_INCOME
        sums = zero_lanes(2, lived.shape[1], prices.shape[1])
        for place in np.flatnonzero(is_counted):
            flow = flows[place]
            flow.add_to(sums[flow.person], sums[1 - flow.person], world.lived, prices)
        return sums

    untaxed = by_person([flow.is_untaxed_income and household.has_statement for flow in flows])
    return world._replace(
        other_income=by_person([flow.taxable for flow in flows]),
        pay=by_person([flow.is_pay for flow in flows]),
        untaxed_income=untaxed.sum(axis=0) if untaxed.size else NO_BLOCKS,
    )
