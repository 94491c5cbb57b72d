"""Fitting the tilts for importance sampling, by the cross-entropy method (Rubinstein, 1997).

A tilt is a changed distribution of the random draws (see `simulation.tilting`). The ideal one draws
each path in proportion to its probability times its loss. So each round draws a small sample,
weighs its paths that way, and sets a tilt's means and chances to the weighted sample's.

Households that claim early fail late, and those that defer fail early. So one tilt is fitted for
each of a few choices, the case's `anchors`. Tuning has seeds of its own, so the tilts do not depend
on the request's.
"""

from dataclasses import replace

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.compiled import kernel
from simulation.shocks import Sample
from simulation.tilting import BIN_WIDTHS, Streams, Tilt
from solver.case import Case
from solver.futures import Futures
from solver.problem import Ledger
from solver.screening import rough_plan, rounded
from solver.wealth import next_wealth

PATHS, MOST_ROUNDS = 1536, 4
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
    units = {anchor: np.zeros(len(anchor.products)) for anchor in case.anchors}
    for round_number in range(MOST_ROUNDS):
        futures = Futures(replace(case, seed=round_number), Sample.TUNING, PATHS, tilts, keep=True)
        fitted, all_fall_short = [], True
        for anchor in case.anchors:
            problem = futures.problem(anchor)
            if fixed_units is not None:
                units[anchor] = fixed_units
            elif round_number in (1, 2):  # Round 0 has too few short paths to choose purchases.
                bought, _, _ = rough_plan(problem, units[anchor], case.preference)
                units[anchor] = rounded(problem, bought)
            losses, worst_gaps = _roll(problem.ledger(units[anchor]), problem.counted_years)
            if np.count_nonzero(losses) < FEWEST_ELITE:
                all_fall_short = False
                losses = 1.0 * (worst_gaps >= np.sort(worst_gaps)[-FEWEST_ELITE])
            fitted.append(_fit(futures.streams, _shares(losses * problem.sample_weights)))
        # New purchases close one way of failing and open another, so the last round's tilts stay.
        earlier, latest = latest, tuple(tilt for tilt in fitted if tilt.means or tilt.chances)
        tilts = (*earlier, *latest) if round_number > 1 else latest
        if not tilts or (all_fall_short and round_number > 1):
            break
    return tilts


def _fit(streams: Streams, shares: Floats) -> Tilt:
    """The tilt that matches the sample in `streams` when its paths are weighted by `shares`."""
    means = {
        source: _means(np.concatenate(blocks), shares) for source, blocks in streams.normals.items()
    }
    chances = {source: _chances(bins, shares) for source, bins in streams.bins.items()}
    return Tilt(
        {source: moved for source, moved in means.items() if moved.any()},
        {source: moved for source, moved in chances.items() if (moved != BIN_WIDTHS).any()},
    )


def _shares(importance: Floats) -> Floats:
    """Weights that sum to 1, truncated so that a few paths cannot decide a fit (Ionides, 2008)."""
    counted = importance[importance > 0]
    capped = np.minimum(importance, counted.mean() * np.sqrt(len(counted)))
    return np.asarray(capped / capped.sum())


def _trust(chi_square: float, freedom: int) -> float:
    """The share of a fitted shift to keep, given its χ² statistic against no shift.

    It is 0 if chance could explain the shift, and otherwise James and Stein's 1 − freedom / χ².
    """
    return 1 - freedom / chi_square if chi_square > freedom + 4 * np.sqrt(2 * freedom) else 0.0


def _means(shocks: Floats, shares: Floats) -> Floats:
    """The weighted mean of `shocks[path, year]` by year, smoothed and shrunk towards zero."""
    years = np.arange(shocks.shape[1])
    knots = [year for year in _KNOT_YEARS if year < len(years)]
    basis, _ = np.linalg.qr(
        np.array([np.interp(years, knots, row) for row in np.eye(len(knots))]).T
    )
    moved = np.einsum("p,py->y", shares, shocks) @ basis
    return np.asarray(basis @ moved * _trust(moved @ moved / (shares @ shares), len(knots)))


def _chances(bins: Integers, shares: Floats) -> Floats:
    """The weighted share of the paths in each bin, shrunk towards the bin's true chance."""
    moved = np.bincount(bins, shares, len(BIN_WIDTHS)) - BIN_WIDTHS
    chi_square = (moved**2 / BIN_WIDTHS).sum() / (shares @ shares)
    trust = min(_trust(chi_square, len(BIN_WIDTHS) - 1), 1 - _KEPT_SHARE)
    return np.asarray(BIN_WIDTHS + trust * moved)


@kernel(allocates=True)
def _roll(ledger: Ledger, counted_years: Integers) -> tuple[Floats, Floats]:
    """Each path's loss without its importance weight, and how near it comes to falling short."""
    invested, returns, outflows, group, group_flows, weights, target, _, debt_rate = ledger
    losses, worst_gaps = np.zeros(len(returns)), np.full(len(returns), -np.inf)
    for path in range(len(returns)):
        row, wealth = group[path], invested
        for year in range(counted_years[row]):
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow, debt_rate)
            losses[path] += weights[row, year] * max(target[year] - wealth, 0.0)
            # Count only the years below the starting wealth, and the last. Otherwise every path
            # that grows would come nearest to falling short in its first year.
            if year >= counted_years[row] - 1 or wealth < invested:
                worst_gaps[path] = max(worst_gaps[path], target[year] - wealth)
    return losses, worst_gaps
