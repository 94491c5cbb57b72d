"""How long someone must live for deferral to pay, and the chance that they do."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from actuarial.deferral.break_even import break_even_years
from actuarial.life import Life
from service.calculators.deferral.fields import AccrualRate, DeferralPeriods
from service.core.calculation import Calculation, Figures, Percent, Plain, Years
from service.core.models import BY_SHAPE, Age, InterestRate, as_list, refuse
from service.core.wording import percent
from service.tables.life_table_fields import LifeUsed, OptionalLife
from service.tables.lives import LifeReader, require_survivors


class BreakEvenRequest(OptionalLife):
    """The terms of deferral. A life table adds the chance of breaking even."""

    accrual_rate: Annotated[
        Annotated[AccrualRate, Tag("one")]
        | Annotated[list[AccrualRate], Field(min_length=1, max_length=24), Tag("many")],
        BY_SHAPE,
    ]
    """What each year of deferral adds, as a decimal of the undeferred pension; or a list."""
    deferral_years: DeferralPeriods
    """How long the claim is put off; or a list."""
    pension_growth: InterestRate = 0.0
    """The pension's uprating, as a decimal a year."""
    interest_rate: InterestRate = 0.0
    """What the pension forgone could have earned, as a decimal a year."""
    extra_pension_growth: InterestRate | None = None
    """The extra pension's uprating once in payment. Default: `pension_growth`."""
    compounding: Literal["continuous", "yearly"] = "continuous"
    """How those three rates compound."""
    pension_age: Age | None = None
    """In years. Needed with a life table."""

    @model_validator(mode="after")
    def _check_age(self) -> Self:
        if self.life_table is not None and self.pension_age is None:
            refuse("pension_age", "is required with life_table")
        return self


class BreakEvenRow(Figures):
    """One rate and one length of deferral."""

    accrual_rate: Percent
    """As given."""
    deferral_years: Plain
    """As given."""
    break_even_years: Years | None
    """Years to be lived after the claim. Null if the extra pension never catches up."""
    break_even_age: Years | None
    """The age then."""
    life_expectancy_at_claim: Years | None
    """Moizer, Farrar and Hyde call deferral worthwhile if this is above `break_even_years`."""
    chance: Percent | None
    """Of living to break even, from pension age."""
    chance_after_claim: float | None
    """The same, for someone who lives to claim."""


class BreakEvenResponse(Calculation):
    """Break-even survival."""

    rows: list[BreakEvenRow]
    """For each rate, each length of deferral."""
    lives: list[LifeUsed]
    """The person, if there is a life table."""
    assumptions: BreakEvenRequest
    """The request with its defaults."""


def break_even(request: BreakEvenRequest) -> BreakEvenResponse:
    """When the extra pension repays the pension forgone (Moizer, Farrar and Hyde).

    The pension's size and a constant tax rate make no difference.
    """
    reader, life = LifeReader(request), None
    periods = as_list(request.deferral_years)
    if request.life_table is not None and request.pension_age is not None:
        life = reader.person(request.pension_age, "pension_age")
        require_survivors(life, max(periods), "deferral_years")
    rows = [
        _row(request, life, rate, years)
        for rate in as_list(request.accrual_rate)
        for years in periods
    ]
    return BreakEvenResponse(
        summary=_summary(rows[0]),
        rows=rows,
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )


def _row(request: BreakEvenRequest, life: Life | None, rate: float, years: float) -> BreakEvenRow:
    extra = request.extra_pension_growth
    given = request.pension_growth, request.interest_rate
    rates = (*given, request.pension_growth if extra is None else extra)
    forces = map(math.log1p, rates) if request.compounding == "yearly" else rates
    needed = break_even_years(rate, years, *forces)
    age = chance = chance_after_claim = expectancy = None
    if needed is not None and request.pension_age is not None:
        age = request.pension_age + years + needed
    if life is not None:
        chance = 0.0 if needed is None else float(life.survival(years + needed))
        chance_after_claim = chance / float(life.survival(years))
        expectancy = life.after(years).expectancy()
    return BreakEvenRow(
        accrual_rate=rate,
        deferral_years=years,
        break_even_years=needed,
        break_even_age=age,
        life_expectancy_at_claim=expectancy,
        chance=chance,
        chance_after_claim=chance_after_claim,
    )


def _summary(row: BreakEvenRow) -> str:
    terms = f"At {percent(row.accrual_rate)} a year, a {row.deferral_years:g}-year deferral"
    if row.break_even_years is None:
        return f"{terms} never breaks even."
    chance = "" if row.chance is None else f" The chance of living that long is {row.chance:.0%}."
    return f"{terms} breaks even {row.break_even_years:.1f} years after the claim.{chance}"
