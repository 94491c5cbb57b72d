"""What Japan adds to a person's pensions for their date of birth, their service and their
family."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Self

from simulation.household import Person
from simulation.pensions.parameter_files import Parameters


@dataclass(frozen=True)
class Standing:
    """Amounts are yen a year, and are what the person would get if the rest of the rule is met.

    The special employee pension is paid from `special_age` to 65. Someone who `is_long_serving` has
    twenty years in the employee scheme, and gets the `supplement` for a younger spouse. Anyone else
    may get the `transfer`. For someone already widowed, `survivor_pension` is in the scenario's
    money. Without `has_supplements` there is no widow's addition either.
    """

    special_age: float = math.inf
    is_long_serving: bool = False
    supplement: float = 0.0
    transfer: float = 0.0
    has_claimed: bool = False
    survivor_pension: float = 0.0
    has_supplements: bool = False

    @classmethod
    def of(
        cls,
        parameters: Parameters,
        person: Person,
        born: date,
        is_long_serving: bool,
        has_claimed: bool,
        survivor_pension: float,
        has_supplements: bool,
    ) -> Self:
        rules, transfer = parameters["supplement"], parameters["transfer"]
        bands = [one for one in parameters["special_pension"][person.sex] if born <= one["born_by"]]
        has_special = bands and person.employee_pension and not has_claimed
        is_reduced = born > rules["reduced_if_born_after"]
        earlier = max(transfer["least_from_year"] - _fiscal_year(born), 0)
        factor = min(round(transfer["least_factor"] + earlier * transfer["factor_step"], 3), 1.0)
        has_transfer = has_supplements and born <= transfer["born_by"] and not is_long_serving
        return cls(
            special_age=bands[0]["age"] if has_special else math.inf,
            is_long_serving=is_long_serving,
            supplement=(has_supplements and is_long_serving)
            * rules["amount"]
            * (rules["reduced_share"] if is_reduced else 1),
            transfer=has_transfer * transfer["base"] * factor,
            has_claimed=has_claimed,
            survivor_pension=survivor_pension,
            has_supplements=has_supplements,
        )


def _fiscal_year(born: date) -> int:
    """A year of birth runs from 2 April."""
    return born.year - ((born.month, born.day) <= (4, 1))
