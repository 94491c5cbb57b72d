"""What deferral is worth at a statutory rate."""

from actuarial.deferral.pension_years import FlatAccrual
from service.calculators.deferral.fields import AccrualRate, DeferralTable
from service.core.calculation import Calculation, Figures, Percent, Plain, Years
from service.core.wording import percent
from service.tables.life_table_fields import LifeUsed
from service.tables.lives import LifeReader, require_survivors


class PensionYearsRequest(DeferralTable):
    """Who defers, and at what rate."""

    accrual_rate: AccrualRate
    """What each year of deferral adds, as a decimal of the undeferred pension."""


class PensionYearsRow(Figures):
    """The value of deferring for so many years."""

    years: Plain
    """Since pension age."""
    age: Plain
    """At the claim."""
    cumulative_accrual: Percent
    """The extra pension, as a decimal of the undeferred pension."""
    expected_pension_years: Years
    """All payments expected, in years of the undeferred pension, valued at pension age."""
    gain: Years
    """The same, less that from not deferring."""


class PensionYearsResponse(Calculation):
    """The value of each deferral, and the best."""

    best_years: Years
    """The deferral that is worth most, whatever `max_years` is; 0 if none gains."""
    best_gain: Years
    """Its gain, in years of the undeferred pension."""
    gain_ends_at_years: Years
    """Any longer deferral is worse than none."""
    rows: list[PensionYearsRow]
    """From year 0."""
    lives: list[LifeUsed]
    """The person."""
    assumptions: PensionYearsRequest
    """The request with its defaults."""


def pension_years(request: PensionYearsRequest) -> PensionYearsResponse:
    """Expected years of pension for each length of deferral, and the best length (Dagpunar).

    These are averages before tax. They give no credit for insuring against a long life.
    """
    reader = LifeReader(request)
    life = reader.person(request.pension_age, "pension_age")
    require_survivors(life, request.max_years, "max_years")
    accrual = FlatAccrual(life, request.accrual_rate, request.net_discount_rate)
    years, gain = request.years(), accrual.gain()
    values = accrual.pension_years(years)
    verdict = "no deferral gains on average."
    if gain.best_years:
        verdict = (
            f"deferring for {gain.best_years:.2f} years is best, and gains {gain.best_gain:.2f} "
            f"years of pension on average. The gain ends at {gain.ends_at_years:.2f} years."
        )
    return PensionYearsResponse(
        summary=f"At {percent(request.accrual_rate)} a year, {verdict}",
        best_years=gain.best_years,
        best_gain=gain.best_gain,
        gain_ends_at_years=gain.ends_at_years,
        rows=PensionYearsRow.from_columns(
            years=years,
            age=request.pension_age + years,
            cumulative_accrual=request.accrual_rate * years,
            expected_pension_years=values,
            gain=values - values[0],
        ),
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )
