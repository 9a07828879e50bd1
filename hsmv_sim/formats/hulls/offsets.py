"""Hull offsets as a list of points: x, y and z, station by station."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.hulls.hull_source import (
    HullSource,
    check_size,
    metres,
    title_unit,
    turned,
    unit_of,
)
from hsmv_sim.formats.hulls.offsets_blocks import joined, station_blocks, surface_file_unit
from hsmv_sim.formats.quantities.choice import Choice, ColumnMap, choose
from hsmv_sim.formats.quantities.headings import Evidence, Label, Match, recognise
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.tables.headers import header_of_map, labels_of
from hsmv_sim.formats.tables.table import Row, Sheet, heading, is_figure
from hsmv_sim.formats.units import LENGTH_NAMES, units_spelled, words_of
from hsmv_sim.vessel.geometry.loft import Loft
from hsmv_sim.vessel.schema import HullSpec

_AXES = group("offsets")
_NUMBER = re.compile(r"(?i)(?<![a-z])(no|nr|num|number|index|id)\b\.?|#")
_MOST_TITLES = 200  # rows among which the header is looked for


class _Points(NamedTuple):
    """Where a table holds its points. Without a header, they are x, y, z in that order."""

    header: Row | None
    rows: list[Row]
    titled: bool = False  # whether they stand in blocks, under titles such as "Station 6.000"


def has_points(sheet: Sheet) -> bool:
    """Whether a table is a list of a hull's points, by its headings or else by its numbers."""
    if station_blocks(sheet):
        return True
    if (found := _find_points(sheet, ColumnMap())) is None:
        return False
    columns = [0, 1, 2]
    if found.header:
        known = _recognised(_labels(sheet, found.header))
        named = {match.key: (i, match) for i, match in enumerate(known) if match}
        others = (cell for cell, match in zip(found.header.cells, known, strict=True) if not match)
        if any(recognise(Label(cell), group("common")) for cell in others):
            return False  # it has a column of times
        if all(match.stated_unit for _, match in named.values()):
            return True
        columns = [named[axis][0] for axis in "xyz"]
    cells = [[row.cell(column) for column in columns] for row in found.rows]
    if found.header:
        # Accelerations are also headed x, y, z, but do not keep one value from row to row.
        kept = [[a == b or not b for a, b in zip(*pair, strict=True)] for pair in pairwise(cells)]
        return len(kept) < 3 or bool(np.mean(kept, axis=0).max() >= 1 / 3)
    numbers = [own for own in cells if all(map(is_figure, own))]
    try:
        points = np.array([[sheet.parse(c, found.rows[0]) for c in own] for own in numbers], float)
    except InputError:
        return False
    stations, spans = np.unique(points[:, 0]), np.ptp(points, axis=0)
    long = spans[0] >= spans[1:].max() and spans.min() > 0
    return bool(long and len(points) >= 2 * len(stations) and not _are_counts(points))


def read_offsets(sheet: Sheet, spec: HullSpec) -> HullSource | None:
    """The hull in a table with columns x, y and z; None if the table has no such columns."""
    mapping = ColumnMap(spec.map or {})
    if (found := _find_points(sheet, mapping)) is None:
        return None
    header, rows, titled = found
    if header is None:
        above = (row for row in sheet.rows if row.line < rows[0].line)
        if not (titled or spec.map) and any(len(row.cells) > 2 for row in above):
            return None  # its headings are not understood, so their order is unknown
        labels = [Label("")] * (3 if titled else max(len(row.cells) for row in rows))
        typed = {key.strip().lower(): value for key, value in mapping.entries.items()}
        in_order = {key: f"{i} {typed.get(key, '')}" for i, key in enumerate("xyz", 1)}
        named = {key: value for key, value in typed.items() if not value.startswith("in ")}
        mapping = ColumnMap(in_order | named)
    else:
        labels = _labels(sheet, header)
    choice = choose(sheet.path, labels, _AXES, mapping, _recognised(labels))
    if lacking := next((axis for axis in _AXES if axis.key not in choice), None):
        raise choice.missing(lacking.key, lacking)
    columns = [choice.columns[axis] for axis in "xyz"]
    units = _units(sheet, header, choice, spec)
    points, kept = _points(sheet, header, rows, columns)
    along = choice.matches["x"]
    if header and along.evidence is Evidence.WEAK and along.choice and not along.stated_unit:
        # Where only the stations lack a unit, whole numbers count them, in whatever steps.
        counted = choice.matches["y"].stated_unit and not (points[:, 0] % 1).any()
        name, values = header.cells[columns[0]], np.unique(points[:, 0])
        refuse_station_numbers(sheet, header, name, values, surely=bool(counted))
    if not (header or titled or spec.map) and _are_counts(points):
        raise sheet.error(
            rows[0],
            "this looks like a list of sea states with their counts, and not like a hull. If it "
            "is a hull, head its columns x_m, y_m, z_m.",
        )
    scale = np.array([metres(unit) for unit in units])
    check_size(sheet.path, points * scale / scale[0], spec, units[0])
    stations = _stations(sheet, turned(points * scale, spec), kept)
    layout = f"offsets as a list of points: {len(points)} points on {len(stations)} stations"
    if header is None and not spec.map:
        layout += ", with no header, taken as x, y, z"
    account = replace(choice.account(), units=dict(zip("xyz", map(str, units), strict=True)))
    return HullSource(Loft(stations), layout, units[0], account=account)


def _find_points(sheet: Sheet, mapping: ColumnMap) -> _Points | None:
    first = next((r for r in sheet.rows if sum(map(is_figure, r.cells)) >= 3), None)
    above = sorted(sheet.rows[:_MOST_TITLES] + sheet.comments[:_MOST_TITLES], reverse=True)
    above = [row for row in above if len(row.cells) > 2 and (not first or row.line < first.line)]
    header = next((row for row in above if len(_axes_named(sheet, row)) == 3), None)
    is_headed = any(len(_axes_named(sheet, row)) > 1 for row in above[:1] if sheet.aligned)
    if header is None and not is_headed and (blocks := station_blocks(sheet)):
        return _Points(None, [row for own in blocks for row in joined(sheet, own)], titled=True)
    if header is None and mapping.entries:
        above = [row for row in above if not first or len(row.cells) >= len(first.cells)]
        header = header_of_map(above, mapping)
    if header:
        return _Points(header, [row for row in sheet.rows if row.line > header.line])
    if first is None:
        return None
    rows = [row for row in sheet.rows if row.line >= first.line]
    if not mapping.entries and any(len(row.cells) > 3 for row in rows):
        return None
    return _Points(None, rows)


def _labels(sheet: Sheet, header: Row) -> list[Label]:
    return labels_of(sheet, header, ("length",))


def _recognised(labels: list[Label]) -> list[Match | None]:
    """What each heading names. One with a unit that is unknown is named, to be refused for that."""
    bare = (Label(re.split(r"[(\[]", label.name)[0]) for label in labels)
    found = [
        recognise(label, _AXES) or (None if _has_other_unit(label) else recognise(name, _AXES))
        for label, name in zip(labels, bare, strict=True)
    ]
    if not any(match and match.key == "x" for match in found):  # "Station No." is refused later
        for column, label in enumerate(labels):
            match = recognise(Label(_NUMBER.sub("", label.name)), _AXES)
            if match and match.key == "x" and match.choice:
                found[column] = match
    return found


def _has_other_unit(label: Label) -> bool:
    """Whether a heading states a unit that is no length, as that of an acceleration."""
    stated = [label.unit, *re.findall(r"[(\[](.*?)[)\]]", label.name)]
    return any(units_spelled(tuple(words_of(own))) for own in stated)


def _axes_named(sheet: Sheet, row: Row) -> set[str]:
    if not 2 < len(row.cells) < 50:
        return set()
    return {match.key for match in _recognised(_labels(sheet, row)) if match}


def _units(sheet: Sheet, header: Row | None, choice: Choice, spec: HullSpec) -> list[str]:
    """The unit of x, y and z: by the map, the key `unit`, the heading, a title, or another's."""
    stated = [choice.matches[axis].stated_unit for axis in "xyz"]
    mapped = {
        key.strip().lower() for key, own in choice.mapping.entries.items() if " in " in f" {own}"
    }
    headed = (unit for axis, unit in zip("xyz", stated, strict=True) if axis not in mapped)
    titled = None if all(stated) else title_unit(sheet, header, spec)
    common, units = titled or next(filter(None, headed), surface_file_unit(sheet)), []
    for axis, unit in zip("xyz", stated, strict=True):
        label = choice.labels[choice.columns[axis]]
        known = choice.matches[axis].evidence is Evidence.MAPPED or bool(recognise(label, _AXES))
        known = known or bool(_NUMBER.search(label.name))
        if header and not (known or spec.unit):
            word = label.unit or re.split(r"[(\[]", label.name)[-1].strip(")] ")
            line = choice.mapping.line(axis, f"{choice.name(choice.columns[axis])} in m")
            raise sheet.error(
                header, f"{word!r} is not a unit of length. Give one, as with {line}."
            )
        units.append(unit if unit and axis in mapped else unit_of(sheet.path, spec, unit or common))
    return units


def _are_counts(points: np.ndarray) -> bool:
    """Whether three columns are classes and their counts, which peak where no section's z does."""
    runs = [points[points[:, 0] == x, 1:].T for x in np.unique(points[:, 0])[:200]]
    peaked = [
        y.min() > 0 and np.all(np.diff(y) > 0) and z.min() >= 0 and z[[0, -1]].max() < z.max() / 2
        for y, z in runs
    ]
    return bool(np.mean(peaked) >= 0.5)


def refuse_station_numbers(
    sheet: Sheet, row: Row, name: str, values: np.ndarray, *, surely: bool = False
) -> None:
    """Refuse a run such as 0, 1, 2, ... that numbers stations or waterlines and has no unit."""
    steps = np.abs(np.diff(values))
    counts = surely or _NUMBER.search(name) or (np.isin(steps, (0.25, 0.5, 1)).all() and 1 in steps)
    if counts and heading(name, LENGTH_NAMES)[1] not in LENGTH_NAMES:
        raise sheet.error(
            row,
            f"{name!r} runs from {values[0]:g} to {values[-1]:g}, like a numbering and not like "
            'distances. Give distances, with their unit in the heading, as in "x_m" or "z_m".',
        )


def _points(
    sheet: Sheet, header: Row | None, rows: list[Row], columns: list[int]
) -> tuple[np.ndarray, list[Row]]:
    """The points, shape (n, 3), and the row of each. A blank x repeats the one above."""
    points: list[list[float]] = []
    kept = []
    for row in rows:
        cells = [row.cell(column) for column in columns]
        figures = sum(map(is_figure, cells))
        label = len(row.cells) == 1 and not figures and re.match(r"[^\W\d]", row.cells[0])
        if label or not any(re.search(r"\d", cell) for cell in cells):
            continue
        if re.match(r"(grand )?(totals?|sum)\b", row.cells[0], re.IGNORECASE) and row is rows[-1]:
            continue
        if header and len(row.cells) > len(header.cells) and is_figure(row.cells[-1]):
            raise sheet.error(
                row,
                f"the row has {len(row.cells)} cells, but the header has {len(header.cells)}. "
                "Look for a stray separator; decimal commas need semicolons between the cells.",
            )
        point = []
        for axis, column in zip("xyz", columns, strict=True):
            value = sheet.number(row, column, axis)
            if axis == "x" and not row.cell(column) and points:
                value = points[-1][0]
            if value is None:
                raise sheet.error(row, f"{axis} has no value. Fill it in, or remove the row.")
            point.append(value)
        points.append(point)
        kept.append(row)
    if len(points) < 4:
        raise InputError(f"{sheet.path} has only {len(points)} points. Give two stations or more.")
    return np.array(points), kept


def _stations(sheet: Sheet, points: np.ndarray, rows: list[Row]) -> list[tuple[float, np.ndarray]]:
    order = np.argsort(points[:, 0], kind="stable")
    apart = np.diff(points[order, 0]) > 2e-5 * np.ptp(points[:, 0])
    groups = [np.sort(own) for own in np.split(order, np.flatnonzero(apart) + 1)]
    for station in groups[1:-1]:
        if len(station) == 1:
            raise sheet.error(
                rows[station[0]],
                f"this is the only point at x = {points[station[0], 0]:.6g} m. The points of a "
                "station share one x; correct it, or give the hull as a mesh.",
            )
    y = points[:, 1]
    least = 0.01 * np.ptp(y)
    two_sided = [g for g in groups if y[g].min() < -least and y[g].max() > least]
    whole = len(two_sided) > len(groups) / 2
    odd = np.flatnonzero(y * np.sign(y.sum()) < -least)
    if odd.size and not whole:
        raise sheet.error(
            rows[odd[0]],
            f"y is {y[odd[0]]:g} m, on the other side from the rest. Give half-breadths of one "
            "side only, which is mirrored, or go round the whole section at every station.",
        )
    for station in groups:
        if len(station) > 3 and _tangled(points[station, 1:], whole=whole):
            raise sheet.error(
                rows[station[0]],
                f"the points of the station at x = {points[station[0], 0]:.6g} m are out of order, "
                "so that its outline crosses itself or doubles back. List them from keel to deck.",
            )
    return [(float(np.median(points[station, 0])), points[station, 1:]) for station in groups]


def _tangled(section: np.ndarray, *, whole: bool) -> bool:
    """Whether a section's outline crosses itself or doubles back; `whole` if it has both sides."""
    steps = np.diff(section, axis=0)
    steps = steps[np.any(steps != 0, axis=1)] @ [1, 1j]
    reversals = np.abs(np.angle(steps[1:] * steps[:-1].conj())) > np.radians(150)
    if whole:  # a sharp keel is a reversal, and the sides may meet above a bulb
        return bool(reversals.sum() > 3)
    return bool(reversals.sum() > 1 or not shapely.LineString(section).is_simple)
