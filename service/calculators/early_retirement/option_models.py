"""A leaver's early retirement options: the request and the answer."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from actuarial.early_retirement.basis import Annuities, Parts
from actuarial.early_retirement.options import OptionName, StepUp
from service.calculators.early_retirement.fields import (
    MOST_AGES,
    Ages,
    DeferredPensionBasis,
    GrowthLag,
    Price,
    ScaleInput,
)
from service.core.calculation import AS_TEXT, Amount, Calculation, Factor, Figures, Plain
from service.core.models import Age, Input, InterestRate, Money, refuse, require_rising
from service.tables.life_table_fields import LifeUsed

System = Literal["bad", "good", "alternative"]
_YEARS_LISTED = 15


class PensionPartsInput(Input):
    """A deferred pension, in money a year at leaving. The three parts add up to the whole."""

    level: Money = 0.0
    """The part that never rises."""
    escalating: Money = 0.0
    """The part that escalates in deferment and in payment."""
    gmp: Money = 0.0
    """The guaranteed minimum pension, which is revalued until normal age and level after it."""


class PricesInput(Input):
    """The value of 1 a year."""

    level: Price
    """If it never rises."""
    escalating: Price
    """If it escalates, from 1 at this age."""

    def parts(self) -> Parts:
        return Parts(self.level, self.escalating)


class AnnuitiesInput(Input):
    """Annuity values for someone who retires at one age."""

    age: Age
    """In years."""
    temporary: PricesInput | None = None
    """Paid from this age until normal age. Leave it out at normal age."""
    from_normal_age: PricesInput
    """Paid for life from normal age, and valued at this age."""

    def annuities(self) -> Annuities:
        temporary = self.temporary.parts() if self.temporary else Parts(0.0, 0.0)
        return Annuities(temporary, self.from_normal_age.parts())


class ReserveFactorsInput(Input):
    """The reserves held at one age for 1 a year from normal age."""

    age: Age
    """In years."""
    past_service: PricesInput | None = None
    """For a member in service, allowing for rises in earnings."""
    deferred: PricesInput | None = None
    """For a leaver."""


class OptionsRequest(DeferredPensionBasis):
    """A leaver, a scheme's scale and a valuation basis, with annuity values or a life table."""

    pension: PensionPartsInput
    """What the member has earned."""
    leaving_age: Age
    """In years. Retiring at this same age is retiring from service."""
    retirement_ages: Ages | None = None
    """In years. Default: those of `annuity_values`, or each of the last fifteen years."""
    scale: ScaleInput
    """The scheme's own early retirement factors."""
    earnings_growth: InterestRate = 0.0
    """As a decimal a year."""
    growth_lag: GrowthLag = 1.0
    """Earnings and the GMP stop growing this many years before normal age."""
    step_up: StepUp = "total"
    """At normal age, raise the whole pension to the GMP, or just the part that came from it."""
    contributions: Money | None = None
    """The member's own, with interest to leaving. Adds the value-for-money pension."""
    transfer_value: Money | None = None
    """What the scheme would pay out at leaving. It may be the most expensive option."""
    annuity_values: (
        Annotated[list[AnnuitiesInput], Field(min_length=2, max_length=MOST_AGES)] | None
    ) = None
    """By rising age, ending with normal age. Instead of `life_table`."""
    reserve_factors: Annotated[list[ReserveFactorsInput], Field(max_length=MOST_AGES)] = []
    """By rising age, in place of those that follow from the basis."""

    @model_validator(mode="after")
    def _check_annuities(self) -> Self:
        self._require_annuities("annuity_values")
        given = self.annuity_values or []
        require_rising("annuity_values", "age", [item.age for item in given])
        require_rising("reserve_factors", "age", [item.age for item in self.reserve_factors])
        if given and given[-1].age != self.normal_age:
            refuse("annuity_values", f"must end with normal_age, {self.normal_age:g}")
        for number, item in enumerate(given):
            if (item.temporary is None) != (item is given[-1]):
                cause = "has no meaning at normal_age" if item.temporary else "is required"
                refuse(f"annuity_values[{number}].temporary", cause)
        return self

    @model_validator(mode="after")
    def _check_member(self) -> Self:
        if not any(self.pension.model_dump().values()):
            refuse("pension", "is zero; give level, escalating or gmp")
        if self.leaving_age >= self.normal_age:
            refuse("leaving_age", f"must be before normal_age, {self.normal_age:g}")
        priced = [item.age for item in self.annuity_values or []]
        for number, age in enumerate(self.retirement_ages or []):
            if not self.leaving_age <= age <= self.normal_age - 1 / 365:
                refuse(
                    f"retirement_ages[{number}]", "must be from leaving_age to before normal_age"
                )
            if priced and age not in priced:
                refuse(f"retirement_ages[{number}]", "has no entry in annuity_values")
        if not self.ages():
            refuse("annuity_values", "has no age from leaving_age to before normal_age")
        return self

    def ages(self) -> list[float]:
        if self.retirement_ages:
            return self.retirement_ages
        if self.annuity_values:
            return [item.age for item in self.annuity_values[:-1] if item.age >= self.leaving_age]
        ages = np.maximum(self.normal_age - np.arange(_YEARS_LISTED, 0.0, -1), self.leaving_age)
        return sorted(set(ages.tolist()))


class RetirementAgeRow(Figures):
    """The position at one retirement age."""

    retirement_age: Plain
    """In years."""
    scale_factor: Factor
    """The scheme's own."""
    accrued_pension: Amount
    """The deferred pension a year, with its rises so far."""
    accrued_gmp: float
    """The GMP within it."""
    deferred_reserve: Amount
    """The value of the deferred pension."""
    reserve_held: Amount
    """The past service reserve if retiring from service, and otherwise the deferred reserve."""


class OptionRow(Figures):
    """One way of paying the pension early. Pensions are a year, and values are at retirement."""

    retirement_age: Plain
    """In years."""
    option: Annotated[OptionName, AS_TEXT]
    """`type_a` is worth the past service reserve and `type_b` the deferred reserve. `unreduced`
    pays the accrued pension. The scheme's factor goes on the pension expected at normal age in
    `bad`, on the accrued pension in `good`, on its excess over the GMP in `alternative` (which
    `alternative_temporary` spends by normal age), and on what the contributions buy in
    `value_for_money`."""
    pension: Amount
    """At retirement."""
    escalating_pension: float
    """The part of it that escalates."""
    before_normal_age: float
    """What the pension has grown to by normal age."""
    from_normal_age: Amount
    """The pension then, once the GMP is met."""
    escalating_from_normal_age: float
    """The part of that which goes on escalating."""
    step_up: float
    """The rise needed at normal age to meet the GMP."""
    step_up_value: float
    """What that rise is worth."""
    value: Amount
    """Of the whole option."""
    strain: Amount
    """`value` less the reserve held; negative for a release."""
    cost_over_deferred: float
    """`value` less the deferred reserve."""
    reserve_at_leaving: float
    """`value` discounted to the leaving age."""
    release_at_leaving: float
    """The past service reserve less that."""


class ValuationRow(Figures):
    """The option to reserve for under one system: its most expensive."""

    system: Annotated[System, AS_TEXT]
    """How the scheme applies its scale."""
    most_expensive: Annotated[Literal["retire_early", "wait", "transfer"], AS_TEXT]
    """The member's choice that costs most."""
    retirement_age: Plain | None
    """When the pension would start; null for a transfer."""
    reserve_at_leaving: Amount
    """Its value at the leaving age."""
    extra_reserve: Amount
    """Less the deferred reserve."""


class OptionsResponse(Calculation):
    """Reserves, and each option's pension and cost."""

    past_service_reserve: Amount
    """Held the day before leaving."""
    deferred_reserve: Amount
    """Needed the day after, if the member waits until normal age."""
    release: Amount
    """The difference."""
    pension_at_normal_age: Amount
    """For a member who waits."""
    gmp_at_normal_age: Amount
    """The GMP within it."""
    gmp_reserve: float
    """The GMP's part of `deferred_reserve`."""
    value_for_money_pension: Amount | None
    """The level pension from normal age that the member's contributions buy."""
    ages: list[RetirementAgeRow]
    """One for each retirement age."""
    options: list[OptionRow]
    """At each retirement age, side by side."""
    valuation: list[ValuationRow]
    """For each of the three systems."""
    lives: list[LifeUsed]
    """At normal age: the member, then any partner. Empty if annuity values were given."""
    assumptions: OptionsRequest
    """The request with its defaults."""
