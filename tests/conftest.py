import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from benchmarks.server import serving
from service.operations.table import all_operations

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# These start processes of their own and wait for them, so they must not be left until last.
LONGEST_FILES = ("test_recovery.py", "test_cluster.py", "test_pool.py")


def pytest_configure():
    # Workers and runners lower their own priority, and would starve beside the other tests.
    if hasattr(os, "nice"):
        os.nice(19)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process runs every test of the shared server, so that only one server is started."""
    for item in items:
        group = "server" if "server" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda it: ("server" not in it.fixturenames, it.path.name not in LONGEST_FILES))


def pytest_collection_finish():
    # Otherwise the garbage collector runs very often, and walks every library and every test.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def data_dir(tmp_path_factory):
    """No test touches the user's own uploads. Servers that the tests start inherit it."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("data")
        patch.setenv("OUTLAST_DATA_DIR", str(folder))
        yield folder


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    """As in the workers and the command line, so that sums agree to the last digit."""
    all_operations()  # The limit reaches only the libraries that are loaded by now.
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def official_data():
    """Official files are not ours to ship; they are looked for beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("the official data files are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def server():
    with serving(workers=2) as running:
        yield running
