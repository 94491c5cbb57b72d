"""The server's settings, read from `OUTLAST_*` environment variables."""

import os
import re
from pathlib import Path
from typing import Annotated, Any

from platformdirs import user_data_path
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from service.core.errors import Fault, InvalidInputError
from service.core.limits import DRAIN_SECONDS
from service.core.logs import LogFormat

SQLITE = "sqlite:///"
_PREFIX = "OUTLAST_"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    # A worker may take 2 GB or more, so the default stops short of a large machine's core count.
    workers: int = Field(default_factory=lambda: min(os.cpu_count() or 1, 4), ge=1, le=256)
    max_waiting: int = Field(default=64, ge=0)
    request_time_limit: float = Field(default=900, gt=0, le=86_400)
    max_body_bytes: int = Field(default=32 * 2**20, ge=1)
    data_dir: Path = Field(default_factory=lambda: user_data_path("outlast", appauthor=False))
    database_url: str | None = Field(default=None, repr=False)
    api_keys: Annotated[tuple[str, ...], NoDecode] = Field(default=(), repr=False)
    allow_no_keys: bool = False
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
            keys = [key.strip() for key in keys.split(",") if key.strip()]
            if not keys or not all(re.fullmatch(r"[!-~]+", key) for key in keys):
                raise ValueError("give keys of ASCII letters, digits or signs, with commas between")
        return keys

    @field_validator("database_url")
    @classmethod
    def _name_the_driver(cls, url: str | None) -> str | None:
        if url is None or url.startswith(SQLITE):
            return url
        if not (
            match := re.fullmatch(r"postgres(?:ql)?(?:\+psycopg)?://((?:.*@)?[^/?]*)(.*)", url)
        ):
            raise ValueError("give a URL such as postgresql://user:password@host/database")
        if match[1].count("@") > 1:  # The rest of the password would be logged as a host.
            raise ValueError("write an @ in the password as %40")
        if not re.fullmatch(r"(?:.*@)?(?:\[.*\]|[^:]*)(?::[0-9]{1,5})?", match[1]):
            raise ValueError("its port should be a number")
        return f"postgresql+psycopg://{match[1]}{match[2]}"

    @property
    def database(self) -> str:
        return self.database_url or sqlite_url(self.data_dir / "outlast.sqlite")

    @property
    def batch_processes(self) -> int:
        return self.workers if self.batch_workers is None else self.batch_workers


def sqlite_url(file: Path) -> str:
    return f"{SQLITE}{file.expanduser().absolute()}"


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
