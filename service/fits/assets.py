"""A scenario's risky assets from a table of their returns."""

import re
from typing import Any

import numpy as np

from actuarial.arrays import Floats
from actuarial.return_moments import Moments, yearly_moments
from service.core.errors import InvalidInputError, UnreadableError, validate
from service.core.wording import shortened
from service.files.markets.returns import Returns, read_returns
from service.files.options import listed, not_on_offer
from service.fits.options import AssetOptions
from service.fits.rounding import rounded
from service.scenario.fit_reports import MOST_ASSETS
from service.scenario.markets import MarketsInput
from simulation.asset_mix import ASSETS

_RISKY = ASSETS[:-1]
_FEWEST_PERIODS = 5
_KINDS = {
    "stock": r"stock|equit|share|topix|nikkei|kokusai|株|^[df]s$",
    "bond": r"bond|gilt|jgb|bpi|wgbi|債|^[df]b$",
}
_FOREIGN = (
    r"foreign|global|world|international|overseas|emerging|kokusai|wgbi|\b(?:ex|non)\b"
    r"|外国|海外|^f[sb]$"
)
_LOGARITHM = r"\b(?:log|ln)\b|logarithm|対数"


def fit_assets(raw: bytes, options: AssetOptions) -> MarketsInput:
    """Work out yearly means, volatilities and correlations from a table with a column an asset.

    A scenario takes the answer, unchanged, as `markets`.
    """
    read = read_returns(raw, options.reading())
    per_year, notes = _periods_per_year(read, options), list(read.notes)
    if len(read.periods) < _FEWEST_PERIODS or len(read.names) > MOST_ASSETS:
        limits = f"at least {_FEWEST_PERIODS} periods and at most {MOST_ASSETS} assets"
        raise UnreadableError(f"a fit needs {limits}")
    if logs := [
        name for name in read.names if re.search(_LOGARITHM, name.casefold().replace("_", " "))
    ]:
        raise UnreadableError(
            f"the column '{shortened(logs[0])}' holds logarithms; give simple returns, exp(x) - 1"
        )
    with np.errstate(all="ignore"):
        moments = yearly_moments(read.returns, per_year)
    if not np.isfinite(moments.covariances).all():
        raise UnreadableError(
            "the returns are too extreme to compound; check per and periods_per_year"
        )
    columns = _columns(read, options, notes)
    fitted: dict[str, Any] = {
        asset: {
            "expected_return": moments.means[column],
            "volatility": moments.volatilities[column],
        }
        for asset, column in columns.items()
    }
    if kept := [asset for asset in _RISKY if asset not in columns]:
        notes.append(f"No column gave {listed(kept)}; the defaults stand there.")
    notes.append("The fitted assets are taken as uncorrelated with the yield curve and any others.")
    fitted["fit"] = _report(read, per_year, moments, columns) | {"notes": notes}
    # Rounding a singular matrix could leave it indefinite.
    correlations = {"correlations": _correlations(moments, columns).round(12).tolist()}
    try:
        return validate(MarketsInput, rounded(fitted) | correlations)
    except InvalidInputError as error:
        cause = f"a scenario could not take this fit ({error.faults[0].field} is out of range)"
        raise UnreadableError(f"{cause}; check per and periods_per_year") from None


def _periods_per_year(read: Returns, options: AssetOptions) -> float:
    if not (per_year := options.periods_per_year or read.periods_per_year):
        raise UnreadableError(
            "the rows do not show how long a period is; give periods_per_year=1 for yearly "
            "returns or 12 for monthly"
        )
    return per_year


def _columns(read: Returns, options: AssetOptions, notes: list[str]) -> dict[str, int]:
    """For each of the scenario's assets that the file has, its column."""
    names, columns = [name.casefold() for name in read.names], {}
    for asset in _RISKY:
        if (wanted := getattr(options, asset)) is not None:
            if wanted.casefold() not in names:
                raise not_on_offer("column", wanted, read.names)
            columns[asset] = names.index(wanted.casefold())
    chosen = set(columns.values())
    for asset in _RISKY:
        like = [
            place
            for place, name in enumerate(names)
            if _asset(name) == asset and place not in chosen
        ]
        if len(like) > 1 and asset not in columns:
            rivals = listed(read.names[place] for place in like)
            raise UnreadableError(f"{asset} could be any of {rivals}; give {asset} to say which")
        if like:
            columns.setdefault(asset, like[0])
    if not columns:
        columns = dict(zip(_RISKY, range(len(names)), strict=False))
        notes.append("The headings name no kind of asset, so the columns were taken in order.")
    taken = (f"'{shortened(read.names[column])}' as {asset}" for asset, column in columns.items())
    notes.append(f"Took {', '.join(taken)}. Options named for the assets choose other columns.")
    return columns


def _asset(heading: str) -> str | None:
    kinds = [kind for kind, words in _KINDS.items() if re.search(words, heading)]
    place = "foreign" if re.search(_FOREIGN, heading) else "domestic"
    return f"{place}_{kinds[0]}" if len(kinds) == 1 else None


def _correlations(moments: Moments, columns: dict[str, int]) -> Floats:
    """Two blocks that are each a correlation matrix always make one; a mixture might not."""
    matrix = np.array(MarketsInput().correlations)
    places, taken = [_RISKY.index(asset) for asset in columns], list(columns.values())
    matrix[places, :] = matrix[:, places] = 0.0
    matrix[np.ix_(places, places)] = moments.correlations[np.ix_(taken, taken)]
    return matrix


def _report(
    read: Returns, per_year: float, moments: Moments, columns: dict[str, int]
) -> dict[str, Any]:
    used_as = {column: asset for asset, column in columns.items()}
    assets = [
        {
            "name": name[:200],
            "used_as": used_as.get(column),
            "expected_return": moments.means[column],
            "standard_error": moments.standard_errors[column],
            "volatility": moments.volatilities[column],
            "skewness": moments.skewness[column],
            "excess_kurtosis": moments.excess_kurtosis[column],
            "autocorrelation": moments.autocorrelations[column],
        }
        for column, name in enumerate(read.names)
    ]
    return {
        "periods": len(read.periods),
        "periods_per_year": float(per_year),
        "assets": assets,
        "covariances": moments.covariances,
    }
