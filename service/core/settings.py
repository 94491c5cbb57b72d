"""The server's settings, read from `OUTLAST_*` environment variables."""

import re
from pathlib import Path
from typing import Annotated, Any

from platformdirs import user_data_path
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from service.core.cores import usable_cores
from service.core.database_url import SQLITE, checked_url, sqlite_url
from service.core.errors import Fault, InvalidInputError
from service.core.limits import DRAIN_SECONDS, LEAST_MEMORY_BYTES, MAX_MEMORY_BYTES
from service.core.logs import LogFormat

__all__ = ["SQLITE", "Settings", "read_settings", "sqlite_url"]

_PREFIX = "OUTLAST_"
_OWN_PATHS = ("/v1", "/page", "/docs", "/health", "/metrics")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    # Each may take `max_memory_bytes`, so the default stops short of a large machine's cores.
    workers: int = Field(default_factory=lambda: min(usable_cores(), 4), ge=1, le=256)
    max_waiting: int = Field(default=64, ge=0)
    request_time_limit: float = Field(default=900, gt=0, le=86_400)
    max_body_bytes: int = Field(default=32 * 2**20, ge=1)
    max_memory_bytes: int = Field(default=MAX_MEMORY_BYTES, ge=LEAST_MEMORY_BYTES)
    data_dir: Path = Field(default_factory=lambda: user_data_path("outlast", appauthor=False))
    database_url: str | None = Field(default=None, repr=False)
    api_keys: Annotated[tuple[str, ...], NoDecode] = Field(default=(), repr=False)
    allow_no_keys: bool = False
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    path_prefix: str = ""
    batch_workers: int | None = Field(default=None, ge=0, le=256)
    max_queued_items: int = Field(default=1_000_000, ge=1)
    job_retention_days: float = Field(default=30, ge=0, le=36_500)
    worker_timeout: float = Field(default=15, ge=1, le=3600)
    drain_seconds: int = Field(default=DRAIN_SECONDS, ge=0, le=86_400)
    log_format: LogFormat | None = None

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, keys: Any) -> Any:
        if isinstance(keys, str):
            keys = _items(keys)
            if not keys or not all(re.fullmatch(r"[!-~]+", key) for key in keys):
                raise ValueError("give keys of ASCII letters, digits or signs, with commas between")
        return keys

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, hosts: Any) -> Any:
        hosts = [host.lower() for host in _items(hosts)]
        if not all(re.fullmatch(r"\*|(\*\.)?[\w.-]+|\[[0-9a-f:.]+\]", host) for host in hosts):
            raise ValueError("give names such as plans.example.org, with no scheme, port or path")
        return hosts

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_origins(cls, origins: Any) -> Any:
        # As a browser writes them: in lower case, and without the scheme's usual port.
        origins = [origin.lower().removesuffix("/") for origin in _items(origins)]
        if not all(re.fullmatch(r"\*|[a-z][a-z0-9+.-]*://[^/?#@*\s]+", one) for one in origins):
            raise ValueError("give origins such as https://app.example.org, with no path")
        return [re.sub(r"^(http://.*):80$|^(https://.*):443$", r"\1\2", one) for one in origins]

    @field_validator("path_prefix")
    @classmethod
    def _check_prefix(cls, prefix: str) -> str:
        prefix = prefix.rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
            raise ValueError("give a path such as /outlast, of letters, digits and - _ . ~")
        if prefix in _OWN_PATHS:  # A request could then not be told from one with the prefix.
            raise ValueError(f"{prefix} is one of Outlast's own paths; choose another")
        return prefix

    @field_validator("database_url")
    @classmethod
    def _name_the_driver(cls, url: str | None) -> str | None:
        return url and checked_url(url)

    @property
    def database(self) -> str:
        return self.database_url or sqlite_url(self.data_dir / "outlast.sqlite")

    @property
    def batch_processes(self) -> int:
        return self.workers if self.batch_workers is None else self.batch_workers


def _items(listed: Any) -> list[str]:
    """A list as it is, or one written with commas between."""
    items = listed.split(",") if isinstance(listed, str) else listed
    return [item.strip() for item in items if item.strip()]


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (
            Fault(
                field=f"{_PREFIX}{item['loc'][0]}".upper(),
                message=item["msg"].removeprefix("Value error, "),
            )
            for item in error.errors()
        )
        raise InvalidInputError(*faults) from None
