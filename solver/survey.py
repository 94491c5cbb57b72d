"""One pass over the paths that tells the sign loop and the fast form all that they need.

It checks the cells' roles under the signs that an LP was given, and finds the true signs and the
true shortfall. Most blocks' signs have not changed, and one roll serves for both.
"""

from typing import NamedTuple

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import Lanes, anywhere, as_bits, as_mask, load, spread, total, where
from simulation.engine.threads import aside
from solver.programme import Flows, Programme, Scratch
from solver.step import (
    ROUNDING_GAP,
    buy,
    cut_regime_of,
    gap_in,
    held_cut_regime,
    is_alive,
    regime_of,
    roll,
    weight_in,
)

# An LP's optimum leaves some balances at exactly zero, which rounding puts on either side.
# A balance within this multiple of `money_scale` of zero keeps the sign that it had.
SIGN_MARGIN = 1e-7
_WRONG, _CLOSE, _DEEP = range(3)


class Roll(NamedTuple):
    """What one pass over the paths found.

    `shortfall` is the true LPM(1). `changed_signs` counts each change by its path's importance
    weight.
    """

    shortfall: float
    changed_signs: int
    short_paths: int


class Survey(NamedTuple):
    """Masks by `[block, year]`, of the cells that count. `signs` are the true ones.

    `wrong` marks the cells that are short though not `pooled`, or pooled though not short, under
    the signs that were held. `close` marks those whose gap is between −`near` and `deep`, and
    `deep` those whose gap is greater.
    """

    roll: Roll
    signs: Bits
    wrong: Bits
    close: Bits
    deep: Bits


def survey(
    programme: Programme,
    units: Floats,
    held: Bits,
    pooled: Bits | None = None,
    near: float = 0.0,
    deep: float = 0.0,
    *,
    follow: bool = True,
) -> Survey:
    """Without `pooled` it rolls only true wealth, and without `follow` only that under `held`."""
    masks, scale = np.zeros((3, len(held), programme.years), dtype=np.uint16), programme.money_scale
    signs = held.copy()
    if held.shape != programme.regime_shape:
        raise ValueError("the signs are not this programme's")
    loss, changes, short_paths = aside(
        programme.size,
        _survey,
        programme.flows,
        programme.checked(units),
        held,
        held[:0] if pooled is None else pooled,
        programme.scratch,
        near * scale,
        deep * scale,
        follow,
        signs,
        masks,
    )
    return Survey(Roll(loss / programme.paths, round(changes), round(short_paths)), signs, *masks)


@inlined
def _review_cuts(flows: Flows, held: Bits, block: int, scratch: Scratch, signs: Bits) -> Lanes:
    """In how many years each path's cut is not in the regime that was held.

    It writes the regimes of the rolled wealth to `signs`, if there are any.
    """
    years, changes = len(flows.target), spread(0.0)
    for year in range(flows.reach[block]):
        was = held_cut_regime(flows, held, block, year)
        now = cut_regime_of(flows, block, year, load(scratch.wealth, year))
        changes += where((was[0] ^ now[0]) | (was[1] ^ now[1]), 1.0, 0.0)
        if len(signs):
            signs[block, years + year] = as_bits(now[0])
            signs[block, 2 * years + year] = as_bits(now[1])
    return changes


@kernel()
def _survey(
    flows: Flows,
    units: Floats,
    held: Bits,
    pooled: Bits,
    scratch: Scratch,
    near: float,
    deep: float,
    follow: bool,
    true_signs: Bits,
    masks: Bits,
) -> tuple[float, float, float]:
    buy(flows, units, scratch)
    rounding, margin = ROUNDING_GAP * flows.money_scale, SIGN_MARGIN * flows.money_scale
    losses, changes, short_paths = spread(0.0), spread(0.0), spread(0.0)
    for block in range(len(held)):
        weights, years, is_held = (
            load(flows.path_weights, block),
            flows.reach[block],
            len(pooled) > 0,
        )
        while True:
            roll(flows, units, held if is_held else held[:0], block, years, scratch)
            loss, differs = spread(0.0), as_mask(0)
            for year in range(years):
                wealth, signs = load(scratch.wealth, year), as_mask(held[block, year])
                gap, changed = gap_in(flows, year, scratch), signs ^ regime_of(wealth)
                masks[_CLOSE, block, year] = masks[_DEEP, block, year] = 0
                if not anywhere((gap > -near) | changed) and not (is_held and pooled[block, year]):
                    continue  # As in most years, which are far from trouble.
                weight, changed = (
                    weight_in(flows, block, year),
                    changed & is_alive(flows, block, year),
                )
                counts, is_short, is_deep = weight > 0, gap > rounding, gap > deep
                loss += where(is_short, weight * gap, 0.0)
                masks[_CLOSE, block, year] = as_bits(counts & (gap > -near) & ~is_deep)
                masks[_DEEP, block, year] = as_bits(counts & is_deep)
                if is_held:
                    is_pooled, differs = as_mask(pooled[block, year]), differs | changed
                    is_wrong = (is_pooled & (gap < -rounding)) | (~is_pooled & is_short)
                    masks[_WRONG, block, year] = as_bits(counts & is_wrong)
                else:
                    changed &= abs(wealth) > margin
                    true_signs[block, year] = as_bits(signs ^ changed)
                    changes += where(changed, weights, 0.0)
            if len(flows.most_cuts):
                written = true_signs[:0] if is_held else true_signs
                recut = _review_cuts(flows, held, block, scratch, written)
                if is_held:
                    differs |= recut > 0
                else:
                    changes += recut * weights
            if not (follow and anywhere(differs)):
                break
            is_held = False
        losses += weights * loss
        short_paths += where(loss > 0, 1.0, 0.0)
    return total(losses), total(changes), total(short_paths)
