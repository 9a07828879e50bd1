"""The header of a small table: its labels with their units, and the row that a map names."""

from collections.abc import Sequence

from hsmv_sim.formats.quantities.choice import ColumnMap, bare_words
from hsmv_sim.formats.quantities.headings import Label
from hsmv_sim.formats.tables.table import Row, Sheet, is_figure
from hsmv_sim.formats.units import unit_named, words_of


def labels_of(sheet: Sheet, header: Row, dimensions: Sequence[str]) -> list[Label]:
    """A header's labels. The next row gives their units, if it has any of these dimensions."""
    later = (
        next((r for r in rows if r.line > header.line), None)
        for rows in (sheet.rows, sheet.comments)
    )
    below = min(filter(None, later), default=header)
    units = [below.cell(column).strip("()[] ") for column in range(len(header.cells))]
    stated = any(unit_named(unit, dimension) for unit in units for dimension in dimensions)
    if below is header or not stated or any(is_figure(unit) and unit != "1" for unit in units):
        return [Label(cell) for cell in header.cells]
    return [Label(*pair) for pair in zip(header.cells, units, strict=True)]


def header_of_map(rows: Sequence[Row], mapping: ColumnMap) -> Row | None:
    """Of the rows above the numbers, nearest first, the one with most of the names in a map."""
    typed = [f" {' '.join(words_of(value))} " for value in mapping.entries.values()]

    def count(row: Row) -> int:
        names = [" ".join(bare_words(cell)) for cell in row.cells]
        return sum(any(own.startswith(f" {name} ") for name in names if name) for own in typed)

    return max(rows, key=count, default=None)
