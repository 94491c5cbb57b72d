"""Running an operation in the caller's own process, for the command line and the Python API."""

from threading import RLock

from threadpoolctl import threadpool_limits

from service.core.models import Output
from service.core.operation import Progress
from service.operations.table import find_operation

# Pyomo hangs when two threads solve at once.
_solving = RLock()


def run_here(name: str, body: bytes, progress: Progress = lambda share: None) -> Output:
    """Answer a request as the server would, to the last digit. Any thread may call it."""
    operation = find_operation(name)
    if operation.quick:
        return operation.run(body, progress)
    # A sum's last digits depend on how many threads share it, and the server's workers use one.
    with _solving, threadpool_limits(1):
        return operation.run(body, progress)
