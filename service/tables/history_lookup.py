"""Finding the market history that a request names."""

from service.core.errors import reject
from service.core.wording import shortened
from service.storage.access import current_access
from service.storage.history_format import KIND, restored
from service.tables.lookup import remembered
from simulation.history import History


def find_history(history_id: str, field: str) -> History:
    """The uploaded history, or a fault in `field` if there is none with that id."""
    if not history_id.startswith(f"{KIND}_"):
        reject(
            field,
            f"'{shortened(history_id)}' is no history's id; upload a file to /v1/histories, "
            "or with `outlast history`, and give the id that comes back",
        )
    return remembered(history_id, lambda: _uploaded(history_id, field))


def _uploaded(history_id: str, field: str) -> History:
    from service.storage.uploads import UploadStore  # SQLAlchemy is slow to import.

    if (upload := UploadStore(current_access(), KIND).get(history_id)) is None:
        cause = f"no uploaded history has the id '{shortened(history_id)}'; upload the file again"
        reject(field, cause)
    return restored(upload.content)
