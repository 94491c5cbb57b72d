"""A life table, with the report of how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from actuarial.life_table import LifeTable, TableSex
from service.files.options import Measure


@dataclass(frozen=True)
class TableReading:
    table: LifeTable
    layout: str
    sheet: str | None = None
    year: int | None = None
    columns: Mapping[TableSex, str] = field(default_factory=dict)
    """The heading or place that each sex was read from."""
    measure: Measure = "qx"
    per: float = 1.0
    encoding: str | None = None
    """None for a workbook."""
    choices: tuple[str, ...] = ()
    """The other sheets, years or tables on offer."""
    notes: tuple[str, ...] = ()
