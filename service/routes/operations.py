"""A route for each operation that takes JSON."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

from fastapi import FastAPI, Request, Response

from service.core.operation import Operation
from service.operations.table import ROWS, all_operations
from service.routes import openapi
from service.routes.exchange import access_of, answer_with, read_body
from service.routes.jobs import submit_body
from service.storage.access import using
from service.workers import tasks
from service.workers.pool import Workers

# A body up to this size never waits for a solver process just to be refused, or for a calculator.
CHECKED_ON_ARRIVAL_BYTES = 256 * 2**10
# A calculator with a larger body runs in a process, as in a thread it would slow every request.
_CALCULATED_HERE_BYTES = 8 * 2**10
# So that many slow calls to one operation leave threads for the others.
_THREADS_EACH = 2
_threads = ThreadPoolExecutor(_THREADS_EACH * len(ROWS))

_Result = TypeVar("_Result")


def add_operations(app: FastAPI, workers: Workers) -> None:
    for operation in all_operations():
        app.add_api_route(
            f"/v1/{operation.name}",
            _endpoint(operation, workers),
            methods=["POST"],
            **openapi.route_description(operation),
        )


def _endpoint(operation: Operation, workers: Workers) -> Callable[[Request], Awaitable[Response]]:
    turns = asyncio.Semaphore(_THREADS_EACH)

    async def in_thread(work: Callable[..., _Result], *arguments: Any) -> _Result:
        async with turns:
            return await asyncio.wrap_future(_threads.submit(copy_context().run, work, *arguments))

    async def endpoint(request: Request) -> Response:
        body, access = await read_body(request), access_of(request)
        as_job, task = _prefers_a_job(request), (tasks.answer, operation.name, body, access)
        if len(body) <= CHECKED_ON_ARRIVAL_BYTES:
            if operation.quick and not as_job:
                if len(body) <= _CALCULATED_HERE_BYTES:
                    return await answer_with(request, in_thread(*task))
                return await answer_with(request, request.app.state.calculator.call(*task))
            with using(access):
                await in_thread(operation.parse, body)
        if as_job:
            answer = await submit_body(request, body, operation.name)
            answer.headers["Preference-Applied"] = "respond-async"
            return answer
        return await answer_with(request, workers.answer(operation.name, body, access))

    return endpoint


def _prefers_a_job(request: Request) -> bool:
    preferences = ",".join(request.headers.getlist("prefer")).lower()
    return "respond-async" in re.split(r"[\s,;]+", preferences)
