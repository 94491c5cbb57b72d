"""The programme under a spending rule and a price of risk, against a recursion written here."""

import itertools

import numpy as np
import pytest

from simulation.shocks import Sample
from solver.fitting import fit
from solver.futures import Futures
from solver.wealth import risk
from tests.households import evaluate, man, yearly
from tests.requests import example, scenario

BODIES = {
    "japan": example("japan-2026", search=None, living_cost=3_250_000, reserve=500_000),
    "uk": example("uk-couple", living_cost=33_000, products=None),
    "the paper's objective": example("couple", asset_mix=[{"age": 65, "domestic_stock": 1}]),
}


def posed(name, **changes):
    rule = {"flexible_share": 0.1, "flexible_below": 2 * BODIES[name]["living_cost"]}
    checked = scenario(
        BODIES[name] | rule | {"simulation": {"paths": 60, "sampling": "plain"}} | changes
    )
    case = checked.case()
    choice = case.menu.choice(checked.for_each_person(68))
    return checked, case, choice, Futures(case, Sample.OPTIMISATION, 60, ())


def recursion(checked, case, futures, choice, units):
    """The mean shortfall and the mean cost of the cuts, one path and one year at a time."""
    problem, paths, years = futures.problem(choice), futures.paths(choice), checked.horizon
    shortfall = cut_cost = 0.0
    for path, history in enumerate(paths.history):
        wealth = checked.initial_wealth - units @ problem.prices
        for year in range(years):
            living = int((paths.histories[history] > year).sum())
            cost = checked.living_cost * [0, checked.survivor_cost_ratio, 1][living]
            cost *= paths.prices[path % len(paths.prices), year]
            threshold = case.target[year] + 2 * (1 - year / years) * cost
            cut = min(max(threshold - wealth, 0), 0.1 * cost)
            wealth *= 1 + (paths.returns[path, year] if wealth > 0 else checked.debt_interest_rate)
            wealth += problem.inflows[history, year] - problem.outflows[path, year] + cut
            wealth += problem.product_flows[history, year] @ units
            if living:
                shortfall += case.year_weights[year] * max(case.target[year] - wealth, 0)
                cut_cost += case.year_weights[year] * cut / 2
    return shortfall / len(paths.history), cut_cost / len(paths.history)


@pytest.mark.parametrize("name", BODIES)
def test_both_forms_and_the_recursion_agree(name):
    found = []
    for method in ("fast", "extensive"):
        checked, case, choice, futures = posed(name, method=method)
        programme = futures.programme(choice)
        solution = fit(case, programme, checked.solver_options())
        shortfall, cut_cost = recursion(checked, case, futures, choice, solution.units)
        assert min(shortfall, cut_cost, solution.units.max(), len(solution.iterations)) > 0
        assert solution.objective == pytest.approx(shortfall, rel=1e-9)
        assert risk(programme, solution.units).cut_cost == pytest.approx(cut_cost, rel=1e-9)
        found.append([[step.objective, step.cut_cost] for step in solution.iterations])
    assert np.array(found[0]) == pytest.approx(np.array(found[1]), rel=1e-6)


@pytest.mark.parametrize("name", BODIES)
def test_no_nearby_purchases_beat_the_lps(name):
    checked, case, choice, futures = posed(name)
    programme = futures.programme(choice)
    units = fit(case, programme, checked.solver_options()).units

    def cost(units):
        return sum(recursion(checked, case, futures, choice, units)) + programme.charge_for(units)

    least = cost(units)
    for step, size in itertools.product(np.diag(programme.unit_sizes), (-0.3, 0.3)):
        assert cost(programme.affordable(units + size * step)) > 0.999 * least


def test_the_cut_is_full_well_below_the_threshold_and_partial_just_below():
    # The threshold is 12m, 11m, 10m and so on. Spending of 2m is 1.2m over the pension.
    rule = {"flexible_share": 0.25, "flexible_below": 12e6, "initial_wealth": 11e6}
    answer = evaluate([man(65)], [65], **rule)
    assert yearly(answer, "spending") == pytest.approx([1.5e6, 1.5e6, 1.6e6] + [1.8e6] * 9)
    assert yearly(answer, "wealth")[:4] == pytest.approx([10.3e6, 9.6e6, 8.8e6, 7.8e6])
    assert answer["spending_cuts"] == pytest.approx(
        {"probability": 1, "mean_share": 3.2 / 24, "depth": 3.2 / 24, "mean_years": 12}
    )
    rule = answer["spending_rule"]
    assert rule["savings_below"] == pytest.approx(np.arange(12e6, 0, -1e6))
    assert rule["statement"].startswith("Spend 25% less while savings are under ¥12,000,000")


def test_the_living_cost_runs_from_today_through_its_points():
    points = [{"age": 69, "share": 0.8}, {"age": 71, "share": 1.2}]
    spending = yearly(evaluate([man(65)], [65], living_cost_by_age=points), "spending")
    assert spending / 2e6 == pytest.approx([1, 0.95, 0.9, 0.85, 0.8, 1] + [1.2] * 6)
