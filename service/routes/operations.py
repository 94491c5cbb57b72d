"""A route for each operation that takes JSON."""

import asyncio
from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response

from service import openapi, worker_tasks
from service.operations import OPERATIONS, Operation
from service.routes.exchange import access_of, answer_with, read_body
from service.storage.access import using
from service.workers import Workers

# A body up to this size is checked at once, so that a mistake never waits for a free worker, and
# a calculator answers it at once. Either with a larger one would hold up every other request.
CHECKED_ON_ARRIVAL_BYTES = 256 * 2**10


def add_operations(app: FastAPI, workers: Workers) -> None:
    for operation in OPERATIONS:
        app.add_api_route(
            f"/v1/{operation.name}",
            _endpoint(operation, workers),
            methods=["POST"],
            **openapi.route_description(operation),
        )


def _endpoint(operation: Operation, workers: Workers) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        body, access = await read_body(request), access_of(request)
        if len(body) <= CHECKED_ON_ARRIVAL_BYTES:
            if operation.quick:
                work = asyncio.to_thread(worker_tasks.answer, operation.name, body, access)
                return await answer_with(request, work)
            with using(access):
                await asyncio.to_thread(operation.parse, body)
        return await answer_with(request, workers.answer(operation.name, body, access))

    return endpoint
