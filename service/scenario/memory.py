"""The memory that a scenario will take, estimated from its fields before any work is done.

The figures are bytes, and are on the high side. `benchmarks/limits.py` sets them beside real runs.
"""

import math

from service.core import memory
from service.scenario.fields import ScenarioFields
from service.scenario.solving import extensive_bytes


def check_memory_of(scenario: ScenarioFields) -> None:
    needed = fixed_bytes(scenario) + growing_bytes(scenario)
    if memory.is_too_much(needed):
        # Rounded down to two digits, so that the figure can be used as it stands.
        paths = str(max(int(scenario.simulation.paths * memory_to_grow(scenario)), 0))
        advice = f"ask for up to {int(paths[:2].ljust(len(paths), '0')):,} paths"
        advice += ", use method 'fast'" * (scenario.method == "extensive")
        memory.refuse_as_too_much("simulation.paths", needed, advice)


def memory_to_grow(scenario: ScenarioFields) -> float:
    """The factor by which the paths could grow within the limit on memory."""
    room = memory.memory_limit() - memory.LIBRARY_BYTES - fixed_bytes(scenario)
    return room / growing_bytes(scenario)


def fixed_bytes(scenario: ScenarioFields) -> float:
    """What does not grow with the paths: each life history's cash flows from each product."""
    histories = math.pow(scenario.horizon + 1, len(scenario.people))
    return 8.0 * histories * scenario.horizon * (2 * len(scenario.offers()) + 12)


def growing_bytes(scenario: ScenarioFields) -> float:
    """What grows with the paths, at its peak: while fitting purchases, or while scoring them."""
    years, sampling = scenario.horizon, scenario.simulation
    varies = scenario.inflation.volatility > 0 or scenario.political_risk is not None
    arrays = 3 + 3 * varies + bool(scenario.cash_flows) + bool(scenario.search)
    fitting = sampling.paths * (8 * years * arrays + 150)
    if scenario.method == "extensive":
        fitting += extensive_bytes(sampling.paths * years, len(scenario.offers()))
    scoring = sampling.scored_paths * (8 * years * arrays + 150 + 9 * scenario.option_count)
    return max(fitting, scoring)
