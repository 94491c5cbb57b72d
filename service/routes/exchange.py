"""Reading a request within its limits, and answering it while the client still listens."""

import asyncio
from collections.abc import Coroutine
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from starlette.requests import ClientDisconnect

from service.core.errors import ServiceError, server_stopped
from service.storage.access import Access

_LONGEST_SILENCE_SECONDS = 60
_JOINED_HERE_BYTES = 2**20


def access_of(request: Request) -> Access:
    return Access(request.app.state.settings.database, request.state.owner)


async def read_body(request: Request) -> bytes:
    limit = request.app.state.settings.max_body_bytes
    too_large = ServiceError(
        f"the body is over the limit of {limit:,} bytes", HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    )
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    chunks, size, now = [], 0, asyncio.get_running_loop().time
    try:
        async with asyncio.timeout(_LONGEST_SILENCE_SECONDS) as patience:
            async for chunk in request.stream():
                patience.reschedule(now() + _LONGEST_SILENCE_SECONDS)
                chunks.append(chunk)
                if (size := size + len(chunk)) > limit:
                    raise too_large
    except TimeoutError:
        detail = f"no more of the body came for {_LONGEST_SILENCE_SECONDS} seconds"
        raise ServiceError(detail, HTTPStatus.REQUEST_TIMEOUT) from None
    # Copying a large body would hold up every other request.
    return (
        await asyncio.to_thread(b"".join, chunks) if size > _JOINED_HERE_BYTES else b"".join(chunks)
    )


async def answer_with(
    request: Request, work: Coroutine[Any, Any, bytes], media_type: str = "application/json"
) -> Response:
    """The work is cancelled if the client hangs up. The body must have been read."""
    answer = asyncio.create_task(work)
    # With the body read, the only message left to receive is that the client has gone.
    hang_up = asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([answer, hang_up], return_when=asyncio.FIRST_COMPLETED)
        if not answer.done():
            raise ClientDisconnect
        return Response(answer.result(), media_type=media_type)
    except asyncio.CancelledError:
        raise server_stopped() from None
    finally:
        answer.cancel()
        hang_up.cancel()
