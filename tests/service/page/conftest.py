import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium, find_chromium

PATIENCE_MILLISECONDS = 60_000


# Not for the session: Playwright keeps an event loop running, which would stop other tests' own.
@pytest.fixture(scope="package")
def browser(stop_for_lack):
    if not find_chromium():
        stop_for_lack("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with chromium() as running:
        yield running


class Visits:
    """Opens pages, and notes every error in a console and every request to another host."""

    def __init__(self, context):
        self.context, self.complaints = context, []

    def open(self, address):
        address, page = str(address), self.context.new_page()
        home = "/".join(address.split("/")[:3]) + "/" if address.startswith("http") else address

        def requested(request):
            if not request.url.removeprefix("blob:").startswith((home, "data:")):
                self.complaints.append(f"asked for {request.url}")

        def logged(message):
            if message.type == "error":
                self.complaints.append(message.text)

        page.on("request", requested)
        page.on("console", logged)
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.goto(address)
        return page

    def excuse(self, status):
        """Chromium itself logs a line for each answer with an error's status, handled or not."""
        line = f"Failed to load resource: the server responded with a status of {status} "
        self.complaints[:] = [text for text in self.complaints if not text.startswith(line)]


@pytest.fixture(scope="package")
def context(browser):
    """Shared, as a new one takes over a second."""
    with browser.new_context(
        locale="en-AU", permissions=["clipboard-read", "clipboard-write"]
    ) as shared:
        shared.set_default_timeout(PATIENCE_MILLISECONDS)
        shared.new_page()  # Keeps the window open between tests.
        yield shared


@pytest.fixture
def visits(context):
    watched = Visits(context)
    yield watched
    context.unroute_all()
    for page in context.pages[1:]:
        page.evaluate("location.protocol === 'http:' && localStorage.clear()")
        page.close()
    assert watched.complaints == []
