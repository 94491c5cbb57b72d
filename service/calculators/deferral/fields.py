"""The fields that the deferral calculators share."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from actuarial.arrays import Floats
from service.core.limits import MAX_ROWS
from service.core.models import BY_SHAPE, RATE, Age, DeferralYears, InterestRate, refuse
from service.tables.life_table_fields import RequiredLife

AccrualRate = Annotated[float, Field(ge=0.001, le=0.5), RATE]
DeferralPeriods = Annotated[
    Annotated[DeferralYears, Tag("one")]
    | Annotated[list[DeferralYears], Field(min_length=1, max_length=24), Tag("many")],
    BY_SHAPE,
]


class DeferralTable(RequiredLife):
    pension_age: Age
    """The age in years from which the undeferred pension is due."""
    net_discount_rate: InterestRate = 0.0
    """The discount rate less the pension's uprating, as a decimal a year, compounded
    continuously."""
    max_years: Annotated[float, Field(ge=0, le=50)] = 10.0
    """The longest deferral to list."""
    step_years: Annotated[float, Field(ge=0.01, le=50)] = 1.0
    """Years between rows: 0.25 for quarters."""

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        if self.max_years / self.step_years > MAX_ROWS:
            refuse("step_years", f"gives over {MAX_ROWS} rows; raise it, or lower max_years")
        return self

    def years(self, *also: float) -> Floats:
        steps = np.arange(0.0, self.max_years, self.step_years)
        exact = np.array([self.max_years, *also])
        # A step that misses one of the exact years by a rounding error would repeat its row.
        distinct = np.abs(steps[:, None] - exact).min(axis=1) > 1e-6
        return np.union1d(steps[distinct | (steps == 0)].round(9), exact)
