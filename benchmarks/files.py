"""Reading the official files in a folder, and how the time grows with size. Prints Markdown."""

import io
import sys
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from openpyxl import Workbook

from benchmarks.timing import median_seconds
from service.files.markets.yields import read_yields
from service.files.mortality.life_tables import read_life_table
from service.files.populations import read_population

REPEATS = 3
LARGEST: dict[str, list[Callable[[bytes], object]]] = {
    "uk/en_population_projection_2022based.xlsx": [read_life_table, read_population],
    "japan/mof_jgbcm_all.csv": [read_yields],
    "us/PerLifeTables_M_Hist_TR2020.csv": [read_life_table],
    "uk/nltuk1315reg.xls": [read_life_table],
}
# At this many days, both kinds of file are about as large as the largest official one.
DAYS = 14_000


def _rows(days: int) -> list[list[str | float]]:
    first = date(1600, 1, 1)
    rows: list[list[str | float]] = [["Date", *(f"{years}Y" for years in range(1, 19))]]
    draws = np.random.default_rng(0).uniform(1, 9, (days, 18)).round(3).tolist()
    return rows + [[str(first + timedelta(day)), *yields] for day, yields in enumerate(draws)]


def as_text(days: int) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in _rows(days)).encode()


def as_workbook(days: int) -> bytes:
    book, saved = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in _rows(days):
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def main(folder: Path) -> None:
    print("| File | Size | Reader | Time |\n|---|--:|---|--:|")
    for name, readers in LARGEST.items():
        raw = (folder / name).read_bytes()
        for read in readers:
            seconds = median_seconds(REPEATS, read, raw)
            figures = f"{len(raw) / 1e6:.2f} MB | `{read.__name__}` | {seconds:.2f} s"
            print(f"| `{Path(name).name}` | {figures} |")
    print("\n| Made-up yields | Size | Time | Ten times the rows | Ratio |\n|---|--:|--:|--:|--:|")
    for label, make in (("CSV", as_text), ("Workbook", as_workbook)):
        small, large = make(DAYS), make(10 * DAYS)
        once, tenfold = (median_seconds(REPEATS, read_yields, raw) for raw in (small, large))
        figures = f"{once:.2f} s | {tenfold:.2f} s | {tenfold / once:.1f}"
        print(f"| {label} | {len(small) / 1e6:.2f} MB | {figures} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
