import numpy as np
import pytest

from simulation import paths as paths_module
from simulation.paths import pension_income, simulate
from simulation.shocks import Sample
from tests.requests import paper, scenario

RANDOM_PRICES = {"rate": 0.01, "volatility": 0.02, "autocorrelation": 0.7}
UNCAPPED = {"annual_cap": 1e15, "log_volatility": 0.5, "autocorrelation": 0.8}


def draw(count, sample=Sample.OPTIMISATION, seed=5, **changes):
    household = scenario(paper(**changes)).case().household
    return household, simulate(household, count, seed, sample)


def test_lifetimes_follow_each_survival_curve_independently():
    household, paths = draw(100_000)
    lived = paths.histories[paths.history]
    for person in (0, 1):
        shares = [(lived[:, person] >= years).mean() for years in range(36)]
        assert shares == pytest.approx(household.survival[person], abs=0.006)
    assert abs(np.corrcoef(lived.T)[0, 1]) < 0.012


def test_living_cost_is_eq_2_3():
    free_care = {"annual_cap": 0}
    _, paths = draw(300, medical=free_care)
    for spending, (his, hers) in zip(paths.spending, paths.histories[paths.history], strict=True):
        ratios = [(0, 0.6, 1)[int(his > year) + int(hers > year)] for year in range(35)]
        assert spending == pytest.approx(2_820_000 * 1.0065 ** np.arange(1, 36) * ratios)


def test_medical_costs_have_the_given_mean_spread_and_persistence():
    man = paper()["people"][:1]
    _, paths = draw(100_000, people=man, products=[], medical=UNCAPPED)
    costs = paths.spending[paths.histories[paths.history, 0] >= 11] / paths.prices - 2_820_000
    paid = [0.3 * 563_000, 0.2 * 715_000, 0.2 * 715_000, 0.1 * 873_000]
    assert costs[:, [4, 5, 9, 10]].mean(axis=0) == pytest.approx(paid, rel=0.01)
    logs = np.log(costs[:, :3])
    assert logs.std(axis=0) == pytest.approx([0.5] * 3, rel=0.01)
    assert np.corrcoef(logs.T)[0] == pytest.approx([1, 0.8, 0.64], abs=0.01)


@pytest.mark.parametrize("follows", [False, True])
def test_the_cap_limits_the_whole_household(follows):
    medical = {"annual_cap": 1000, "cap_follows_prices": follows}
    _, paths = draw(50, medical=medical)
    couples = paths.histories[paths.history].min(axis=1) >= 10
    paid = paths.spending[couples, 9] - 2_820_000 * 1.0065**10
    assert paid == pytest.approx(1000 * (1.0065**10 if follows else 1))


def test_random_inflation_has_the_given_mean_spread_and_persistence():
    _, paths = draw(50_000, inflation=RANDOM_PRICES)
    rates = paths.prices[:, 20:22] / paths.prices[:, 19:21] - 1
    assert rates.mean() == pytest.approx(0.01, abs=4e-4)
    assert rates.std() == pytest.approx(0.02, rel=0.02)
    assert np.corrcoef(rates.T)[0, 1] == pytest.approx(0.7, abs=0.01)


def test_paths_depend_on_neither_the_block_size_nor_their_number(monkeypatch):
    changes = {"inflation": RANDOM_PRICES, "asset_mix": "cash_heavy"}
    _, many = draw(700, **changes)
    monkeypatch.setattr(paths_module, "BLOCK_PATHS", 37)
    _, few = draw(600, **changes)
    assert few.returns == pytest.approx(many.returns[:600], rel=1e-12)
    assert np.array_equal(few.spending, many.spending[:600])


def test_fresh_paths_and_other_seeds_are_independent():
    returns = [
        draw(2000, sample, seed)[1].returns[:, 0] for sample in Sample for seed in (0, 1, 2**40)
    ]
    assert np.abs(np.corrcoef(returns) - np.eye(len(returns))).max() < 0.09


@pytest.mark.parametrize("inflation", [{"rate": 0.02}, RANDOM_PRICES])
@pytest.mark.parametrize(
    "on_death", ["survivor_claims", "survivor_keeps_deferring", "nothing_paid"]
)
def test_shared_histories_give_the_income_that_each_path_would_alone(inflation, on_death):
    people = [person | {"employee_pension": 900_000} for person in paper()["people"]]
    rules = {"death_during_deferral": on_death, "survivor_gets_increment": True}
    household, paths = draw(3000, people=people, inflation=inflation, public_pension=rules)
    income = pension_income(household, paths, (70, 68))
    if household.inflation.is_constant:
        income = income[paths.history]
    lived = paths.histories[paths.history]
    alone = household.pension_rules.net_income(household.people, (70, 68), lived, paths.prices)
    assert np.allclose(income, alone, rtol=1e-12)
