"""A scheme's adjustments for early and late claims, by name or in full."""

from typing import Annotated, Self

from pydantic import Field, Tag, model_validator

from actuarial.deferral.schedules import Schedule
from actuarial.parameter_files import read_parameters
from service.core.models import BY_SHAPE, RATE, WHOLE, Age, DeferralYears, Input, Name, refuse
from service.core.wording import nearest


class StretchInput(Input):
    """So many years at one rate."""

    years: DeferralYears | None = None
    """Its length. The last stretch of `late` may leave it out, for no limit."""
    rate: Annotated[float, Field(ge=0, le=0.5), RATE]
    """The change for each year, as a decimal of the standard pension. It does not compound."""


class ScheduleInput(Input):
    """A scheme's own adjustments."""

    pension_age: Age
    """The age in years at which there is no adjustment."""
    early: Annotated[list[StretchInput], Field(max_length=50)] = []
    """Reductions, counting back from pension age. They end at the earliest claim."""
    late: Annotated[list[StretchInput], Field(max_length=50)] = []
    """Increments, counting on from pension age."""
    shortest_deferral: Annotated[float, Field(ge=0, le=50)] = 0.0
    """Fewer years than this earn nothing."""
    steps_per_year: Annotated[int, Field(ge=1, le=365), WHOLE] | None = None
    """12 if only whole months count. Default: every day does."""

    @model_validator(mode="after")
    def _check_stretches(self) -> Self:
        for side, stretches in (("early", self.early), ("late", self.late[:-1])):
            for number, stretch in enumerate(stretches):
                if stretch.years is None:
                    refuse(f"{side}[{number}].years", "is required")
        if sum(stretch.rate * (stretch.years or 0) for stretch in self.early) >= 1:
            refuse("early", "takes away the whole pension")
        return self

    def build(self) -> Schedule:
        return Schedule.from_mapping(self.model_dump())


ScheduleChoice = Annotated[
    Annotated[Name, Tag("one")] | Annotated[ScheduleInput, Tag("many")], BY_SHAPE
]


def check_schedule(field: str, schedule: ScheduleChoice) -> None:
    named = list(read_parameters("schedules"))
    if isinstance(schedule, str) and schedule not in named:
        refuse(field, f"is not a built-in schedule; {nearest(schedule, named)}")


def schedule_terms(schedule: ScheduleChoice) -> ScheduleInput:
    if isinstance(schedule, str):
        return ScheduleInput.model_validate(read_parameters("schedules")[schedule])
    return schedule
