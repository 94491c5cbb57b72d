"""Japan's income tax, resident tax and social insurance on pensions. Money is yen a year.

`rules` is the record that `tax_terms` makes from a parameter file. Each function works on `Lanes`
within a kernel, and on NumPy arrays outside one.
"""

import math
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, Mask, anywhere, ceiling, maximum, minimum, where
from simulation.pensions.japan_tax_terms import banded, stepped, tax_terms
from simulation.pensions.parameter_files import Parameters

# Keeps a whole number of steps from being rounded up for its last digit.
_ROUNDING = 1e-9


class Taxpayer(NamedTuple):
    """`pension` leaves out a survivor's pension, which counts in no tax and no premium."""

    pension: Lanes
    age: Any
    alive: Mask
    widow: Mask


@dataclass(frozen=True)
class Taxpayers:
    """A household's members over the years. Arrays are `[person, history, year]`."""

    pensions: Floats
    ages: Floats
    alive: Flags
    widow: Flags


class _Spouse(NamedTuple):
    """The deductions for a spouse under each tax, and whether that spouse is a dependant."""

    national: Lanes
    local: Lanes
    is_dependant: Mask


def tax_and_premiums(rules: Parameters, people: Taxpayers) -> Floats:
    """All that each member pays, by `[person, history, year]`."""
    record, arrays = tax_terms(rules), list(np.broadcast_arrays(*vars(people).values()))
    terms = SimpleNamespace(**{name: record[name] for name in record.dtype.names})
    charges: Floats = np.empty(arrays[0].shape)
    for year in range(charges.shape[2]):
        one, *others = (
            Taxpayer(*fields) for fields in zip(*(a[..., year] for a in arrays), strict=True)
        )
        other = others[0] if others else Taxpayer(*map(np.zeros_like, one))
        charges[..., year] = household_charges(terms, year, one, other)[: len(charges)]
    return charges


@inlined
def household_charges(rules: Any, year: int, one: Taxpayer, other: Taxpayer) -> tuple[Lanes, Lanes]:
    """All that each pays in one year. Resident tax is charged in the year of the income."""
    first, second = _pension_income(rules, one), _pension_income(rules, other)
    # The one with the larger income claims for the other, while the other lives.
    first_claims, second_claims = (first >= second) & other.alive, (second > first) & one.alive
    spouse_age = where(first_claims, other.age, one.age)
    spouse = _spouse(rules, maximum(first, second), minimum(first, second), spouse_age)
    first_spouse, second_spouse = (
        _if_claimed(spouse, first_claims),
        _if_claimed(spouse, second_claims),
    )

    first_exempt = _exempt_from_resident_tax(rules, one, first, first_spouse.is_dependant)
    second_exempt = _exempt_from_resident_tax(rules, other, second, second_spouse.is_dependant)
    both_exempt, relief = (
        first_exempt & second_exempt,
        _health_relief(rules, one, first, other, second),
    )
    first_premiums = _health_premium(rules, one, first, relief)
    first_premiums = first_premiums + _care_premium(rules, one, first, first_exempt, both_exempt)
    second_premiums = _health_premium(rules, other, second, relief)
    second_premiums = second_premiums + _care_premium(
        rules, other, second, second_exempt, both_exempt
    )

    first_taxes = _taxes(rules, year, first, first_premiums, first_spouse, first_exempt)
    second_taxes = _taxes(rules, year, second, second_premiums, second_spouse, second_exempt)
    return (
        where(one.alive, first_premiums + first_taxes, 0.0),
        where(other.alive, second_premiums + second_taxes, 0.0),
    )


@inlined
def _pension_income(rules: Any, person: Taxpayer) -> Lanes:
    """The pension less the public pension deduction, which is what the tax rules call income."""
    is_elderly = person.age >= rules.pension_deduction_elderly_age
    least = where(
        is_elderly, rules.pension_deduction_elderly_minimum, rules.pension_deduction_minimum
    )
    income = minimum(person.pension - least, banded(rules.pension_deduction_lines, person.pension))
    return maximum(income, 0.0)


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
def _taxes(
    rules: Any, year: int, income: Lanes, premiums: Lanes, spouse: _Spouse, is_exempt: Mask
) -> Lanes:
    """Income tax and resident tax."""
    latest = 0
    for number in range(len(rules.income_additions_from)):
        latest = number if year >= rules.income_additions_from[number] else latest
    deduction = rules.income_basic_deduction + stepped(rules.income_additions[latest], income)
    taxable = maximum(income - premiums - deduction - spouse.national, 0.0)
    income_tax = banded(rules.income_lines, taxable) * (1 + rules.income_surtax)

    # The adjustment credit makes up for the gap by which these deductions are below income tax's.
    taxable = maximum(income - premiums - rules.resident_basic_deduction - spouse.local, 0.0)
    gap = rules.resident_basic_gap + where(spouse.is_dependant, spouse.national - spouse.local, 0.0)
    excess = maximum(taxable - rules.resident_credit_taper_from, 0.0)
    credited = minimum(taxable, maximum(gap - excess, rules.resident_basic_gap))
    rated = rules.resident_rate * taxable - rules.resident_credit_rate * credited
    limit = _exemption_limit(rules, spouse.is_dependant, rules.resident_rate_exempt_with_dependant)
    resident_tax = rules.resident_flat_levy + where(income > limit, rated, 0.0)
    return income_tax + where(is_exempt, 0.0, resident_tax)


@inlined
def _tested_income(rules: Any, person: Taxpayer, income: Lanes) -> Lanes:
    is_pensioner = person.age >= rules.pension_deduction_elderly_age
    return maximum(income - where(is_pensioner, rules.health_pensioner_deduction, 0.0), 0.0)


@inlined
def _health_relief(
    rules: Any, one: Taxpayer, first_income: Lanes, other: Taxpayer, second_income: Lanes
) -> tuple[Lanes, Lanes]:
    """The share of the flat sum that a poorer household is let off, under each of the schemes."""
    first = _tested_income(rules, one, first_income)
    second = _tested_income(rules, other, second_income)
    allowed = where((first > 0) & (second > 0), rules.health_second_pensioner_allowance, 0.0)
    over = first + second - allowed - rules.health_income_deduction
    per_head = where(one.alive & other.alive, over * 0.5, over)
    light = where(per_head <= rules.health_light_relief_per_head, rules.health_light_relief, 0.0)
    relief = where(per_head <= rules.health_half_relief_per_head, rules.health_half_relief, light)
    latter_stage_top = where(
        maximum(one.pension, other.pension) <= rules.health_small_pension,
        rules.health_latter_stage_small_pension_relief,
        rules.health_latter_stage_top_relief,
    )
    national = where(over <= 0, rules.health_national_top_relief, relief)
    return national, where(over <= 0, latter_stage_top, relief)


@inlined
def _health_parts(parts: Floats, relief: Lanes, rated: Lanes) -> Lanes:
    """Each part is a flat sum less the relief, plus a rate on income, up to a cap."""
    premium = 0.0 * rated
    for part in range(len(parts)):
        flat, rate, cap = parts[part, 0], parts[part, 1], parts[part, 2]
        if flat == math.inf:
            break
        premium = premium + minimum(flat * (1 - relief) + rate * rated, cap)
    return premium


@inlined
def _health_premium(
    rules: Any, person: Taxpayer, income: Lanes, relief: tuple[Lanes, Lanes]
) -> Lanes:
    rated, premium = maximum(income - rules.health_income_deduction, 0.0), 0.0 * income
    is_old = person.age >= rules.health_latter_stage_age
    if anywhere(is_old):
        premium = _health_parts(rules.health_latter_stage, relief[1], rated)
    if anywhere(person.age < rules.health_latter_stage_age):
        premium = where(is_old, premium, _health_parts(rules.health_national, relief[0], rated))
    return premium


@inlined
def _care_premium(
    rules: Any, person: Taxpayer, income: Lanes, is_exempt: Mask, all_are_exempt: Mask
) -> Lanes:
    """A multiple of the base premium, set by income and by who is exempt from resident tax."""
    untaxed = where(
        all_are_exempt,
        stepped(rules.care_exempt_household, person.pension),
        stepped(rules.care_taxed_household, person.pension),
    )
    multiple = where(is_exempt, untaxed, stepped(rules.care_taxed, income))
    return where(person.age >= rules.care_from_age, multiple * rules.care_base, 0.0)
