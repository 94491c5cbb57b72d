"""The choices that a scenario leaves to the LP: those that it lists, or a search's finalists."""

from dataclasses import dataclass, replace

from service.scenario.model import Scenario
from service.scenario.search import SearchInput
from simulation.household import ClaimAges
from simulation.tilting import Tilt
from solver.case import Case, Choice
from solver.planning import Progress
from solver.search import Findings, Grid, search
from solver.tuning import tune


@dataclass(frozen=True)
class Shortlist:
    choices: list[Choice]
    tilts: tuple[Tilt, ...]
    findings: Findings | None


def shortlist(scenario: Scenario, case: Case, progress: Progress) -> Shortlist:
    tilts = tune(case)
    if scenario.search is None:
        return Shortlist([scenario.choice(ages) for ages in scenario.claim_options()], tilts, None)
    grid = _grid(scenario, scenario.search)
    findings = search(case, grid, tilts, scenario.search.finalists, progress)
    choices = [item.choice for item in findings.leaders]
    standard = scenario.standard_claim_ages
    if all(age in ages for age, ages in zip(standard, grid.ages, strict=True)):
        choices = [scenario.choice(standard), *choices]
    choices = list(dict.fromkeys(choices))
    if case.anchors:  # The finalists may fail in ways that the usual anchors do not.
        tilts = tune(replace(case, anchors=tuple(dict.fromkeys([*choices[:2], choices[-1]]))))
    return Shortlist(choices, tilts, findings)


def _grid(scenario: Scenario, terms: SearchInput) -> Grid:
    claimants = scenario.claimants()
    ages = [terms.ages(claimant, 12 if terms.step == "month" else 1) for claimant in claimants]
    whole = [
        tuple(open_ages.index(age) for age in terms.ages(claimant, 1) if age in open_ages) or (0,)
        for claimant, open_ages in zip(claimants, ages, strict=True)
    ]

    def choice(basic: ClaimAges, employee: ClaimAges, mix: int | None) -> Choice | None:
        if any(map(scenario.tier_refusal, range(len(basic)), basic, employee)):
            return None
        return scenario.choice(basic, None if employee == basic else employee, mix)

    return Grid(
        ages=tuple(map(tuple, ages)),
        whole=tuple(whole),
        separate_tiers=terms.separate_tiers,
        first_mixes=terms.first_mixes(),
        near_mixes=terms.near_mixes,
        choice=choice,
    )
