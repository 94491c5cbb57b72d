"""Stop signals, and keeping those that are sent to a whole group away from our child processes.

systemd and a terminal's Ctrl-C signal every process at once. Only the parent may act on it: it
lets the work in hand finish, and then ends its children itself.
"""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def holding_stop_signals() -> Iterator[None]:
    """A process started within this has them blocked from its first instruction."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def ignore_stop_signals() -> None:
    """For the child itself, as Windows cannot block a signal."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def tidy_up_if_terminated() -> None:
    """Makes SIGTERM unwind a command as Ctrl-C does."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
