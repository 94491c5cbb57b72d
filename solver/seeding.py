"""Finding the few cuts that the master LP will need, before it is asked.

A round of the master through Pyomo and HiGHS costs as much as twenty cuts, and an LP takes dozens.
So the same cutting-plane method is first run here, compiled, on a small dense dual simplex. The
master is then given only the cuts that are tight at the end. They are true cuts wherever this
stopped, and the master goes on by itself if they are not enough. So only the speed rests on this.
"""

import math

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import load, store, total, where

# The master's answers swing widely. So a cut is first tried this far from the best point towards
# each answer, which saves most of the rounds (Ben-Ameur and Neto's in-out rule, 2007).
INNER_STEP = 0.3
# It stops when the bound is this near the objective. The objective is flat at its optimum, so only
# a gap near rounding error pins the purchases down.
RELATIVE_GAP = 1e-13
_MOST_CUTS, _MOST_PIVOTS = 600, 60
_TINY = 1e-11


@kernel()
def write_cut(terms: Floats, lots: Floats, sums: Floats, cut: Floats) -> None:
    """The cut that is tight at `lots`: the sum of the short cells, as a constant and slopes."""
    sums[:] = 0.0
    for block in range(len(terms)):
        gap = load(terms, block, 0)
        for product in range(len(lots)):
            gap += lots[product] * load(terms, block, 1 + product)
        for term in range(len(cut)):
            so_far = load(sums, term)
            store(where(gap > 0, so_far + load(terms, block, term), so_far), sums, term)
    for term in range(len(cut)):
        cut[term] = total(load(sums, term))


@inlined
def _affine(row: Floats, point: Floats) -> float:
    value: float = row[0]
    for index in range(len(point)):
        value += row[1 + index] * point[index]
    return value


@kernel()
def _invert(rows: Floats, basis: Integers, work: Floats) -> bool:
    """Gauss-Jordan on the basis's rows, which leaves their inverse in the right half of `work`."""
    size = len(basis)
    for row in range(size):
        for column in range(size):
            work[row, column] = rows[basis[row], 1 + column]
            work[row, size + column] = row == column
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            pivot = row if abs(work[row, column]) > abs(work[pivot, column]) else pivot
        divisor = work[pivot, column]
        if not abs(divisor) > 1e-300:
            return False
        for other in range(column, 2 * size):
            held = work[pivot, other]
            work[pivot, other] = work[column, other]
            work[column, other] = held / divisor
        for row in range(size):
            factor = work[row, column]
            if row != column and factor:
                for other in range(column, 2 * size):
                    work[row, other] -= factor * work[column, other]
    return True


@kernel()
def _reoptimise(rows: Floats, costs: Floats, basis: Integers, work: Floats, point: Floats) -> bool:
    """Minimises costs · point with every row's constant + slopes · point ≤ 0, by the dual simplex.

    `basis` names the rows that are tight, and `work` holds their inverse. Rounding may defeat it.
    """
    size = len(basis)
    for _ in range(_MOST_PIVOTS):
        for index in range(size):
            point[index] = 0.0
            for place in range(size):
                point[index] -= work[index, size + place] * rows[basis[place], 0]
        entering, worst = -1, _TINY
        for row in range(len(rows)):
            excess = _affine(rows[row], point)
            for place in range(size if excess > worst else 0):
                excess = 0.0 if basis[place] == row else excess
            entering, worst = (row, excess) if excess > worst else (entering, worst)
        if entering < 0:
            return True
        leaving, least = -1, math.inf
        for place in range(size):
            share, price = 0.0, 0.0
            for index in range(size):
                share += rows[entering, 1 + index] * work[index, size + place]
                price -= costs[index] * work[index, size + place]
            if share > 1e-9 and max(price, 0.0) / share < least:
                leaving, least = place, max(price, 0.0) / share
        if leaving < 0:
            return False
        basis[leaving] = entering
        if not _invert(rows, basis, work):
            return False
    return False


@kernel(allocates=True)
def tight_cuts(terms: Floats, limits: Floats, costs: Floats, start: Floats, sums: Floats) -> Floats:
    """The cuts that are tight at the optimum, sought from the lots `start`.

    The variables are the lots and then θ. `limits` are rows as `_reoptimise` takes them, of which
    the first keep each variable from being negative.
    """
    size, count = len(costs), len(limits)
    rows, basis = np.zeros((count + _MOST_CUTS, 1 + size)), np.zeros(size, dtype=np.int64)
    work, vectors = np.zeros((size, 2 * size)), np.zeros((3, size))
    point, best, trial = vectors[0], vectors[1, : size - 1], vectors[2, : size - 1]
    for index in range(size):
        basis[index] = index
        for row in range(count):
            rows[row, 0], rows[row, 1 + index] = limits[row, 0], limits[row, 1 + index]
    for index in range(size - 1):
        best[index] = start[index]
    _invert(rows, basis, work)

    least, share = math.inf, 0.0
    while count < len(rows):
        charge, cut = 0.0, rows[count]
        for index in range(size - 1):
            trial[index] = best[index] + share * (point[index] - best[index])
            charge += costs[index] * trial[index]
        write_cut(terms, trial, sums, cut[:size])
        value, cut[size] = _affine(cut, trial), -1.0
        if value + charge < least:
            least = value + charge
            for index in range(size - 1):
                best[index] = trial[index]
        if _affine(cut, point) > RELATIVE_GAP * value + _TINY:
            count, share = count + 1, INNER_STEP
            if not _reoptimise(rows[:count], costs, basis, work, point):
                break
        elif share == 1:
            break
        else:
            share = 1.0

    tight, found = np.zeros((size, size)), 0
    for held in basis:
        if held >= len(limits):
            for index in range(size):
                tight[found, index] = rows[held, index]
            found += 1
    return tight[:found]
