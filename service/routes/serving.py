"""Starting and stopping the server and the worker."""

import ipaddress
import logging
import os
import signal
import socket
import threading
from contextlib import suppress
from types import FrameType

import uvicorn
from prometheus_client import start_http_server

from service.core.errors import reject
from service.core.logs import configure_logging
from service.core.settings import read_settings
from service.core.startup import loading_for_good
from service.jobs.supervisor import Supervisor
from service.routes import origins
from service.routes.metrics import Metrics

_log = logging.getLogger("outlast")


def run_server(host: str, port: int) -> None:
    settings = read_settings()
    if not _is_loopback(host) and not (settings.api_keys or settings.allow_no_keys):
        reject(
            "host",
            "can be reached from other machines; set OUTLAST_API_KEYS, "
            "or OUTLAST_ALLOW_NO_KEYS=true to let anyone in",
        )
    if not (settings.api_keys or settings.allow_no_keys or origins.is_loopback(host.lower())):
        # A name of this machine's that leads to loopback, as was just checked.
        hosts = (*settings.allowed_hosts, host.lower())
        settings = settings.model_copy(update={"allowed_hosts": hosts})
    _check_address(host, port, "choose another with --host or --port, or make run PORT=8001")
    with loading_for_good():
        from service.routes.app import create_app  # The checks above come before seconds of this.

        configure_logging(settings.log_format)
        app = create_app(settings)

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            """Jobs drain alongside requests, so that the whole takes one drain time."""
            app.state.supervisor.begin_to_stop()
            super().handle_exit(sig, frame)

    server = Server(
        uvicorn.Config(
            app,
            host=host,
            port=port,
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=settings.drain_seconds,
        )
    )
    # Once it has stopped, Uvicorn raises its signal again. SIGTERM then ends the process, and so
    # must Ctrl-C, or Python would wait for threads that wait for a silent database.
    with suppress(ValueError):  # Only the main thread has signals.
        signal.signal(signal.SIGINT, lambda *_: os._exit(0))
    server.run()
    if not server.started:
        raise SystemExit(1)


def run_worker(metrics_host: str, metrics_port: int | None) -> None:
    settings = read_settings()
    if not settings.batch_processes:
        reject("OUTLAST_BATCH_WORKERS", "is 0, so this worker would do nothing")
    configure_logging(settings.log_format)
    supervisor, stopping = Supervisor(settings), threading.Event()
    if metrics_port:
        _check_address(metrics_host, metrics_port, "choose another with --metrics-port")
        metrics = Metrics(settings, lambda: supervisor.running, lambda: 0)
        start_http_server(metrics_port, metrics_host, metrics.registry)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    supervisor.start()
    _log.info("Waiting for jobs, with up to %d processes", settings.batch_processes)
    stopping.wait()
    supervisor.stop()


def _is_loopback(host: str) -> bool:
    """A name counts only if every address that it has does."""
    try:
        found = socket.getaddrinfo(host, None)
    except (OSError, UnicodeError):
        return False
    return all(ipaddress.ip_address(entry[4][0]).is_loopback for entry in found)


def _check_address(host: str, port: int, advice: str) -> None:
    """Uvicorn would find out only after the workers have warmed."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        reject("address", f"{error.strerror}; {advice}")
