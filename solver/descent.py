"""A few quasi-Newton steps on the log of the true objective, within the limits on purchases.

It is sequential quadratic programming with Powell's damped BFGS update (Nocedal and Wright,
chapter 18). SciPy has the same, but spends ten times as long between passes as in them. The log
makes its tolerance relative.
"""

import math

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits
from simulation.engine.compiled import inlined, kernel
from simulation.engine.threads import aside
from solver.programme import Flows, Programme, Scratch
from solver.slopes import measure
from solver.step import TRUE_REGIMES

_MOST_STEPS, _MOST_RETREATS, _MOST_SWEEPS = 40, 8, 200
# Added to LPM(1) / `money_scale`. It keeps the log finite, and ends the descent once that is tiny.
_NEGLIGIBLE = 1e-9
# Variables are scaled so that a step of 1 moves this multiple of `money_scale`, over which the
# slope changes little.
_FIRST_STEP = 3.0
_USUAL_PASSES = 5


def descend(
    programme: Programme, start: Floats, least_gain: float, inverse: Floats | None = None
) -> Floats:
    """The units reached from `start`. It stops when a step gains under the share `least_gain`.

    It starts from the curvature whose `inverse` is given, if any, and updates that as it learns.
    """
    scale, caps = programme.money_scale, programme.caps
    sizes = _FIRST_STEP * programme.unit_sizes
    charges = 0 * sizes if programme.charges is None else programme.paths * programme.charges
    costs = np.array([programme.prices, *(cap.costs for cap in caps)]) * (sizes / scale)
    room = np.array([programme.initial_wealth, *(cap.allowance for cap in caps)]) / scale
    amounts, most = (
        programme.affordable(programme.checked(start)) / sizes,
        programme.unit_limits / sizes,
    )
    on_paths = programme.flows, programme.scratch, TRUE_REGIMES, programme.paths
    inverse = np.eye(len(sizes)) if inverse is None else inverse
    aside(
        _USUAL_PASSES * programme.size,
        _descend,
        *on_paths,
        charges,
        sizes,
        most,
        costs,
        room,
        least_gain,
        inverse,
        amounts,
    )
    return programme.affordable(amounts * sizes)


@inlined
def _dot(one: Floats, other: Floats) -> float:
    product = 0.0
    for index in range(len(one)):
        product += one[index] * other[index]
    return product


@kernel()
def _step_within(
    inverse: Floats,
    slopes: Floats,
    rows: Floats,
    slack: Floats,
    spare: Floats,
    pull: Floats,
    move: Floats,
) -> None:
    """The `move` that minimises slopes · move + ½ move' B move, with rows · move ≤ slack.

    `inverse` is B's. Hildreth's method raises one row's multiplier at a time. It leaves −B move in
    `pull`.
    """
    count = len(slopes)
    for one in range(count):
        move[one], pull[one] = -_dot(inverse[one], slopes), slopes[one]
    for row in range(len(rows)):
        for one in range(count):
            spare[row, one] = _dot(inverse[one], rows[row])
        spare[row, count], spare[row, count + 1] = _dot(spare[row, :count], rows[row]), 0.0
    for _ in range(_MOST_SWEEPS):
        largest = 0.0
        for row in range(len(rows)):
            if spare[row, count] > 0:
                excess = (_dot(rows[row], move) - slack[row]) / spare[row, count]
                change = max(excess, -spare[row, count + 1])
                spare[row, count + 1] += change
                largest = max(largest, abs(change) * spare[row, count])
                for one in range(count):
                    move[one] -= change * spare[row, one]
                    pull[one] += change * rows[row, one]
        if largest < 1e-7:
            return


@kernel()
def _learn_curvature(inverse: Floats, move: Floats, expected: Floats, seen: Floats) -> None:
    """BFGS on the inverse, from the change in slopes that was `seen` and the one `expected`."""
    believed, found = _dot(move, expected), _dot(move, seen)
    if not believed > 0:
        return
    trust = 1.0 if found >= 0.2 * believed else 0.8 * believed / (believed - found)
    for one in range(len(move)):
        seen[one] = trust * seen[one] + (1 - trust) * expected[one]
    for one in range(len(move)):
        expected[one] = _dot(inverse[one], seen)
    found = _dot(move, seen)
    both = (1 + _dot(seen, expected) / found) / found
    for one in range(len(move)):
        for other in range(len(move)):
            crossed = move[one] * expected[other] + expected[one] * move[other]
            inverse[one, other] += both * move[one] * move[other] - crossed / found


@kernel(allocates=True)
def _descend(
    flows: Flows,
    scratch: Scratch,
    regimes: Bits,
    paths: int,
    charges: Floats,
    sizes: Floats,
    most: Floats,
    costs: Floats,
    room: Floats,
    least_gain: float,
    inverse: Floats,
    amounts: Floats,
) -> None:
    count, limits = len(sizes), 2 * len(sizes) + len(room)
    rows, bounds = np.zeros((limits, count)), np.zeros(limits)
    for one in range(count):
        rows[one, one], rows[count + one, one] = -1.0, 1.0
        bounds[count + one] = most[one]
        for cap in range(len(room)):
            rows[2 * count + cap, one], bounds[2 * count + cap] = costs[cap, one], room[cap]
    slack, spare, vectors = np.zeros(limits), np.zeros((limits, count + 2)), np.zeros((6, count))
    slopes, new_slopes, pull, move = vectors[0], vectors[1], vectors[2], vectors[3]
    trial, units = vectors[4], vectors[5]

    value, promised, share, steps, retreats = math.inf, 0.0, 0.0, 0, 0
    while steps <= _MOST_STEPS and retreats <= _MOST_RETREATS:
        for one in range(count):
            trial[one] = min(max(amounts[one] + share * move[one], 0.0), most[one])
            units[one] = trial[one] * sizes[one]
        loss, _, cuts = measure(flows, units, regimes, scratch, new_slopes)
        floored = loss + cuts + _dot(charges, units) + _NEGLIGIBLE * paths * flows.money_scale
        gain = value - math.log(floored)
        if not gain >= 0.1 * share * promised:
            # Retreat to the lowest point of the parabola that fits what is known of this line.
            lowest = 0.5 * share * promised / (share * promised - gain)
            share, retreats = share * (min(lowest, 0.6) if lowest > 0.1 else 0.1), retreats + 1
            continue

        for one in range(count):
            new_slopes[one] = (new_slopes[one] + charges[one]) * sizes[one] / floored
            move[one], pull[one] = trial[one] - amounts[one], -share * pull[one]
            units[one], slopes[one] = new_slopes[one] - slopes[one], new_slopes[one]
            amounts[one] = trial[one]
        _learn_curvature(inverse, move, pull, units)
        for row in range(limits):
            slack[row] = max(bounds[row] - _dot(rows[row], amounts), 0.0)
        _step_within(inverse, slopes, rows, slack, spare, pull, move)
        value, promised, share = math.log(floored), -_dot(slopes, move), 1.0
        steps, retreats = steps + 1, 0
        # Written so that a NaN also ends it.
        if not promised >= least_gain or (gain < least_gain and promised < 10 * least_gain):
            return
