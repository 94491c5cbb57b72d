"""95% intervals for means that rest on a few short paths among many safe ones."""

from dataclasses import astuple, dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv, stdtrit

from actuarial.arrays import Flags, Floats

TAIL = 0.025


@dataclass(frozen=True)
class Interval:
    estimate: float
    low: float
    high: float


def mean_loss(losses: Floats, unseen_loss: float) -> Interval:
    """The gamma interval of Fay and Feuer (1997), with the sample's own variance.

    A mean of mostly zeros is skewed, and a normal interval covers it too seldom. This one tends
    to the normal interval as short paths grow many. Its upper end allows for one more path, as
    bad as the worst one seen or `unseen_loss`, so it is above zero even if no path fell short.
    """
    paths = len(losses)
    mean, variance = float(losses.mean()), float(losses.var(ddof=1)) / paths
    one_more = max(float(losses.max()), unseen_loss) / paths
    low = _gamma_quantile(mean, variance, TAIL)
    high = _gamma_quantile(mean + one_more, variance + one_more**2, 1 - TAIL)
    return Interval(mean, min(low, mean), high)


def proportion(count: int, paths: int) -> Interval:
    """Clopper and Pearson's exact interval."""
    low = betaincinv(count, paths - count + 1, TAIL) if count else 0.0
    high = betaincinv(count + 1, paths - count, 1 - TAIL) if count < paths else 1.0
    return Interval(count / paths, float(low), float(high))


def weighted_proportion(happened: Flags, weights: Floats, unseen_weight: float) -> Interval:
    """From the rarer of the event and its opposite, so that a certainty comes out as 1."""
    chance = mean_loss(weights * happened, unseen_weight)
    if chance.estimate > 0.5:
        other = mean_loss(weights * ~happened, float(weights.max()))
        chance = Interval(1 - other.estimate, 1 - other.high, 1 - other.low)
    return Interval(*(min(max(value, 0.0), 1.0) for value in astuple(chance)))


def effective_count(terms: Floats) -> float:
    """How many equal terms would give a mean as steady as that of these (Kish, 1965)."""
    largest = float(terms.max())
    return float(np.sum(terms / largest) ** 2 / np.sum((terms / largest) ** 2)) if largest else 0.0


def paired_difference(losses: Floats, other_losses: Floats) -> Interval:
    """Student's interval for the mean of `losses − other_losses`, taken path by path."""
    return student(losses - other_losses)


def student(values: Floats) -> Interval:
    paths, mean = len(values), float(values.mean())
    reach = float(stdtrit(paths - 1, 1 - TAIL) * values.std(ddof=1) / np.sqrt(paths))
    return Interval(mean, mean - reach, mean + reach)


def _gamma_quantile(mean: float, variance: float, share: float) -> float:
    if variance <= (1e-12 * mean) ** 2:
        return mean
    return float(gammaincinv(mean**2 / variance, share)) * variance / mean
