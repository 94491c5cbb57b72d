"""The same LP solved by cutting planes on a small master LP (Künzi-Bay and Mayer, 2006).

The objective is Σ max(gap[cell](x), 0) over path-years, or cells, with each gap affine in the lots
x. The plain sum over any set S of cells is a lower bound on it, and equals it where exactly the
cells in S are short. The master is

    minimise θ + tie-break   subject to   θ ≥ Σ_{cell in S} gap[cell](x)   for each S so far.

Each round adds the cut for the cells that are short at the master's answer. There are finitely many
sets, so it ends on an optimum of the LP as printed.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from actuarial.arrays import Flags, Floats
from simulation.engine.compiled import kernel
from solver.condensed import Cells
from solver.highs import TOLERANCE, HighsSession, NumericalTroubleError, linear, purchase_model
from solver.problem import Problem
from solver.scaling import Scaling

# The master stops when its bound is this near the objective. The objective is flat at its optimum,
# so only a gap near rounding error pins the purchases down.
RELATIVE_GAP = 1e-13

# The master's answers swing widely. A second cut this far from the best point towards each
# answer saves about 40% of the rounds (Ben-Ameur and Neto's in-out rule, 2007).
INNER_STEP = 0.3
# New signs make every cut stale. The next LP starts with new cuts at this many of the last points.
REMEMBERED_POINTS = 8
_STEEPEST_ROW, _LARGEST_DIVISOR = 10.0, 1e11
_BLOCK_CELLS = 1024


class FastForm:
    """Keeps one master LP through all the sign loop's rounds.

    `near` is an estimate of the best lots, if there is one. It only makes the solve quicker.
    """

    def __init__(
        self, problem: Problem, scaling: Scaling, deadline: float, near: Floats | None = None
    ) -> None:
        self._cells = Cells(problem, scaling, start_is_near=near is not None)
        self._charges, self._deadline = scaling.lot_charges, deadline
        model = self._model = purchase_model(scaling)
        model.shortfall = pyo.Var(domain=pyo.NonNegativeReals)
        model.objective = pyo.Objective(expr=model.shortfall + model.tie_break)
        model.cuts = pyo.ConstraintList()
        self._variables = [model.shortfall, *model.lots.values()]
        self._session = HighsSession.load(model, presolve="off")
        self._cuts: dict[tuple[bytes, float], Any] = {}
        self._points = [np.zeros(len(problem.prices)) if near is None else near]

    def solve(self, earning: Flags) -> Floats:
        """The best lots for these signs: solve on the cells held, until none was misjudged."""
        if not self._cuts or self._cells.is_crowded:
            self._cells.restart(self._points[-1], earning)
        self._session.remove_constraints(list(self._cuts.values()))
        self._model.cuts.clear()
        self._cuts.clear()
        remade = REMEMBERED_POINTS
        while True:
            lots = self._minimise(self._cells.gaps(earning), self._points[-remade:])
            if self._cells.review(lots, earning) == 0:
                return lots
            # Taking in more cells only raises the objective, so the cuts made so far still hold.
            remade = REMEMBERED_POINTS // 2

    def _minimise(self, gaps: Floats, trials: list[Floats]) -> Floats:
        """Add cuts until the master is exact on these cells, first at each of `trials`."""
        best, least = trials[0], np.inf
        cuts = [_cut_at(gaps, lots) for lots in trials]
        self._add(cuts)
        while True:
            for cut, lots in zip(cuts, trials, strict=True):
                if (charged := cut[0] + (cut[1:] + self._charges) @ lots) < least:
                    best, least = lots, charged
            answer = self._session.minimise(self._variables, self._deadline)
            bound, lots = answer[0], answer[1:]
            cut = _cut_at(gaps, lots)
            value = cut[0] + cut[1:] @ lots
            # If the master already holds this cut, even undivided, what is left is rounding error.
            if value - bound <= RELATIVE_GAP * value + TOLERANCE or not (
                self._add([cut]) or self._add([cut], steepest=np.inf)
            ):
                self._points.append(lots)
                return lots
            inner = best + INNER_STEP * (lots - best)
            cuts, trials = [cut, _cut_at(gaps, inner)], [lots, inner]
            self._add(cuts[1:])
            self._points += trials

    def _add(self, cuts: list[Floats], steepest: float = _STEEPEST_ROW) -> bool:
        """Add the cuts that the master does not hold yet, and say whether there was any.

        A row with large coefficients has a tiny dual, which would hide the tie-break from HiGHS. So
        rows are divided until no coefficient is over `steepest`. That also widens their tolerance,
        so the caller adds a row again, undivided, if the master's answer breaks it.
        """
        rows = []
        for cut in cuts:
            divisor = max(1.0, float(np.abs(cut[1:]).max()) / steepest)
            if divisor > _LARGEST_DIVISOR:
                raise NumericalTroubleError("a cut is too steep for HiGHS")
            if (key := (cut.tobytes(), divisor)) not in self._cuts:
                body = linear([1 / divisor, *(-cut[1:] / divisor).tolist()], self._variables)
                rows.append(self._model.cuts.add((float(cut[0]) / divisor, body, None)))
                self._cuts[key] = rows[-1]
        if rows:
            self._session.add_constraints(rows)
        return bool(rows)


# Reordering the sums lets them run in vector registers.
@kernel(allocates=True)
def _cut_at(gaps: Floats, lots: Floats) -> Floats:
    """The cut that is tight at `lots`: the sum of the short cells, as a constant and slopes."""
    terms, cells = gaps.shape
    cut, buffer = np.zeros(terms), np.empty(_BLOCK_CELLS)
    for start in range(0, cells, _BLOCK_CELLS):
        size = min(_BLOCK_CELLS, cells - start)
        buffer[:] = 0.0
        for term in range(terms):
            row, amount = gaps[term, start : start + size], lots[term - 1] if term else 1.0
            for cell in range(size):
                buffer[cell] += row[cell] * amount
        for term in range(terms):
            row, total = gaps[term, start : start + size], 0.0
            for cell in range(size):
                total += row[cell] * (buffer[cell] > 0)
            cut[term] += total
    return cut
