import math
import tomllib
from importlib.resources import files
from itertools import product

import numpy as np
import pytest
from scipy.integrate import quad

from benchmarks import fund_inputs
from service.core.errors import InvalidInputError
from simulation.funds.cohorts import Cohorts, Stage
from tests.requests import example, optimize, read, run
from tests.tables import de_moivre

VARIANTS, PERIODS = ("low", "principal", "high"), (2, 4, 6)


def upload(years, people=lambda year, age: 1000):
    rows = (f"{y},{age},{people(y, age)},{people(y, age)}" for y in years for age in range(101))
    return read("populations", "\n".join(["year,age,male,female", *rows]))["id"]


@pytest.fixture(scope="module")
def stationary():
    return upload((2010, 2200))


def test_each_stage_conserves_people_and_hands_them_to_the_next():
    random, edges = np.random.default_rng(0), np.arange(0, 30, 0.25)
    survival = np.cumprod(
        np.column_stack([np.ones(9), random.uniform(0.7, 1, (9, 20)), np.zeros(9)]), axis=1
    )
    cohorts = Cohorts(random.uniform(-5, 5, 9), survival)
    waiting, drawing = Stage(cohorts, edges, 0.0, 3.3), Stage(cohorts, edges, 3.3)
    for stage in (waiting, drawing):
        assert np.diff(stage.stock) == pytest.approx(
            stage.arrivals - stage.deaths - stage.departures
        )
    assert waiting.departures == pytest.approx(drawing.arrivals)
    late = cohorts.entry_times > 0
    lived = (waiting.person_years + drawing.person_years).sum(axis=1)
    assert lived[late] == pytest.approx(np.trapezoid(survival[late]))


@pytest.fixture(scope="module")
def grid():
    rows = run("funds/uk", example("uk-fund"))["rows"]
    return {(row["variant"], row["deferral_years"], row["accrual_rate"]): row for row in rows}


def uk(**changes):
    one = {"deferral_years": [4], "variants": [{"name": "only", "life_table": "uk-2014"}]}
    return run("funds/uk", one | changes)["rows"]


def column(rows, name):
    return np.array([row[name] for row in rows])


@pytest.mark.parametrize("lifetimes", ["survival_curves", "life_expectancy"])
def test_the_uk_conserves_people_and_money(lifetimes):
    years = uk(lifetimes=lifetimes)[1]["by_year"]
    nobody = uk(lifetimes=lifetimes, uptake={"male": 0, "female": 0})[1]["by_year"]
    people = sum(
        column(years, name) for name in ("deferring", "drawing_enhanced", "drawing_standard")
    )
    assert np.diff(people, prepend=0) == pytest.approx(
        column(years, "entrants") - column(years, "deaths")
    )
    assert column(nobody, "payments") - column(years, "payments") == pytest.approx(
        column(years, "saving")
    )
    undiscounted = uk(lifetimes=lifetimes, discount_rate=0)[1]["by_year"]
    assert column(undiscounted, "cumulative_saving") == pytest.approx(
        np.cumsum(column(years, "saving"))
    )


def test_a_stationary_uk_matches_the_integral(stationary):
    flat = {
        "population": stationary,
        "pension_ages": [{"from_year": 2000, "male": 65, "female": 65}],
    }
    variant = {
        "variants": [{"name": "uniform", "life_table": de_moivre(100)}],
        "steps_per_year": 12,
    }
    (row,) = uk(**flat, **variant, accrual_rates=[0.1], uprating=0.01, discount_rate=0.04)

    def saving(entry, until):
        def flow(age):
            return (1 - age / 35) * (1.01 / 1.04) ** (entry + age) * (1 if age < 4 else -0.4)

        return quad(flow, 0, min(35, until - entry), points=[4] if until - entry > 4 else None)[0]

    scale = 7670 * 1000 * (0.0283 + 0.057)
    within, whole = (
        scale * quad(saving, 0, 40, args=until, points=[5, 36])[0] for until in (40, 99)
    )
    assert (row["saving"], row["lifetime_saving"]) == pytest.approx((within, whole), rel=2e-3)

    terms = {"accrual_rate": row["lowest_rate"], "deferral_years": 4, "pension_growth": 0.033}
    (needed,) = run("deferral/break-even", terms | {"interest_rate": 0.014})["rows"]
    assert needed["break_even_years"] == pytest.approx(31 / 2)


def test_nobody_defers_below_the_lowest_rate_or_enters_as_the_pension_age_steps_up():
    lowest = uk()[0]["lowest_rate"]
    below, above = uk(accrual_rates=[lowest - 1e-6, lowest + 1e-6])
    assert (below["saving"], above["saving"] != 0) == (0, True)
    assert [row["year"] - 1 for row in below["by_year"] if not row["entrants"]] == [
        2020,
        2028,
        2046,
    ]


@pytest.mark.parametrize("lifetimes", ["survival_curves", "life_expectancy"])
def test_the_uks_headline_savings_are_in_their_bands_at_either_step(lifetimes):
    rows, finer = (uk(lifetimes=lifetimes, steps_per_year=steps) for steps in (4, 8))
    assert 19e9 < rows[1]["saving_against_first_rate"] < 27e9
    if lifetimes == "life_expectancy":
        assert 21e9 < rows[2]["saving_against_first_rate"] < 30e9
    for name in ("saving", "saving_against_first_rate", "hidden_liability"):
        assert column(finer, name) == pytest.approx(column(rows, name), rel=0.01)


def test_the_saving_grows_with_deferral_and_life_expectancy_and_is_larger_for_women(grid):
    savings = np.array(
        [
            [grid[v, years, 0.058]["saving_against_first_rate"] for years in PERIODS]
            for v in VARIANTS
        ]
    )
    assert (np.diff(savings, axis=0) > 0).all()
    assert (np.diff(savings, axis=1) > 0).all()
    old, new = (grid["principal", 4, rate]["by_year"][-1] for rate in (0.104, 0.058))
    men, women = (
        new[name] - old[name] for name in ("cumulative_saving_male", "cumulative_saving_female")
    )
    assert women > men > 0


def test_the_old_rate_ends_as_a_cost_and_at_the_new_one_womens_saving_peaks(grid):
    for years, sex in product(PERIODS, ("male", "female")):
        assert grid["principal", years, 0.104]["by_year"][-1][f"cumulative_saving_{sex}"] < 0
        curve = column(grid["principal", years, 0.058]["by_year"], f"cumulative_saving_{sex}")
        assert curve.min() > 0 if sex == "male" else curve[-1] < curve.max()


def japan(**changes):
    return run("funds/japan", example("japan-fund", **changes))


@pytest.fixture(scope="module")
def case_e():
    return japan()


def test_japan_conserves_people_and_money(case_e):
    rows = case_e["rows"]
    people = column(rows, "deferring") + column(rows, "drawing")
    assert np.diff(people) == pytest.approx(
        (column(rows, "reaching_65") - column(rows, "deaths"))[1:]
    )
    growth = 1.012 * 1.03
    for scheme in ("employees", "national"):
        reserves = case_e[scheme]["reserves"]
        for year in (row[scheme] for row in rows):
            cash = (
                year["premiums"] + year["state_subsidy"] - year["benefits"] - year["contribution"]
            )
            reserves = reserves * growth + cash * math.sqrt(growth)
            assert year["reserves"] == pytest.approx(reserves, abs=1e6)
        assert case_e[scheme]["net_debt"] == pytest.approx(-reserves / growth**100)


def test_halving_japans_step_changes_little(case_e):
    finer = japan(steps_per_year=2)
    for name in ("premiums", "state_subsidy", "benefits", "contribution"):
        assert finer["employees"][name] == pytest.approx(case_e["employees"][name], rel=0.01)
    for name in ("level_increment", "added_net_debt", "hidden_liability"):
        assert finer[name] == pytest.approx(case_e[name], rel=0.01)


def test_in_a_stationary_population_the_level_increment_is_the_fair_one(stationary):
    economy = {
        "periods": [
            {"from_year": 2014, "inflation": 0.01, "real_wage_growth": 0, "real_yield": 0.02}
        ],
        "slide": {"from_year": 2014, "basic_to_year": 2014, "earnings_related_to_year": 2014},
        "rising_participation": False,
    }
    level = japan(population=stationary, economy=economy, life_table=de_moivre(105))[
        "level_increment"
    ]
    person = {"life_table": de_moivre(105), "pension_age": 65, "net_discount_rate": math.log(1.02)}
    assert 5 * level == pytest.approx(
        run("deferral/fair-rates", person)["rows"][5]["cumulative_accrual"], rel=1e-3
    )


def test_more_deferral_raises_reserves_first_and_net_debt_in_the_end(case_e):
    half = japan(claim_ages=[{"age": 65, "share": 0.5}, {"age": 70, "share": 0.5}])
    added = column(case_e["rows"], "added_reserves")
    assert (added[:50] > 0).all()
    assert added[-1] < 0 < case_e["added_net_debt"]
    assert half["added_net_debt"] == pytest.approx(case_e["added_net_debt"] / 2)


def test_the_level_increment_is_near_the_papers_and_adds_no_debt(case_e):
    level = case_e["level_increment"]
    assert level / 12 == pytest.approx(0.0059, abs=0.0006)
    at_level = japan(increment=level)
    assert at_level["added_net_debt"] == pytest.approx(-at_level["hidden_liability"])
    assert japan(increment=case_e["level_increment_within_projection"])[
        "added_net_debt"
    ] == pytest.approx(0, abs=1e3)
    for changes in ({"economy": "E2"}, {"economy": "G"}, {"survivor_gets_increment": True}):
        assert japan(**changes)["level_increment"] < level
    assert japan(claim_ages=[{"age": 65, "share": 1}])["level_increment"] is None


def test_figures_that_the_calibration_did_not_use(case_e):
    """The self-insured in 2014, and ten years of history against the 2024 valuation's opening."""
    assert case_e["rows"][0]["self_insured"] == pytest.approx(17.42e6, rel=0.05)
    year = japan(economy="high-growth-2024", claim_ages=[{"age": 65, "share": 1}])["rows"][10][
        "employees"
    ]
    assert year["reserves"] == pytest.approx(292.8e12, rel=0.05)
    assert year["benefits"] + year["contribution"] == pytest.approx(52.8e12, rel=0.05)


def test_the_fitted_inputs_are_what_their_script_prints(official_data):
    shipped = tomllib.loads(
        files("simulation.funds").joinpath("parameters/fitted.toml").read_text()
    )
    fitted = tomllib.loads("\n".join(fund_inputs.lines(official_data)))
    assert fitted["calibration"] == pytest.approx(shipped["calibration"], abs=1e-4)
    sizes = (fit["population"]["uk"]["male"]["sizes"] for fit in (fitted, shipped))
    assert next(sizes) == pytest.approx(next(sizes), abs=2e-4)


def test_the_official_population_gives_much_the_same_as_our_fit(official_data, case_e):
    population = {
        sex: read(
            "populations", (official_data / "japan" / f"ipss2023_population_{sex}.csv").read_bytes()
        )["id"]
        for sex in ("male", "female")
    }
    answer = japan(population=population)
    assert answer["employees"]["benefits"] == pytest.approx(
        case_e["employees"]["benefits"], rel=0.01
    )
    assert "Before 2020 the population is the built-in one." in answer["warnings"]


def test_both_sides_agree_with_each_on_its_own(case_e):
    body = example("both-sides", increments=[0, 0.06, 0.084])
    body["scenario"] |= {"simulation": {"paths": 2000}, "claim_ages": [65, 68]}
    answer = run("funds/increments", body)
    level, rows = case_e["level_increment"], answer["rows"]
    assert [row["increment"] for row in rows] == [0, 0.06, level, 0.084]
    assert [row["fund_no_worse"] for row in rows] == [True, True, True, False]
    assert rows[3]["net_debt"] == pytest.approx(case_e["employees"]["net_debt"])
    assert (
        rows[3]["best_shortfall_interval"] == optimize(body["scenario"])["recommended"]["shortfall"]
    )
    gaining = [
        row["increment"] for row in rows if row["best_shortfall"] < row["undeferred_shortfall"]
    ]
    assert gaining[0] > 0
    assert answer["suits_both"] == {"low": gaining[0], "high": level}

    body["scenario"]["initial_wealth"] = 1e9
    assert run("funds/increments", body)["suits_both"] is None


@pytest.mark.parametrize(
    ("operation", "body", "words"),
    [
        ("japan", {"claim_ages": [{"age": 70, "share": 0.9}]}, "claim_ages: the shares sum to 0.9"),
        (
            "japan",
            {"self_insured": {"paying": 1, "exempt": 0.2, "unpaid": 0}},
            "self_insured: .* 1.2",
        ),
        ("japan", {"years": 120}, "population: ends in 2120, but the projection runs to 2133"),
        ("japan", {"population": "uk"}, "population: 'uk' is neither 'japan' nor"),
        ("japan", {"economy": "e"}, "economy: is not a built-in case"),
        ("japan", {"life_table": 520}, "life_table: the table has only male rates"),
        ("japan", {"increment": 8.4}, "write 0.084"),
        ("uk", {"end_year": 2110}, "population: ends in 2100"),
        ("uk", {"start_year": 2010}, r"pension_ages\[0\].from_year"),
        ("uk", {"variants": [{"name": "x", "life_table": "lt_0"}]}, r"variants\[0\].life_table"),
        ("increments", {"scenario": example("couple", claim_ages=[68, 70])}, "one that does not"),
    ],
)
def test_bad_input_names_the_cause(operation, body, words):
    with pytest.raises(InvalidInputError, match=words):
        run(f"funds/{operation}", body)


def test_an_upload_that_stops_short_or_has_nobody_is_refused():
    with pytest.raises(InvalidInputError, match="ends in 2050, but the projection runs to 2055"):
        uk(population=upload((2016, 2050)))
    with pytest.raises(InvalidInputError, match="nobody of working age in 2014"):
        japan(population=upload((2010, 2200), lambda year, age: 100 * (age > 80)))
