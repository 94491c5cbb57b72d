"""The inputs that say how paths are drawn, and how shortfall is measured and minimised."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, Tag

from actuarial.arrays import Floats
from service.core import limits
from service.core.limits import MAX_EXTENSIVE_PATH_YEARS
from service.core.models import (
    BY_SHAPE,
    FIRST_FAULT,
    RATE,
    WHOLE,
    Input,
    SignedMoney,
    refuse,
    require_length,
)
from solver.sign_loop import Method, SolverOptions

_PathCount = Annotated[int, Field(ge=2, le=limits.MAX_PATHS), WHOLE]


class SimulationInput(Input):
    """How many futures are drawn. The same seed always gives the same answer."""

    paths: _PathCount = 10_000
    """The number of paths on which purchases are chosen."""
    fresh_paths: _PathCount | None = None
    """The number of other paths on which each plan is then scored. Default: as many as `paths`."""
    seed: Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE] = 0
    """Any whole number; it fixes both samples."""
    sampling: Literal["importance", "plain"] = "importance"
    """`importance` draws bad futures more often and gives them less weight, which steadies the
    answer. `plain` draws every path independently, with equal weight."""
    precision: Annotated[float, Field(ge=0.001, le=0.5), RATE] | None = None
    """Add paths until the 95% interval of the plan's shortfall is within this share of it either
    way, as a decimal. The result's `assumptions` give the paths that it took."""
    time_limit: Annotated[float, Field(gt=0, le=3600)] = 30.0
    """Seconds allowed for reaching `precision`."""

    @property
    def scored_paths(self) -> int:
        return self.fresh_paths or self.paths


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


def extensive_bytes(path_years: int, products: int) -> int:
    """The memory of the LP as printed, in Pyomo and in HiGHS together."""
    return path_years * (5_500 + 200 * products)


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
