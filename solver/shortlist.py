"""The choices that are handed to the LP: those that a case lists, or a search's finalists."""

from dataclasses import dataclass, replace

from simulation.household import ClaimAges
from simulation.tilting import Tilt
from solver.case import Case
from solver.menu import Choice, Menu, SearchSpace
from solver.planning import Progress
from solver.search import Findings, Grid, search
from solver.tuning import tune


@dataclass(frozen=True)
class Shortlist:
    """The choices to solve, the sampling tilts tuned for them, and what any search found."""

    choices: list[Choice]
    tilts: tuple[Tilt, ...]
    findings: Findings | None


def shortlist(case: Case, progress: Progress) -> Shortlist:
    """The case's listed choices; or after a search, the standard ages and then the finalists."""
    menu, space, tilts = case.menu, case.menu.search, tune(case)
    if space is None:
        return Shortlist([menu.choice(ages) for ages in menu.listed], tilts, None)
    findings = search(case, grid_of(menu, space), tilts, space.finalists, progress)
    choices = [item.choice for item in findings.leaders]
    if all(age in ages for age, ages in zip(menu.standard_ages, space.ages, strict=True)):
        choices = [menu.choice(menu.standard_ages), *choices]
    choices = list(dict.fromkeys(choices))
    if case.anchors:  # The finalists may fail on other kinds of path, so tune again on them.
        tilts = tune(replace(case, anchors=tuple(dict.fromkeys([*choices[:2], choices[-1]]))))
    return Shortlist(choices, tilts, findings)


def grid_of(menu: Menu, space: SearchSpace) -> Grid:
    def choice(basic: ClaimAges, employee: ClaimAges, mix: int | None) -> Choice | None:
        if not space.allows(basic, employee):
            return None
        return menu.choice(basic, None if employee == basic else employee, mix)

    return Grid(
        ages=space.ages,
        whole=space.whole,
        separate_tiers=space.separate_tiers,
        first_mixes=space.first_mixes,
        near_mixes=lambda mix: space.near_mixes[mix],
        choice=choice,
    )
