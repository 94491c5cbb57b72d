"""Every failure, as a problem document."""

from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from service import errors
from service.errors import Fault, InvalidInputError, ServiceError

_RETRY_SECONDS = 2
_CLIENT_CLOSED_REQUEST = 499


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(ServiceError)
    async def refused(request: Request, error: ServiceError) -> Response:
        busy = error.status == HTTPStatus.SERVICE_UNAVAILABLE
        return _problem(error, {"Retry-After": str(_RETRY_SECONDS)} if busy else None)

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(request: Request, error: RequestValidationError) -> Response:
        faults = (
            Fault(field=str(item["loc"][-1]), message=item["msg"].removeprefix("Input "))
            for item in error.errors()
        )
        return _problem(InvalidInputError(*faults), None)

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
