"""From the solver's arrays to the fields of a response."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from actuarial.arrays import Floats
from service.plans.claims import ages_by_person
from service.plans.outcomes import Estimate, SpendingCuts, YearsStatement
from service.plans.result_warnings import fitting_warnings, scoring_warnings, status_warnings
from service.plans.results import (
    Histogram,
    IterationOutput,
    Percentiles,
    PlanOption,
    Purchase,
    SafeSaving,
    TerminalWealth,
    WealthStatistics,
    Year,
)
from service.scenario.markets import AssetMix
from simulation.accounts import Account
from simulation.ladders import Ladder
from simulation.products import Annuity
from simulation.savings.ledger import Statement
from simulation.savings.purchases import is_from_pot, opening
from solver.case import Case
from solver.intervals import Interval
from solver.menu import Choice
from solver.outlook import Outlook
from solver.planning import Option
from solver.scoring import WealthSummary
from solver.sign_loop import Solution

# Under this share of the living cost, a draw is rounding error.
_ROUNDING = 1e-9


def plan_option(case: Case, option: Option, mixes: Sequence[AssetMix] = ()) -> PlanOption:
    solution = option.solution
    fields = scored_plan(case, option.choice, solution.units, solution.objective, option.outlook)
    fields["warnings"] += [*fitting_warnings(case, option), *status_warnings(solution.status)]
    return PlanOption(
        **fields,
        asset_mix=None if option.choice.mix is None else mixes[option.choice.mix],
        safe=case.preference.is_safe(option.merits),
        rank=option.rank,
        tied_with_best=option.tied_with_best,
        excess_shortfall=Estimate(**asdict(option.excess)),
        excess_cost=in_wealth(case, option.excess_cost or option.excess),
        status=solution.status,
        iterations=trace(solution, [product.name for product in option.choice.products]),
    )


def in_wealth(case: Case, cost: Interval) -> Estimate | None:
    """A difference in the objective, as the expected wealth that it is worth."""
    weight = case.preference.wealth_weight
    return Estimate(**{end: it / weight for end, it in asdict(cost).items()}) if weight else None


def scored_plan(
    case: Case, choice: Choice, units: Floats, objective: float, outlook: Outlook
) -> dict[str, Any]:
    """The fields of a `ScoredPlan`, except `asset_mix`, which only the caller can name."""
    years, laddered = len(outlook.survival), np.zeros(len(outlook.survival))
    for ladder, bought in _ladders(choice, units):
        laddered += bought * np.maximum(ladder.left_to_heirs[:years] - ladder.payments(years), 0)
    statements = _statements(case, outlook.statement) if outlook.statement else [None] * years
    return plan_summary(case, choice, units, objective, outlook) | {
        "by_year": [_year(case, outlook, at, laddered[at], statements[at]) for at in range(years)],
        "terminal_wealth": TerminalWealth(
            at_horizon=_statistics(outlook.score.at_horizon),
            at_last_death=_statistics(outlook.score.at_last_death),
        ),
    }


def holdings(choice: Choice, units: Floats) -> tuple[list[Purchase], list[SafeSaving]]:
    """What a plan buys, and what it sets aside."""
    products = [
        Purchase(
            name=product.name,
            person=product.person,
            units=bought,
            premium=bought * product.price,
            annual_premium=bought * product.annual_premium,
            benefit=bought * product.benefit,
            term_years=product.term if math.isfinite(product.term) else None,
            deferral_years=product.deferral if isinstance(product, Annuity) else 0,
            source="pension_pot" if is_from_pot(product) else "savings",
        )
        for product, bought in zip(choice.products, units.tolist(), strict=True)
        if not isinstance(product, Ladder)
    ]
    ladders = [
        SafeSaving(
            name=ladder.name,
            amount=bought * ladder.price,
            payment=bought,
            term_years=ladder.term,
            deferral_years=ladder.deferral,
            escalation=ladder.escalation,
            source="pension_pot" if ladder.from_pot else "savings",
        )
        for ladder, bought in _ladders(choice, units)
    ]
    return products, ladders


def plan_summary(
    case: Case, choice: Choice, units: Floats, objective: float, outlook: Outlook
) -> dict[str, Any]:
    """The fields of a `PlanSummary`, except `asset_mix`, which only the caller can name."""
    products, ladders = holdings(choice, units)
    return {
        **ages_by_person(case, choice),
        "employee_claim_ages": choice.employee_claim_ages,
        "purchases": {product.name: product.units for product in products}
        | {ladder.name: ladder.payment for ladder in ladders},
        "safe_savings": ladders,
        "paid_from": _paid_from(case, choice, units),
        "products": products,
        "total_premium": sum(product.premium for product in products),
        "objective": objective,
        "shortfall": Estimate(**asdict(outlook.shortfall)),
        "shortfall_probability": Estimate(**asdict(outlook.shortfall_probability)),
        "short_paths": outlook.score.short_paths,
        "warnings": list(scoring_warnings(case, outlook)),
        "expected_bequest": Estimate(**asdict(outlook.bequest)),
        "first_short_ages": _first_short_ages(case, outlook),
        "spending_cuts": _spending_cuts(case, outlook),
    }


def _ladders(choice: Choice, units: Floats) -> list[tuple[Ladder, float]]:
    pairs = zip(choice.products, units.tolist(), strict=True)
    return [(one, bought) for one, bought in pairs if isinstance(one, Ladder) and bought > 0]


def _paid_from(case: Case, choice: Choice, units: Floats) -> dict[str, float]:
    if not ((savings := case.household.savings) and (rules := case.household.savings_rules)):
        return {}
    left = opening(savings, rules.tax_free_cap, choice.products, units).accounts["balance"].tolist()
    pairs = zip(savings.accounts, left, strict=True)
    return {one.name: one.balance - after for one, after in pairs if after != one.balance}


def _statements(case: Case, statement: Statement) -> list[YearsStatement]:
    savings, least = case.household.savings, _ROUNDING * case.household.living_cost
    names = [one.name for one in (savings.accounts if savings else [Account.untaxed(0.0)])]

    def named(amounts: list[float]) -> dict[str, float]:
        return {name: one for name, one in zip(names, amounts, strict=True) if one > least}

    return [
        YearsStatement(
            gross_pension=year.pensions,
            benefits=year.benefits,
            tax=year.taxes,
            social_insurance=year.insurance,
            returns=year.returns,
            drawn=named(year.drawn),
            saved=named(year.saved),
            balances=dict(zip(names, year.balances, strict=True)),
        )
        for year in statement.by_year()
    ]


def _first_short_ages(case: Case, outlook: Outlook) -> list[float] | None:
    so_far = np.cumsum(outlook.score.first_short_share)
    if not so_far.any():
        return None
    years = 1 + int(np.searchsorted(so_far, so_far[-1] / 2))
    return [person.age + years for person in case.household.people]


def _spending_cuts(case: Case, outlook: Outlook) -> SpendingCuts:
    if not ((rule := case.spending_rule) and (cutting := outlook.score.cutting)):
        return SpendingCuts()
    return SpendingCuts(
        probability=cutting.chance,
        mean_share=rule.share * cutting.mean_depth,
        depth=rule.share * cutting.depth,
        mean_years=cutting.years,
    )


def _year(
    case: Case, outlook: Outlook, year: int, laddered: float, statement: YearsStatement | None
) -> Year:
    income = (
        outlook.pension_income[year] + outlook.product_income[year] + outlook.other_income[year]
    )
    return Year(
        year=year + 1,
        ages=[person.age + year + 1 for person in case.household.people],
        survival_probability=outlook.survival[year],
        shortfall=outlook.score.mean_gap[year],
        shortfall_probability=outlook.score.short_share[year],
        expected_pension=outlook.pension_income[year],
        expected_income=income,
        expected_spending=outlook.spending[year],
        expected_balance=income - outlook.spending[year],
        expected_wealth=outlook.score.mean_wealth[year],
        wealth_percentiles=_percentiles(outlook.score.wealth_percentiles[year]),
        safe_savings=laddered,
        statement=statement,
    )


def _percentiles(values: Floats) -> Percentiles:
    p5, p25, p50, p75, p95 = values.tolist()
    return Percentiles(p5=p5, p25=p25, p50=p50, p75=p75, p95=p95)


def _statistics(wealth: WealthSummary) -> WealthStatistics:
    percentiles = _percentiles(wealth.percentiles)
    return WealthStatistics(
        mean=wealth.mean,
        median=percentiles.p50,
        standard_deviation=wealth.standard_deviation,
        skewness=wealth.skewness,
        minimum=wealth.minimum,
        maximum=wealth.maximum,
        percentiles=percentiles,
        histogram=Histogram(edges=wealth.bin_edges.tolist(), shares=wealth.bin_shares.tolist()),
    )


def trace(solution: Solution, names: list[str]) -> list[IterationOutput]:
    """The sign loop's LPs, with each product's units under its name."""
    return [
        IterationOutput(
            purchases=dict(zip(names, step.units.tolist(), strict=True)),
            objective=step.objective,
            changed_signs=step.changed_signs,
        )
        for step in solution.iterations
    ]
