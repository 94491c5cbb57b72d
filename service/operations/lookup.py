"""Finding an operation without loading more than it needs."""

from service.calculators.table import CALCULATORS
from service.core.operation import Operation


def operation_named(name: str) -> Operation:
    """The solver's libraries take seconds to load, so a calculator goes without them."""
    for calculator in CALCULATORS:
        if calculator.name == name:
            return calculator
    from service.operations.table import find_operation

    return find_operation(name)
