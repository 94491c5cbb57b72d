"""The DBOS queue, from outside the processes that serve it. Its workflows are lanes' turns.

The tables `jobs` and `job_lanes` say all that the queue does, so a missing queue is rebuilt from
them. That is how one comes back after a restore, or moves from where schema version 2 kept it.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import Lock
from typing import Any

from dbos import DBOSClient, EnqueueOptions, WorkflowStatus
from dbos import error as dbos_errors
from sqlalchemy import ColumnElement, Connection, select
from sqlalchemy.exc import SQLAlchemyError

from service.jobs.models import ACTIVE
from service.storage.database import Database, DatabaseUnavailableError, open_database
from service.storage.schema import job_lanes, jobs

APPLICATION, QUEUE, WORKFLOW = "outlast", "turns", "take_turn"
# DBOS runs only the workflows of its own version, so this must outlast every release.
APPLICATION_VERSION = "1"
# Each poll takes milliseconds from the solve in the same process.
_POLL_SECONDS = 0.3
_MOST_DELETED = 500
# PostgreSQL cuts a longer name short.
_LONGEST_NAME_BYTES = 63
_opening = Lock()


def location(database: Database) -> dict[str, Any]:
    """DBOS's settings for the queue in this database.

    On PostgreSQL it has a schema of its own. In DBOS's usual one, a runner would also take up an
    unnamed application's workflows and schedules, and two Outlasts would take each other's turns.
    """
    if database.is_sqlite:
        return {"system_database_url": database.url}
    name = "outlast_queue" if database.schema == "public" else f"{database.schema}_outlast_queue"
    if len(name.encode()) > _LONGEST_NAME_BYTES:
        name = f"outlast_queue_{hashlib.sha256(name.encode()).hexdigest()[:16]}"
    return {"system_database_engine": database.engine, "dbos_system_schema": name}


class TurnQueue:
    def __init__(self, database_url: str) -> None:
        self._database = database = open_database(database_url)
        with self._reporting():
            self._client = DBOSClient(
                **location(database),
                application_name=APPLICATION,
                system_database_pool_size=2,
                retry_connection_errors=False,
                lazy=True,
            )
            # `DBOS.migrate` would connect by itself, with no timeouts.
            self._client._sys_db.run_migrations(fail_on_lock_timeout=True)
            database.on_close.append(self._client._sys_db.engine.dispose)
            if self._client.retrieve_queue(QUEUE) is None:
                with database.writing() as connection:
                    self.add_lanes(connection)
                # Last, so that a rebuilding that is cut short is taken up again.
                self._client.register_queue(
                    QUEUE, worker_concurrency=1, polling_interval_sec=_POLL_SECONDS
                )

    def add(self, connection: Connection, job_id: str, lane: int, turn: int, priority: int) -> None:
        """Within the caller's transaction, so that no stored job is ever left unqueued."""
        options: EnqueueOptions = {
            "workflow_name": WORKFLOW,
            "queue_name": QUEUE,
            "workflow_id": f"{job_id}.{lane}.{turn}",
            "app_version": APPLICATION_VERSION,
            "priority": priority,
        }
        self._client.enqueue_in_transaction(connection, options, job_id, lane, turn)

    def add_lanes(self, connection: Connection, *only: ColumnElement[bool]) -> None:
        """Queue the present turn of each lane of the unfinished jobs, unless it is there."""
        lanes = select(job_lanes).join(jobs, jobs.c.id == job_lanes.c.job_id)
        lanes = lanes.where(jobs.c.status.in_(ACTIVE), *only)
        for lane in connection.execute(lanes.order_by(jobs.c.created_at, job_lanes.c.number)).all():
            self.add(connection, lane.job_id, lane.number, lane.turn, priority=lane.number + 1)

    def started(self) -> dict[str, str]:
        """For each turn in progress, the process that has it."""
        return {turn.workflow_id: turn.executor_id or "" for turn in self._turns(status="PENDING")}

    def hand_back(self, turn_id: str) -> None:
        with self._reporting(), suppress(dbos_errors.DBOSNonExistentWorkflowError):
            self._client.resume_workflows([turn_id], queue_name=QUEUE)

    def forget_finished(self) -> None:
        self._forget(status="SUCCESS")

    def forget_job(self, job_id: str) -> None:
        self._forget(workflow_id_prefix=f"{job_id}.")

    def _forget(self, **which: Any) -> None:
        while turns := self._turns(limit=_MOST_DELETED, **which):
            with self._reporting():
                self._client.delete_workflows([turn.workflow_id for turn in turns])

    def _turns(self, **which: Any) -> list[WorkflowStatus]:
        """Ours alone. DBOS by itself also lists the workflows of any unnamed application."""
        which = {"name": WORKFLOW, "workflow_id_prefix": "job_"} | which
        with self._reporting():
            return self._client.list_workflows(**which, load_input=False, load_output=False)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            with self._database.naming_faults():
                yield
        except (SQLAlchemyError, dbos_errors.DBOSException) as error:
            raise DatabaseUnavailableError("the queue did not answer") from error


def open_queue(database_url: str) -> TurnQueue:
    with _opening:
        return _open_queue(database_url)


_open_queue = cache(TurnQueue)
