"""Each calculator on its examples, and our IRR beside two libraries'. Prints Markdown."""

import json
import math
from collections.abc import Callable

import numpy as np
import numpy_financial
import pyxirr
from threadpoolctl import threadpool_limits

from actuarial.returns.irr import continuous_rates
from benchmarks.speed import SMALL, floor_seconds
from benchmarks.timing import median_seconds
from service.examples import EXAMPLES
from service.operations.table import find_operation
from service.workers import tasks

REPEATS = 31
CASH_FLOWS = {
    "Five flows, two roots": [-50.0, -100.0, 600.0, 300.0, -100.0],
    "An outlay and 480 payments": [-172_545.85] + [787.74] * 480,
    "200 random flows": np.random.default_rng(0).normal(size=200).tolist(),
}


def print_calculators() -> None:
    floor = floor_seconds(SMALL)
    print(f"| Operation | Example | Time | In F ({1000 * floor:.1f} ms) |\n|---|---|--:|--:|")
    for example in EXAMPLES:
        if find_operation(example.operation).quick:
            body = example.text().encode()
            seconds = median_seconds(REPEATS, tasks.answer, example.operation, body)
            figures = f"{1000 * seconds:.1f} ms | {seconds / floor:.2f}"
            print(f"| `{example.operation}` | `{example.name}` | {figures} |")


def _ours(flows: list[float]) -> list[float]:
    return list(map(math.expm1, continuous_rates(np.array(flows), np.arange(float(len(flows))))))


def _as_operation(flows: list[float]) -> list[float]:
    answer = tasks.answer("irr", json.dumps({"cash_flows": flows}).encode())
    return list(json.loads(answer)["rates"])


def print_irr() -> None:
    solvers: dict[str, Callable[[list[float]], list[float | None] | list[float]]] = {
        "Outlast": _ours,
        "Outlast, as an operation": _as_operation,
        "pyxirr": lambda flows: [pyxirr.irr(flows)],
        "numpy-financial": lambda flows: [numpy_financial.irr(flows)],
    }
    print("\n| Cash flows | Solver | Rates | Time | Against ours |\n|---|---|---|--:|--:|")
    for label, flows in CASH_FLOWS.items():
        times = {name: median_seconds(REPEATS, solve, flows) for name, solve in solvers.items()}
        for name, solve in solvers.items():
            rates = ", ".join("none" if rate is None else f"{rate:.6f}" for rate in solve(flows))
            figures = f"{1000 * times[name]:.3g} ms | {times[name] / times['Outlast']:.3g}×"
            print(f"| {label * (name == 'Outlast')} | {name} | {rates} | {figures} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        print_calculators()
        print_irr()
