import io

import openpyxl
import pytest


@pytest.fixture(scope="session")
def workbook():
    """Builds an xlsx from rows by sheet name."""

    def build(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(saved := io.BytesIO())
        return saved.getvalue()

    return build
