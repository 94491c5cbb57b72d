"""Japan's pensions before tax, year by year on a block of paths."""

from typing import NamedTuple

from actuarial.arrays import Floats
from simulation.engine.compiled import form_of, inlined
from simulation.engine.lanes import (
    Lanes,
    Mask,
    anywhere,
    load,
    maximum,
    minimum,
    spread,
    store,
    where,
)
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
from simulation.pensions.in_blocks import (
    World,
    by_years_lived,
    index_in,
    level_in,
    pay_of,
    share_from,
)
from simulation.pensions.slide import SlideTerms, slid

# The rows of a person's table, whose columns are the whole years that the partner lives: for each
# pension, the age from which it is paid and its yearly amount in today's money; then the amounts of
# the widow's addition and the transfer.
BASIC_FROM, BASIC, EMPLOYEE_FROM, EMPLOYEE, INHERITED_FROM, INHERITED, ADDITION, TRANSFER = range(8)
# These two are by the years that the person lives: the years of each tier that are then in arrears.
BASIC_ARREARS, EMPLOYEE_ARREARS, TABLE_ROWS = range(8, 11)

# The items of a person's own terms. FULL_BASIC and FULL_EMPLOYEE are the tiers as at 65, and
# SUPPORT is the support benefit in yen. The rest are ages, but for the supplement's amount.
AGE, FULL_BASIC, FULL_EMPLOYEE, SPECIAL_FROM, SUPPLEMENT, SUPPLEMENT_TO, TRANSFER_FROM, SUPPORT = (
    range(8)
)
OWN_TERMS = 8


class JapanPensions(NamedTuple):
    """`own[person]` and the two tables are laid out as above.

    The earnings test withholds half of what pay and pension have over `earnings_limit`. Unless it
    `splits_year_of_65`, a survivor counts as under 65 for all of the year of that birthday.
    """

    own: Floats
    first_table: Floats
    second_table: Floats
    slides: tuple[SlideTerms, ...]
    standard_age: float
    deferral_increment: float
    survivor_share: float
    pooled_share: float
    earnings_limit: float
    thresholds_follow_prices: bool
    splits_year_of_65: bool


@form_of(write_pensions, JapanPensions)
def _write(terms: JapanPensions, world: World, block: int, paid: Floats) -> None:
    lived = load(world.lived, 0, block), load(world.lived, 1, block)
    due = _due(terms.first_table, world, 1, block), _due(terms.second_table, world, 0, block)
    basic = employee = inherited = spread(1.0), spread(0.0)
    to_real, lost = spread(1.0), (spread(0.0), spread(0.0))
    for year in range(paid.shape[1]):
        prices = prices_in(world.prices, block, year)
        growth, to_real = prices * to_real, 1 / prices
        basic = slid(terms.slides[0], year, growth, basic)
        employee = slid(terms.slides[1], year, growth, employee)
        inherited = slid(terms.slides[2], year, growth, inherited)
        level = level_in(world, block, year)
        indices = (
            level * index_in(world, 0, block, year, basic[0]),
            level * index_in(world, 1, block, year, employee[0]),
            level * index_in(world, 2, block, year, inherited[0]),
        )
        alive, limit = (lived[0] > year, lived[1] > year), terms.earnings_limit * prices
        pay = pay_of(world, 0, block, year), pay_of(world, 1, block, year)
        first = _pensions(terms, 0, year, due[0], alive, indices, pay[0], limit, lost[0], paid)
        second = _pensions(terms, 1, year, due[1], alive, indices, pay[1], limit, lost[1], paid)
        lost, arrears = (first[1], second[1]), spread(0.0)
        for person in range(2):
            table = terms.second_table if person else terms.first_table
            if table[BASIC_ARREARS, year] + table[EMPLOYEE_ARREARS, year] > 0:
                dies = ~alive[person] & (lived[person] >= year) & alive[1 - person]
                owed = _arrears(terms.own[person], table, world, block, year, indices) * to_real
                arrears += where(dies, owed, 0.0)
        store(first[0] + second[0], paid, UNTAXED, year)
        store(arrears, paid, ARREARS, year)
        store(indices[0], paid, PENSION_INDEX, year)
        store(where(terms.thresholds_follow_prices, prices, 1.0), paid, THRESHOLDS, year)


@inlined
def _due(table: Floats, world: World, partner: int, block: int) -> tuple[Lanes, ...]:
    """The table's column on each path."""
    return (
        by_years_lived(table, BASIC_FROM, world, partner, block),
        by_years_lived(table, BASIC, world, partner, block),
        by_years_lived(table, EMPLOYEE_FROM, world, partner, block),
        by_years_lived(table, EMPLOYEE, world, partner, block),
        by_years_lived(table, INHERITED_FROM, world, partner, block),
        by_years_lived(table, INHERITED, world, partner, block),
        by_years_lived(table, ADDITION, world, partner, block),
        by_years_lived(table, TRANSFER, world, partner, block),
    )


@inlined
def _pensions(
    terms: JapanPensions,
    person: int,
    year: int,
    due: tuple[Lanes, ...],
    alive: tuple[Mask, Mask],
    indices: tuple[Lanes, ...],
    pay: Lanes,
    limit: Lanes,
    lost: Lanes,
    paid: Floats,
) -> tuple[Lanes, Lanes]:
    """Writes a person's own pension, and returns their survivor's pension and `lost`.

    That is the increment, in today's money, that the earnings test has cost them so far.
    """
    own, standard = terms.own[person], terms.standard_age
    age = own[AGE] + year
    as_basic, as_employee = share_from(due[BASIC_FROM], age), share_from(due[EMPLOYEE_FROM], age)
    from_standard = _share(standard, age)
    as_special = max(_share(own[SPECIAL_FROM], age) - from_standard, 0.0)

    tested, withheld = minimum(due[EMPLOYEE], own[FULL_EMPLOYEE]), spread(0.0)
    if own[FULL_EMPLOYEE] > 0 and anywhere(pay > 0):
        amount = tested * indices[1]
        share = minimum(maximum(amount + pay - limit, 0.0) * 0.5 / maximum(amount, 1e-30), 1.0)
        withheld = where(pay > 0, share, 0.0)
        waited = maximum(from_standard - as_employee, 0.0) * terms.deferral_increment
        lost = minimum(lost + waited * withheld * tested, due[EMPLOYEE] - tested)
    employee = ((due[EMPLOYEE] - lost) * as_employee + tested * as_special) * indices[1]
    pension = employee - withheld * tested * (as_employee + as_special) * indices[1]

    with_basic = due[BASIC] * as_basic + due[TRANSFER] * minimum(
        as_basic, _share(own[TRANSFER_FROM], age)
    )
    if age < own[SUPPLEMENT_TO]:
        months = minimum(as_employee, from_standard) - _share(own[SUPPLEMENT_TO], age)
        is_due = alive[1 - person] & (withheld < 1)
        with_basic += where(is_due, own[SUPPLEMENT] * maximum(months, 0.0), 0.0)
    pension += with_basic * indices[0]
    store(where(alive[person], pension, 0.0), paid, PENSION + person, year)
    support = own[SUPPORT] * minimum(as_basic, from_standard)
    store(where(alive[person], support, 0.0), paid, TESTED + person, year)

    # From 65 it tops up the survivor's employee pension; before, only one pension is paid.
    as_survivor = share_from(due[INHERITED_FROM], age)
    inherited = due[INHERITED] * indices[2] * as_survivor
    survivors = terms.survivor_share * inherited
    if age >= standard:
        survivors = maximum(survivors, terms.pooled_share * (inherited + employee)) - employee
    else:
        survivors += (
            due[ADDITION] * indices[0] * maximum(as_survivor - from_standard, 0.0) - pension
        )
        if terms.splits_year_of_65 and from_standard > 0:
            # Take the months from the birthday out of that, and treat them as from 65.
            inherited = due[INHERITED] * indices[2] * minimum(as_survivor, from_standard)
            employee = due[EMPLOYEE] * indices[1] * minimum(as_employee, from_standard)
            basic = with_basic - due[BASIC] * maximum(as_basic - from_standard, 0.0)
            later = terms.survivor_share * inherited
            before = survivors - later + employee * (1 - withheld) + basic * indices[0]
            later = maximum(later, terms.pooled_share * (inherited + employee)) - employee
            survivors = maximum(before, 0.0) + maximum(later, 0.0)
    return where(alive[person], maximum(survivors, 0.0), 0.0), lost


@inlined
def _share(start_age: float, age: float) -> float:
    return min(max(age + 1 - start_age, 0.0), 1.0)


@inlined
def _arrears(
    own: Floats, table: Floats, world: World, block: int, year: int, indices: tuple[Lanes, ...]
) -> Lanes:
    """The pension that someone who dies this year had deferred, times this year's prices.

    Each past year's is taken as this year's, at that year's prices.
    """
    owed, years = spread(0.0), (table[BASIC_ARREARS, year], table[EMPLOYEE_ARREARS, year])
    for back in range(int(max(years)) + 1):
        then = prices_in(world.prices, block, year - 1 - back) if back < year else spread(1.0)
        basic = own[FULL_BASIC] * min(max(years[0] - back, 0.0), 1.0)
        employee = own[FULL_EMPLOYEE] * min(max(years[1] - back, 0.0), 1.0)
        owed += then * (basic * indices[0] + employee * indices[1])
    return owed
