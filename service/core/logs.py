"""Structured logs. They never hold a request's figures, which an exception's message might."""

import json
import logging
import sys
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any, Literal

LogFormat = Literal["json", "text"]

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_FIELDS = ("method", "route", "status", "milliseconds", "operation", "job_id", "runner")


class _Formatter(logging.Formatter):
    def __init__(self, form: LogFormat) -> None:
        super().__init__()
        self._form = form

    def format(self, record: logging.LogRecord) -> str:
        fields: dict[str, Any] = {name: getattr(record, name, None) for name in _FIELDS}
        fields["request_id"] = request_id.get()
        if record.exc_info and record.exc_info[1]:
            fields["exception"] = type(record.exc_info[1]).__name__
            fields["frames"] = _frames(record.exc_info[1])
        fields = {name: value for name, value in fields.items() if value is not None}
        if self._form == "text":
            details = "".join(f" {name}={value}" for name, value in fields.items())
            return f"{record.levelname + ':':9} {record.getMessage()}{details}"
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        opening = {"time": time, "level": record.levelname.lower(), "message": record.getMessage()}
        return json.dumps(opening | fields)


def _frames(error: BaseException) -> list[str]:
    """A worker's own frames cannot cross to the server, so they come attached to the error."""
    here = traceback.extract_tb(error.__traceback__)
    return [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in here] + getattr(
        error, "worker_frames", []
    )


def attach_frames(error: BaseException) -> None:
    vars(error)["worker_frames"] = _frames(error)


def configure_logging(form: LogFormat | None, level: int = logging.INFO) -> None:
    """By default, text for a terminal and JSON Lines for anything else."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(form or ("text" if sys.stderr.isatty() else "json")))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    for name in ("outlast", "uvicorn.error"):
        logging.getLogger(name).setLevel(level)
    # With a handler of its own, DBOS would write in its own format as well.
    logging.getLogger("dbos").handlers[:] = [logging.NullHandler()]
    logging.getLogger("dbos").setLevel(logging.ERROR)
