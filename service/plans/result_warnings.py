"""What a reader should know about a result before acting on it, in plain words."""

from collections.abc import Iterator, Sequence

from service.core.wording import ages_in_words, chance_in_words, listed
from service.plans.results import PlanOption
from service.scenario.model import Scenario
from solver.case import Case
from solver.outlook import FEWEST_SHORT_PATHS, Outlook
from solver.planning import Option
from solver.sign_loop import Status

RISKY_PROBABILITY = 0.1
LARGE_PREMIUM_SHARE = 0.5
_AIMS = {
    "least_premium": "is the cheapest, then the one that leaves most in bad times",
    "most_bequest": "leaves most to heirs",
    "earliest_claim": "claims earliest",
}


def scoring_warnings(case: Case, outlook: Outlook) -> Iterator[str]:
    """Warns if too few fresh paths fell short for the shortfall to be trusted."""
    short, paths = outlook.score.short_paths, case.fresh_paths
    if short == 0:
        yield (
            f"None of the {paths:,} fresh paths fell short. That is not zero risk: "
            f"the chance could be as high as {chance_in_words(outlook.shortfall_probability.high)}."
        )
    elif short < FEWEST_SHORT_PATHS:
        yield (
            f"Only {short} of the {paths:,} fresh paths fell short, too few to trust the size "
            "of the shortfall. Raise simulation.fresh_paths."
        )
    elif outlook.evidence < FEWEST_SHORT_PATHS:
        yield (
            "A few of the fresh paths carry most of the shortfall, so trust its interval and not "
            "its size. Raise simulation.fresh_paths."
        )


def fitting_warnings(case: Case, option: Option) -> Iterator[str]:
    """Warns if the purchases were chosen on too few short paths to be steady."""
    solution = option.solution
    at_stake = solution.units.any() or option.outlook.score.short_paths > 0
    if option.choice.products and at_stake and solution.short_paths < FEWEST_SHORT_PATHS:
        yield (
            f"The purchases were fitted to a handful of bad paths among {case.paths:,}, so "
            "another seed may buy very different amounts. Raise simulation.paths."
        )


def advice_warnings(
    scenario: Scenario, best: PlanOption, options: Sequence[PlanOption]
) -> Iterator[str]:
    """Warns of ties, unsettled solves, large premiums and a risk that stays high."""
    yield from best.warnings
    others = [option for option in options if option is not best]
    tied = [option for option in others if option.tied_with_best]
    if best.safe and (safe := [option for option in others if option.safe]):
        yield (
            f"The choice is flat: claiming at {_ages(safe, 'or')} looks safe too. Of the safe "
            f"options, this one {_AIMS[scenario.second_aim]}."
        )
    elif tied and scenario.search:
        yield f"These paths cannot tell this plan from {len(tied)} of the other finalists."
    elif tied:
        yield (
            f"These paths cannot tell claiming at {ages_in_words(best.claim_ages)} from claiming "
            f"at {_ages(tied, 'or')}. More paths may separate them."
        )
    if stopped := [option for option in others if option.status != Status.CONVERGED]:
        yield (
            f"The search for purchases did not settle for claims at {_ages(stopped, 'and')}, "
            "which may be better than shown."
        )
    choosing = [claimant.settled_age is None for claimant in scenario.claimants()]
    if scenario.claim_ages is None and scenario.search is None and sum(choosing) == 2:
        yield (
            "Partners were given the same deferral. Different ages are often safer: "
            'add "search": {}, or set claim_ages to "all_pairs", to try them.'
        )
    if best.asset_mix is not None:
        yield "The asset mix suits the returns that were assumed, and is only as good as they are."
    if best.total_premium > LARGE_PREMIUM_SHARE * scenario.initial_wealth:
        yield (
            f"This plan pays {best.total_premium / scenario.initial_wealth:.0%} of your savings in "
            "premiums. An annuity stops at death, and the plan gives no weight to what heirs get."
        )
    if (chance := best.shortfall_probability.estimate) > RISKY_PROBABILITY:
        yield (
            f"Even with the best option, the chance of falling short is {chance_in_words(chance)}. "
            "No claim age or purchase here makes this level of spending safe."
        )


def _ages(options: Sequence[PlanOption], joint: str) -> str:
    return listed(dict.fromkeys(ages_in_words(option.claim_ages) for option in options), joint)


def status_warnings(status: Status) -> list[str]:
    """Warns if the sign loop stopped before it settled."""
    causes = {
        Status.CYCLE: "The search came back to a plan that it had already tried",
        Status.ITERATION_LIMIT: "The search reached solver.max_iterations before it settled",
        Status.TIME_LIMIT: "The search reached solver.time_limit before it settled",
        Status.NUMERICAL_TROUBLE: "The amounts differ too much in size for the solver",
    }
    ending = "These purchases are the best that it found, and may not be the best there are."
    return [f"{causes[status]}. {ending}"] if status in causes else []
