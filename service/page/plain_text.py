"""An answer without charts, for previews in mail programs, which run no scripts."""

import io
from collections.abc import Iterator

from rich.console import Console

from service.core.models import Output
from service.core.notices import Warned
from service.page.catalogue import Language, messages
from service.plans import terminal
from service.plans.backtest import BacktestResponse
from service.plans.comparison_models import CompareResponse
from service.plans.frontier import FrontierResponse
from service.plans.input_warnings import MISREAD
from service.plans.results import Advice, PlanSummary, Provenance
from service.plans.spending import SpendingResponse
from service.scenario.model import Scenario

_LEAST_CHANCE = 1e-5


def plain_text(result: Output, language: Language) -> str:
    """The command line's answer. That is in English, so other languages get its gist first."""
    assert isinstance(result, Warned)
    assert isinstance(result, Provenance)
    text = io.StringIO()
    if language != "en":
        print(*_Gist(result.assumptions, language).lines(result), "", sep="\n", file=text)
    console = Console(
        file=text, width=80, color_system=None, markup=False, emoji=False, highlight=False
    )
    # A report is for the household, so it leaves out the warnings' hints for programmers.
    warnings = [notice.message for notice in result.notices]
    terminal.show(console, result.model_copy(update={"warnings": warnings}))
    return text.getvalue()


class _Gist:
    """The main figures, in the catalogue's words under `gist:`."""

    def __init__(self, scenario: Scenario, language: Language) -> None:
        self.scenario, self.words = scenario, messages(language)

    def lines(self, result: Warned) -> Iterator[str]:
        if any(notice.code in MISREAD for notice in result.notices):
            yield self._say("misread")
        if isinstance(result, SpendingResponse):
            yield self._say("living_cost", amount=self._money(result.living_cost))
        if isinstance(result, Advice):
            yield from self._plan(self._say("recommended"), result.recommended)
        if isinstance(result, FrontierResponse):
            yield from self._plan(self._say("safest"), result.points[0])
            if len(result.points) > 1:
                yield from self._plan(self._say("richest"), result.points[-1])
        if isinstance(result, CompareResponse):
            better = result.better
            yield (
                self._say("neither") if better is None else self._say("better", letter="AB"[better])
            )
            for letter, plan in zip("AB", result.plans, strict=True):
                heading = self._say("compared", letter=letter, name=plan.name or "")
                yield from self._plan(heading, plan)
        if isinstance(result, BacktestResponse):
            short = sum(cohort.ran_short for cohort in result.cohorts)
            yield self._say("history", short=short, count=len(result.cohorts))
        if result.notices:
            yield self._say("notices", count=len(result.notices))
        yield self._say("in_english")

    def _plan(self, heading: str, plan: PlanSummary) -> Iterator[str]:
        yield heading
        for place, person in enumerate(self.scenario.people):
            who = person.name or self._say(person.sex, age=int(person.age))
            basic = plan.claim_ages[place]
            employee = (plan.employee_claim_ages or plan.claim_ages)[place]
            if person.basic_pension + person.employee_pension > 0:
                ages = {"age": self._age(basic), "employee": self._age(employee)}
                yield self._say("claim" if basic == employee else "claims_apart", who=who, **ages)
        if plan.survivor_claim_age:
            yield self._say("survivors_claim", age=self._age(plan.survivor_claim_age))
        risk = plan.shortfall_probability
        if risk.estimate < _LEAST_CHANCE:
            yield self._say("chance_under", percent=f"{100 * max(risk.high, _LEAST_CHANCE):.2g}")
        elif risk.estimate > 0.99:
            yield self._say("chance_over", percent=99)
        else:
            yield self._say("chance", percent=f"{100 * risk.estimate:.2g}")
        amounts = {
            "paid": plan.total_premium,
            "set_aside": plan.set_aside(),
            "bequest": plan.expected_bequest.estimate if plan.expected_bequest else 0,
        }
        yield from (self._say(key, amount=self._money(it)) for key, it in amounts.items() if it > 0)

    def _age(self, age: float) -> str:
        years, months = divmod(round(12 * age), 12)
        return self._say("age_and_months" if months else "age", years=years, months=months)

    def _money(self, amount: float) -> str:
        symbol = self.scenario.public_pension.currency_symbol
        size = int(amount * self.scenario.money_unit)
        if symbol == "¥" and size >= 10_000:
            return self._say("myriad_yen", count=f"{size // 10_000:,}")
        return f"{symbol}{size:,}"

    def _say(self, key: str, **values: object) -> str:
        return self.words[f"gist:{key}"].format(**values)
