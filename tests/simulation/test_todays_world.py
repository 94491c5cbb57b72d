"""What today's rules add to the simulated world, against its stated distribution."""

import numpy as np
import pytest

from simulation.household import chances_of_lifetimes
from simulation.paths import simulate
from simulation.reforms import Reforms
from simulation.shocks import Sample
from tests.requests import example, scenario

PATHS = 20_000


def drawn(**changes):
    household = scenario(example("japan-2026", search=None, **changes)).case().household
    return household, simulate(household, PATHS, 1, Sample.FRESH)


@pytest.mark.parametrize(("asset", "expected"), [("domestic_bond", -0.4), ("domestic_stock", 0)])
def test_a_surprise_in_inflation_hurts_bonds_and_leaves_their_volatility(asset, expected):
    _, paths = drawn(asset_mix=[{"age": 65, asset: 1}], inflation=None)
    rates = paths.prices[:, 1:] / paths.prices[:, :-1] - 1
    surprises = (rates[:, 1:] - 0.7 * rates[:, :-1]).ravel()
    assert np.corrcoef(surprises, paths.returns[:, 2:].ravel())[0, 1] == pytest.approx(
        expected, abs=0.005
    )
    assert (rates.mean(), rates.std()) == pytest.approx((0.02, 0.015), abs=2e-4)
    mean, volatility = {"domestic_bond": (0.027, 0.026), "domestic_stock": (0.07, 0.1919)}[asset]
    assert paths.returns.std() == pytest.approx(volatility, rel=0.005)
    assert paths.returns.mean() == pytest.approx(mean - 0.003, abs=0.005 * volatility)


def test_cash_pays_no_fee():
    mix = [{"age": 65, "cash": 0.25, "foreign_stock": 0.75}]
    free, charged = (drawn(asset_mix=mix, annual_fee=fee)[1].returns for fee in (0, 0.02))
    assert free - charged == pytest.approx(0.015)


def test_partners_share_an_uncertain_trend_in_their_death_rates():
    household, paths = drawn(mortality={"trend_volatility": 0.03})
    lived, chances = paths.histories[paths.history], chances_of_lifetimes(household.survival, 0.03)
    assert np.corrcoef(lived.T)[0, 1] > 0.05

    # The same by the midpoint rule, from the definition.
    trends = np.linspace(-0.15, 0.15, 601)
    density = np.exp(-((trends / 0.03) ** 2) / 2)
    yearly = household.survival[:, 1:] / household.survival[:, :-1]
    factors = np.exp(np.outer(trends, np.arange(1, 26)))
    both = (yearly[0, :25] ** factors).prod(axis=1) * (yearly[1, :25] ** factors).prod(axis=1)
    expected = both @ density / density.sum()
    assert chances[25:, 25:].sum() == pytest.approx(expected, rel=1e-3)
    assert (lived >= 25).all(axis=1).mean() == pytest.approx(expected, abs=0.01)
    assert chances.sum() == pytest.approx(1)


def test_the_mean_level_after_reforms_is_that_of_the_draws():
    reforms = Reforms(0.1, 0.05, 0.01, dated_cut=0.2, dated_from=5)
    levels = reforms.draw_levels(np.random.default_rng(0), 50_000, 12)
    assert reforms.mean_levels(12) == pytest.approx(levels.mean(axis=0), rel=0.002)
    assert (levels[:, 4].max(), levels[:, 5].max()) == (1, 0.8)
