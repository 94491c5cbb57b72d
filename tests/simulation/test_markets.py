import numpy as np
import pytest

from service.scenario.markets import MarketsInput
from simulation import asset_mix
from simulation.markets import Portfolio

PATHS = 200_000


def draw(markets, weights, paths=PATHS):
    rngs = np.random.default_rng(1), np.random.default_rng(2)
    return Portfolio.holding(markets, weights).draw_returns(*rngs, paths)


def draw_all_seven_shocks(markets, weights):
    """Eq. 2.7 to 2.11 as printed, with a draw for every asset."""
    rng, curve = np.random.default_rng(3), markets.yield_curve
    fade = np.exp(-curve.decay)
    loading = np.array([1, (1 - fade) / curve.decay, (1 - fade) / curve.decay - fade])
    factors, returns = np.tile(curve.start, (PATHS, 1)), []
    for mix in weights:
        shocks = rng.multivariate_normal(np.zeros(7), markets.correlations, PATHS)
        risky = markets.expected_returns + markets.volatilities * shocks[:, :4]
        returns.append(risky @ mix[:4] + mix[4] * np.maximum(factors @ loading, 0.00001))
        factors = (
            curve.intercepts + curve.persistence * factors + curve.volatilities * shocks[:, 4:]
        )
    return np.column_stack(returns)


@pytest.mark.parametrize(
    "mix", [[0.175, 0.455, 0.175, 0.195, 0], [0, 0.15, 0, 0, 0.85], [0.03, 0.01, 0.03, 0, 0.93]]
)
def test_one_draw_a_year_has_the_joint_law_of_all_the_assets(mix):
    markets, weights = MarketsInput().build(), np.tile(mix, (4, 1))
    ours, printed = draw(markets, weights), draw_all_seven_shocks(markets, weights)
    error = 4 * np.sqrt(2 / PATHS)
    assert ours.mean(axis=0) == pytest.approx(printed.mean(axis=0), abs=error * printed.std())
    assert ours.std(axis=0) == pytest.approx(printed.std(axis=0), rel=error)
    # A year's bond return and the next year's cash rate share a shock.
    assert np.corrcoef(ours.T) == pytest.approx(np.corrcoef(printed.T), abs=error)


def test_perfectly_correlated_shocks_keep_the_right_volatility():
    markets = MarketsInput(correlations=np.ones((7, 7)).tolist()).build()
    returns = draw(markets, np.array([[0.25, 0, 0.25, 0, 0.5]]))
    assert returns.std() == pytest.approx(0.25 * (0.2443 + 0.1853), rel=0.01)


def test_a_portfolio_cannot_lose_more_than_everything():
    wild = MarketsInput.model_validate({"domestic_stock": {"expected_return": 0, "volatility": 1}})
    assert draw(wild.build(), np.array([[1.0, 0, 0, 0, 0]]), 1000).min() == -1


def test_hundred_minus_age_is_the_papers_mix():
    weights = asset_mix.hundred_minus_age(np.array([65.0, 104.0]))
    assert weights == pytest.approx(
        np.array([[0.175, 0.455, 0.175, 0.195, 0], [0, 0.7, 0, 0.3, 0]])
    )


def test_cash_heavy_is_the_mix_of_section_5_4():
    (weights,) = asset_mix.cash_heavy(np.array([65.0]))
    assert weights == pytest.approx([0.0277, 0.01064, 0.0277, 0.00456, 0.9294])


def test_a_glide_path_joins_its_points_and_is_flat_outside_them():
    points = np.array([[1.0, 0, 0, 0, 0], [0, 0, 0, 0, 1.0]])
    weights = asset_mix.glide_path(np.array([60.0, 72.5, 90.0]), np.array([70.0, 80.0]), points)
    assert weights[:, 4] == pytest.approx([0, 0.25, 1])
