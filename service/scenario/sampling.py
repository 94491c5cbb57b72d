"""How many futures are drawn, and how."""

from typing import Annotated, Literal

from pydantic import Field

from service.core import limits
from service.core.models import RATE, WHOLE, Input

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
