"""A record of past returns and inflation, year by year."""

from dataclasses import dataclass

from actuarial.arrays import Floats


@dataclass(frozen=True, eq=False)
class History:
    """Calendar years without a break from `first_year`. A figure that is not known is NaN.

    `returns[year, asset]` are nominal total returns in the order of `asset_mix.ASSETS`, and
    `inflation[year]` is the rise in prices over the year. All are decimals.
    """

    first_year: int
    returns: Floats
    inflation: Floats
