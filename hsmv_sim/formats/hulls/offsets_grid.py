"""A table of offsets: half-breadths by station and waterline, with either along the rows."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.hulls.hull_source import (
    HullSource,
    bow_sign,
    check_size,
    unit_of,
)
from hsmv_sim.formats.hulls.offsets import refuse_station_numbers
from hsmv_sim.formats.tables.table import Row, Sheet, heading, is_figure
from hsmv_sim.formats.units import LENGTH_NAMES, METRES, words_of
from hsmv_sim.vessel.geometry.loft import Loft
from hsmv_sim.vessel.schema import HullSpec

# A heading such as 0.5, z=0.5, WL 0.5 m or x_12.
_LEVEL = re.compile(
    r"(?P<label>[a-z]*)[\s=_:]*(?P<number>[-+−]?[\d.,]*\d(?:e[-+]?\d+)?)[\s_]*"
    r"[(\[]?(?P<unit>[a-z]*)[)\]]?(?: wl)?"
)
_POSITION = re.compile(r"[xz]\b|dist|pos|long|length|height|sta|wl|waterline")
_OF_POSITIONS = re.compile(r"[xz]|stations?|stn|sta|st|frames?|wl|waterlines?|half(breadths?)?")
_OF_WAVES = re.compile(r"h(s|m0|sig|max|rms)|swh|t[pzem]\d*|t0\d|waves?|periods?|wind|sea")
_OF_HULLS = re.compile(r"\b(of offsets|offsets? table|half ?breadths?|waterlines|lines plan)\b")
# Tumblehome and bulbs leave a hull's top more than this share of its greatest breadth. The counts
# of a scatter diagram die away towards its edges.
_WIDE_TOP = 0.7


class _Grid(NamedTuple):
    header: Row
    start: int  # the first column of half-breadths
    levels: list[re.Match[str]]  # the headings of those columns
    rows: list[Row]


def has_grid(sheet: Sheet) -> bool:
    """Whether a table is one of half-breadths, by its headings or else by its numbers."""
    grid = _find_grid(sheet)
    return grid is not None and _is_hull(sheet, grid)


def read_grid(sheet: Sheet, spec: HullSpec) -> HullSource | None:
    """The hull in a table of half-breadths; None if no row is a header of such a table."""
    if (grid := _find_grid(sheet)) is None:
        return None
    header, start, levels, rows = grid
    side = start - 1
    corner = header.cells[side]
    if side and any(header.cells[:side]) and not _POSITION.match(heading(corner, LENGTH_NAMES)[0]):
        raise sheet.error(
            header,
            f"{corner[:30]!r} in column {start} is neither the x of the stations nor the z of a "
            "waterline. Correct that heading.",
        )
    across = np.array([sheet.parse(level["number"], header) for level in levels], dtype=float)
    down = np.array([sheet.number(row, side, "the first value") for row in rows], dtype=float)
    for values, places in ((across, len(across) * [header]), (down, rows)):
        _check_positions(sheet, values, places)
    breadths = np.array([_breadths(sheet, row, start, len(across)) for row in rows])
    if not _is_hull(sheet, grid):
        raise sheet.error(
            header,
            "this table looks like a scatter diagram of sea states, and not like a hull: no "
            "heading names stations or waterlines, and its numbers are not shaped like "
            'half-breadths. If it is a hull, head its first column "x_m" or "z_m".',
        )

    if re.search(r"\b(stations?|stn|sta|st|no|wl|waterlines?)\b", heading(corner, LENGTH_NAMES)[0]):
        refuse_station_numbers(sheet, header, corner, down)
    if levels[0]["label"] not in ("", "x", "z") and not levels[0]["unit"]:
        refuse_station_numbers(sheet, header, header.cells[start], across)
    side_unit = LENGTH_NAMES.get(heading(corner, LENGTH_NAMES)[1] or "")
    top_unit = LENGTH_NAMES.get(levels[0]["unit"])
    if side_unit and top_unit and side_unit != top_unit:
        raise sheet.error(header, f"{side_unit} and {top_unit} are mixed. Use one unit throughout.")
    unit = unit_of(sheet.path, spec, side_unit or top_unit)

    x, z = down, across
    if np.ptp(across) > np.ptp(down):  # a hull is longer than it is deep
        x, z, breadths = across, down, breadths.T
    z, breadths = np.sort(z), breadths[:, np.argsort(z)]
    if (blank := np.isnan(breadths[:, 1:]).all(axis=0)).any():
        raise sheet.error(
            header, f"the waterline at {z[1:][blank][0]:g} has no values. Fill it in, or remove it."
        )
    box = np.array([[x.min(), 0, z[0]], [x.max(), np.nan_to_num(breadths).max(), z[-1]]])
    check_size(sheet.path, box, spec, unit)
    scale, sign = METRES[unit], bow_sign(sheet.path, spec)
    stations = [
        (sign * scale * at, scale * _section(z, own))
        for at, own in zip(x, breadths, strict=True)
        if not np.isnan(own).all()
    ]
    layout = f"offsets as {len(stations)} stations by {len(z)} waterlines"
    return HullSource(Loft(stations), layout, unit)


def _find_grid(sheet: Sheet) -> _Grid | None:
    found = next(((row, start) for row in sheet.rows[:50] if (start := _first_level(row))), None)
    if found is None:
        return None
    header, start = found
    rows = [r for r in sheet.rows if r.line > header.line and any(map(is_figure, r.cells))]
    rows = [row for row in rows if row.cells != header.cells]
    if len(rows) < 2 or (is_figure(header.cells[0]) and not _heads_a_grid(sheet, header, rows)):
        return None
    if is_figure(header.cells[0]) and not sheet.aligned and len(rows[0].cells) > len(header.cells):
        header = Row(header.line, ["", *header.cells])  # spaces cannot show a blank corner
    levels = [match for cell in header.cells[start:] if (match := _LEVEL.fullmatch(cell.lower()))]
    return _Grid(header, start, levels, rows)


def _is_hull(sheet: Sheet, grid: _Grid) -> bool:
    """Whether a grid's own headings, its title or else its numbers show it to be a hull."""
    header, start, levels, rows = grid
    corner = words_of(" ".join(header.cells[:start]))
    own = [*corner, levels[0]["label"]]
    above = [row for row in sheet.rows[:50] + sheet.comments[:50] if row.line < header.line]
    title = " ".join(words_of(" ".join(cell for row in above for cell in row.cells)))
    if any(map(_OF_WAVES.fullmatch, own)):
        return False
    # Beside a corner such as "time", the headings z1 and z2 are sensors and not waterlines.
    named = own if not corner or _POSITION.match(corner[0]) else corner
    if _OF_HULLS.search(title) or any(map(_OF_POSITIONS.fullmatch, named)):
        return True

    def number(cell: str) -> float:
        with suppress(InputError):
            if (value := sheet.parse(cell, header)) is not None:
                return value
        return np.nan

    x = np.array([number(level["number"]) for level in levels])
    cells = [[number(row.cell(start + i)) for i in range(-1, len(x))] for row in rows]
    table = np.array([row for row in cells if not np.isnan(row[0])]).reshape(-1, len(x) + 1)
    if len(table) < 2 or np.isnan(x).any():
        return False
    z, breadths = table[:, 0], np.nan_to_num(table[:, 1:].T)
    if np.ptp(z) >= np.ptp(x):
        x, z, breadths = z, x, breadths.T
    return _has_hull_shape(x, z, breadths)


def _has_hull_shape(x: np.ndarray, z: np.ndarray, breadths: np.ndarray) -> bool:
    """Whether numbers, shape (x, z), make a body that is longer than wide, and wide at its top."""
    is_sum = np.isclose(breadths.sum(), [1, 100], rtol=0.01).any() and 0 not in (*x, *z)
    if is_sum or not 0 < 2 * breadths.max() <= np.ptp(x):
        return False
    sections = [own[own > 0] for own in breadths[:, np.argsort(z)] if own.max() > 0]
    return bool(sum(own[-1] for own in sections) >= _WIDE_TOP * sum(map(np.max, sections)))


def _first_level(row: Row) -> int:
    """The column from which all headings are stations or waterlines; 0 if there is none."""
    start = len(row.cells)
    while start > 1 and (level := _LEVEL.fullmatch(row.cells[start - 1].lower())):
        if level["unit"] not in ("", "wl", *LENGTH_NAMES):
            break
        start -= 1
    return start if start <= 3 and len(row.cells) - start >= 2 else 0


def _heads_a_grid(sheet: Sheet, header: Row, rows: list[Row]) -> bool:
    """Whether a row of nothing but numbers is a header, and not the first row of other data."""
    if not sheet.aligned and len(rows[0].cells) == len(header.cells) + 1:
        return True
    titled = any(len(row.cells) > 2 for row in sheet.rows if row.line < header.line)
    return header.cells[0] == "0" and not titled


def _check_positions(sheet: Sheet, values: np.ndarray, rows: list[Row]) -> None:
    for i, (value, row) in enumerate(zip(values, rows, strict=True)):
        if np.isnan(value) or value in values[:i]:
            raise sheet.error(
                row,
                "read as stations by waterlines, the table lacks or repeats a position here. "
                "Give each once; for a list of points, name the columns x_m, y_m, z_m.",
            )


def _breadths(sheet: Sheet, row: Row, start: int, count: int) -> np.ndarray:
    given = len(row.cells) - start
    if given > count or (given < count and not sheet.aligned):
        raise sheet.error(
            row,
            f"the row has {given} half-breadths under {count} headings. Give one for each, and "
            '"-" where there is no hull.',
        )
    cells = [sheet.number(row, start + i, "a half-breadth") for i in range(count)]
    values = np.array(cells, dtype=float)
    if np.any(values < 0):
        raise sheet.error(
            row, f"a half-breadth is {np.nanmin(values):g}. Give 0 or a blank where no hull is."
        )
    return values


def _section(z: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The points of one station. A keel that lies between two waterlines is extrapolated."""
    given = np.flatnonzero(~np.isnan(y))
    points = np.column_stack([y[given], z[given]])
    wide = np.flatnonzero(points[:, 0] > 0)
    if len(wide) < 2 or given[wide[0]] == 0:
        return points
    (y0, z0), (y1, z1) = points[wide[0]], points[wide[0] + 1]
    keel = z[given[wide[0]] - 1]
    if y1 > y0:
        keel = max(keel, z0 - (z1 - z0) * y0 / (y1 - y0))
    return np.vstack([[0.0, keel], points[wide[0] :]])
