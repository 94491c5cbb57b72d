"""Keeps this machine's runners going while there are jobs, and stops those that should stop."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from uuid import uuid4

from sqlalchemy import select

from service.core.errors import ServiceError, out_of_time
from service.core.settings import Settings
from service.jobs.housekeeping import clear_away
from service.jobs.lanes import ACTIVE, Lane
from service.jobs.outcomes import Outcome
from service.jobs.runner_process import RunnerProcess, Work
from service.jobs.takeover import Takeover
from service.storage.database import open_database
from service.storage.schema import jobs

_log = logging.getLogger("outlast")

_TICK_SECONDS = 0.25
_RETRY_SECONDS = 1
_HOUSEKEEPING_SECONDS = 60
# Runners take seconds to start, so they stay for a while in case another job comes.
_IDLE_SECONDS = 600
# For the same reason, a cancelled job's item first gets this long to finish.
_GRACE_SECONDS = 1
# After the drain, for handing back what is unfinished. Others take it over in time if this fails.
_HAND_BACK_SECONDS = 2


class Supervisor:
    """`queue_url` is the database of the jobs, if that is not the one with the uploads."""

    def __init__(self, settings: Settings, queue_url: str | None = None) -> None:
        self._settings, self._url = settings, queue_url or settings.database
        self._name, self._numbers = uuid4().hex, count()
        self._takeover = Takeover(self._url, self._name, settings.worker_timeout)
        self._runners: list[RunnerProcess] = []
        self._last_busy = time.monotonic()
        self._stopping, self._drained_by = threading.Event(), math.inf
        self._tending = threading.Thread(target=self._run, daemon=True)

    @property
    def running(self) -> int:
        return sum(runner.is_alive for runner in self._runners)

    @property
    def is_stopping(self) -> bool:
        return self._stopping.is_set()

    def start(self) -> None:
        self._tending.start()
        chore = (self._keep_house, _HOUSEKEEPING_SECONDS)
        threading.Thread(target=self._repeat, args=chore, daemon=True).start()

    def begin_to_stop(self) -> None:
        self._drained_by = min(self._drained_by, time.monotonic() + self._settings.drain_seconds)
        self._stopping.set()

    def stop(self) -> None:
        """Items in hand get the drain time to finish; the rest go back to the queue.

        It returns on time even if the database is silent.
        """
        self.begin_to_stop()
        self._tending.join(max(self._drained_by - time.monotonic(), 0) + _HAND_BACK_SECONDS)
        for runner in list(self._runners):
            runner.kill()

    def _run(self) -> None:
        self._repeat(self._tend, _TICK_SECONDS)
        self._dismiss_all()

    def _repeat(self, chore: Callable[[], None], seconds: float) -> None:
        pause, last_cause = 0.0, ""
        while not self._stopping.wait(pause):
            try:
                chore()
                pause, last_cause = seconds, ""
            except Exception as error:
                if not isinstance(error, ServiceError):
                    _log.exception("Supervising jobs failed")
                elif last_cause != (last_cause := str(error)):
                    _log.error("Jobs cannot run: %s", last_cause)
                pause = min(max(2 * pause, _RETRY_SECONDS), max(seconds, 5 * _RETRY_SECONDS))

    def _keep_house(self) -> None:
        clear_away(self._url, self._settings.job_retention_days)

    def _tend(self) -> None:
        try:
            with open_database(self._url).reading() as connection:
                active = set(connection.scalars(select(jobs.c.id).where(jobs.c.status.in_(ACTIVE))))
        except ServiceError:
            self._takeover.forget()
            raise
        if active:
            self._last_busy = time.monotonic()
        elif self._runners and time.monotonic() - self._last_busy > _IDLE_SECONDS:
            self._dismiss_all()
        for runner in list(self._runners):
            self._check(runner, active)
        if (active and self._settings.batch_processes) or self._runners:
            self._takeover.tend({runner.name for runner in self._runners})
        wanted = self._settings.batch_processes if active else 0
        while len(self._runners) < wanted and not self._stopping.is_set():
            self._runners.append(
                RunnerProcess(
                    f"{self._name}.{next(self._numbers)}",
                    queue_url=self._url,
                    uploads_url=self._settings.database,
                    log_format=self._settings.log_format,
                    max_memory_bytes=self._settings.max_memory_bytes,
                )
            )

    def _check(self, runner: RunnerProcess, active: set[str]) -> None:
        work, limit = runner.work, self._settings.request_time_limit
        spent = time.monotonic() - work.since if work else 0.0
        if not runner.is_alive:
            _log.warning("A runner died", extra={"runner": runner.name})
            self._remove(runner)
        elif work and work.job_id not in active and spent > _GRACE_SECONDS:
            self._remove(runner, work)
        elif work and spent > limit and not work.is_loading:
            # Of several items, the one to blame is found when they are tried one at a time.
            if len(work.items) == 1:
                ((position, item_id),) = work.items
                self._lane(runner, work).record(
                    {position: Outcome.of_error(item_id, out_of_time(limit))}
                )
            self._remove(runner, work)

    def _remove(self, runner: RunnerProcess, blamed: Work | None = None) -> None:
        """If it was stopped for `blamed` but had just moved on, the new work loses no try."""
        work = runner.kill()
        self._runners.remove(runner)
        if blamed and work and work is not blamed:
            self._lane(runner, work).forgive()

    def _dismiss_all(self) -> None:
        if not self._runners:
            return
        deadline = min(self._drained_by, time.monotonic() + self._settings.drain_seconds)
        for runner in self._runners:
            runner.ask_to_stop()
        while self.running and time.monotonic() < deadline:
            with suppress(ServiceError):
                self._takeover.beat()
            time.sleep(_TICK_SECONDS)
        unfinished = [(runner, runner.kill()) for runner in self._runners]
        self._runners.clear()
        with suppress(ServiceError):
            for runner, work in unfinished:
                if work:
                    self._lane(runner, work).forgive()
            self._takeover.leave()

    def _lane(self, runner: RunnerProcess, work: Work) -> Lane:
        return Lane(open_database(self._url), work.job_id, work.lane, work.turn, runner.name)
