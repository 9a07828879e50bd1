"""Tables with a title and three-digit numbers, for statistics and criteria."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def three_digits(value: float | None) -> str:
    """Format a number to three significant digits, but no more than four decimals."""
    if value is None:
        return "-"
    if abs(value) < 5e-5:
        return "0"
    if abs(value) >= 1e6:
        return f"{value:.2e}"
    exponent = int(f"{value:.2e}".partition("e")[2])  # after rounding
    return f"{value:.{min(max(2 - exponent, 0), 4)}f}"


def interval(ends: list[float | None] | None) -> str:
    return "" if ends is None or ends[0] == ends[1] else "-".join(map(three_digits, ends))


def titled_table(title: str, left: Iterable[str], right: Iterable[str]) -> Table:
    table = Table(
        title=title, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for heading in left:
        table.add_column(heading, overflow="fold")
    for heading in right:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def add_row(table: Table, *cells: str | Text) -> None:
    """Add a row whose strings are never read as markup."""
    table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in cells))


def print_titled(table: Table, console: Console) -> None:
    """Print a table under its title, unless it has no rows."""
    if table.row_count:
        console.print(Text(str(table.title), style="bold"))
        table.title = None
        console.print(table)
        console.print()
