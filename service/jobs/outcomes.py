"""Running one item, and the two forms in which its result is kept."""

import json
import logging
import zlib
from dataclasses import dataclass
from http import HTTPStatus

from service.core.errors import ServiceError, internal_error
from service.core.memory import out_of_memory
from service.jobs.flat_rows import flat_rows
from service.operations.table import find_operation

_log = logging.getLogger("outlast")


@dataclass(frozen=True)
class Outcome:
    """`line` is a compressed line of JSON Lines; `rows` is JSON for the CSV."""

    line: bytes
    rows: str
    failed: bool

    @classmethod
    def of_error(cls, item_id: str, error: ServiceError) -> "Outcome":
        """`item_id` is JSON, here and below."""
        rows = [{"status": error.status, "error": str(error)}]
        return cls(
            _line(item_id, "error", error.document().model_dump_json()), json.dumps(rows), True
        )


def run_item(item_id: str, operation: str, body: str) -> Outcome:
    """Raises only if the database is away, which is no fault of the item's."""
    try:
        output = find_operation(operation).run(body.encode())
        rows = [{"status": HTTPStatus.OK.value} | row for row in flat_rows(output)]
        return Outcome(_line(item_id, "output", output.model_dump_json()), json.dumps(rows), False)
    except ServiceError as error:
        if error.status == HTTPStatus.SERVICE_UNAVAILABLE:
            raise
        return Outcome.of_error(item_id, error)
    except MemoryError:
        return Outcome.of_error(item_id, out_of_memory())
    except Exception:
        _log.exception("An item failed", extra={"operation": operation})
        return Outcome.of_error(item_id, internal_error())


def _line(item_id: str, name: str, document: str) -> bytes:
    return zlib.compress(f'{{"id":{item_id},"{name}":{document}}}\n'.encode(), level=1)
