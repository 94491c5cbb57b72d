"""The REST service."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import FastAPI, Path, Request, Response
from fastapi.responses import RedirectResponse
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from service import VERSION, errors, openapi
from service.errors import ServiceError
from service.examples import EXAMPLES, find_example
from service.models.catalogue import ExampleEntry, Health
from service.operations import OPERATIONS, Operation
from service.settings import Settings, read_settings
from service.workers import Workers

# A body up to this size is checked at once, so that a mistake never waits for a free worker.
# Checking a larger one here would hold up every other request.
CHECKED_ON_ARRIVAL_BYTES = 256 * 2**10
_RETRY_SECONDS = 2
_CLIENT_CLOSED_REQUEST = 499


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or read_settings()
    workers = Workers(settings)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        try:
            await workers.start()
            yield
        finally:
            await workers.stop()

    app = FastAPIOffline(
        title="Outlast",
        version=VERSION,
        description=openapi.DESCRIPTION,
        lifespan=lifespan,
        # ReDoc fetches its logo from the network, and Swagger UI's validator is a remote service.
        redoc_url=None,
        # Highlighting a whole answer would freeze the page for seconds.
        swagger_ui_parameters={"validatorUrl": None, "syntaxHighlight": False},
    )
    for operation in OPERATIONS:
        app.add_api_route(
            f"/v1/{operation.name}",
            _endpoint(operation, workers, settings.max_body_bytes),
            methods=["POST"],
            **openapi.route_description(operation),
        )
    _add_catalogue(app, workers)
    _add_error_handlers(app)
    # FastAPI keeps the document that it makes here, so the first reader need not wait for it.
    openapi.add_schemas(app.openapi())
    return app


def _endpoint(
    operation: Operation, workers: Workers, max_body_bytes: int
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        body = await _read_body(request, max_body_bytes)
        if len(body) <= CHECKED_ON_ARRIVAL_BYTES:
            await asyncio.to_thread(operation.parse, body)
        answer = asyncio.create_task(workers.answer(operation.name, body))
        # With the body read, the only message left to receive is that the client has gone.
        hang_up = asyncio.ensure_future(request.receive())
        try:
            await asyncio.wait([answer, hang_up], return_when=asyncio.FIRST_COMPLETED)
            if not answer.done():
                raise ClientDisconnect
            return Response(answer.result(), media_type="application/json")
        except asyncio.CancelledError:
            detail = "the server stopped before this request was solved"
            raise ServiceError(detail, HTTPStatus.SERVICE_UNAVAILABLE) from None
        finally:
            answer.cancel()
            hang_up.cancel()

    return endpoint


async def _read_body(request: Request, limit: int) -> bytes:
    too_large = ServiceError(
        f"the body is over the limit of {limit:,} bytes", HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    )
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


def _add_catalogue(app: FastAPI, workers: Workers) -> None:
    @app.get("/", include_in_schema=False)
    async def home() -> RedirectResponse:
        return RedirectResponse("docs")

    @app.get(
        "/health",
        operation_id="health",
        tags=["service"],
        responses=openapi.problems(HTTPStatus.SERVICE_UNAVAILABLE),
    )
    async def health() -> Health:
        """Answers 200 while at least one solver process is warm, however busy."""
        if not (ready := workers.ready):
            raise ServiceError("no solver process is warm yet", HTTPStatus.SERVICE_UNAVAILABLE)
        return Health(status="ok", version=VERSION, workers=ready)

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


def _add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(ServiceError)
    async def refused(request: Request, error: ServiceError) -> Response:
        busy = error.status == HTTPStatus.SERVICE_UNAVAILABLE
        return _problem(error, {"Retry-After": str(_RETRY_SECONDS)} if busy else None)

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        detail = f"{error.detail}; /docs lists the routes and their methods"
        return _problem(ServiceError(detail, error.status_code), error.headers)

    @app.exception_handler(ClientDisconnect)
    async def abandoned(request: Request, error: ClientDisconnect) -> Response:
        return Response(status_code=_CLIENT_CLOSED_REQUEST)

    @app.exception_handler(Exception)
    async def failed(request: Request, error: Exception) -> Response:
        detail = "a fault in Outlast; the server's log has the details"
        return _problem(ServiceError(detail, HTTPStatus.INTERNAL_SERVER_ERROR), None)


def _problem(error: ServiceError, headers: Mapping[str, str] | None) -> Response:
    return Response(error.document().model_dump_json(), error.status, headers, errors.MEDIA_TYPE)
