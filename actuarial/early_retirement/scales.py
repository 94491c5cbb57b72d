"""A scheme's own scale of early retirement factors."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np


class Scale(Protocol):
    def factor(self, years_early: float) -> float: ...


@dataclass(frozen=True)
class SimpleDiscount:
    rate: float

    def factor(self, years_early: float) -> float:
        return 1 - self.rate * years_early


@dataclass(frozen=True)
class CompoundDiscount:
    rate: float

    def factor(self, years_early: float) -> float:
        return math.pow(1 - self.rate, years_early)


@dataclass(frozen=True)
class ListedFactors:
    """Linear between the listed points, and on to 1 at normal age if that is not listed."""

    by_years_early: dict[float, float]

    def factor(self, years_early: float) -> float:
        years, factors = zip(*sorted(({0.0: 1.0} | self.by_years_early).items()), strict=True)
        return float(np.interp(years_early, years, factors))
