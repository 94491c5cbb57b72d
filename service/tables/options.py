"""What a user may say about a file. Each field is a query parameter and a command-line option."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from service.core.models import CalendarYear, Input
from service.files.options import DateOrder, DecimalMark, Measure, ReadOptions, Sex

_Text = Annotated[str, Field(min_length=1, max_length=200)]
_Age = Annotated[int, Field(ge=0, le=110)]


class FileOptions(Input):
    # Every value arrives as text.
    model_config = ConfigDict(strict=False)

    sheet: _Text | None = None
    """The workbook's sheet. Default: the latest that holds such a table."""
    per: float | None = None
    """What the figures are out of, such as 100 for per cent or 1000. Default: worked out."""
    decimal: DecimalMark | None = None
    """The decimal mark, point or comma. Default: worked out."""
    encoding: _Text | None = None
    """A text file's encoding, such as cp1252. Default: worked out."""

    def reading(self) -> ReadOptions:
        return ReadOptions(**self.model_dump(include=set(ReadOptions.__dataclass_fields__)))


class _ByAgeOptions(FileOptions):
    sex: Sex | None = None
    """male, female or unisex: for a file that does not say, or to read just one."""
    table: Annotated[int, Field(ge=1)] | None = None
    """Which of several tables in one sheet or XTbML file, from 1."""


class _MortalityOptions(_ByAgeOptions):
    measure: Measure | None = None
    """What the figures are: qx, mx, lx or ex. Default: from the headings."""


class _DatedOptions(FileOptions):
    dates: DateOrder | None = None
    """day_first or month_first, for dates such as 01/02/2024."""


class LifeTableOptions(_MortalityOptions):
    year: CalendarYear | None = None
    """The table's calendar year; for a three-year table, the middle one. Default: the latest."""


class PopulationOptions(_ByAgeOptions):
    per: float | None = None
    """The people that 1 in the file stands for, such as 1000. Default: worked out."""
    year: CalendarYear | None = None
    """Read just this year, or name the year of a table that does not. Default: every year."""


class YieldOptions(_DatedOptions):
    first_year: CalendarYear | None = None
    """Default: the file's first."""
    last_year: CalendarYear | None = None
    """Default: the file's last."""


class NelsonSiegelOptions(YieldOptions):
    decay: Annotated[float, Field(ge=0.001, le=10)] | None = None
    """Per year. Default: the best of those that put the hump at a half-year maturity."""
    month: Annotated[int, Field(ge=1, le=12)] | None = None
    """Each year's curve is this month's last. Default: December, if the file has it."""
    longest_maturity: Annotated[float, Field(ge=2, le=100)] = 20.0
    """In years. Longer bonds are left out. Default: 20."""
    rates: Literal["par", "spot"] = "par"
    """par (the default) for bonds with half-yearly coupons, or spot, compounded yearly."""


class LeeCarterOptions(_MortalityOptions):
    first_year: CalendarYear | None = None
    """Default: the file's first."""
    last_year: CalendarYear | None = None
    """Default: the file's last."""
    exclude: Annotated[list[CalendarYear], Field(max_length=40)] = []
    """A year to leave out. May be repeated."""
    first_age: _Age = 0
    """The youngest age."""
    last_age: _Age = 100
    """The oldest age."""
    trend: Literal["averaged", "random_walk"] = "averaged"
    """averaged (the default) slows, as in Hibiki and Shibahara; random_walk keeps its drift."""


class AssetOptions(_DatedOptions):
    periods_per_year: Annotated[float, Field(ge=1, le=366)] | None = None
    """12 for monthly returns. Default: from the dates."""
    domestic_stock: _Text | None = None
    """The column that holds this asset. Default: by its heading."""
    domestic_bond: _Text | None = None
    """The column that holds this asset."""
    foreign_stock: _Text | None = None
    """The column that holds this asset."""
    foreign_bond: _Text | None = None
    """The column that holds this asset."""
