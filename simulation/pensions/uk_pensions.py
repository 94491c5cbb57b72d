"""The UK's new and old State Pension before tax, with what a spouse inherits, on a block of
paths."""

from typing import NamedTuple

from actuarial.arrays import Floats
from simulation.engine.compiled import form_of, inlined
from simulation.engine.lanes import Lanes, load, maximum, minimum, spread, store, where
from simulation.inflation import prices_in
from simulation.pensions.assessment import (
    ARREARS,
    PENSION,
    PENSION_INDEX,
    TESTED,
    THRESHOLDS,
    UNTAXED,
    write_pensions,
)
from simulation.pensions.in_blocks import World, by_years_lived, index_in, level_in, share_from
from simulation.pensions.income_tax import threshold_index

# A lock's real growth of earnings, its floor, and the year from which it is the weaker one.
LockTerms = tuple[float, float, float]


class Member(NamedTuple):
    """`old` is 1 in the old scheme. `left` is the share of `additional` that a spouse inherits.

    `top_up` is what a partner's record adds once widowed, and `room` is how far a pension in the
    new scheme is below the full rate.
    """

    age: float
    pension_age: float
    claim_age: float
    basic: float
    additional: float
    old: float
    left: float
    top_up: float
    room: float


class UkPensions(NamedTuple):
    """Deferral earns `increments[person, years lived]` of the pension as it stands when it ends.

    That extra follows prices alone, as does the additional pension.
    """

    one: Member
    other: Member
    increments: Floats
    lock: LockTerms
    frozen_years: int


@inlined
def locked(
    lock: LockTerms, year: int, price_growth: Lanes, state: tuple[Lanes, Lanes]
) -> tuple[Lanes, Lanes]:
    """A year's step of `state`, which is the pension's index and the least that earnings allow.

    Once the lock is the weaker one, a rise above earnings no longer lifts the second.
    """
    (real_growth, floor, weaker_from), (index, least) = lock, state
    least = least * price_growth * (1 + max(real_growth, 0.0))
    index = maximum(index * maximum(price_growth, 1 + floor), least)
    return index, (index if year < weaker_from else least)


@form_of(write_pensions, UkPensions)
def _write(terms: UkPensions, world: World, block: int, paid: Floats) -> None:
    members, lived = (
        (terms.one, terms.other),
        (load(world.lived, 0, block), load(world.lived, 1, block)),
    )
    earned = (
        by_years_lived(terms.increments, 0, world, 0, block),
        by_years_lived(terms.increments, 1, world, 1, block),
    )
    state, index, last_prices = (spread(1.0), spread(1.0)), spread(1.0), spread(1.0)
    then, at_first_death = (spread(terms.one.basic), spread(terms.other.basic)), spread(1.0)
    for year in range(paid.shape[1]):
        to_real, prices = 1 / last_prices, prices_in(world.prices, block, year)
        then = (
            _basic_then(terms.one, lived[0], year, then[0], index * to_real),
            _basic_then(terms.other, lived[1], year, then[1], index * to_real),
        )
        at_first_death = where(minimum(lived[0], lived[1]) >= year, index * to_real, at_first_death)
        state = locked(terms.lock, year, prices * to_real, state)
        index, last_prices = index_in(world, 0, block, year, state[0]), prices
        level = level_in(world, block, year)
        for person in range(2):
            own, partner = members[person], members[1 - person]
            undeferred = own.basic * index + own.additional * prices
            shared = partner.left * partner.additional
            left = shared + partner.old * earned[1 - person] * (then[1 - person] + shared)
            inherited = left * prices + own.top_up * index
            if shared > 0 and own.room > 0:
                # So far as it was under the full rate at the death, it rises with that rate.
                under = minimum(shared, maximum(own.room * at_first_death - own.additional, 0.0))
                inherited += under * (index / at_first_death - prices)
            undeferred += where(lived[1 - person] <= year, inherited, 0.0)
            extra = earned[person] * (then[person] + own.additional) * prices
            claimed, is_alive = share_from(own.claim_age, own.age + year), lived[person] > year
            deferred = maximum(share_from(own.pension_age, own.age + year) - claimed, 0.0)
            store(
                where(is_alive, (undeferred + extra) * claimed * level, 0.0),
                paid,
                PENSION + person,
                year,
            )
            store(where(is_alive, undeferred * deferred * level, 0.0), paid, TESTED + person, year)
        store(spread(0.0), paid, UNTAXED, year)
        store(spread(0.0), paid, ARREARS, year)
        store(index * level, paid, PENSION_INDEX, year)
        store(
            threshold_index(terms.frozen_years, world.prices, block, year), paid, THRESHOLDS, year
        )


@inlined
def _basic_then(member: Member, lived: Lanes, year: int, so_far: Lanes, real_rate: Lanes) -> Lanes:
    """The basic pension in today's money when deferral ends, at the claim or at death."""
    deferring = (lived >= year) & (member.claim_age - member.age + 1e-9 >= year)
    return where(deferring, member.basic * real_rate, so_far)
