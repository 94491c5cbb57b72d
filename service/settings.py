"""The server's settings, read from `OUTLAST_*` environment variables."""

import os
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from service.errors import Fault, InvalidInputError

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

    @property
    def database(self) -> str:
        return f"{SQLITE}{self.data_dir.expanduser().absolute() / 'outlast.sqlite'}"


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (
            Fault(field=f"{_PREFIX}{item['loc'][0]}".upper(), message=item["msg"])
            for item in error.errors()
        )
        raise InvalidInputError(*faults) from None
