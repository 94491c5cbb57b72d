import pytest

from benchmarks.server import serving


@pytest.fixture(scope="session")
def server():
    with serving(workers=2) as running:
        yield running
