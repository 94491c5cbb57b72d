"""Japan's income tax and resident tax, and a couple's bills with their premiums, in yen a year."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, Mask, anywhere, ceiling, maximum, minimum, where
from simulation.pensions.japan_income import Income, Taxpayer, income_of
from simulation.pensions.japan_premiums import care_premium, health_premium, health_relief
from simulation.pensions.japan_tax_terms import banded, stepped, tax_terms
from simulation.pensions.parameter_files import Parameters

# Keeps a whole number of steps from being rounded up for its last digit.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Taxpayers:
    """A household's members over the years. Arrays are `[person, history, year]`."""

    pensions: Floats
    ages: Floats
    alive: Flags
    widow: Flags


class Bill(NamedTuple):
    """What one person pays, and what means tests need to know. `taxable` is for resident tax."""

    income_tax: Lanes
    resident_tax: Lanes
    health_premium: Lanes
    care_premium: Lanes
    income: Income
    taxable: Lanes
    is_exempt: Mask


class _Spouse(NamedTuple):
    """The deductions for a spouse under each tax, and whether that spouse is a dependant."""

    national: Lanes
    local: Lanes
    is_dependant: Mask


def tax_and_premiums(rules: Parameters, people: Taxpayers) -> Floats:
    """All that each member pays on pensions alone, by `[person, history, year]`."""
    terms, arrays = tax_terms(rules), list(np.broadcast_arrays(*vars(people).values()))
    charges: Floats = np.empty(arrays[0].shape)
    for year in range(charges.shape[2]):
        fields = zip(*(array[..., year] for array in arrays), strict=True)
        one, *others = (Taxpayer._make((*own, 0.0, 0.0, -1.0)) for own in fields)
        other = others[0] if others else Taxpayer(*map(np.zeros_like, one))
        for number, bill in enumerate(bills_of(terms, year, one, other)[: len(charges)]):
            charges[number, :, year] = sum(bill[:4])
    return charges


@inlined
def bills_of(rules: Any, year: int, one: Taxpayer, other: Taxpayer) -> tuple[Bill, Bill]:
    """Resident tax and premiums are charged in the year of the income, not the one after."""
    incomes = income_of(rules, year, one), income_of(rules, year, other)
    first, second = incomes[0].total, incomes[1].total
    # The one with the larger income claims for the other, while the other lives.
    first_claims, second_claims = (first >= second) & other.alive, (second > first) & one.alive
    spouse_age = where(first_claims, other.age, one.age)
    spouse = _spouse(rules, maximum(first, second), minimum(first, second), spouse_age)
    spouses = _if_claimed(spouse, first_claims), _if_claimed(spouse, second_claims)

    first_exempt = _exempt_from_resident_tax(rules, one, first, spouses[0].is_dependant)
    second_exempt = _exempt_from_resident_tax(rules, other, second, spouses[1].is_dependant)
    both, relief = (
        first_exempt & second_exempt,
        health_relief(rules, one, incomes[0], other, incomes[1]),
    )
    return (
        _bill(rules, year, one, incomes[0], spouses[0], relief, first_exempt, both),
        _bill(rules, year, other, incomes[1], spouses[1], relief, second_exempt, both),
    )


@inlined
def lump_sum_taxes(rules: Any, over_allowance: Lanes) -> tuple[Lanes, Lanes]:
    """Income tax and resident tax on a retirement lump sum, half of which is taxed apart."""
    taxable = over_allowance * 0.5
    national = banded(rules.income_lines, taxable) * (1 + rules.income_surtax)
    return national, rules.resident_rate * taxable


@inlined
def _bill(
    rules: Any,
    year: int,
    person: Taxpayer,
    income: Income,
    spouse: _Spouse,
    relief: tuple[Lanes, Lanes, Mask],
    is_exempt: Mask,
    all_are_exempt: Mask,
) -> Bill:
    health = health_premium(rules, year, person, income.total, relief)
    care = care_premium(rules, person, income, is_exempt, all_are_exempt)
    if anywhere(person.stated_premiums >= 0):
        health, care = 0.0 * health + person.stated_premiums, 0.0 * care
    is_widow = person.widow & (income.total <= rules.income_widow_limit)
    national = _income_tax(rules, year, income.total, health + care, spouse, is_widow)
    local, taxable = _resident_tax(rules, income.total, health + care, spouse, is_widow)
    return Bill(
        where(person.alive, national, 0.0),
        where(person.alive & ~is_exempt, local, 0.0),
        where(person.alive, health, 0.0),
        where(person.alive, care, 0.0),
        income,
        taxable,
        is_exempt,
    )


@inlined
def _spouse(rules: Any, own_income: Lanes, spouse_income: Lanes, spouse_age: Lanes) -> _Spouse:
    is_dependant = spouse_income <= rules.spouse_income_limit
    is_elderly, step = spouse_age >= rules.spouse_elderly_age, rules.spouse_rounding_step
    special, thirds = (
        stepped(rules.spouse_special, spouse_income),
        stepped(rules.spouse_thirds, own_income),
    )

    def deduction(ordinary: float, elderly: float) -> Lanes:
        full = where(is_dependant, where(is_elderly, elderly, ordinary), minimum(special, ordinary))
        return ceiling(full * thirds * (1 / (3 * step)) - _ROUNDING) * step

    return _Spouse(
        deduction(rules.income_spouse_deduction, rules.income_elderly_spouse_deduction),
        deduction(rules.resident_spouse_deduction, rules.resident_elderly_spouse_deduction),
        is_dependant,
    )


@inlined
def _if_claimed(spouse: _Spouse, claims: Mask) -> _Spouse:
    national, local = where(claims, spouse.national, 0.0), where(claims, spouse.local, 0.0)
    return _Spouse(national, local, claims & spouse.is_dependant)


@inlined
def _exemption_limit(rules: Any, has_dependant: Mask, addition: float) -> Lanes:
    """The income up to which no resident tax is due. It is higher with a dependent spouse."""
    alone = rules.resident_exempt_per_head + rules.resident_exempt_addition
    return where(has_dependant, alone + rules.resident_exempt_per_head + addition, alone)


@inlined
def _exempt_from_resident_tax(
    rules: Any, person: Taxpayer, income: Lanes, has_dependant: Mask
) -> Mask:
    small = income <= _exemption_limit(rules, has_dependant, rules.resident_exempt_with_dependant)
    return small | (person.widow & (income <= rules.resident_widow_exempt))


@inlined
def _income_tax(
    rules: Any, year: int, income: Lanes, premiums: Lanes, spouse: _Spouse, is_widow: Mask
) -> Lanes:
    latest = 0
    for number in range(len(rules.income_additions_from)):
        latest = number if year >= rules.income_additions_from[number] else latest
    deduction = rules.income_basic_deduction + stepped(rules.income_additions[latest], income)
    family = where(is_widow, rules.income_widow_deduction, spouse.national)
    taxable = maximum(income - premiums - deduction - family, 0.0)
    return banded(rules.income_lines, taxable) * (1 + rules.income_surtax)


@inlined
def _resident_tax(
    rules: Any, income: Lanes, premiums: Lanes, spouse: _Spouse, is_widow: Mask
) -> tuple[Lanes, Lanes]:
    """What is due from someone who is not exempt, and the taxable income."""
    family = where(is_widow, rules.resident_widow_deduction, spouse.local)
    taxable = maximum(income - premiums - rules.resident_basic_deduction - family, 0.0)
    # The adjustment credit makes up for the gap by which these deductions are below income tax's.
    gap = where(spouse.is_dependant, spouse.national - spouse.local, 0.0)
    gap = rules.resident_basic_gap + where(is_widow, rules.resident_widow_gap, gap)
    excess = maximum(taxable - rules.resident_credit_taper_from, 0.0)
    credited = minimum(taxable, maximum(gap - excess, rules.resident_basic_gap))
    rated = rules.resident_rate * taxable - rules.resident_credit_rate * credited
    limit = _exemption_limit(rules, spouse.is_dependant, rules.resident_rate_exempt_with_dependant)
    return rules.resident_flat_levy + where(income > limit, rated, 0.0), taxable
