"""Serving an app from a thread of the test's own process, with its workers never started."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import uvicorn

from benchmarks.server import free_port, wait_until


@contextmanager
def client_of(app):
    port = free_port()
    server = uvicorn.Server(
        uvicorn.Config(app, port=port, lifespan="off", log_config=None, access_log=False)
    )
    with (
        ThreadPoolExecutor(1) as thread,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client,
    ):
        thread.submit(server.run)
        wait_until(lambda: server.started)
        yield client
        server.should_exit = True
