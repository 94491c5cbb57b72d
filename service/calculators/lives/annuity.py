"""The value of an annuity on one life or two."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from actuarial.annuities import AnnuityTerms, Timing
from service.core.calculation import Amount, Calculation, Factor
from service.core.models import WHOLE, Age, InterestRate, PositiveMoney, Share, refuse
from service.core.wording import amount
from service.tables.life_table_fields import LifeUsed, PartnerInput, RequiredLife
from service.tables.lives import LifeReader


class AnnuityRequest(RequiredLife):
    """An annuity to value."""

    age: Age
    """The person's age in years."""
    interest_rate: InterestRate
    """As a decimal a year, compounded yearly."""
    payment: PositiveMoney = 1.0
    """What it pays in its first year, in money."""
    timing: Timing = "advance"
    """At the start of each period, at its end, or continuously."""
    payments_per_year: Annotated[int, Field(ge=1, le=52), WHOLE] = 1
    """12 for monthly."""
    escalation: InterestRate = 0.0
    """The rise on each anniversary of the start of payments, as a decimal; smooth if continuous."""
    deferred_years: Age = 0.0
    """Years until payments start."""
    term_years: Annotated[float, Field(gt=0, le=130)] | None = None
    """The most years for which it pays. Default: for life."""
    partner: PartnerInput | None = None
    """Draws `survivor_share` after the person's death, even a death before payments start."""
    survivor_share: Share = 0.5
    """The partner's fraction of the payment, as a decimal."""

    @model_validator(mode="after")
    def _check_timing(self) -> Self:
        if self.timing == "continuous" and self.payments_per_year != 1:
            refuse("payments_per_year", "has no effect when timing is continuous")
        if (
            not self.partner
            and self.survivor_share != type(self).model_fields["survivor_share"].default
        ):
            refuse("survivor_share", "has no effect without partner")
        return self


class AnnuityResponse(Calculation):
    """Expected present values, before any expenses."""

    value: Amount
    """Of the whole annuity, in money."""
    factor: Factor
    """The value for each 1 of the first year's payment."""
    single_life: Amount
    """The value of the payments to the person."""
    survivor: Amount | None
    """The value of the payments to the partner."""
    joint_life: Amount | None
    """The value if it paid only while both were alive."""
    last_survivor: Amount | None
    """The value if it paid in full while either was alive."""
    lives: list[LifeUsed]
    """The person, then any partner."""
    assumptions: AnnuityRequest
    """The request with its defaults."""


def value_annuity(request: AnnuityRequest) -> AnnuityResponse:
    """Level or escalating, for life or a term, immediate or deferred, with a partner's fraction."""
    reader = LifeReader(request)
    lives = reader.lives(request.age, "age", request.partner)
    terms = AnnuityTerms(
        request.timing,
        request.payments_per_year,
        request.deferred_years,
        request.term_years or math.inf,
        request.escalation,
    )
    single, either, joint = (
        request.payment * terms.value(paid, lives.knots, request.interest_rate)
        for paid in (lives.person.survival, lives.share_paid, lives.both_alive)
    )
    survivor = request.survivor_share * (either - single)
    couple = lives.partner is not None
    return AnnuityResponse(
        summary=f"{amount(request.payment)} a year is worth {amount(single + survivor)} today.",
        value=single + survivor,
        factor=(single + survivor) / request.payment,
        single_life=single,
        survivor=survivor if couple else None,
        joint_life=joint if couple else None,
        last_survivor=either if couple else None,
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )
