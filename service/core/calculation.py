"""What every calculator answers, and the types that say how the command line shows a field."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ConfigDict

from actuarial.arrays import Floats
from service import VERSION
from service.core.models import Output
from service.core.wording import amount, percent, shortened


@dataclass(frozen=True)
class Shown:
    """Marks a field for the command line's tables. Unmarked fields are only in the JSON."""

    write: Callable[[Any], str]


Percent = Annotated[float, Shown(percent)]
Amount = Annotated[float, Shown(amount)]
Years = Annotated[float, Shown("{:,.2f}".format)]
Factor = Annotated[float, Shown("{:,.4f}".format)]
Plain = Annotated[float, Shown("{:g}".format)]
Verdict = Annotated[bool, Shown(lambda flag: "yes" if flag else "no")]
AS_TEXT = Shown(lambda value: shortened(str(value)))


class Figures(Output):
    model_config = ConfigDict(allow_inf_nan=False)

    @classmethod
    def from_columns(cls, **columns: Floats | Sequence[Any]) -> list[Self]:
        """One row for each item of the columns. A field without a column is null."""
        blank = dict.fromkeys(cls.model_fields)
        lists = (
            item.tolist() if isinstance(item, np.ndarray) else item for item in columns.values()
        )
        return [
            cls.model_validate(blank | dict(zip(columns, row, strict=True)))
            for row in zip(*lists, strict=True)
        ]


class Calculation(Figures):
    summary: str
    """The answer in a sentence or two, for a person. Its wording may change."""
    warnings: list[str]
    """What to know before relying on it."""
    version: str = VERSION
    """The version of Outlast."""
