"""The compiled draws and pensions against their plain statement in NumPy."""

from dataclasses import replace

import numpy as np
import pytest

from simulation.block_draws import Recipe
from simulation.engine.blocks import by_path
from simulation.net_incomes import NetIncomes
from simulation.path_blocks import PathBlocks, draw_block_returns, draw_blocks
from simulation.paths import pension_income, simulate
from simulation.shocks import Risk, Sample
from simulation.tilting import BIN_WIDTHS, Tilt
from tests.requests import example, paper, scenario

RANDOM_PRICES = {"rate": 0.02, "volatility": 0.012, "autocorrelation": 0.6}
BODIES = {
    "paper": paper(),
    "single, with cash": example("single"),
    "care, reforms and flows": example("real-household", inflation=RANDOM_PRICES),
    "flows, certain prices": example(
        "real-household", political_risk=None, inflation={"rate": 0.01, "volatility": 0}
    ),
    "today, with cash and a cost that falls": example(
        "japan-2026", asset_mix="cash_heavy", living_cost_by_age=[{"age": 85, "share": 0.8}]
    ),
    "uk": example("uk-couple", inflation=RANDOM_PRICES),
}
PATHS = 2_711


def tilts(years):
    falling, early = np.linspace(-0.5, 0.1, years), np.roll(BIN_WIDTHS, 3)
    normal = [(Risk.RETURNS, 0), (Risk.INFLATION, 0), (Risk.MEDICAL, 0), (Risk.REFORM, 0)]
    uniform = [(Risk.LIFETIME, 0), (Risk.CARE_ONSET, 0), (Risk.CARE_LENGTH, 1)]
    return Tilt(dict.fromkeys(normal, falling)), Tilt(chances=dict.fromkeys(uniform, early))


@pytest.mark.parametrize("is_tilted", [False, True])
@pytest.mark.parametrize("name", BODIES)
def test_blocks_hold_the_paths_that_numpy_draws(name, is_tilted):
    household = scenario(BODIES[name]).case().household
    recipe = Recipe(3, Sample.FRESH, PATHS, tilts(household.years) if is_tilted else ())
    paths = simulate(household, PATHS, 3, Sample.FRESH, recipe.tilts)
    blocks, expected = draw_blocks(household, recipe), PathBlocks.of(paths)
    assert np.array_equal(blocks.lived, expected.lived)
    assert np.allclose(blocks.weights, expected.weights, rtol=1e-10, atol=0)
    assert np.allclose(blocks.other_income, expected.other_income, rtol=1e-12)
    for field in ("returns", "spending", "prices", "levels", "medical", "care"):
        ours, plain = (by_path(getattr(one, field), PATHS).ravel() for one in (blocks, expected))
        assert np.allclose(ours, plain, rtol=1e-11, atol=1e-13 * np.abs(plain).max(initial=0))

    household = replace(household, medical=replace(household.medical, by_income=False))
    blocks = draw_blocks(household, recipe)
    incomes, ages = NetIncomes(household, blocks), (69.5, 67.0)[: len(household.people)]
    income = pension_income(household, paths, ages)
    if household.pension_varies_by_path:
        ours = by_path(blocks.spending - incomes.net_outflows(ages, None), PATHS)
    else:
        alive = by_path(blocks.years_alive, PATHS)[:, None] > np.arange(household.years)
        ours = incomes.table(ages, None).T[incomes.columns.ravel()[:PATHS]] * alive
        income = income[paths.history]
    assert np.allclose(ours, income, rtol=1e-9, atol=1e-9 * income.max())


def test_later_blocks_and_another_mix_can_be_drawn_alone():
    case = scenario(paper(claim_ages=None, search={"asset_mix": ["cash_heavy"]})).case()
    household, recipe = case.household, Recipe(1, Sample.FRESH, 1000, tilts(35))
    whole = draw_blocks(replace(household, portfolio=case.mixes[0]), recipe)
    last = draw_blocks(household, recipe, range(41, 63))
    assert (last.paths, last.weights.tolist()) == (1000 - 41 * 16, whole.weights[41:].tolist())
    assert np.array_equal(last.spending, whole.spending[41:])
    assert np.array_equal(
        draw_block_returns(case.mixes[0], recipe, range(41, 63)), whole.returns[41:]
    )
