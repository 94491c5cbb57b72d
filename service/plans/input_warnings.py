"""Inputs that are allowed but probably not meant, and defaults that a reader should know of."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from service.core.wording import age_in_words, chance_in_words
from service.scenario.model import Scenario
from solver.case import Case, Choice

OUTLIVING_PROBABILITY = 0.25
# A yearly rate below this was probably meant as a monthly one.
MONTHLY_LOOKING_RATE = 0.015
# So was a living cost below this share of the pensions.
MONTHLY_LOOKING_COST = 0.3
# What a year's deferral earns at the least.
NOTABLE_UPLIFT = 0.05
SUPPLEMENT_TO_AGE = 65
# Pay is given net, so this is below the test's gross 7.8m yen.
EARNINGS_TESTED_YEN = 6_000_000
# A UK State Pension below this was probably meant as a weekly one.
WEEKLY_LOOKING_POUNDS = 1_000
# Savings outside this range of years' living cost were probably given in another unit.
PLAUSIBLE_SAVINGS = (0.01, 1000)
# No insurer expects to pay out more than this many times what it takes.
PLAUSIBLE_PAYBACK = 2.5


def input_warnings(
    scenario: Scenario,
    case: Case,
    choices: Sequence[Choice],
    death_ages: Sequence[float | None] | None = None,
) -> list[str]:
    by_chance = [age is None for age in death_ages or [None] * len(scenario.people)]
    return [
        *_taken_as_deferring(scenario),
        *_likely_slips(scenario, case),
        *dict.fromkeys(_bargains(case, choices)),
        *_gaps_in_the_model(scenario, case, by_chance),
        *_japanese_rules_left_out(scenario),
        *dict.fromkeys(chain(*map(scenario.mortality.warnings, case.household.people))),
        *_defaults(scenario, case),
    ]


def _taken_as_deferring(scenario: Scenario) -> Iterator[str]:
    for number, claimant in enumerate(scenario.claimants()):
        person, rules = claimant.person, claimant.rules
        uplift = float(rules.factors(np.array(person.age))) - 1
        since = age_in_words(rules.standard_age)
        if person.has_pension and person.claimed_at is None and uplift > NOTABLE_UPLIFT:
            yield (
                f"people[{number}] is taken to have deferred since {since}, "
                f"which has added {uplift:.0%} to the pension. If it is already being paid, this "
                "answer is too hopeful: give claimed_at."
            )


def _japanese_rules_left_out(scenario: Scenario) -> Iterator[str]:
    if scenario.public_pension.currency != "yen":
        return
    for number, person in enumerate(scenario.people):
        if not person.employee_pension:
            continue
        partner = scenario.people[number - 1]
        if person.claimed_at is None and partner.age < min(person.age, SUPPLEMENT_TO_AGE):
            yield (
                "A supplement for a younger spouse is not modelled. If you qualify, it is lost "
                "while the employee pension is deferred, so deferral looks better than it is."
            )
        income = (flow for flow in scenario.cash_flows if flow.kind == "income")
        earned = sum(flow.amount for flow in income if flow.person == number)
        if (
            earned + person.employee_pension
        ) * scenario.money_unit > EARNINGS_TESTED_YEN and earned:
            yield (
                f"If the income of people[{number}] is pay, the earnings test may withhold some "
                "pension, with no increment on it. That is not modelled."
            )


def _likely_slips(scenario: Scenario, case: Case) -> Iterator[str]:
    for name in ("deferral_increment", "early_reduction"):
        rate = getattr(scenario.public_pension, name, 0)
        if 0 < rate < MONTHLY_LOOKING_RATE:
            yield (
                f"public_pension.{name} is read as {100 * rate:g}% a year. "
                f"If that is a monthly rate, write {12 * rate:g}."
            )
    cost = case.household.living_cost
    if scenario.living_cost and cost < MONTHLY_LOOKING_COST * scenario.pensions:
        yield "living_cost is read as a year's, but is far below the pensions. Is it a month's?"
    pensions = [person.basic_pension * scenario.money_unit for person in scenario.people]
    if scenario.public_pension.rules == "uk-2026" and any(
        0 < given < WEEKLY_LOOKING_POUNDS for given in pensions
    ):
        yield "basic_pension is read as a year's. If it is a week's, multiply it by 52."
    least, most = PLAUSIBLE_SAVINGS
    if case.initial_wealth and not least <= case.initial_wealth / cost <= most:
        yield (
            f"initial_wealth is {case.initial_wealth / cost:,.3g} times a year's living cost. "
            "Is it in the same unit as the other amounts?"
        )


def _bargains(case: Case, choices: Sequence[Choice]) -> Iterator[str]:
    household = case.household
    years_lived = np.tile(np.arange(household.years + 1)[:, None], len(household.people))
    chances = -np.diff(household.survival, append=0.0)
    for product in dict.fromkeys(product for choice in choices for product in choice.products):
        flows = chances[product.person, :, None] * product.cash_flows(years_lived, household.years)
        if flows[flows > 0].sum() > PLAUSIBLE_PAYBACK * (product.price - flows[flows < 0].sum()):
            yield (
                f"Product {product.name!r} is expected to pay over {PLAUSIBLE_PAYBACK:g} times "
                "what it costs. Check its price or its life table."
            )


def _gaps_in_the_model(scenario: Scenario, case: Case, by_chance: list[bool]) -> Iterator[str]:
    too_young = any(item.person.age < item.rules.earliest_age for item in scenario.claimants())
    if too_young and not scenario.cash_flows:
        yield (
            "Earnings and pension contributions before retirement are not modelled unless you "
            "give them in cash_flows."
        )
    outliving = 1 - float((1 - case.household.survival[by_chance, -1]).prod())
    if outliving > OUTLIVING_PROBABILITY:
        yield (
            f"The chance that someone outlives the plan is {chance_in_words(outliving)}, and "
            "shortfall after its end is not counted. Raise years."
        )


def _defaults(scenario: Scenario, case: Case) -> Iterator[str]:
    if scenario.living_cost is None:
        yield (
            f"The living cost, {case.household.living_cost:,.7g} a year, is a survey average for "
            "pensions of this size. The answer depends on it heavily: give your own living_cost."
        )
    if scenario.products is None:
        yield "Product prices are illustrative. Give real quotes in products."
    if "markets" not in scenario.model_fields_set:
        whose = "" if scenario.public_pension.currency == "yen" else " for a yen investor"
        yield (
            f"Returns are averages of 1993 to 2015{whose}, not forecasts. Give your own in markets."
        )
    if scenario.public_pension.rules == "custom" and "inflation" not in scenario.model_fields_set:
        yield "Inflation is Japan's 0.65% a year. Give your own in inflation."
