"""Households that were once given bad advice, and why a planner would sign what they get now."""

import json

import pytest

from tests.requests import optimize, run


@pytest.fixture(scope="module")
def household(official_data):
    def load(name, **changes):
        file = official_data.parent / "field" / "households" / f"{name}.json"
        return (
            json.loads(file.read_text())
            | {"simulation": {"paths": 2000}, "stresses": False}
            | changes
        )

    return load


def chance(option):
    return option["shortfall_probability"]["estimate"]


def bequest(option):
    return option["expected_bequest"]["estimate"]


def stocks(option):
    return option["asset_mix"][0]["domestic_stock"] + option["asset_mix"][0]["foreign_stock"]


def ages(option):
    return [*option["claim_ages"], *(option["employee_claim_ages"] or option["claim_ages"])]


def test_the_readme_couple_defers_keeps_its_money_and_hears_of_inflation(household):
    answer = optimize(household("readme_couple", stresses=True))
    plan, stressed = answer["recommended"], {one["name"]: chance(one) for one in answer["stresses"]}
    assert plan["total_premium"] == 0
    assert plan["claim_ages"][1] >= 69
    assert 0.02 < chance(plan) < chance(answer["baseline"]) / 3
    # That safety costs the heirs little.
    assert answer["against_baseline"]["expected_bequest"] > -0.15 * bequest(answer["baseline"])
    assert stressed["higher_inflation"] > 1.5 * chance(plan)
    assert any("inflation averages 2%" in one["message"] for one in answer["notices"])


def test_a_tenth_of_flexible_spending_at_least_halves_their_risk(household):
    rigid, bending = (
        optimize(household("readme_couple", flexible_share=share)) for share in (0, 0.1)
    )
    plan = bending["recommended"]
    assert plan["shortfall_probability"]["high"] < chance(rigid["recommended"]) / 2
    assert 0 < plan["spending_cuts"]["mean_share"] < 0.01 < plan["spending_cuts"]["probability"]
    assert bending["spending_rule"]["statement"] in bending["summary"]

    pasted = {name: plan[name] for name in ("claim_ages", "purchases")}
    again = run("plans/evaluate", {"scenario": bending["assumptions"], "plan": pasted})
    assert again["spending_rule"] == bending["spending_rule"]


def test_savings_in_the_bank_are_not_spent_against_a_negligible_risk(household):
    answer = optimize(household("japan_savings_in_the_bank"))
    plan = answer["recommended"]
    assert (plan["total_premium"], plan["safe_savings"]) == (0, [])
    assert max(chance(plan), chance(answer["baseline"])) < 0.005
    assert answer["against_baseline"]["expected_bequest"] > 0


@pytest.mark.parametrize("name", ["japan_still_working", "japan_rich"])
def test_the_safe_get_a_balanced_mix_and_the_same_ages_from_any_seed(household, name):
    one, other = (
        optimize(household(name, simulation={"paths": 2000, "seed": seed}))["recommended"]
        for seed in (0, 1)
    )
    assert ages(one) == pytest.approx(ages(other), abs=1)
    assert 0.3 <= stocks(one) <= 0.6
    assert one["total_premium"] == 0
    # She will probably live longest, and has the smaller pension, which is hardly taxed.
    assert one["claim_ages"][1] >= one["claim_ages"][0] + 3


def test_the_rich_get_the_ages_that_leave_most(household):
    answer = optimize(household("japan_rich", search=None, simulation={"paths": 8000}))
    bequests = [option["expected_bequest"]["estimate"] for option in answer["options"]]
    lost = max(bequests) - answer["recommended"]["expected_bequest"]["estimate"]
    assert lost < 0.02 * (max(bequests) - min(bequests))


def test_those_who_will_run_out_are_told_when_and_what_they_can_spend(household):
    body = household("japan_certain_to_run_out")
    answer = optimize(body)
    plan, cost = answer["recommended"], answer["affordable_living_cost"]
    assert plan["asset_mix"] is None or stocks(plan) < 0.2
    assert (plan["claim_ages"], plan["total_premium"]) == ([65, 65], 0)
    # Savings of 2m do not pay for the first year's 5m, and no pension has begun.
    assert plan["first_short_ages"] == [65, 61]
    assert answer["summary"].startswith("Your savings are likely to run out")
    assert f"¥{cost:,.0f}" in answer["summary"]
    within, over = (optimize(body | {"living_cost": cost * more}) for more in (1, 1.1))
    assert chance(within["recommended"]) < 0.07 < chance(over["recommended"])


def test_monthly_amounts_get_no_advice(household):
    answer = optimize(household("japan_monthly_amounts", search=None, claim_ages=[65]))
    assert "do not act on this answer" in answer["summary"]
    assert "claims" not in answer["summary"]
    assert [one["field"] for one in answer["notices"] if "monthly" in one["code"]] == [
        "living_cost",
        "people[0].basic_pension",
        "people[1].basic_pension",
    ]


def test_a_widow_is_not_told_to_defer_what_her_survivors_pension_bars(household):
    unsaid = household("japan_widow")
    assert "may_be_widowed" in [one["code"] for one in optimize(unsaid)["notices"]]
    widow = unsaid["people"][0] | {"survivor_pension": 900_000}
    answer = optimize(unsaid | {"people": [widow], "cash_flows": []})
    assert [option["claim_ages"] for option in answer["options"]] == [[65]]
    assert answer["recommended"]["total_premium"] == 0
    assert chance(answer["recommended"]) < 0.01
    assert "Claim the pensioners' support benefit now" in answer["summary"]


@pytest.mark.parametrize(
    "savings", [{}, {"initial_wealth": 0, "accounts": [{"kind": "cash", "balance": 15_000}]}]
)
def test_a_part_pension_is_topped_up_by_pension_credit_and_never_deferred(household, savings):
    body = household("uk_part_pension", products=None, **savings)
    answer = optimize(body)
    plan = answer["recommended"]
    # An annuity or a deferral would only take the place of the credit.
    assert (plan["claim_ages"], plan["total_premium"]) == (answer["standard_claim_ages"], 0)
    assert chance(plan) < 0.01
    assert "Claim Pension Credit now" in answer["summary"]
    unclaimed = optimize(body | {"public_pension": {"rules": "uk-2026", "pension_credit": False}})
    assert chance(unclaimed["recommended"]) > 0.9


def test_the_tax_on_a_pot_shows_in_the_risk_and_the_pot_holds_the_safe_income(household):
    untaxed = household("uk_pot_and_isa", claim_ages=[[66.25, 67]])
    accounts = [
        {"kind": "pension_pot", "balance": 250_000, "person": 0},
        {"kind": "tax_free", "balance": 40_000},
    ]
    before, answer = (
        optimize(untaxed),
        optimize(untaxed | {"initial_wealth": 0, "accounts": accounts}),
    )
    plan = answer["recommended"]
    assert chance(answer["baseline"]) > 1.5 * chance(before["baseline"])
    assert chance(plan) < chance(answer["baseline"]) / 1.5
    assert "pension_pot" in [one["source"] for one in plan["safe_savings"]]
    assert plan["total_premium"] <= 145_000 * (1 + 1e-9)
    assert "of tax-free cash" in answer["summary"]
