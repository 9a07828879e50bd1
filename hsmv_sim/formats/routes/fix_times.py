"""The times of a table's fixes. Only their order and their steps matter, and so no zone does."""

import re

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import quiet
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.quantities.headings import Label, recognise, words_and_unit
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.routes.tracks import ignores_time
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.dates import date_columns, read_dates
from hsmv_sim.formats.tables.timestamps import DAY, is_packed
from hsmv_sim.formats.units import UNITS

_STAMP = re.compile(r"\d+\W\w+\W\d+.{1,2}\d\d?:\d\d")
_OF_A_PLAN = re.compile(r"(?i)(?<![a-z])et[ade](?![a-z])|arriv|depart")
_UNIX_S = 3e8  # a count of seconds below this, in 1979, is an elapsed time


def read_times(table: Columns, mapping: ColumnMap) -> tuple[Array | None, list[int]]:
    """The time of each row in seconds, if the table has any; and the columns that give it."""
    if ignores_time(mapping):
        return None, []
    with quiet():
        dates = None
        if (asked := mapping.get("time")) or date_columns(table.names):
            columns = [table.find(asked, "the map's time")] if asked and "+" not in asked else []
        else:
            named = [recognise(Label(name), group("common")) for name in table.names]
            columns = [n for n, match in enumerate(named) if match or "lapsed" in table.names[n]]
        counted = [(n, own) for n in columns if (own := _elapsed(table, n)) is not None]
        if not columns or len(counted) < len(columns):
            dates = read_dates(table, "nearest", None, mapping)
        if dates is None and counted:
            return counted[0][1], [counted[0][0]]
        if dates is None and (column := _stamps(table)) is not None:
            dates = read_dates(table, "nearest", None, ColumnMap({"time": str(column + 1)}))
    if dates is None or not np.isfinite(dates.seconds).any():
        return None, []
    seconds, given = dates.seconds.copy(), np.isfinite(dates.seconds)
    if np.nanmax(seconds) <= DAY and np.nanmin(seconds) >= 0:  # a clock, which may pass midnight
        seconds[given] = np.unwrap(seconds[given], period=DAY)
    return seconds, dates.columns


def _elapsed(table: Columns, column: int) -> Array | None:
    """A column's seconds from the start of a log; None if it holds dates, or nothing."""
    if not table.is_numeric(column) or not np.isfinite(values := table.numbers(column)).any():
        return None
    low, high = np.nanmin(values), np.nanmax(values)
    name = table.names[column] if table.names else ""
    if low > _UNIX_S or is_packed(f"{low:.0f}") or "since" in name:
        return None
    unit = words_and_unit(name, "time")[1]
    if unit is None and low > 30_000 and high - low < 366:
        return None  # the day numbers of a spreadsheet
    return values * UNITS["time"][unit or "s"][0]


def _stamps(table: Columns) -> int | None:
    """The first column of dates with clock times under another heading than a plan's."""
    for column, name in enumerate(table.names):
        if _STAMP.match(str(table.cells[column][0])) and not _OF_A_PLAN.search(name):
            return column
    return None
