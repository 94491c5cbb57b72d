"""The purchases for households whose tax depends on their wealth."""

import pytest

from tests.households import woman
from tests.nearby import nearby_objectives
from tests.requests import example, optimize
from tests.savers import account, annuity, briton, pot

GENEROUS = [
    annuity("his", 0, 100_000, 1_400_000),
    annuity("hers", 1, 100_000, 1_900_000),
    annuity("from_her_pot", 1, 100_000, 1_900_000, source="pension_pot"),
]
HOUSEHOLDS = {
    "japan": example("japan-accounts", products=GENEROUS, claim_ages=[[65, 65]]),
    "uk_pots": example("uk-accounts", living_cost=38_000, claim_ages=[[67, 67]]),
    "pension_credit": {
        "public_pension": {"rules": "uk-2026"},
        "people": [briton(woman, 68, 8_000)],
        "accounts": [account("cash", 15_000), account("tax_free", 25_000), pot(30_000)],
        "living_cost": 15_500,
    },
}


def household(name, paths, **changes):
    sample = {"paths": paths, "fresh_paths": 100, "sampling": "plain"}
    body = {field: value for field, value in HOUSEHOLDS[name].items() if field != "search"}
    return body | {"price_of_risk": "unlimited", "stresses": False, "simulation": sample} | changes


@pytest.mark.parametrize("name", HOUSEHOLDS)
def test_no_nearby_purchases_are_better_by_one_per_cent(name):
    body = household(name, 1_000)
    option = optimize(body)["options"][0]
    own, nearby = nearby_objectives(body, option)
    assert any(option["purchases"].values())
    assert len(nearby) > 10
    assert own == pytest.approx(option["objective"])
    assert min(objective for objective, _ in nearby) > 0.99 * own > 0


def test_the_lp_as_printed_finds_as_good_a_plan():
    fast, extensive = (
        optimize(household("japan", 60, living_cost=3e6, method=method))["options"][0]
        for method in ("fast", "extensive")
    )
    assert fast["total_premium"] > 0 < fast["objective"]
    assert extensive["objective"] == pytest.approx(fast["objective"], rel=0.01)
