"""How shortfall is measured and how it is minimised: shared by scenarios and bare programmes."""

from typing import Annotated

import numpy as np
from pydantic import Field, Tag

from actuarial.arrays import Floats
from service.core.limits import MAX_EXTENSIVE_PATH_YEARS
from service.core.models import (
    BY_SHAPE,
    FIRST_FAULT,
    WHOLE,
    Input,
    Output,
    SignedMoney,
    refuse,
    require_length,
)
from solver.sign_loop import Method, Solution, SolverOptions, Status

TargetWealth = Annotated[
    Annotated[SignedMoney, Tag("one")] | Annotated[list[SignedMoney], FIRST_FAULT, Tag("many")],
    BY_SHAPE,
]
TimeWeights = Annotated[list[Annotated[float, Field(ge=0, le=1e6)]], FIRST_FAULT]


class SolverInput(Input):
    """When the wealth-sign loop stops. It then returns the best plan that it has met."""

    tolerance: Annotated[float, Field(ge=0, le=1)] = 1e-6
    """Stop once at most this share of all path-years changes sign, as a decimal."""
    max_iterations: Annotated[int, Field(ge=1, le=100), WHOLE] = 20
    """The most LPs to solve for one choice of claim ages."""
    time_limit: Annotated[float, Field(gt=0, le=3600)] = 120.0
    """Seconds allowed for one choice of claim ages."""


class Solvable(Input):
    method: Method = "fast"
    """`fast` eliminates wealth and adds cuts; `extensive` is the LP as printed. Both solve
    each LP exactly and agree. The wealth-sign loop around them finds a local optimum."""
    solver: SolverInput = SolverInput()
    """When the wealth-sign loop stops."""

    def solver_options(self) -> SolverOptions:
        return SolverOptions(self.method, **self.solver.model_dump())

    def _check_extensive_size(self, path_years: int) -> None:
        if self.method == "extensive" and path_years > MAX_EXTENSIVE_PATH_YEARS:
            refuse(
                "method",
                f"'extensive' takes at most {MAX_EXTENSIVE_PATH_YEARS:,} paths × years, "
                f"not {path_years:,}; 'fast' gives the same answer",
            )


def check_by_year(years: int, target: TargetWealth, weights: TimeWeights | None) -> None:
    if isinstance(target, list):
        require_length("target_wealth", target, years, "year")
    if weights is not None:
        require_length("time_weights", weights, years, "year")
        if max(weights) < 1e-9:
            refuse("time_weights", "has no weight above zero, so no year would count")


def target_by_year(target: TargetWealth, years: int) -> Floats:
    return np.full(years, target, dtype=np.float64)


def weights_by_year(weights: TimeWeights | None, years: int) -> Floats:
    return np.full(years, 1 / years if weights is None else weights, dtype=np.float64)


class IterationOutput(Output):
    """One LP of the wealth-sign loop."""

    purchases: dict[str, float]
    """Units of each product at this LP's optimum."""
    objective: float
    """The true LPM(1) of those purchases, in money."""
    changed_signs: int
    """The number of path-years whose wealth has another sign than this LP assumed. Under
    importance sampling each counts by its path's weight, and the sum is rounded."""


def trace(solution: Solution, names: list[str]) -> list[IterationOutput]:
    return [
        IterationOutput(
            purchases=dict(zip(names, step.units.tolist(), strict=True)),
            objective=step.objective,
            changed_signs=step.changed_signs,
        )
        for step in solution.iterations
    ]


def status_warnings(status: Status) -> list[str]:
    causes = {
        Status.CYCLE: "The search came back to a plan that it had already tried",
        Status.ITERATION_LIMIT: "The search reached solver.max_iterations before it settled",
        Status.TIME_LIMIT: "The search reached solver.time_limit before it settled",
        Status.NUMERICAL_TROUBLE: "The amounts differ too much in size for the solver",
    }
    ending = "These purchases are the best that it found, and may not be the best there are."
    return [f"{causes[status]}. {ending}"] if status in causes else []
