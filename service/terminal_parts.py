"""The table and the notes from which the command line's output is made."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from service.core.wording import printable


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for number, heading in enumerate(headings):
        grid.add_column(heading, justify="right" if number else "left", overflow="fold")
    for row in rows:
        grid.add_row(*row)
    return grid


def show_notes(console: Console, notes: Iterable[str]) -> None:
    for note in notes:
        console.print(f"Note: {printable(note)}", style="yellow")
