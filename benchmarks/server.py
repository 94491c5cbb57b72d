"""A real `outlast serve` on a free loopback port, for the benchmark and the tests."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeVar

import httpx
import psutil

OUTLAST = str(Path(sys.executable).with_name("outlast"))
RUNNER = "service.jobs.runner"

_Result = TypeVar("_Result")


def wait_until(
    condition: Callable[[], _Result], seconds: float = 120, pause: float = 0.1
) -> _Result:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
    return result


def children_running(parent: psutil.Process, program: str) -> list[psutil.Process]:
    def runs_it(child: psutil.Process) -> bool:
        try:
            return program in " ".join(child.cmdline())
        except psutil.NoSuchProcess:
            return False

    return list(filter(runs_it, parent.children()))


def has_ended(process: psutil.Process) -> bool:
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@dataclass
class Server:
    process: psutil.Process
    client: httpx.Client

    def workers(self) -> list[psutil.Process]:
        return children_running(self.process, "spawn_main")

    def busy_workers(self) -> list[psutil.Process]:
        return [worker for worker in self.workers() if worker.cpu_percent(0.2) > 20]

    def runners(self) -> list[psutil.Process]:
        return children_running(self.process, RUNNER)

    def warm_workers(self) -> int:
        try:
            return int(self.client.get("/health").json().get("workers", 0))
        except httpx.ConnectError:
            assert self.process.status() != psutil.STATUS_ZOMBIE, "the server has stopped"
            return 0


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def running(
    *arguments: str, log: IO[bytes] | None = None, **settings: object
) -> Iterator[psutil.Process]:
    """An `outlast` command in a process group of its own, with `settings` as `OUTLAST_*`."""
    variables = {f"OUTLAST_{name.upper()}": str(value) for name, value in settings.items()}
    with subprocess.Popen(
        [OUTLAST, *arguments], env=os.environ | variables, stderr=log, process_group=0
    ) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


@contextmanager
def serving(workers: int, log: IO[bytes] | None = None, **settings: object) -> Iterator[Server]:
    port = free_port()
    with (
        running("serve", "--port", str(port), log=log, workers=workers, **settings) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
    ):
        server = Server(process, client)
        wait_until(lambda: server.warm_workers() == workers)
        yield server
