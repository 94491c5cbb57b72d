"""The calculators' rows in the table of operations. They load without the solver."""

from collections.abc import Callable
from functools import wraps
from typing import Any, get_type_hints

import numpy as np

from service.calculators.adjustments import adjustments
from service.calculators.annuity import value_annuity
from service.calculators.break_even import break_even
from service.calculators.contribution_rates import contribution_rates
from service.calculators.deferral_return import deferral_return
from service.calculators.fair_rates import find_fair_rates
from service.calculators.irr import irr
from service.calculators.pension_return import pension_return
from service.calculators.pension_years import pension_years
from service.calculators.political_risk import political_risk
from service.calculators.retirement_factors import retirement_factors
from service.calculators.retirement_options import retirement_options
from service.calculators.survival import survival
from service.calculators.uk_deferral import uk_deferral
from service.calculators.utility_return import utility_return
from service.errors import reject
from service.models.base import Input, Output
from service.operation import Operation, Progress


def _calculator(name: str, summary: str, function: Callable[[Any], Output]) -> Operation:
    @wraps(function)
    def guarded(request: Input, progress: Progress) -> Output:
        try:
            with np.errstate(divide="raise", over="raise", invalid="raise"):
                return function(request)
        except ArithmeticError:
            reject("", "these inputs together give figures too large or too small to work out")

    types = get_type_hints(function)
    return Operation(name, summary, types["request"], types["return"], guarded, quick=True)


CALCULATORS = (
    _calculator("lives/survival", "Life expectancy and survival", survival),
    _calculator("lives/annuity", "Value an annuity", value_annuity),
    _calculator("deferral/fair-rates", "Fair accrual rates", find_fair_rates),
    _calculator("deferral/pension-years", "The best deferral at a flat rate", pension_years),
    _calculator("deferral/break-even", "Break-even survival", break_even),
    _calculator("deferral/adjustments", "Early and late adjustments by country", adjustments),
    _calculator("deferral/uk", "UK State Pension age and deferral", uk_deferral),
    _calculator("early-retirement/factors", "Neutral factors by age", retirement_factors),
    _calculator(
        "early-retirement/options", "A leaver's options and their cost", retirement_options
    ),
    _calculator("funding/contribution-rates", "A scheme's contribution rates", contribution_rates),
    _calculator("irr", "Internal rates of return", irr),
    _calculator("returns/deferral", "The return on deferring", deferral_return),
    _calculator("returns/pension", "The return on a pension", pension_return),
    _calculator("returns/political-risk", "The return after each reform", political_risk),
    _calculator("returns/utility-adjusted", "Reforms weighed by utility", utility_return),
)
