"""The factors that turn a deferred pension into an immediate one of equal value (section 6)."""

import math
from dataclasses import dataclass
from typing import Literal

from actuarial.early_retirement.basis import Basis

Netting = Literal["divide", "subtract"]


@dataclass(frozen=True)
class Factors:
    """Factors 1, 2 and 3, each named for the part of the deferred pension that it applies to."""

    escalating: float
    level: float
    gmp: float


def net_rate(interest_rate: float, growth: float, netting: Netting) -> float:
    """Dividing is exact. The paper subtracts, which treats growth as slightly less than it is."""
    return (
        interest_rate - growth if netting == "subtract" else (1 + interest_rate) / (1 + growth) - 1
    )


def neutral_factors(
    basis: Basis, age: float, annuity_then: float, annuity_at_normal_age: float, netting: Netting
) -> Factors:
    """Equation 1. The annuities are for life, and escalate as pensions in payment do."""

    def factor(growth: float) -> float:
        net = net_rate(basis.interest_rate, growth, netting)
        return math.pow(1 + net, age - basis.normal_age) * annuity_at_normal_age / annuity_then

    return Factors(
        factor(basis.escalation_in_deferment), factor(0.0), factor(basis.gmp_revaluation)
    )
