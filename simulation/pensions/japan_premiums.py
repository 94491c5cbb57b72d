"""Japan's premiums for health and long-term-care insurance, as those outside work pay them."""

import math
from typing import Any

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, Mask, anywhere, maximum, minimum, where
from simulation.pensions.japan_income import Income, Taxpayer
from simulation.pensions.japan_tax_terms import stepped


@inlined
def health_relief(
    rules: Any, one: Taxpayer, first_income: Income, other: Taxpayer, second_income: Income
) -> tuple[Lanes, Lanes, Mask]:
    """The share of the flat sum that a poorer household is let off, under each of the schemes.

    The last item says whether that is the top relief.
    """
    first = _tested_income(rules, one, first_income)
    second = _tested_income(rules, other, second_income)
    # Each must have a pension or pay. The margin is for rounding in the difference.
    are_both_paid = (first - one.other > 1e-6) & (second - other.other > 1e-6)
    allowed = where(are_both_paid, rules.health_second_pensioner_allowance, 0.0)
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
    return national, where(over <= 0, latter_stage_top, relief), over <= 0


@inlined
def health_premium(
    rules: Any, year: int, person: Taxpayer, income: Lanes, relief: tuple[Lanes, Lanes, Mask]
) -> Lanes:
    """Before 65 it has a part for care insurance, which is billed with it."""
    rated, premium = maximum(income - rules.health_income_deduction, 0.0), 0.0 * income
    is_old = person.age >= rules.health_latter_stage_age
    if anywhere(is_old):
        premium = _parts(rules.health_latter_stage, relief[1], rated)
        if year < rules.health_extra_relief_years:
            more = rules.health_extra_relief * rules.health_latter_stage[0, 0]
            premium = premium - where(relief[2], more, 0.0)
    if anywhere(person.age < rules.health_latter_stage_age):
        premium = where(is_old, premium, _parts(rules.health_national, relief[0], rated))
    has_care_part = (person.age >= rules.health_care_part_from) & (person.age < rules.care_from_age)
    if anywhere(has_care_part):
        care_part = _parts(rules.health_care_part, relief[0], rated)
        premium = premium + where(has_care_part, care_part, 0.0)
    return premium


@inlined
def care_premium(
    rules: Any, person: Taxpayer, income: Income, is_exempt: Mask, all_are_exempt: Mask
) -> Lanes:
    """A multiple of the base premium, set by income and by who is exempt from resident tax."""
    untaxed = where(
        all_are_exempt,
        stepped(rules.care_exempt_household, income.tested),
        stepped(rules.care_taxed_household, income.tested),
    )
    multiple = where(is_exempt, untaxed, stepped(rules.care_taxed, income.total))
    return where(person.age >= rules.care_from_age, multiple * rules.care_base, 0.0)


@inlined
def _tested_income(rules: Any, person: Taxpayer, income: Income) -> Lanes:
    is_pensioner = person.age >= rules.pension_deduction_elderly_age
    most = where(is_pensioner, rules.health_pensioner_deduction, 0.0)
    return income.total - minimum(income.from_pension, most)


@inlined
def _parts(parts: Floats, relief: Lanes, rated: Lanes) -> Lanes:
    """Each part is a flat sum less the relief, plus a rate on income, up to a cap."""
    premium = 0.0 * rated
    for part in range(len(parts)):
        flat, rate, cap = parts[part, 0], parts[part, 1], parts[part, 2]
        if flat == math.inf:
            break
        premium = premium + minimum(flat * (1 - relief) + rate * rated, cap)
    return premium
