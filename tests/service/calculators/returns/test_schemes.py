"""Early retirement, funding and pension returns against identities and slow recomputations."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize

from service.core.errors import InvalidInputError
from service.examples import find_example
from tests.requests import example, run
from tests.tables import de_moivre, inline

UNIFORM = {"life_table": de_moivre(100), "sex": None, "birth_year": None, "partner": None}


def annuity(age, start, end, growth):
    return quad(lambda t: (1 - t / (100 - age)) * ((1 + growth) / 1.05) ** t, start, end)[0]


def test_factors_from_a_life_table_and_the_cost_of_a_scale():
    (row,) = run("early-retirement/factors", example("factor-grid", **UNIFORM, ages=[55]))["rows"]
    level = annuity(65, 0, 35, 0.025) / annuity(55, 0, 45, 0.025) / 1.05**10
    expected = (level, level * 1.025**10, level * 1.0325**10, 0.96**10 / level - 1)
    names = ("level_factor", "escalating_factor", "gmp_factor", "level_cost")
    assert [row[name] for name in names] == pytest.approx(expected)


def test_a_listed_scale_is_interpolated_to_one_at_normal_age():
    scale = {"factors": [{"age": 50, "factor": 0.4}, {"age": 60, "factor": 0.7}]}
    rows = run("early-retirement/factors", example("factor-grid", scale=scale, ages=[55, 63]))[
        "rows"
    ]
    assert [row["scale_factor"] for row in rows] == pytest.approx([0.55, 0.88])


@pytest.mark.parametrize("step_up", ["total", "gmp_part"])
@pytest.mark.parametrize("gmp", [0, 1000, 20_000])
def test_each_options_value_is_that_of_its_payments_and_the_neutral_ones_cost_nothing(gmp, step_up):
    pension = {"level": 2000, "escalating": 3000, "gmp": gmp}
    changes = {"leaving_age": 55, "retirement_ages": [55], "pension": pension, "step_up": step_up}
    answer = run("early-retirement/options", example("leaver", **UNIFORM, **changes))
    options = {row["option"]: row for row in answer["options"]}
    assert options["type_a"]["value"] == pytest.approx(answer["past_service_reserve"])
    assert options["type_b"]["value"] == pytest.approx(answer["deferred_reserve"])
    for name in ("type_a", "type_b", "unreduced", "bad", "good"):
        row = options[name]
        rising, rising_later = row["escalating_pension"], row["escalating_from_normal_age"]
        assert row["from_normal_age"] >= answer["gmp_at_normal_age"] - 1e-6
        assert row["value"] == pytest.approx(
            (row["pension"] - rising) * annuity(55, 0, 10, 0)
            + rising * annuity(55, 0, 10, 0.025)
            + (row["from_normal_age"] - rising_later) * annuity(55, 10, 45, 0)
            + rising_later / 1.025**10 * annuity(55, 10, 45, 0.025)
        )


@pytest.mark.parametrize(
    ("changes", "choice", "age"),
    [
        ({"scale": {"simple_discount": 0}}, "retire_early", 50),
        ({"scale": {"compound_discount": 0.2}}, "wait", 65),
        ({"transfer_value": 1e6}, "transfer", None),
    ],
)
def test_the_most_expensive_option_is_reserved_for(changes, choice, age):
    answer = run("early-retirement/options", example("leaver", retirement_ages=None, **changes))
    for row in answer["valuation"]:
        assert (row["most_expensive"], row["retirement_age"]) == (choice, age)
        assert (row["extra_reserve"] > 0) == (choice != "wait")


def fund_left(members, assets, rate):
    """Runs the scheme year by year: contributions in, and each pension bought out at 65."""
    for year in range(50):
        for member in members:
            pay, to_serve = member["salary"] * member.get("count", 1), 65 - member["age"]
            if year < to_serve:
                assets += rate * pay * 1.035**year
            elif year == to_serve:
                served = member.get("service_years", 0) + to_serve
                assets -= 0.0125 * served * pay * 1.035 ** (year - 1) * annuity(65, 0, 35, 0.025)
        assets *= 1.05
    return assets


def test_each_contribution_rate_leaves_nothing_when_the_last_member_retires():
    body = example("contribution-rates", **UNIFORM)
    answer, members = run("funding/contribution-rates", body), body["members"]
    afresh = [member | {"service_years": 0} for member in members]
    joiners = [m | {"age": m["age"] - m["service_years"], "service_years": 0} for m in members]
    assert fund_left(members, 17e6, answer["aggregate_rate"]) == pytest.approx(0, abs=1)
    assert fund_left(afresh, 0, answer["attained_age_rate"]) == pytest.approx(0, abs=1)
    assert fund_left(joiners, 0, answer["entry_age_rate"]) == pytest.approx(0, abs=1)
    assert sum(row["net_liability"] for row in answer["members"]) == pytest.approx(17e6)

    entrants = [{"age": 22, "salary": 3, "count": 2}, {"age": 40, "salary": 5}]
    funded = {"assets": body["assets"] - answer["past_service_surplus"], "entrants": entrants}
    answer = run("funding/contribution-rates", body | funded)
    assert answer["aggregate_rate"] == pytest.approx(answer["attained_age_rate"])
    assert fund_left(entrants, 0, answer["entry_age_rate"]) == pytest.approx(0, abs=1e-6)


def test_a_state_pensions_return_balances_a_couples_expected_flows():
    body = example("state-pension", **UNIFORM) | {"partner": {"years_younger": 5}}
    rate = run("returns/pension", body | {"conventions": {"alive_until_age": 30}})["rate"]
    balance = 0
    for year in range(90):
        at_risk = max(year - 8, 0)
        own, partners = max(1 - at_risk / 70, 0), max(1 - at_risk / 75, 0)
        flow = -0.16 * (35_000 - 12_570) * own
        if year >= 46:
            flow = 12_500 * (own + 0.5 * (1 - own) * partners)
        balance += flow * (1.01 / (1 + rate)) ** year
    assert balance == pytest.approx(0, abs=1e-6)


def test_a_fund_that_earns_the_annuity_rate_returns_it():
    body = example("personal-pension", market={"safe_rate": math.log(1.03), "bond_rate": 0.03})
    body["scheme"] |= {"subsidy": 0, "drag": 0, "annuity_loading": 0, "risky_share": 0}
    assert run("returns/pension", body)["rate"] == pytest.approx(0.03)


def test_a_scheme_that_pays_nothing_loses_everything():
    body = example("state-pension")
    body["scheme"]["flat_pension"] = 0
    assert run("returns/pension", body)["rate"] == -1


def short_life(scheme, **more):
    """Three years' work and up to three of pension, with a safe return of 2% on everything."""
    body = {
        "life_table": inline([0.2, 0.5, 1], 63),
        "entry_age": 60,
        "earnings": 1000,
        "scheme": {"pension_age": 63, "contributions": [{"bands": [{"rate": 0.2}]}]} | scheme,
        "reforms": [{"name": "None", "kind": "economic", "changes": {"pension_age": 63}}],
        "market": {"safe_rate": math.log(1.02), "risky_return": 0, "bond_rate": 0.02},
        "risk_aversion": 3,
        "time_preference": 0.05,
    }
    return run("returns/utility-adjusted", body | more)["steps"]


@pytest.mark.parametrize("scheme", [{"type": "state", "flat_pension": 300}, {"type": "personal"}])
def test_consumption_and_labour_are_what_a_numerical_optimiser_finds(scheme):
    alive, years = np.array([1, 1, 1, 1, 0.8, 0.4]), np.arange(6)
    state = scheme["type"] == "state"
    pension = state * 0.3 * 1.02**3 * np.sum((alive / 1.02**years)[3:])

    def utility(choice):
        consumption, labour = np.exp(choice[:6]), np.exp(choice[6:])
        yearly = alive * consumption**-2 / -2 - np.append(0.2 * labour**6 / 6, [0, 0, 0])
        return np.sum(yearly / 1.05**years)

    def spare(choice, kept):
        return (
            kept * np.exp(choice[6:]).sum()
            + pension
            - np.sum(alive * np.exp(choice[:6]) / 1.02**years)
        )

    step = short_life(scheme)[0]
    labour = np.log(step["labour"])
    # As in the paper, contributions to a fund deter work like a tax, although they come back.
    free = slice(9 if state else 6)

    def whole(choice):
        return choice if state else np.append(choice, labour)

    best = minimize(
        lambda choice: -utility(whole(choice)),
        np.zeros(9)[free],
        constraints={"type": "eq", "fun": lambda choice: spare(whole(choice), 0.8 if state else 1)},
        tol=1e-13,
    )
    assert step["lifetime_utility"] == pytest.approx(-best.fun, rel=1e-9)
    assert step["first_consumption"] == pytest.approx(1000 * math.exp(best.x[0]), rel=1e-5)
    assert labour == pytest.approx(whole(best.x)[6:], abs=1e-5)


def test_expected_utility_under_risky_returns_agrees_with_simulation():
    market = {"safe_rate": 0.01, "risky_return": 0.25, "risky_volatility": 0.3}
    step = short_life({"type": "state", "flat_pension": 300}, market=market, labour=None)[0]
    share, alive = 0.24 / (3 * 0.09), np.array([1, 1, 1, 1, 0.8, 0.4])
    logs = np.random.default_rng(0).normal(0.01 + 0.24 * share, 0.3 * share, (400_000, 5))
    growth = np.exp(np.cumsum(np.column_stack([np.zeros(len(logs)), logs]), axis=1))
    consumption = step["first_consumption"] / 1000 * (growth / 1.05 ** np.arange(6)) ** (1 / 3)
    incomes = np.array([0.8, 0.8 * 1.02, 0.8 * 1.02**2, *[0.3 * 1.02**3] * 3])
    assert np.mean((consumption / growth) @ alive) == pytest.approx(
        np.mean((incomes / growth) @ alive), rel=0.002
    )
    utility = np.mean(consumption**-2 / -2 @ (alive / 1.05 ** np.arange(6)))
    assert step["lifetime_utility"] == pytest.approx(utility, rel=0.002)


def test_with_fixed_hours_the_change_in_consumption_is_the_change_in_wealth():
    first, *_, last = run("returns/utility-adjusted", example("reform-utility", labour=None))[
        "steps"
    ]
    assert 1 + last["consumption_change"] == pytest.approx(
        last["lifetime_wealth"] / first["lifetime_wealth"]
    )
    assert last["adjusted_rate"] == pytest.approx(first["rate"] * (1 + last["consumption_change"]))


def reform(**changes):
    return {"reforms": [{"name": "Cut", "kind": "political", "changes": changes}]}


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("parsons-factors", {"life_table": "uk"}, "exactly one of: life_table, annuity_values"),
        ("parsons-factors", {"ages": [52]}, r"ages\[0\]: has no entry"),
        ("parsons-factors", {"normal_age": 60}, "must end with normal_age"),
        ("factor-grid", {"scale": {"simple_discount": 0.1}}, "scale: leaves no pension at age 50"),
        ("factor-grid", {"scale": {"factors": [{"age": 55, "factor": 0.5}]}}, "start at 55"),
        ("leaver", {"retirement_ages": [40]}, r"retirement_ages\[0\]: must be from leaving_age"),
        ("leaver", {"pension": {}}, "pension: is zero"),
        ("parsons-systems", {"leaving_age": 55}, "annuity_values: has no age"),
        ("contribution-rates", {"normal_age": 55}, r"members\[2\].age: must be before 55"),
        ("state-pension", {"earnings": 9000}, "scheme.contributions: take nothing from"),
        ("state-pension", {"entry_age": 70}, "scheme.pension_age: must be after entry_age"),
        ("uk-basic-pension", {"earnings": 50}, "take all the pay"),
        (
            "uk-basic-pension",
            reform(pension_ag=68),
            r"reforms\[0\].changes.pension_ag: .* 'pension_age'",
        ),
        ("uk-basic-pension", reform(survivor_share=50), r"changes.survivor_share: .* write 0.5"),
        ("uk-basic-pension", reform(pension_age=20), r"reforms\[0\].changes.pension_age"),
        ("uk-basic-pension", reform(type="gold"), r"reforms\[0\].changes.type"),
        ("reform-utility", {"risk_aversion": 1}, "risk_aversion: .* 1.01"),
    ],
)
def test_bad_input_names_the_cause(name, changes, words):
    with pytest.raises(InvalidInputError, match=words):
        run(find_example(name).operation, example(name, **changes))
