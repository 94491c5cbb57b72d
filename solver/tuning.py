"""Fitting the tilts for importance sampling, by the cross-entropy method (Rubinstein, 1997).

A tilt is a changed distribution of the random draws (see `simulation.tilting`). The ideal one draws
each path in proportion to its probability times its loss. So each round draws a small sample,
weighs its paths that way, and sets a tilt's means and chances to the weighted sample's.

Households that claim early fail late, and those that defer fail early. So one tilt is fitted for
each of a few choices, the case's `anchors`. Tuning has seeds of its own, so the tilts do not depend
on the request's.
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits, empty_lanes
from simulation.engine.compiled import kernel
from simulation.engine.lanes import LANES, load, maximum, spread, store, total, where
from simulation.shocks import Sample
from simulation.tilting import BIN_EDGES, BIN_WIDTHS, Source, Tilt
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.programme import Flows, Scratch
from solver.screening import rough_plan, rounded
from solver.step import TRUE_REGIMES, buy, gap_in, is_alive, roll
from solver.wealth import path_losses

# The paths are a whole number of blocks.
PATHS, MOST_ROUNDS = 2048, 4
# A tilt is fitted to the paths that fall short, the elite. While there are fewer than this, it is
# fitted to this many paths that come nearest.
FEWEST_ELITE = 60
# A smaller sample is drawn plain, as its plain quarter would be too few to describe wealth by.
FEWEST_PATHS = 200
# A tilt's means are piecewise linear between these years, which takes most noise out of the fit.
_KNOT_YEARS = (0, 3, 7, 12, 20, 32, 50, 80)
# Every bin keeps this share of its true chance.
_KEPT_SHARE = 0.1


def tune(case: Case, fixed_units: Floats | None = None) -> tuple[Tilt, ...]:
    """The tilts for a case, or none if its sampling is plain.

    Each anchor is given rough purchases on the way, or `fixed_units` if there are any.
    """
    if min(case.paths, case.fresh_paths) < FEWEST_PATHS or not case.anchors:
        return ()
    tilts: tuple[Tilt, ...] = ()
    latest = tilts
    units = [np.zeros(len(anchor.products)) for anchor in case.anchors]
    if fixed_units is not None:
        units = [np.array(fixed_units, dtype=np.float64)] * len(units)
    for round_number in range(MOST_ROUNDS):
        futures = Futures(replace(case, seed=round_number), Sample.TUNING, PATHS, tilts, keep=True)
        # Round 0 has too few short paths to choose purchases.
        may_buy = fixed_units is None and round_number in (1, 2)
        plans = list(zip(case.anchors, units, strict=True))
        results = futures.for_each(partial(_elite, futures, may_buy), plans)
        units, all_fall_short = [one[0] for one in results], all(one[2] for one in results)
        fitted = _fit(futures.sample.draws, np.array([one[1] for one in results]))
        # New purchases close one way of failing and open another, so the last round's tilts stay.
        earlier, latest = latest, tuple(tilt for tilt in fitted if tilt.means or tilt.chances)
        tilts = (*earlier, *latest) if round_number > 1 else latest
        if not tilts or (all_fall_short and round_number > 1):
            break
    return tilts


def _elite(
    futures: Futures, may_buy: bool, plan: tuple[Choice, Floats]
) -> tuple[Floats, Floats, bool]:
    """The plan's units, each path's share in its tilt, and whether enough paths fell short."""
    programme, units = futures.programme(*plan).netted(), plan[1]
    if may_buy:
        units = rounded(programme, rough_plan(programme, units, futures.case.preference)[0])
    losses = path_losses(programme, units)
    if not (falls_short := np.count_nonzero(losses) >= FEWEST_ELITE):
        gaps = empty_lanes(len(programme.flows.returns))
        years = len(np.trim_zeros(programme.flows.year_weights, "b"))
        _write_worst_gaps(programme.flows, units, TRUE_REGIMES, programme.scratch, years, gaps)
        worst = gaps.reshape(-1)
        losses = programme.sample_weights * (worst >= np.sort(worst)[-FEWEST_ELITE])
    return units, _shares(losses), bool(falls_short)


def _fit(draws: dict[Source, Floats], shares: Floats) -> list[Tilt]:
    """For each row of `shares[anchor, path]`, the tilt that matches the sample weighted by it."""
    means, chances = ([dict[Source, Floats]() for _ in shares] for _ in range(2))
    noise = np.einsum("ap,ap->a", shares, shares)
    for source, drawn in draws.items():
        is_normal = drawn.ndim == 3
        moves = _means(drawn, shares, noise) if is_normal else _chances(drawn, shares, noise)
        for found, moved in zip(means if is_normal else chances, moves, strict=True):
            if moved.any():
                found[source] = moved if is_normal else BIN_WIDTHS + moved
    return list(map(Tilt, means, chances))


def _shares(importance: Floats) -> Floats:
    """Weights that sum to 1, truncated so that a few paths cannot decide a fit (Ionides, 2008)."""
    counted = importance[importance > 0]
    capped = np.minimum(importance, counted.mean() * np.sqrt(len(counted)))
    return np.asarray(capped / capped.sum())


def _trust(chi_square: Floats, freedom: int) -> Floats:
    """The share of a fitted shift to keep, given its χ² statistic against no shift.

    It is 0 if chance could explain the shift, and otherwise James and Stein's 1 − freedom / χ².
    """
    is_real = chi_square > freedom + 4 * np.sqrt(2 * freedom)
    return np.asarray(is_real * (1 - freedom / np.maximum(chi_square, freedom)))[:, None]


def _means(shocks: Floats, shares: Floats, noise: Floats) -> Floats:
    """Each anchor's weighted mean of the shocks by year, smoothed and shrunk towards zero."""
    basis, sums = _smooth_basis(shocks.shape[1]), np.empty((len(shares), shocks.shape[1]))
    _write_weighted_sums(shocks, shares.reshape(len(shares), -1, LANES), sums)
    moved = np.einsum("ay,yk->ak", sums, basis)
    trust = _trust((moved * moved).sum(axis=1) / noise, basis.shape[1])
    return np.asarray(np.einsum("ak,yk->ay", trust * moved, basis))


@cache
def _smooth_basis(years: int) -> Floats:
    """Orthonormal columns that span the functions which are linear between the knots."""
    knots = [year for year in _KNOT_YEARS if year < years]
    hats = [np.interp(np.arange(years), knots, row) for row in np.eye(len(knots))]
    return np.asarray(np.linalg.qr(np.array(hats).T)[0])


def _chances(uniforms: Floats, shares: Floats, noise: Floats) -> Floats:
    """Each anchor's weighted share of the paths in each bin, less the true chance, and shrunk."""
    bins = np.searchsorted(BIN_EDGES[1:-1], uniforms.reshape(-1), side="right")
    moved = np.array([np.bincount(bins, row, len(BIN_WIDTHS)) for row in shares]) - BIN_WIDTHS
    trust = _trust((moved**2 / BIN_WIDTHS).sum(axis=1) / noise, len(BIN_WIDTHS) - 1)
    return np.asarray(np.minimum(trust, 1 - _KEPT_SHARE) * moved)


@kernel()
def _write_weighted_sums(shocks: Floats, shares: Floats, sums: Floats) -> None:
    for anchor in range(len(shares)):
        for year in range(shocks.shape[1]):
            weighted = spread(0.0)
            for block in range(len(shocks)):
                weighted += load(shares, anchor, block) * load(shocks, block, year)
            sums[anchor, year] = total(weighted)


@kernel()
def _write_worst_gaps(
    flows: Flows, units: Floats, regimes: Bits, scratch: Scratch, years: int, gaps: Floats
) -> None:
    """How near each path comes to falling short in its first `years`."""
    buy(flows, units, scratch)
    for block in range(len(gaps)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        worst = spread(-np.inf)
        for year in range(min(flows.reach[block], years)):
            # Count only the years below the starting wealth, and the last. Otherwise every path
            # that grows would come nearest to falling short in its first year.
            is_lower = load(scratch.wealth, year + 1) < load(scratch.wealth, 0)
            is_last = ~is_alive(flows, block, year + 1) | (year == years - 1)
            counts = is_alive(flows, block, year) & (is_lower | is_last)
            worst = where(counts, maximum(worst, gap_in(flows, year, scratch)), worst)
        store(worst, gaps, block)
