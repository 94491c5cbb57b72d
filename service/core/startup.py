"""Loading libraries without paying for garbage collection."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading_for_good() -> Iterator[None]:
    """Within this, make only what will last as long as the process, as imports do.

    The collector rests meanwhile, which shortens a start by a fifth. Afterwards it skips all that
    was made, so that a full collection does not hold up a request.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
