"""Results as tables for a person to read."""

import math
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from service.models.base import Output, shortened
from service.models.lpm import LpmResponse
from service.models.plan_results import (
    Advice,
    EvaluateResponse,
    PlanOption,
    ScoredPlan,
    SensitivityResponse,
)
from service.plan_warnings import ages_in_words

_YEARS_BETWEEN_ROWS = 5


def show(console: Console, result: Output) -> None:
    match result:
        case Advice():
            _show_advice(console, result)
        case EvaluateResponse():
            _show_evaluation(console, result)
        case SensitivityResponse():
            _show_sensitivity(console, result)
        case LpmResponse():
            _show_solution(console, result)
        case _:
            console.print_json(result.model_dump_json())


def _show_advice(console: Console, advice: Advice) -> None:
    best = advice.recommended
    console.print(f"Claim at {ages_in_words(best.claim_ages)}.", style="bold")
    _show_purchases(console, best)

    def row(option: PlanOption) -> list[str]:
        verdict = "best" if option is best else "tied" if option.tied_with_best else ""
        return [ages_in_words(option.claim_ages), *_risk(option), verdict]

    console.print(table(["Claim at", *_RISK_HEADINGS, ""], map(row, advice.options)))
    _show_warnings(console, advice.warnings)


def _show_evaluation(console: Console, plan: EvaluateResponse) -> None:
    console.print(f"Claiming at {ages_in_words(plan.claim_ages)}.", style="bold")
    _show_purchases(console, plan)
    console.print(table(_RISK_HEADINGS, [_risk(plan)]))
    years = (
        [
            ages_in_words(year.ages),
            amount(year.expected_income),
            amount(year.expected_spending),
            amount(year.wealth_percentiles.p5),
            amount(year.wealth_percentiles.p50),
        ]
        for year in plan.by_year
        if year.year in (1, len(plan.by_year)) or year.year % _YEARS_BETWEEN_ROWS == 0
    )
    console.print(table(["Age", "Income", "Spending", "Wealth, worst 5%", "Median"], years))
    _show_warnings(console, plan.warnings)


def _show_sensitivity(console: Console, result: SensitivityResponse) -> None:
    rows = (
        [
            shortened(str(point.value)) if option is point.options[0] else "",
            ages_in_words(option.claim_ages),
            *_risk(option)[:3],
            "best" if option is point.recommended else "tied" if option.tied_with_best else "",
        ]
        for point in result.points
        for option in point.options
    )
    console.print(f"Varying {result.field}.", style="bold")
    console.print(table(["Value", "Claim at", *_RISK_HEADINGS[:3], ""], rows))
    warnings = (
        text
        if all(text in other.warnings for other in result.points)
        else f"At {shortened(str(point.value))}: {text}"
        for point in result.points
        for text in point.warnings
    )
    _show_warnings(console, dict.fromkeys(warnings))


def _show_solution(console: Console, result: LpmResponse) -> None:
    console.print(f"LPM(1) is {amount(result.objective)} ({result.status}).", style="bold")
    rows = ([shortened(name), amount(units)] for name, units in result.purchases.items())
    console.print(table(["Product", "Units"], rows))
    _show_warnings(console, result.warnings)


def _show_purchases(console: Console, plan: ScoredPlan) -> None:
    rows = [
        [
            shortened(product.name),
            amount(product.units),
            amount(product.premium),
            amount(product.benefit),
            "life" if product.term_years is None else f"{product.term_years:g}",
        ]
        for product in plan.products
        if product.units > 0
    ]
    headings = ["Buy", "Units", "Paid today", "Pays", "Years"]
    console.print(table(headings, rows) if rows else "Buy nothing.")


_RISK_HEADINGS = ["Shortfall", "95% interval", "Chance short", "Paid today"]


def _risk(plan: ScoredPlan) -> list[str]:
    chance = plan.shortfall_probability
    return [
        amount(plan.shortfall.estimate),
        f"{amount(plan.shortfall.low)} to {amount(plan.shortfall.high)}",
        f"{chance.estimate:.2%}" if chance.estimate >= 1e-4 else f"< {100 * chance.high:.2g}%",
        amount(plan.total_premium),
    ]


def _show_warnings(console: Console, warnings: Iterable[str]) -> None:
    for warning in warnings:
        console.print(f"Note: {warning}", style="yellow")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for number, heading in enumerate(headings):
        grid.add_column(heading, justify="right" if number else "left", overflow="fold")
    for row in rows:
        grid.add_row(*row)
    return grid


def amount(value: float) -> str:
    """At least three significant digits, whatever the money unit."""
    if value == 0 or abs(value) < 1e-4:
        return f"{value:.3g}"
    return f"{value:,.{max(2 - math.floor(math.log10(abs(value))), 0)}f}"
