"""The accrual that leaves a deferrer, and the state, no better and no worse off."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import ndtri

from actuarial.arrays import Floats
from actuarial.deferral.couple import Couple
from actuarial.deferral.fair_rates import FairRates, fair_rates
from actuarial.deferral.vasicek import Vasicek, vasicek_fair_rates
from actuarial.life import Life
from service.calculators.deferral.fields import DeferralTable
from service.core.calculation import Calculation, Figures, Percent, Plain, Years
from service.core.errors import reject
from service.core.models import (
    RATE,
    DeferralYears,
    Input,
    InterestRate,
    Share,
    refuse,
    require_one_of,
)
from service.core.wording import percent
from service.tables.life_table_fields import LifeUsed, PartnerInput
from service.tables.lives import LifeReader, require_survivors

_BAND_DEVIATIONS = float(ndtri(0.95))
# As for `net_discount_rate`. Below it, remote years outweigh all the others.
_LOWEST_YIELD = -0.1


class DeferredSoFar(Input):
    """What was earned before fair rates begin. It is kept."""

    years: DeferralYears
    """Years since pension age."""
    accrual_rate: Annotated[float, Field(ge=0, le=0.5), RATE] | None = None
    """The flat rate earned in each, as a decimal."""
    cumulative_accrual: Annotated[float, Field(ge=0, le=10)] | None = None
    """Or the extra pension earned in all, as a decimal of the undeferred pension."""

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        require_one_of(self, "accrual_rate", "cumulative_accrual")
        return self

    @property
    def accrued(self) -> float:
        return self.cumulative_accrual or (self.accrual_rate or 0.0) * self.years


class VasicekInput(Input):
    """A net discount rate that wanders from `net_discount_rate`, pulled to a long-run level."""

    mean_reversion: Annotated[float, Field(ge=0.01, le=5)]
    """The strength of the pull, a year: at 0.1 a gap halves in seven years."""
    long_run_rate: InterestRate
    """As a decimal a year."""
    volatility: Annotated[float, Field(ge=0, le=0.1), RATE]
    """The standard deviation of the rate's yearly shock, as a decimal."""


class FairRatesRequest(DeferralTable):
    """Who defers, and how the future is discounted."""

    already_deferred: DeferredSoFar | None = None
    """For someone part-way through deferral."""
    vasicek: VasicekInput | None = None
    """Makes the net discount rate random."""
    partner: PartnerInput | None = None
    """Inherits the extra pension, and is already of pension age. `age` is at `pension_age`."""
    survivor_share: Share = 1.0
    """The share of the extra pension or lump sum that the partner inherits."""
    lump_sum: bool = False
    """Whether, on a death during deferral, the survivor may take the pension forgone instead."""
    method: Literal["exact", "yearly_steps"] = "exact"
    """`yearly_steps` solves a couple's equation as Dagpunar does, which understates the rates."""

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        if self.already_deferred and self.already_deferred.years > self.max_years:
            refuse("max_years", "must be at least already_deferred.years")
        if self.partner and self.vasicek:
            refuse("vasicek", "is for a single life; leave out partner")
        if not self.partner and (self.lump_sum or self.method != "exact"):
            refuse("lump_sum" if self.lump_sum else "method", "has no effect without partner")
        return self


class FairRateRow(Figures):
    """The fair terms after so many years of deferral."""

    years: Plain
    """Since pension age."""
    age: Plain
    """The person's age then."""
    accrual_rate: Percent
    """What deferral earns a year at that instant, as a decimal of the undeferred pension. It does
    not compound. A year's award is the rise in `cumulative_accrual`."""
    cumulative_accrual: Percent
    """The extra pension earned so far, as a decimal of the undeferred pension."""
    accrual_rate_low: Percent | None
    """With `vasicek`: the fair rate if the net discount rate is then at its 5th percentile."""
    accrual_rate_high: Percent | None
    """The same at its 95th."""
    annuity_value: Years | None
    """What 1 a year of extra pension is then worth. Null before fair rates begin."""
    survival: Percent
    """The chance that the person is then alive."""


class FairRatesResponse(Calculation):
    """Fair accrual by length of deferral."""

    rows: list[FairRateRow]
    """From year 0."""
    lives: list[LifeUsed]
    """The person, then any partner."""
    assumptions: FairRatesRequest
    """The request with its defaults."""


def find_fair_rates(request: FairRatesRequest) -> FairRatesResponse:
    """The accrual rate at which deferring a little longer neither gains nor loses (Dagpunar).

    For a single life, a random discount rate, or a couple with inheritance.
    """
    reader = LifeReader(request)
    lives = reader.lives(request.pension_age, "pension_age", request.partner)
    for life in filter(None, (lives.person, lives.partner)):
        require_survivors(life, request.max_years, "max_years")
    so_far = request.already_deferred
    start, accrued = (so_far.years, so_far.accrued) if so_far else (0.0, 0.0)
    years = request.years(start)
    past, ahead = years[years < start], years[years >= start]

    band: dict[str, Floats] = {}
    if lives.partner is not None:
        rate, share = request.net_discount_rate, request.survivor_share
        couple = Couple(lives.person, lives.partner, share, rate, request.lump_sum)
        exact = request.method == "exact"
        fair = (couple.fair_rates if exact else couple.fair_rates_by_yearly_steps)(ahead, accrued)
    elif request.vasicek:
        model = Vasicek(request.net_discount_rate, **request.vasicek.model_dump())
        fair, band = _with_random_rate(lives.person, ahead, model, accrued)
    else:
        fair = fair_rates(lives.person, ahead, request.net_discount_rate, accrued)

    def rows(years: Floats, **columns: Floats) -> list[FairRateRow]:
        ages, alive = request.pension_age + years, lives.person.survival(years)
        return FairRateRow.from_columns(years=years, age=ages, survival=alive, **columns)

    flat = np.full(len(past), accrued / (start or 1))
    return FairRatesResponse(
        summary=f"The fair rate is {percent(fair.accrual_rates[0])} a year at "
        f"{request.pension_age + start:g}. Deferring to {request.pension_age + years[-1]:g} "
        f"should add {percent(fair.cumulative_accruals[-1])} in all.",
        rows=rows(past, accrual_rate=flat, cumulative_accrual=flat * past)
        + rows(
            ahead,
            accrual_rate=fair.accrual_rates,
            cumulative_accrual=fair.cumulative_accruals,
            annuity_value=fair.annuity_values,
            **band,
        ),
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )


def _with_random_rate(
    life: Life, years: Floats, model: Vasicek, accrued: float
) -> tuple[FairRates, dict[str, Floats]]:
    longest = np.array([life.span])
    lowest_yield = -float(model.log_discount(model.long_run_rate, longest)[0]) / life.span
    if lowest_yield < _LOWEST_YIELD - 1e-9:
        reject(
            "vasicek.volatility",
            f"makes the yield over {life.span:.0f} years {lowest_yield:.0%}, below the limit of "
            f"{_LOWEST_YIELD:.0%}; lower it, or raise mean_reversion",
        )
    fair = vasicek_fair_rates(life, years, model, accrued)
    return fair, {
        f"accrual_rate_{side}": (1 + fair.cumulative_accruals)
        / model.annuities_at(life, years, model.rates_after(years - years[0], deviations))
        for side, deviations in (("low", -_BAND_DEVIATIONS), ("high", _BAND_DEVIATIONS))
    }
