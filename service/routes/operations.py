"""A route for each operation that takes JSON."""

import asyncio
import re
from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response

from service.core.operation import Operation
from service.core.text_input import decode, parse_json
from service.jobs.items import Item
from service.operations.table import all_operations
from service.routes import openapi
from service.routes.exchange import access_of, answer_with, read_body
from service.routes.jobs import submit
from service.storage.access import using
from service.workers import tasks
from service.workers.pool import Workers

# A body up to this size is checked at once, so that a mistake never waits for a free worker, and
# a calculator answers it at once. Either with a larger one would hold up every other request.
CHECKED_ON_ARRIVAL_BYTES = 256 * 2**10


def add_operations(app: FastAPI, workers: Workers) -> None:
    for operation in all_operations():
        app.add_api_route(
            f"/v1/{operation.name}",
            _endpoint(operation, workers),
            methods=["POST"],
            **openapi.route_description(operation),
        )


def _endpoint(operation: Operation, workers: Workers) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        body, access = await read_body(request), access_of(request)
        as_job = _prefers_a_job(request)
        if len(body) <= CHECKED_ON_ARRIVAL_BYTES:
            if operation.quick and not as_job:
                work = asyncio.to_thread(tasks.answer, operation.name, body, access)
                return await answer_with(request, work)
            with using(access):
                await asyncio.to_thread(operation.parse, body)
        if as_job:
            identity = operation.name.encode() + b"\n" + body
            answer = await submit(request, identity, lambda: [_item(operation, body)])
            answer.headers["Preference-Applied"] = "respond-async"
            return answer
        return await answer_with(request, workers.answer(operation.name, body, access))

    return endpoint


def _item(operation: Operation, body: bytes) -> Item:
    """Text that is not JSON is refused, as a database may be unable to store it."""
    text = decode(body)
    parse_json(text)
    return Item(1, operation.name, text)


def _prefers_a_job(request: Request) -> bool:
    preferences = ",".join(request.headers.getlist("prefer")).lower()
    return "respond-async" in re.split(r"[\s,;]+", preferences)
