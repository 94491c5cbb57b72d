"""What a reader should know before acting on a result, in plain words."""

from collections.abc import Sequence

from service.models.plan_results import PlanOption
from service.models.scenario import Scenario
from solver.case import Case
from solver.outlook import Outlook
from solver.status import Status

# Below this, the standard error is over about a quarter of the estimate.
FEWEST_SHORT_PATHS = 30
RISKY_PROBABILITY = 0.1
OUTLIVING_PROBABILITY = 0.25
LARGE_PREMIUM_SHARE = 0.5
# A yearly rate below this was probably meant as a monthly one.
MONTHLY_LOOKING_RATE = 0.015


def ages_in_words(claim_ages: Sequence[float]) -> str:
    ages = claim_ages[:1] if len(set(claim_ages)) == 1 else claim_ages
    return "/".join(f"{age:g}" for age in ages)


def sampling_warnings(outlook: Outlook) -> list[str]:
    short, paths = outlook.score.short_paths, len(outlook.score.losses)
    if short == 0:
        chance = outlook.shortfall_probability.high
        return [
            f"None of the {paths:,} fresh paths fell short. That is not zero risk: "
            f"the chance could be as high as {100 * chance:.2g}%."
        ]
    if short < FEWEST_SHORT_PATHS:
        return [
            f"Only {short} of the {paths:,} fresh paths fell short, too few to trust the size "
            "of the shortfall. Raise simulation.paths."
        ]
    return []


def scenario_warnings(scenario: Scenario, case: Case) -> list[str]:
    warnings = []
    if scenario.products is None:
        warnings.append("Product prices are illustrative. Give real quotes in products.")
    if scenario.living_cost is None:
        warnings.append(
            f"The living cost, {case.household.living_cost:,.7g} a year, is a survey average for "
            "pensions of this size. The answer depends on it heavily: give your own living_cost."
        )
    for name in ("deferral_increment", "early_reduction"):
        rate = getattr(scenario.public_pension, name)
        if 0 < rate < MONTHLY_LOOKING_RATE:
            warnings.append(
                f"public_pension.{name} is read as {100 * rate:g}% a year. "
                f"If that is a monthly rate, write {12 * rate:g}."
            )
    if (
        min(person.age for person in scenario.people)
        < scenario.public_pension.claiming().earliest_age
    ):
        warnings.append("Earnings and pension contributions before retirement are not modelled.")
    outliving = 1 - float((1 - case.household.survival[:, -1]).prod())
    if outliving > OUTLIVING_PROBABILITY:
        warnings.append(
            f"There is a {outliving:.0%} chance that someone outlives the plan's "
            f"{case.household.years} years, and shortfall after that is not counted. Raise years."
        )
    return warnings


def advice_warnings(case: Case, best: PlanOption, options: Sequence[PlanOption]) -> list[str]:
    warnings = list(best.warnings)
    others = [option for option in options if option is not best]
    if tied := [ages_in_words(option.claim_ages) for option in others if option.tied_with_best]:
        warnings.append(
            f"These paths cannot tell claiming at {ages_in_words(best.claim_ages)} from claiming "
            f"at {' or '.join(tied)}. More paths may separate them."
        )
    if stopped := [ages_in_words(o.claim_ages) for o in others if o.status != Status.CONVERGED]:
        warnings.append(
            f"The search for purchases did not settle for claims at {' and '.join(stopped)}, "
            "which may be better than shown."
        )
    if best.total_premium > LARGE_PREMIUM_SHARE * case.initial_wealth:
        warnings.append(
            f"This plan pays {best.total_premium / case.initial_wealth:.0%} of your savings in "
            "premiums. An annuity stops at death, and the plan gives no weight to what heirs get."
        )
    if best.shortfall_probability.estimate > RISKY_PROBABILITY:
        warnings.append(
            f"Even the best option has a {best.shortfall_probability.estimate:.0%} chance of "
            "falling short. The measure counts only the size of debts, so it may favour a gamble; "
            "spending less is the remedy."
        )
    return warnings
