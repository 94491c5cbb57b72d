"""What Japan's tax rules count as a person's income. Money is yen a year.

`rules` is the record that `tax_terms` makes from a parameter file. Here and in the modules that
build on this one, each function works on `Lanes` within a kernel, and on NumPy arrays outside one.
"""

from typing import Any, NamedTuple

from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, Mask, anywhere, maximum, minimum, where
from simulation.pensions.japan_tax_terms import banded


class Taxpayer(NamedTuple):
    """`pension` leaves out a survivor's pension, which counts in no tax and no premium.

    `other` is income that gets no deduction. `stated_premiums` are what the person pays for health
    and care insurance, or are negative to have them worked out.
    """

    pension: Lanes
    age: Any
    alive: Mask
    widow: Mask
    pay: Lanes
    other: Lanes
    stated_premiums: Any


class Income(NamedTuple):
    """`total` is after the deductions for pensions and pay, and `from_pension` is a part of it.

    Means tests look at `tested`, which is the pension in full and all other income.
    """

    total: Lanes
    from_pension: Lanes
    tested: Lanes


@inlined
def income_of(rules: Any, year: int, person: Taxpayer) -> Income:
    is_elderly = person.age >= rules.pension_deduction_elderly_age
    least = where(
        is_elderly, rules.pension_deduction_elderly_minimum, rules.pension_deduction_minimum
    )
    from_pension = _less_deduction(person.pension, least, rules.pension_deduction_lines)
    other = person.other
    if anywhere(person.pay > 0):
        other = other + _from_pay(rules, year, person, from_pension)
    return Income(from_pension + other, from_pension, person.pension + other)


@inlined
def _less_deduction(amount: Lanes, least: Lanes, lines: Any) -> Lanes:
    return maximum(minimum(amount - least, banded(lines, amount)), 0.0)


@inlined
def _from_pay(rules: Any, year: int, person: Taxpayer, from_pension: Lanes) -> Lanes:
    """Someone who has both pay and a pension deducts a little more, but only so much in all."""
    least = rules.pay_minimum if year < rules.pay_later_from_year else rules.pay_later_minimum
    income, most = _less_deduction(person.pay, least, rules.pay_lines), rules.pay_with_pension
    more = maximum(minimum(income, most) + minimum(from_pension, most) - most, 0.0)
    if year >= rules.pay_most_from_year:
        deducted = person.pay - income + person.pension - from_pension
        income = income + maximum(deducted - rules.pay_most_with_pension, 0.0)
    return income - more
