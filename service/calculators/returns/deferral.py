"""The rate of return on deferring a pension."""

import math
from typing import Annotated

from pydantic import Field

from actuarial.returns.deferring import expected_return, return_if_living
from service.calculators.deferral.fields import AccrualRate, DeferralPeriods
from service.core.calculation import Calculation, Figures, Percent, Plain
from service.core.models import Age, InterestRate, Share, as_list
from service.core.wording import percent
from service.tables.life_table_fields import LifeUsed, PartnerInput, RequiredLife
from service.tables.lives import LifeReader, require_survivors


class DeferralReturnRequest(RequiredLife):
    """Who defers, and on what terms."""

    pension_age: Age
    """The age in years from which the undeferred pension is due."""
    accrual_rate: AccrualRate
    """What each year of deferral adds, as a decimal of the undeferred pension."""
    deferral_years: DeferralPeriods
    """How long the claim is put off; or a list."""
    pension_growth: InterestRate = 0.0
    """The pension's uprating, as a decimal a year. At 0, returns are net of uprating."""
    partner: PartnerInput | None = None
    """Inherits the extra pension earned by the person's death. `age` is at `pension_age`."""
    survivor_share: Share = 1.0
    """The share of it that the partner inherits."""
    death_ages: Annotated[list[Age], Field(max_length=24)] = [75.0, 80.0, 85.0, 90.0, 95.0, 100.0]
    """Also give the person's own return on dying at each of these ages, if past pension age."""


class ExpectedReturnRow(Figures):
    """One length of deferral."""

    deferral_years: Plain
    """As given."""
    cumulative_accrual: Percent
    """The extra pension, as a decimal of the undeferred pension."""
    rate: Percent
    """The return on the expected cash flows, as a decimal a year, compounded yearly."""


class LifetimeReturnRow(Figures):
    """One length of deferral and one age of death."""

    deferral_years: Plain
    """As given."""
    death_age: Plain
    """As given."""
    rate: Percent
    """The return, without any inheritance; −1 if death comes before the claim."""
    chance_of_reaching: Percent
    """The chance of living to that age, and so of doing at least as well."""


class DeferralReturnResponse(Calculation):
    """Returns on deferring, before tax."""

    rows: list[ExpectedReturnRow]
    """Weighted by mortality."""
    by_death_age: list[LifetimeReturnRow]
    """How the return depends on the length of life."""
    lives: list[LifeUsed]
    """The person, then any partner."""
    assumptions: DeferralReturnRequest
    """The request with its defaults."""


def deferral_return(request: DeferralReturnRequest) -> DeferralReturnResponse:
    """The pension forgone is the outlay, and the extra pension for life the income."""
    reader, accrual = LifeReader(request), request.accrual_rate
    lives = reader.lives(
        request.pension_age, "pension_age", request.partner, request.survivor_share
    )
    periods = as_list(request.deferral_years)
    require_survivors(lives.person, max(periods), "deferral_years")

    def yearly(force: float) -> float:
        return (1 + request.pension_growth) * math.exp(force) - 1

    rows = [
        ExpectedReturnRow(
            deferral_years=years,
            cumulative_accrual=accrual * years,
            rate=yearly(expected_return(lives, accrual, years)),
        )
        for years in periods
    ]
    net = "" if request.pension_growth else ", on top of the pension's uprating"
    return DeferralReturnResponse(
        summary=f"A {periods[0]:g}-year deferral returns {percent(rows[0].rate)} a year{net}, "
        "weighted by the chance of being alive.",
        rows=rows,
        by_death_age=[
            LifetimeReturnRow(
                deferral_years=years,
                death_age=age,
                rate=yearly(return_if_living(age - request.pension_age, accrual, years)),
                chance_of_reaching=float(lives.person.survival(age - request.pension_age)),
            )
            for years in periods
            for age in request.death_ages
            if age > request.pension_age
        ],
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )
