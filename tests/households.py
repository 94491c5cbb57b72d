"""Households with nothing left to chance, whose yearly figures can be worked out by hand."""

import numpy as np

from tests.requests import run

NO_RETURN = {"expected_return": 0, "volatility": 0}
NO_SLIDE = {"basic": {"rate": 0, "years": 0}, "employee": {"rate": 0, "years": 0}}
UNTAXED = {"taxation": "none", "slide": NO_SLIDE}
CERTAIN = {
    "initial_wealth": 50_000_000,
    "living_cost": 2_000_000,
    "years": 12,
    "products": [],
    "ladders": False,
    "annual_fee": 0,
    "stresses": False,
    "asset_mix": [{"age": 65, "domestic_bond": 1}],
    "markets": {"domestic_bond": NO_RETURN},
    "inflation": {"rate": 0},
    "medical": {"annual_cap": 0},
    "discount_rate": 0,
    "public_pension": UNTAXED,
    "simulation": {"paths": 2},
}


def man(age, basic=800_000, employee=0, **more):
    return {"age": age, "sex": "male", "basic_pension": basic, "employee_pension": employee} | more


def woman(age, basic=800_000, employee=0, **more):
    return man(age, basic, employee, **more) | {"sex": "female"}


def evaluate(people, claim_ages, years_lived=None, plan=None, **changes):
    """Everybody outlives the plan, unless `years_lived` says otherwise."""
    scenario = CERTAIN | {"people": people} | changes
    lived = years_lived or [scenario["years"]] * len(people)
    deaths = [person["age"] + years for person, years in zip(people, lived, strict=True)]
    plan = {"claim_ages": claim_ages} | (plan or {})
    return run("plans/evaluate", {"scenario": scenario, "plan": plan, "death_ages": deaths})


def yearly(answer, figure):
    return np.array([year[f"expected_{figure}"] for year in answer["by_year"]])
