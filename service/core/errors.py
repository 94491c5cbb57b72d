"""One shape for every error: an RFC 9457 problem document that names the field and the cause."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any, NoReturn, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from service.core.models import Output, refuse
from service.core.wording import nearest, shortened

MEDIA_TYPE = "application/problem+json"
MOST_FAULTS = 20

ModelType = TypeVar("ModelType", bound=BaseModel)
Entry = TypeVar("Entry")


class Fault(Output):
    """One thing wrong with the input."""

    field: str
    """Its path, such as `people[0].age`; empty for the input as a whole."""
    message: str
    """The cause, and the limit if there is one."""

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class ProblemDocument(Output):
    """An error, as RFC 9457 defines."""

    type: str = "about:blank"
    """Always `about:blank`: the status says what kind of error it is."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status code."""
    detail: str
    """What went wrong, in words."""
    errors: list[Fault]
    """Each fault in the input, up to twenty."""


class ServiceError(Exception):
    """A request that cannot be answered. It pickles, so that a worker can hand it back."""

    def __init__(self, detail: str, status: int, faults: tuple[Fault, ...] = ()) -> None:
        super().__init__(detail)
        self.status, self.faults = status, faults

    def __reduce__(self) -> tuple[Any, ...]:
        return ServiceError, (str(self), self.status, self.faults)

    def document(self) -> ProblemDocument:
        title = HTTPStatus(self.status).phrase
        return ProblemDocument(
            title=title, status=self.status, detail=str(self), errors=list(self.faults)
        )


class InvalidInputError(ServiceError):
    def __init__(self, *faults: Fault) -> None:
        super().__init__("; ".join(map(str, faults)), HTTPStatus.UNPROCESSABLE_ENTITY, faults)


class UnreadableError(ServiceError):
    """Bytes that are not the kind of file or body that was expected."""

    def __init__(self, detail: str) -> None:
        super().__init__(detail, HTTPStatus.BAD_REQUEST)


def internal_error() -> ServiceError:
    detail = "a fault in Outlast; the server's log has the details"
    return ServiceError(detail, HTTPStatus.INTERNAL_SERVER_ERROR)


def server_stopped() -> ServiceError:
    detail = "the server stopped before this request was solved"
    return ServiceError(detail, HTTPStatus.SERVICE_UNAVAILABLE)


def out_of_time(seconds: float) -> ServiceError:
    return ServiceError(
        f"the work was stopped at the server's limit of {seconds:g} seconds; "
        "ask for fewer paths or options",
        HTTPStatus.UNPROCESSABLE_ENTITY,
    )


def reject(field: str, cause: str) -> NoReturn:
    """For a fault that shows only once the work has begun. Validators use `refuse`."""
    raise InvalidInputError(Fault(field=field, message=cause))


@contextmanager
def refusing(field: str) -> Iterator[None]:
    """Within a validator, reports what `reject` raises as a fault in that field."""
    try:
        yield
    except InvalidInputError as error:
        refuse(field, error.faults[0].message)


def look_up(kind: str, name: str, entries: Mapping[str, Entry]) -> Entry:
    """The entry of that name, or a 404 that suggests the nearest."""
    if name not in entries:
        hint = nearest(name, list(entries))
        raise ServiceError(f"there is no {kind} '{shortened(name)}'; {hint}", HTTPStatus.NOT_FOUND)
    return entries[name]


def validate(model: type[ModelType], data: Any) -> ModelType:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)[:MOST_FAULTS]
        faults = {
            fault.field: fault for fault in (_fault(item, data) for item in reversed(details))
        }
        raise InvalidInputError(*reversed(faults.values())) from None


def _fault(error: ErrorDetails, data: Any) -> Fault:
    """Never quotes the raw input, which may be huge, or a NaN that JSON cannot carry."""
    field, context = _path(error, data), error.get("ctx", {})
    message = error["msg"].replace(" after validation", "")
    match error["type"]:
        case "refused":
            field, message = f"{field}.{context['field']}", context["cause"]
        case "union_tag_invalid":
            field, message = f"{field}.type", f"should be one of {context['expected_tags']}"
        case "union_tag_not_found":
            field, message = f"{field}.type", "is required"
        case "missing":
            message = "is required"
        case "model_type" | "model_attributes_type":
            message = "should be a JSON object" if field else "the input should be a JSON object"
        case "float_type" | "int_type" if isinstance(error["input"], str):
            message += ", written without quotes"
        case "less_than_equal" if ".returns[" in field:
            message += "; returns are decimals: for 8.4% write 0.084"
    return Fault(field=field.strip("."), message=message.removeprefix("Input "))


def _path(error: ErrorDetails, data: Any) -> str:
    """Follows the location through the input, which drops the labels of a union's branches."""
    path = ""
    for step in error["loc"]:
        if isinstance(data, list) and isinstance(step, int):
            path, data = f"{path}[{step}]", data[step]
        elif isinstance(data, dict) and step in data:
            path, data = f"{path}.{shortened(str(step))}", data[step]
    return f"{path}.{error['loc'][-1]}" if error["type"] == "missing" else path
