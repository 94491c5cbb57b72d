"""The program that opens a workbook, in a process of its own with capped memory and time.

Calamine sets aside room for every cell up to a sheet's last, and a failed allocation aborts the
process, so one far-off cell or one damaged length would otherwise take the server down. It imports
nothing of ours, to start quickly. Requests and answers are pickles on the standard streams.
"""

import contextlib
import datetime
import io
import pickle
import sys
from typing import Any

TOO_LARGE = 3
PROTECTED = 4


def serve(memory: int, seconds: int, cells_left: int) -> None:
    from python_calamine import CalamineWorkbook, PasswordError

    _cap(memory, seconds)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(pickle.load(sys.stdin.buffer)))
    except PasswordError:
        sys.exit(PROTECTED)
    _answer(book.sheet_names)
    while True:
        sheet = book.get_sheet_by_name(pickle.load(sys.stdin.buffer))
        last_row, last_column = sheet.end or (0, 0)
        cells_left -= (last_row + 1) * (last_column + 1)
        if cells_left < 0:
            sys.exit(TOO_LARGE)
        rows = sheet.to_python(skip_empty_area=False)
        _answer([[cell if type(cell) is float else _plain(cell) for cell in row] for row in rows])


def _cap(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        caps = {resource.RLIMIT_AS: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        for kind, cap in caps.items():
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (cap, cap + (kind == resource.RLIMIT_CPU)))


def _plain(cell: Any) -> str | float:
    if type(cell) is int:
        return float(cell)
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell).strip()


def _answer(value: object) -> None:
    pickle.dump(value, sys.stdout.buffer)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    try:
        serve(*map(int, sys.argv[1:]))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except Exception as error:
        # Newer releases of calamine have a cell limit of their own, far above ours.
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else 1)
