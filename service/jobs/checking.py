"""Finding what a job's items would be refused for, without solving any."""

import json
import time
from collections.abc import Iterator
from functools import cache
from http import HTTPStatus
from typing import Any

from service.core.errors import ServiceError
from service.jobs.items import Item
from service.jobs.models import ItemResult, JobCheck
from service.operations.table import find_operation
from service.tables.lookup import find_table, remembering_tables

_MOST_ERRORS = 1000
# Some faults show only when an item is run. Those that need no solver are, for this long in all.
_RUNNING_SECONDS = 5.0
_PROJECTIONS = ("funds/uk", "funds/japan")
_TABLE_FIELDS = ("life_table", "life_tables", "population")


def check_items(items: list[Item]) -> JobCheck:
    errors, failed, checker = [], 0, _Checker()
    with remembering_tables():
        for item in items:
            if error := item.error or checker.error_in(item, exactly=failed < _MOST_ERRORS):
                failed += 1
                if failed <= _MOST_ERRORS:
                    errors.append(ItemResult(id=item.id, error=error.document()))
    return JobCheck(total=len(items), failed=failed, not_run=checker.not_run, errors=errors)


class _Checker:
    def __init__(self) -> None:
        self.not_run, self._seconds_left = 0, _RUNNING_SECONDS
        self._lacking = cache(_lacking)

    def error_in(self, item: Item, *, exactly: bool) -> ServiceError | None:
        """With `exactly`, it is the error that the direct call gives, and not just one like it."""
        try:
            operation, body = find_operation(item.operation), item.body.encode()
            is_cheap = operation.quick or operation.name in _PROJECTIONS
            if is_cheap and self._seconds_left > 0:
                started = time.monotonic()
                try:
                    operation.run(body)
                finally:
                    self._seconds_left -= time.monotonic() - started
                return None
            operation.parse(body)
            for field, name in _named_tables(json.loads(body)):
                if error := self._lacking(field == "population", name):
                    if exactly:
                        operation.run(body)  # It fails at that table, before it solves anything.
                    return error
            self.not_run += is_cheap
        except ServiceError as error:
            if error.status == HTTPStatus.SERVICE_UNAVAILABLE:
                raise
            return error
        return None


def _named_tables(fields: Any, within: str = "") -> Iterator[tuple[str, str | int]]:
    """Each life table and population that a valid request names, with the field that names it."""
    if isinstance(fields, dict):
        for name, value in fields.items():
            yield from _named_tables(value, within if name in ("male", "female") else name)
    elif isinstance(fields, list):
        for value in fields if fields and isinstance(fields[0], dict) else ():
            yield from _named_tables(value)
    elif within in _TABLE_FIELDS and isinstance(fields, str | int):
        yield within, fields


def _lacking(is_population: bool, name: str | int) -> ServiceError | None:
    from service.funds.inputs import require_population

    try:
        if is_population:
            require_population(str(name))
        else:
            find_table(name, "life_table")
    except ServiceError as error:
        if error.status == HTTPStatus.SERVICE_UNAVAILABLE:
            raise
        return error
    return None
