"""The search over ages and mixes, and the two questions that are built on it."""

import itertools

import pytest

from tests.households import CERTAIN, man
from tests.requests import example, optimize, paper, run
from tests.service.scenario.test_bad_input import assert_refused, changed

SMALL = {"paths": 2000}
PLAN_FIELDS = ("claim_ages", "purchases", "employee_claim_ages", "asset_mix")
BONDS = [{"age": 65, "domestic_bond": 0.7, "foreign_bond": 0.3}]


def searching(search, **changes):
    return paper(claim_ages=None, search=search, simulation=SMALL, initial_wealth=11e6) | changes


def least(*answers):
    return min(answer["recommended"]["shortfall"]["estimate"] for answer in answers)


@pytest.mark.parametrize("wealth", [8e6, 11e6, 14e6])
def test_the_search_matches_full_enumeration(wealth):
    # Plain paths, as a search tunes its sampling anew on its finalists.
    body = searching({"latest_age": 69, "finalists": 3}, initial_wealth=wealth)
    body["simulation"] = {"paths": 4000, "sampling": "plain"}
    pairs = [list(pair) for pair in itertools.product(range(65, 70), repeat=2)]
    found, listed = optimize(body), optimize(body | {"search": None, "claim_ages": pairs})
    assert len(found["options"]) <= 4
    assert [row["claim_ages"] for row in found["screened"]] == pairs
    best = found["recommended"]
    same = listed["options"][pairs.index(best["claim_ages"])]
    assert (same["purchases"], same["shortfall"]) == (best["purchases"], best["shortfall"])
    # Where a handful of paths decide, enumeration's own first place is a matter of luck.
    assert same["rank"] == 1 or (same["tied_with_best"] and same["short_paths"] < 30)


def test_the_search_matches_full_enumeration_over_mixes_too():
    mixes, simulation = [BONDS, "cash_heavy"], {"paths": 3000, "sampling": "plain"}
    body = searching(
        {"earliest_age": 66, "latest_age": 68, "asset_mix": mixes}, simulation=simulation
    )
    pairs = [list(pair) for pair in itertools.product(range(66, 69), repeat=2)]
    listed = [
        optimize(body | {"search": None, "claim_ages": pairs, "asset_mix": mix})
        for mix in ["hundred_minus_age", *mixes]
    ]
    assert least(optimize(body)) == least(*listed)


def test_separate_ages_and_a_chosen_mix_halve_the_papers_shortfall():
    found = optimize(searching({"asset_mix": "stock_share"}))
    assert least(found) < 0.5 * least(optimize(paper(initial_wealth=11e6, simulation=SMALL)))
    assert found["options"][0]["claim_ages"] == found["standard_claim_ages"] == [65, 65]
    plan = {field: found["recommended"][field] for field in PLAN_FIELDS}
    plain = paper(initial_wealth=11e6, simulation={"fresh_paths": 100_000, "sampling": "plain"})
    checked = run("plans/evaluate", {"scenario": plain, "plan": plan})["shortfall"]
    assert checked["estimate"] == pytest.approx(least(found), rel=0.2)


def test_the_search_by_month_finds_the_last_month_that_savings_can_bridge():
    # 2.55m pays for 15 months, and a pension raised by 15 months' increments covers the cost.
    immortal = {"life_table": {"first_age": 60, "death_probabilities": [0.0] * 45 + [1.0]}}
    body = CERTAIN | {"people": [man(65, 1.81e6)], "initial_wealth": 2.15e6, "years": 35}
    body |= {"mortality": immortal, "target_wealth": -4e5, "search": {"step": "month"}}
    best = optimize(body | {"second_aim": "most_bequest"})["recommended"]
    assert (best["claim_ages"], best["shortfall"]["estimate"]) == ([66.25], 0)


def test_a_glide_path_does_as_well_as_a_constant_mix():
    ages = {"earliest_age": 67, "latest_age": 67, "finalists": 1}
    simulation = {"paths": 2000, "sampling": "plain"}
    constant, gliding = (
        optimize(searching(ages | {"asset_mix": kind}, simulation=simulation))["recommended"]
        for kind in ("stock_share", "glide_path")
    )
    assert [point["age"] for point in gliding["asset_mix"]] == [65, 85]
    assert gliding["objective"] < 1.02 * constant["objective"]


def test_separate_tiers_do_better_and_keep_to_the_rules():
    body = example("japan-2026", simulation={"paths": 2000, "sampling": "plain"})
    search = {"earliest_age": 64, "latest_age": 70, "finalists": 3}
    together, apart = (
        optimize(body | {"search": search | {"separate_tiers": on}}) for on in (False, True)
    )
    gains = [one["against_baseline"]["net_gain"]["estimate"] for one in (together, apart)]
    assert gains[0] < gains[1]
    plan = {field: apart["recommended"][field] for field in PLAN_FIELDS}
    again = run("plans/evaluate", {"scenario": body, "plan": plan})
    assert again["employee_claim_ages"] != again["claim_ages"]
    assert again["shortfall"] == apart["recommended"]["shortfall"]


@pytest.mark.parametrize(
    ("aim", "key"),
    [
        ("earliest_claim", lambda option: option["claim_ages"]),
        ("most_bequest", lambda option: -option["expected_bequest"]["estimate"]),
    ],
)
def test_safe_plans_are_ranked_by_the_second_aim(aim, key):
    answer = optimize(paper(initial_wealth=60e6, second_aim=aim, simulation=SMALL))
    assert answer["flat"]
    assert any("The choice is flat" in warning for warning in answer["warnings"])
    assert [option["rank"] for option in sorted(answer["options"], key=key)] == [1, 2, 3, 4, 5, 6]


def test_no_more_is_bought_than_the_stated_risk_needs():
    body = example("bequest-frontier")["scenario"] | {"claim_ages": [66], "simulation": SMALL}
    body |= {"inflation": {"volatility": 0}, "ladders": False}
    plans = [
        optimize(body | {"safe_probability": limit})["recommended"] for limit in (0.01, 0.15, 0.5)
    ]
    assert [plan["safe"] for plan in plans] == [True] * 3
    assert plans[0]["total_premium"] > plans[1]["total_premium"] > plans[2]["total_premium"] == 0
    assert plans[1]["shortfall_probability"]["estimate"] > 0.1


def test_a_product_on_sale_does_not_lower_the_highest_spending():
    body = example("bequest-frontier")["scenario"] | {"claim_ages": [66], "simulation": SMALL}
    offered, bare = (
        run("plans/spending", {"scenario": body | more, "max_shortfall_probability": 0.5})
        for more in ({}, {"products": []})
    )
    assert offered["living_cost"] > 0.99 * bare["living_cost"]


def test_the_highest_spending_of_a_certain_life():
    # 12m over twelve years adds 1m a year to the pension. Any more, and the last year is short.
    immortal = {"life_table": {"first_age": 60, "death_probabilities": [0.0] * 45 + [1.0]}}
    body = CERTAIN | {"people": [man(65)], "initial_wealth": 12e6, "mortality": immortal}
    request = {"scenario": body | {"claim_ages": [65]}, "max_shortfall_probability": 0.01}
    assert 1.8e6 * 0.9975 <= run("plans/spending", request)["living_cost"] <= 1.8e6


@pytest.mark.parametrize(
    ("figure", "limit"), [("shortfall_probability", 0.05), ("shortfall", 5000)]
)
def test_a_little_more_than_the_highest_spending_is_too_much(figure, limit):
    body = paper(claim_ages=[65, 68], simulation={"paths": 1000, "sampling": "plain"})
    answer = run("plans/spending", {"scenario": body, f"max_{figure}": limit})
    assert answer["recommended"][figure]["estimate"] <= limit
    more = optimize(body | {"living_cost": answer["living_cost"] * 1.015})
    assert min(option[figure]["estimate"] for option in more["options"]) > limit


def test_the_frontier_runs_from_the_safest_plan_to_buying_nothing():
    request = changed(example("bequest-frontier"), ("scenario", "simulation"), SMALL)
    request["scenario"]["ladders"] = False
    points = run("plans/frontier", request)["points"]
    safest = optimize(request["scenario"] | {"price_of_risk": "unlimited"})
    optimised = (option["shortfall"]["estimate"] for option in safest["options"])
    assert points[0]["shortfall"]["estimate"] == min(optimised)
    assert (len(points) >= 4, points[-1]["total_premium"]) == (True, 0)
    for safer, richer in itertools.pairwise(points):
        assert safer["shortfall"]["estimate"] < richer["shortfall"]["estimate"]
        assert safer["expected_bequest"]["estimate"] < richer["expected_bequest"]["estimate"]


def test_a_frontier_after_a_search_holds_more_stocks_for_the_heirs():
    body = searching({"earliest_age": 67, "latest_age": 68, "asset_mix": "stock_share"})
    points = run("plans/frontier", {"scenario": body, "steps": 1})["points"]
    assert points[0]["asset_mix"][0]["foreign_stock"] < points[-1]["asset_mix"][0]["foreign_stock"]


@pytest.mark.parametrize(
    ("name", "path", "value", "field", "words"),
    [
        ("couple", ("public_pension", "rules"), "uk", "public_pension.rules", "one of japan-2018"),
        ("couple", ("people", 0, "age"), 72, "people[0].age", "give claimed_at"),
        ("couple", ("people", 0, "claimed_at"), 66, "people[0].claimed_at", "in the future"),
        ("couple", ("people", 0, "claimed_at"), 55, "people[0].claimed_at", "outside the rules"),
        ("couple", ("search",), {"separate_tiers": True}, "search.separate_tiers", "japan-2026"),
        ("couple", ("search",), {"earliest_age": 71}, "search", "no age for people[0]"),
        ("couple", ("political_risk",), {"yearly_chance": 0.1}, "political_risk.benefit_cut", "or"),
        ("hibiki-shibahara", ("search",), {}, "search", "not both"),
        ("single", ("products", 0, "survivor_share"), 0.5, "products[0].survivor_share", "partner"),
        ("uk-couple", ("people", 1, "birth_date"), None, "people[1].birth_date", "required"),
        ("uk-couple", ("people", 1, "age"), 60, "people[1].birth_date", "does not fit"),
        ("uk-couple", ("living_cost",), None, "living_cost", "required"),
        ("uk-couple", ("claim_ages",), [[66, 67]], "claim_ages[0][0]", "must be 65"),
        ("uk-couple", ("public_pension", "slide"), {}, "public_pension.slide", "unknown field"),
        ("custom-scheme", ("public_pension", "schedule"), "us", "public_pension.schedule", "built"),
        ("real-household", ("cash_flows", 0, "to_age"), 60, "cash_flows[0].to_age", "past"),
        ("real-household", ("cash_flows", 2, "taxable"), True, "cash_flows[2].taxable", "income"),
        ("real-household", ("cash_flows", 1, "indexation"), 2, "cash_flows[1].indexation", "0.02"),
    ],
)
def test_a_mistake_names_its_field(name, path, value, field, words):
    assert_refused("plans/optimize", changed(example(name), path, value), field, words)


def test_tiers_cannot_part_before_65():
    plan = {"claim_ages": [65, 64], "employee_claim_ages": [65, 66]}
    body = {"scenario": example("japan-2026"), "plan": plan}
    assert_refused("plans/evaluate", body, "plan.employee_claim_ages[1]", "starts both tiers")
