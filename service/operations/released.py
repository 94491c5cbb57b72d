"""The released forms of the table of operations. Only `service/moved.py` names this module."""

from service.core.operation import Operation
from service.operations.table import ROWS, all_operations, find_operation

CALCULATORS = tuple(find_operation(row.name) for row in ROWS.values() if row.quick)
operation_named = find_operation


def __getattr__(name: str) -> tuple[Operation, ...]:
    """`OPERATIONS` loads the solver, which the other two names never did."""
    if name != "OPERATIONS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return all_operations()
