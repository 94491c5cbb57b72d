"""Two plans on the same paths."""

import json
import math

import pytest
from typer.testing import CliRunner

from service.cli.commands import app
from service.core.errors import InvalidInputError
from tests.requests import example, on_few_paths, optimize, run

COUPLE = example("two-plans")["scenario"] | {
    "claim_ages": [65, 68],
    "stresses": False,
    "simulation": {"paths": 1000},
}
EARLY = {"claim_ages": [65, 65], "purchases": {}}
LATE = {"claim_ages": [68, 68], "purchases": {"ladder_3y": 900_000}}
FIGURES = ("shortfall_probability", "shortfall", "expected_bequest")


def compare(scenario, *plans):
    return run("plans/compare", {"scenario": scenario, "plans": plans})


def width(figure):
    return figure["high"] - figure["low"]


def assert_as_evaluated(scenario, plan):
    fields = ("claim_ages", "purchases", "employee_claim_ages", "survivor_claim_age", "asset_mix")
    request = {"scenario": scenario, "plan": {name: plan[name] for name in fields}}
    alone = run("plans/evaluate", request)
    for name in FIGURES:
        assert plan[name] == pytest.approx(alone[name], rel=1e-9)
    return alone


@pytest.fixture(scope="module")
def answer():
    return compare(COUPLE, EARLY, LATE | {"name": "Waiting"})


def test_a_safer_plan_that_loses_by_tying_money_up_is_said_to():
    laddered = {"claim_ages": [68, 68], "purchases": {"ladder_3y": 900_000}}
    scenario = COUPLE | {"price_of_risk": 0.01}
    answer = compare(scenario, laddered | {"purchases": {}}, laddered)
    assert answer["better"] == 0
    assert "Plan B is safer, but ties up more money" in answer["summary"]


def test_each_side_is_as_evaluated_and_the_differences_are_theirs(answer):
    first, second = (assert_as_evaluated(COUPLE, plan) for plan in answer["plans"])
    assert answer["plans"][1]["objective"] == pytest.approx(second["objective"])
    for name in FIGURES:
        change = second[name]["estimate"] - first[name]["estimate"]
        assert answer["differences"][name]["estimate"] == pytest.approx(change)
    assert (answer["better"], answer["reason"]) == (1, "net_gain")
    assert answer["summary"].startswith("Waiting is better by ¥")


def test_pairing_narrows_the_intervals_of_plans_that_fail_alike():
    found = compare(COUPLE, EARLY, EARLY | {"claim_ages": [65, 66]})
    for name in FIGURES:
        # Independent samples' widths would add in squares.
        unpaired = math.hypot(*(width(plan[name]) for plan in found["plans"]))
        assert 0 < width(found["differences"][name]) < 0.9 * unpaired


def test_plans_that_never_fell_short_may_still_differ():
    rich = COUPLE | {"living_cost": 2_000_000, "simulation": {"paths": 200, "sampling": "plain"}}
    found = compare(rich, EARLY, LATE)
    assert [plan["short_paths"] for plan in found["plans"]] == [0, 0]
    for name in ("shortfall_probability", "shortfall"):
        assert found["differences"][name]["low"] < 0 < found["differences"][name]["high"]


def test_the_command_shows_both_plans_and_the_difference(answer):
    body = json.dumps({"scenario": COUPLE, "plans": [EARLY, LATE | {"name": "Waiting"}]})
    words = " ".join(CliRunner().invoke(app, ["compare", "-"], input=body).stdout.split())
    first, second = (plan["shortfall"]["estimate"] for plan in answer["plans"])
    assert words.startswith(answer["summary"])
    assert f"Shortfall {first:,.0f} {second:,.0f} {second - first:,.0f}" in words


def test_swapping_the_plans_negates_each_difference(answer):
    swapped = compare(COUPLE, LATE, EARLY)
    assert swapped["better"] == 0
    for name, figure in answer["differences"].items():
        negated = {"estimate": -figure["estimate"], "low": -figure["high"], "high": -figure["low"]}
        assert swapped["differences"][name] == pytest.approx(negated)


def test_the_same_plan_differs_by_nothing():
    same = compare(COUPLE, LATE, LATE)
    assert list(same["differences"].values()) == [{"estimate": 0, "low": 0, "high": 0}] * 4
    assert (same["better"], same["reason"]) == (None, "same_plan")


def test_a_trifling_change_is_too_close_to_call():
    close = compare(COUPLE, LATE, LATE | {"purchases": {"ladder_3y": 900_001}})
    assert (close["better"], close["reason"]) == (None, "too_close")
    # No path tells them apart, which does not show that none could.
    assert width(close["differences"]["shortfall_probability"]) > 0


def test_open_plans_are_those_of_the_advice():
    advice, found = optimize(COUPLE), compare(COUPLE, {"claim_ages": [65, 65]}, {})
    early, best = found["plans"]
    assert (early["is_recommended"], best["is_recommended"]) == (False, True)
    for plan, option in [(early, advice["options"][0]), (best, advice["recommended"])]:
        assert plan["purchases"] == pytest.approx(option["purchases"])
    assert found["differences"]["net_gain"] == pytest.approx(advice["options"][0]["excess_cost"])


def test_a_likely_shortfall_differs_as_the_chances_that_are_shown():
    found = compare(COUPLE | {"living_cost": 3_900_000}, EARLY, LATE)
    first, second = (plan["shortfall_probability"]["estimate"] for plan in found["plans"])
    assert first > 0.5
    assert "better by" not in found["summary"]
    assert found["differences"]["shortfall_probability"]["estimate"] == pytest.approx(
        second - first
    )


@pytest.mark.parametrize(
    ("changes", "better", "reason"),
    [
        ({}, 1, "shortfall"),
        ({"safe_probability": 0.5, "second_aim": "earliest_claim"}, 0, "earliest_claim"),
        ({"safe_probability": 0.5}, None, "both_safe"),
    ],
)
def test_without_a_price_of_risk_shortfall_or_the_second_aim_decides(changes, better, reason):
    body = example("couple", simulation={"paths": 1000}) | changes
    found = compare(body, EARLY | {"claim_ages": [65, 65]}, EARLY | {"claim_ages": [67, 67]})
    assert (found["better"], found["reason"]) == (better, reason)
    assert found["differences"]["net_gain"] is None


@pytest.mark.parametrize(
    ("name", "plan"),
    [
        (
            "japan-2026",
            {"claim_ages": [66, 66], "employee_claim_ages": [68, None], "asset_mix": "cash_heavy"},
        ),
        ("uk-accounts", {"claim_ages": [68, 68]}),
        ("us-couple", {"claim_ages": [70, 67]}),
        ("us-widow", {"claim_ages": [70], "survivor_claim_age": 62}),
    ],
)
def test_each_countrys_plans_are_as_evaluated(name, plan):
    body = on_few_paths(example(name))
    first, second = compare(body, plan, plan | {"purchases": {}})["plans"]
    assert first["claim_ages"] == plan["claim_ages"]
    assert not any(second["purchases"].values())
    assert_as_evaluated(body, first)


def test_someone_who_has_claimed_needs_no_age():
    him, her = COUPLE["people"]
    body = COUPLE | {"people": [him | {"age": 68, "claimed_at": 66}, her], "claim_ages": None}
    found = compare(body, *(EARLY | {"claim_ages": [None, age]} for age in (65, 70)))
    assert [plan["claim_ages"] for plan in found["plans"]] == [[66, 65], [66, 70]]


@pytest.mark.parametrize(
    ("plans", "field"),
    [
        ([{}], "plans"),
        ([{}, {"claim_ages": [65]}], "plans[1].claim_ages"),
        ([{}, {"claim_ages": [65, None]}], "plans[1].claim_ages[1]"),
        ([{"claim_ages": [90, 65]}, {}], "plans[0].claim_ages[0]"),
        ([{}, EARLY | {"purchases": {"gold": 1}}], "plans[1].purchases.gold"),
        ([{}, EARLY | {"employee_claim_ages": [66]}], "plans[1].employee_claim_ages"),
        ([{"purchases": {"ladder_3y": 1}}, {}], "plans[0].claim_ages"),
        ([{"name": "x"}, {"name": "x"}], "plans[1].name"),
    ],
)
def test_a_bad_plan_is_refused_by_its_place(plans, field):
    with pytest.raises(InvalidInputError) as refused:
        compare(COUPLE, *plans)
    assert [fault.field for fault in refused.value.faults] == [field]


def test_the_two_plans_count_towards_the_limit_on_work(monkeypatch):
    # Two options on 1,000 + 1,000 paths fit for any horizon up to 60 years; four do not.
    monkeypatch.setattr("service.core.limits.MAX_WORK", 2 * 2000 * 60)
    with pytest.raises(InvalidInputError, match="the work of 4 plans"):
        compare(COUPLE, EARLY, {})
