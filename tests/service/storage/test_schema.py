import sqlite3

from service.storage import schema
from service.storage.access import Access
from service.storage.database import Database
from service.storage.uploads import Upload, UploadStore


def test_an_earlier_schema_is_brought_up_to_date_with_its_uploads(tmp_path, monkeypatch):
    url = f"sqlite:///{tmp_path / 'old.sqlite'}"
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:1])
        Database(url).upsert(
            schema.uploads,
            {"owner": "", "id": "lt_1"},
            {"kind": "lt", "created_at": 0, "entry": "{}", "content": "[1]"},
            "entry",
        )
    assert UploadStore(Access(url), "lt").get("lt_1") == Upload("{}", "[1]")
    with sqlite3.connect(tmp_path / "old.sqlite") as connection:
        assert connection.execute("SELECT count(*) FROM jobs").fetchone() == (0,)
