"""Running an operation in the caller's own process, for the command line and the Python API."""

from threading import RLock

from threadpoolctl import threadpool_limits

from service.core.cores import usable_cores
from service.core.models import Output
from service.core.operation import Progress
from service.operations.table import find_operation
from simulation.engine.threads import using_cores

# The limit on BLAS is the whole process's, and one solve already uses every core.
_solving = RLock()


def run_here(name: str, body: bytes, progress: Progress = lambda share: None) -> Output:
    """Answer a request as the server would, to the last digit. Any thread may call it."""
    operation = find_operation(name)
    if operation.quick:
        return operation.run(body, progress)
    # The last digits of BLAS's sums depend on its threads, and the server's workers give it one.
    with _solving, threadpool_limits(1), using_cores(usable_cores()):
        return operation.run(body, progress)
