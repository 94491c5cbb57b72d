"""Released functions that took their choices from the scenario, and not from the case.

A case that a program built for itself has no menu, so these give it the scenario's. Only
`service/moved.py` names this module.
"""

from dataclasses import replace
from typing import Any

from service.plans import advice
from service.scenario.model import Scenario
from solver import shortlist as listing
from solver.case import Case
from solver.planning import Progress
from solver.shortlist import Shortlist


def shortlist(scenario: Scenario, case: Case, progress: Progress) -> Shortlist:
    return listing.shortlist(replace(case, menu=scenario.menu()), progress)


def advise(scenario: Scenario, case: Case, progress: Progress) -> dict[str, Any]:
    return advice.advise(scenario, replace(case, menu=scenario.menu()), progress)
