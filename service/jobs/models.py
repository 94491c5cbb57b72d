"""Batch jobs."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from service.core.errors import ProblemDocument
from service.core.limits import MAX_JOB_ITEMS
from service.core.models import Input, Output

JobStatus = Literal["queued", "running", "finished", "cancelled"]
ACTIVE = ("queued", "running")
ItemId = Annotated[str, Field(max_length=200)] | Annotated[int, Field(ge=-(2**53), le=2**53)]


class JobItem(Input):
    """One call to make."""

    id: ItemId | None = None
    """Yours, repeated in the result. No two may be the same. Default: the item's number, from 1."""
    operation: Annotated[str, Field(max_length=200)]
    """A route less `/v1/`, such as `plans/optimize`."""
    input: Any
    """The body that the route takes."""


class JobRequest(Input):
    """Any mix of operations. The same items may be sent as JSON Lines, one to a line."""

    items: Annotated[list[JobItem], Field(min_length=1, max_length=MAX_JOB_ITEMS)]
    """Results come back in this order."""


class Job(Output):
    """A job and its progress."""

    id: str
    """Its results are at `/v1/jobs/{id}/results`."""
    status: JobStatus
    """`finished` means that every item is done or has failed."""
    done: int
    """Items that have an output."""
    failed: int
    """Items that have an error."""
    total: int
    """All the items."""
    created_at: datetime
    """When it was stored."""
    finished_at: datetime | None
    """When it finished or was cancelled."""
    expires_at: datetime | None
    """When it will be deleted, with its results."""


class ItemResult(Output):
    """One line of a job's results."""

    id: str | int
    """The item's."""
    output: dict[str, Any] | None = None
    """What the direct call answers. Absent if the item failed."""
    error: ProblemDocument | None = None
    """The error that the direct call gives. Absent if the item succeeded."""


class JobCheck(Output):
    """What a job's items would be refused for. Nothing was stored or solved."""

    total: int
    """All the items."""
    failed: int
    """Those that would be refused."""
    not_run: int = 0
    """Calculators and funds' projections are run, for five seconds in all, as some faults show only
    then. Of this many others, only the fields and the tables that they name were checked."""
    errors: list[ItemResult]
    """The first thousand of them."""
