"""Inputs that are allowed but probably not meant, and defaults that a reader should know of."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from service.core.wording import age_in_words, chance_in_words
from service.scenario.model import Scenario
from solver.case import Case
from solver.menu import Choice

OUTLIVING_PROBABILITY = 0.25
# A living cost below this share of the pensions was probably meant as a monthly one.
MONTHLY_LOOKING_COST = 0.3
# Any country's increment for a year's deferral is above this.
NOTABLE_UPLIFT = 0.05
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
    """Every warning that is about the inputs, and not about the results."""
    country = scenario.public_pension
    by_chance = [age is None for age in death_ages or [None] * len(scenario.people)]
    return [
        *_taken_as_deferring(scenario),
        *_likely_slips(scenario, case),
        *dict.fromkeys(_bargains(case, choices)),
        *_gaps_in_the_model(scenario, case, by_chance),
        *country.rules_left_out(scenario.people, scenario.cash_flows, scenario.money_unit),
        *dict.fromkeys(chain(*map(scenario.mortality.warnings, case.household.people))),
        *_defaults(scenario, case),
    ]


def _taken_as_deferring(scenario: Scenario) -> Iterator[str]:
    """Warns of someone past pension age with no `claimed_at`, who is credited with increments."""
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


def _likely_slips(scenario: Scenario, case: Case) -> Iterator[str]:
    """Warns of figures that look as if they were given in the wrong unit."""
    yield from scenario.public_pension.doubtful_rates()
    cost = case.household.living_cost
    if scenario.living_cost and cost < MONTHLY_LOOKING_COST * scenario.pensions:
        yield "living_cost is read as a year's, but is far below the pensions. Is it a month's?"
    yield from scenario.public_pension.doubtful_pensions(scenario.people, scenario.money_unit)
    least, most = PLAUSIBLE_SAVINGS
    if case.initial_wealth and not least <= case.initial_wealth / cost <= most:
        yield (
            f"initial_wealth is {case.initial_wealth / cost:,.3g} times a year's living cost. "
            "Is it in the same unit as the other amounts?"
        )


def _bargains(case: Case, choices: Sequence[Choice]) -> Iterator[str]:
    """Warns of a product whose expected payout is far above its price."""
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
    if scenario.products is None and scenario.offers():
        yield "Product prices are illustrative. Give real quotes in products."
    for field, warning in scenario.public_pension.default_warnings.items():
        if field not in scenario.model_fields_set:
            yield warning
