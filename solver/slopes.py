"""The shortfall and its slope in each product, from one pass forward and one back.

The pass back carries the loss's derivative in wealth, as in reverse-mode differentiation, so its
cost hardly depends on how many products there are.
"""

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import Lanes, anywhere, as_mask, load, spread, store, total, where
from solver.programme import Flows, Scratch
from solver.step import buy, cut_cost_in, loss_in, roll, weight_in


@inlined
def carry_back(flows: Flows, block: int, year: int, slope: Lanes, scratch: Scratch) -> Lanes:
    """From a sum's slope in wealth at the year's end, its slope in wealth at the start.

    The first is also its slope in that year's cash flow, which is added up in `scratch.sums`.
    """
    sums = scratch.sums
    for window in range(flows.windows.shape[2]):
        so_far, is_due = load(sums, window, year), as_mask(flows.windows[block, year, window])
        store(where(is_due, so_far + slope, so_far), sums, window, year)
    for product in range(flows.path_flows.shape[2]):
        added = slope * load(flows.path_flows, block, year, product)
        store(load(sums, product, 0) + added, sums, product, 0)
    return slope * load(scratch.growth, year)


@inlined
def slope_in(flows: Flows, product: int, by_start: Lanes, scratch: Scratch) -> float:
    """Once every block has been carried back, to a slope of `by_start` in today's wealth."""
    slope = load(scratch.sums, product, 0) if len(flows.path_flows) else spread(0.0)
    for year in range(flows.payouts.shape[1]):
        for window in range(flows.payouts.shape[2]):
            if flows.payouts[product, year, window]:
                slope += flows.payouts[product, year, window] * load(scratch.sums, window, year)
    return total(slope - flows.prices[product] * by_start)


@kernel()
def measure(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, slopes: Floats
) -> tuple[float, float, float]:
    """The sums over paths of the loss, of being short, and of what cuts in spending cost.

    It fills `slopes` with those of the first and the last together.
    """
    buy(flows, units, scratch)
    scratch.sums[:] = 0.0
    losses, short, cuts, by_start = spread(0.0), spread(0.0), spread(0.0), spread(0.0)
    has_cuts = len(flows.most_cuts) > 0
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        weights, loss, slope = load(flows.path_weights, block), spread(0.0), spread(0.0)
        for year in range(flows.reach[block] - 1, -1, -1):
            this_year = loss_in(flows, block, year, scratch)
            loss += this_year
            if has_cuts:
                cuts += weights * cut_cost_in(flows, block, year, scratch)
            if len(slopes) and (has_cuts or anywhere(loss > 0)):
                weight = weights * weight_in(flows, block, year)
                slope -= where(this_year > 0, weight, 0.0)
                slope = carry_back(flows, block, year, slope, scratch)
                if has_cuts:
                    slope -= flows.cut_weight * weight * load(scratch.cuts, 1, year)
        losses += weights * loss
        short += where(loss > 0, weights, 0.0)
        by_start += slope
    for product in range(len(slopes)):
        slopes[product] = slope_in(flows, product, by_start, scratch)
    return total(losses), total(short), total(cuts)
