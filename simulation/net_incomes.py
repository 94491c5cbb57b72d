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
)
from simulation.engine.compiled import kernel
from simulation.engine.lanes import LANES, load, store, take, where
from simulation.engine.threads import aside, in_parallel
from simulation.household import ClaimAges
from simulation.inflation import prices_in
from simulation.medical import NO_BILLS, Bills, extra_payment
from simulation.path_blocks import PathBlocks
from simulation.paths import Household, net_income
from simulation.pensions.assessed import AssessedRules, write_net
from simulation.pensions.in_blocks import NO_OTHER_INCOME, World, is_compiled
from simulation.worlds import Worlds, world_of


class NetIncomes:
    """Holds what all choices share on one sample."""

    def __init__(self, household: Household, sample: PathBlocks) -> None:
        self._household, self._sample, self._worlds = household, sample, Worlds(household, sample)

    def table(self, claim_ages: ClaimAges, employee_ages: ClaimAges | None) -> Floats:
        """Where pensions depend on the deaths alone: `[year, column]`, while anyone is alive.

        Only the first death matters, so there are a few dozen columns. `columns` has each path's.
        """
        income = empty_lanes(self._first_deaths.lived.shape[1], self._household.years)
        self._write(claim_ages, employee_ages, self._first_deaths, income)
        return _by_column(income)

    @cached_property
    def columns(self) -> Columns:
        household, sample = self._household, self._sample
        lived = sample.lived[: len(household.people)].astype(np.int16)
        outliving = np.where(lived == sample.years_alive, household.years, lived)
        return np.asarray(household.first_deaths[1][tuple(outliving)], dtype=np.int32)

    def net_outflows(self, claim_ages: ClaimAges, employee_ages: ClaimAges | None) -> Floats:
        """Spending less the pensions, by `[block, year, lane]`, with any medical share by
        income."""
        sample = self._sample
        outflows = empty_lanes(*sample.spending.shape[:2])
        if (
            not self._household.pension_varies_by_path
            and len(outflows) > self._first_deaths.lived.shape[1]
        ):
            tables = empty_lanes(3, self._first_deaths.lived.shape[1], self._household.years)
            self._write(claim_ages, employee_ages, self._first_deaths, tables[0], terms=tables[1:])
            bills = self._household.medical.bills(self._household.people, sample.medical)
            given = tuple(map(_by_column, tables)), self.columns, sample.years_alive, sample.prices
            aside(2 * outflows.size, _look_up, *given, bills, sample.spending, outflows)
            return outflows

        def write(part: slice) -> None:
            world, bills = self._worlds.of(part)
            self._write(claim_ages, employee_ages, world, outflows[part], bills)
            np.subtract(sample.spending[part], outflows[part], out=outflows[part])

        in_parallel(write, pieces(len(outflows)))
        return outflows

    @cached_property
    def _first_deaths(self) -> World:
        lived = lives_in_blocks(self._household.first_deaths[0])
        return world_of(self._household, lived, self._sample.prices, NO_BLOCKS)

    def _write(
        self,
        claim_ages: ClaimAges,
        employee_ages: ClaimAges | None,
        world: World,
        income: Floats,
        bills: Bills = NO_BILLS,
        terms: Floats = NO_OTHER_INCOME,
    ) -> None:
        household, rules = self._household, self._household.pension_rules
        people = tuple(household.people)
        if isinstance(rules, AssessedRules) and household.medical_follows_income:
            pensions = rules.pension_terms(people, claim_ages, employee_ages, household.years)
            write_net(
                pensions,
                rules.tax_terms(people),
                people,
                rules.indexed(world),
                income,
                bills,
                terms,
            )
        elif is_compiled(rules):
            rules.write_net_income(people, claim_ages, employee_ages, world, income)
        else:
            # Rules that are written for NumPy work too, at its speed.
            paths = len(income) * LANES
            lived = world.lived_columns.reshape(2, -1)[: len(people)].T.astype(np.int64)
            prices = by_path(world.prices, 1 if household.inflation.is_constant else paths)
            level = by_path(world.levels, paths) if len(world.levels) else 1.0
            income[:] = in_blocks(
                net_income(household, claim_ages, employee_ages, lived, prices, level)
            )


def _by_column(blocks: Floats) -> Floats:
    return np.ascontiguousarray(blocks.swapaxes(0, 1)).reshape(blocks.shape[1], -1)


@kernel()
def _look_up(
    tables: tuple[Floats, ...],
    columns: Columns,
    years_alive: Floats,
    prices: Floats,
    bills: Bills,
    spending: Floats,
    outflows: Floats,
) -> None:
    """The `tables` are of net income, and of the medical share and cap."""
    for block in range(len(outflows)):
        for year in range(outflows.shape[1]):
            net = take(tables[0], year, columns, block)
            if len(bills.copayments):
                share, cap = (
                    take(tables[1], year, columns, block),
                    take(tables[2], year, columns, block),
                )
                net -= extra_payment(bills, block, year, prices_in(prices, block, year), share, cap)
            net = where(load(years_alive, block) > year, net, 0.0)
            store(load(spending, block, year) - net, outflows, block, year)
