"""Uploaded tables, each under an id made from its content."""

import hashlib
import time
from dataclasses import dataclass
from http import HTTPStatus

from sqlalchemy import ColumnElement, delete, select

from service.core.errors import ServiceError
from service.core.wording import shortened
from service.storage.access import Access
from service.storage.database import open_database
from service.storage.schema import uploads


@dataclass(frozen=True)
class Upload:
    """Both are JSON: `entry` says what was read and how, and `content` holds the figures."""

    entry: str
    content: str


def id_for(kind: str, content: str) -> str:
    return f"{kind}_{hashlib.sha256(content.encode()).hexdigest()[:24]}"


class UploadStore:
    """One owner's uploads of one kind, which is also the prefix of their ids."""

    def __init__(self, access: Access, kind: str) -> None:
        self._database = open_database(access.database_url)
        self._owner, self._kind = access.owner, kind

    def put(self, upload: Upload) -> None:
        """The same figures again leave one upload, with the later entry."""
        key = {"owner": self._owner, "id": id_for(self._kind, upload.content)}
        row = vars(upload) | {"kind": self._kind, "created_at": time.time()}
        self._database.upsert(uploads, key, row, "entry")

    def entries(self) -> list[str]:
        """Oldest first."""
        query = select(uploads.c.entry).where(self._owned).order_by(uploads.c.created_at)
        with self._database.reading() as connection:
            return list(connection.scalars(query))

    def get(self, upload_id: str) -> Upload | None:
        query = select(uploads.c.entry, uploads.c.content).where(self._is(upload_id))
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return Upload(*row) if row else None

    def require(self, upload_id: str) -> Upload:
        if (upload := self.get(upload_id)) is None:
            raise _missing(upload_id)
        return upload

    def delete(self, upload_id: str) -> None:
        with self._database.writing() as connection:
            if not connection.execute(delete(uploads).where(self._is(upload_id))).rowcount:
                raise _missing(upload_id)

    @property
    def _owned(self) -> ColumnElement[bool]:
        return (uploads.c.owner == self._owner) & (uploads.c.kind == self._kind)

    def _is(self, upload_id: str) -> ColumnElement[bool]:
        # PostgreSQL refuses text with a NUL in it, which no id has.
        return self._owned & (uploads.c.id == upload_id.replace("\0", "?"))


def _missing(upload_id: str) -> ServiceError:
    return ServiceError(f"no such upload has the id '{shortened(upload_id)}'", HTTPStatus.NOT_FOUND)
