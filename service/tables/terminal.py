"""What was read from a file, as tables for a person to read."""

from collections.abc import Sequence

from rich.console import Console

from service.core.terminal import show_notes, table
from service.core.wording import percent, shortened
from service.tables.entries import HistoryEntry, LifeTableEntry, PopulationEntry, YieldHistory

_MOST_YEARS_SHOWN = 12

_Kept = LifeTableEntry | PopulationEntry | HistoryEntry


def show_uploads(console: Console, entries: Sequence[_Kept]) -> None:
    for entry in entries:
        console.print(f"{entry.id:28} {shortened(entry.title)}", soft_wrap=True)


def show_life_table(console: Console, entry: LifeTableEntry) -> None:
    console.print(f"Kept as {entry.id}.", style="bold")
    read = {"Title": entry.title, "Ages": f"{entry.ages.first} to {entry.ages.last}"}
    read |= {"Year": str(entry.year or ""), "Measure": entry.measure}
    read |= {f"Column, {sex}": place for sex, place in entry.columns.items()}
    for sex, years in entry.life_expectancy_at_65:
        read[f"Life expectancy at 65, {sex}"] = "" if years is None else f"{years:.2f}"
    _show_reading(console, entry, read)


def show_population(console: Console, entry: PopulationEntry) -> None:
    console.print(f"Kept as {entry.id}.", style="bold")
    ages = f"{entry.ages[0]} to {entry.ages[-1]}{'+' * entry.last_group_is_open}"
    read = {"Title": entry.title, "Sexes": ", ".join(entry.sexes), "Age groups": ages}
    step = 1 + len(entry.totals) // _MOST_YEARS_SHOWN
    for total in [*entry.totals[::step], entry.totals[-1]]:
        read[f"People in {total.year}"] = f"{total.people:,.0f}"
    _show_reading(console, entry, read)


def show_history(console: Console, entry: HistoryEntry) -> None:
    console.print(f"Kept as {entry.id}.", style="bold")
    rows = (
        [name, shortened(series.column), percent(series.mean), percent(series.geometric_mean)]
        for name, series in entry.series.items()
    )
    console.print(table(["Series", "Column", "Mean", "Geometric mean"], rows))
    read = {"Country": entry.country or "", "Years": f"{entry.years.first} to {entry.years.last}"}
    _show_reading(console, entry, read)


def show_yields(console: Console, history: YieldHistory) -> None:
    dates = history.dates
    console.print(f"{len(dates):,} days, from {dates[0]} to {dates[-1]}.", style="bold")
    latest = {
        f"Latest {years:.3g}-year yield": f"{rate:.3%}"
        for years, rate in zip(history.maturities, history.yields[-1], strict=True)
        if rate is not None
    }
    _show_reading(console, history, latest)


def _show_reading(console: Console, entry: _Kept | YieldHistory, read: dict[str, str]) -> None:
    how = {"Layout": entry.layout, "Sheet": entry.sheet, "Encoding": entry.encoding}
    facts = (how | {"Per": f"{entry.per:,.0f}"} | read).items()
    console.print(table(["Read", ""], ([name, shortened(text)] for name, text in facts if text)))
    show_notes(console, entry.notes)
