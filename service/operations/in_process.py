"""Finding an operation without loading more than it needs, and running it in this process."""

from threading import RLock

from threadpoolctl import threadpool_limits

from service.calculators.table import CALCULATORS
from service.core.models import Output
from service.core.operation import Operation, Progress

# Pyomo hangs when two threads solve at once.
_solving = RLock()


def operation_named(name: str) -> Operation:
    """The solver's libraries take seconds to load, so a calculator goes without them."""
    for calculator in CALCULATORS:
        if calculator.name == name:
            return calculator
    from service.operations.table import find_operation

    return find_operation(name)


def run_here(name: str, body: bytes, progress: Progress = lambda share: None) -> Output:
    """Answer a request as the server would, to the last digit. Any thread may call it."""
    operation = operation_named(name)
    if operation.quick:
        return operation.run(body, progress)
    # A sum's last digits depend on how many threads share it, and the server's workers use one.
    with _solving, threadpool_limits(1):
        return operation.run(body, progress)
