"""Tells levels, such as a price index, from rates of change."""

import numpy as np

from actuarial.arrays import Floats
from service.core.errors import UnreadableError
from service.files.cells.sheets import quoted
from service.files.markets.history_scale import Rates

# An index starts from 100 or passes it, and inflation in per cent seldom reaches this.
_LOWEST_INDEX = 30
_ALWAYS_GAINING = 0.25
_FEWEST_TO_JUDGE = 3


def holds_price_levels(heading: str, values: Floats) -> bool:
    """Whether the known values under a heading such as CPI are an index, and not its rises."""
    if not values.size:
        return True
    falls = values[1:] < 0.9 * values[:-1]
    often_falls = falls.size > 0 and falls.mean() >= 0.2
    if values.max() >= _LOWEST_INDEX:
        if not often_falls:
            return True
    elif often_falls or values.min() <= 0 or values.max() < _ALWAYS_GAINING:
        return False
    raise UnreadableError(
        f"{quoted(heading)} could be a price level or a rate of inflation; "
        f"give prices={quoted(heading)} or inflation={quoted(heading)}"
    )


def refuse_levels(column: Rates, per: float) -> None:
    """Refuses an index or growth factors, which as rates would be large and barely move."""
    values = column.values
    if column.signed or len(values) < _FEWEST_TO_JUDGE or values.min() <= _ALWAYS_GAINING * per:
        return
    steps = np.diff(np.log(values))
    if column.is_steady:
        # These may truly be high for years, but do not then rise in nearly every one.
        is_level = (steps >= 0).mean() >= 0.8 and np.median(steps) < 0.2
        is_level |= bool(np.abs(values / per - 1).max() < _ALWAYS_GAINING)
    else:
        is_level = np.median(np.abs(steps)) < 0.3
    if is_level:
        heading = quoted(column.heading)
        other = f", or prices={heading} for a price level" * (column.series == "inflation")
        raise UnreadableError(
            f"{heading} looks like an index or growth factors, where the change over each period "
            f"is needed, such as 0.05 or 5%; give {column.series}={heading} if it is that{other}"
        )
