"""A plan's answer as tables for a person to read."""

from rich.console import Console

from service.core.calculation import Calculation
from service.core.models import Output
from service.core.terminal import show_calculation, show_notes, table
from service.core.wording import age_in_words, ages_in_words, amount, shortened
from service.plans.frontier import FrontierResponse
from service.plans.lpm import LpmResponse
from service.plans.results import (
    EvaluateResponse,
    OptimizeResponse,
    PlanOption,
    PlanSummary,
    SensitivityResponse,
)
from service.plans.spending import SpendingResponse
from service.scenario.markets import AssetMix
from service.scenario.model import Scenario

__all__ = ["show", "table"]

_YEARS_BETWEEN_ROWS = 5
_MOST_OPTIONS_SHOWN = 12


def show(console: Console, result: Output) -> None:
    match result:
        case OptimizeResponse():
            _show_advice(console, result)
        case SpendingResponse():
            console.print(f"Spend up to {amount(result.living_cost)} a year.", style="bold")
            _show_advice(console, result)
        case FrontierResponse():
            _show_frontier(console, result)
        case EvaluateResponse():
            _show_evaluation(console, result)
        case SensitivityResponse():
            _show_sensitivity(console, result)
        case LpmResponse():
            _show_solution(console, result)
        case Calculation():
            show_calculation(console, result)
        case _:
            console.print_json(result.model_dump_json())


def _show_advice(console: Console, advice: OptimizeResponse | SpendingResponse) -> None:
    best, options = advice.recommended, advice.options
    _show_plan(console, "Claim at", best, advice.assumptions)

    def row(option: PlanOption) -> list[str]:
        return [_label(option), *_risk(option), _verdict(option, best)]

    if len(options) > _MOST_OPTIONS_SHOWN:
        console.print(f"The safest of {len(options)} options; --json has them all.")
        options = sorted(options, key=lambda item: item.rank)
    console.print(table(["Claim at", *_RISK_HEADINGS, ""], map(row, options[:_MOST_OPTIONS_SHOWN])))
    show_notes(console, advice.warnings)


def _show_frontier(console: Console, result: FrontierResponse) -> None:
    console.print(f"From safest to most generous. {_unit(result.assumptions)}", style="bold")
    rows = (
        [
            _label(point),
            *_risk(point)[::2],
            amount(point.total_premium),
            amount(point.expected_bequest.estimate),
        ]
        for point in result.points
        if point.expected_bequest
    )
    console.print(table(["Claim at", *_RISK_HEADINGS[::2], "Paid today", "Bequest"], rows))
    show_notes(console, result.warnings)


def _label(plan: PlanSummary) -> str:
    label = ages_in_words(plan.claim_ages)
    if plan.employee_claim_ages:
        label += f"\nemp. {ages_in_words(plan.employee_claim_ages)}"
    return label if plan.asset_mix is None else f"{label}\n{_mix(plan.asset_mix)}"


def _mix(mix: AssetMix) -> str:
    if isinstance(mix, str):
        return mix
    ends = (f"{point.domestic_stock + point.foreign_stock:.0%}" for point in (mix[0], mix[-1]))
    return f"{' to '.join(dict.fromkeys(ends))} stocks"


def _unit(scenario: Scenario) -> str:
    if not (currency := scenario.public_pension.currency):
        return "Money is in the scenario's own unit."
    multiple = "" if scenario.money_unit == 1 else f"units of {scenario.money_unit:,.10g} "
    return f"Money is in {multiple}{currency}."


def _show_evaluation(console: Console, plan: EvaluateResponse) -> None:
    for person, age in enumerate(plan.death_ages or []):
        if age is not None:
            named = plan.assumptions.people[person].name
            who = ("" if named else "the ") + _who(plan.assumptions, person)
            console.print(f"If {who} dies at {age:g}:")
    _show_plan(console, "Claiming at", plan, plan.assumptions)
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
    show_notes(console, plan.warnings)


def _show_sensitivity(console: Console, result: SensitivityResponse) -> None:
    rows = (
        [
            shortened(str(point.value)) if option is point.options[0] else "",
            ages_in_words(option.claim_ages),
            *_risk(option)[:3],
            _verdict(option, point.recommended),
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
    show_notes(console, dict.fromkeys(warnings))


def _show_solution(console: Console, result: LpmResponse) -> None:
    console.print(f"LPM(1) is {amount(result.objective)} ({result.status}).", style="bold")
    rows = ([shortened(name), amount(units)] for name, units in result.purchases.items())
    console.print(table(["Product", "Units"], rows))
    show_notes(console, result.warnings)


def _show_plan(console: Console, opening: str, plan: PlanSummary, scenario: Scenario) -> None:
    ages = ages_in_words(plan.claim_ages)
    if len(set(plan.claim_ages)) > 1:
        each = (
            f"{age_in_words(age)} ({_who(scenario, person)})"
            for person, age in enumerate(plan.claim_ages)
        )
        ages = " and ".join(each)
    if plan.employee_claim_ages:
        ages += f", the employee pension at {ages_in_words(plan.employee_claim_ages)}"
    if plan.asset_mix is not None:
        ages += f", holding {_mix(plan.asset_mix)}"
    console.print(f"{opening} {ages}.", style="bold", end=" ")
    console.print(_unit(scenario))
    rows = [
        [
            shortened(product.name),
            _who(scenario, product.person),
            amount(product.premium),
            amount(product.annual_premium),
            amount(product.benefit),
            "life" if product.term_years is None else f"{product.term_years:g}",
        ]
        for product in plan.products
        if product.units > 0
    ]
    headings = ["Buy", "For", "Paid today", "Then yearly", "Pays", "Years"]
    console.print(table(headings, rows) if rows else "Buy nothing.")


def _who(scenario: Scenario, person: int) -> str:
    if name := scenario.people[person].name:
        return shortened(name)
    sexes = [member.sex for member in scenario.people]
    if len(set(sexes)) < len(sexes):
        return ("first person", "second person")[person]
    return "man" if sexes[person] == "male" else "woman"


_RISK_HEADINGS = ["Shortfall", "95% interval", "Chance short", "Paid today"]


def _risk(plan: PlanSummary) -> list[str]:
    chance = plan.shortfall_probability
    return [
        amount(plan.shortfall.estimate),
        f"{amount(plan.shortfall.low)} to {amount(plan.shortfall.high)}",
        f"{chance.estimate:.2%}" if chance.estimate >= 1e-4 else f"< {100 * chance.high:.2g}%",
        amount(plan.total_premium),
    ]


def _verdict(option: PlanOption, best: PlanOption) -> str:
    return "best" if option is best else "tied" if option.tied_with_best else "safe" * option.safe
