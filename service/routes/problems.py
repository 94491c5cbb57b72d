"""Every failure, as a problem document."""

from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from service.core import errors
from service.core.errors import Fault, InvalidInputError, ServiceError

_RETRY_SECONDS = 2
_CLIENT_CLOSED_REQUEST = 499


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(ServiceError)
    async def refused(request: Request, error: ServiceError) -> Response:
        return problem(error)

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(request: Request, error: RequestValidationError) -> Response:
        faults = (
            Fault(field=str(item["loc"][-1]), message=item["msg"].removeprefix("Input "))
            for item in error.errors()
        )
        return problem(InvalidInputError(*faults))

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        detail = f"{error.detail}; /docs lists the routes and their methods"
        headers = error.headers
        if error.status_code == HTTPStatus.METHOD_NOT_ALLOWED:
            # Starlette names only the first route that has the path.
            headers = {"Allow": ", ".join(_methods_for(request))}
        return problem(ServiceError(detail, error.status_code), headers)

    @app.exception_handler(ClientDisconnect)
    async def abandoned(request: Request, error: ClientDisconnect) -> Response:
        return Response(status_code=_CLIENT_CLOSED_REQUEST)


def _methods_for(request: Request) -> list[str]:
    methods = [
        method
        for method in ("GET", "POST", "DELETE")
        if any(
            route.matches(dict(request.scope, method=method))[0] is Match.FULL
            for route in request.app.routes
        )
    ]
    return methods + ["HEAD"] * ("GET" in methods)


def problem(error: ServiceError, headers: Mapping[str, str] | None = None) -> Response:
    if error.status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
        headers = {"Retry-After": str(_RETRY_SECONDS)}
    return Response(error.document().model_dump_json(), error.status, headers, errors.MEDIA_TYPE)
