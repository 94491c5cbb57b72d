"""Japan's income tax, resident tax and social insurance on pensions. Money is yen a year."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from actuarial.arrays import Flags, Floats
from simulation.pensions.parameter_files import Parameters


@dataclass(frozen=True)
class Taxpayers:
    """A household's members as the tax rules see them. Arrays are `[person, history, year]`.

    `pensions` leaves out survivors' pensions, which count in no tax and no premium.
    """

    pensions: Floats
    ages: Floats
    alive: Flags
    widow: Flags


def tax_and_premiums(rules: Parameters, people: Taxpayers) -> Floats:
    """All that each member pays. Resident tax is charged in the year of the income."""
    income = _pension_income(rules["pension_deduction"], people)
    spouse = rules["spouse"]
    claims = _claims_for_spouse(people, income)
    supports = claims & (income[::-1] <= spouse["income_limit"])
    exempt = _exempt_from_resident_tax(rules["resident"], people, income, supports)
    premiums = _health_premium(rules, people, income)
    premiums += _care_premium(rules["care"], people, income, exempt)

    national, local = rules["income"], rules["resident"]
    national_spouse, local_spouse = (
        claims * _spouse_deduction(spouse, tax, people.ages, income) for tax in (national, local)
    )
    national_deduction = _basic_deduction(national, income) + national_spouse
    local_deduction = local["basic_deduction"] + local_spouse
    basic_gap = local.get("basic_gap", national["basic_deduction"] - local["basic_deduction"])
    taxable = np.maximum(income - premiums - national_deduction, 0.0)
    income_tax = _banded(national, taxable) * (1 + national["surtax"])
    resident_tax = local["flat_levy"] + _resident_rate_part(
        local,
        taxable=np.maximum(income - premiums - local_deduction, 0.0),
        deduction_gap=basic_gap + supports * (national_spouse - local_spouse),
        smallest_gap=basic_gap,
    ) * (income > _exemption_limit(local, supports, "rate_exempt_with_dependant"))
    return np.asarray((premiums + income_tax + resident_tax * ~exempt) * people.alive)


def _banded(bands: Parameters, amount: Floats) -> Floats:
    """A progressive scale, as the largest of rate × amount − allowance over its bands."""
    lines = zip(bands["rates"], bands["allowances"], strict=True)
    return np.asarray(reduce(np.maximum, (rate * amount - allowance for rate, allowance in lines)))


def _basic_deduction(rules: Parameters, income: Floats) -> Floats:
    deduction = np.full(income.shape, float(rules["basic_deduction"]))
    for addition in rules.get("additions", []):
        years = np.s_[..., addition["from_year"] :]
        band = np.searchsorted(addition["income_limits"], income[years])
        deduction[years] = rules["basic_deduction"] + np.take(addition["amounts"], band)
    return deduction


def _pension_income(rules: Parameters, people: Taxpayers) -> Floats:
    """The pension less the public pension deduction, which is what the tax rules call income."""
    elderly = people.ages >= rules["elderly_age"]
    minimum = np.where(elderly, rules["elderly_minimum"], rules["minimum"])
    income = np.minimum(people.pensions - minimum, _banded(rules, people.pensions))
    return np.asarray(np.maximum(income, 0.0))


def _claims_for_spouse(people: Taxpayers, income: Floats) -> Flags:
    """Who claims the spouse deduction: the one with the larger income, while the other lives."""
    if len(income) == 1:
        return np.zeros(income.shape, dtype=np.bool_)
    larger = np.stack([income[0] >= income[1], income[1] > income[0]])
    return np.asarray(larger & people.alive[::-1])


def _spouse_deduction(rules: Parameters, tax: Parameters, ages: Floats, income: Floats) -> Floats:
    elderly = ages[::-1] >= rules["elderly_age"]
    ordinary = np.where(elderly, tax["elderly_spouse_deduction"], tax["spouse_deduction"])
    special = np.minimum(rules["special_deductions"], tax["spouse_deduction"])
    special = special[np.searchsorted(rules["special_income_limits"], income[::-1])]
    full = np.where(income[::-1] <= rules["income_limit"], ordinary, special)
    thirds = np.take(
        rules["own_income_thirds"], np.searchsorted(rules["own_income_limits"], income)
    )
    return np.asarray(
        np.ceil(full * thirds / (3 * rules["rounding_step"])) * rules["rounding_step"]
    )


def _exemption_limit(rules: Parameters, supports: Flags, addition: str) -> Floats:
    """The income up to which no resident tax is due. It is higher with a dependent spouse."""
    per_head = float(rules["exempt_per_head"])
    return np.asarray(
        per_head + rules.get("exempt_addition", 0) + supports * (per_head + rules[addition])
    )


def _exempt_from_resident_tax(
    rules: Parameters, people: Taxpayers, income: Floats, supports: Flags
) -> Flags:
    small = income <= _exemption_limit(rules, supports, "exempt_with_dependant")
    return np.asarray(small | (people.widow & (income <= rules["widow_exempt"])))


def _resident_rate_part(
    rules: Parameters, taxable: Floats, deduction_gap: Floats, smallest_gap: float
) -> Floats:
    """The part of resident tax that rises with income, less the adjustment credit.

    That credit makes up for `deduction_gap`, by which its deductions are below income tax's.
    """
    excess = np.maximum(taxable - rules["credit_taper_from"], 0.0)
    credited = np.minimum(taxable, np.maximum(deduction_gap - excess, smallest_gap))
    return np.asarray(rules["rate"] * taxable - rules["credit_rate"] * credited)


def _health_premium(all_rules: Parameters, people: Taxpayers, income: Floats) -> Floats:
    """A flat sum, relieved for poorer households, plus a rate on income, up to a cap."""
    rules = all_rules["health"]
    pensioner = people.ages >= all_rules["pension_deduction"]["elderly_age"]
    tested = np.maximum(income - pensioner * rules["pensioner_deduction"], 0.0)
    further_pensioners = np.maximum((tested > 0).sum(axis=0) - 1, 0)
    allowed = further_pensioners * rules.get("second_pensioner_allowance", 0)
    over = tested.sum(axis=0) - allowed - rules["income_deduction"]
    per_head = over / np.maximum(people.alive.sum(axis=0), 1)
    relief = np.where(
        per_head <= rules["half_relief_per_head"],
        rules["half_relief"],
        rules["light_relief"] * (per_head <= rules["light_relief_per_head"]),
    )
    latter_stage_top = np.where(
        (people.pensions <= rules["small_pension"]).all(axis=0),
        rules["latter_stage_small_pension_relief"],
        rules["latter_stage_top_relief"],
    )
    rated = np.maximum(income - rules["income_deduction"], 0.0)

    def premium(scheme: str, top_relief: Floats) -> Floats:
        payable = 1 - np.where(over <= 0, top_relief, relief)
        parts = (
            np.minimum(part["flat"] * payable + part["rate"] * rated, part["cap"])
            for part in rules[scheme]
        )
        return np.asarray(sum(parts))

    return np.where(
        people.ages >= rules["latter_stage_age"],
        premium("latter_stage", latter_stage_top),
        premium("national", rules["national_top_relief"]),
    )


def _care_premium(rules: Parameters, people: Taxpayers, income: Floats, exempt: Flags) -> Floats:
    """A multiple of the base premium, set by income and by who is exempt from resident tax."""
    small = people.pensions <= rules["small_pension"]

    def by_pension(household: str) -> Floats:
        multiples = rules[household]
        larger = multiples["otherwise"]
        if "middle_pension" in multiples:
            middling = people.pensions <= rules["middle_pension"]
            larger = np.where(middling, multiples["middle_pension"], larger)
        return np.asarray(np.where(small, multiples["small_pension"], larger))

    untaxed = np.where(
        exempt.all(axis=0), by_pension("exempt_household"), by_pension("taxed_household")
    )
    step = np.searchsorted(rules["taxed_income_steps"], income, side="right")
    multiple = np.where(exempt, untaxed, np.array(rules["taxed_multiples"])[step])
    return np.asarray(multiple * (rules["base"] * (people.ages >= rules["from_age"])))
