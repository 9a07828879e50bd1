"""Routes from a table of waypoints, and tracks from a table of fixes, such as AIS reports."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError, warn
from hsmv_sim.formats.quantities.choice import Choice, ColumnMap, choose
from hsmv_sim.formats.quantities.headings import Evidence, Label, Match, recognise
from hsmv_sim.formats.quantities.table import QUANTITIES, group
from hsmv_sim.formats.routes.fix_times import read_times
from hsmv_sim.formats.routes.found import FoundRoute, planned
from hsmv_sim.formats.routes.positions import read_positions
from hsmv_sim.formats.routes.ships import names_waypoints, rows_by_ship, settle_names
from hsmv_sim.formats.routes.tracks import Fixes, logged
from hsmv_sim.formats.tables.columns import HEAD_LINES, Columns, Source, open_tables, read_columns
from hsmv_sim.formats.tables.table import Row, is_figure, is_missing

_QUANTITIES = group("position", "routes")
_POSITION = ("latitude", "longitude")
# For the conditions on a leg: the field of `Waypoint`, and the size of that field's unit.
_CONDITIONS = {
    "speed_limit": ("speed_limit_kn", KNOT),
    "depth": ("depth_m", 1.0),
    "stop": ("stop_min", 60.0),
}
# What loggers call their fixes: a time, or a word for a fix and a number.
_OF_FIX = re.compile(r"(?i).*\d:\d\d.*|(tp|trk|trkpt|track ?(point)?|fix|pos(ition)?|log)[\W_]*\d+")


def read_tables(path: Path, limit: int, mapping: ColumnMap) -> list[FoundRoute]:
    """The routes in each table of a file that has a latitude and a longitude."""
    sources = [source for source in open_tables(path, limit) if source.head.rows]
    headers = [(own, own.header(lambda cells: _score(cells, mapping))) for own in sources]
    tables = [read_columns(source, header) for source, header in headers if header]
    if sources and not tables:  # the map gives columns by number, or the refusal lists them
        tables = [read_columns(sources[0], _any_header(sources[0]))]
    return [route for table in tables for route in from_columns(table, mapping)]


def _score(cells: list[str], mapping: ColumnMap) -> int:
    """How many of a row's cells are known headings, if the latitude and the longitude are."""
    keys = {match.key for cell in cells[:200] if (match := recognise(Label(cell), _QUANTITIES))}
    for key, value in mapping.entries.items():
        if any(
            cell and cell.lower() in (value.lower(), value.lower().split(" in ")[0])
            for cell in cells
        ):
            keys.add(key.strip().lower())
    return len(keys) * (set(_POSITION) <= keys)


def _any_header(source: Source) -> Row | None:
    width = len(source.head.rows[len(source.head.rows) // 2].cells)
    return source.header(lambda cells: len(cells) * (len(cells) >= width))


def from_columns(table: Columns, mapping: ColumnMap) -> list[FoundRoute]:
    """A route for each ship or track in a table. A row describes the leg that starts there."""
    choice = _choose(table, mapping)
    latitude, longitude, used = read_positions(table, choice)
    time, unread = None, ""
    try:
        time, used["time"] = read_times(table, mapping)
    except InputError as error:  # which a plan can do without
        if mapping.get("time"):
            raise
        unread = f"{error} Or keep the order of the file, with {mapping.line('time', 'none')}."
    places = latitude + 1j * longitude
    settle_names(table, choice, places, time is not None)
    _warn_of_unread(table, choice)
    fields = dict(_fields(table, choice))
    groups = rows_by_ship(table, choice)
    order = table.numbers(choice.columns["order"]) if "order" in choice else np.zeros(len(table))
    account, routes = choice.account(used), []
    for names, rows in groups:
        notes = []
        numbered = np.unique(order[rows]).size == rows.size
        if numbered and (np.diff(order[rows]) < 0).any():
            notes.append(f"The points are put in the order of {account.read_as['order']!r}.")
            rows = rows[np.argsort(order[rows])]
        own = {key: values[rows] for key, values in fields.items()}
        fixes = Fixes(latitude[rows], longitude[rows], None if time is None else time[rows], own)
        name = " ".join(names) or table.sheet.name
        if _is_plan(choice, fixes):
            route = _plan(table, name, fixes, mapping)
        else:
            route = logged(table.path, name, fixes, mapping)
            route = replace(route, refusal=route.refusal or unread)
        routes.append(replace(route, aliases=names, account=account, notes=(*notes, *route.notes)))
    return routes


def _choose(table: Columns, mapping: ColumnMap) -> Choice:
    names = [*table.names, *[""] * (len(table.cells) - len(table.names))]
    labels = [Label(name) for name in names]
    found = [_usable(table, n, recognise(label, _QUANTITIES)) for n, label in enumerate(labels)]

    def either_will_do(first: int, second: int) -> bool:
        match = found[first]
        is_text = match is not None and not match.quantity.dimension
        return is_text or table.texts(first) == table.texts(second)

    choice = choose(table.path, labels, _QUANTITIES, mapping, found, either_will_do, ["time"])
    for key in _POSITION:
        if key not in choice:
            raise choice.missing(key, QUANTITIES[key])
    return choice


def _usable(table: Columns, column: int, match: Match | None) -> Match | None:
    """A heading's match, unless its other words or its cells show something else."""
    if match is None or match.key in _POSITION:
        return match
    cells = table.cells[column]
    given = (cell for cell in cells if not is_missing(cell)) if cells.dtype == object else iter("0")
    first = next(given, None)
    if match.key in _CONDITIONS:  # but not a safety depth, or the name of a stop
        is_figure = re.match(r"[-+−'=.,\d]", first or "0")
        return match if match.evidence > Evidence.WEAK and is_figure else None
    if match.key == "order":
        return match if table.is_numeric(column) else None
    return match if first else None


def _warn_of_unread(table: Columns, choice: Choice) -> None:
    """Warn of a limit in an unknown unit, and of a waypoint taken for a comment or a total."""
    for column, label in enumerate(choice.labels):
        match = recognise(Label(re.split(r"[(\[]", label.name)[0]), _QUANTITIES)
        if not match or match.key not in _CONDITIONS or match.evidence is Evidence.WEAK:
            continue
        is_open = match.key not in choice and not choice.mapping.get(match.key)
        if is_open and not recognise(label, _QUANTITIES):
            line = choice.mapping.line(match.key, f"{choice.name(column)} in {match.unit}")
            warn(
                f"{table.path.name}: {label.name!r} states no known unit, and is passed over. If "
                f"it is the {match.quantity.label}, give its unit, as with {line}."
            )
    read = set(table.lines[:HEAD_LINES].tolist()) | {row.line for row in table.above}
    for row in (*table.sheet.rows, *table.sheet.comments) if table.above else ():
        placed = (is_figure(row.cell(choice.columns[key])) for key in _POSITION)
        if row.line not in read and row.line < HEAD_LINES and all(placed):
            warn(
                f"{table.path.name}, line {row.line}: a position is passed over as a comment or a "
                "total. If it is a waypoint, give it another name."
            )
            break


def _fields(table: Columns, choice: Choice) -> Iterator[tuple[str, np.ndarray]]:
    """The values of `Waypoint`'s other fields in each row."""
    if "name" in choice:
        yield "name", np.array(table.texts(choice.columns["name"]), object)
    if "leg_type" in choice:
        kinds = table.texts(choice.columns["leg_type"])
        yield "rhumb", np.array([own.lower().startswith(("r", "lox", "merc")) for own in kinds])
    for key, (field, size) in _CONDITIONS.items():
        if key in choice:
            column, match = choice.columns[key], choice.matches[key]
            values = _clock_lengths(table.texts(column)) if key == "stop" else None
            if values is None:
                values = table.numbers(column) * match.size
            if (values < 0).any():
                raise table.error(
                    int(np.argmax(values < 0)),
                    f"the {match.quantity.label} is negative. Correct it, or pass the column over "
                    f"with {choice.mapping.line(key, 'none')}.",
                )
            # Rounding undoes the way through SI units, so that 8 kn stay 8 kn.
            own = np.round(values / size, 9).astype(object)
            yield field, np.where(values > 0, own, np.array(0.0 if key == "stop" else None))


def _clock_lengths(cells: list[str]) -> Array | None:
    """Lengths of time in seconds, if they are all written as 1:30 or 01:30:00, or are blank."""
    found = [
        re.fullmatch(r"(\d+):(\d\d)(?::(\d\d))?", "0:00" if is_missing(own) or own == "0" else own)
        for own in cells
    ]
    parts = [[int(part or 0) for part in own.groups()] for own in found if own]
    return np.array(parts) @ [3600.0, 60.0, 1.0] if len(parts) == len(cells) else None


def _is_plan(choice: Choice, fixes: Fixes) -> bool:
    """Whether points were planned: they have limits or stops, or names of their own."""
    if "speed_limit" in choice or "stop" in choice or names_waypoints(choice):
        return True
    names = set(fixes.fields.get("name", ())) - {""}
    return len(names) > 1 and "ship" not in choice and not all(map(_OF_FIX.fullmatch, names))


def _plan(table: Columns, name: str, fixes: Fixes, mapping: ColumnMap) -> FoundRoute:
    """A plan keeps the order of its rows, since its times may only say when each was drawn."""
    placed = ~(np.isnan(fixes.latitude) & np.isnan(fixes.longitude))
    route = planned(table.path, name, fixes.waypoints(placed))
    if fixes.time is None:
        return route
    as_log = logged(table.path, name, fixes, mapping)
    if as_log.refusal or as_log.waypoints == route.waypoints:
        return route
    doubt = (
        "The points are taken for planned waypoints, and are all sailed in the order of the file. "
        "By their times, some are out of order or out of reach. If they are the fixes of a log, "
        f"pass over their names with {mapping.line('name', 'none')}."
    )
    return replace(route, warnings=(doubt,))
