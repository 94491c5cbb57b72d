"""Why the database cannot be used, in words that say what to do."""

import logging
import math
import re
import time
from http import HTTPStatus

from service.core.errors import ServiceError

_log = logging.getLogger("outlast")

DISK_IS_FULL = "its disk is full; make room, and the work goes on"
NO_DATABASE = "its URL names no database; end it with one, as in postgresql://host/outlast"
NOT_UNICODE = "its encoding is {}, which cannot hold all text; create it with ENCODING 'UTF8'"
NAME_IS_TAKEN = (
    "it has a table named '{}' that is not Outlast's; give Outlast a database of its own, "
    "or on PostgreSQL a schema, with ?options=-csearch_path=SCHEMA in the URL"
)

# PostgreSQL's own words may name hosts and users, which are not for every client. A refused
# connection has no SQLSTATE, so it is known by its text.
_BY_SQLSTATE = {
    "22P05": NOT_UNICODE.format("not UTF8"),
    "25006": "it is read-only",
    "42501": "its user lacks a privilege; the log says which",
    "53100": DISK_IS_FULL,
    "55P03": "another session holds a lock on its tables",
}
_BY_WORDS = {
    r'database ".*" does not exist|no such database': "the one that its URL names does not exist",
    r"authentication failed|no password supplied|role .* does not exist": "it refused the user",
    r"too many (clients|connections)|connection slots": "it has no connection to spare",
    r"No space left on device": DISK_IS_FULL,
    r"unsupported startup parameter": "its pooler refuses the URL's options",
}
# A full disk is reported for this long after a write last failed.
_FULL_SECONDS = 60
_last_full = -math.inf


class DatabaseUnavailableError(ServiceError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"the database cannot be used: {cause}", HTTPStatus.SERVICE_UNAVAILABLE)


def unavailable(error: BaseException, cause: str) -> DatabaseUnavailableError:
    """The error for a client, once the driver's own words, if it lacks them, are in the log."""
    if (words := str(error).partition("\n")[0]) not in cause:
        _log.warning("The database cannot be used: %s", words)
    if cause == DISK_IS_FULL:
        note_full_disk()
    return DatabaseUnavailableError(cause)


def postgres_cause(error: BaseException) -> str:
    if sqlstate := getattr(error, "sqlstate", None):
        return _BY_SQLSTATE.get(sqlstate, "it did not answer")
    causes = (cause for words, cause in _BY_WORDS.items() if re.search(words, str(error)))
    return next(causes, "it did not answer")


def note_full_disk() -> None:
    global _last_full
    _last_full = time.monotonic()


def note_if_full_disk(error: ServiceError) -> None:
    """For an error that another process of ours met."""
    if str(error).endswith(DISK_IS_FULL):
        note_full_disk()


def disk_was_full(within: float = _FULL_SECONDS) -> bool:
    """Whether this process, or one that works for it, has lately found the disk full."""
    return time.monotonic() - _last_full < within
