import io
import struct
import zipfile

import openpyxl
import pytest

from service.core.errors import ServiceError, UnreadableError
from service.files import limits
from service.files.cells import workbook_process
from service.files.mortality.life_tables import read_life_table


def refusal(raw):
    with pytest.raises(ServiceError) as caught:
        read_life_table(raw)
    return caught.value.status, str(caught.value)


def test_a_file_past_the_limit():
    assert refusal(b"1" * (limits.MAX_FILE_BYTES + 1)) == (
        413,
        "the file is larger than the limit of 24 MiB",
    )


@pytest.mark.parametrize("far", ["XFD1048576", "Z300000"])
def test_one_far_off_cell(far):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[far] = "age", 1
    book.save(saved := io.BytesIO())
    status, message = refusal(saved.getvalue())
    assert (status, "cells" in message) == (413, True)


def test_a_workbook_is_stopped_where_the_system_ignores_its_cap_on_memory(monkeypatch, tmp_path):
    program = tmp_path / "uncapped.py"
    program.write_text("import time; held = b'x' * 200 * 2**20; time.sleep(30)")
    monkeypatch.setattr(workbook_process, "__file__", str(program))
    monkeypatch.setattr(limits, "MAX_WORKBOOK_MEMORY", 100 * limits.MIB)
    openpyxl.Workbook().save(saved := io.BytesIO())
    assert refusal(saved.getvalue())[0] == 413


def test_one_very_wide_line():
    assert refusal(b"1,2\n" * 9 + b"1," * limits.MAX_COLUMNS)[0] == 413


def test_a_zip_that_understates_its_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MIB)
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(3 * limits.MIB))
    raw = saved.getvalue().replace(struct.pack("<I", 3 * limits.MIB), struct.pack("<I", 10))
    status, message = refusal(raw)
    assert (status, "unpacks" in message) == (413, True)


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "neither text nor a workbook"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"<html><table>", "web page"),
    ],
    ids=range(6),
)
def test_other_bytes(raw, words):
    with pytest.raises(UnreadableError, match=words):
        read_life_table(raw)
