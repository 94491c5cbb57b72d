"""Where the `outlast` program starts: what must hold before anything slow is imported."""

import codecs
import io
import sys
import unicodedata

_INTERRUPTED = 130
_PLAINER = str.maketrans({"−": "-", "–": "-", "—": "-", "×": "x", "£": "GBP ", "¥": "JPY "})


def main() -> None:
    try:
        print_what_the_terminal_can()
        from service.cli.commands import app

        app()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def print_what_the_terminal_can() -> None:
    """A character that the terminal's code page lacks is printed as its nearest, as R2 for R²."""
    codecs.register_error("nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="nearest")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start]
    plain = unicodedata.normalize("NFKD", lacking.translate(_PLAINER)).encode("ascii", "ignore")
    return plain.decode() or "?", error.start + 1
