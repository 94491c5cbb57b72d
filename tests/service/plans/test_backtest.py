"""Plans run through a history, and paths drawn from one."""

import numpy as np
import pytest

from service.core.errors import InvalidInputError
from simulation.block_draws import Recipe
from simulation.engine.blocks import by_path
from simulation.path_blocks import draw_blocks
from simulation.paths import simulate
from simulation.shocks import Sample
from tests.households import CERTAIN, man
from tests.requests import example, optimize, read, run, scenario

HALF = [{"age": 65, "domestic_stock": 0.5, "domestic_bond": 0.5}]
SAVER = CERTAIN | {"people": [man(65, 0)], "asset_mix": HALF, "initial_wealth": 1e8, "years": 30}
RNG = np.random.default_rng(0)
STOCKS, BONDS, PRICES = (
    RNG.normal(*terms, 50).round(4) for terms in ((0.07, 0.18), (0.04, 0.06), (0.03, 0.02))
)


def uploaded(gap=None):
    rows = (
        f"{1950 + at},{'' if 1950 + at == gap else STOCKS[at]},{BONDS[at]},{PRICES[at]}"
        for at in range(50)
    )
    return read("histories", "\n".join(["year,stocks,bonds,inflation", *rows]))["id"]


def backtest(history, more=None, **changes):
    request = {"scenario": SAVER | changes, "plan": {"claim_ages": [65]}, "history": history}
    return run("plans/backtest", request | (more or {}))


def codes(answer):
    return {one["code"]: one["message"] for one in answer["notices"]}


@pytest.mark.parametrize(
    ("spending", "short"), [(4e6, [1965, 1966]), (5e6, [1937, 1956, 1957, *range(1959, 1974)])]
)
def test_the_four_and_five_per_cent_rules_fail_in_the_known_years(official_data, spending, short):
    raw = (official_data / "markets" / "JSTdatasetR6.csv").read_bytes()
    answer = backtest(
        read("histories", raw, country="USA", first_year=1926)["id"], living_cost=spending
    )
    assert [one["start_year"] for one in answer["cohorts"]] == list(range(1926, 1992))
    assert [one["start_year"] for one in answer["cohorts"] if one["ran_short"]] == short
    assert f"ran short in {len(short)} of the 66 start years" in answer["summary"]


def test_each_cohort_is_a_plain_ledger_with_the_fee_the_reserve_and_the_rule():
    terms = {"annual_fee": 0.01, "reserve": 5e6, "flexible_share": 0.2, "flexible_below": 3e7}
    answer = backtest(uploaded(), living_cost=4.5e6, **terms)
    assert 0 < answer["short_share"] < 1
    for start, cohort in enumerate(answer["cohorts"]):
        wealth, prices, short, cuts = 1e8, 1.0, [], 0
        for year in range(30):
            prices *= 1 + PRICES[start + year]
            threshold = (5e6 + 3e7 * (1 - year / 30)) * prices
            cut = min(max(threshold - wealth, 0), 0.9e6 * prices)
            if wealth > 0:
                wealth *= 0.99 + (STOCKS[start + year] + BONDS[start + year]) / 2
            wealth, cuts = wealth - 4.5e6 * prices + cut, cuts + (cut > 0)
            short += [1950 + start + year] * int(wealth < 5e6 * prices)
        assert cohort["final_wealth"] == pytest.approx(wealth / prices)
        assert (cohort["first_short_year"], cohort["years_cut"]) == (min(short, default=None), cuts)


def test_an_early_death_ends_the_risk():
    alive, dead = (
        backtest(uploaded(), more, living_cost=1e7) for more in (None, {"death_ages": [68]})
    )
    assert (alive["short_share"], dead["short_share"]) == (1, 0)


def test_the_answer_says_what_the_plan_cost_and_pays():
    annuity = {"type": "life_annuity", "name": "level", "payment": 1000, "price": 20_000}
    plan = {"plan": {"claim_ages": [65], "purchases": {"level": 3}}}
    [bought] = backtest(uploaded(), plan, products=[annuity])["products"]
    assert (bought["premium"], bought["benefit"]) == (60_000, 3000)


def test_gaps_and_missing_assets_are_stated():
    answer = backtest(uploaded(gap=1985), asset_mix="hundred_minus_age")
    assert [one["start_year"] for one in answer["cohorts"]] == list(range(1950, 1956))
    assert "gaps in 1985" in codes(answer)["history_has_gaps"]
    assert "domestic stock for foreign stock" in codes(answer)["history_lacks_asset"]
    # Someone who holds only bonds loses nothing by a gap in stocks.
    bonds = backtest(uploaded(gap=1985), asset_mix=[{"age": 65, "domestic_bond": 1}])
    assert (len(bonds["cohorts"]), "history_has_gaps" in codes(bonds)) == (21, False)


@pytest.mark.parametrize(
    ("gap", "changes", "cause"),
    [
        (None, {"years": 51}, r"has 50 years \(1950 to 1999\), fewer than the plan's 51"),
        (1975, {}, "has gaps in 1975, which leave no 30 years in a row"),
        (None, {"asset_mix": "cash_heavy"}, "has no returns for cash"),
    ],
)
def test_a_history_that_cannot_serve_is_refused_with_the_cause(gap, changes, cause):
    with pytest.raises(InvalidInputError, match=f"history.* {cause}"):
        backtest(uploaded(gap), **changes)


def test_paths_are_runs_of_the_history_and_every_year_is_as_likely():
    body = SAVER | {"history": {"id": uploaded(gap=1960), "block_years": 7}}
    household = scenario(body).case().household
    paths = simulate(household, 3000, 0, Sample.FRESH)
    blocks = draw_blocks(household, Recipe(0, Sample.FRESH, 3000))
    assert np.allclose(by_path(blocks.returns, 3000), paths.returns)
    assert np.allclose(by_path(blocks.prices, 3000), paths.prices)

    known = np.delete(np.arange(50), 10)
    mixed = (STOCKS + BONDS)[known] / 2
    met = np.abs(paths.returns[:, :, None] - mixed).argmin(axis=2)
    assert paths.returns == pytest.approx(mixed[met])
    assert paths.prices == pytest.approx(np.cumprod(1 + PRICES[known][met], axis=1))
    follows = (np.diff(met) % 49 == 1).mean(axis=0)
    assert np.flatnonzero(follows < 0.1).tolist() == [6, 13, 20, 27]
    assert np.count_nonzero(follows == 1) == 25
    assert np.bincount(met.ravel()) / met.size == pytest.approx(1 / 49, rel=0.1)


def test_a_scenario_on_a_history_is_optimised_and_stressed_without_bias():
    body = example(
        "uk-couple", history={"id": uploaded()}, claim_ages=[[65, 66]], products=[], ladders=False
    )
    tilted, plain = (
        optimize(body | {"simulation": {"paths": 4000, "sampling": kind}})
        for kind in ("importance", "plain")
    )
    ours, theirs = (one["recommended"]["shortfall_probability"] for one in (tilted, plain))
    assert max(ours["low"], theirs["low"]) < min(ours["high"], theirs["high"])
    assert "1950 to 1999" in codes(tilted)["drawn_from_history"]
    for stress in tilted["stresses"][:3]:
        assert stress["shortfall_probability"]["low"] > ours["high"]
    with pytest.raises(InvalidInputError, match=r"history.id.* has 50 whole years"):
        scenario(body | {"years": 60})


def test_years_given_in_the_request_are_as_good_as_an_upload():
    years = {"stocks": STOCKS.tolist(), "bonds": BONDS.tolist(), "inflation": PRICES.tolist()}
    own = {"first_year": 1950} | years
    assert backtest(own)["cohorts"] == backtest(uploaded())["cohorts"]
    with pytest.raises(InvalidInputError, match=r"history\.bonds.*has length 2 but needs 50"):
        backtest(own | {"bonds": [0.01, 0.02]})
    with pytest.raises(InvalidInputError, match="has no returns for cash"):
        backtest(own, asset_mix="cash_heavy")
