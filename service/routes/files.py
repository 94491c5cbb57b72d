"""A route for each operation that takes a file, as the whole body or as one part of a form."""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable
from typing import Any, get_origin

from fastapi import FastAPI, Request, Response
from starlette.formparsers import MultiPartException, MultiPartParser

from service.core.errors import UnreadableError, reject, validate
from service.core.wording import shortened
from service.operations.files import FILE_OPERATIONS, FileOperation
from service.routes import openapi
from service.routes.exchange import access_of, answer_with, read_body
from service.workers import tasks
from service.workers.pool import Workers

_MOST_FORM_FIELDS = 100
_PIECE_BYTES = 2**18

_Pairs = list[tuple[str, str]]


def add_file_operations(app: FastAPI, workers: Workers) -> None:
    for operation in FILE_OPERATIONS:
        app.add_api_route(
            f"/v1/{operation.name}",
            _endpoint(operation, workers),
            methods=["POST"],
            **openapi.file_route_description(operation),
        )


def _endpoint(
    operation: FileOperation, workers: Workers
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        raw, pairs = await read_body(request), request.query_params.multi_items()
        if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
            raw, fields = await _form(request, raw)
            pairs += fields
        options = _options(operation, pairs)
        validate(operation.options, options)
        task = tasks.answer_file, operation.name, raw, options, access_of(request)
        return await answer_with(request, workers.call(*task))

    return endpoint


async def _form(request: Request, body: bytes) -> tuple[bytes, _Pairs]:
    """The one file in a form, and its other fields."""

    async def replay() -> AsyncGenerator[bytes, None]:
        for start in range(0, len(body), _PIECE_BYTES):
            yield body[start : start + _PIECE_BYTES]
            await asyncio.sleep(0)  # Lets other requests in.

    parser = MultiPartParser(request.headers, replay(), max_files=1, max_fields=_MOST_FORM_FIELDS)
    # The body is in memory already, and there may be no temporary folder that can be written.
    parser.spool_max_size = len(body) + 1
    try:
        parts = (await parser.parse()).multi_items()
        files = [await part.read() for _, part in parts if not isinstance(part, str)]
    except (MultiPartException, ValueError, LookupError) as error:
        cause = getattr(error, "message", "it is malformed")
        raise UnreadableError(f"the form cannot be read: {cause}") from None
    if not files:
        raise UnreadableError("the form has no file; with curl, write -F file=@NAME")
    return files[0], [(name, part) for name, part in parts if isinstance(part, str)]


def _options(operation: FileOperation, pairs: _Pairs) -> dict[str, Any]:
    """A blank value is an option left out, as a browser's form sends it."""
    options: dict[str, Any] = {}
    fields = operation.options.model_fields
    for name, value in pairs:
        if not value:
            continue
        if name in fields and get_origin(fields[name].annotation) is list:
            options.setdefault(name, []).extend(value.split(","))
        elif options.setdefault(name, value) != value:
            reject(shortened(name), "is given twice")
    return options
