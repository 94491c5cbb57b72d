"""The UK's tax and Pension Credit from 2026, for one household and one year, with no inflation.

A test oracle: every figure is typed in here. It covers the new State Pension outside Scotland.
Amounts are pounds a year, and `household` is a list of the `Income`s of those alive.
"""

import math

ACCESS_AGE = 57
PAYOUT_YIELD = 0.03
YEARLY_LIMIT, LIFETIME_LIMIT = 20_000, math.inf
TAX_FREE_SHARE, TAX_FREE_CAP = 0.25, 268_275
POT_GROSS_UP, GAINS_GROSS_UP = 0.20, 0.0
ALLOWANCE, BASIC_BAND, HIGHER_BAND = 12_570, 37_700, 125_140
PENSION_AGE = 66


def total_income(one):
    return one.pension + one.pay + one.interest + one.annuity_income + one.dividends


def allowance_of(one):
    return max(0, ALLOWANCE - max(0, total_income(one) - 100_000) / 2)


def in_bands(start, amount, rates):
    """The tax on `amount`, stacked on top of `start`."""
    edges = [0, BASIC_BAND, HIGHER_BAND, math.inf]
    return sum(
        rate * max(0, min(start + amount, top) - max(start, bottom))
        for rate, bottom, top in zip(rates, edges, edges[1:], strict=False)
    )


def income_tax(one, year, given_up=0):
    """What pensions and pay leave of the allowance goes wherever it saves most."""
    allowance, earned = max(0, allowance_of(one) - given_up), one.pension + one.pay
    left, interest = max(0, allowance - earned), one.interest + one.annuity_income
    splits = (0, left, interest - 6_000, interest - 5_500, interest - 5_000)
    return min(
        tax_on(
            max(0, earned - allowance), interest - part, max(0, one.dividends - left + part), year
        )
        for part in (min(max(split, left - one.dividends, 0), left, interest) for split in splits)
    )


def tax_on(earned, interest, dividends, year):
    taxed = earned, interest, dividends
    tax = in_bands(0, earned, (0.20, 0.40, 0.45))

    savings_allowance = 1_000 if sum(taxed) <= BASIC_BAND else 500 * (sum(taxed) <= HIGHER_BAND)
    free = min(interest, max(0, 5_000 - earned) + savings_allowance)
    rates = (0.20, 0.40, 0.45) if year == 0 else (0.24, 0.44, 0.49)
    tax += in_bands(earned + free, interest - free, rates)

    free = min(dividends, 500)
    return tax + in_bands(earned + interest + free, dividends - free, (0.1075, 0.3575, 0.3935))


def taxable_income(one):
    return max(0, total_income(one) - allowance_of(one))


def gains_tax(one):
    return in_bands(taxable_income(one), max(0, one.gains - 3_000), (0.18, 0.24, 0.24))


def income_taxes(household, year):
    """The least that they can pay, with or without the marriage allowance."""
    ways = [sum(income_tax(one, year) for one in household)]
    may_give = all(one.married and taxable_income(one) <= BASIC_BAND for one in household)
    if len(household) == 2 and may_give:
        for giver, receiver in (household, household[::-1]):
            ways.append(income_tax(giver, year, 1_260) + max(0, income_tax(receiver, year) - 252))
    return min(ways)


def national_insurance(one):
    if one.age >= PENSION_AGE:
        return 0
    return 0.08 * max(0, min(one.pay, 50_270) - 12_570) + 0.02 * max(0, one.pay - 50_270)


def pension_credit(household, capital, tax):
    if any(one.age < PENSION_AGE for one in household):
        return 0
    guarantee, earnings_ignored = (238.00, 5) if len(household) == 1 else (363.25, 10)
    income = max(0, sum(one.pay for one in household) - 52 * earnings_ignored) - tax
    for one in household:
        could_buy = one.pots * (0.082 + 0.002 * (one.age - 65))
        income += one.state_pension + one.annuity_payments + max(could_buy, one.drawn_from_pots)
    income += 52 * math.ceil(max(0, capital - 10_000) / 500)
    return max(0, 52 * guarantee - income)


def assess(household, year, capital):
    """Tax, National Insurance and Pension Credit."""
    counted = (one.pension + one.pay + one.annuity_income for one in household)
    on_counted = sum(0.2 * max(0, income - ALLOWANCE) for income in counted)
    tax = income_taxes(household, year) + sum(map(gains_tax, household))
    insurance = sum(map(national_insurance, household))
    return tax, insurance, pension_credit(household, capital, min(tax, on_counted))


def untaxed_room(one):
    return max(0, ALLOWANCE - one.pension - one.pay)


def basic_rate_room(one):
    return max(0, ALLOWANCE + BASIC_BAND - total_income(one))


def survivors_pension(survivor, deceased):
    """Nothing of a new State Pension is inherited, without a protected payment."""
    return 0


def expected_payments(person, death_probabilities):
    """The number of years' ends that someone is expected to see."""
    alive, total = 1.0, 0.0
    for chance in death_probabilities:
        alive *= 1 - chance
        total += alive
    return total


def annuity_income_share(price_over_payments):
    return max(0, 1 - price_over_payments)


def inherit(account, age_at_death):
    if account.kind == "taxable":
        account.cost = account.balance
    if account.kind == "pension_pot":
        account.untaxed, account.tax_free_share = age_at_death < 75, 0
