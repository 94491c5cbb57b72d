"""Handing a dead runner's turn back to the queue. DBOS alone would wait for it to return."""

import logging
import time

from sqlalchemy import delete, select

from service.storage.database import open_database
from service.storage.schema import heartbeats

_log = logging.getLogger("outlast")

_BEATS_A_TIMEOUT = 5
_LONGEST_PAUSE_SECONDS = 1


class Takeover:
    """A runner's name is its supervisor's, a dot and a number."""

    def __init__(self, url: str, supervisor: str, timeout: float) -> None:
        self._url, self._supervisor, self._timeout = url, supervisor, timeout
        self._beats, self._due = 0, 0.0
        # By supervisor, its count of beats and when that was first seen.
        self._seen: dict[str, tuple[int, float]] = {}

    def tend(self, own_runners: set[str]) -> None:
        if time.monotonic() < self._due:
            return
        # DBOS is slow to import, and a server that is given no job never needs it.
        from service.jobs.queue import open_queue

        queue = open_queue(self._url)
        self.beat()
        # Turns first: a supervisor beats before it starts a runner, so none can be missed.
        started, alive = queue.started(), self._alive()
        for turn_id, runner in started.items():
            supervisor = runner.partition(".")[0]
            if (
                runner not in own_runners
                if supervisor == self._supervisor
                else supervisor not in alive
            ):
                _log.info("Handing back a turn", extra={"runner": runner})
                queue.hand_back(turn_id)
        queue.forget_finished()
        pause = min(self._timeout / _BEATS_A_TIMEOUT, _LONGEST_PAUSE_SECONDS)
        self._due = time.monotonic() + pause

    def beat(self) -> None:
        self._beats += 1
        key, row = {"supervisor": self._supervisor}, {"beats": self._beats}
        open_database(self._url).upsert(heartbeats, key, row, "beats")

    def forget(self) -> None:
        """While the database was away, nobody could beat."""
        self._seen.clear()

    def leave(self) -> None:
        """Others then take over at once."""
        self._due = 0.0
        self._strike_off(self._supervisor)

    def _alive(self) -> set[str]:
        with open_database(self._url).reading() as connection:
            counts = connection.execute(select(heartbeats)).all()
        now, before = time.monotonic(), self._seen
        self._seen = {
            name: before[name] if name in before and before[name][0] == beats else (beats, now)
            for name, beats in counts
        }
        silent = {name for name, (_, since) in self._seen.items() if now - since > self._timeout}
        for name in silent:
            self._strike_off(name)
        return set(self._seen) - silent

    def _strike_off(self, supervisor: str) -> None:
        with open_database(self._url).writing() as connection:
            connection.execute(delete(heartbeats).where(heartbeats.c.supervisor == supervisor))
