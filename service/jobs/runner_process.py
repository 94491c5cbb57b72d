"""One runner, as its supervisor sees it."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from service.core.signals import holding_stop_signals
from service.storage.faults import note_full_disk

# What a runner reports, besides its work, while it cannot write for lack of room.
FULL_DISK = "full disk"


@dataclass(frozen=True)
class Work:
    """What a runner has claimed: the `items` are pairs of position and id."""

    job_id: str
    lane: int
    turn: int
    items: list[tuple[int, str]]
    since: float = field(default_factory=time.monotonic)
    is_loading: bool = False


class RunnerProcess:
    def __init__(self, name: str, **settings: Any) -> None:
        self.name = name
        self.work: Work | None = None
        # -P, so that a folder named `service` where the command was run cannot stand in for ours.
        with holding_stop_signals():
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "service.jobs.runner"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                # Items run off the main thread, where glibc keeps handing arrays' pages back.
                env={"MALLOC_ARENA_MAX": "1"} | dict(os.environ),
            )
        self._tell(json.dumps(settings | {"name": name}))
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask_to_stop(self) -> None:
        self._tell("stop")

    def kill(self) -> Work | None:
        """Returns what it was working on when it died."""
        self._process.kill()
        self._process.wait()
        self._listener.join()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        return self.work

    def _tell(self, line: str) -> None:
        with contextlib.suppress(OSError, ValueError):  # The second if the pipe is closed.
            print(line, file=self._process.stdin, flush=True)

    def _listen(self) -> None:
        for line in self._process.stdout or ():
            if not line.endswith("\n"):
                return
            if (report := json.loads(line)) == FULL_DISK:
                note_full_disk()
            else:
                self.work = Work(**report) if report else None
