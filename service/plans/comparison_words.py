"""A comparison of two plans in a few sentences."""

from collections.abc import Iterator

from service.core.wording import shortened
from service.plans.chances import chances_as_said
from service.plans.comparison_models import ComparedPlan, CompareResponse
from service.plans.outcomes import Estimate
from service.plans.phrases import money
from service.plans.summary import (
    LIKELY,
    mix_in_words,
    running_short,
    unless_misread,
)
from service.scenario.model import Scenario

_UNDECIDED = {
    "same_plan": "The two plans are the same.",
    "too_close": "It is too close to call: all told, neither plan is clearly ahead.",
    "both_safe": "It is too close to call: both plans are safe, and your second aim does not "
    "separate them.",
}
_BECAUSE = {
    "cuts": "it needs fewer cuts in spending",
    "safe": "only it keeps the chance of running short within what you will bear",
    "gamble": "the other is a gamble, on savings lasting until a late claim, on a riskier mix or "
    "on means tests",
    "least_premium": "both are safe, and it pays less in premiums",
    "most_bequest": "both are safe, and it leaves more to heirs",
    "earliest_claim": "both are safe, and it claims earlier",
}


def plan_names(answer: CompareResponse) -> list[str]:
    return [
        shortened(plan.name) if plan.name else f"Plan {letter}"
        for plan, letter in zip(answer.plans, "AB", strict=True)
    ]


def comparison_summary(answer: CompareResponse) -> str:
    scenario, (first, second) = answer.assumptions, plan_names(answer)
    sentences = [_verdict(answer), *map(_doing, [scenario] * 2, (first, second), answer.plans)]
    if answer.reason != "same_plan":
        own, other = chances_as_said(*(plan.shortfall_probability for plan in answer.plans))
        heirs, amount = answer.differences.expected_bequest, "about as much"
        if heirs.low > 0 or heirs.high < 0:
            side = "more" if heirs.estimate > 0 else "less"
            amount = f"{money(scenario, abs(heirs.estimate))} {side}"
        sentences += [
            f"The chance of {running_short(scenario)} is {own} with {first} and {other} with "
            f"{second}.",
            f"With {second}, heirs get {amount} on average, at today's prices.",
            *_tied_up(answer),
        ]
    return unless_misread(answer.remarks(), sentences)


def _verdict(answer: CompareResponse) -> str:
    if answer.better is None:
        return _UNDECIDED[answer.reason]
    opening, scenario = f"{plan_names(answer)[answer.better]} is better", answer.assumptions
    if answer.reason == "net_gain" and (gain := answer.differences.net_gain):
        # Priced debt dwarfs the savings, so it would make a misleading headline.
        if any(plan.shortfall_probability.estimate > LIKELY for plan in answer.plans):
            return f"{opening}, with risk and wealth weighed together."
        return f"{opening} by {_size(scenario, gain)}, with risk and wealth weighed together."
    if answer.reason == "shortfall":
        size = _size(scenario, answer.differences.shortfall)
        return f"{opening}: its expected shortfall is lower by {size}."
    return f"{opening}: {_BECAUSE[answer.reason]}."


def _tied_up(answer: CompareResponse) -> Iterator[str]:
    """Otherwise a safer plan that leaves as much would seem to lose for no reason."""
    if answer.better is None or answer.reason != "net_gain":
        return
    own, other = answer.plans[answer.better], answer.plans[1 - answer.better]
    paid = [plan.total_premium + plan.set_aside() for plan in (own, other)]
    is_safer = other.shortfall_probability.estimate < own.shortfall_probability.estimate
    if is_safer and paid[1] > paid[0]:
        name = plan_names(answer)[1 - answer.better]
        yield f"{name} is safer, but ties up more money, which counts as a cost."


def _size(scenario: Scenario, difference: Estimate) -> str:
    """Of a difference, with its interval, as seen from the plan that it favours."""
    sign = -1 if difference.estimate < 0 else 1
    low, high = (
        money(scenario, end) for end in sorted([sign * difference.low, sign * difference.high])
    )
    return f"{money(scenario, abs(difference.estimate))} (95% interval {low} to {high})"


def _doing(scenario: Scenario, name: str, plan: ComparedPlan) -> str:
    sums = {
        "Pay {} in premiums today.": plan.total_premium,
        "Set aside {}.": plan.set_aside(),
    }
    steps = [text.format(money(scenario, amount)) for text, amount in sums.items() if amount]
    steps = steps or ["Buy nothing."]
    if plan.asset_mix is not None:
        steps.append(f"Hold {mix_in_words(plan.asset_mix)}.")
    label = name + " (recommended)" * plan.is_recommended
    return " ".join([f"{label}: {plan.claiming_rule}", *steps])
