"""Japan's pension finance as claim ages shift."""

from typing import Annotated

import numpy as np

from actuarial.arrays import Floats
from service.core.calculation import Calculation, Figures, Percent, Shown
from service.core.errors import reject
from service.funds.japan_request import EconomyInput, JapanFundRequest
from simulation.funds.japan import Accounts, Comparison, JapanFinance
from simulation.funds.japan_insured import JAPAN, START_YEAR

Trillions = Annotated[float, Shown(lambda yen: f"{yen / 1e12:,.1f}tn")]
MODEL_WARNING = (
    "This is a simple model, calibrated to the 2014 valuation. Trust its differences between "
    "policies more than its levels: reserves decades ahead differ widely from the official ones."
)


class BalanceSheet(Figures):
    """Present values at the start of 2014, in yen, over the years of the projection."""

    premiums: Trillions
    """From members and employers."""
    state_subsidy: Trillions
    """From tax."""
    reserves: Trillions
    """At the start."""
    benefits: Trillions
    """Earnings-related pensions, survivors' included."""
    contribution: Trillions
    """To the basic pension."""
    net_debt: Trillions
    """The last two less the first three."""


class SchemeYear(Figures):
    """One scheme in one year, in yen of the day."""

    premiums: float
    """From members and employers."""
    state_subsidy: float
    """From tax."""
    investment_income: float
    """Negative while reserves are."""
    benefits: float
    """Earnings-related pensions."""
    contribution: float
    """To the basic pension."""
    reserves: float
    """At the year's end."""


class JapanYear(Figures):
    """One year."""

    year: Annotated[int, Shown(str)]
    """The fiscal year."""
    employees_insured: float
    """People in category 2."""
    dependants_insured: float
    """People in category 3."""
    self_insured: float
    """People in category 1."""
    reaching_65: float
    """People, in the year."""
    deaths: float
    """Of people over 65, in the year."""
    deferring: float
    """People over 65 who have not claimed, at the year's end."""
    drawing: float
    """Those who have."""
    employees: SchemeYear
    """The employees' scheme."""
    national: SchemeYear
    """The national scheme."""
    reserves_if_nobody_defers: Trillions
    """The employees' scheme's, at the year's end."""
    added_reserves: Trillions
    """Its reserves less those."""


class JapanFundResponse(Calculation):
    """The projection, against nobody deferring. Single figures are the employees' scheme's."""

    level_increment: Percent | None
    """The yearly increment at which the shift adds no debt, counting every payment to those who
    reach 65 in the projection. Null if nobody defers."""
    level_increment_within_projection: Percent | None
    """The same, ignoring payments after the last year, which flatters deferral."""
    added_net_debt: Trillions
    """Net debt, less that with nobody deferring, in yen."""
    hidden_liability: Trillions
    """What the shift adds after the last year, as a present value in yen."""
    employees: BalanceSheet
    """The employees' scheme."""
    national: BalanceSheet
    """The national scheme."""
    rows: list[JapanYear]
    """Year by year."""
    economy: EconomyInput
    """The case that was used, in the form that a request takes."""
    assumptions: JapanFundRequest
    """The request with its defaults."""


def japan_fund(request: JapanFundRequest) -> JapanFundResponse:
    """Reserves and balance sheets as claims move later, and the increment that keeps them level.

    It follows Hibiki and Shibahara, with inputs of our own.
    """
    warnings = [MODEL_WARNING]
    comparison = request.comparison(
        warnings, survivor_gets_increment=request.survivor_gets_increment
    )
    finance = require_people(comparison.finance)
    schemes = dict(
        zip(
            ("employees", "national"),
            finance.accounts(comparison.payments, request.increment),
            strict=True,
        )
    )
    rows = _rows(comparison, schemes)
    for name, title in (("employees", "employees'"), ("national", "national")):
        if empty := next((row.year for row in rows if getattr(row, name).reserves < 0), None):
            warnings.append(f"The {title} scheme's reserves run out in {empty}.")
    added, hidden = comparison.added_debt(request.increment)
    level = comparison.level_increment(with_run_off=True)
    summary = "Nobody defers within the projection."
    if level is not None:
        summary = (
            f"At {request.increment / 12:.2%} a month, the shift changes the employees' scheme's "
            f"net debt by {added / 1e12:+,.1f} trillion yen by {rows[-1].year}, and by "
            f"{hidden / 1e12:+,.1f} trillion after. {level / 12:.2%} a month would keep it level."
        )
    return JapanFundResponse(
        summary=summary,
        level_increment=level,
        level_increment_within_projection=comparison.level_increment(with_run_off=False),
        added_net_debt=added,
        hidden_liability=hidden,
        **{name: balance_sheet(finance, accounts, name) for name, accounts in schemes.items()},
        rows=rows,
        economy=request.case(),
        warnings=list(dict.fromkeys(warnings)),
        assumptions=request,
    )


def require_people(finance: JapanFinance) -> JapanFinance:
    if (empty := np.flatnonzero(finance.insured.self_insured.sum(axis=1) < 1)).size:
        reject("population", f"has nobody of working age in {START_YEAR + empty[0]}")
    return finance


def balance_sheet(finance: JapanFinance, accounts: Accounts, scheme: str) -> BalanceSheet:
    values = {name: finance.present_value(flows) for name, flows in vars(accounts).items()}
    reserves = JAPAN["reserves"][scheme]
    net_debt = finance.present_value(accounts.net_outgo) - reserves
    return BalanceSheet(**values, reserves=reserves, net_debt=net_debt)


def _scheme_years(
    finance: JapanFinance, accounts: Accounts, reserves: Floats, opening: float
) -> list[SchemeYear]:
    return SchemeYear.from_columns(
        **{name: finance.yearly(flows) for name, flows in vars(accounts).items()},
        investment_income=np.diff(reserves, prepend=opening) + finance.yearly(accounts.net_outgo),
        reserves=reserves,
    )


def _rows(comparison: Comparison, schemes: dict[str, Accounts]) -> list[JapanYear]:
    finance, people, opening = comparison.finance, comparison.payments, JAPAN["reserves"]
    year_ends = slice(finance.steps_per_year, finance.steps + 1, finance.steps_per_year)
    reserves = {name: finance.reserves(schemes[name], opening[name]) for name in schemes}
    baseline = finance.reserves(comparison.baseline, opening["employees"])
    return JapanYear.from_columns(
        year=range(START_YEAR, START_YEAR + finance.years),
        employees_insured=finance.insured.employees.sum(axis=1),
        dependants_insured=finance.insured.dependants.sum(axis=1),
        self_insured=finance.insured.self_insured.sum(axis=1),
        reaching_65=finance.yearly(people.arrivals),
        deaths=finance.yearly(people.deaths),
        deferring=people.waiting[year_ends],
        drawing=people.drawing[year_ends],
        **{
            name: _scheme_years(finance, schemes[name], reserves[name], opening[name])
            for name in schemes
        },
        reserves_if_nobody_defers=baseline,
        added_reserves=reserves["employees"] - baseline,
    )
