"""The page, its files, and the report."""

import asyncio
import hashlib
from http import HTTPStatus
from pathlib import PurePath
from typing import Annotated

from fastapi import FastAPI, Query, Request, Response
from fastapi.responses import HTMLResponse

from service.core.errors import ServiceError
from service.page.assets import served_files, template
from service.page.catalogue import Language
from service.page.questions import QUESTIONS, Question, operation_of
from service.routes import openapi
from service.routes.exchange import access_of, answer_with, read_body
from service.routes.operations import CHECKED_ON_ARRIVAL_BYTES
from service.storage.access import using
from service.workers import tasks
from service.workers.pool import Workers

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def add_page(app: FastAPI, workers: Workers) -> None:
    index, questions = template("index.html"), map(operation_of, QUESTIONS)

    @app.get("/", include_in_schema=False)
    async def home(request: Request) -> Response:
        return _unless_held(request, index, "text/html")

    @app.get("/page/{name}", include_in_schema=False)
    async def page_file(request: Request, name: str) -> Response:
        media_type = _MEDIA_TYPES.get(PurePath(name).suffix)
        if media_type is None or name not in served_files():
            raise ServiceError("the page has no such file", HTTPStatus.NOT_FOUND)
        return _unless_held(request, served_files()[name], media_type)

    @app.post(
        "/v1/plans/report", response_class=HTMLResponse, **openapi.report_description(*questions)
    )
    async def report(
        request: Request,
        question: Annotated[
            Question, Query(description="The body is what `/v1/plans/{question}` takes.")
        ] = "optimize",
        language: Annotated[Language, Query(description="English or Japanese.")] = "en",
    ) -> Response:
        """Answer a question about a plan with one self-contained page, to print or hand over.

        It has the answer, its notices, the charts and the assumptions in words.
        """
        body, access = await read_body(request), access_of(request)
        if len(body) <= CHECKED_ON_ARRIVAL_BYTES:
            with using(access):
                await asyncio.to_thread(operation_of(question).parse, body)
        work = workers.call(tasks.report, body, access, question, language)
        return await answer_with(request, work, "text/html")


def _unless_held(request: Request, text: str, media_type: str) -> Response:
    """A browser asks each time, so that it never mixes two versions' scripts."""
    tag = f'"{hashlib.sha256(text.encode()).hexdigest()[:32]}"'
    headers = {"ETag": tag, "Cache-Control": "no-cache", "Content-Security-Policy": _POLICY}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=HTTPStatus.NOT_MODIFIED, headers=headers)
    return Response(text, headers=headers, media_type=media_type)
