"""An answer in a few sentences."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from service.core.notices import notices_of
from service.core.phrases import Phrase, Phrased
from service.core.wording import age_in_prose, chance_in_words, shortened
from service.plans.chances import LEAST_CHANCE, chance_as_said, chances_as_said
from service.plans.claims import baselines_claims, claim_clauses, claims_in_words
from service.plans.drawing import drawing_rule, drawing_sentences, first_opening
from service.plans.input_warnings import MISREAD
from service.plans.outcomes import SpendingRuleOutput, StressOutput
from service.plans.phrases import money, years_in_words
from service.plans.results import Advice, PlanSummary, Purchase, SafeSaving, ScoredPlan
from service.scenario.household import called
from service.scenario.markets import AssetMix
from service.scenario.model import Scenario
from solver.affording import AFFORDABLE_CHANCE
from solver.case import Case

# Above this chance, that the money will run out is the news, and comes before the plan.
LIKELY = 0.5
# A difference in the bequest is mentioned from this share of a year's living cost.
_NOTABLE_BEQUEST = 0.02


def advice_summary(scenario: Scenario, advice: Advice) -> str:
    plan = advice.recommended
    doing, running_out = (
        _doing(scenario, plan, advice.spending_rule),
        _running_out(scenario, advice),
    )
    risk = [_risk(scenario, plan, advice), *_under_stress(plan, advice.stresses)]
    if plan.shortfall_probability.estimate > LIKELY:
        return unless_misread(
            advice.remarks(), [*running_out, "At your own living cost:", *doing, *risk]
        )
    return unless_misread(advice.remarks(), [*doing, risk[0], *running_out, *risk[1:]])


def plan_summary_in_words(
    scenario: Scenario,
    plan: ScoredPlan,
    rule: SpendingRuleOutput | None,
    stresses: Sequence[StressOutput],
) -> str:
    risk = [_risk(scenario, plan), *_when_short(scenario, plan), *_under_stress(plan, stresses)]
    return unless_misread(plan.remarks(), [*_doing(scenario, plan, rule), *risk])


def spending_rule(scenario: Scenario, case: Case) -> SpendingRuleOutput | None:
    if not (rule := case.spending_rule):
        return None
    household, years = case.household, case.household.years
    multiples = rule.multiples(years)
    floors = case.target / [(1 + household.inflation.rate) ** (year + 1) for year in range(years)]
    below = floors + multiples * household.living_costs
    later = [
        Phrased("line_later", f", to {money(scenario, line)} in {at} years", line=line, years=at)
        for at, line in enumerate(below)
        if at in (10, 20)
    ]
    ladders = " (not counting any set aside in bonds)" * scenario.ladders
    sentences = [
        Phrased(
            "spend_less_with_ladders" if ladders else "spend_less",
            f"Spend {100 * rule.share:g}% less while savings are under {money(scenario, below[0])}"
            f"{ladders}, or just enough less to get back there.",
            share=rule.share,
            line=below[0],
        ),
        Phrased(
            "line_falls_to" if later else "line_falls",
            f"That line is at today's prices, and falls with age{''.join(later)}.",
            later=later,
        ),
    ]
    return SpendingRuleOutput(
        statement=" ".join(sentences),
        phrases=[one.phrase for one in sentences],
        share=rule.share,
        savings_below=below.tolist(),
        years_of_cost=multiples.tolist(),
    )


def claiming_rule(scenario: Scenario, plan: PlanSummary) -> str:
    claims = claims_in_words(
        scenario, plan.claim_ages, plan.employee_claim_ages, plan.survivor_claim_age
    )
    return f"{_capital(claims)}." if claims else "There is no claim left to make."


def rules_of(scenario: Scenario, plan: ScoredPlan) -> dict[str, Any]:
    """The fields that say when to claim and how to draw, in English and as phrases."""
    ages = plan.claim_ages, plan.employee_claim_ages, plan.survivor_claim_age
    claims = [one.phrase for one in claim_clauses(scenario, *ages)]
    return {
        "claiming_rule": claiming_rule(scenario, plan),
        "claiming_phrases": claims or [Phrase(code="no_claim")],
        "drawing_rule": drawing_rule(scenario, plan),
        "drawing_phrases": [one.phrase for one in drawing_sentences(scenario, plan)],
    }


def mix_in_words(mix: AssetMix) -> str:
    if isinstance(mix, str):
        return mix
    ends = (f"{point.domestic_stock + point.foreign_stock:.0%}" for point in (mix[0], mix[-1]))
    return f"{' to '.join(dict.fromkeys(ends))} stocks"


def unless_misread(warnings: list[str], sentences: Iterable[str]) -> str:
    """No advice is worded for amounts that were probably misread."""
    if any(notice.code in MISREAD for notice in notices_of(warnings)):
        return (
            "Some amounts look like a month's or a week's, but were read as a year's, so do not "
            "act on this answer. Check the living cost and the pensions, and ask again."
        )
    return " ".join(sentences)


def _capital(text: str) -> str:
    return f"T{text[1:]}" if text.startswith("the ") else text


def _product(scenario: Scenario, bought: Purchase) -> str:
    who, pays = called(scenario.people, bought.person), money(scenario, bought.benefit)
    name = shortened(bought.name) + f" out of the {scenario.public_pension.pot_name}" * (
        bought.source == "pension_pot"
    )
    if bought.annual_premium:
        return f"{name}, which pays {pays} if {who} dies within {bought.term_years:g} years"
    start = scenario.people[bought.person].age + bought.deferral_years
    when = f" from {age_in_prose(start)}" if bought.deferral_years else ""
    lasting = "life" if bought.term_years is None else years_in_words(bought.term_years)
    terms = next((one for one in scenario.offers() if one.name == bought.name), None)
    rise, share = (getattr(terms, term, 0) for term in ("escalation", "survivor_share"))
    more = f", rising by {100 * rise:g}% a year" * bool(rise)
    more += f", with {share:.0%} for the survivor" * bool(share)
    return f"{name}, which pays {who} {pays} a year{when} for {lasting}{more}"


def _ladder(scenario: Scenario, ladder: SafeSaving) -> str:
    where = f" of the {scenario.public_pension.pot_name}" * (ladder.source == "pension_pot")
    kept = f"Keep {money(scenario, ladder.amount)}{where} in deposits"
    if ladder.term_years <= 1:
        return f"{kept}, for this year's spending."
    return (
        f"{kept} or government bonds that pay out {money(scenario, ladder.payment)} a year for "
        + years_in_words(ladder.term_years - ladder.deferral_years)
        + f", starting in {ladder.deferral_years + 1} years" * bool(ladder.deferral_years)
        + f", rising by {100 * ladder.escalation:g}% a year" * bool(ladder.escalation)
        + "."
    )


def _doing(scenario: Scenario, plan: ScoredPlan, rule: SpendingRuleOutput | None) -> list[str]:
    sentences = [claiming_rule(scenario, plan)]
    bought = [
        f"{money(scenario, one.premium)}{' a year' * bool(one.annual_premium)} for "
        + _product(scenario, one)
        for one in plan.products
        if one.units > 0
    ]
    if bought or plan.products:
        sentences.append(
            f"Pay {'; and '.join(bought)}." if bought else "Buy no annuity or insurance."
        )
    sentences += [_ladder(scenario, ladder) for ladder in plan.safe_savings]
    sentences += filter(None, [drawing_rule(scenario, plan)])
    if plan.asset_mix is not None:
        sentences.append(f"Hold {mix_in_words(plan.asset_mix)}.")
    if rule:
        cuts = plan.spending_cuts
        sentences.append(rule.statement)
        if cuts.probability >= LEAST_CHANCE:
            sentences.append(
                f"The chance of any cut is {chance_in_words(cuts.probability)}, for "
                f"{max(cuts.mean_years, 1):.0f} of the years on average."
            )
    return sentences


def running_short(scenario: Scenario) -> str:
    if scenario.target_wealth:
        return "falling below the target"
    return "dipping into the reserve" if scenario.reserve else "running out of savings"


def _risk(scenario: Scenario, plan: PlanSummary, advice: Advice | None = None) -> str:
    opening = f"The chance of {running_short(scenario)} is"
    usual, change = (advice.baseline, advice.against_baseline) if advice else (None, None)
    if not (usual and change and (change.shortfall or change.expected_bequest)):
        return f"{opening} {chance_as_said(plan.shortfall_probability)}."
    own, other = chances_as_said(plan.shortfall_probability, usual.shortfall_probability)
    against = "as it is" if own == other else f"against {other}"
    heirs = "about as much"
    if abs(change.expected_bequest) >= _NOTABLE_BEQUEST * scenario.yearly_living_cost():
        side = "more" if change.expected_bequest > 0 else "less"
        heirs = f"{money(scenario, abs(change.expected_bequest))} {side}"
    milder = ""
    if change.shortfall < 0 < change.shortfall_probability and against != "as it is":
        share = -change.shortfall / usual.shortfall.estimate
        milder = f"But you would be short by less: {max(share, 0.01):.0%} less, over all futures. "
    when = baselines_claims(scenario, usual)
    claiming = f"claim {when} and " * bool(when)
    return (
        f"{opening} {own}, {against} if you {claiming}change nothing. "
        f"{milder}Heirs get {heirs} on average, at today's prices."
    )


def _when_short(scenario: Scenario, plan: PlanSummary) -> Iterator[str]:
    chance = plan.shortfall_probability.estimate
    if chance > AFFORDABLE_CHANCE and (ages := plan.first_short_ages):
        who = min(range(len(ages)), key=ages.__getitem__)
        when = f"by the time {called(scenario.people, who)} is {ages[who]:.0f}"
        if opens := first_opening(scenario, ages[who] - scenario.people[who].age):
            when += f", before a {scenario.public_pension.pot_name} can be drawn on at {opens:g}"
        event = "fall too low" if scenario.target_wealth or scenario.reserve else "run out"
        if chance > LIKELY:
            yield f"Your savings are likely to {event}, typically {when}."
        else:
            yield f"If the savings do {event}, it is typically {when}."


def _running_out(scenario: Scenario, advice: Advice) -> Iterator[str]:
    yield from _when_short(scenario, advice.recommended)
    if cost := advice.affordable_living_cost:
        ages, survivors = advice.affordable_claim_ages or [], advice.affordable_survivor_claim_age
        claims = claims_in_words(scenario, ages, None, survivors)
        yield (
            f"A living cost of about {money(scenario, cost)} a year would bring the chance down to "
            f"{AFFORDABLE_CHANCE:.0%}" + (f", if {claims.replace(';', ' and')}." if claims else ".")
        )
    yield from (one.message for one in advice.notices if one.code == "nothing_affordable")


def _under_stress(plan: PlanSummary, stresses: Sequence[StressOutput]) -> Iterator[str]:
    if not stresses:
        return
    least, *_, worst = sorted([*stresses] * 2, key=lambda one: one.shortfall_probability.estimate)
    low, high = chances_as_said(least.shortfall_probability, worst.shortfall_probability)
    if low == high:
        yield f"Under every stress that was tried, the chance is {high}."
    else:
        yield (
            f"If the assumptions are wrong, the chance runs from {low} to {high}. It is highest if "
            f"{worst.description}."
        )
