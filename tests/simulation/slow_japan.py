"""Japan's 2018 pension, tax and premium rules, one person and one year at a time.

A test oracle. It shares no code and no parameter file with the product, and every figure is typed
in here. Amounts are yen a year. `options` is a dict in the form of a scenario's public pension,
with nothing left to a default.
"""

import math
from dataclasses import dataclass


@dataclass
class Member:
    """Somebody alive in one year, and what they are paid in it."""

    age: float
    own_pension: float
    survivor_pension: float = 0.0
    widow: bool = False


def claim_factor(claim_age, options):
    # Completed months of age. The slack lets two decimals name a month, as in 66.08.
    months = math.floor(claim_age * 12 + 0.05) - 65 * 12
    if months < 0:
        return 1 - options["early_reduction"] / 12 * -months
    if months < 12:
        return 1.0
    return 1 + options["deferral_increment"] / 12 * months


def share_of_year(age, start_age):
    """How much of the year from `age` to `age + 1` lies after `start_age`."""
    if start_age <= age:
        return 1.0
    if start_age >= age + 1:
        return 0.0
    return age + 1 - start_age


def pension_index(prices, slide, nominal_floor):
    levels = []
    level, last_price, carried = 1.0, 1.0, 0.0
    for year, price in enumerate(prices):
        inflation = price / last_price - 1
        if year >= slide["years"]:
            cut = 0.0
        elif not nominal_floor:
            cut = slide["rate"]
        else:
            due = slide["rate"] + carried
            cut = min(due, inflation) if inflation > 0 else 0.0
            carried = due - cut
        level *= 1 + inflation - cut
        levels.append(level)
        last_price = price
    return levels


def paid_to(who, people, claim_ages, years_lived, year, index, options):
    """What a person alive at the end of `year` receives. `index` holds each tier's level."""
    person, other = people[who], 1 - who
    age = person.age + year
    bereaved = len(people) == 2 and years_lived[other] <= year

    entitled = False
    if bereaved:
        age_when_widowed = person.age + years_lived[other]
        old_enough = person.sex == "female" or age_when_widowed >= 55
        entitled = people[other].employee_pension > 0 and old_enough

    claim_age = claim_ages[who]
    if entitled and options["death_during_deferral"] == "survivor_claims":
        claim_age = min(claim_age, max(65, age_when_widowed))
    multiple = claim_factor(claim_age, options) * share_of_year(age, claim_age)
    basic = person.basic_pension * index["basic"] * multiple
    employee = person.employee_pension * index["employee"] * multiple

    survivor = 0.0
    if entitled:
        start_age = age_when_widowed
        if person.sex == "male":
            start_age = max(start_age, 60)
        if options["death_during_deferral"] == "nothing_paid":
            start_age = max(start_age, claim_age)
        deceased = people[other].employee_pension * index["survivor"]
        if options["survivor_gets_increment"]:
            would_have_been = people[other].age + (start_age - person.age)
            deceased *= max(1, claim_factor(min(claim_ages[other], would_have_been), options))
        deceased *= share_of_year(age, start_age)
        if age < 65:
            survivor = max(0, 3 / 4 * deceased - (basic + employee))
        else:
            survivor = max(0, max(3 / 4 * deceased, deceased / 2 + employee / 2) - employee)

    return Member(age, basic + employee, survivor, widow=bereaved and person.sex == "female")


# From here to `charges`, `yen` is what one yen of the 2018 rules has become.


def pension_income(member, yen):
    pension = member.own_pension
    if member.age < 65 and pension < 1_300_000 * yen:
        income = pension - 700_000 * yen
    elif member.age >= 65 and pension < 3_300_000 * yen:
        income = pension - 1_200_000 * yen
    elif pension < 4_100_000 * yen:
        income = 0.75 * pension - 375_000 * yen
    elif pension < 7_700_000 * yen:
        income = 0.85 * pension - 785_000 * yen
    else:
        income = 0.95 * pension - 1_555_000 * yen
    return max(0, income)


def spouse_claimed_by(member, household, yen):
    if len(household) == 1:
        return None
    first, second = household
    if pension_income(first, yen) >= pension_income(second, yen):
        head, spouse = first, second
    else:
        head, spouse = second, first
    return spouse if member is head else None


def dependant_of(member, household, yen):
    spouse = spouse_claimed_by(member, household, yen)
    return spouse if spouse and pension_income(spouse, yen) <= 380_000 * yen else None


# In 10,000 yen: the spouse's income limit, and the deduction for each band of own income.
SPECIAL_DEDUCTIONS = [
    (95, (31, 21, 11)),
    (100, (26, 18, 9)),
    (105, (21, 14, 7)),
    (110, (16, 11, 6)),
    (115, (11, 8, 4)),
    (120, (6, 4, 2)),
    (123, (3, 2, 1)),
]
INCOME_TAX_SPOUSE = ((48, 32, 16), [(85, (38, 26, 13)), (90, (36, 24, 12)), *SPECIAL_DEDUCTIONS])
RESIDENT_TAX_SPOUSE = ((38, 26, 13), [(90, (33, 22, 11)), *SPECIAL_DEDUCTIONS])


def spouse_deduction(member, household, yen, table):
    spouse, own = spouse_claimed_by(member, household, yen), pension_income(member, yen)
    if spouse is None or own > 10_000_000 * yen:
        return 0
    band = (own > 9_000_000 * yen) + (own > 9_500_000 * yen)
    elderly, rows = table
    if dependant_of(member, household, yen) and spouse.age >= 70:
        return elderly[band] * 10_000 * yen
    for limit, deductions in rows:
        if pension_income(spouse, yen) <= limit * 10_000 * yen:
            return deductions[band] * 10_000 * yen
    return 0


def wholly_exempt(member, household, yen):
    income = pension_income(member, yen)
    if member.widow and income <= 1_250_000 * yen:
        return True
    if dependant_of(member, household, yen):
        return income <= (2 * 350_000 + 210_000) * yen
    return income <= 350_000 * yen


def health_premium(member, household, yen):
    tested = 0.0
    for each in household:
        allowance = 150_000 * yen if each.age >= 65 else 0
        tested += max(0, pension_income(each, yen) - allowance)

    if tested <= 330_000 * yen:
        if member.age < 75:
            relief = 0.7
        elif all(each.own_pension <= 800_000 * yen for each in household):
            relief = 0.9
        else:
            relief = 0.85
    elif tested <= (330_000 + 275_000 * len(household)) * yen:
        relief = 0.5
    elif tested <= (330_000 + 500_000 * len(household)) * yen:
        relief = 0.2
    else:
        relief = 0.0

    base = max(0, pension_income(member, yen) - 330_000 * yen)
    if member.age >= 75:
        return min(45_116 * yen * (1 - relief) + 0.0881 * base, 620_000 * yen)
    medical = min(39_000 * yen * (1 - relief) + 0.0732 * base, 580_000 * yen)
    support = min(12_000 * yen * (1 - relief) + 0.0222 * base, 190_000 * yen)
    return medical + support


def care_premium(member, household, yen):
    if member.age < 65:
        return 0.0
    income = pension_income(member, yen)
    if all(wholly_exempt(each, household, yen) for each in household):
        multiple = 0.45 if member.own_pension <= 800_000 * yen else 0.75
    elif wholly_exempt(member, household, yen):
        multiple = 0.9 if member.own_pension <= 800_000 * yen else 1.0
    elif income < 1_200_000 * yen:
        multiple = 1.2
    elif income < 2_000_000 * yen:
        multiple = 1.3
    elif income < 3_000_000 * yen:
        multiple = 1.5
    else:
        multiple = 1.7
    return multiple * 12 * 5_869 * yen


def income_tax(member, household, premiums, yen):
    deductions = premiums + 380_000 * yen
    deductions += spouse_deduction(member, household, yen, INCOME_TAX_SPOUSE)
    taxable = max(0, pension_income(member, yen) - deductions)

    if taxable <= 1_950_000 * yen:
        tax = 0.05 * taxable
    elif taxable <= 3_300_000 * yen:
        tax = 0.10 * taxable - 97_500 * yen
    elif taxable <= 6_950_000 * yen:
        tax = 0.20 * taxable - 427_500 * yen
    elif taxable <= 9_000_000 * yen:
        tax = 0.23 * taxable - 636_000 * yen
    elif taxable <= 18_000_000 * yen:
        tax = 0.33 * taxable - 1_536_000 * yen
    elif taxable <= 40_000_000 * yen:
        tax = 0.40 * taxable - 2_796_000 * yen
    else:
        tax = 0.45 * taxable - 4_796_000 * yen
    return 1.021 * tax


def resident_tax(member, household, premiums, yen):
    if wholly_exempt(member, household, yen):
        return 0.0
    levy = 5_000 * yen
    income = pension_income(member, yen)
    if dependant_of(member, household, yen) and income <= (2 * 350_000 + 320_000) * yen:
        return levy

    deductions = premiums + 330_000 * yen
    gap = 50_000 * yen
    relief = spouse_deduction(member, household, yen, RESIDENT_TAX_SPOUSE)
    deductions += relief
    if dependant_of(member, household, yen):
        gap += spouse_deduction(member, household, yen, INCOME_TAX_SPOUSE) - relief
    taxable = max(0, income - deductions)

    if taxable <= 2_000_000 * yen:
        credit = 0.05 * min(taxable, gap)
    else:
        credit = 0.05 * max(gap - (taxable - 2_000_000 * yen), 50_000 * yen)
    return levy + 0.10 * taxable - credit


def charges(household, yen):
    total = 0.0
    for member in household:
        premiums = health_premium(member, household, yen) + care_premium(member, household, yen)
        total += premiums
        total += income_tax(member, household, premiums, yen)
        total += resident_tax(member, household, premiums, yen)
    return total


def gross_and_net(people, claim_ages, years_lived, prices, options):
    """The household's pensions before and after charges, as a pair for each year."""
    slide = options["slide"]
    floor = slide["nominal_floor"]
    indices = {
        "basic": pension_index(prices, slide["basic"], floor),
        "employee": pension_index(prices, slide["employee"], floor),
        "survivor": pension_index(prices, slide["survivor"] or slide["employee"], floor),
    }
    pairs = []
    for year, price in enumerate(prices):
        index = {tier: levels[year] for tier, levels in indices.items()}
        household = [
            paid_to(who, people, claim_ages, years_lived, year, index, options)
            for who in range(len(people))
            if years_lived[who] > year
        ]
        gross = sum(member.own_pension + member.survivor_pension for member in household)
        yen = price if options["thresholds_follow_prices"] else 1.0
        pairs.append((gross, gross - charges(household, yen)))
    return pairs


def net_income(people, claim_ages, years_lived, prices, options):
    """Pensions less tax and premiums in each year of one history."""
    actual = gross_and_net(people, claim_ages, years_lived, prices, options)
    if options["taxation"] == "none":
        return [gross for gross, _ in actual]
    if options["taxation"] == "increased_pension":
        return [net for _, net in actual]

    at_65 = gross_and_net(people, [65] * len(people), years_lived, prices, options)
    return [
        gross * net_65 / gross_65 if gross_65 > 0 else net
        for (gross, net), (gross_65, net_65) in zip(actual, at_65, strict=True)
    ]
