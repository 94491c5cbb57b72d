"""The machine's own Chromium, for the page's tests and its screenshot."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

# Chromium otherwise calls its maker's servers as it starts.
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Without a graphics card, Chromium would emulate one, which is slower than drawing directly.
_NO_GPU = ["--disable-gpu"]


def find_chromium() -> str | None:
    """The headless shell is the same engine without a window's trimmings, and far quicker."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(
            executable_path=find_chromium(), args=_OFFLINE + _NO_GPU
        ) as browser,
    ):
        yield browser
