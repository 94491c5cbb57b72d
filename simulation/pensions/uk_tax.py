"""The UK's income tax, capital gains tax and National Insurance, in pounds at today's thresholds.

`rules` is the record that `tax_rules` makes from the parameter file. Each `inlined` function works
on `Lanes` within a kernel, and on NumPy arrays outside one.
"""

from typing import Any, NamedTuple

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, Mask, anywhere, ceiling, maximum, minimum, where
from simulation.engine.records import filled_table, record_of
from simulation.pensions.parameter_files import Parameters

_BANDS = 6


class Taxpayer(NamedTuple):
    """`earned` is pensions and pay, and `savings` is interest and the taxable part of annuities."""

    earned: Lanes
    savings: Lanes
    dividends: Lanes
    gains: Lanes
    has_pension_age: Mask


def tax_rules(parameters: Parameters, *, is_scottish: bool, has_announced: bool) -> Any:
    """Each plain number `section.name` of `[law]` becomes the field `section_name`."""
    law = parameters["law"]
    fields: dict[str, Any] = {
        f"{section}_{name}": value
        for section, values in law.items()
        for name, value in values.items()
        if isinstance(value, int | float)
    }
    income, savings = law["income"], law["savings"]
    region = law["scotland"] if is_scottish else income
    later = savings["announced_rates" if has_announced else "later_rates"]
    scales = {
        "earned_bands": (region["bands"], region["rates"]),
        "savings_bands": (income["bands"], savings["rates"]),
        "later_savings_bands": (income["bands"], later),
        "dividend_bands": (income["bands"], law["dividends"]["rates"]),
    }
    for name, (starts, rates) in scales.items():
        fields[name] = filled_table(
            list(zip(starts, np.diff(rates, prepend=0), strict=True)), 2, _BANDS
        )
    fields["earned_basic_to"] = region["basic_to"]
    fields["pension_allowance_last_year"] *= has_announced
    return record_of(fields)


@inlined
def couples_tax(
    rules: Any, year: int, full_pension: Lanes, one: Taxpayer, other: Taxpayer, are_married: Mask
) -> Lanes:
    """Income tax and gains tax, with the marriage allowance wherever it saves any."""
    taxes = _tax(rules, year, full_pension, one, 0.0), _tax(rules, year, full_pension, other, 0.0)
    # If neither's pensions and pay use up the allowance, it goes to the one with more tax.
    either_may = maximum(one.earned, other.earned) < rules.income_allowance
    first_gives = where(either_may, taxes[0][0] - taxes[1][0], one.earned - other.earned) < 0
    giver, receiver = _either(first_gives, one, other), _either(first_gives, other, one)
    is_basic = _income(receiver) <= rules.income_allowance + rules.earned_basic_to
    may_give = are_married & is_basic & (giver.earned < rules.income_allowance)
    both = taxes[0][0] + taxes[1][0]
    if anywhere(may_give):
        given = rules.income_marriage_allowance
        relief = minimum(
            where(first_gives, taxes[1][0], taxes[0][0]), rules.income_basic_rate * given
        )
        after = _tax(rules, year, full_pension, giver, given)
        before = where(first_gives, taxes[0][0] + taxes[0][1], taxes[1][0] + taxes[1][1])
        cost = after[0] + after[1] - before
        both = both - where(may_give, maximum(relief - cost, 0.0), 0.0)
    return both + taxes[0][1] + taxes[1][1]


@inlined
def national_insurance(rules: Any, pay: Lanes) -> Lanes:
    """An employee's, before State Pension age."""
    above = maximum(pay - rules.insurance_upper_limit, 0.0)
    within = maximum(pay - rules.insurance_threshold, 0.0) - above
    return rules.insurance_rate * within + rules.insurance_upper_rate * above


@inlined
def _income(person: Taxpayer) -> Lanes:
    return person.earned + person.savings + person.dividends


@inlined
def _either(is_first: Mask, one: Taxpayer, other: Taxpayer) -> Taxpayer:
    return Taxpayer(
        where(is_first, one.earned, other.earned),
        where(is_first, one.savings, other.savings),
        where(is_first, one.dividends, other.dividends),
        where(is_first, one.gains, other.gains),
        (is_first & one.has_pension_age) | (~is_first & other.has_pension_age),
    )


@inlined
def _scale(bands: Floats, amount: Lanes) -> Lanes:
    """Each row of `bands` has a threshold, and by how much the rate rises there."""
    tax = bands[0, 1] * amount
    for band in range(1, len(bands)):
        if not anywhere(amount > bands[band, 0]):
            break
        tax = tax + bands[band, 1] * maximum(amount - bands[band, 0], 0.0)
    return tax


@inlined
def _on_investments(
    rules: Any, year: int, person: Taxpayer, allowance: Lanes, earned: Lanes, taxable: Lanes
) -> Lanes:
    """The tax on interest and dividends, where pensions and pay are `earned` of the `taxable`."""
    free = where(
        taxable > rules.income_basic_to, rules.savings_higher_allowance, rules.savings_allowance
    )
    free = where(taxable > rules.income_higher_to, 0.0, free)
    nil_rate_to = maximum(earned, rules.savings_starting_band) + free
    # Where interest bears no tax anyway, the allowance is set against dividends instead.
    with_savings = maximum(
        person.earned + person.savings - allowance,
        minimum(minimum(earned + person.savings, nil_rate_to), taxable),
    )
    untaxed = minimum(nil_rate_to, with_savings)
    bands = (
        rules.savings_bands if year < rules.savings_later_from_year else rules.later_savings_bands
    )
    tax = _scale(bands, with_savings) - _scale(bands, untaxed)
    untaxed = minimum(with_savings + rules.dividends_allowance, taxable)
    return tax + _scale(rules.dividend_bands, taxable) - _scale(rules.dividend_bands, untaxed)


@inlined
def _tax(
    rules: Any, year: int, full_pension: Lanes, person: Taxpayer, given_up: float
) -> tuple[Lanes, Lanes]:
    """Income tax and gains tax. Pensions and pay fill the bands first, then interest, then
    dividends."""
    income = _income(person)
    withdrawn = maximum(income - rules.income_allowance_withdrawn_from, 0.0) * 0.5
    allowance = maximum(rules.income_allowance - given_up - withdrawn, 0.0)
    earned, taxable = maximum(person.earned - allowance, 0.0), maximum(income - allowance, 0.0)
    tax = _scale(rules.earned_bands, earned)
    if anywhere(taxable > earned):
        tax = tax + _on_investments(rules, year, person, allowance, earned, taxable)
        # Until April 2027 the allowance may be moved off pensions and pay. Filling the basic band
        # with them lifts the savings and dividend allowances to where they spare more.
        filled = minimum(person.earned, rules.income_basic_to)
        may_move = (filled > earned) & (taxable > rules.income_basic_to)
        if year < rules.savings_later_from_year and anywhere(may_move):
            moved = _on_investments(rules, year, person, allowance, filled, taxable)
            tax = where(may_move, minimum(tax, moved + _scale(rules.earned_bands, filled)), tax)
    if rules.pension_allowance_first_year <= year <= rules.pension_allowance_last_year:
        most = ceiling(rules.income_basic_rate * (full_pension - rules.income_allowance) - 1e-9)
        relief = maximum(
            most - maximum(income - full_pension, 0.0) * rules.pension_allowance_taper, 0.0
        )
        tax = maximum(tax - where(person.has_pension_age, relief, 0.0), 0.0)

    gains = maximum(person.gains - rules.gains_allowance, 0.0)
    within = minimum(gains, maximum(rules.income_basic_to - taxable, 0.0))
    return tax, rules.gains_rate * within + rules.gains_higher_rate * (gains - within)
