"""Exact percentiles without sorting everything, which would take as long as the solve."""

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.compiled import kernel

_MOST_BINS = 4096


def percentiles(values: Floats, points: Floats) -> Floats:
    """The figures of `numpy.percentile`, from sorting only the bins of values that hold them."""
    places = points / 100 * (len(values) - 1)
    below = places.astype(np.int64)
    ranks = np.concatenate([below, np.minimum(below + 1, len(values) - 1)])
    lowest, highest = float(values.min()), float(values.max())
    if highest - lowest < 1e-290:
        return np.full(len(points), lowest)
    bins = min(len(values) // 8 + 1, _MOST_BINS)
    kept, positions = _keep_bins_holding(values, ranks, lowest, bins / (highest - lowest), bins)
    kept.sort()
    lower, upper = kept[positions].reshape(2, -1)
    return np.asarray(lower + (places - below) * (upper - lower))


@kernel(allocates=True)
def _keep_bins_holding(
    values: Floats, ranks: Integers, lowest: float, bins_per_unit: float, bins: int
) -> tuple[Floats, Integers]:
    """The values in the bins where `ranks` fall, and those ranks' places among them once sorted."""
    counts = np.zeros(bins + 1, dtype=np.int64)
    for value in values:
        counts[int((value - lowest) * bins_per_unit)] += 1
    rank_bins = np.searchsorted(np.cumsum(counts), ranks, side="right")
    needed = np.zeros(bins + 1, dtype=np.int64)
    needed[rank_bins] = 1
    kept, filled = np.empty(np.sum(counts * needed)), 0
    for value in values:
        if needed[int((value - lowest) * bins_per_unit)]:
            kept[filled] = value
            filled += 1
    return kept, ranks - np.cumsum(counts * (1 - needed))[rank_bins]
