"""The UK State Pension: when it is due, and what deferring it earns."""

from datetime import date, timedelta
from typing import Annotated, Self

from pydantic import Field, model_validator

from actuarial.deferral import uk
from actuarial.lee_carter import Sex
from service.core.calculation import AS_TEXT, Calculation, Percent, Shown
from service.core.models import WHOLE, Date, Input, InterestRate, PositiveMoney, refuse

_MOST_WEEKS = 50 * uk.WEEKS_A_YEAR
_BIRTH_YEARS = range(1900, 2101)
# Several times the largest State Pension, yet below a year of the smallest usual one.
_YEARLY_LOOKING_POUNDS = 1_000

_Pounds = Annotated[float, Shown("£{:,.2f}".format)]


class UkDeferralRequest(Input):
    """Who defers, and for how long."""

    birth_date: Date
    """As year-month-day."""
    sex: Sex
    """It matters only for those born before 6 December 1953."""
    weeks_deferred: Annotated[int, Field(ge=0, le=_MOST_WEEKS), WHOLE] | None = None
    """Whole weeks from pension age that count. Default: up to `claim_date`, or else none."""
    claim_date: Date | None = None
    """Instead of `weeks_deferred`."""
    weekly_pension: PositiveMoney | None = None
    """In pounds at the claim, before any extra. Default: the scheme's full rate in 2026/27."""
    pension_growth: InterestRate = 0.0
    """The pension's yearly rise during the deferral, as a decimal. It lowers what was forgone."""
    bank_rate: InterestRate | None = None
    """The average Bank Rate during the deferral, as a decimal. The lump sum needs it."""

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if self.birth_date.year not in _BIRTH_YEARS:
            refuse("birth_date", f"should be from {_BIRTH_YEARS[0]} to {_BIRTH_YEARS[-1]}")
        due = uk.pension_date(self.birth_date, self.sex)
        if self.claim_date and self.weeks_deferred is not None:
            refuse("claim_date", "give this or weeks_deferred, not both")
        if self.claim_date and self.claim_date < due:
            refuse("claim_date", f"is before {due}, and the pension cannot be claimed early")
        if self.weeks(due) > _MOST_WEEKS:
            refuse("claim_date", f"is over {_MOST_WEEKS:,} weeks after {due}")
        if self.weeks(due) and due < (start := uk.RULES["deferral_rules_from"]):
            refuse(
                "birth_date",
                f"gives a pension from {due}; deferral before {start} had "
                "other rules, which are not modelled",
            )
        return self

    def weeks(self, due: date) -> int:
        return (self.claim_date - due).days // 7 if self.claim_date else self.weeks_deferred or 0


class UkDeferralResponse(Calculation):
    """The pension age, and the reward for deferring, before tax."""

    pension_date: Annotated[date, AS_TEXT]
    """The day on which State Pension age is reached."""
    pension_age: float
    """The age then, in years, counting whole months."""
    scheme: Annotated[uk.Scheme, AS_TEXT]
    """`old` if that is before 6 April 2016."""
    weeks_deferred: Annotated[int, AS_TEXT]
    """Whole weeks."""
    claim_date: Annotated[date, AS_TEXT]
    """When the deferral ends."""
    minimum_weeks: int
    """Fewer earn nothing."""
    accrual_rate: float
    """What 52 weeks add, as a decimal. The other deferral calculators take it."""
    increment: Percent
    """The extra pension, as a decimal of `weekly_pension`."""
    weekly_pension: _Pounds
    """Before the extra, in pounds."""
    extra_weekly_pension: _Pounds
    """In pounds, unrounded."""
    extra_yearly_pension: _Pounds
    """For 52 weeks."""
    pension_forgone: _Pounds
    """In pounds, without interest."""
    lump_sum: _Pounds | None
    """What the old scheme offers instead of the extra pension, after at least 52 weeks."""
    assumptions: UkDeferralRequest
    """The request with its defaults."""


def uk_deferral(request: UkDeferralRequest) -> UkDeferralResponse:
    """State Pension age and scheme from a birth date, and the extra pension or lump sum.

    Weeks in prison, or on certain benefits, earn nothing: leave them out of `weeks_deferred`.
    """
    due = uk.pension_date(request.birth_date, request.sex)
    scheme, weeks = uk.scheme_for(due), request.weeks(due)
    rules, growth = uk.RULES[scheme], request.pension_growth
    weekly = request.weekly_pension or rules["full_pension"]
    increment = uk.increment(scheme, weeks)
    months = uk.whole_months(request.birth_date, due)
    summary = f"State Pension age is {_age_in_words(months)}, on {due}, in the {scheme} scheme."
    if increment:
        summary += f" Deferring for {weeks} weeks adds £{weekly * increment:,.2f} a week."

    warnings, lump_sum = [], None
    if weeks and not increment:
        warnings.append(f"Deferring for under {rules['weeks_per_percent']} weeks earns nothing.")
    if uk.has_lump_sum(scheme, weeks):
        if request.bank_rate is None:
            warnings.append("A lump sum may be taken instead. Give bank_rate to estimate it.")
        else:
            lump_sum = uk.lump_sum(weekly, weeks, growth, request.bank_rate)
            warnings.append("The lump sum is an estimate: the real one follows each week's rates.")
    if scheme == "new" and request.bank_rate is not None:
        warnings.append("The new scheme has no lump sum, so bank_rate was not used.")
    if request.weekly_pension is None:
        warnings.append(
            f"The pension is the full rate for {uk.RULES['tax_year']}; yours may differ."
        )
        if weeks and (year := (due + timedelta(weeks=weeks)).year) < int(uk.RULES["tax_year"][:4]):
            warnings.append(
                f"The pension was lower in {year}, so these amounts are too high for a claim then. "
                "Give weekly_pension."
            )
    elif weekly > _YEARLY_LOOKING_POUNDS:
        warnings.append("weekly_pension is larger than any State Pension. Is it a yearly amount?")
    return UkDeferralResponse(
        summary=summary,
        pension_date=due,
        pension_age=months / 12,
        scheme=scheme,
        weeks_deferred=weeks,
        claim_date=request.claim_date or due + timedelta(weeks=weeks),
        minimum_weeks=rules["weeks_per_percent"],
        accrual_rate=uk.increment(scheme, uk.WEEKS_A_YEAR),
        increment=increment,
        weekly_pension=weekly,
        extra_weekly_pension=weekly * increment,
        extra_yearly_pension=uk.WEEKS_A_YEAR * weekly * increment,
        pension_forgone=uk.pension_forgone(weekly, weeks, growth, 0.0),
        lump_sum=lump_sum,
        warnings=warnings,
        assumptions=request,
    )


def _age_in_words(months: int) -> str:
    years, months = divmod(months, 12)
    return f"{years} years and {months} month{'s' * (months > 1)}" if months else f"{years}"
