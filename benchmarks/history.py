"""The default models' risk beside history's, for someone who lives on savings alone.

    python -m benchmarks.history JSTdatasetR6.csv

The file is the Jordà-Schularick-Taylor Macrohistory Database, which is not ours to ship.
"""

import os
import sys
import tempfile
from pathlib import Path

import outlast
from benchmarks.households import Body
from service.operations.files import find_file_operation

FIRST_YEAR, YEARS, SAVINGS = 1926, 30, 1e7
PLAN = {"claim_ages": [66]}


def saver(rules: str, share: float, **changes: object) -> Body:
    """Half in stocks and half in bonds, with no pension, fee, tax or medical costs."""
    person = {"age": 66, "sex": "male", "basic_pension": 0}
    is_british = rules == "uk-2026"
    return {
        "public_pension": {"rules": rules}
        | ({"pension_credit": False} if is_british else {"taxation": "none"}),
        "people": [person | ({"birth_date": "1960-03-01"} if is_british else {})],
        "initial_wealth": SAVINGS,
        "living_cost": share * SAVINGS,
        "years": YEARS,
        "asset_mix": [{"age": 66, "domestic_stock": 0.5, "domestic_bond": 0.5}],
        "medical": {"annual_cap": 0},
        "annual_fee": 0,
        "stresses": False,
        "simulation": {"paths": 100_000, "sampling": "plain"},
    } | changes


def simulated(scenario: Body) -> float:
    request = {"scenario": scenario, "plan": PLAN, "death_ages": [66 + YEARS]}
    return outlast.run("plans/evaluate", request).shortfall_probability.estimate


def main() -> None:
    raw, shares = Path(sys.argv[1]).read_bytes(), (0.04, 0.05)
    print("| Returns and inflation | Spending 4% | Spending 5% |\n|---|--:|--:|")
    for rules in ("japan-2026", "uk-2026", "japan-2018"):
        chances = " | ".join(f"{simulated(saver(rules, share)):.0%}" for share in shares)
        print(f"| The defaults of `{rules}` | {chances} |")
    for country in ("USA", "UK", "Japan"):
        options = {"country": country, "first_year": FIRST_YEAR}
        history = find_file_operation("histories").run(raw, options).model_dump()["id"]
        scenarios = [saver("japan-2026", share) for share in shares]
        requests = [{"scenario": one, "plan": PLAN, "history": history} for one in scenarios]
        runs = [outlast.run("plans/backtest", request) for request in requests]
        found = " | ".join(f"{run.short_share:.0%}" for run in runs)
        print(f"| {country}, its {len(runs[0].cohorts)} start years | {found} |")
        drawn = (simulated(one | {"history": {"id": history}}) for one in scenarios)
        print(f"| {country}, in blocks of ten years | {' | '.join(f'{it:.0%}' for it in drawn)} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OUTLAST_DATA_DIR"] = folder
        main()
