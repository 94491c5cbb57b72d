"""How a job's items are shared out.

A job has up to 64 lanes. A lane's turn is one DBOS workflow: it claims the job's next items, runs
them, and after a second or so joins the back of the queue, so that jobs take turns. A turn that is
handed to another process first finishes what its lane had claimed. Every other write checks that
the lane is still the writer's, and a result is stored only where there is none, so each item
counts exactly once whatever dies.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from http import HTTPStatus
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from sqlalchemy import ColumnElement, Connection, Row, bindparam, select, update

from service.core.errors import ServiceError
from service.core.limits import MAX_TRIES
from service.jobs.models import ACTIVE
from service.jobs.outcomes import Outcome
from service.storage.database import Database
from service.storage.schema import job_items, job_lanes, jobs

if TYPE_CHECKING:
    from service.jobs.queue import TurnQueue

__all__ = ["ACTIVE", "MOST_LANES", "QUICK_ITEMS_A_CLAIM", "Lane"]

MOST_LANES = 64
QUICK_ITEMS_A_CLAIM = 100


@dataclass(frozen=True)
class Lane:
    database: Database
    job_id: str
    number: int
    turn: int
    runner: str

    def take(self) -> None:
        """From whichever process had this turn before."""
        with self.database.writing() as connection:
            connection.execute(update(job_lanes).where(self._row).values(runner=self.runner))

    def claim(self) -> list[Row[Any]]:
        """The next items, each with its `position`, `id`, `operation`, `body` and `owner`."""
        with self.database.writing() as connection:
            while held := self._lock(connection):
                job, lane = held
                if items := self._waiting(connection, lane.first, lane.end, 1):
                    # The last try died, so items now go one at a time, to find the culprit.
                    if lane.tries < MAX_TRIES:
                        self._set(connection, tries=lane.tries + 1)
                        return items
                    self._store(connection, {items[0].position: _killer(items[0].id)})
                    continue
                items = self._waiting(connection, job.next_position, job.total, 1)
                if items and items[0].quick:
                    items = self._waiting(
                        connection, items[0].position, job.total, QUICK_ITEMS_A_CLAIM
                    )
                    items = list(takewhile(lambda item: item.quick, items))
                if items:
                    end = items[-1].position + 1
                    self._set(connection, first=items[0].position, end=end, tries=1)
                    changes = {"next_position": end, "status": "running"}
                    connection.execute(update(jobs).where(jobs.c.id == self.job_id).values(changes))
                return items
        return []

    def record(self, outcomes: Mapping[int, Outcome]) -> None:
        with self.database.writing() as connection:
            if self._lock(connection):
                self._store(connection, outcomes)

    def forgive(self) -> None:
        """The try in progress was stopped on purpose."""
        with self.database.writing() as connection:
            if held := self._lock(connection):
                self._set(connection, tries=max(held[1].tries - 1, 0))

    def has_rivals(self) -> bool:
        others = select(jobs.c.id).where(jobs.c.id != self.job_id, jobs.c.status.in_(ACTIVE))
        with self.database.reading() as connection:
            return connection.execute(others.limit(1)).first() is not None

    def rejoin(self, queue: "TurnQueue") -> None:
        """Behind every job's first turns."""
        with self.database.writing() as connection:
            if self._lock(connection):
                self._set(connection, turn=self.turn + 1)
                queue.add(connection, self.job_id, self.number, self.turn + 1, MOST_LANES + 1)

    def rejoin_if_taken(self, queue: "TurnQueue") -> None:
        """A process that was given up for dead may wake and take the lane from its successor.

        Neither can tell which it is, so the one that lost the lane starts a new turn for it.
        """
        with self.database.writing() as connection:
            active = select(jobs.c.id).where(jobs.c.id == self.job_id, jobs.c.status.in_(ACTIVE))
            taken = select(job_lanes).where(self._row, job_lanes.c.runner != self.runner)
            if connection.execute(active.with_for_update()).first() and (
                lane := connection.execute(taken.with_for_update()).first()
            ):
                self._set(connection, turn=self.turn + 1, tries=max(lane.tries - 1, 0))
                queue.add(connection, self.job_id, self.number, self.turn + 1, MOST_LANES + 1)

    @property
    def _row(self) -> ColumnElement[bool]:
        lane = job_lanes.c
        return (
            (lane.job_id == self.job_id) & (lane.number == self.number) & (lane.turn == self.turn)
        )

    def _lock(self, connection: Connection) -> tuple[Row[Any], Row[Any]] | None:
        """The job's row and the lane's, if the job goes on and the lane is still ours."""
        active = select(jobs).where(jobs.c.id == self.job_id, jobs.c.status.in_(ACTIVE))
        job = connection.execute(active.with_for_update()).first()
        ours = select(job_lanes).where(self._row, job_lanes.c.runner == self.runner)
        lane = connection.execute(ours.with_for_update()).first()
        return (job, lane) if job and lane else None

    def _set(self, connection: Connection, **values: int) -> None:
        connection.execute(update(job_lanes).where(self._row).values(values))

    def _unfinished(self, first: int, end: int) -> ColumnElement[bool]:
        item = job_items.c
        within = (item.position >= first) & (item.position < end)
        return (item.job_id == self.job_id) & within & item.line.is_(None)

    def _waiting(self, connection: Connection, first: int, end: int, most: int) -> list[Row[Any]]:
        owned = select(job_items, jobs.c.owner).join(jobs, jobs.c.id == job_items.c.job_id)
        query = owned.where(self._unfinished(first, end))
        return list(connection.execute(query.order_by(job_items.c.position).limit(most)))

    def _store(self, connection: Connection, outcomes: Mapping[int, Outcome]) -> None:
        unfinished = self._unfinished(min(outcomes), max(outcomes) + 1)
        open_positions = set(connection.scalars(select(job_items.c.position).where(unfinished)))
        new = {position: outcomes[position] for position in outcomes.keys() & open_positions}
        self._set(connection, tries=0)
        if not new:
            return
        item = job_items.c
        connection.execute(
            update(job_items).where(
                item.job_id == self.job_id, item.position == bindparam("place")
            ),
            [
                {"place": position, "line": outcome.line, "rows": outcome.rows, "body": ""}
                for position, outcome in new.items()
            ],
        )
        failed = sum(outcome.failed for outcome in new.values())
        job = update(jobs).where(jobs.c.id == self.job_id)
        connection.execute(
            job.values(done=jobs.c.done + len(new) - failed, failed=jobs.c.failed + failed)
        )
        complete = job.where(jobs.c.done + jobs.c.failed == jobs.c.total)
        connection.execute(complete.values(status="finished", finished_at=time.time()))


def _killer(item_id: str) -> Outcome:
    detail = f"the process solving this item died {MAX_TRIES} times, perhaps for lack of memory"
    return Outcome.of_error(item_id, ServiceError(detail, HTTPStatus.SERVICE_UNAVAILABLE))
