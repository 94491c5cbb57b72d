import numpy as np
import pytest

from tests.requests import run
from tests.solver.random_problems import random_request, true_lpm

pytestmark = pytest.mark.parametrize("method", ["fast", "extensive"])

# With the signs fixed either way, this programme's optimum has the other signs.
CYCLING_SEED = 260


def one_path(method, wealth, returns, cash_flows, products, **more):
    listed = [
        {"name": name, "price": price, "cash_flows": [flows]}
        for name, (price, flows) in products.items()
    ]
    body = {"initial_wealth": wealth, "returns": [returns], "cash_flows": [cash_flows]}
    return run("lpm/solve", body | {"products": listed, "method": method} | more)


def test_debt_bears_no_interest(method):
    # Wealth is 100 × 1.1 − 150 = −40, then −40 + 10 = −30, then −30 + 50 = 20.
    answer = one_path(method, 100, [0.1, 0.5, 0.5], [-150, 10, 50], {})
    assert answer["objective"] == pytest.approx((40 + 30) / 3)


def test_purchases_stop_at_the_budget(method):
    answer = one_path(method, 100, [0], [-1000], {"bargain": (10, [20])})
    assert answer["purchases"] == pytest.approx({"bargain": 10})
    assert answer["objective"] == pytest.approx(800)


def test_of_the_plans_with_no_shortfall_the_cheapest_is_chosen(method):
    # Each unit of `cheap` gains 10 for a premium of 10, and each of `dear` 20 for 30.
    answer = one_path(method, 100, [0], [-130], {"dear": (30, [50]), "cheap": (10, [20])})
    assert answer["purchases"] == pytest.approx({"dear": 0, "cheap": 3})
    assert answer["objective"] == 0


def test_at_equal_premium_the_product_that_pays_back_more_is_chosen(method):
    products = {"short": (10, [20, 0]), "long": (10, [20, 5])}
    answer = one_path(method, 100, [0, 0], [-130, 0], products)
    assert answer["purchases"] == pytest.approx({"short": 0, "long": 3})


def test_a_household_that_cannot_fall_short_buys_nothing(method):
    answer = one_path(method, 100, [0], [-10], {"bargain": (10, [20])})
    assert (answer["purchases"], answer["status"]) == ({"bargain": 0}, "converged")


def test_a_free_product_is_bought_only_as_far_as_it_helps(method):
    answer = one_path(method, 0, [0], [-10], {"gift": (0, [4]), "nothing": (0, [0])})
    assert answer["purchases"] == pytest.approx({"gift": 2.5, "nothing": 0})


def test_the_loop_undoes_a_purchase_that_only_interest_on_debt_made_worthwhile(method):
    # If the debt of 90 doubled in year 2, a unit would cut it by 2 × (2 − 1) − 1.5. It does not
    # double, so a unit adds 0.5 to it: all ten that 10 can buy make it 95.
    products = {"loan": (1, [2, -1.5])}
    answer = one_path(method, 10, [0, 1], [-100, 0], products, time_weights=[0, 1])
    assert [step["purchases"]["loan"] for step in answer["iterations"]] == pytest.approx([10, 0])
    assert [step["objective"] for step in answer["iterations"]] == pytest.approx([95, 90])
    assert (answer["objective"], answer["status"]) == (pytest.approx(90), "converged")


def test_probing_escapes_a_local_optimum(method):
    # The loop alone settles at 27.64. With four units wealth is −10, −50 and −22.
    answer = one_path(method, 40, [0.05, 0.2, 0.2], [-30, -60, 0], {"a": (10, [5, 5, 7])})
    assert answer["purchases"] == pytest.approx({"a": 4})
    assert answer["objective"] == pytest.approx(82 / 3)


def test_no_plan_on_a_fine_grid_beats_the_answer_to_a_tiny_programme(method):
    rng = np.random.default_rng(0)
    for _ in range(100):
        shape = rng.integers(1, 4), rng.integers(2, 5)
        flows = rng.integers(0, 9, shape).tolist()
        request = {
            "initial_wealth": 10 * int(rng.integers(1, 11)),
            "returns": rng.choice([-0.2, -0.1, 0, 0.05, 0.1, 0.2, 0.3], shape).tolist(),
            "cash_flows": (10 * rng.integers(-6, 3, shape)).tolist(),
            "products": [{"name": "a", "price": 10, "cash_flows": flows}],
        }
        grid = np.linspace(0, request["initial_wealth"] / 10, 101)
        least = min(true_lpm(request, {"a": units}) for units in grid)
        assert run("lpm/solve", request | {"method": method})["objective"] <= least + 1e-9


def test_a_cycle_ends_the_loop_with_the_best_plan_met(method):
    answer = run("lpm/solve", random_request(CYCLING_SEED) | {"method": method})
    assert answer["status"] == "cycle"
    assert len(answer["iterations"]) < 10
    assert answer["objective"] <= min(step["objective"] for step in answer["iterations"])
    assert "already tried" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("options", "status", "iterations"),
    [
        ({"max_iterations": 1}, "iteration_limit", 1),
        ({"tolerance": 1, "max_iterations": 1}, "converged", 1),
        ({"time_limit": 1e-9}, "time_limit", 0),
    ],
)
def test_every_way_of_stopping_reports_a_true_objective(method, options, status, iterations):
    request = random_request(CYCLING_SEED) | {"method": method, "solver": options}
    answer = run("lpm/solve", request)
    assert (answer["status"], len(answer["iterations"])) == (status, iterations)
    assert answer["objective"] == pytest.approx(true_lpm(request, answer["purchases"]))


def test_amounts_beyond_the_solver_are_reported(method):
    # The first LP compounds a debt sixfold for sixty years, which only the printed form can hold.
    request = {"initial_wealth": 10, "returns": [[5] * 60], "cash_flows": [[-100] * 60]}
    request["products"] = [{"name": "p", "price": 1, "cash_flows": [[1] * 60]}]
    answer = run("lpm/solve", request | {"method": method})
    assert answer["status"] == {"fast": "numerical_trouble", "extensive": "converged"}[method]
    assert answer["objective"] == pytest.approx(true_lpm(request, answer["purchases"]))
