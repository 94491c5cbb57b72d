"""The units in which both forms of the LP are handed to HiGHS."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from actuarial.arrays import Floats
from solver.problem import Cap
from solver.programme import AnyProblem, as_programme

# The shortfall with nothing bought becomes this number, far above HiGHS's absolute tolerances.
_REFERENCE_OBJECTIVE = 1e3

# Each lot bought adds this to the objective, so that of equally safe plans the cheapest wins.
# It is a ten-millionth of the reference objective, too little to trade against shortfall.
_TIE_BREAK_CHARGE = 1e-4
# Plans can tie on premium too, as between partners' annuities. So products are ranked by what they
# pay back for their price, and each rank's charge is higher by this share. That leaves one optimum.
_CHARGE_STEP = 1e-4


@dataclass(frozen=True)
class Scaling:
    """The numbers that put a problem on a scale where HiGHS's absolute tolerances are harmless.

    Money is counted in multiples of `money_scale`, and purchases in lots. Each weight is multiplied
    by `weight_factor`, so that the LP minimises

        lp_per_lpm × LPM(1) + lot_charges · lots.

    The second term is the problem's own charges, if any, and the tie-break. `lot_prices`, `budget`,
    `most_lots` and `caps` are the problem's own limits in these units. `least_lots` is set only to
    limit how far one LP may move.
    """

    weight_factor: float
    lp_per_lpm: float
    lot_prices: Floats
    lot_charges: Floats
    budget: float
    most_lots: Floats | None = None
    caps: tuple[Cap, ...] = ()
    least_lots: Floats | None = None

    @classmethod
    def of(cls, problem: AnyProblem, shortfall_unhedged: float) -> Self:
        """The scaling for a problem whose LPM(1) is `shortfall_unhedged` with nothing bought."""
        problem = as_programme(problem)
        total = shortfall_unhedged * problem.paths / problem.money_scale
        factor = _REFERENCE_OBJECTIVE / max(total, float(problem.flows.year_weights.max()))
        # Rounded, so that equal paybacks keep their listed order in any money unit.
        payback = np.round(problem.paybacks * problem.lot_sizes / problem.money_scale, 9)
        ranks = np.argsort(np.argsort(-payback, kind="stable"))
        per_lot = problem.lot_sizes / problem.money_scale
        lp_per_lpm = factor * problem.paths / problem.money_scale
        charges = 0.0 if problem.charges is None else problem.charges * problem.lot_sizes
        return cls(
            weight_factor=factor,
            lp_per_lpm=lp_per_lpm,
            lot_prices=problem.prices * problem.lot_sizes / problem.money_scale,
            lot_charges=_TIE_BREAK_CHARGE * (1 + _CHARGE_STEP * ranks) + lp_per_lpm * charges,
            budget=problem.initial_wealth / problem.money_scale,
            most_lots=problem.unit_limits / problem.lot_sizes,
            caps=tuple(
                Cap(cap.costs * per_lot, cap.allowance / problem.money_scale)
                for cap in problem.caps
            ),
        )

    def charged(self, shortfall: float, lots: Floats) -> float:
        """The LP's objective, tie-break included, for a plan with this LPM(1) and these lots."""
        return shortfall * self.lp_per_lpm + float(self.lot_charges @ lots)
