"""The memory that a scenario will take, estimated from its fields before any work is done.

The figures are bytes, and are on the high side. `benchmarks/limits.py` sets them beside real runs.
"""

from service.core import memory
from service.scenario.fields import ScenarioFields
from service.scenario.solving import extensive_bytes
from simulation.tilting import PLAIN_EVERY
from solver.outlook import MOST_TALLY_BYTES
from solver.relinearising import MOST_SECANT_BYTES
from solver.scoring import Tally

_LEAST_FIXED_BYTES, _MOST_FIXED_BYTES = 10e6, 140e6
# For each path-year: its signs, roles and windows, and the LP's terms, on up to four threads.
_MASK_BYTES = 8
_BYTES_A_PATH = 150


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
    room = memory.memory_limit() - memory.LIBRARY_BYTES - _MOST_FIXED_BYTES
    return room / growing_bytes(scenario)


def fixed_bytes(scenario: ScenarioFields) -> float:
    """What stops growing with the paths: each thread's working arrays, and idle buffers."""
    paths = max(scenario.simulation.paths, scenario.simulation.scored_paths)
    return min(_MOST_FIXED_BYTES, _LEAST_FIXED_BYTES + 100.0 * paths * scenario.horizon)


def growing_bytes(scenario: ScenarioFields) -> float:
    """What grows with the paths, at its peak: while fitting purchases, or while scoring them."""
    years, sampling, options = scenario.horizon, scenario.simulation, scenario.option_count
    # Returns and spending; then prices, reforms' levels, what pensions leave, and another mix's.
    has_random_prices = scenario.inflation.volatility > 0 or scenario.history is not None
    risks = has_random_prices + (scenario.political_risk is not None)
    arrays = 2 + risks + (risks > 0) + 2 * bool(scenario.searched_mixes())
    arrays += 2 * (scenario.flexible_share > 0)  # What can be cut, and the masks for that.
    keeps_books = bool(scenario.accounts) or scenario.public_pension.tests_capital
    # Each person's medical costs; or the ledger's returns and outflows, for two plans, and care.
    arrays += len(scenario.people) * bool(scenario.medical_costs().by_income) + 4 * keeps_books
    fitting = sampling.paths * (years * (8 * arrays + _MASK_BYTES) + _BYTES_A_PATH)
    if keeps_books:
        fitting += 2 * min(
            8 * sampling.paths * years * (len(scenario.offers()) + 3), MOST_SECANT_BYTES
        )
    if scenario.method == "extensive":
        fitting += extensive_bytes(sampling.paths * years, len(scenario.offers()))
    every = 1 if sampling.sampling == "plain" else PLAIN_EVERY
    tally = Tally.size(sampling.scored_paths, years, every)
    tallies = min(tally * options, max(tally, MOST_TALLY_BYTES))
    scoring = tallies + sampling.scored_paths * (_BYTES_A_PATH + 9 * options)
    return max(fitting, scoring)
