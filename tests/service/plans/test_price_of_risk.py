"""Advice under today's rules: the price of risk, the baseline, and what a request states."""

import itertools

import pytest

import outlast
from benchmarks.advice import beaten_by_a_deposit, steadiness
from benchmarks.households import RULES, random_household
from tests.households import man, woman
from tests.requests import example, optimize, paper, run, scenario

SMALL = {"paths": 2000}
BRITON = example("bequest-frontier")["scenario"] | {"simulation": SMALL, "stresses": False}


def estimate(option, figure):
    return option[figure]["estimate"]


@pytest.mark.parametrize(
    ("rules", "number"), [(RULES[0], 3), (RULES[0], 7), (RULES[1], 4), (RULES[1], 9)]
)
def test_the_advice_is_steady(rules, number):
    body = random_household(rules, number) | {"search": {"finalists": 3, "latest_age": 71}}
    found = steadiness(body, seeds=2, paths=2000)
    assert (found.beaten, found.is_worse_off_richer) == (0, False)
    assert found.premium_move <= 0.3
    assert found.age_spread <= 1


def test_the_check_on_deposits_can_fail():
    bridge = {"type": "term_annuity", "name": "bridge", "payment": 1e3, "price_per_term_year": 1e3}
    body = BRITON | {"claim_ages": [74], "products": [bridge], "price_of_risk": "unlimited"}
    body |= {
        "asset_mix": [{"age": 65, "domestic_stock": 1}],
        "markets": {"domestic_stock": {"expected_return": 0, "volatility": 0.2}},
    }
    assert beaten_by_a_deposit(outlast.optimize(body | {"ladders": False})) == ["bridge"]


def test_premiums_keep_to_half_of_the_savings_unless_more_is_allowed():
    body = BRITON | {"claim_ages": [66], "ladders": False}
    capped, free = (optimize(body | more) for more in ({}, {"max_total_premium": 200_000}))
    assert capped["recommended"]["total_premium"] == pytest.approx(100_000)
    assert "premium_capped" in [one["code"] for one in capped["notices"]]
    plan = {"claim_ages": [66], "purchases": free["recommended"]["purchases"]}
    assert run("plans/evaluate", {"scenario": body, "plan": plan})["total_premium"] > 150_000


def test_a_higher_price_of_risk_buys_safety_with_wealth():
    body = BRITON | {"claim_ages": [66], "ladders": False, "max_total_premium": 200_000}
    prices = (0.05, "low", "high", "unlimited")
    plans = [optimize(body | {"price_of_risk": price})["recommended"] for price in prices]
    assert plans[0]["total_premium"] == 0
    for bolder, safer in itertools.pairwise(plans):
        assert bolder["total_premium"] < safer["total_premium"]
        assert bolder["objective"] > safer["objective"]
        assert estimate(bolder, "expected_bequest") > estimate(safer, "expected_bequest")


@pytest.mark.parametrize("body", [BRITON | {"claim_ages": [68, 70]}, paper(simulation=SMALL)])
def test_the_baseline_is_the_standard_age_with_nothing_bought(body):
    answer = optimize(body)
    plan = {"claim_ages": answer["standard_claim_ages"]}
    alone, usual = run("plans/evaluate", {"scenario": body, "plan": plan}), answer["baseline"]
    assert (usual["total_premium"], usual["safe_savings"], usual["asset_mix"]) == (0, [], None)
    for figure in ("shortfall", "shortfall_probability", "expected_bequest"):
        assert usual[figure] == alone[figure]
        change = estimate(answer["recommended"], figure) - estimate(alone, figure)
        assert answer["against_baseline"][figure] == pytest.approx(change)


def test_options_are_ranked_by_their_excess_cost_and_a_pasted_plan_keeps_its_ladders():
    body = BRITON | {"products": []}
    answer = optimize(body)
    ranked = sorted(answer["options"], key=lambda option: option["rank"])
    costs, plan = [estimate(option, "excess_cost") for option in ranked], ranked[0]
    assert (costs, costs[0], bool(plan["safe_savings"])) == (sorted(costs), 0, True)
    pasted = {name: plan[name] for name in ("claim_ages", "purchases")}
    assert (
        run("plans/evaluate", {"scenario": body, "plan": pasted})["shortfall"] == plan["shortfall"]
    )
    assert optimize(answer["assumptions"])["options"] == answer["options"]


@pytest.mark.parametrize("more", [{}, {"price_of_risk": "low"}])
def test_a_stated_safe_probability_is_met_whatever_the_price(more):
    body = BRITON | {"living_cost": 22_500, "claim_ages": [66]}
    free = estimate(
        optimize(body | {"price_of_risk": "low"})["recommended"], "shortfall_probability"
    )
    plan = optimize(body | more | {"safe_probability": 0.6 * free})["recommended"]
    assert plan["safe"]


def test_a_stated_second_aim_ranks_the_safe_plans():
    body = example("japan-2026", initial_wealth=3e8, search=None, stresses=False, simulation=SMALL)
    body["claim_ages"] = [[65, 63], [65, 65], [65, 69]]
    by_value, early = (optimize(body | aim) for aim in ({}, {"second_aim": "earliest_claim"}))
    assert (early["recommended"]["claim_ages"], early["flat"]) == ([65, 63], True)
    assert (by_value["recommended"]["claim_ages"][1] > 65, by_value["flat"]) == (True, False)


def test_what_a_request_states_stands_beside_todays_defaults():
    stated = {
        "inflation": {"rate": 0.03},
        "markets": {"yield_curve": {"decay": 0.5}},
        "annual_fee": 0,
    }
    checked = scenario(example("japan-2026", **stated))
    assert (checked.inflation.rate, checked.inflation.volatility, checked.annual_fee) == (
        0.03,
        0.015,
        0,
    )
    assert (checked.markets.yield_curve.decay, checked.markets.yield_curve.level.start) == (
        0.5,
        0.0475,
    )
    assert scenario(example("japan-2026", inflation={"rate": 0})).inflation.volatility == 0


def test_the_papers_rules_keep_the_papers_world_and_unnamed_rules_are_pointed_out():
    body = example("couple", simulation={"paths": 300}, claim_ages=[65])
    unnamed, named = (
        optimize(body | more) for more in ({}, {"public_pension": {"rules": "japan-2018"}})
    )
    assert (named["stresses"], named["recommended"]["excess_cost"]) == ([], None)
    assert named["options"] == unnamed["options"]
    (notice,) = (one for one in unnamed["notices"] if one not in named["notices"])
    assert (notice["code"], notice["field"]) == ("old_rules", "public_pension.rules")
    assert any("japan-2026" in warning for warning in unnamed["warnings"])


@pytest.mark.parametrize(
    ("rules", "yields"),
    [
        ("japan-2026", {1: 1.67, 5: 2.41, 10: 3.09, 20: 3.91, 30: 4.12}),
        ("uk-2026", {2: 4.23, 5: 4.41, 10: 4.88, 20: 5.52, 30: 5.61}),
    ],
)
def test_the_default_curve_is_near_the_published_yields(rules, yields):
    curve = scenario(random_household(rules, 0)).markets.yield_curve.build().discount_factors(30)
    ours = {years: 100 * (curve[years - 1] ** (-1 / years) - 1) for years in yields}
    assert ours == pytest.approx(yields, abs=0.15)


@pytest.mark.parametrize(
    ("age", "quotes"),
    [(65, (8211, 6094, 7658)), (70, (9002, 6915, 8361)), (75, (10212, 8095, 9146))],
)
@pytest.mark.parametrize("sexes", [(man, woman), (woman, man)])
def test_default_uk_annuities_are_near_the_quotes_that_they_were_fitted_to(age, quotes, sexes):
    ages = zip(sexes, (age, age - 3), strict=True)
    people = [one(at, 12_000, birth_date=f"{2026 - at}-03-01") for one, at in ages]
    checked = scenario(BRITON | {"people": people, "products": None, "claim_ages": None})
    pays = {
        one.name: 1e5 * one.benefit / one.price
        for one in checked.choice(checked.standard_claim_ages).products
    }
    names = ("life_annuity_0", "rising_annuity_0", "joint_annuity")
    assert [pays[name] for name in names] == pytest.approx(quotes, rel=0.01)


def test_poor_health_raises_the_default_price_of_insurance_but_not_an_annuitys_payment():
    def prices(multiplier):
        people = [man(65, mortality_multiplier=multiplier)]
        products = scenario(example("japan-2026", people=people)).choice((65,)).products
        return {product.name: product.price for product in products}

    well, ill = prices(1), prices(2)
    assert 1.8 < ill["term_life_0"] / well["term_life_0"] < 2.1
    assert ill["life_annuity_0"] == well["life_annuity_0"]


def test_a_household_that_no_living_cost_would_save_is_told_so():
    flows = [{"name": "rent", "kind": "spending", "amount": 50_000}]
    answer = optimize(BRITON | {"cash_flows": flows, "claim_ages": [66]})
    assert answer["affordable_living_cost"] is None
    assert "No cut in the living cost would make this safe" in answer["summary"]


WITH_LITTLE = {
    "public_pension": {"rules": "japan-2026"},
    "people": [woman(64, 700_000)],
    "initial_wealth": 1e6,
    "living_cost": 300_000,
    "simulation": SMALL,
    "stresses": False,
}


def test_nobody_is_told_to_defer_on_borrowed_money():
    answer = optimize(WITH_LITTLE | {"claim_ages": [64, 66], "price_of_risk": 0.3})
    now, later = answer["options"]
    # The wait is worth more on average, and often uses up the savings.
    assert estimate(later, "excess_cost") < 0 < 0.1 < estimate(later, "shortfall_probability")
    assert (now["rank"], later["tied_with_best"]) == (1, False)
    searched = optimize(WITH_LITTLE | {"search": {}})["recommended"]
    assert estimate(searched, "shortfall_probability") < 0.05


def test_the_affordable_cost_does_not_depend_on_the_cost_that_was_asked_about():
    answers = (optimize(WITH_LITTLE | {"living_cost": cost}) for cost in (8e5, 1e6, 1.3e6))
    first, *others = (answer["affordable_living_cost"] for answer in answers)
    assert others == pytest.approx([first, first], rel=0.02)


def test_the_most_to_spend_keeps_to_the_cap_on_premiums():
    body = BRITON | {"claim_ages": [66], "ladders": False}
    answer = run("plans/spending", {"scenario": body, "max_shortfall_probability": 0.05})
    assert answer["recommended"]["total_premium"] == pytest.approx(body["initial_wealth"] / 2)


def test_an_early_claim_is_recommended_for_poor_health_but_not_to_game_a_means_test():
    couple = {
        "public_pension": {"rules": "japan-2026"},
        "people": [man(65, 847_300, 1_150_000), woman(63, 847_300)],
        "initial_wealth": 4e7,
        "living_cost": 2.9e6,
        "claim_ages": [[65, 64], [65, 65], [65, 69]],
        "simulation": SMALL,
        "stresses": False,
    }
    answer = optimize(couple)
    assert estimate(answer["options"][0], "excess_cost") < 0
    assert answer["recommended"]["claim_ages"] == [65, 69]
    assert "early_claim_passed_over" in [one["code"] for one in answer["notices"]]
    unwell = [couple["people"][0], couple["people"][1] | {"mortality_multiplier": 8}]
    assert optimize(couple | {"people": unwell})["recommended"]["claim_ages"] == [65, 64]
