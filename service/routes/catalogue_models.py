"""What the service says of itself."""

from typing import Literal

from service.core.models import Output


class Health(Output):
    """The service can solve."""

    status: Literal["ok"]
    """Always `ok`; otherwise the answer is a 503."""
    version: str
    """The version of Outlast."""
    workers: int
    """The number of warm solver processes, busy or idle."""


class ExampleEntry(Output):
    """A request body that runs as it stands."""

    name: str
    """The body is at `/v1/examples/{name}`."""
    operation: str
    """Post the body to `/v1/{operation}`."""
    description: str
    """What it shows."""
