"""How often, how deeply and for how long a plan's spending rule cuts the living cost."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits, block_count, empty_lanes
from simulation.engine.compiled import kernel
from simulation.engine.lanes import load, spread, store, total, where
from simulation.engine.threads import aside
from solver.programme import Flows, Programme, Scratch
from solver.step import ROUNDING_GAP, TRUE_REGIMES, buy, cut_cost_in, roll

# A tally's sums, each over paths by their weights. Depth is the cut over the most that can be cut.
_PATHS, _PATHS_CUT, _YEARS, _YEARS_CUT, _DEPTH = _SUMS = tuple(range(5))


@dataclass(frozen=True)
class Cutting:
    """`chance` is that of any cut, and `years` is how many have one if any does.

    The most that can be cut counts as 1. `depth` is then the mean cut in the years that have one,
    and `mean_depth` that in all the years when anyone is alive. `costs[path]` are weighted terms of
    the objective.
    """

    chance: float
    years: float
    depth: float
    mean_depth: float
    costs: Floats


class CutTally:
    """Adds up a sample's cuts, a piece at a time."""

    def __init__(self, paths: int) -> None:
        self._paths, self._sums = paths, np.zeros(len(_SUMS))
        self._costs = empty_lanes(block_count(paths))

    def add(self, programme: Programme, units: Floats, first_block: int) -> None:
        given = programme.flows, units, TRUE_REGIMES, programme.scratch
        aside(programme.size, _add, *given, self._sums, self._costs[first_block:])

    def cutting(self) -> Cutting:
        def ratio(part: int, whole: int) -> float:
            return float(self._sums[part] / self._sums[whole]) if self._sums[whole] else 0.0

        return Cutting(
            chance=ratio(_PATHS_CUT, _PATHS),
            years=ratio(_YEARS_CUT, _PATHS_CUT),
            depth=ratio(_DEPTH, _YEARS_CUT),
            mean_depth=ratio(_DEPTH, _YEARS),
            costs=self._costs.reshape(-1)[: self._paths],
        )


@kernel()
def _add(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, sums: Floats, costs: Floats
) -> None:
    buy(flows, units, scratch)
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        cost, years_cut, depth = spread(0.0), spread(0.0), spread(0.0)
        for year in range(flows.reach[block]):
            cut = load(scratch.cuts, 0, year)
            is_cut = cut > ROUNDING_GAP * flows.money_scale
            cost += cut_cost_in(flows, block, year, scratch)
            years_cut += where(is_cut, 1.0, 0.0)
            depth += where(is_cut, cut / load(flows.most_cuts, block, year), 0.0)
        weights = load(flows.path_weights, block)
        store(cost * weights, costs, block)
        sums[_PATHS] += total(weights)
        sums[_PATHS_CUT] += total(where(years_cut > 0, weights, 0.0))
        sums[_YEARS] += total(weights * load(flows.years_alive, block))
        sums[_YEARS_CUT] += total(weights * years_cut)
        sums[_DEPTH] += total(weights * depth)
