"""A request made of Python objects, as the JSON that every operation reads."""

import json
from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import numpy as np
from pydantic import BaseModel

from service.core.errors import reject
from service.core.limits import MAX_NESTING
from service.core.wording import shortened

# Far above any field's limit, and far below the size at which Python refuses to write one out.
_MOST_INTEGER_BITS = 1000


def as_json(body: object) -> bytes:
    """Takes JSON's own types, and tuples, ranges, dates, decimals, NumPy arrays and our models."""
    if not isinstance(body, Mapping | BaseModel):
        reject("", "a request should be a dict or a model, such as outlast.example(NAME) gives")
    return json.dumps(_plain(body, "", 0)).encode()


def _plain(value: Any, path: str, depth: int) -> Any:
    field = path.removeprefix(".")
    if isinstance(value, np.ndarray | np.generic):
        # Times in nanoseconds would come out as whole numbers.
        unit = {"M": "datetime64[us]", "m": "timedelta64[us]"}.get(value.dtype.kind)
        value = (value.astype(unit) if unit else value).tolist()
    if isinstance(value, datetime) and value.time() == time.min:
        value = value.date()
    if isinstance(value, int) and value.bit_length() > _MOST_INTEGER_BITS:
        reject(field, "has too many digits")
    if value is None or isinstance(value, int | float | str):
        return value
    if depth >= MAX_NESTING:
        reject(field, f"is nested too deeply, or holds itself; the limit is {MAX_NESTING} levels")
    if isinstance(value, BaseModel):
        value = _given_fields(value)
    if isinstance(value, Mapping):
        if not all(isinstance(name, str) for name in value):
            reject(field, "has a key that is not text")
        return {
            name: _plain(item, f"{path}.{shortened(name)}", depth + 1)
            for name, item in value.items()
        }
    if isinstance(value, list | tuple | range):
        return [_plain(item, f"{path}[{at}]", depth + 1) for at, item in enumerate(value)]
    if isinstance(value, date):
        return value.isoformat()
    if not isinstance(value, Decimal) or value.is_snan():
        kind = shortened(type(value).__name__)
        reject(field, f"is of type {kind}; give a number, text, a date, a list or a dict")
    return float(value)


def _given_fields(model: BaseModel) -> dict[str, Any]:
    """The fields that were given or changed, so that the others are still known as defaults.

    `model_dump` would drop a misspelt field that `model_copy` let in, or a default list that was
    edited in place.
    """
    fields = type(model).model_fields
    return {
        name: value
        for name, value in vars(model).items()
        if name in model.model_fields_set or (name in fields and value != fields[name].default)
    }
