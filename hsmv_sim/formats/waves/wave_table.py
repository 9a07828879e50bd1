"""Sea states in the rows of a table: a buoy's record, an exported hindcast, or a weighted list."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import STANDARD_GRAVITY
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.choice import Choice
from hsmv_sim.formats.quantities.headings import Evidence, Label, Match, recognise
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.tables import legend
from hsmv_sim.formats.tables.columns import Columns, Source, read_columns
from hsmv_sim.formats.tables.dates import Dates, read_dates
from hsmv_sim.formats.tables.long_form import long_header, widened
from hsmv_sim.formats.tables.table import Row
from hsmv_sim.formats.waves import sea_states
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.scatter import Scatter
from hsmv_sim.formats.waves.scatter_list import read_list, with_classes
from hsmv_sim.formats.waves.scatter_titles import check_series_title
from hsmv_sim.formats.waves.sea_states import PERIODS, WAVES
from hsmv_sim.formats.waves.stations import station_of
from hsmv_sim.formats.waves.table_layout import check_one_table, is_cut_short, units_column
from hsmv_sim.formats.waves.wave_columns import column_values, flagged_rows
from hsmv_sim.sea.climate import WaveSeries

_PLACES = group("position", "station")
_GROUPS = {"": "total|combined", "sea_": "wind.?(sea|wave)", "swell_": "swell"}


def read_table(
    source: Source, header: Row | None, options: ClimateOptions, remarks: Sequence[str] = ()
) -> WaveSeries | Scatter:
    """Read a time series if the rows have dates, and else a list of sea states.

    remarks : lines that speak of the table from elsewhere, as from another sheet.
    """
    table = read_columns(source, header)
    if header:
        check_one_table(source, header, table)
    keys = options.date_order, options.time_zone, options.column_map, remarks
    dates = read_dates(table, *keys)
    if (
        dates
        and header
        and not options.column_map.get("hs")
        and header is long_header(source.head, WAVES)
    ):
        places = [i for i, name in enumerate(table.names) if recognise(Label(name), _PLACES)]
        table = widened(table, [*dates.columns, *places])
        dates = read_dates(table, *keys)
    lines = [*legend.lines_above(source.head, header), *remarks, *units_column(table)]
    labels = legend.labels_of(table.names or [""] * len(table.cells), lines)
    found = _in_groups(table, sea_states.recognised(labels))
    found = [None if dates and i in dates.columns else own for i, own in enumerate(found)]
    found = found if dates else with_classes(labels, found)
    choice = sea_states.choose_waves(
        table.path, labels, options, found, lambda a, b: table.texts(a) == table.texts(b)
    )
    for key, match in choice.matches.items():
        choice.matches[key] = legend.with_remarks(match, labels[choice.columns[key]], lines)
    known = sea_states.settle_conventions(choice, options)
    share = choice.matches.get("share")
    if dates is None or (share and share.evidence > Evidence.WEAK):
        return read_list(table, choice, known, options.period)
    if share:
        choice.drop("share")
    if not any(match and match.system for match in found):
        check_series_title(table.sheet, legend.lines_above(source.head, header), choice.mapping)
    return _series(table, choice, dates, known, options, lines)


def _in_groups(table: Columns, found: list[Match | None]) -> list[Match | None]:
    """Tell repeated headings apart by a row above, such as NORA10's "TOTAL SEA WIND SEA SWELL"."""
    starts = [i for i, match in enumerate(found) if match and match.key == "hs"]
    for row in reversed(table.above[-4:] if len(starts) > 1 else []):
        named = re.finditer(
            "|".join(f"({own})" for own in _GROUPS.values()), " ".join(row.cells), re.I
        )
        prefixes = [
            next(p for p, own in _GROUPS.items() if re.match(own, m[0], re.I)) for m in named
        ]
        if len(prefixes) == len(set(prefixes)) == len(starts):
            systems = np.searchsorted(starts[1:], np.arange(len(found)), side="right")
            return [
                replace(match, system=prefixes[n]) if match and match.quantity.systems else match
                for match, n in zip(found, systems, strict=True)
            ]
    return found


def _series(
    table: Columns,
    choice: Choice,
    dates: Dates,
    known: bool,
    options: ClimateOptions,
    remarks: Sequence[str],
) -> WaveSeries:
    time = dates.seconds
    if np.isnan(time).any() or np.abs(time).max() < 2 * 86400:
        raise table.error(int(np.isnan(time).argmax()), "this has no date. Write 2024-01-31 08:00.")
    rows, places = _one_place(table, choice, time, options)
    bad, flags = flagged_rows(table, choice, options, remarks)
    if is_cut_short(table):
        note(f"{table.path.name}: line {table.lines[-1]} seems cut short, and is left out.")
        bad = {
            key: bad.get(key, False) | (table.lines == table.lines[-1]) for key in choice.columns
        }
    values = {key: column_values(table, choice, key, bad.get(key))[rows] for key in choice.columns}
    heights = sea_states.completed(values)["hs"]
    for key in [
        key for key in PERIODS if key in choice and _is_no_period(choice, key, values, heights)
    ]:
        note(
            f"{table.path.name}: {table.label(choice.columns[key])} is too small to be the period "
            "of these waves, and is passed over."
        )
        choice.drop(key)
        del values[key]
    account = choice.account({"time": dates.columns, "flag": flags, "station": places})
    values = sea_states.completed(values)
    if (repeats := np.count_nonzero(np.diff(time[rows]) == 0)) > len(rows) / 3:
        raise InputError(
            f"{table.path}: {repeats} rows repeat a time, as if it held several places or "
            "forecasts, or a part of the time stood in a column that is not read. Keep one row for "
            "each time."
        )
    if repeats:
        note(f"{table.path.name}: {repeats} rows repeat the time of another, and are kept.")
    return WaveSeries(time[rows], values, known, account.to_dict(), dates.zone_known)


def _is_no_period(choice: Choice, key: str, values: dict[str, Array], heights: Array) -> bool:
    """Whether a column without a unit would make most of the seas steeper than any wave."""
    match, periods = choice.matches[key], values[key]
    given = np.isfinite(periods) & (heights > 0)
    if match.stated_unit or match.evidence is Evidence.MAPPED or not given.any():
        return False
    lengths = STANDARD_GRAVITY / (2 * np.pi) * periods[given] ** 2
    return bool(
        np.mean(heights[given] > sea_states.BREAKING * lengths) > 0.5
        and np.median(periods[given]) < 2
    )


def _one_place(
    table: Columns, choice: Choice, time: Array, options: ClimateOptions
) -> tuple[np.ndarray, list[int]]:
    """The rows of the chosen station in order of time, and the columns that tell stations apart."""
    order = np.argsort(time, kind="stable")
    found = [recognise(label, _PLACES) for label in choice.labels]
    columns = {match.key: i for i, match in reversed(list(enumerate(found))) if match}
    placed = [columns[key] for key in ("latitude", "longitude") if key in columns]
    telling = [columns["station"]] if "station" in columns else placed
    if not telling or not np.any(np.diff(time[order]) == 0):
        station_of(table.path, [""], None, options)
        return order, []
    names = np.array([", ".join(own) for own in zip(*map(table.texts, telling), strict=True)])
    firsts = np.sort(np.unique(names, return_index=True)[1])
    if not 1 < len(firsts) <= len(time) / 2:  # a position of its own in each row is a drifter's
        return order, []
    numeric = len(placed) == 2 and all(map(table.is_numeric, placed))
    positions = np.array([table.numbers(i)[firsts] for i in placed]) if numeric else None
    chosen = firsts[station_of(table.path, list(names[firsts]), positions, options)]
    return order[names[order] == names[chosen]], telling
