"""True wealth on every path, and the shortfall that follows from it."""

from typing import NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats
from simulation.engine.blocks import Bits, empty_lanes, packed, unpacked
from simulation.engine.compiled import kernel
from simulation.engine.lanes import as_bits, as_mask, load, spread, store, total, where
from solver.programme import AnyProblem, Flows, Programme, Scratch, as_programme
from solver.step import (
    ROUNDING_GAP,
    TRUE_REGIMES,
    buy,
    is_alive,
    left_at_last_death,
    loss_in,
    regime_of,
    roll,
)

__all__ = [
    *("ROUNDING_GAP", "SIGN_MARGIN", "Outcomes", "Roll", "Signs", "all_earning", "as_regimes"),
    *("earning_everywhere", "outcomes", "path_losses", "true_shortfall", "update_signs"),
]

# An LP's optimum leaves some balances at exactly zero, which rounding puts on either side.
# A balance within this multiple of `money_scale` of zero keeps the sign that it had.
SIGN_MARGIN = 1e-7

# Whether the balance at the start of each year earns: by `[path, year]`, or packed in blocks.
Signs = Flags | Bits


class Roll(NamedTuple):
    """What one pass over the paths found.

    `shortfall` is the true LPM(1). `changed_signs` counts each change by its path's importance
    weight.
    """

    shortfall: float
    changed_signs: int
    short_paths: int


class Outcomes(NamedTuple):
    """Each path's weighted term of the LPM(1), and its wealth at the last death."""

    losses: Floats
    left: Floats


def all_earning(problem: AnyProblem) -> Flags:
    """Signs with every balance earning the return, which is where the paper's loop starts."""
    return np.ones((problem.paths, as_programme(problem).years), dtype=np.bool_)


def earning_everywhere(programme: Programme) -> Bits:
    """The same, packed."""
    return np.full(programme.flows.returns.shape[:2], 0xFFFF, dtype=np.uint16)


def as_regimes(earning: Signs) -> Bits:
    return packed(earning) if earning.dtype == np.bool_ else earning  # type: ignore[arg-type,return-value]


def update_signs(problem: AnyProblem, units: Floats, earning: Signs) -> Roll:
    """Roll wealth forward with `units` bought, and overwrite `earning` with its signs."""
    programme, regimes = as_programme(problem), as_regimes(earning)
    loss, changes, short_paths = _update(programme.flows, _plain(units), regimes, programme.scratch)
    if regimes is not earning:
        earning[:] = unpacked(regimes, programme.paths)
    return Roll(loss / programme.paths, round(changes), round(short_paths))


def outcomes(problem: AnyProblem, units: Floats) -> Outcomes:
    programme = as_programme(problem)
    losses, left = (empty_lanes(len(programme.flows.returns)) for _ in range(2))
    _write_outcomes(programme.flows, _plain(units), TRUE_REGIMES, programme.scratch, losses, left)
    return Outcomes(losses.reshape(-1)[: programme.paths], left.reshape(-1)[: programme.paths])


def path_losses(problem: AnyProblem, units: Floats) -> Floats:
    """Each path's weighted term of the LPM(1), which is their mean."""
    return outcomes(problem, units).losses


def true_shortfall(problem: AnyProblem, units: Floats) -> float:
    """The LPM(1) of buying `units`, with no sign fixed in advance."""
    programme = as_programme(problem)
    return update_signs(programme, units, earning_everywhere(programme)).shortfall


def _plain(units: Floats) -> Floats:
    """Any other kind of array would have the kernel compiled again."""
    return np.array(units, dtype=np.float64)


@kernel()
def _write_outcomes(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, losses: Floats, left: Floats
) -> None:
    buy(flows, units, scratch)
    for block in range(len(losses)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        loss = spread(0.0)
        for year in range(flows.reach[block]):
            loss += loss_in(flows, block, year, scratch)
        store(loss * load(flows.path_weights, block), losses, block)
        store(left_at_last_death(flows, block, scratch), left, block)


@kernel()
def _update(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch
) -> tuple[float, float, float]:
    buy(flows, units, scratch)
    losses, changes, short_paths = spread(0.0), spread(0.0), spread(0.0)
    for block in range(len(regimes)):
        roll(flows, units, regimes[:0], block, flows.reach[block], scratch)
        loss, weights = spread(0.0), load(flows.path_weights, block)
        for year in range(flows.reach[block]):
            wealth, held = load(scratch.wealth, year), as_mask(regimes[block, year])
            is_clear = is_alive(flows, block, year) & (abs(wealth) > SIGN_MARGIN * flows.money_scale)
            changed = (held ^ regime_of(wealth)) & is_clear
            regimes[block, year] = as_bits(held ^ changed)
            changes += where(changed, weights, 0.0)
            loss += loss_in(flows, block, year, scratch)
        losses += weights * loss
        short_paths += where(loss > 0, 1.0, 0.0)
    return total(losses), total(changes), total(short_paths)
