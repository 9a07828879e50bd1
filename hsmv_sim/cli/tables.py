"""Plain tables for the terminal."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console

_UNITS = {
    "_kg_m3": "kg/m³",
    "_kg": "kg",
    "_m3": "m³",
    "_m2": "m²",
    "_m": "m",
    "_deg": "deg",
    "_hz": "Hz",
    "_kn": "kn",
    "_n": "N",
    "_m_s": "m/s",
    "_s": "s",
}
_CAPITALS = {"gm", "km", "lcb", "lcf", "lcg", "tcb", "tcg", "vcb", "vcg"}


def cell(value: Any) -> str:
    """Format a JSON value, with numbers to five digits and rounding noise as 0."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e4 else f"{round(value, 9) + 0.0:.5g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(cell, value))
    if isinstance(value, dict):
        return "\n".join(f"{key}: {cell(item)}" for key, item in value.items())
    return str(value)


def fixed(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def print_table(
    console: "Console", headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 0
) -> None:
    """Print rows of text, with the first `left` columns flush left and the others flush right."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for i, heading in enumerate(headings):
        table.add_column(heading, justify="left" if i < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console.print(table)


def print_fields(result: dict[str, Any], console: "Console") -> None:
    """Print a result as a table of quantities and values, and each list of records as a table."""
    fields = {key: value for key, value in result.items() if key not in ("warnings", "notes")}
    lists = {
        key: value
        for key, value in fields.items()
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value)
    }
    rows = [(_label(key), cell(value)) for key, value in fields.items() if key not in lists]
    print_table(console, ("quantity", "value"), rows, left=2)
    for key, items in lists.items():
        console.print(f"\n{_label(key).capitalize()}", style="bold")
        cells = ([cell(item.get(name)) for name in items[0]] for item in items)
        print_table(console, [_label(name) for name in items[0]], cells, left=1)


def _label(key: str) -> str:
    suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
    words = (w.upper() if w in _CAPITALS else w for w in key.removesuffix(suffix).split("_"))
    return " ".join(words) + (f", {_UNITS[suffix]}" if suffix else "")
