"""The DBOS queue, from outside the processes that serve it. Its workflows are lanes' turns."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import Lock

from dbos import DBOS, DBOSClient, EnqueueOptions
from dbos import error as dbos_errors
from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from service.storage.database import DatabaseUnavailableError, open_database

APPLICATION, QUEUE, WORKFLOW = "outlast", "turns", "take_turn"
# DBOS runs only the workflows of its own version, so this must outlast every release.
APPLICATION_VERSION = "1"
# Each poll takes milliseconds from the solve in the same process.
_POLL_SECONDS = 0.3
_MOST_DELETED = 500
_opening = Lock()


class TurnQueue:
    def __init__(self, database_url: str) -> None:
        url = open_database(database_url).url
        with _reporting():
            DBOS.migrate(url)
            self._client = DBOSClient(
                system_database_url=url,
                application_name=APPLICATION,
                system_database_pool_size=2,
                retry_connection_errors=False,
            )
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

    def started(self) -> dict[str, str]:
        """For each turn in progress, the process that has it."""
        with _reporting():
            turns = self._client.list_workflows(
                status="PENDING", load_input=False, load_output=False
            )
        return {turn.workflow_id: turn.executor_id or "" for turn in turns}

    def hand_back(self, turn_id: str) -> None:
        with _reporting(), suppress(dbos_errors.DBOSNonExistentWorkflowError):
            self._client.resume_workflows([turn_id], queue_name=QUEUE)

    def forget_finished(self) -> None:
        with _reporting():
            while turns := self._client.list_workflows(
                status="SUCCESS", limit=_MOST_DELETED, load_input=False, load_output=False
            ):
                self._client.delete_workflows([turn.workflow_id for turn in turns])


@contextmanager
def _reporting() -> Iterator[None]:
    try:
        yield
    except (SQLAlchemyError, dbos_errors.DBOSException) as error:
        raise DatabaseUnavailableError("the queue did not answer") from error


def open_queue(database_url: str) -> TurnQueue:
    with _opening:
        return _open_queue(database_url)


_open_queue = cache(TurnQueue)
