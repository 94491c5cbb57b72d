"""How a solve is asked for and how it ended. Light to import, as the request models use it."""

from enum import StrEnum
from typing import Literal

Method = Literal["fast", "extensive"]


class Status(StrEnum):
    """How the wealth-sign loop ended. Whatever the status, the plan is the best one met."""

    CONVERGED = "converged"
    CYCLE = "cycle"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    NUMERICAL_TROUBLE = "numerical_trouble"
