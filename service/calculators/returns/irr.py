"""Internal rates of return of periodic or dated cash flows."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from actuarial.arrays import Floats
from actuarial.returns.irr import continuous_rates, likeliest_rate, netted
from service.core.calculation import Calculation, Shown
from service.core.errors import reject
from service.core.limits import MAX_CASH_FLOWS
from service.core.models import Date, Input, SignedMoney, refuse, require_length
from service.core.wording import listed

_DAYS_A_YEAR = 365
# Outside these, 1 + rate is 0 or overflows as a JSON number.
_LOWEST_FORCE, _HIGHEST_FORCE = -36.0, 700.0


def _in_percent(rate: float) -> str:
    return f"{100 * rate:,.6g}%"


_Rate = Annotated[float, Shown(_in_percent)]


class IrrRequest(Input):
    """Money paid out, as negative amounts, and received."""

    cash_flows: Annotated[list[SignedMoney], Field(min_length=2, max_length=MAX_CASH_FLOWS)]
    """One for each period, or for each of `dates`."""
    dates: Annotated[list[Date], Field(max_length=MAX_CASH_FLOWS)] | None = None
    """As year-month-day, in any order. Rates are then for a year of 365 days."""
    periods_per_year: Annotated[float, Field(ge=0.01, le=366)] | None = None
    """12 for monthly flows. Adds `annual_rate`."""

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if self.dates is not None:
            require_length("dates", self.dates, len(self.cash_flows), "cash flow")
            if self.periods_per_year:
                refuse("periods_per_year", "has no effect with dates")
        return self

    def times(self) -> Floats:
        if self.dates is None:
            return np.arange(float(len(self.cash_flows)))
        days = np.array([day.toordinal() for day in self.dates])
        return np.asarray((days - days.min()) / _DAYS_A_YEAR)


class IrrResponse(Calculation):
    """The rates at which the cash flows are worth nothing."""

    rate: _Rate
    """The rate nearest zero: from those above zero if the flows' sum has the opposite sign to the
    first flow, and otherwise from the rest. If none is on that side, the nearest of all."""
    rates: list[float]
    """Every real root above −1, ascending, as decimals a period. A repeated root appears once."""
    annual_rate: _Rate | None
    """`rate` compounded over a year, given `periods_per_year`."""
    assumptions: IrrRequest
    """The request with its defaults."""


def irr(request: IrrRequest) -> IrrResponse:
    """Every internal rate of return, and the one that is likely meant. No guess is needed."""
    amounts, times = netted(np.array(request.cash_flows), request.times())
    forces = continuous_rates(amounts, times)
    rates = sorted({math.expm1(f) for f in forces if _LOWEST_FORCE < f < _HIGHEST_FORCE})
    if not rates:
        reject("cash_flows", _why_none(amounts, forces, dated=request.dates is not None))
    rate = likeliest_rate(rates, amounts, times)

    warnings = []
    if len(rates) > 1:
        warnings.append(
            f"The flows are worth nothing at {listed(map(_in_percent, rates), 'and')}, so no one "
            "rate ranks them. Compare present values at your own rate instead."
        )
    if len(rates) < len(forces):
        warnings.append("Another root is too large, or too near −100%, to be written as a number.")
    annual = None
    if request.periods_per_year:
        force = math.log1p(rate) * request.periods_per_year
        annual = math.expm1(force) if force < _HIGHEST_FORCE else None
    return IrrResponse(
        summary=f"The return is {_in_percent(rate)} a {'year' if request.dates else 'period'}.",
        rate=rate,
        rates=rates,
        annual_rate=annual,
        warnings=warnings,
        assumptions=request,
    )


def _why_none(amounts: Floats, forces: list[float], *, dated: bool) -> str:
    netting = " once each day's are added up" if dated else ""
    if not amounts.size:
        return f"are all zero{netting}, so they have no rate of return"
    if amounts.min() > 0 or amounts.max() < 0:
        return f"all have the same sign{netting}; a return needs a negative and a positive flow"
    if forces:
        return "have a return too large, or too near −100%, to be written as a number"
    side = "positive" if amounts[0] > 0 else "negative"
    return f"have no rate of return: their present value is {side} at every rate"
