"""The fields that the early retirement and funding calculators share."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from actuarial.early_retirement.basis import Basis
from actuarial.early_retirement.scales import (
    CompoundDiscount,
    ListedFactors,
    Scale,
    SimpleDiscount,
)
from service.core.errors import reject
from service.core.models import (
    RATE,
    Age,
    Input,
    InterestRate,
    Share,
    refuse,
    require_one_of,
    require_rising,
)
from service.tables.life_table_fields import OptionalLife, SpouseInput

MOST_AGES = 131

Price = Annotated[float, Field(ge=1e-6, le=1e6)]
Ages = Annotated[list[Age], Field(min_length=1, max_length=MOST_AGES)]
GrowthLag = Annotated[float, Field(ge=0, le=5)]
_Discount = Annotated[float, Field(ge=0, le=0.25), RATE]


class ScaleFactorInput(Input):
    """One point on a scale."""

    age: Age
    """At retirement, in years."""
    factor: Annotated[float, Field(gt=0, le=1.5), RATE]
    """The immediate pension as a decimal of the deferred one."""


class ScaleInput(Input):
    """A scheme's own early retirement factors, given in one of three ways."""

    simple_discount: _Discount | None = None
    """Taken off for each year early: at 0.03, ten years leave 70%."""
    compound_discount: _Discount | None = None
    """The same, compounded: at 0.03, ten years leave 73.7%."""
    factors: Annotated[list[ScaleFactorInput], Field(min_length=1, max_length=MOST_AGES)] | None = (
        None
    )
    """By rising age. Ages between them, and up to normal age, are interpolated."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        require_one_of(self, "simple_discount", "compound_discount", "factors")
        require_rising("factors", "age", [point.age for point in self.factors or []])
        return self

    def factor(self, age: float, normal_age: float) -> float:
        scale: Scale = SimpleDiscount(self.simple_discount or 0.0)
        if self.compound_discount is not None:
            scale = CompoundDiscount(self.compound_discount)
        elif self.factors:
            if age < self.factors[0].age:
                reject("scale.factors", f"start at {self.factors[0].age:g}, after age {age:g}")
            scale = ListedFactors({normal_age - point.age: point.factor for point in self.factors})
        if (factor := scale.factor(normal_age - age)) <= 0:
            reject("scale", f"leaves no pension at age {age:g}")
        return factor


class ValuationBasis(OptionalLife):
    normal_age: Age = 65.0
    """The scheme's normal retirement age, in years."""
    interest_rate: InterestRate
    """As a decimal a year. Nobody is taken to die or leave before retiring."""
    escalation_in_payment: InterestRate = 0.0
    """The yearly rise in an escalating pension once paid, as a decimal."""
    partner: SpouseInput | None = None
    """Adds a widow's or widower's pension to annuities worked out from a life table."""
    survivor_share: Share = 0.5
    """Its fraction of the member's pension."""

    def _require_annuities(self, given: str) -> None:
        require_one_of(self, "life_table", given)
        if self.partner and self.life_table is None:
            refuse("partner", "has no effect without life_table")

    def basis(self) -> Basis:
        return Basis(**self.model_dump(include=set(Basis.__dataclass_fields__)))


class DeferredPensionBasis(ValuationBasis):
    escalation_in_deferment: InterestRate = 0.0
    """The yearly rise in the escalating part of a deferred pension, as a decimal."""
    gmp_revaluation: InterestRate = 0.0
    """The yearly rise in a deferred guaranteed minimum pension (GMP), as a decimal."""
