"""A plan as one HTML file that needs no server and no network."""

import hashlib
import html
import io
from base64 import b64encode
from datetime import date
from string import Template
from typing import Any

from rich.console import Console

from service.operations.table import find_operation
from service.page.assets import as_one_script, static_files, template
from service.plans import terminal
from service.plans.results import OptimizeResponse

# The bulk of an answer, and drawn only for the recommended option.
_BULK = {"by_year", "terminal_wealth", "iterations"}
_UNDRAWN: dict[str, Any] = {"options": {"__all__": _BULK}, "baseline": _BULK}


def optimize_and_report(body: bytes) -> bytes:
    result = find_operation("plans/optimize").run(body)
    assert isinstance(result, OptimizeResponse)
    return write_report(result)


def write_report(result: OptimizeResponse) -> bytes:
    style = static_files()["answer.css"] + static_files()["report.css"]
    script = as_one_script("report.js")
    page = Template(template("report.html")).substitute(
        policy=f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'",
        title=html.escape(_title(result)),
        day=date.today().isoformat(),
        version=result.version,
        style=style,
        script=script,
        plain_text=html.escape(_plain_text(result)),
        # Within a script element only `<` can end the data, and JSON may spell it otherwise.
        result=result.model_dump_json(exclude=_UNDRAWN).replace("<", r"\u003c"),
    )
    return page.encode()


def _title(result: OptimizeResponse) -> str:
    names = [person.name or "" for person in result.assumptions.people]
    return f"Retirement plan for {' and '.join(names)}" if all(names) else "Retirement plan"


def _plain_text(result: OptimizeResponse) -> str:
    """The command line's answer, for previews in mail programs, which run no scripts."""
    text = io.StringIO()
    console = Console(
        file=text, width=80, color_system=None, markup=False, emoji=False, highlight=False
    )
    # A report is for the household, so it leaves out the warnings' hints for programmers.
    messages = [notice.message for notice in result.notices]
    terminal.show(console, result.model_copy(update={"warnings": messages}))
    return text.getvalue()


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
