"""True wealth on every path, and the shortfall that follows from it."""

from typing import NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats
from simulation.engine.blocks import Bits, by_path, empty_lanes, packed, unpacked
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import load, spread, store
from simulation.engine.threads import aside
from solver.programme import AnyProblem, Flows, Programme, Scratch, as_programme
from solver.slopes import measure
from solver.step import (
    TRUE_REGIMES,
    buy,
    cut_cost_in,
    left_at_last_death,
    loss_in,
    regime_of,
    roll,
)
from solver.survey import Roll, survey

__all__ = [
    *("ROUNDING_GAP", "SIGN_MARGIN", "Outcomes", "Roll", "Signs", "all_earning", "as_regimes"),
    *("earning_everywhere", "outcomes", "path_losses", "true_shortfall", "update_signs"),
    *("Risk", "next_wealth", "overwrite", "risk", "wealth_and_cuts"),
]

# Whether the balance at the start of each year earns: by `[path, year]`, or packed in blocks.
Signs = Flags | Bits


class Outcomes(NamedTuple):
    """Each path's weighted term of the LPM(1), its wealth at the last death, and its cuts' cost."""

    losses: Floats
    left: Floats
    cut_costs: Floats


class Risk(NamedTuple):
    """The LPM(1), the chance of falling short, and what cuts in spending add to the objective."""

    shortfall: float
    chance: float
    cut_cost: float


@inlined
def next_wealth(wealth: float, rate: float, cash_flow: float, debt_rate: float = 0.0) -> float:
    """The step on one path, for released callers. The solver's own is `step.step`."""
    return wealth * (1 + (rate if regime_of(wealth) else debt_rate)) + cash_flow


def all_earning(problem: AnyProblem) -> Flags:
    """Signs with every balance earning the return, which is where the paper's loop starts."""
    return unpacked(earning_everywhere(as_programme(problem)), problem.paths)


def earning_everywhere(programme: Programme) -> Bits:
    """The same, packed. No spending is cut."""
    regimes = np.zeros(programme.regime_shape, dtype=np.uint16)
    regimes[:, : programme.years] = 0xFFFF
    return regimes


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
    found = empty_lanes(3, len(programme.flows.returns))
    units = programme.checked(units)
    aside(
        programme.size,
        _write_outcomes,
        programme.flows,
        units,
        TRUE_REGIMES,
        programme.scratch,
        found,
    )
    return Outcomes(*found.reshape(3, -1)[:, : programme.paths])


def wealth_and_cuts(programme: Programme, units: Floats) -> tuple[Floats, Floats]:
    """Wealth at each year's end and that year's cut in spending, by `[path, year]`."""
    found = empty_lanes(2, *programme.flows.returns.shape[:2])
    _write_years(programme.flows, programme.checked(units), TRUE_REGIMES, programme.scratch, found)
    return by_path(found[0], programme.paths), by_path(found[1], programme.paths)


def path_losses(problem: AnyProblem, units: Floats) -> Floats:
    """Each path's weighted term of the LPM(1), which is their mean."""
    return outcomes(problem, units).losses


def true_shortfall(problem: AnyProblem, units: Floats) -> float:
    """The LPM(1) of buying `units`, with no sign fixed in advance."""
    programme = as_programme(problem)
    return survey(programme, units, earning_everywhere(programme)).roll.shortfall


def risk(programme: Programme, units: Floats) -> Risk:
    units, no_slopes = programme.checked(units), np.zeros(0)
    loss, short, cuts = aside(
        programme.size, measure, programme.flows, units, TRUE_REGIMES, programme.scratch, no_slopes
    )
    return Risk(loss / programme.paths, short / programme.paths, cuts / programme.paths)


@kernel()
def _write_outcomes(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, found: Floats
) -> None:
    buy(flows, units, scratch)
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        loss, cuts, weights = spread(0.0), spread(0.0), load(flows.path_weights, block)
        for year in range(flows.reach[block]):
            loss += loss_in(flows, block, year, scratch)
            if len(flows.most_cuts):
                cuts += cut_cost_in(flows, block, year, scratch)
        store(loss * weights, found, 0, block)
        store(left_at_last_death(flows, block, scratch), found, 1, block)
        store(cuts * weights, found, 2, block)


@kernel()
def _write_years(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, found: Floats
) -> None:
    buy(flows, units, scratch)
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, len(flows.target), scratch)
        for year in range(len(flows.target)):
            cut = load(scratch.cuts, 0, year) if len(flows.most_cuts) else spread(0.0)
            store(load(scratch.wealth, year + 1), found, 0, block, year)
            store(cut, found, 1, block, year)
