"""How large a file may be. Each limit is over ten times the largest official file we know."""

from http import HTTPStatus

from service.core.errors import ServiceError

MIB = 2**20
MAX_FILE_BYTES = 24 * MIB
MAX_UNPACKED_BYTES = 256 * MIB
# Counted over the sheets that are read, as rows times columns, so empty cells count too.
MAX_CELLS = 5_000_000
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_XML_ELEMENTS = 500_000
MAX_WORKBOOK_MEMORY = 768 * MIB
MAX_WORKBOOK_SECONDS = 30


def too_large(cause: str) -> ServiceError:
    return ServiceError(cause, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)


def check_file_size(raw: bytes) -> None:
    if len(raw) > MAX_FILE_BYTES:
        raise too_large(f"the file is larger than the limit of {MAX_FILE_BYTES // MIB} MiB")


def too_many_cells() -> ServiceError:
    return too_large(
        f"the file spans more than the limit of {MAX_CELLS:,} cells, {MAX_ROWS:,} rows or "
        f"{MAX_COLUMNS:,} columns; delete what lies outside the table"
    )
