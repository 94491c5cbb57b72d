"""True wealth on every path, and the shortfall that follows from it."""

from typing import NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats
from simulation.engine.blocks import Bits, empty_lanes, packed, unpacked
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import load, spread, store
from simulation.engine.threads import aside
from solver.programme import AnyProblem, Flows, Programme, Scratch, as_programme
from solver.slopes import measure
from solver.step import (
    TRUE_REGIMES,
    buy,
    left_at_last_death,
    loss_in,
    regime_of,
    roll,
)
from solver.survey import Roll, survey

__all__ = [
    *("ROUNDING_GAP", "SIGN_MARGIN", "Outcomes", "Roll", "Signs", "all_earning", "as_regimes"),
    *("earning_everywhere", "outcomes", "path_losses", "true_shortfall", "update_signs"),
    *("next_wealth", "overwrite", "risk"),
]

# Whether the balance at the start of each year earns: by `[path, year]`, or packed in blocks.
Signs = Flags | Bits


class Outcomes(NamedTuple):
    """Each path's weighted term of the LPM(1), and its wealth at the last death."""

    losses: Floats
    left: Floats


@inlined
def next_wealth(wealth: float, rate: float, cash_flow: float, debt_rate: float = 0.0) -> float:
    """The step on one path, for released callers. The solver's own is `step.step`."""
    return wealth * (1 + (rate if regime_of(wealth) else debt_rate)) + cash_flow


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
    found = survey(as_programme(problem), units, as_regimes(earning))
    overwrite(earning, found.signs)
    return found.roll


def overwrite(earning: Signs, signs: Bits) -> None:
    earning[:] = unpacked(signs, len(earning)) if earning.dtype == np.bool_ else signs


def outcomes(problem: AnyProblem, units: Floats) -> Outcomes:
    programme = as_programme(problem)
    losses, left = (empty_lanes(len(programme.flows.returns)) for _ in range(2))
    units = programme.checked(units)
    aside(
        programme.size,
        _write_outcomes,
        programme.flows,
        units,
        TRUE_REGIMES,
        programme.scratch,
        losses,
        left,
    )
    return Outcomes(losses.reshape(-1)[: programme.paths], left.reshape(-1)[: programme.paths])


def path_losses(problem: AnyProblem, units: Floats) -> Floats:
    """Each path's weighted term of the LPM(1), which is their mean."""
    return outcomes(problem, units).losses


def true_shortfall(problem: AnyProblem, units: Floats) -> float:
    """The LPM(1) of buying `units`, with no sign fixed in advance."""
    programme = as_programme(problem)
    return survey(programme, units, earning_everywhere(programme)).roll.shortfall


def risk(programme: Programme, units: Floats) -> tuple[float, float]:
    """The LPM(1) and the chance of falling short."""
    units, no_slopes = programme.checked(units), np.zeros(0)
    loss, short = aside(
        programme.size, measure, programme.flows, units, TRUE_REGIMES, programme.scratch, no_slopes
    )
    return loss / programme.paths, short / programme.paths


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
