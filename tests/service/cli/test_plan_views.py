"""How the command line shows a plan under today's rules."""

import json

from typer.testing import CliRunner

from service.cli.commands import app
from tests.requests import optimize, read, run

COUPLE = {
    "public_pension": {"rules": "japan-2026"},
    "people": [
        {"age": 65, "sex": "male", "basic_pension": 847_300, "employee_pension": 1_150_000},
        {"name": "[/red]\x1b[2J", "age": 63, "sex": "female", "basic_pension": 847_300},
    ],
    "initial_wealth": 15_000_000,
    "living_cost": 3_000_000,
    "claim_ages": [[66, 70], [66, 71]],
    "stresses": False,
    "simulation": {"paths": 1000},
}
PLAN = {"claim_ages": [66, 70], "purchases": {"ladder_7y": 500_000}}


def shown(operation, body):
    """The output, with single spaces for its layout."""
    command = ["run", operation, "-"]
    text = CliRunner().invoke(app, command, input=json.dumps(body), env={"COLUMNS": "80"}).stdout
    assert "\x1b" not in text
    assert max(map(len, text.splitlines())) <= 80
    return " ".join(text.split())


def chance(figures):
    return f"{figures['shortfall_probability']['estimate']:.2%}"


def test_advice_has_its_summary_ladder_ranking_baseline_and_stresses():
    body = COUPLE | {"stresses": True}
    words, answer = shown("plans/optimize", body), optimize(body)
    assert words.startswith(answer["summary"])
    [ladder] = answer["recommended"]["safe_savings"]
    assert f"{ladder['name']} {ladder['amount']:,.0f} {ladder['payment']:,.0f}" in words
    assert 'ranked by "Worse by"' in words
    for option, verdict in [(answer["recommended"], "best"), (answer["baseline"], "baseline")]:
        cost, bequest = option["excess_cost"]["estimate"], option["expected_bequest"]["estimate"]
        assert f"{cost:,.0f} {chance(option)} {bequest:,.0f} {verdict}" in words
    care = next(stress for stress in answer["stresses"] if stress["name"] == "care")
    assert f"{care['description']} {chance(care)}" in words


def test_amounts_that_look_monthly_are_named_before_any_figure():
    words = shown("plans/optimize", COUPLE | {"living_cost": 240_000})
    assert words.startswith("Some amounts look like a month's")
    assert words.count("240,000 is read as a year's") == 1
    assert words.index("240,000 is read") < words.index("Claim at")


def test_a_fixed_plan_shows_what_its_ladder_still_holds():
    body = {"scenario": COUPLE, "plan": PLAN}
    words, answer = shown("plans/evaluate", body), run("plans/evaluate", body)
    first = answer["by_year"][0]
    assert words.startswith(answer["summary"])
    assert f"{first['wealth_percentiles']['p50']:,.0f} {first['safe_savings']:,.0f}" in words


def test_a_backtest_shows_its_worst_start_years_first():
    years = (f"{year},0.04,0.02,{0.8 if year == 1960 else 0.01}" for year in range(1950, 2010))
    history = read("histories", "\n".join(["year,stocks,bonds,inflation", *years]))["id"]
    body = {"scenario": COUPLE | {"flexible_share": 0.1}, "plan": PLAN, "history": history}
    words, answer = shown("plans/backtest", body), run("plans/backtest", body)
    assert words.startswith(f"{answer['summary']} {answer['spending_rule']['statement']}")
    worst = min(answer["cohorts"], key=lambda cohort: cohort["lowest_wealth"])
    row = "{start_year} {first_short_year} {lowest_wealth:,.0f} {final_wealth:,.0f} {years_cut}"
    assert f"─ {row.format(**worst)}" in words
    assert "These are the worst 10" in words
