"""The fast form against the LP as printed, and both against a plain wealth recursion."""

import numpy as np
import pytest

from benchmarks.condensed_lp import solve_condensed
from simulation.paths import simulate
from simulation.shocks import Sample
from solver import condensed, highs, sign_loop
from solver.case import pose
from tests.requests import optimize, paper, run, scenario
from tests.solver.random_problems import random_request, true_lpm


def solve(request, **changes):
    return run("lpm/solve", request | changes)


@pytest.mark.parametrize("seed", range(100))
def test_both_forms_agree_with_each_other_and_with_the_recursion(seed):
    # The extensive form is slow, so only every tenth programme may have many paths.
    request = random_request(seed, paths=5 + seed % 17 if seed % 10 else None)
    fast, extensive = solve(request), solve(request, method="extensive")
    close = {"rel": 1e-6, "abs": 1e-12 * request["initial_wealth"]}
    assert fast["objective"] == pytest.approx(extensive["objective"], **close)
    assert fast["purchases"] == pytest.approx(extensive["purchases"], rel=1e-6, abs=1e-8)
    assert fast["status"] == extensive["status"]
    for answer in (fast, extensive, *fast["iterations"]):
        assert answer["objective"] == pytest.approx(true_lpm(request, answer["purchases"]), **close)
    assert fast["total_premium"] <= request["initial_wealth"]


@pytest.mark.parametrize("seed", range(20))
def test_without_returns_the_programme_is_convex_and_no_other_plan_is_better(seed):
    request = random_request(seed)
    request["returns"] = np.zeros_like(request["returns"]).tolist()
    answer, rng = solve(request), np.random.default_rng(seed)
    best = np.array(list(answer["purchases"].values()))
    prices = [product["price"] for product in request["products"]]
    for step in np.repeat([1e-3, 0.1, 1], 10):
        other = np.maximum(best + step * rng.normal(size=len(best)), 0)
        other *= min(1, request["initial_wealth"] / max(other @ prices, 1e-300))
        rival = true_lpm(request, dict(zip(answer["purchases"], other, strict=True)))
        assert answer["objective"] <= rival * (1 + 1e-7) + 1e-12 * request["initial_wealth"]


@pytest.mark.parametrize("margin", [0.0, 1e-3, 1e9])
@pytest.mark.parametrize("seed", range(6))
def test_which_cells_are_left_out_or_pooled_never_changes_the_answer(monkeypatch, seed, margin):
    request = random_request(seed, paths=300)
    expected = solve(request)
    monkeypatch.setattr(condensed, "NEAR", margin)
    monkeypatch.setattr(condensed, "DEEP", margin)
    assert solve(request)["purchases"] == pytest.approx(expected["purchases"], rel=1e-6, abs=1e-8)


def test_the_forms_agree_on_the_papers_household():
    body = paper(initial_wealth=12e6, claim_ages=[65, 67, 70], simulation={"paths": 70, "seed": 3})
    fast, extensive = optimize(body), optimize(body | {"method": "extensive"})
    for ours, printed in zip(fast["options"], extensive["options"], strict=True):
        assert ours["objective"] > 0
        assert ours["objective"] == pytest.approx(printed["objective"], rel=1e-6)
        assert ours["purchases"] == pytest.approx(printed["purchases"], rel=1e-6, abs=1e-8)


def test_a_start_from_a_pilot_sample_ends_where_the_papers_start_does(monkeypatch):
    body = paper(initial_wealth=13e6, simulation={"paths": 40_000, "fresh_paths": 100})
    piloted = optimize(body)
    monkeypatch.setattr(sign_loop, "PILOT_FROM_PATHS", 10**9)
    for ours, plain in zip(piloted["options"], optimize(body)["options"], strict=True):
        assert ours["iterations"][0] != plain["iterations"][0]
        assert ours["objective"] == pytest.approx(plain["objective"], rel=1e-6)


def test_the_fast_form_agrees_with_the_whole_condensed_lp_on_many_paths():
    checked = scenario(paper(initial_wealth=14e6, simulation={"paths": 1000}))
    case, options = checked.case(), checked.solver_options()
    paths = simulate(case.household, case.paths, case.seed, Sample.OPTIMISATION)
    problem = pose(case, paths, checked.choice((69, 69)))
    expected = solve_condensed(problem, options)[-1].objective
    assert sign_loop.solve(problem, options).objective == pytest.approx(expected, rel=1e-6)
    assert expected > 0


def test_the_extensive_form_stops_loading_its_rows_at_the_deadline(monkeypatch):
    clock, loaded = [0.0], []

    def add_slowly(session, rows):
        clock[0] += 0.01 * len(rows)
        loaded.extend(rows)

    monkeypatch.setattr(highs.time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(highs.HighsSession, "add_constraints", add_slowly)
    request = {"initial_wealth": 1, "returns": [[0] * 50] * 50, "cash_flows": [[-1] * 50] * 50}
    request["products"] = [{"name": "a", "price": 1, "cash_flows": [[1] * 50] * 50}]
    answer = run("lpm/solve", request | {"method": "extensive", "solver": {"time_limit": 10}})
    assert (answer["status"], len(loaded) < 2 * 50 * 50) == ("time_limit", True)
