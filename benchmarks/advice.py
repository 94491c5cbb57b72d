"""How steady the advice is, on random households of each country.

python -m benchmarks.advice [HOUSEHOLDS]
"""

import sys
from typing import NamedTuple

import numpy as np

import outlast
from benchmarks.households import RULES, Body, random_household
from outlast import OptimizeResponse
from service.plans.results import PlanOption

SEEDS = 10


class Steadiness(NamedTuple):
    """Of one household. The premium's and the ladders' moves are shares of the savings."""

    buys: bool
    beaten: int
    premium_move: float
    ladder_move: float
    is_worse_off_richer: bool
    age_spread: float


def beaten_by_a_deposit(answer: OptimizeResponse) -> list[str]:
    """The annuities bought, in any option, whose fullest payments a deposit would meet for less."""
    scenario = answer.assumptions
    discounts = scenario.markets.yield_curve.build().discount_factors(scenario.horizon)
    offers, year, beaten = (
        {one.name: one for one in scenario.offers()},
        np.arange(len(discounts)),
        [],
    )
    for bought in (one for option in answer.options for one in option.products if one.units):
        if not bought.annual_premium:
            growth = (1 + getattr(offers[bought.name], "escalation", 0.0)) ** year
            shares = np.clip((bought.term_years or np.inf) - year, 0, 1)
            if bought.benefit * (growth * shares) @ discounts <= bought.premium:
                beaten.append(bought.name)
    return beaten


def total_cost(answer: OptimizeResponse) -> tuple[float, float]:
    """The objective in expected wealth, but for the savings themselves, and its 95% margin."""
    assert answer.baseline is not None
    assert answer.baseline.excess_cost is not None
    case = answer.assumptions.case()

    def risk(option: PlanOption, end: str) -> float:
        chance = getattr(option.shortfall_probability, end) * case.cost_of_running_out
        return float(getattr(option.shortfall, end) + chance) / case.preference.wealth_weight

    margin = risk(answer.recommended, "high") - risk(answer.recommended, "estimate")
    return risk(answer.baseline, "estimate") - answer.baseline.excess_cost.estimate, margin


def steadiness(body: Body, seeds: int = SEEDS, paths: int = 10_000) -> Steadiness:
    seeded = [body | {"simulation": {"seed": seed, "paths": paths}} for seed in range(seeds)]
    answers, body = list(map(outlast.optimize, seeded)), seeded[0]
    plan, savings = answers[0].recommended, body["initial_wealth"]
    costs = (body["living_cost"] * factor for factor in (0.98, 1.02))
    near = [outlast.optimize(body | {"living_cost": cost}).recommended for cost in costs]
    richer = outlast.optimize(body | {"initial_wealth": 1.05 * savings})
    (before, margin), (after, _) = total_cost(answers[0]), total_cost(richer)
    laddered = [each.set_aside() for each in (plan, *near)]
    return Steadiness(
        buys=plan.total_premium > 0,
        beaten=sum(len(beaten_by_a_deposit(answer)) for answer in answers),
        premium_move=max(abs(one.total_premium - plan.total_premium) for one in near) / savings,
        ladder_move=max(abs(amount - laddered[0]) for amount in laddered) / savings,
        is_worse_off_richer=after > before + margin,
        age_spread=float(np.ptp([one.recommended.claim_ages for one in answers], axis=0).max()),
    )


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 20
    print(
        "| Rules | Households | Pay a premium | Purchases beaten by a deposit | Largest move in "
        "premium | In ladders | Worse off if richer | Ages within a year |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for rules in RULES:
        found = np.array([steadiness(random_household(rules, at)) for at in range(count)])
        buys, beaten, premium, ladder, worse, spread = found.T
        print(
            f"| `{rules}` | {count} | {buys.sum():.0f} | {beaten.sum():.0f} | {premium.max():.0%} "
            f"| {ladder.max():.0%} | {worse.sum():.0f} | {(spread <= 1 + 1e-9).sum()} |"
        )


if __name__ == "__main__":
    main()
