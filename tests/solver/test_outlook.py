"""A whole answer against the same figures worked out path by path."""

import numpy as np
import pytest
from scipy import stats

from simulation.paths import simulate
from simulation.shocks import Sample
from tests.requests import paper, run, scenario

PLAN = {
    "claim_ages": [69, 69],
    "purchases": {"term_annuity_wife": 1.5, "term_life_husband": 0.4},
}


def by_hand(body, sample, count):
    household = scenario(body).case().household
    paths = simulate(household, count, 7, sample)
    lived = paths.histories[paths.history]
    pensions = household.pension_rules.net_income(household.people, (69, 69), lived, paths.prices)
    wealth, income, spending = (np.zeros((count, 35)) for _ in range(3))
    for path, (his, hers) in enumerate(lived):
        balance = 13e6 - 1.5 * 4 * 900_000 - 0.4 * 236_700
        for column, year in enumerate(range(1, 36)):
            got = pensions[path, column] + 1.5 * 900_000 * (year <= min(hers, 4))
            got += 0.4 * 10e6 * (year == his + 1 and year <= 15)
            spent = paths.spending[path, column] + 0.4 * 236_700 * (year <= min(his, 14))
            balance += max(balance, 0) * paths.returns[path, column] + got - spent
            wealth[path, column], income[path, column], spending[path, column] = balance, got, spent
    alive = np.arange(35) < lived.max(axis=1)[:, None]
    gaps = np.maximum(5e5 - wealth, 0) * alive
    return wealth, income, spending, alive, gaps, gaps @ 1.02 ** -np.arange(1, 36) / 35


@pytest.mark.parametrize("inflation", [{"rate": 0.01}, {"rate": 0.01, "volatility": 0.02}])
def test_every_reported_figure(inflation):
    simulation = {"paths": 200, "fresh_paths": 400, "seed": 7, "sampling": "plain"}
    body = paper(initial_wealth=13e6, target_wealth=5e5, discount_rate=0.02)
    body |= {"inflation": inflation, "simulation": simulation}
    answer = run("plans/evaluate", {"scenario": body, "plan": PLAN})
    assert answer["objective"] == pytest.approx(by_hand(body, Sample.OPTIMISATION, 200)[-1].mean())

    wealth, income, spending, alive, gaps, losses = by_hand(body, Sample.FRESH, 400)
    assert answer["shortfall"]["estimate"] == pytest.approx(losses.mean())
    assert 30 < answer["short_paths"] == np.count_nonzero(losses) < 400
    assert answer["shortfall_probability"]["estimate"] == answer["short_paths"] / 400
    assert answer["total_premium"] == pytest.approx(5_400_000 + 94_680)
    assert len(answer["by_year"]) == 35
    for column, year in enumerate(answer["by_year"]):
        living = alive[:, column]
        expected = {
            "survival_probability": living.mean(),
            "shortfall": gaps[:, column].mean(),
            "shortfall_probability": (gaps[:, column] > 0).mean(),
            "expected_income": income[living, column].mean(),
            "expected_spending": spending[living, column].mean(),
            "expected_balance": (income - spending)[living, column].mean(),
            "expected_wealth": wealth[living, column].mean(),
        }
        assert {name: year[name] for name in expected} == pytest.approx(expected)
        spread = np.percentile(wealth[living, column], [5, 25, 50, 75, 95])
        assert list(year["wealth_percentiles"].values()) == pytest.approx(spread)

    left = wealth[np.arange(400), np.minimum(alive.sum(axis=1), 34)]
    for name, values in {"at_horizon": wealth[:, -1], "at_last_death": left}.items():
        reported = answer["terminal_wealth"][name]
        del reported["percentiles"], reported["histogram"]
        expected = [values.mean(), np.median(values), values.std(), stats.skew(values)]
        assert list(reported.values()) == pytest.approx([*expected, values.min(), values.max()])
