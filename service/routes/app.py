"""The REST service."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from service import VERSION
from service.core.settings import Settings, read_settings
from service.jobs.supervisor import Supervisor
from service.routes import jobs, openapi, uploads
from service.routes.catalogue import add_catalogue
from service.routes.files import add_file_operations
from service.routes.gate import Gate
from service.routes.metrics import Metrics
from service.routes.operations import CHECKED_ON_ARRIVAL_BYTES, add_operations
from service.routes.page import add_page
from service.routes.problems import add_error_handlers
from service.workers.pool import Workers

__all__ = ["CHECKED_ON_ARRIVAL_BYTES", "create_app"]


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or read_settings()
    workers = Workers(settings)
    supervisor = Supervisor(settings)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        supervisor.start()
        try:
            await workers.start()
            yield
        finally:
            await asyncio.gather(workers.stop(), asyncio.to_thread(supervisor.stop))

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
    metrics = Metrics(settings, lambda: supervisor.running, lambda: workers.ready)
    app.state.settings, app.state.workers, app.state.supervisor = settings, workers, supervisor
    add_operations(app, workers)
    add_page(app, workers)
    add_file_operations(app, workers)
    app.include_router(uploads.router)
    app.include_router(jobs.router)
    add_catalogue(app, workers, metrics)
    add_error_handlers(app)
    app.add_middleware(Gate, settings=settings, metrics=metrics)
    # FastAPI keeps the document that it makes here, so the first reader need not wait for it.
    openapi.add_schemas(app.openapi())
    openapi.add_security(app.openapi(), required=bool(settings.api_keys))
    return app
