"""The LP as printed, with a variable for each wealth and each shortfall (eq. 4.10 to 4.17).

It is the readable statement of the model, the fast form's oracle and the benchmark's baseline.
"""

import gc
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from actuarial.arrays import Flags, Floats
from simulation.engine.blocks import unpacked
from solver.highs import HighsSession, check_deadline, linear, purchase_model
from solver.programme import AnyProblem, Programme
from solver.scaling import Scaling
from solver.wealth import Signs, as_regimes

_COLLECTED_FROM_PATH_YEARS = 10_000


class ExtensiveForm:
    """Builds and solves the whole LP anew for each set of signs."""

    def __init__(self, problem: AnyProblem, scaling: Scaling, deadline: float) -> None:
        self._problem = problem.as_problem if isinstance(problem, Programme) else problem
        self._lot_sizes, self._scaling, self._deadline = problem.lot_sizes, scaling, deadline

    def confine(self, scaling: Scaling) -> None:
        self._scaling = scaling

    def solve(self, earning: Signs) -> Floats:
        earning = unpacked(as_regimes(earning), self._problem.paths)
        with PauseGC():  # Collecting while millions of objects are made would double the time.
            model = self._build(earning)
            lots = list(model.lots.values())
            session = HighsSession.load(model, self._deadline).without_model(lots)
        del model
        if earning.size > _COLLECTED_FROM_PATH_YEARS:
            gc.collect()  # The model takes more memory than HiGHS will, and is full of cycles.
        return session.minimise(lots, self._deadline)

    def _build(self, earning: Flags) -> Any:
        problem, scale = self._problem, self._problem.money_scale
        paths, years = (range(size) for size in problem.returns.shape)
        earning, cut_regimes = earning[:, : len(years)], earning[:, len(years) :]
        growth = (1 + np.where(earning, problem.returns, problem.debt_rate)).tolist()
        cash_flows = ((problem.inflows[problem.group] - problem.outflows) / scale).tolist()
        lot_flows = problem.product_flows * self._lot_sizes / scale
        weights = problem.weights[problem.group] * self._scaling.weight_factor
        weights *= problem.sample_weights[:, None]
        target = (problem.target / scale).tolist()

        model = purchase_model(self._scaling)
        model.wealth = pyo.Var(paths, years)
        model.shortfall = pyo.Var(paths, years, domain=pyo.NonNegativeReals)

        def start_of(path: int, year: int) -> Any:
            return model.wealth[path, year - 1] if year else self._scaling.budget - model.premium

        def cut_in(path: int, year: int) -> Any:
            """Nothing, the way up to the threshold, or the most, as the regime says."""
            if not (problem.cuts and cut_regimes[path, year]):
                return 0.0
            most = float(problem.cuts.most[path, year]) / scale
            if cut_regimes[path, len(years) + year]:
                return most
            threshold = problem.cuts.floors[year] / scale + problem.cuts.multiples[year] * most
            return float(threshold) - start_of(path, year)

        def wealth_rolls_forward(model: Any, path: int, year: int) -> Any:
            """W(t) = growth(t) × W(t − 1) + cash flow(t) + what the purchases pay (eq. 4.12)."""
            check_deadline(self._deadline)
            bought = linear(lot_flows[problem.group[path], year].tolist(), model.lots.values())
            end = growth[path][year] * start_of(path, year) + cash_flows[path][year] + bought
            return model.wealth[path, year] == end + cut_in(path, year)

        def shortfall_fills_the_gap(model: Any, path: int, year: int) -> Any:
            """W(t) + shortfall(t) ≥ target(t): at the optimum, the gap below it (eq. 4.14)."""
            check_deadline(self._deadline)
            return model.wealth[path, year] + model.shortfall[path, year] >= target[year]

        model.roll = pyo.Constraint(paths, years, rule=wealth_rolls_forward)
        model.gap = pyo.Constraint(paths, years, rule=shortfall_fills_the_gap)
        lpm = linear(weights.ravel().tolist(), model.shortfall.values())
        if problem.cuts:
            cutting = np.argwhere(cut_regimes[:, : len(years)]).tolist()
            cuts = sum(float(weights[path, year]) * cut_in(path, year) for path, year in cutting)
            model.cut_cost = pyo.Var(domain=pyo.NonNegativeReals)
            model.costing = pyo.Constraint(expr=model.cut_cost >= problem.cuts.weight * cuts)
            lpm += model.cut_cost
        model.objective = pyo.Objective(expr=lpm + model.tie_break)
        return model
