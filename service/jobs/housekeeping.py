"""Clearing away jobs that were deleted or have expired."""

import time

from sqlalchemy import delete, select, update

from service.storage.database import Database, open_database
from service.storage.schema import job_items, job_lanes, jobs

DELETED = {"status": "deleted", "key_hash": None}
DAY_SECONDS = 86_400
# Few enough that other writers never wait long.
_ITEMS_AT_ONCE = 500


def clear_away(url: str, retention_days: float) -> None:
    database = open_database(url)
    with database.writing() as connection:
        if retention_days:
            expired = jobs.c.finished_at < time.time() - retention_days * DAY_SECONDS
            connection.execute(update(jobs).where(expired).values(DELETED))
        deleted = select(jobs.c.id, jobs.c.total).where(jobs.c.status == "deleted")
        doomed = connection.execute(deleted).all()
    for job_id, total in doomed:
        erase(database, job_id, total)


def erase(database: Database, job_id: str, total: int) -> None:
    """The job's own row goes last, so that an erasure that is cut short is taken up again."""
    for end in range(_ITEMS_AT_ONCE, total + _ITEMS_AT_ONCE, _ITEMS_AT_ONCE):
        with database.writing() as connection:
            connection.execute(
                delete(job_items).where(job_items.c.job_id == job_id, job_items.c.position < end)
            )
    with database.writing() as connection:
        connection.execute(delete(job_lanes).where(job_lanes.c.job_id == job_id))
        connection.execute(delete(jobs).where(jobs.c.id == job_id))
