"""Finding what a job's items would be refused for, without solving any."""

from http import HTTPStatus

from service.core.errors import ServiceError
from service.jobs.items import Item
from service.jobs.models import ItemResult, JobCheck
from service.operations.table import find_operation

_MOST_ERRORS = 1000


def check_items(items: list[Item]) -> JobCheck:
    errors, failed = [], 0
    for item in items:
        if error := item.error or _error_in(item):
            failed += 1
            if failed <= _MOST_ERRORS:
                errors.append(ItemResult(id=item.id, error=error.document()))
    return JobCheck(total=len(items), failed=failed, errors=errors)


def _error_in(item: Item) -> ServiceError | None:
    """A calculator is run, as that costs little and some faults show only then."""
    try:
        operation = find_operation(item.operation)
        (operation.run if operation.quick else operation.parse)(item.body.encode())
    except ServiceError as error:
        if error.status == HTTPStatus.SERVICE_UNAVAILABLE:
            raise
        return error
    return None
