"""A plan's answer as tables for a person to read."""

from collections.abc import Sequence

from rich.console import Console

from service.core.calculation import Calculation
from service.core.models import Output
from service.core.terminal import show_calculation, show_notes, table
from service.core.wording import ages_in_words, amount, printable, shortened
from service.plans.backtest import BacktestResponse
from service.plans.claims import baselines_claims, claim_ages_in_words
from service.plans.comparison_models import ComparedPlan, CompareResponse
from service.plans.comparison_words import plan_names
from service.plans.frontier import FrontierResponse
from service.plans.input_warnings import MISREAD
from service.plans.lpm import LpmResponse
from service.plans.outcomes import Estimate, StressOutput
from service.plans.results import (
    Advice,
    EvaluateResponse,
    OptimizeResponse,
    PlanOption,
    PlanSummary,
    ScoredPlan,
    SensitivityResponse,
)
from service.plans.spending import SpendingResponse
from service.plans.summary import mix_in_words
from service.scenario.household import called
from service.scenario.model import Scenario
from service.scenario.savings import build_savings

__all__ = ["show", "table"]

_WIDTH = 80
_YEARS_BETWEEN_ROWS = 5
_MOST_OPTIONS_SHOWN = 12
_MOST_COHORTS_SHOWN = 10

Row = dict[str, str]


def show(console: Console, result: Output) -> None:
    match result:
        case OptimizeResponse() | SpendingResponse():
            _show_advice(console, result)
        case FrontierResponse():
            _show_frontier(console, result)
        case EvaluateResponse():
            _show_evaluation(console, result)
        case CompareResponse():
            _show_comparison(console, result)
        case BacktestResponse():
            _show_backtest(console, result)
        case SensitivityResponse():
            _show_sensitivity(console, result)
        case LpmResponse():
            _show_solution(console, result)
        case Calculation():
            show_calculation(console, result)
        case _:
            console.print_json(result.model_dump_json())


def _show_advice(console: Console, advice: OptimizeResponse | SpendingResponse) -> None:
    best, options, scenario = advice.recommended, advice.options, advice.assumptions
    notes = _show_opening(console, advice)
    _show_purchases(console, best, scenario)
    ranking = _ranking(advice, scenario)
    if len(options) > _MOST_OPTIONS_SHOWN:
        ranking += f" These are the best of {len(options)} options; --json has them all."
        options = sorted(options, key=lambda item: item.rank)[:_MOST_OPTIONS_SHOWN]
    rows = [_option(scenario, option, _verdict(option, advice)) for option in options]
    if (usual := advice.baseline) and not _is_same(usual, best):
        when = baselines_claims(scenario, usual)
        ranking += f" The baseline {f'claims {when} and ' * bool(when)}changes nothing."
        rows = [row for row, one in zip(rows, options, strict=True) if not _is_same(usual, one)]
        rows.append(_option(scenario, usual, "baseline"))
    console.print(ranking, width=_WIDTH)
    _show_rows(console, rows)
    _show_stresses(console, advice.stresses, scenario)
    _show_draws(console, best, scenario)
    show_notes(console, notes)


def _show_opening(
    console: Console,
    answer: OptimizeResponse | SpendingResponse | EvaluateResponse | CompareResponse,
) -> list[str]:
    """The summary, with any amounts that look misread. It returns the other warnings."""
    console.print(answer.summary, style="bold", width=_WIDTH)
    pairs = zip(answer.warnings, answer.notices, strict=True)
    doubts = [text for text, notice in pairs if notice.code in MISREAD]
    show_notes(console, doubts)
    reading = "What follows takes those amounts as a year's. " * bool(doubts)
    console.print(f"\n{reading}{_unit(answer.assumptions)}", width=_WIDTH)
    return [text for text in answer.warnings if text not in doubts]


def _ranking(advice: Advice, scenario: Scenario) -> str:
    safe = f"Safe options come first, by {scenario.second_aim.replace('_', ' ')}; the rest"
    subject = safe if advice.flat else "Options"
    if not advice.recommended.excess_cost:
        return f"{subject} are ranked by shortfall."
    return (
        f'{subject} are ranked by "Worse by", which weighs shortfall and any cuts against wealth '
        f"(price of risk: {scenario.price_of_risk})."
    )


def _is_same(plan: PlanSummary, other: PlanSummary) -> bool:
    def terms(one: PlanSummary) -> object:
        bought = {name: units for name, units in one.purchases.items() if units}
        claims = one.claim_ages, one.employee_claim_ages, one.survivor_claim_age
        return claims, one.asset_mix, bought

    return terms(plan) == terms(other)


def _option(scenario: Scenario, option: PlanOption, verdict: str) -> Row:
    label = _label(scenario, option)
    if not option.excess_cost:
        paid = amount(option.total_premium)
        return {"Claim at": label, **_risk(option), "Paid\ntoday": paid, "": verdict}
    return {
        "Claim at": label,
        "Worse by": amount(option.excess_cost.estimate),
        "Chance short": _chance(option.shortfall_probability),
        **_bequest(option),
        "": verdict,
    }


def _show_draws(console: Console, plan: ScoredPlan, scenario: Scenario) -> None:
    """Each kind of account has one column, so that the table fits however many there are."""
    if not (savings := build_savings(scenario)):
        return
    rows = []
    for year in plan.by_year:
        if (books := year.statement) and (year.year == 1 or year.year % _YEARS_BETWEEN_ROWS == 0):
            drawn = dict.fromkeys((one.kind for one in savings.accounts), 0.0)
            for one in savings.accounts:
                drawn[one.kind] += books.drawn.get(one.name, 0.0)
            rows.append(
                {"Age": ages_in_words(year.ages)}
                | {
                    kind.replace("_", " ").capitalize(): amount(sum_) if sum_ >= 1e-4 else "0"
                    for kind, sum_ in drawn.items()
                }
                | {"Tax and\npremiums": amount(books.tax + books.social_insurance)}
            )
    console.print(
        "Drawn from each kind of account, on average; --json has every year.", width=_WIDTH
    )
    _show_rows(console, rows)


def _show_stresses(console: Console, stresses: Sequence[StressOutput], scenario: Scenario) -> None:
    def ages(stress: StressOutput) -> str:
        return _ages(
            scenario,
            stress.best_claim_ages,
            stress.best_employee_claim_ages,
            stress.best_survivor_claim_age,
        )

    rows = [
        {
            "If": printable(stress.description),
            "Chance short": _chance(stress.shortfall_probability),
            "Better ages": ages(stress) if stress.changes_ages else "none",
        }
        for stress in sorted(stresses, key=lambda one: -one.shortfall_probability.estimate)
    ]
    _show_rows(console, rows)


def _show_frontier(console: Console, result: FrontierResponse) -> None:
    console.print(f"From safest to most generous. {_unit(result.assumptions)}", style="bold")
    rows = [
        {
            "Claim at": _label(result.assumptions, point),
            **_risk(point, with_interval=False),
            "Paid\ntoday": amount(point.total_premium),
            "Set\naside": _if_any(point.set_aside()),
            **_bequest(point),
        }
        for point in result.points
    ]
    _show_rows(console, rows)
    show_notes(console, result.warnings)


def _show_evaluation(console: Console, plan: EvaluateResponse) -> None:
    for person, age in enumerate(plan.death_ages or []):
        if age is not None:
            console.print(f"If {called(plan.assumptions.people, person)} dies at {age:g}:")
    notes = _show_opening(console, plan)
    _show_purchases(console, plan, plan.assumptions)
    _show_rows(
        console, [{"Claim at": _label(plan.assumptions, plan), **_risk(plan), **_bequest(plan)}]
    )
    years = [
        {
            "Age": ages_in_words(year.ages),
            "Income": amount(year.expected_income),
            "Spending": amount(year.expected_spending),
            "Wealth,\nworst 5%": amount(year.wealth_percentiles.p5),
            "Median": amount(year.wealth_percentiles.p50),
            "Also set\naside": _if_any(year.safe_savings),
        }
        for year in plan.by_year
        if year.year in (1, len(plan.by_year)) or year.year % _YEARS_BETWEEN_ROWS == 0
    ]
    _show_rows(console, years)
    _show_stresses(console, plan.stresses, plan.assumptions)
    _show_draws(console, plan, plan.assumptions)
    show_notes(console, notes)


def _show_comparison(console: Console, result: CompareResponse) -> None:
    scenario, changes, names = result.assumptions, result.differences, plan_names(result)

    def column(plan: ComparedPlan) -> list[str]:
        aside = plan.set_aside()
        sums = map(amount, (plan.total_premium, aside))
        risks = _chance(plan.shortfall_probability), amount(plan.shortfall.estimate)
        return [_label(scenario, plan), *sums, *risks, *_bequest(plan).values(), ""]

    def change(figure: Estimate | None, scale: float = 1, unit: str = "") -> list[str]:
        if figure is None:
            return ["", ""]
        size, low, high = ("+" * (end > 0) + amount(scale * end) for _, end in figure)
        return [size + unit, f"{low} to {high}"]

    differences = {
        "Claim at": change(None),
        "Paid today": change(None),
        "Set aside": change(None),
        "Chance short": change(changes.shortfall_probability, 100, " pt"),
        "Shortfall": change(changes.shortfall),
        "Bequest": change(changes.expected_bequest),
        "Net gain": change(changes.net_gain),
    }
    lines = zip(differences.items(), *map(column, result.plans), strict=True)
    rows = [[name, *figures, *cells] for (name, cells), *figures in lines]
    notes = _show_opening(console, result)
    console.print(f"Each difference is {names[1]} less {names[0]}.", width=_WIDTH)
    headings = ["", *names, "Difference", "95% interval"]
    console.print(table(headings, (row for row in rows if any(row[1:]))), width=_WIDTH)
    for name, plan in zip(names, result.plans, strict=True):
        if any(plan.purchases.values()):
            console.print(f"{name} buys:", width=_WIDTH)
            _show_purchases(console, plan, scenario)
    show_notes(console, notes)


def _show_backtest(console: Console, result: BacktestResponse) -> None:
    console.print(result.summary, style="bold", width=_WIDTH)
    if result.spending_rule:
        console.print(result.spending_rule.statement, width=_WIDTH)
    worst = sorted(result.cohorts, key=lambda one: (not one.ran_short, one.lowest_wealth))
    words = f"\n{_unit(result.assumptions)} Wealth is at the prices of each start year."
    if len(worst) > _MOST_COHORTS_SHOWN:
        words += f" These are the worst {_MOST_COHORTS_SHOWN}; --json has them all."
    console.print(words, width=_WIDTH)
    rows = [
        {
            "Start": str(cohort.start_year),
            "First short": str(cohort.first_short_year or "never"),
            "Lowest wealth": amount(cohort.lowest_wealth),
            "Final wealth": amount(cohort.final_wealth),
            "Years cut": str(cohort.years_cut) if result.spending_rule else "",
        }
        for cohort in worst[:_MOST_COHORTS_SHOWN]
    ]
    _show_rows(console, rows)
    show_notes(console, result.warnings)


def _show_sensitivity(console: Console, result: SensitivityResponse) -> None:
    is_priced = any(point.recommended.excess_cost for point in result.points)
    rows = [
        {
            "Value": shortened(str(point.value)) if option is point.options[0] else "",
            "Claim at": _label(point.assumptions, option),
            "Worse by": amount(option.excess_cost.estimate) if option.excess_cost else "",
            **_risk(option, with_interval=not is_priced),
            "": _verdict(option, point),
        }
        for point in result.points
        for option in point.options
    ]
    console.print(f"Varying {result.field}.", style="bold")
    _show_rows(console, rows)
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


def _show_purchases(console: Console, plan: PlanSummary, scenario: Scenario) -> None:
    products = [
        {
            "Buy": shortened(product.name),
            "For": called(scenario.people, product.person),
            "Paid\ntoday": amount(product.premium),
            "Then\nyearly": _if_any(product.annual_premium),
            "Pays": amount(product.benefit),
            "Years": "life" if product.term_years is None else f"{product.term_years:g}",
        }
        for product in plan.products
        if product.units > 0
    ]
    ladders = [
        {
            "Deposits or bonds": ladder.name,
            "Set aside": amount(ladder.amount),
            "Pays": amount(ladder.payment),
            "Years": f"{ladder.term_years - ladder.deferral_years:.3g}",
        }
        for ladder in plan.safe_savings
    ]
    _show_rows(console, products)
    _show_rows(console, ladders)


def _show_rows(console: Console, rows: Sequence[Row]) -> None:
    """A table, less any column that is empty."""
    if rows:
        headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
        cells = ([row[heading] for heading in headings] for row in rows)
        console.print(table(headings, cells), width=_WIDTH)


def _unit(scenario: Scenario) -> str:
    if not (currency := scenario.public_pension.currency):
        return "Money is in the scenario's own unit."
    multiple = "" if scenario.money_unit == 1 else f"units of {scenario.money_unit:,.10g} "
    return f"Money is in {multiple}{currency}."


def _ages(
    scenario: Scenario,
    basic: Sequence[float],
    employee: Sequence[float] | None,
    survivors: float | None,
) -> str:
    others = {"emp.": employee, "surv.": [survivors] if survivors else None}
    named = (
        f"{name} {claim_ages_in_words(scenario, ages)}" for name, ages in others.items() if ages
    )
    return ", ".join([claim_ages_in_words(scenario, basic), *named])


def _label(scenario: Scenario, plan: PlanSummary) -> str:
    label = _ages(scenario, plan.claim_ages, plan.employee_claim_ages, plan.survivor_claim_age)
    return label if plan.asset_mix is None else f"{label}\n{mix_in_words(plan.asset_mix)}"


def _if_any(value: float) -> str:
    return amount(value) if value else ""


def _chance(chance: Estimate) -> str:
    if chance.estimate >= 1e-4:
        return f"{chance.estimate:.2%}"
    return f"< {100 * chance.high:.2g}%"


def _risk(plan: PlanSummary, *, with_interval: bool = True) -> Row:
    interval = f"{amount(plan.shortfall.low)} to {amount(plan.shortfall.high)}"
    return {
        "Shortfall": amount(plan.shortfall.estimate),
        "95% interval": interval * with_interval,
        "Chance\nshort": _chance(plan.shortfall_probability),
    }


def _bequest(plan: PlanSummary) -> Row:
    return {"Bequest": amount(plan.expected_bequest.estimate) if plan.expected_bequest else ""}


def _verdict(option: PlanOption, advice: Advice) -> str:
    if option.rank == advice.recommended.rank:
        return "best"
    if advice.flat and option.safe:
        return "safe"
    # One that scores better was passed over as a gamble, or for being above a limit on risk.
    if (option.excess_cost or option.excess_shortfall).estimate < 0:
        return "risky"
    return "tied" * option.tied_with_best
