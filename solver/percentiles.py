"""Percentiles as `numpy.percentile` gives them, from one vectorised sort of many rows."""

import numpy as np

from actuarial.arrays import Floats, Integers


def percentiles(values: Floats, points: Floats) -> Floats:
    return np.asarray(of_sorted_rows(np.sort(values)[None], np.array([len(values)]), points)[0])


def of_sorted_rows(rows: Floats, counts: Integers, points: Floats) -> Floats:
    """By `[row, point]`, of the first `counts[row]` values in each."""
    last, numbers = counts[:, None] - 1, np.arange(len(rows))[:, None]
    places = points / 100 * last
    below = places.astype(np.int64)
    lower, upper = rows[numbers, below], rows[numbers, np.minimum(below + 1, last)]
    return np.asarray(lower + (places - below) * (upper - lower))
