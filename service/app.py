"""The REST service."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from service import VERSION, openapi
from service.routes import uploads
from service.routes.catalogue import add_catalogue
from service.routes.files import add_file_operations
from service.routes.operations import CHECKED_ON_ARRIVAL_BYTES, add_operations
from service.routes.problems import add_error_handlers
from service.settings import Settings, read_settings
from service.workers import Workers

__all__ = ["CHECKED_ON_ARRIVAL_BYTES", "create_app"]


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
    app.state.settings = settings
    add_operations(app, workers)
    add_file_operations(app, workers)
    app.include_router(uploads.router)
    add_catalogue(app, workers)
    add_error_handlers(app)
    # FastAPI keeps the document that it makes here, so the first reader need not wait for it.
    openapi.add_schemas(app.openapi())
    return app
