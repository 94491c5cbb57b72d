"""What the service says of itself: its health, its metrics and its examples."""

from http import HTTPStatus
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Path, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from service import VERSION
from service.core.errors import ServiceError
from service.core.models import Output
from service.examples import EXAMPLES, find_example
from service.routes import openapi
from service.routes.metrics import Metrics
from service.workers.pool import Workers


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


def add_catalogue(app: FastAPI, workers: Workers, metrics: Metrics) -> None:
    @app.get(
        "/health",
        operation_id="health",
        tags=["service"],
        responses=openapi.problems(HTTPStatus.SERVICE_UNAVAILABLE),
    )
    async def health() -> Health:
        """Answers 200 while at least one solver process is warm, however busy.

        It still does while one that the server itself stopped is being replaced.
        """
        if not (ready := workers.ready) and not workers.renewing:
            raise ServiceError("no solver process is warm yet", HTTPStatus.SERVICE_UNAVAILABLE)
        return Health(status="ok", version=VERSION, workers=ready)

    @app.get(
        "/metrics",
        operation_id="metrics",
        tags=["service"],
        response_class=PlainTextResponse,
        responses=openapi.problems(HTTPStatus.UNAUTHORIZED),
    )
    def show_metrics() -> Response:
        """For Prometheus. Requests and processes are this server's; jobs are everyone's."""
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)

    @app.get("/v1/examples", operation_id="list_examples", tags=["service"])
    async def list_examples() -> list[ExampleEntry]:
        """Request bodies that run as they stand, and the operation that each is for."""
        return [ExampleEntry(**vars(example)) for example in EXAMPLES]

    @app.get(
        "/v1/examples/{name}",
        operation_id="get_example",
        tags=["service"],
        response_model=dict[str, Any],
        responses=openapi.problems(HTTPStatus.NOT_FOUND, HTTPStatus.UNPROCESSABLE_ENTITY),
    )
    async def get_example(
        name: Annotated[str, Path(description="The example's name.", examples=[EXAMPLES[0].name])],
    ) -> Response:
        """One body, ready to post."""
        return Response(find_example(name).text(), media_type="application/json")
