"""The shortfall and its slope in each product, from one pass forward and one back.

The pass back carries the loss's derivative in wealth, as in reverse-mode differentiation, so its
cost hardly depends on how many products there are.
"""

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits
from simulation.engine.compiled import kernel
from simulation.engine.lanes import anywhere, as_mask, load, spread, store, total, where
from solver.programme import Flows, Scratch
from solver.step import buy, loss_in, roll, weight_in


@kernel()
def measure(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, slopes: Floats
) -> tuple[float, float]:
    """The sums over paths of the loss and of being short. It fills `slopes` with the first's."""
    (products, years, windows), sums = flows.payouts.shape, scratch.sums
    buy(flows, units, scratch)
    sums[:] = 0.0
    losses, short, by_start = spread(0.0), spread(0.0), spread(0.0)
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        weights, loss, slope = load(flows.path_weights, block), spread(0.0), spread(0.0)
        for year in range(flows.reach[block] - 1, -1, -1):
            this_year = loss_in(flows, block, year, scratch)
            loss += this_year
            if not anywhere(loss > 0):
                continue
            slope -= where(this_year > 0, weights * weight_in(flows, block, year), 0.0)
            for window in range(windows):
                so_far, is_due = load(sums, window, year), as_mask(flows.windows[block, year, window])
                store(where(is_due, so_far + slope, so_far), sums, window, year)
            for product in range(flows.path_flows.shape[2]):
                added = slope * load(flows.path_flows, block, year, product)
                store(load(sums, product, 0) + added, sums, product, 0)
            slope *= load(scratch.growth, year)
        losses += weights * loss
        short += where(loss > 0, weights, 0.0)
        by_start += slope

    for product in range(products):
        slope = load(sums, product, 0) if len(flows.path_flows) else spread(0.0)
        for year in range(years):
            for window in range(windows):
                slope += flows.payouts[product, year, window] * load(sums, window, year)
        slopes[product] = total(slope - flows.prices[product] * by_start)
    return total(losses), total(short)
