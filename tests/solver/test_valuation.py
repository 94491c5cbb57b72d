"""Expected wealth in closed form, against the mean of simulated bequests; and ladders."""

import numpy as np
import pytest

from simulation.shocks import Sample
from solver.futures import Futures
from solver.wealth import outcomes
from tests.households import evaluate, man, yearly
from tests.requests import example, optimize, scenario

FLAT = {"intercept": 0, "persistence": 1, "volatility": 0}
CURVE_AT_3 = {
    "level": FLAT | {"start": 0.03},
    "slope": FLAT | {"start": 0},
    "curvature": FLAT | {"start": 0},
}


def test_worth_and_costs_are_the_changes_in_the_mean_bequest():
    rich = {"initial_wealth": 2e8, "inflation": {"volatility": 0}, "search": None}
    # Expected wealth takes medical costs at their means, where no cap binds.
    rich["medical"] = {"log_volatility": 0}
    markets = {"domestic_bond": {"expected_return": 0.08, "volatility": 0.01}}
    mix = [{"age": 65, "domestic_bond": 1}]
    case = scenario(example("japan-2026", markets=markets, asset_mix=mix, **rich)).case()
    futures = Futures(case, Sample.FRESH, 40_000, ())

    def bequests(choice, units):
        return outcomes(futures.programme(choice), units).left / futures.sample.last_prices

    def assert_mean(differences, expected):
        assert differences.mean() == pytest.approx(expected, abs=4 * differences.std() / 200)

    early, late = case.menu.choice((65, 63)), case.menu.choice((70, 72), (68, 66))
    nothing = np.zeros(len(late.products))
    unspent = bequests(late, nothing)
    gain = case.valuation.worth(late) - case.valuation.worth(early)
    assert_mean(unspent - bequests(early, np.zeros(len(early.products))), gain)
    assert len(late.products) == 9
    for units, cost in zip(np.eye(9), case.valuation.costs(late), strict=True):
        assert_mean(unspent - bequests(late, units), cost)


def test_a_ladder_earns_the_curves_yield_and_heirs_get_what_is_left():
    world = {
        "ladders": True,
        "markets": {
            "yield_curve": CURVE_AT_3,
            "domestic_bond": {"expected_return": 0, "volatility": 0},
        },
    }
    plan = {"purchases": {"ladder_5y": 1e6}}
    held, bare = (evaluate([man(65)], [70], [2], one, **world) for one in (plan, None))
    price = 1e6 * (1 - 1.03**-5) / 0.03
    assert (held["safe_savings"][0]["amount"], held["total_premium"]) == pytest.approx((price, 0))
    assert held["products"] == []
    assert yearly(held, "wealth") - yearly(bare, "wealth") == pytest.approx(
        [1e6 - price, 2e6 - price]
    )
    assert held["by_year"][0]["safe_savings"] == pytest.approx(1.03 * price - 1e6)
    left = held["expected_bequest"]["estimate"] - bare["expected_bequest"]["estimate"]
    assert left == pytest.approx(3e6 + 1e6 / 1.03 + 1e6 / 1.03**2 - price)


def test_a_ladder_takes_the_place_of_an_annuity_that_only_returns_its_price():
    bridge = {"type": "term_annuity", "name": "bridge", "payment": 1e5, "price_per_term_year": 1e5}
    body = example(
        "japan-2026", search=None, claim_ages=[[70, 70]], products=[bridge], stresses=False
    )
    body |= {"price_of_risk": "unlimited", "simulation": {"paths": 1000}, "max_total_premium": 1e7}
    body |= {
        "asset_mix": [{"age": 65, "domestic_stock": 1}],
        "markets": {"domestic_stock": {"expected_return": 0, "volatility": 0.2}},
    }
    without, beside = (
        optimize(body | {"ladders": given})["recommended"] for given in (False, True)
    )
    assert without["purchases"]["bridge"] > 0 == beside["purchases"]["bridge"]
    assert sum(ladder["amount"] for ladder in beside["safe_savings"]) > 1e7
    assert beside["objective"] < without["objective"]
