"""A pytest plugin that keeps the processor's cores busy from the first test to the last.

The tests of real processes are long chains of starts and waits. They go first and have priority,
and the tests that only compute fill the gaps.
"""

import gc
import os
import signal
from contextlib import suppress

import pytest

# These start processes of their own, beside the shared server.
_FILES_WITH_PROCESSES = ("test_recovery.py", "test_pool.py", "test_serving.py")
# These do too, and run one after another, as the first restarts the PostgreSQL that all use.
_FILES_WITH_POSTGRES = ("test_cluster.py", "test_backups.py", "test_database.py")
# After its first job the shared server keeps polling the queue, so these go last on it.
_FILES_WITH_JOBS = ("test_jobs.py", "test_generated_client.py")


def _order(item):
    if "server" in item.fixturenames:
        return 0
    return 1 if item.path.name in _FILES_WITH_PROCESSES + _FILES_WITH_POSTGRES else 2


def pytest_configure():
    # Workers and runners lower their own priority, and would starve beside anything that did not.
    if hasattr(os, "nice"):
        os.nice(19)
    # A shell starts a background command with Ctrl-C ignored, which our children would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process runs every test of the shared server, so that only one such server is started."""
    for item in items:
        group = "postgres" if item.path.name in _FILES_WITH_POSTGRES else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group if _order(item) else "server"))
    items.sort(key=lambda item: (_order(item), item.path.name in _FILES_WITH_JOBS))


def pytest_collection_finish():
    # Otherwise the garbage collector runs very often, and walks every library and every test.
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_runtest_setup(item):
    if _order(item) == 2:
        with suppress(AttributeError, OSError):  # Only Linux has this, the lowest priority of all.
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
