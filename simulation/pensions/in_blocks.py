"""What a country's rules share once they are written as a kernel over blocks of paths.

Such a kernel goes through the years with each figure as `Lanes`. What depends on a death alone,
such as a claim that a partner's death brings forward, it looks up in a table by years lived.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, Self, TypeGuard

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.blocks import (
    NO_BLOCKS,
    Columns,
    by_path,
    empty_lanes,
    in_blocks,
    lives_in_blocks,
    prices_in_blocks,
)
from simulation.engine.compiled import inlined
from simulation.engine.lanes import LANES, Lanes, load, maximum, minimum, spread, take
from simulation.household import ClaimAges, Person
from simulation.inflation import prices_in
from simulation.pensions.rules import ORDINARY, Circumstances

NO_OTHER_INCOME: Floats = np.zeros((2, 0, 0, LANES))


class World(NamedTuple):
    """What the pensions depend on, besides the claim ages. `PathBlocks` has the layouts.

    `lived_columns` is `lived` as whole numbers, to look tables up by. `other_income[person, block,
    year, lane]` is taxed with that person's pension; like `levels`, it may have no blocks. So
    may `pay`, the household's `untaxed_income`, and `indices[number, block, year, lane]`, which
    take the place of the rules' own indexation.
    """

    lived: Floats
    lived_columns: Columns
    prices: Floats
    levels: Floats
    other_income: Floats
    pay: Floats = NO_OTHER_INCOME
    untaxed_income: Floats = NO_BLOCKS
    indices: Floats = NO_OTHER_INCOME

    @classmethod
    def of(
        cls,
        lived: Floats,
        prices: Floats,
        levels: Floats = NO_BLOCKS,
        other_income: Floats = NO_OTHER_INCOME,
    ) -> Self:
        columns = lived.astype(np.int32).reshape(-1, LANES)
        return cls(np.ascontiguousarray(lived), columns, prices, levels, other_income)

    def indexed_by(self, usual: type, *parts: Any) -> Self:
        """With each part's `index` worked out, if any is of a caller's own class."""
        if all(type(part) is usual for part in parts):
            return self
        prices = by_path(self.prices, len(self.prices) * LANES)
        return self._replace(indices=np.array([in_blocks(part.index(prices)) for part in parts]))


class CompiledRules(ABC):
    """`PensionRules` that can also work on blocks, which is over ten times as quick."""

    @abstractmethod
    def write_net_income(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        world: World,
        income: Floats,
    ) -> None:
        """Fills `income[block, year, lane]` with what `net_income` gives."""

    def net_income(
        self,
        people: Sequence[Person],
        claim_ages: ClaimAges,
        years_lived: Integers,
        prices: Floats,
        circumstances: Circumstances = ORDINARY,
    ) -> Floats:
        """As `PensionRules.net_income`."""
        shape = (max(len(years_lived), len(prices)), prices.shape[1])
        lived = np.broadcast_to(np.minimum(years_lived, shape[1]), (shape[0], len(people)))
        own = np.zeros((2, 2, *shape))
        own[0, : len(people)], own[1, : len(people)] = circumstances.other_income, circumstances.pay
        other, pay = (np.array([in_blocks(one) for one in kind]) for kind in own)
        levels, untaxed = (
            in_blocks(np.broadcast_to(one, shape))
            for one in (circumstances.level, circumstances.untaxed_income)
        )
        world = World.of(lives_in_blocks(lived), prices_in_blocks(prices), levels, other)
        world = world._replace(pay=pay, untaxed_income=untaxed)
        income, employee = empty_lanes(*levels.shape[:2]), circumstances.employee_claim_ages
        employee = tuple(employee) if employee else None
        self.write_net_income(tuple(people), tuple(claim_ages), employee, world, income)
        return by_path(income, shape[0])


def is_compiled(rules: object) -> TypeGuard[CompiledRules]:
    """Not if a caller's own class has its own `net_income`, which must then be asked."""
    return isinstance(rules, CompiledRules) and type(rules).net_income is CompiledRules.net_income


@inlined
def by_years_lived(table: Floats, row: int, world: World, person: int, block: int) -> Lanes:
    """`table[row, years that this person lives]` on each path."""
    return take(table, row, world.lived_columns, person * world.lived.shape[1] + block)


@inlined
def index_in(world: World, number: int, block: int, year: int, usual: Lanes) -> Lanes:
    return prices_in(world.indices[number], block, year) if world.indices.shape[1] else usual


@inlined
def level_in(world: World, block: int, year: int) -> Lanes:
    return load(world.levels, block, year) if len(world.levels) else spread(1.0)


@inlined
def other_income_of(world: World, person: int, block: int, year: int) -> Lanes:
    has_any = world.other_income.shape[1] > 0
    return load(world.other_income, person, block, year) if has_any else spread(0.0)


@inlined
def pay_of(world: World, person: int, block: int, year: int) -> Lanes:
    return load(world.pay, person, block, year) if world.pay.shape[1] else spread(0.0)


@inlined
def share_from(start_age: Lanes, age: float) -> Lanes:
    """The share of the year from `age` that lies after `start_age`."""
    return minimum(maximum(age + 1 - start_age, 0.0), 1.0)
