"""Whose stored data the work in hand may use. Validators need it, so it travels as context."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from service.core.settings import read_settings


@dataclass(frozen=True)
class Access:
    """`owner` is empty where there are no API keys."""

    database_url: str
    owner: str = ""


_current: ContextVar[Access | None] = ContextVar("access", default=None)


def current_access() -> Access:
    return _current.get() or Access(read_settings().database)


@contextmanager
def using(access: Access | None) -> Iterator[None]:
    token = _current.set(access)
    try:
        yield
    finally:
        _current.reset(token)
