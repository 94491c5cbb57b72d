"""The household's net pensions on blocks of paths, for one choice of claim ages."""

from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import (
    NO_BLOCKS,
    Columns,
    by_path,
    empty_lanes,
    in_blocks,
    lives_in_blocks,
    pieces,
    zero_lanes,
)
from simulation.engine.lanes import LANES
from simulation.engine.threads import in_parallel
from simulation.household import ClaimAges
from simulation.path_blocks import PathBlocks
from simulation.paths import Household, net_income
from simulation.pensions.in_blocks import NO_OTHER_INCOME, CompiledRules, World


class NetIncomes:
    """Holds what all choices share on one sample."""

    def __init__(self, household: Household, sample: PathBlocks) -> None:
        self._household, self._sample = household, sample

    def table(self, claim_ages: ClaimAges, employee_ages: ClaimAges | None) -> Floats:
        """Where pensions depend on the deaths alone: `[year, column]`, while anyone is alive.

        Only the first death matters, so there are a few dozen columns. `columns` has each path's.
        """
        world, years = self._first_deaths, self._household.years
        income = empty_lanes(world.lived.shape[1], years)
        self._write(claim_ages, employee_ages, world, income)
        return np.ascontiguousarray(income.swapaxes(0, 1)).reshape(years, -1)

    @cached_property
    def columns(self) -> Columns:
        household, sample = self._household, self._sample
        lived = sample.lived[: len(household.people)].astype(np.int16)
        outliving = np.where(lived == sample.years_alive, household.years, lived)
        return np.asarray(household.first_deaths[1][tuple(outliving)], dtype=np.int32)

    def net_outflows(self, claim_ages: ClaimAges, employee_ages: ClaimAges | None) -> Floats:
        """Where they differ by path: spending less the pensions, `[block, year, lane]`."""
        sample = self._sample
        outflows = empty_lanes(*sample.spending.shape[:2])

        def write(part: slice) -> None:
            prices = sample.prices[part] if len(sample.prices) > 1 else sample.prices
            world = self._world(sample.lived[:, part], prices, sample.levels[part])
            self._write(claim_ages, employee_ages, world, outflows[part])
            np.subtract(sample.spending[part], outflows[part], out=outflows[part])

        in_parallel(write, pieces(len(outflows)))
        return outflows

    @cached_property
    def _first_deaths(self) -> World:
        lived = lives_in_blocks(self._household.first_deaths[0])
        return self._world(lived, self._sample.prices, NO_BLOCKS)

    def _world(self, lived: Floats, prices: Floats, levels: Floats) -> World:
        taxable = [flow for flow in self._household.cash_flows if flow.taxable]
        other = zero_lanes(2, lived.shape[1], prices.shape[1]) if taxable else NO_OTHER_INCOME
        world = World.of(lived, prices, levels, other)
        for flow in taxable:
            flow.add_to(other[flow.person], other[1 - flow.person], world.lived, prices)
        return world

    def _write(
        self, claim_ages: ClaimAges, employee_ages: ClaimAges | None, world: World, income: Floats
    ) -> None:
        household, rules = self._household, self._household.pension_rules
        if isinstance(rules, CompiledRules) and type(rules).net_income is CompiledRules.net_income:
            rules.write_net_income(
                tuple(household.people), claim_ages, employee_ages, world, income
            )
            return
        # Rules that are written for NumPy work too, at its speed.
        paths = len(income) * LANES
        lived = world.lived_columns.reshape(2, -1)[: len(household.people)].T.astype(np.int64)
        prices = by_path(world.prices, 1 if household.inflation.is_constant else paths)
        level = by_path(world.levels, paths) if len(world.levels) else 1.0
        income[:] = in_blocks(
            net_income(household, claim_ages, employee_ages, lived, prices, level)
        )
