"""From a scenario to the frozen case that the solver takes. The solver never looks back."""

import math
from collections.abc import Sequence

import numpy as np

from service.scenario.claimants import Claimant, deferring_alike
from service.scenario.fields import ScenarioFields
from service.scenario.markets import AssetMix, mix_weights
from service.scenario.search import SearchInput
from service.scenario.solving import target_by_year, weights_by_year
from simulation.household import ClaimAges
from simulation.markets import Portfolio
from simulation.offers import Offer
from simulation.paths import Household
from solver.case import Case
from solver.menu import Menu, SearchSpace
from solver.preferences import Preference

# Importance sampling is tuned on deferrals of so many years, and on a long one if allowed.
_TUNING_DEFERRALS, _LONG_DEFERRAL = (0, 2, 4), 9


def build_case(scenario: ScenarioFields, menu: Menu, mixes: Sequence[AssetMix]) -> Case:
    """All that the solver needs. A choice's `mix` is an index into `mixes`."""
    years, markets = scenario.horizon, scenario.markets.build()
    sampling, first_ages = scenario.simulation, scenario.people[0].build().ages(scenario.horizon)

    def portfolio(mix: AssetMix) -> Portfolio:
        return Portfolio.holding(markets, mix_weights(mix, first_ages))

    elapsed = np.arange(1.0, years + 1)
    if scenario.discount_rate is None:
        discount = markets.yield_curve.discount_factors(years)
    else:
        discount = (1 + scenario.discount_rate) ** -elapsed
    reserve = scenario.reserve * (1 + scenario.inflation.rate) ** elapsed
    tuning_ages = [] if sampling.sampling == "plain" else _tuning_ages(scenario.claimants())
    return Case(
        household=_household(scenario, portfolio(scenario.asset_mix)),
        initial_wealth=scenario.initial_wealth,
        target=target_by_year(scenario.target_wealth, years) + reserve,
        year_weights=weights_by_year(scenario.time_weights, years) * discount,
        paths=sampling.paths,
        fresh_paths=sampling.scored_paths,
        seed=sampling.seed,
        anchors=tuple(map(menu.choice, tuning_ages)),
        mixes=tuple(map(portfolio, mixes)),
        debt_rate=scenario.debt_interest_rate,
        most_premium=scenario.max_total_premium,
        preference=Preference(scenario.safe_chance(), scenario.second_aim),
        menu=menu,
    )


def build_menu(scenario: ScenarioFields) -> Menu:
    """The products with their prices, and the claim ages to compare or to search."""
    return Menu(
        offers=build_offers(scenario),
        standard_ages=scenario.standard_claim_ages,
        listed=() if scenario.search else tuple(scenario.claim_options()),
        search=_search_space(scenario, scenario.search) if scenario.search else None,
    )


def build_offers(scenario: ScenarioFields) -> tuple[Offer, ...]:
    people, claimants = [person.build() for person in scenario.people], scenario.claimants()
    return tuple(
        product.offer(
            people[product.person],
            scenario.mortality,
            partner=people[1 - product.person] if len(people) == 2 else None,
        )
        for product in scenario.offers()
        # Someone with no claim left to make has nothing to bridge, and may be too old to price.
        if not (product.is_bridge and claimants[product.person].settled_age is not None)
    )


def _household(scenario: ScenarioFields, portfolio: Portfolio) -> Household:
    people = tuple(claimant.build() for claimant in scenario.claimants())
    survival = np.array([scenario.mortality.survival(one, scenario.horizon) for one in people])
    return Household(
        people=people,
        survival=survival ** [[person.mortality_multiplier] for person in scenario.people],
        living_cost=scenario.yearly_living_cost(),
        survivor_cost_ratio=scenario.survivor_cost_ratio,
        medical=scenario.medical_costs().build(scenario.money_unit),
        inflation=scenario.inflation.build(),
        portfolio=portfolio,
        pension_rules=scenario.public_pension.build(scenario.money_unit, scenario.people),
        cash_flows=tuple(flow.build(people[flow.person].age) for flow in scenario.cash_flows),
        care=scenario.care.build() if scenario.care else None,
        reforms=scenario.political_risk.build() if scenario.political_risk else None,
    )


def _tuning_ages(claimants: Sequence[Claimant]) -> list[ClaimAges]:
    deferrals = [*_TUNING_DEFERRALS]
    if any(one.rules.latest_age >= one.rules.standard_age + _LONG_DEFERRAL for one in claimants):
        deferrals.append(_LONG_DEFERRAL)
    return list(dict.fromkeys(deferring_alike(claimants, years) for years in deferrals))


def _search_space(scenario: ScenarioFields, search: SearchInput) -> SearchSpace:
    claimants, apart_from = scenario.claimants(), scenario.public_pension.tiers_apart_from
    ages = [search.ages(claimant, 12 if search.step == "month" else 1) for claimant in claimants]
    whole = [
        tuple(open_ages.index(age) for age in search.ages(claimant, 1) if age in open_ages) or (0,)
        for claimant, open_ages in zip(claimants, ages, strict=True)
    ]
    return SearchSpace(
        ages=tuple(map(tuple, ages)),
        whole=tuple(whole),
        separate_tiers=search.separate_tiers,
        tiers_apart_from=tuple(
            apart_from if apart_from is not None and person.has_both_tiers else math.inf
            for person in scenario.people
        ),
        first_mixes=search.first_mixes(),
        near_mixes=search.neighbours(),
        finalists=search.finalists,
    )
