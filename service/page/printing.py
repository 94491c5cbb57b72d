"""A report as a PDF, printed by a browser that is already installed."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from service.core.errors import UnreadableError

BY_HAND = "write the report as .html, open it in any browser, and print it to a PDF"

_PATIENCE_SECONDS = 90
_COMMANDS = (
    "chromium-headless-shell",
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "chrome",
    "msedge",
)
# On macOS and Windows a browser is seldom on the PATH.
_MAC_APPS = ("Google Chrome", "Chromium", "Microsoft Edge")
_WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
_WINDOWS_APPS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--no-pdf-header-footer",
    # A browser otherwise calls its maker's servers, and asks for the keychain, as it starts.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--use-mock-keychain",
    "--password-store=basic",
)


def find_browser() -> str | None:
    """Chrome, Chromium or Edge, which all print from the command line."""
    on_mac = [f"/Applications/{app}.app/Contents/MacOS/{app}" for app in _MAC_APPS]
    folders = filter(None, map(os.environ.get, _WINDOWS_FOLDERS))
    on_windows = [str(Path(folder, app)) for folder in folders for app in _WINDOWS_APPS]
    return next(filter(None, map(shutil.which, (*_COMMANDS, *on_mac, *on_windows))), None)


def print_to_pdf(report: bytes, browser: str) -> bytes:
    # As root, which is usual in a container, the browser does not start with its sandbox.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with TemporaryDirectory(prefix="outlast-", ignore_cleanup_errors=True) as folder:
        page, pdf = Path(folder, "report.html"), Path(folder, "report.pdf")
        page.write_bytes(report)
        # A profile of its own keeps it from handing the work to a window that is already open.
        places = [f"--user-data-dir={Path(folder, 'profile')}", f"--print-to-pdf={pdf}"]
        command = [browser, *_FLAGS, *as_root, *places, page.as_uri()]
        try:
            quiet = subprocess.DEVNULL
            subprocess.run(
                command, stdin=quiet, stdout=quiet, stderr=quiet, timeout=_PATIENCE_SECONDS
            )
            printed = pdf.read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            printed = b""
    if not printed.startswith(b"%PDF"):
        raise UnreadableError(f"{browser} printed no PDF")
    return printed
