"""Early retirement factors that cost a scheme nothing, beside its own."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from actuarial.early_retirement.basis import Annuities
from actuarial.early_retirement.factors import Netting, net_rate, neutral_factors
from service.calculators.early_retirement.fields import (
    MOST_AGES,
    Ages,
    DeferredPensionBasis,
    Price,
    ScaleInput,
)
from service.core.calculation import Calculation, Factor, Figures, Percent, Plain, Years
from service.core.models import Age, Input, refuse, require_rising
from service.tables.life_table_fields import LifeUsed
from service.tables.lives import LifeReader

_YEARS_LISTED = 15


class AnnuityValueInput(Input):
    """The value of a pension for life from one age."""

    age: Age
    """In years."""
    value: Price
    """For 1 a year, escalating as pensions in payment do."""


class FactorsRequest(DeferredPensionBasis):
    """A valuation basis, with annuity values or a life table."""

    annuity_values: (
        Annotated[list[AnnuityValueInput], Field(min_length=1, max_length=MOST_AGES)] | None
    ) = None
    """By rising age, ending with normal age. Instead of `life_table`."""
    ages: Ages | None = None
    """Retirement ages, in years. Default: those of `annuity_values`, or the last fifteen years."""
    netting: Netting = "divide"
    """How growth comes off interest: exactly, or by subtraction as in Parsons's section 6."""
    scale: ScaleInput | None = None
    """The scheme's own factors, to be costed."""

    @model_validator(mode="after")
    def _check_ages(self) -> Self:
        self._require_annuities("annuity_values")
        listed = [item.age for item in self.annuity_values or []]
        require_rising("annuity_values", "age", listed)
        if listed and listed[-1] != self.normal_age:
            refuse("annuity_values", f"must end with normal_age, {self.normal_age:g}")
        for number, age in enumerate(self.ages or []):
            if age > self.normal_age:
                refuse(f"ages[{number}]", f"is after normal_age, {self.normal_age:g}")
            if listed and age not in listed:
                refuse(f"ages[{number}]", "has no entry in annuity_values")
        return self


class FactorRow(Figures):
    """For each part of a deferred pension, the immediate pension of equal value."""

    age: Plain
    """At retirement."""
    annuity_value: Years
    """Of 1 a year for life from that age."""
    escalating_factor: Factor
    """Factor 1, for the part that escalates in deferment."""
    level_factor: Factor
    """Factor 2, for the part that does not."""
    gmp_factor: Factor
    """Factor 3, for the guaranteed minimum pension at its amount by that age."""
    scale_factor: Factor | None
    """The scheme's own."""
    escalating_cost: Percent | None
    """What the scheme's factor adds to the value of that part, as a decimal; negative if it
    saves."""
    level_cost: Percent | None
    """The same for the level part."""
    gmp_cost: float | None
    """The same for the guaranteed minimum pension, before any step-up."""


class FactorsResponse(Calculation):
    """Neutral factors by age."""

    rows: list[FactorRow]
    """One for each age."""
    lives: list[LifeUsed]
    """At normal age: the member, then any partner. Empty if annuity values were given."""
    assumptions: FactorsRequest
    """The request with its defaults."""


def retirement_factors(request: FactorsRequest) -> FactorsResponse:
    """The three factors that make an early pension equal in value to a deferred one (Parsons).

    Here the whole early pension escalates in payment, whichever part it came from.
    """
    reader, basis = LifeReader(request), request.basis()
    given = {item.age: item.value for item in request.annuity_values or []}
    last_years = request.normal_age - np.arange(_YEARS_LISTED, -1.0, -1)
    ages = request.ages or list(given) or last_years[last_years >= 0].tolist()
    net = net_rate(request.interest_rate, request.escalation_in_payment, request.netting)

    def annuity(age: float, field: str) -> float:
        if given:
            return given[age]
        lives = reader.lives(age, field, request.partner, request.survivor_share)
        return Annuities.on(lives, 0.0, net, 0.0).life.level

    at_normal_age, rows = annuity(request.normal_age, "normal_age"), []
    for age in ages:
        value = annuity(age, "ages")
        factors = neutral_factors(basis, age, value, at_normal_age, request.netting)
        own = request.scale.factor(age, request.normal_age) if request.scale else None
        rows.append(
            FactorRow(
                age=age,
                annuity_value=value,
                escalating_factor=factors.escalating,
                level_factor=factors.level,
                gmp_factor=factors.gmp,
                scale_factor=own,
                escalating_cost=own and own / factors.escalating - 1,
                level_cost=own and own / factors.level - 1,
                gmp_cost=own and own / factors.gmp - 1,
            )
        )
    first = min(rows, key=lambda row: row.age)
    return FactorsResponse(
        summary=f"At {first.age:g}, a neutral pension is {first.escalating_factor:.1%} of the "
        f"escalating part, {first.level_factor:.1%} of the level part and "
        f"{first.gmp_factor:.1%} of the guaranteed minimum pension.",
        rows=rows,
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )
