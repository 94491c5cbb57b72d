"""The strongest ordinary baseline: wealth eliminated, every path-year handed straight to HiGHS."""

import highspy
import numpy as np
from scipy import sparse

from actuarial.arrays import Floats
from solver.problem import Problem
from solver.scaling import Scaling
from solver.sign_loop import Iteration, SolverOptions, iterate
from solver.wealth import Signs, all_earning, true_shortfall


class CondensedLp:
    def __init__(self, problem: Problem, scaling: Scaling) -> None:
        self._problem, self._scaling = problem, scaling

    def solve(self, earning: Signs) -> Floats:
        problem, scaling = self._problem, self._scaling
        weights = problem.weights[problem.group]
        counted = weights > 0
        wealth, per_lot = self._affine_wealth(earning)
        cells, products = int(counted.sum()), len(problem.prices)
        purchases = sparse.csr_array(np.vstack([per_lot[counted], -scaling.lot_prices]))
        rows = sparse.hstack([purchases, sparse.eye_array(cells + 1, cells)], format="csr")
        gaps = (problem.target / problem.money_scale - wealth)[counted]
        costs = np.append(scaling.lot_charges, weights[counted] * scaling.weight_factor)

        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.addVars(len(costs), np.zeros(len(costs)), np.full(len(costs), np.inf))
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        lower, upper = np.append(gaps, -scaling.budget), np.full(cells + 1, np.inf)
        highs.addRows(cells + 1, lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
        highs.run()
        return np.array(highs.getSolution().col_value[:products])

    def _affine_wealth(self, earning: Signs) -> tuple[Floats, Floats]:
        """Wealth with nothing bought, and what a lot adds to it, in money scales."""
        problem = self._problem
        growth = 1 + problem.returns * earning
        wealth = problem.inflows[problem.group] - problem.outflows
        per_unit = problem.product_flows[problem.group]
        for year in range(growth.shape[1]):
            wealth[:, year] += growth[:, year] * (
                wealth[:, year - 1] if year else problem.initial_wealth
            )
            per_unit[:, year] += growth[:, year, None] * (
                per_unit[:, year - 1] if year else -problem.prices
            )
        return wealth / problem.money_scale, per_unit * problem.lot_sizes / problem.money_scale


def solve_condensed(problem: Problem, options: SolverOptions) -> list[Iteration]:
    unhedged = true_shortfall(problem, np.zeros(len(problem.prices)))
    trace: list[Iteration] = []
    form = CondensedLp(problem, Scaling.of(problem, unhedged))
    iterate(problem, form, all_earning(problem), options, trace)
    return trace
