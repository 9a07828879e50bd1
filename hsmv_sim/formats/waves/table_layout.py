"""Finding a table of waves in its file, and making sure that it is one table, and whole."""

import re

import numpy as np

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.headings import Label, Match, recognise, split_words
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.tables import legend
from hsmv_sim.formats.tables.columns import Columns, Source, is_data, is_lone_date, skipped_rows
from hsmv_sim.formats.tables.long_form import long_header
from hsmv_sim.formats.tables.table import Row, Sheet
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.scatter import find_matrix
from hsmv_sim.formats.waves.sea_states import HEIGHTS, WAVES

_WIDE = 100  # the score of a row that is as wide as the data
_STATION = re.compile(r"\W*(station|buoy|site|location|point|position|lat(itude)?)\b", re.I)


def wave_header(source: Source, options: ClimateOptions) -> Row | None:
    """The row that heads columns of waves, and is not the top or the title of a diagram."""
    sheet = source.head
    if long := long_header(sheet, WAVES):
        return long
    entries = " + ".join(options.map.values()).split(" + ")
    typed = {_bare(name) for entry in entries for name in (entry, entry.rpartition(" in ")[0])}
    rows = [row for row in sheet.rows if not is_lone_date(row)]
    width = np.median([len(row.cells) for row in rows[-200:]] or [0])

    def score(row: Row) -> int:
        cells = row.cells
        if len(cells) < 2 or sum(bool(re.fullmatch(r"\W*\d[\W\d]*s?", c)) for c in cells) > 1:
            return 0
        keys = {match.key for match in header_matches(sheet, row)}
        count = len(keys) + sum(_bare(cell) in typed for cell in cells if _bare(cell))
        timed = any(recognise(Label(cell), group("common")) for cell in cells)
        # A line that describes the columns may name more than the header, but is not as wide.
        return count and count + timed + bool(keys & {*HEIGHTS}) + _WIDE * (len(cells) >= width - 1)

    scores = [(own, row) for row in source.headers() if (own := score(row))]
    # Of files that are joined end to end, the first one's header counts.
    first = min((row.line for own, row in scores if own > _WIDE + 2), default=np.inf)
    end = next((row.line for row in rows if row.line > first and is_data(row)), np.inf)
    scores = [(own, row) for own, row in scores if row.line < end]
    if not scores:
        return None
    header = max(scores, key=lambda pair: pair[0])[1]
    below = [row for row in rows if row.line > header.line]
    if not below:
        return None
    is_title = len(below[0].cells) != len(header.cells) and find_matrix(sheet)
    return None if is_title else header


def header_matches(sheet: Sheet, header: Row | None) -> list[Match]:
    """The quantities of waves, wind and current that a header names."""
    labels = legend.labels_of(header.cells if header else [], legend.lines_above(sheet, header))
    return [match for label in labels if (match := recognise(label, WAVES))]


def _bare(heading: str) -> tuple[str, ...]:
    return split_words(re.split(r"[(\[]", heading)[0])


def check_one_table(source: Source, header: Row, table: Columns) -> None:
    """Refuse a further table under other headings or units, or of another station."""
    skipped, heads = skipped_rows(source, table), [row.cells for row in table.above]
    again = {row.line for row in skipped if row.cells == header.cells}
    for row in (row for row in skipped if row.cells not in heads):
        names = {match.key for cell in row.cells if (match := recognise(Label(cell), WAVES))}
        is_header = len(names) > 1 and len(row.cells) >= len(table.cells) / 2
        is_units = row.line - 1 in again and len(row.cells) == len(table.cells)
        is_place = row.line < max(again, default=0) and _STATION.match(" ".join(row.cells))
        if is_header or is_units or is_place:
            raise table.sheet.error(
                row,
                "a further table starts here, with other headings, units or another place. Give "
                "all rows the same columns, or save each table by itself.",
            )


def units_column(table: Columns) -> list[str]:
    """A column of units, as a remark that lists them."""
    for i, name in enumerate(table.names):
        if name.lower() in ("unit", "units"):
            if len(own := set(filter(None, table.texts(i)))) > 1:
                raise InputError(f"{table.path}: {name!r} differs between rows. Use one unit.")
            return [f"Units: {unit}" for unit in own]
    return []


def is_cut_short(table: Columns) -> bool:
    """Whether the last row has values but, alone of several rows, lacks its last cell."""
    last = table.texts(len(table.cells) - 1)
    if len(last) < 6 or last[-1] or not all(last[:-1]):
        return False
    return any(table.texts(column)[-1] for column in range(1, len(table.cells) - 1))
