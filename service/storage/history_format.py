"""A market history as the JSON that is stored."""

import json
import math

import numpy as np

from actuarial.arrays import Floats
from simulation.asset_mix import ASSETS
from simulation.history import History

KIND = "hist"


def serialised(history: History) -> str:
    figures = {
        "first_year": history.first_year,
        "returns": dict(zip(ASSETS, map(_figures, history.returns.T), strict=True)),
        "inflation": _figures(history.inflation),
    }
    return json.dumps(figures, sort_keys=True, separators=(",", ":"), allow_nan=False)


def restored(content: str) -> History:
    figures = json.loads(content)
    returns = np.column_stack([np.array(figures["returns"][name], float) for name in ASSETS])
    return History(figures["first_year"], returns, np.array(figures["inflation"], float))


def _figures(rates: Floats) -> list[float | None]:
    """Rounded and without -0, so that per cent and decimals give the same id."""
    return [
        None if math.isnan(rate) else float(f"{round(rate, 12):.13g}") + 0.0
        for rate in rates.tolist()
    ]
