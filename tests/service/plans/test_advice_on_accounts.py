"""What households with accounts are told."""

import pytest

from tests.households import man, woman
from tests.requests import example, optimize, run
from tests.savers import account, briton, pot

QUICK = {"simulation": {"paths": 1000}, "stresses": False}
UK = QUICK | {"public_pension": {"rules": "uk-2026"}}
CLAIMANT = UK | {
    "people": [woman(67, 8_000, birth_date="1959-06-15")],
    "accounts": [account("cash", 3_000), pot(25_000)],
    "living_cost": 13_000,
}


def codes(answer):
    return [one["code"] for one in answer["notices"]]


def test_a_claimant_claims_now_and_is_not_told_to_draw_her_credit_away():
    answer = optimize(CLAIMANT)
    assert answer["recommended"]["claim_ages"] == [67]
    assert "Claim Pension Credit now" in answer["drawing_rule"]
    assert "only what you need" in answer["drawing_rule"]
    assert "whatever would bear no tax" not in answer["summary"]


def test_someone_who_runs_out_before_a_pot_opens_is_told_so():
    body = UK | {"people": [man(52, 12_000, birth_date="1974-05-01")], "living_cost": 24_000}
    summary = optimize(body | {"accounts": [account("cash", 40_000), pot(600_000)]})["summary"]
    assert "is 54, before a pension pot can be drawn on at 57" in summary


def test_the_summary_gives_an_annuitys_terms_and_what_pays_for_it():
    body = example("uk-accounts", search=None, **QUICK)
    plan = {"claim_ages": [67, 67], "purchases": {"rising_annuity_1": 2, "pot_joint_annuity": 1}}
    summary = run("plans/evaluate", {"scenario": body, "plan": plan})["summary"]
    for words in ("rising by 3% a year", "with 50% for the survivor", "£20,000 from cash"):
        assert words in summary


def test_the_frontier_reaches_the_bequest_of_buying_nothing():
    body = example("uk-accounts", search=None, claim_ages=[[66.5, 67]], **QUICK)
    points = run("plans/frontier", {"scenario": body, "steps": 2})["points"]
    nothing = run("plans/evaluate", {"scenario": body, "plan": {"claim_ages": [66.5, 67]}})
    assert len(points) > 1
    assert (
        points[-1]["expected_bequest"]["estimate"] > 0.99 * nothing["expected_bequest"]["estimate"]
    )


def test_cash_earns_a_historys_rates_and_less_under_lower_returns():
    request = example("made-up-years")
    request["scenario"] |= {"initial_wealth": 0, "accounts": [account("cash", 9e6)]}
    assert "cash_at_todays_rates" in codes(run("plans/backtest", request))
    poor, rich = (
        run("plans/backtest", request | {"history": request["history"] | {"cash": [rate] * 12}})
        for rate in (0.0, 0.1)
    )
    assert rich["short_share"] < poor["short_share"]
    assert "cash_at_todays_rates" not in codes(rich)

    stress = [{"name": "lower_returns", "return_change": -0.015}]
    scenario = request["scenario"] | QUICK | {"years": 17, "stresses": stress}
    scenario["simulation"] = {"paths": 2000, "sampling": "plain"}
    answer = run("plans/evaluate", {"scenario": scenario, "plan": {"claim_ages": [65]}})
    lower = next(one for one in answer["stresses"] if one["name"] == "lower_returns")
    assert lower["shortfall_probability"]["low"] > answer["shortfall_probability"]["high"]


@pytest.mark.parametrize(
    ("pay", "code"),
    [({"amount": 20_000}, "pay_for_life"), ({"amount": 1_500, "to_age": 70}, "pay_looks_low")],
)
def test_pay_that_is_probably_not_meant_gets_a_notice(pay, code):
    body = UK | {"people": [briton(man, 68, 12_000)], "initial_wealth": 1e4, "living_cost": 2e4}
    assert code in codes(optimize(body | {"cash_flows": [{"name": "job", "kind": "pay"} | pay]}))
