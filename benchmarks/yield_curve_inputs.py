"""Refit the yield-curve defaults from the Ministry of Finance's daily file, jgbcme_all.csv."""

import csv
import sys
from pathlib import Path

import numpy as np

from actuarial.nelson_siegel import DynamicNelsonSiegel
from actuarial.nelson_siegel_fit import fit_nelson_siegel
from service.models.markets import YieldCurveInput

YEARS = range(1993, 2016)
MATURITIES = [*range(1, 11), 15, 20]


def fit_year_ends(file: Path) -> DynamicNelsonSiegel:
    _title, *lines = file.read_text("latin-1").splitlines()
    year_ends = {row["Date"][:4]: row for row in csv.DictReader(lines)}
    percent = [[float(year_ends[str(year)][f"{term}Y"]) for term in MATURITIES] for year in YEARS]
    maturities = np.array(MATURITIES, dtype=np.float64)
    return fit_nelson_siegel(maturities, np.array(percent) / 100, YieldCurveInput().decay)


if __name__ == "__main__":
    for name, values in vars(fit_year_ends(Path(sys.argv[1]))).items():
        print(f"{name:13}", np.round(values, 4))
