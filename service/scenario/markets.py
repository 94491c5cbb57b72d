"""Assets, the yield curve, the asset mix and inflation. Defaults are Hibiki and Shibahara's."""

from itertools import combinations
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from actuarial.arrays import Floats
from actuarial.nelson_siegel import DynamicNelsonSiegel
from service.core.models import (
    BY_SHAPE,
    FIRST_FAULT,
    RATE,
    Age,
    Correlation,
    Input,
    InterestRate,
    Share,
    refuse,
    require_length,
)
from service.scenario.defaults import DEFAULTS
from service.scenario.fit_reports import AssetFit, YieldCurveFit
from simulation import asset_mix
from simulation.inflation import Inflation
from simulation.markets import Markets

_SHOCKS = 7
_Matrix = Annotated[list[Annotated[list[Correlation], FIRST_FAULT]], FIRST_FAULT]
_MARKETS, _CURVE = DEFAULTS["markets"], DEFAULTS["markets"]["yield_curve"]


class AssetInput(Input):
    """A risky asset's normal yearly return, before inflation is taken off."""

    expected_return: Annotated[float, Field(ge=-0.3, le=0.3), RATE]
    """Arithmetic mean, as a decimal a year."""
    volatility: Share
    """Standard deviation, as a decimal a year."""


class FactorInput(Input):
    """A yield-curve factor: next year's = intercept + persistence × this year's + shock."""

    start: InterestRate
    """Today's value, as a decimal."""
    intercept: Annotated[float, Field(ge=-0.1, le=0.1), RATE]
    """The constant term, as a decimal."""
    persistence: Correlation
    """The share of this year's value that carries into the next, as a decimal."""
    volatility: Annotated[float, Field(ge=0, le=0.1), RATE]
    """Standard deviation of the yearly shock, as a decimal."""


class YieldCurveInput(Input):
    """The dynamic Nelson-Siegel curve, which gives the return on cash and the discount factors.

    Intercepts and persistence are the paper's Table 3. It prints no starting values or
    volatilities: those are our fit to the Ministry of Finance's year-end yields, 1993 to 2015.
    """

    decay: Annotated[float, Field(ge=0.001, le=10)] = _CURVE["decay"]
    """How fast the slope and curvature fade with maturity, per year."""
    level: FactorInput = FactorInput(**_CURVE["level"])
    """The long rate."""
    slope: FactorInput = FactorInput(**_CURVE["slope"])
    """The short rate less the long rate."""
    curvature: FactorInput = FactorInput(**_CURVE["curvature"])
    """The hump at middle maturities."""
    fit: YieldCurveFit | None = None
    """How well `outlast fit nelson-siegel` found that these fit. Not used."""

    def build(self) -> DynamicNelsonSiegel:
        factors = (self.level, self.slope, self.curvature)
        table = np.array([(f.start, f.intercept, f.persistence, f.volatility) for f in factors])
        return DynamicNelsonSiegel(self.decay, *table.T)


class MarketsInput(Input):
    """Four risky assets and cash. Defaults are for a yen investor, 1993 to 2015; today's rules
    bring their own."""

    domestic_stock: AssetInput = AssetInput(**_MARKETS["domestic_stock"])
    """Shares at home."""
    domestic_bond: AssetInput = AssetInput(**_MARKETS["domestic_bond"])
    """Bonds at home."""
    foreign_stock: AssetInput = AssetInput(**_MARKETS["foreign_stock"])
    """Shares abroad, in home currency."""
    foreign_bond: AssetInput = AssetInput(**_MARKETS["foreign_bond"])
    """Bonds abroad, in home currency."""
    yield_curve: YieldCurveInput = YieldCurveInput()
    """Cash earns this curve's one-year rate."""
    lowest_risk_free_rate: InterestRate = _MARKETS["lowest_risk_free_rate"]
    """The floor under the return on cash, as a decimal a year."""
    correlations: _Matrix = _MARKETS["correlations"]
    """7 × 7: the four assets in the order above, then shocks to level, slope and curvature."""
    fit: AssetFit | None = None
    """What `outlast fit assets` found. Not used."""

    @model_validator(mode="after")
    def _check_correlations(self) -> Self:
        each = "asset and yield-curve factor"
        require_length("correlations", self.correlations, _SHOCKS, each)
        for row, values in enumerate(self.correlations):
            require_length(f"correlations[{row}]", values, _SHOCKS, each)
            if abs(values[row] - 1) > 1e-9:
                refuse(f"correlations[{row}][{row}]", "is on the diagonal, so it must be 1")
        matrix = np.array(self.correlations)
        for row, column in combinations(range(_SHOCKS), 2):
            if abs(matrix[row, column] - matrix[column, row]) > 1e-9:
                mirror = f"correlations[{row}][{column}]"
                refuse(f"correlations[{column}][{row}]", f"must equal {mirror}, for symmetry")
        lowest = np.linalg.eigvalsh(matrix)[0]
        if lowest < -1e-9:
            refuse(
                "correlations",
                f"is not positive semi-definite (its lowest eigenvalue is {lowest:.3g}), "
                "so no returns can have these correlations",
            )
        return self

    def build(self) -> Markets:
        assets = [getattr(self, name) for name in asset_mix.ASSETS[:-1]]
        return Markets(
            expected_returns=np.array([asset.expected_return for asset in assets]),
            volatilities=np.array([asset.volatility for asset in assets]),
            correlations=np.array(self.correlations),
            yield_curve=self.yield_curve.build(),
            lowest_risk_free_rate=self.lowest_risk_free_rate,
        )


class GlidePoint(Input):
    """The mix held at one age. Shares sum to 1."""

    age: Age
    """The first person's age in years, whether or not that person is still alive."""
    domestic_stock: Share = 0.0
    """Share of wealth, as a decimal."""
    domestic_bond: Share = 0.0
    """Share of wealth, as a decimal."""
    foreign_stock: Share = 0.0
    """Share of wealth, as a decimal."""
    foreign_bond: Share = 0.0
    """Share of wealth, as a decimal."""
    cash: Share = 0.0
    """Share of wealth, as a decimal."""

    def shares(self) -> list[float]:
        return [getattr(self, name) for name in asset_mix.ASSETS]

    @model_validator(mode="after")
    def _check_total(self) -> Self:
        if abs(sum(self.shares()) - 1) > 0.0015:
            refuse("", f"the shares sum to {sum(self.shares()):g}, but must sum to 1")
        return self


AssetMix = Annotated[
    Annotated[Literal["hundred_minus_age", "cash_heavy"], Tag("one")]
    | Annotated[list[GlidePoint], Field(min_length=1, max_length=131), Tag("many")],
    BY_SHAPE,
]


def mix_weights(mix: AssetMix, ages: Floats) -> Floats:
    if isinstance(mix, list):
        shares = np.array([point.shares() for point in mix])
        return asset_mix.glide_path(ages, np.array([point.age for point in mix]), shares)
    return asset_mix.cash_heavy(ages) if mix == "cash_heavy" else asset_mix.hundred_minus_age(ages)


class InflationInput(Input):
    """Constant inflation, or a normal AR(1) process. Today's rules bring their own defaults."""

    rate: InterestRate = DEFAULTS["inflation"]["rate"]
    """The mean, as a decimal a year."""
    volatility: Annotated[float, Field(ge=0, le=0.1), RATE] = 0.0
    """Standard deviation of any one year's rate, as a decimal; 0 makes inflation constant."""
    autocorrelation: Correlation = 0.0
    """Correlation between one year's rate and the next."""
    bond_correlation: Correlation = 0.0
    """Correlation of bonds' returns with the year's surprise in inflation. Below 0, it hurts
    them."""

    def correlations(self) -> Floats | None:
        """Each risky asset's with the surprise, or None if there are none."""
        if not (self.volatility and self.bond_correlation):
            return None
        is_bond = [name.endswith("bond") for name in asset_mix.ASSETS[:-1]]
        return self.bond_correlation * np.array(is_bond, dtype=np.float64)

    def build(self) -> Inflation:
        return Inflation(self.rate, self.volatility, self.autocorrelation)
