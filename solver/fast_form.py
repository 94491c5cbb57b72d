"""The same LP solved by cutting planes on a small master LP (Künzi-Bay and Mayer, 2006).

The objective is Σ max(gap[cell](x), 0) over path-years, or cells, with each gap affine in the lots
x. The plain sum over any set S of cells is a lower bound on it, and equals it where exactly the
cells in S are short. The master is

    minimise θ + charges   subject to   θ ≥ Σ_{cell in S} gap[cell](x)   for each S so far.

Each round adds the cut for the cells that are short at the master's answer. There are finitely many
sets, so it ends on an optimum of the LP as printed. It is seeded with the cuts that it will need,
so it seldom takes a second round.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits
from simulation.engine.threads import aside
from solver.condensed import Cells
from solver.highs import TOLERANCE, HighsSession, NumericalTroubleError, bound_lots, purchase_model
from solver.programme import AnyProblem, as_programme
from solver.scaling import Scaling
from solver.seeding import INNER_STEP, RELATIVE_GAP, tight_cuts, write_cut
from solver.slopes import measure
from solver.survey import Roll
from solver.wealth import Signs, as_regimes, overwrite

__all__ = ["INNER_STEP", "RELATIVE_GAP", "REMEMBERED_POINTS", "FastForm"]

REMEMBERED_POINTS = 8  # A released name, which no longer has any effect.
_STEEPEST_ROW, _LARGEST_DIVISOR = 10.0, 1e11


class _Latest(NamedTuple):
    """The units at which the cells' roles were last assigned, and how they truly fare."""

    units: Floats
    roll: Roll
    signs: Bits


class FastForm:
    """Keeps one master LP through all the sign loop's rounds.

    `near` is an estimate of the best lots, if there is one. It only makes the solve quicker.
    """

    def __init__(
        self, problem: AnyProblem, scaling: Scaling, deadline: float, near: Floats | None = None
    ) -> None:
        self._programme, self._scaling, self._deadline = as_programme(problem), scaling, deadline
        self._cells = Cells(problem, scaling, start_is_near=near is not None)
        model = self._model = purchase_model(scaling)
        model.shortfall = pyo.Var(domain=pyo.NonNegativeReals)
        model.objective = pyo.Objective(expr=model.shortfall + model.tie_break)
        model.cuts = pyo.ConstraintList()
        self._variables = [model.shortfall, *model.lots.values()]
        self._session = HighsSession.load(model, presolve="off")
        self._limits, self._costs = _limits(scaling), np.append(scaling.lot_charges, 1.0)
        self._cuts: set[tuple[bytes, float]] = set()
        self._lots = np.zeros(len(problem.prices)) if near is None else np.array(near, dtype=float)
        self._latest: _Latest | None = None

    def confine(self, scaling: Scaling) -> None:
        """From now on, keep to this scaling's bounds on the lots."""
        self._limits = _limits(scaling)
        bound_lots(self._model, scaling)
        self._session.rebound(self._model.lots.values())

    def solve(self, earning: Signs) -> Floats:
        """The best lots for these signs: solve on the cells held, until none was misjudged."""
        programme, regimes, cells = self._programme, as_regimes(earning), self._cells
        if self._latest is None or not np.array_equal(self._latest.signs, regimes):
            cells.restart(self._lots, regimes)
        # New signs make every cut stale. Watching more cells only raises the objective, so the cuts
        # that are made from here on all hold.
        self._session.clear(self._model.cuts)
        self._cuts.clear()
        self._latest, limits = None, self._limits
        while self._latest is None:
            bound = self._solve_on(cells.terms(regimes), limits)
            units = programme.affordable(self._lots * programme.lot_sizes)
            found, is_exact = cells.check(units, regimes)
            if not is_exact and cells.is_crowded:
                # With no room for the misjudged cells, one cut on every path stands for them.
                cut = self._whole_cut(regimes)
                if is_exact := self._is_closed(cut, self._lots, bound):
                    cells.assign(found)
                limits = np.vstack([limits, np.append(cut, -1.0)])
            self._latest = _Latest(units, found.roll, found.signs) if is_exact else None
            del found
        return self._lots

    def update_signs(self, units: Floats, earning: Signs) -> Roll:
        """As `wealth.update_signs`, but at the last answer it has no need of another pass."""
        if self._latest is None or not np.array_equal(units, self._latest.units):
            found = self._cells.restart_truly(units, as_regimes(earning))
            self._latest = _Latest(units, found.roll, found.signs)
            self._lots = units / self._programme.lot_sizes
        overwrite(earning, self._latest.signs)
        return self._latest.roll

    def _solve_on(self, terms: Floats, limits: Floats) -> float:
        sums = self._programme.scratch.spare
        self._add(aside(10 * terms.size, tight_cuts, terms, limits, self._costs, self._lots, sums))
        return self._minimise(partial(_cut_at, terms, sums))

    def _minimise(self, cut_at: Callable[[Floats], Floats]) -> float:
        """Add cuts until the master is exact, keep its answer, and return its bound."""
        best, least = self._lots, np.inf
        while True:
            answer = self._session.minimise(self._variables, self._deadline)
            bound, lots = answer[0], answer[1:]
            cut = cut_at(lots)
            if self._is_closed(cut, lots, bound):
                self._lots = lots
                return float(bound)
            inner = best + INNER_STEP * (lots - best) if least < np.inf else best
            self._add((inner_cut := cut_at(inner))[None])
            for row, point in ((cut, lots), (inner_cut, inner)):
                if (charged := row[0] + (row[1:] + self._scaling.lot_charges) @ point) < least:
                    best, least = point, charged

    def _is_closed(self, cut: Floats, lots: Floats, bound: float) -> bool:
        """Whether the master's bound meets this cut at its answer. If not, it is given the cut."""
        value = cut[0] + cut[1:] @ lots
        # If the master already holds the cut, even undivided, what is left is rounding error.
        return bool(value - bound <= RELATIVE_GAP * value + TOLERANCE) or not (
            self._add(cut[None]) or self._add(cut[None], steepest=np.inf)
        )

    def _whole_cut(self, regimes: Bits) -> Floats:
        """The cut that is tight at the last answer, from a pass over every path."""
        programme, slopes = self._programme, np.empty(len(self._lots))
        units = self._lots * programme.lot_sizes
        loss, _, cuts = aside(
            programme.size, measure, programme.flows, units, regimes, programme.scratch, slopes
        )
        cut = np.append(loss + cuts - slopes @ units, slopes * programme.lot_sizes)
        return np.asarray(cut * self._scaling.weight_factor / programme.money_scale)

    def _add(self, cuts: Floats, steepest: float = _STEEPEST_ROW) -> bool:
        """Add the cuts that the master does not hold yet, and say whether there was any.

        A row with large coefficients has a tiny dual, which would hide the tie-break from HiGHS. So
        rows are divided until no coefficient is over `steepest`. That also widens their tolerance,
        so the caller adds a row again, undivided, if the master's answer breaks it.
        """
        rows = []
        for cut in cuts:
            constant, *slopes = cut.tolist()
            divisor = max(1.0, max(map(abs, slopes)) / steepest)
            if divisor > _LARGEST_DIVISOR:
                raise NumericalTroubleError("a cut is too steep for HiGHS")
            if (key := (cut.tobytes(), divisor)) not in self._cuts:
                self._cuts.add(key)
                rows.append(
                    (constant / divisor, [1 / divisor, *(-one / divisor for one in slopes)])
                )
        self._session.extend(self._model.cuts, self._variables, rows)
        return bool(rows)


def _cut_at(terms: Floats, sums: Floats, lots: Floats) -> Floats:
    write_cut(terms, lots, sums, cut := np.empty(1 + len(lots)))
    return cut


def _limits(scaling: Scaling) -> Floats:
    """The limits of `purchase_model`, as `tight_cuts` takes them."""
    count = len(scaling.lot_prices)
    most = np.full(count, np.inf) if scaling.most_lots is None else scaling.most_lots
    slopes, least = np.eye(count + 1), np.zeros(count + 1)
    least[:count] = 0.0 if scaling.least_lots is None else scaling.least_lots
    caps = [
        (scaling.budget, scaling.lot_prices),
        *((cap.allowance, cap.costs) for cap in scaling.caps),
    ]
    return np.array(
        [[limit, *-row] for limit, row in zip(least, slopes, strict=True)]
        + [[-limit, *row] for limit, row in zip(most, slopes, strict=False) if limit < np.inf]
        + [[-allowance, *costs, 0.0] for allowance, costs in caps]
    )
