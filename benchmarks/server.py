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
from typing import TypeVar

import httpx
import psutil

OUTLAST = str(Path(sys.executable).with_name("outlast"))

_Result = TypeVar("_Result")


def wait_until(condition: Callable[[], _Result], seconds: float = 120) -> _Result:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result


@dataclass
class Server:
    process: psutil.Process
    client: httpx.Client

    def workers(self) -> list[psutil.Process]:
        def is_worker(child: psutil.Process) -> bool:
            try:
                return "spawn_main" in " ".join(child.cmdline())
            except psutil.NoSuchProcess:
                return False

        return [child for child in self.process.children() if is_worker(child)]

    def warm_workers(self) -> int:
        try:
            return int(self.client.get("/health").json().get("workers", 0))
        except httpx.ConnectError:
            assert self.process.status() != psutil.STATUS_ZOMBIE, "the server has stopped"
            return 0


@contextmanager
def serving(workers: int, **settings: float) -> Iterator[Server]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    variables = {
        f"OUTLAST_{name.upper()}": str(value)
        for name, value in (settings | {"workers": workers}).items()
    }
    command = [OUTLAST, "serve", "--port", str(port)]
    with (
        subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.DEVNULL) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
    ):
        try:
            server = Server(psutil.Process(process.pid), client)
            wait_until(lambda: server.warm_workers() == workers)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()
