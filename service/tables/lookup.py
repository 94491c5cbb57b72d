"""Finding the life table that a request names."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from actuarial.built_in_tables import BUILT_IN_TABLES, built_in_table
from actuarial.life_table import LifeTable, Mortality
from service.core.errors import UnreadableError, reject
from service.core.wording import nearest, shortened
from service.storage import life_table_format
from service.storage.access import current_access
from service.tables.life_table_fields import LifeTableInput

_Table = TypeVar("_Table")

_remembered: ContextVar[dict[str, Any] | None] = ContextVar("tables", default=None)


@contextmanager
def remembering_tables() -> Iterator[None]:
    """Within this, each upload is read from the database once, however many items name it."""
    token = _remembered.set({})
    try:
        yield
    finally:
        _remembered.reset(token)


def remembered(upload_id: str, read: Callable[[], _Table]) -> _Table:
    """What `read` gives, or gave for this id earlier within `remembering_tables`."""
    if (tables := _remembered.get()) is None:
        return read()
    if upload_id not in tables:
        tables[upload_id] = read()
    table: _Table = tables[upload_id]
    return table


def find_table(choice: str | int | LifeTableInput, field: str) -> LifeTable:
    if isinstance(choice, LifeTableInput):
        deaths = np.array(choice.death_probabilities)
        return LifeTable("Given in the request", {"unisex": Mortality(choice.first_age, (deaths,))})
    if isinstance(choice, int) or re.fullmatch(r"[0-9]{1,6}", choice):
        try:
            return _society_table(int(choice))
        except UnreadableError as error:
            reject(field, f"Society of Actuaries table {int(choice)} cannot be used: {error}")
    if choice in BUILT_IN_TABLES:
        return built_in_table(choice)
    if not choice.startswith(f"{life_table_format.KIND}_"):
        hint = nearest(choice, list(BUILT_IN_TABLES))
        reject(field, f"'{shortened(choice)}' is no built-in table, number or upload's id; {hint}")
    return remembered(choice, lambda: _uploaded_table(choice, field))


def _uploaded_table(choice: str, field: str) -> LifeTable:
    from service.storage.uploads import UploadStore  # SQLAlchemy is slow to import.

    upload = UploadStore(current_access(), life_table_format.KIND).get(choice)
    if upload is None:
        reject(field, f"no uploaded table has the id '{shortened(choice)}'; upload the file again")
    return life_table_format.restored(upload.content, json.loads(upload.entry)["title"])


@lru_cache(maxsize=64)
def _society_table(number: int) -> LifeTable:
    """Read from pymort's files, as importing that package would load pandas."""
    from service.files.mortality.xtbml import read_xtbml

    package = find_spec("pymort")
    file = Path((package and package.origin) or "").parent / "table_xml" / f"t{number}.xml"
    if not file.is_file():
        raise UnreadableError("the collection has no such number; see mort.soa.org")
    table = read_xtbml(file.read_bytes()).table
    return replace(table, title=f"{table.title} (Society of Actuaries table {number})")
