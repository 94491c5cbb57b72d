"""The `outlast` command. Commands import what they need, so that the light ones start at once."""

import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from service import VERSION
from service.errors import Fault, InvalidInputError, ServiceError, UnreadableError
from service.examples import EXAMPLES, find_example

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
fit_app = typer.Typer(no_args_is_help=True, help="Fit a model to published data.")
app.add_typer(fit_app, name="fit")

BAD_INPUT = 2
# How long requests in progress may take to finish once the server is told to stop.
DRAIN_SECONDS = 8

File = Annotated[str, typer.Argument(metavar="FILE", help="A file, or - for standard input.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(VERSION)
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """When to claim a public pension, and what to buy, so that your money outlasts you."""


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
) -> None:
    """Serve the REST API, with its documentation at /docs."""
    import uvicorn

    from service.app import create_app

    with _reporting_errors():
        _check_address(host, port)
        uvicorn.run(create_app(), host=host, port=port, timeout_graceful_shutdown=DRAIN_SECONDS)


@app.command()
def optimize(file: File, as_json: AsJson = False) -> None:
    """Find when a scenario's household should claim and what it should buy."""
    run("plans/optimize", file, as_json)


@app.command()
def run(
    operation: Annotated[str, typer.Argument(help="A route less /v1/, such as plans/evaluate.")],
    file: File,
    as_json: AsJson = False,
) -> None:
    """Run any operation of the REST API on a JSON file, without a server."""
    from threadpoolctl import threadpool_limits

    from service import terminal
    from service.operations import find_operation

    with _reporting_errors(as_json):
        chosen, body = find_operation(operation), _read(file)
        # One thread, as in the server's workers, so that both give the same digits.
        with _progress_bar() as bar, threadpool_limits(1):
            task = bar.add_task("Solving", total=1)
            result = chosen.run(body, lambda share: bar.update(task, completed=share))
    if as_json:
        _print_json(result.model_dump_json())
    else:
        terminal.show(_console(), result)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Leave out to list the examples.")] = None,
) -> None:
    """Print a request that runs as it stands."""
    if name is None:
        names = max(len(entry.name) for entry in EXAMPLES)
        operations = max(len(entry.operation) for entry in EXAMPLES)
        for entry in EXAMPLES:
            print(f"{entry.name:{names}}  {entry.operation:{operations}}  {entry.description}")
        return
    with _reporting_errors():
        print(find_example(name).text(), end="")


@fit_app.command("lee-carter")
def fit_lee_carter(
    file: File,
    first_year: Annotated[int | None, typer.Option(help="Default: the file's first.")] = None,
    last_year: Annotated[int | None, typer.Option(help="Default: the file's last.")] = None,
    exclude: Annotated[
        list[int] | None, typer.Option(help="A year to leave out. May be repeated.")
    ] = None,
    first_age: Annotated[int, typer.Option(min=0, max=110, help="The youngest age.")] = 0,
    last_age: Annotated[int, typer.Option(min=0, max=110, help="The oldest age.")] = 100,
    as_json: AsJson = False,
) -> None:
    """Fit Lee-Carter to an Mx_1x1 file of the Human or Japanese Mortality Database.

    With --json it prints what a scenario takes as mortality.lee_carter.
    """
    from service import terminal
    from service.mortality_database import read_death_rates
    from service.mortality_fit import fit_death_rates

    with _reporting_errors(as_json):
        rates = read_death_rates(_read(file))
        ages = range(first_age, last_age + 1)
        fitted = fit_death_rates(rates, ages, first_year, last_year, exclude or [])
    if as_json:
        _print_json(fitted.model_dump_json(indent=2))
        return
    console = _console()
    console.print(fitted.source)
    models = {"male": fitted.male, "female": fitted.female}
    rows = ([sex, f"{model.explained_variance:.1%}"] for sex, model in models.items())
    console.print(terminal.table(["Sex", "Variance explained"], rows))
    console.print("Add --json for the parameters.")


def _check_address(host: str, port: int) -> None:
    """Uvicorn would find out only after the workers have warmed."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cause = f"{error.strerror}; choose another with --host or --port, or make run PORT=8001"
        raise InvalidInputError(Fault(field="address", message=cause)) from None


def _read(file: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        raise UnreadableError(f"cannot read {file!r}: {error.strerror}") from None


def _console(*, stderr: bool = False) -> Console:
    """Markup is off, so that a name such as `[red]` stays text."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def _progress_bar() -> Progress:
    console = _console(stderr=True)
    return Progress(
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    )


def _print_json(text: str) -> None:
    """JSON is UTF-8 whatever the terminal's code page."""
    sys.stdout.buffer.write(f"{text}\n".encode())


@contextmanager
def _reporting_errors(as_json: bool = False) -> Iterator[None]:
    try:
        yield
    except ServiceError as error:
        for cause in error.faults or [error]:
            print(f"Error: {cause}", file=sys.stderr)
        if as_json:
            _print_json(error.document().model_dump_json())
        raise typer.Exit(BAD_INPUT) from None
