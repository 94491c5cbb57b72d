"""Japan's tax, premiums and support benefit from 2026, for one household and year, in 2026's yen.

A test oracle: every figure is typed in here. It covers incomes up to 23m yen. `household` is a
list of the `Income`s of those alive.
"""

import math

ACCESS_AGE = 60
PAYOUT_YIELD = 0.02
YEARLY_LIMIT, LIFETIME_LIMIT = 3_600_000, 18_000_000
TAX_FREE_SHARE, TAX_FREE_CAP = 0.0, 0.0
POT_GROSS_UP, GAINS_GROSS_UP = 0.25, 0.20315

# Each band's top, its rate, and what is then taken off.
INCOME_TAX = [
    (1_950_000, 0.05, 0),
    (3_300_000, 0.10, 97_500),
    (6_950_000, 0.20, 427_500),
    (9_000_000, 0.23, 636_000),
    (18_000_000, 0.33, 1_536_000),
    (40_000_000, 0.40, 2_796_000),
]
# In 10,000 yen: the spouse's income, and the special deduction.
SPECIAL = [(95, 38), (100, 36), (105, 31), (110, 26), (115, 21), (120, 16), (125, 11), (130, 6)]
SPECIAL += [(133, 3)]
CARE_STEPS = [(120, 1.2), (210, 1.3), (320, 1.5), (420, 1.7), (520, 1.9), (620, 2.1), (720, 2.3)]
ANNUITY_TERMS = {
    "male": {60: 19, 65: 15, 70: 12, 75: 8, 80: 6},
    "female": {60: 23, 65: 18, 70: 14, 75: 11, 80: 8},
}


def least_pension_deduction(one):
    return 1_100_000 if one.age >= 65 else 600_000


def pension_income(one):
    if one.pension < 4_100_000:
        deduction = 0.25 * one.pension + 275_000
    elif one.pension < 7_700_000:
        deduction = 0.15 * one.pension + 685_000
    else:
        deduction = min(0.05 * one.pension + 1_455_000, 1_955_000)
    return max(0, one.pension - max(deduction, least_pension_deduction(one)))


def pay_income(one, year):
    if one.pay <= 3_600_000:
        deduction = max(0.3 * one.pay + 80_000, 740_000 if year < 2 else 690_000)
    elif one.pay <= 6_600_000:
        deduction = 0.2 * one.pay + 440_000
    else:
        deduction = min(0.1 * one.pay + 1_100_000, 1_950_000)
    income = max(0, one.pay - deduction)
    return income - max(0, min(income, 100_000) + min(pension_income(one), 100_000) - 100_000)


def income_of(one, year):
    return pension_income(one) + pay_income(one, year) + one.annuity_income


def means(one, year):
    """The gross pension and other income, which the care premium and the benefit look at."""
    return one.pension + pay_income(one, year) + one.annuity_income


def spouse_claimed_by(one, household, year):
    head = max(household, key=lambda each: income_of(each, year))
    others = [each for each in household if each is not one]
    return others[0] if others and one is head else None


def has_dependant(one, household, year):
    spouse = spouse_claimed_by(one, household, year)
    return spouse is not None and income_of(spouse, year) <= 620_000


def spouse_deductions(one, household, year):
    """For income tax, and for resident tax."""
    if (spouse := spouse_claimed_by(one, household, year)) is None:
        return 0, 0
    if has_dependant(one, household, year) and spouse.age >= 70:
        national, local = 48, 38
    else:
        national = next((cut for top, cut in SPECIAL if income_of(spouse, year) <= top * 1e4), 0)
        local = min(national, 33)
    thirds = sum(income_of(one, year) <= limit for limit in (9_000_000, 9_500_000, 10_000_000))
    return math.ceil(national * thirds / 3) * 10_000, math.ceil(local * thirds / 3) * 10_000


def is_exempt(one, household, year):
    limit = 2 * 350_000 + 100_000 + 210_000 if has_dependant(one, household, year) else 450_000
    return income_of(one, year) <= (1_350_000 if one.widow else limit)


def health_premium(one, household, year):
    tested = earners = 0
    for each in household:
        allowance = min(pension_income(each), 150_000) if each.age >= 65 else 0
        tested += income_of(each, year) - allowance
        earners += pension_income(each) > allowance or pay_income(each, year) > 0
    floor = 430_000 + 100_000 * max(0, earners - 1)
    if tested <= floor:
        relief = 0.7
    elif tested <= floor + 310_000 * len(household):
        relief = 0.5
    else:
        relief = 0.2 if tested <= floor + 570_000 * len(household) else 0

    if one.age >= 75:
        medical_relief = 0.72 if relief == 0.7 and year < 2 else relief
        parts = [(53_300, medical_relief, 0.0988, 850_000), (1_300, relief, 0.0026, 21_000)]
    else:
        parts = [(47_600, relief, 0.0751, 670_000), (17_600, relief, 0.028, 260_000)]
        parts += [(1_873, relief, 0.0027, 30_000)]
        parts += [(17_800, relief, 0.0243, 170_000)] if one.age < 65 else []
    base = max(0, income_of(one, year) - 430_000)
    return sum(min(flat * (1 - off) + rate * base, cap) for flat, off, rate, cap in parts)


def care_premium(one, household, year):
    if one.age < 65:
        return 0
    small = means(one, year) <= 826_500
    if all(is_exempt(each, household, year) for each in household):
        multiple = 0.285 if small else 0.485 if means(one, year) <= 1_200_000 else 0.685
    elif is_exempt(one, household, year):
        multiple = 0.9 if small else 1.0
    else:
        income = income_of(one, year)
        multiple = next((times for top, times in CARE_STEPS if income < top * 10_000), 2.4)
    return multiple * 74_700


def on_the_scale(taxable):
    rate, less = next((rate, less) for top, rate, less in INCOME_TAX if taxable <= top)
    return 1.021 * (rate * max(0, taxable) - less)


def gets_widows_deduction(one, year):
    return one.widow and income_of(one, year) <= 5_000_000


def income_tax(one, household, year, premiums):
    income = income_of(one, year)
    if year < 2:
        basic = 1_040_000 if income <= 4_890_000 else 670_000 if income <= 6_550_000 else 620_000
    else:
        basic = 990_000 if income <= 1_320_000 else 620_000
    deductions = premiums + basic + spouse_deductions(one, household, year)[0]
    return on_the_scale(income - deductions - 270_000 * gets_widows_deduction(one, year))


def resident_tax(one, household, year, premiums):
    if is_exempt(one, household, year):
        return 0
    income, dependant = income_of(one, year), has_dependant(one, household, year)
    if dependant and income <= 2 * 350_000 + 100_000 + 320_000:
        return 5_000
    national, local = spouse_deductions(one, household, year)
    widow = gets_widows_deduction(one, year)
    taxable = max(0, income - premiums - 430_000 - local - 260_000 * widow)
    gap = 50_000 + (national - local) * dependant + 10_000 * widow
    credited = min(taxable, gap) if taxable <= 2e6 else max(gap - (taxable - 2e6), 50_000)
    return 5_000 + 0.10 * taxable - 0.05 * credited


def lump_sum_allowance(membership_years):
    years = math.ceil(membership_years)
    return max(800_000, 400_000 * min(years, 20) + 700_000 * max(0, years - 20))


def lump_sum_tax(one):
    taxable = sum(max(0, paid - lump_sum_allowance(years)) for paid, years in one.lump_sums) / 2
    return on_the_scale(taxable) + 0.10 * taxable


def support_benefit(one, household, year):
    if one.age < 65 or not all(is_exempt(each, household, year) for each in household):
        return 0
    limit = 926_500 - 2_400 * (one.age - year > 70)  # Less if born by 1 April 1956.
    share = min(1, max(0, (limit - means(one, year)) / 100_000))
    return 12 * 5_620 * min(1, one.basic_pension / 831_700) * share


def assess(household, year, capital):
    """Tax, premiums and the support benefit."""
    tax = insurance = benefits = 0
    for one in household:
        premiums = health_premium(one, household, year) + care_premium(one, household, year)
        tax += income_tax(one, household, year, premiums)
        tax += resident_tax(one, household, year, premiums)
        tax += 0.20315 * (one.interest + one.dividends + one.gains)
        tax += lump_sum_tax(one)
        insurance += premiums
        benefits += support_benefit(one, household, year)
    return tax, insurance, benefits


def untaxed_room(one):
    return max(0, least_pension_deduction(one) - one.pension)


def basic_rate_room(one):
    return max(0, 4_200_000 - one.pension - one.pay)


def survivors_pension(survivor, deceased):
    """For a survivor of 65 or more, where neither deferred."""
    own, theirs = survivor.get("employee_pension", 0), deceased.get("employee_pension", 0)
    return max(0, 0.75 * theirs - own, (theirs - own) / 2)


def expected_payments(person, death_probabilities):
    return ANNUITY_TERMS[person["sex"]][person["age"]]


def annuity_income_share(price_over_payments):
    return max(0, 1 - math.ceil(100 * price_over_payments) / 100)


def inherit(account, age_at_death):
    if account.kind == "tax_free":
        account.bears_tax, account.cost = True, account.balance
    if account.kind == "pension_pot":
        account.untaxed, account.lump_sum_share = True, 0
