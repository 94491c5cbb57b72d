"""Every internal rate of return of a series of cash flows.

With s = ln(1 + rate), the net present value is a sum of exponentials, Σ c × exp(−s t). One change
of sign in the flows means one root (Descartes). Otherwise the range that holds all roots is split
until a Taylor series with a bounded remainder shows each piece to have no root, to be monotonic, or
to be flat within rounding. So no root is missed, and the flows need not be evenly spaced.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from actuarial.arrays import Flags, Floats

_EPSILON = float(np.finfo(np.float64).eps)
_TAYLOR_TERMS = 16
_FIRST_PIECES, _LATER_PIECES = 24, 4


def continuous_rates(amounts: Floats, times: Floats) -> list[float]:
    """Every s at which the flows are worth nothing, ascending. A repeated root appears once."""
    amounts, times = netted(amounts, times)
    changes = np.count_nonzero(np.diff(np.sign(amounts)))
    if not changes:
        return []
    log_sizes = np.log(np.abs(amounts))
    flows = _Flows(np.sign(amounts), log_sizes - log_sizes.max(), times - times[0])
    low, high = flows.bounds()
    roots = [flows.crossing(low, high)] if changes == 1 else flows.roots(flows.cuts(low, high))
    return [0.0 if abs(root) * flows.times[-1] < 16 * _EPSILON else root for root in roots]


def likeliest_rate(rates: list[float], amounts: Floats, times: Floats) -> float:
    """The rate nearest zero, from those above it if the flows gain and the rest if they do not.

    Flows gain if their sum has the opposite sign to the first, as for an outlay that is more than
    repaid. If no rate is on that side of zero, it is the nearest of all.
    """
    amounts, _ = netted(amounts, times)
    gains = math.fsum(amounts) * np.sign(amounts[0]) < 0
    return min([rate for rate in rates if rate == 0 or (rate > 0) == gains] or rates, key=abs)


def netted(amounts: Floats, times: Floats) -> tuple[Floats, Floats]:
    """One flow for each time, in order, and none that is zero."""
    distinct, places = np.unique(times, return_inverse=True)
    net = np.bincount(places, weights=amounts)
    # Flows that cancel on one day can leave a speck, which would bring a root of its own.
    kept = np.abs(net) > 4 * _EPSILON * np.bincount(places, weights=np.abs(amounts))
    return np.asarray(net[kept], dtype=np.float64), distinct[kept]


def _log_sum(logs: Floats) -> float:
    largest = logs.max()
    return float(largest + math.log(np.exp(logs - largest).sum()))


@dataclass(frozen=True)
class _Flows:
    """Sizes are held as logarithms, so that no rate overflows."""

    signs: Floats
    log_sizes: Floats
    times: Floats

    def bounds(self) -> tuple[float, float]:
        """Above these the first flow outweighs all the others, and below them the last."""
        logs, times = self.log_sizes, self.times
        high = max(_log_sum(logs[1:]) - logs[0], 0.0) + 1
        low = max(_log_sum(logs[:-1]) - logs[-1], 0.0) + 1
        return float(-low / (times[-1] - times[-2])), float(high / times[1])

    def crossing(self, low: float, high: float) -> float:
        """Solves ln(value in) = ln(value out), which is nearly linear in s."""
        (logs_in, times_in), (logs_out, times_out) = (
            (self.log_sizes[side], self.times[side]) for side in (self.signs > 0, self.signs < 0)
        )

        def balance(rate: float) -> float:
            return _log_sum(logs_in - rate * times_in) - _log_sum(logs_out - rate * times_out)

        return brentq(balance, low, high, xtol=_EPSILON / self.times[-1], maxiter=1000)

    def cuts(self, low: float, high: float) -> Floats:
        """Rising values of s with at most one root between neighbours."""
        span = self.times[-1]
        spaced = np.linspace(np.arcsinh(low * span), np.arcsinh(high * span), _FIRST_PIECES + 1)
        edges = (np.sinh(spaced) / span)[None]
        found = []
        while edges.size:
            found.append(edges.ravel())
            lefts, rights = edges[:, :-1].ravel(), edges[:, 1:].ravel()
            unsure = ~self._has_one_root_at_most((lefts + rights) / 2, (rights - lefts) / 2)
            edges = np.linspace(lefts[unsure], rights[unsure], _LATER_PIECES + 1, axis=1)
        return np.unique(np.concatenate(found))

    def roots(self, cuts: Floats) -> list[float]:
        logs, rounding = self._discounted(cuts)
        values = np.sum(self.signs * np.exp(logs), axis=1)
        found = []
        for left, right in pairwise(np.flatnonzero(np.abs(values) > 4 * rounding)):
            if values[left] * values[right] < 0:
                found.append(self.crossing(cuts[left], cuts[right]))
            elif right > left + 1:
                found.append(self._touching(cuts[left : right + 1]))
        return found

    def _touching(self, cuts: Floats) -> float:
        """Where the value reaches zero and turns back. It is within rounding at the inner cuts."""

        def slope(rate: float) -> float:
            terms = self.signs * np.exp(self._discounted(np.array([rate]))[0][0])
            return float(np.sum(terms * self.times))

        if slope(cuts[0]) * slope(cuts[-1]) >= 0:
            return float(cuts[1] + cuts[-2]) / 2
        return brentq(slope, cuts[0], cuts[-1], xtol=_EPSILON / self.times[-1], maxiter=1000)

    def _discounted(self, rates: Floats) -> tuple[Floats, Floats]:
        """Log present values `[rate, flow]` over the largest, and the rounding in their sum."""
        exponents = rates[:, None] * self.times
        logs = self.log_sizes - exponents
        logs -= logs.max(axis=1, keepdims=True)
        digits_lost = 4 + np.abs(self.log_sizes) + np.abs(exponents)
        return logs, _EPSILON * np.sum(np.exp(logs) * digits_lost, axis=1)

    def _has_one_root_at_most(self, middles: Floats, half_widths: Floats) -> Flags:
        logs, rounding = self._discounted(middles)
        sizes = np.exp(logs)
        total = sizes.sum(axis=1)
        # Measuring time from the flows' centre changes no root and shortens the series.
        centres = np.sum(sizes * self.times, axis=1) / total
        reach = (self.times - centres[:, None]) * half_widths[:, None]
        terms, series = self.signs * sizes, []
        for order in range(1, _TAYLOR_TERMS + 1):
            series.append(np.abs(terms.sum(axis=1)))
            terms = terms * (reach / order)
        value, slope, *higher = series
        reach = np.abs(reach)
        log_powers = _TAYLOR_TERMS * np.log(reach + 1e-300) - math.lgamma(_TAYLOR_TERMS + 1)
        remainder = np.exp(np.minimum(logs + reach + log_powers, 100.0)).sum(axis=1)
        change = slope + sum(higher) + remainder
        bend = sum(order * term for order, term in enumerate([*higher, remainder], start=2))
        slope_rounding = rounding * np.sum(sizes * reach, axis=1) / total
        return np.asarray(
            (value > change + rounding) | (slope > bend + slope_rounding) | (change <= rounding)
        )
