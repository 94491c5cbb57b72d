"""Handing Pyomo models to HiGHS, with a deadline and with failures raised as exceptions."""

import math
import time
from collections.abc import Iterable, Sequence
from typing import Any, Self

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from actuarial.arrays import Floats
from solver.scaling import Scaling

# The tightest that HiGHS allows, then what to fall back on if rounding keeps it from that.
TOLERANCE = 1e-10
_LOOSER_TOLERANCES = (1e-9, 1e-8, 1e-7)

# HiGHS drops a row that has a coefficient of 1e15 or more, and Pyomo does not notice.
_LARGEST_COEFFICIENT = 1e14
_ROWS_AT_ONCE = 2_000


class OutOfTimeError(Exception):
    """The deadline passed before the LP was solved."""


class NumericalTroubleError(Exception):
    """HiGHS could not solve an LP, though ours always have an optimum."""


def check_deadline(deadline: float) -> float:
    """The seconds left until `deadline`, a reading of `time.monotonic`."""
    left = deadline - time.monotonic()
    if left <= 0:
        raise OutOfTimeError
    return left


def linear(coefficients: Sequence[float], variables: Iterable[Any]) -> Any:
    """A weighted sum, built several times faster than by Pyomo's operators."""
    if not all(abs(coefficient) < _LARGEST_COEFFICIENT for coefficient in coefficients):
        raise NumericalTroubleError("a coefficient is too large for HiGHS")
    terms = zip(coefficients, variables, strict=True)
    return LinearExpression([MonomialTermExpression(term) for term in terms])


def purchase_model(scaling: Scaling) -> Any:
    """The part of the LP that both forms share: the lots bought, their limits and `tie_break`.

    0 ≤ lots ≤ most_lots                    (eq. 4.15 and 4.16)
    lot_prices · lots ≤ budget
    cap.costs · lots ≤ cap.allowance        for each cap

    The tie-break includes what the purchases are charged for their cost in expected wealth.
    """
    model = pyo.ConcreteModel()
    model.lots = pyo.Var(range(len(scaling.lot_prices)), domain=pyo.NonNegativeReals)
    bound_lots(model, scaling)
    model.caps = pyo.ConstraintList()
    for cap in scaling.caps:
        model.caps.add((None, linear(cap.costs.tolist(), model.lots.values()), cap.allowance))
    model.premium = linear(scaling.lot_prices.tolist(), model.lots.values())
    model.tie_break = linear(scaling.lot_charges.tolist(), model.lots.values())
    model.budget = pyo.Constraint(expr=(None, model.premium, scaling.budget))
    return model


def bound_lots(model: Any, scaling: Scaling) -> None:
    for lots, most in zip(model.lots.values(), _listed(scaling.most_lots), strict=False):
        lots.setub(most)
    for lots, least in zip(model.lots.values(), _listed(scaling.least_lots), strict=False):
        lots.setlb(least)


def _listed(bounds: Floats | None) -> list[float | None]:
    return [] if bounds is None else [None if most == np.inf else most for most in bounds.tolist()]


class HighsSession(Highs):  # type: ignore[misc]
    """A Pyomo model loaded into HiGHS, to be solved again as rows are added and removed.

    Pyomo's own `set_instance` and `solve` copy its configuration and start threads to capture
    output, which takes ten times as long as one of our small LPs. These methods skip that.
    """

    name = "highs"

    @staticmethod
    def CONFIG(value: Any) -> Any:  # noqa: N802 (Pyomo's name.)
        """Sessions share Pyomo's settings, as a copy takes longer to make than an LP to solve."""
        return Highs.CONFIG(value=value) if value else Highs.CONFIG

    @classmethod
    def load(cls, model: Any, deadline: float = math.inf, **options: str) -> Self:
        """Rows are handed over a few at a time, as a large model takes a minute to load."""
        session = cls()
        session._model, session._solver_model = model, highspy.Highs()
        settings = {
            "output_flag": False,
            "threads": 1,
            "small_matrix_value": 1e-12,
        }
        for name, value in (settings | options).items():
            session._solver_model.setOptionValue(name, value)
        rows = list(model.component_data_objects(pyo.Constraint, active=True))
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            check_deadline(deadline)
            session.add_constraints(rows[first : first + _ROWS_AT_ONCE])
        session.set_objective(next(model.component_data_objects(pyo.Objective, active=True)))
        return session

    def extend(
        self, constraints: Any, variables: Sequence[Any], rows: Sequence[tuple[float, list[float]]]
    ) -> None:
        """Adds lower bound ≤ coefficients · variables to a `ConstraintList`, and to HiGHS.

        Pyomo's own way takes each row apart again to find its coefficients. The list's rows must be
        the last that HiGHS has.
        """
        known = self._pyomo_var_to_solver_var_map
        columns = np.array([known[id(variable)] for variable in variables], dtype=np.int32)
        for lower, coefficients in rows:
            constraints.add((lower, linear(coefficients, variables), None))
            self._solver_model.addRow(lower, math.inf, len(columns), columns, coefficients)

    def clear(self, constraints: Any) -> None:
        """Empties a list that `extend` filled."""
        if count := len(constraints):
            end = self._solver_model.getNumRow()
            self._solver_model.deleteRows(count, np.arange(end - count, end, dtype=np.int32))
            constraints.clear()

    def rebound(self, variables: Iterable[Any]) -> None:
        """Tells HiGHS of these variables' new bounds."""
        for variable in variables:
            least, most = variable.bounds
            column = self._pyomo_var_to_solver_var_map[id(variable)]
            self._solver_model.changeColBounds(column, least, math.inf if most is None else most)

    def without_model(self, variables: Sequence[Any]) -> Self:
        """A session on the same LP that knows only `variables`, so that the model can be freed."""
        session, columns = type(self)(), self._pyomo_var_to_solver_var_map
        session._solver_model = self._solver_model
        session._pyomo_var_to_solver_var_map = {id(one): columns[id(one)] for one in variables}
        return session

    def minimise(self, variables: Sequence[Any], deadline: float) -> Floats:
        """Solve, and return the values of `variables`."""
        highs = self._solver_model
        for tolerance in (TOLERANCE, *_LOOSER_TOLERANCES):
            highs.setOptionValue("primal_feasibility_tolerance", tolerance)
            highs.setOptionValue("dual_feasibility_tolerance", tolerance)
            # HiGHS counts its time limit over all the runs of one instance.
            highs.setOptionValue("time_limit", highs.getRunTime() + check_deadline(deadline))
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                values = highs.getSolution().col_value
                columns = self._pyomo_var_to_solver_var_map
                return np.array([values[columns[id(variable)]] for variable in variables])
            if status == highspy.HighsModelStatus.kTimeLimit:
                raise OutOfTimeError
            if status == highspy.HighsModelStatus.kMemoryLimit:
                raise MemoryError
            # On nearly parallel cuts the dual ratio test can fail. A cold start mends it.
            highs.clearSolver()
        raise NumericalTroubleError(f"HiGHS ended with {highs.modelStatusToString(status)}")
