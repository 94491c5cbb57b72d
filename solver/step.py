"""The wealth step (Hibiki and Shibahara, eq. 4.12), written once for every pass over the paths.

    W(t) = W(t−1) × growth(t) + cash flow(t) + cut(t)

The step is piecewise linear in W(t−1), and the piece that a path-year is on is its regime. A
positive balance earns the market's return, and any other the rate on debt (`regime_of`). Under a
spending rule the cut is none, partial or full (`cut_regime_of`). `step` and `cut_in` are linear
once they are given a regime. The LP fixes the regimes, and every other pass lets them follow
wealth. Those passes see only the wealth, its slope in last year's, and the cuts, which `roll`
leaves behind.
"""

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, Mask, as_mask, load, prefetch, spread, store, take, where
from solver.programme import Flows, Scratch

# A gap below this multiple of `money_scale` is rounding error, not shortfall.
ROUNDING_GAP = 1e-11
# In place of fixed regimes, this lets each path-year take its true one.
TRUE_REGIMES: Bits = np.zeros((0, 0), dtype=np.uint16)


@inlined
def regime_of(wealth: Lanes) -> Mask:
    """Whether this balance, at the start of a year, earns the return."""
    return wealth > 0


@inlined
def step(
    flows: Flows, block: int, year: int, regime: Mask, wealth: Lanes, bought: Lanes
) -> tuple[Lanes, Lanes]:
    """Wealth at the year's end, and its slope in wealth at the start. Purchases pay `bought`."""
    growth = where(regime, 1 + load(flows.returns, block, year), 1 + flows.debt_rate)
    cash_flow = bought + pension_in(flows, block, year) - load(flows.outflows, block, year)
    return wealth * growth + cash_flow, growth


@inlined
def _below_threshold(flows: Flows, block: int, year: int, wealth: Lanes) -> tuple[Lanes, Lanes]:
    """How far this balance is below the spending rule's threshold, and the most that can be cut."""
    most = load(flows.most_cuts, block, year)
    return flows.cut_floors[year] + flows.cut_multiples[year] * most - wealth, most


@inlined
def cut_regime_of(flows: Flows, block: int, year: int, wealth: Lanes) -> tuple[Mask, Mask]:
    """Whether a year that starts with this balance has any cut, and whether it has the full one."""
    below, most = _below_threshold(flows, block, year, wealth)
    is_spending = most > 0
    return is_spending & (below > 0), is_spending & (below > most)


@inlined
def held_cut_regime(flows: Flows, regimes: Bits, block: int, year: int) -> tuple[Mask, Mask]:
    years = len(flows.target)
    return as_mask(regimes[block, years + year]), as_mask(regimes[block, 2 * years + year])


@inlined
def cut_in(
    flows: Flows, block: int, year: int, regime: tuple[Mask, Mask], wealth: Lanes
) -> tuple[Lanes, Lanes]:
    """The year's cut in spending, and by how much it falls with each unit of wealth."""
    (below, most), is_partial = _below_threshold(flows, block, year, wealth), regime[0] & ~regime[1]
    return where(regime[1], most, where(is_partial, below, 0.0)), where(is_partial, 1.0, 0.0)


@inlined
def buy(flows: Flows, units: Floats, scratch: Scratch) -> None:
    """Makes ready to roll any number of blocks with `units` bought."""
    invested, (products, years, windows) = flows.initial_wealth, flows.payouts.shape
    scratch.paid[:] = 0.0
    for product in range(products):
        invested -= flows.prices[product] * units[product]
        for year in range(years if units[product] else 0):
            for window in range(windows):
                scratch.paid[year, window] += units[product] * flows.payouts[product, year, window]
    store(invested, scratch.wealth, 0)


@inlined
def roll(
    flows: Flows, units: Floats, regimes: Bits, block: int, years: int, scratch: Scratch
) -> None:
    """Steps one block through so many years, under `regimes[block, year]` if there are any."""
    wealth = load(scratch.wealth, 0)
    for year in range(years):
        # The next blocks then arrive from memory while this one is worked on.
        prefetch(flows.returns, block + 2, year)
        prefetch(flows.outflows, block + 2, year)
        bought = spread(0.0)
        for window in range(flows.windows.shape[2]):
            is_due = as_mask(flows.windows[block, year, window])
            bought = where(is_due, bought + scratch.paid[year, window], bought)
        for product in range(flows.path_flows.shape[2]):
            bought += units[product] * load(flows.path_flows, block, year, product)
        regime = as_mask(regimes[block, year]) if len(regimes) else regime_of(wealth)
        start = wealth
        wealth, growth = step(flows, block, year, regime, start, bought)
        if len(flows.most_cuts):
            if len(regimes):
                cutting = held_cut_regime(flows, regimes, block, year)
            else:
                cutting = cut_regime_of(flows, block, year, start)
            cut, easing = cut_in(flows, block, year, cutting, start)
            wealth, growth = wealth + cut, growth - easing
            store(cut, scratch.cuts, 0, year)
            store(easing, scratch.cuts, 1, year)
        store(wealth, scratch.wealth, year + 1)
        store(growth, scratch.growth, year)


@inlined
def is_alive(flows: Flows, block: int, year: int) -> Mask:
    return load(flows.years_alive, block) > year


@inlined
def pension_in(flows: Flows, block: int, year: int) -> Lanes:
    """The part of the pension that has not been taken off the outflows already."""
    if not len(flows.income):
        return spread(0.0)
    income = take(flows.income, year, flows.income_columns, block)
    return where(is_alive(flows, block, year), income, 0.0)


@inlined
def weight_in(flows: Flows, block: int, year: int) -> Lanes:
    """What a gap in this year adds to a path's loss, before the path's own weight."""
    if len(flows.cell_weights):
        return load(flows.cell_weights, block, year)
    return where(is_alive(flows, block, year), flows.year_weights[year], 0.0)


@inlined
def gap_in(flows: Flows, year: int, scratch: Scratch) -> Lanes:
    """How far the rolled wealth ends the year below its target; negative if it is above."""
    return flows.target[year] - load(scratch.wealth, year + 1)


@inlined
def loss_in(flows: Flows, block: int, year: int, scratch: Scratch) -> Lanes:
    gap = gap_in(flows, year, scratch)
    return where(gap > ROUNDING_GAP * flows.money_scale, weight_in(flows, block, year) * gap, 0.0)


@inlined
def cut_cost_in(flows: Flows, block: int, year: int, scratch: Scratch) -> Lanes:
    """What the rolled cut adds to the objective. There must be a spending rule."""
    return flows.cut_weight * weight_in(flows, block, year) * load(scratch.cuts, 0, year)


@inlined
def left_at_last_death(flows: Flows, block: int, scratch: Scratch) -> Lanes:
    """The rolled wealth at the end of the year of the last death, or of the plan."""
    left, years_alive = spread(0.0), load(flows.years_alive, block)
    for year in range(flows.reach[block]):
        left = where(years_alive >= year, load(scratch.wealth, year + 1), left)
    return left
