"""Integrals over time of functions that are smooth between known points, such as birthdays."""

from collections.abc import Callable

import numpy as np

from actuarial.arrays import Floats

# Over a year, five Gauss-Legendre nodes integrate survival times a discount factor to 1e-14.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def nodes_and_weights(edges: Floats) -> tuple[Floats, Floats]:
    """Both `[..., interval, node]`, for the intervals between rising `edges[..., edge]`."""
    half_widths = np.diff(edges)[..., None] / 2
    return edges[..., :-1, None] + half_widths * (_NODES + 1), half_widths * _WEIGHTS


def integrals_from(starts: Floats, function: Callable[[Floats], Floats], knots: Floats) -> Floats:
    """The integral from each of `starts` to the last of all the starts and knots."""
    edges = np.union1d(knots, starts)
    times, weights = nodes_and_weights(edges)
    pieces = np.sum(function(times) * weights, axis=1)
    remaining = np.append(np.cumsum(pieces[::-1])[::-1], 0.0)
    return np.asarray(remaining[np.searchsorted(edges, starts)])
