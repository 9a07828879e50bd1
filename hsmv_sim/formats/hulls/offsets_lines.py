"""A boatbuilder's table: heights and half-breadths of named lines, one column per station."""

import re

import numpy as np

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.hulls.hull_source import HullSource, bow_sign, check_size, unit_of
from hsmv_sim.formats.tables.table import Row, Sheet, heading, is_figure, is_missing
from hsmv_sim.formats.units import METRES
from hsmv_sim.vessel.geometry.loft import Loft
from hsmv_sim.vessel.schema import HullSpec

_EIGHTHS = re.compile(r"(\d+)-(\d+)-(\d)([+-]?)")  # feet, inches, eighths, and a sixteenth
_HEIGHTS = re.compile(r"heights?\b.*")
_WIDTHS = re.compile(r"(widths?|half.?breadths?|breadths?)\b.*")
_STATIONS = re.compile(r"(stations?|lengths?)\b.*")
_CENTRE_LINES = re.compile(r"keel|profile|bottom|stem|fairbody|cent(re|er) ?line")

Lines = dict[str, tuple[Row, np.ndarray]]


def has_named_lines(sheet: Sheet) -> bool:
    """Whether a table has a group of heights and a group of widths, each with offsets."""
    starts = [row.cells[0].lower() for row in sheet.rows]
    wide = any(len(row.cells) > 3 for row in sheet.rows)
    return wide and any(map(_HEIGHTS.fullmatch, starts)) and any(map(_WIDTHS.fullmatch, starts))


def read_named_lines(sheet: Sheet, spec: HullSpec) -> HullSource | None:
    """The hull in a table with groups of heights and of widths; None if it has no such groups."""
    if not has_named_lines(sheet):
        return None
    in_eighths = any(_EIGHTHS.fullmatch(cell) for row in sheet.rows for cell in row.cells)
    unit = unit_of(sheet.path, spec, "in" if in_eighths else None)
    header, x = _stations(sheet, unit)
    heights, widths = _groups(sheet, header, len(x), unit, in_eighths)
    names = _hull_lines(sheet, heights, widths)

    # Stations count from the stem unless a row of names says that they start at the stern.
    titles = [row.cell(2).lower() for row in sheet.rows if row.line <= header.line]
    from_stern = any(title in ("transom", "stern", "ap") for title in titles)
    forward = x if from_stern == (x[-1] > x[0]) else -x
    y = np.array([widths[name][1] if name in widths else np.zeros(len(x)) for name in names])
    z = np.array([heights[name][1] for name in names])
    given = ~np.isnan(y + z)
    if not given.any(axis=0).all():
        empty = x[np.argmin(given.any(axis=0))]
        raise sheet.error(header, f"station {empty:g} has no point. Fill it in, or remove it.")
    box = np.array([[x.min(), 0, z[given].min()], [x.max(), y[given].max(), z[given].max()]])
    if np.ptp(x) < 2 * y[given].max():
        raise sheet.error(
            header,
            f"the stations span {np.ptp(x):g} {unit}, less than the beam. Give their distances "
            "from the stem in inches or as feet-inches-eighths, not their numbers.",
        )
    check_size(sheet.path, box, spec, unit)
    scale, sign = METRES[unit], bow_sign(sheet.path, spec)
    stations = [
        (sign * scale * at, scale * np.column_stack([y[:, i], z[:, i]])[given[:, i]])
        for i, at in enumerate(forward)
    ]
    layout = (
        f"boatbuilder's table: {', '.join(names)} at {len(x)} stations from the "
        f"{'stern' if from_stern else 'stem'}"
    )
    return HullSource(Loft(stations, chined=True), layout, unit)


def _values(
    sheet: Sheet, row: Row, count: int, unit: str, *, only_eighths: bool = False
) -> np.ndarray:
    """The offsets of a row, from its third cell on and in `unit`; NaN where there is none."""
    values = np.full(count, np.nan)
    for i, cell in enumerate(row.cells[2 : 2 + count]):
        found = _EIGHTHS.fullmatch(cell)
        if found and int(found[2]) < 12 and int(found[3]) < 8:
            nudge = {"+": 1 / 16, "-": -1 / 16, "": 0}[found[4]]
            inches = 12 * int(found[1]) + int(found[2]) + int(found[3]) / 8 + nudge
            values[i] = inches * (METRES["in"] / METRES[unit])
        elif found or (only_eighths and not is_missing(cell) and cell != "0"):
            raise sheet.error(
                row, f"{cell[:30]!r} is not feet-inches-eighths, such as 2-11-7. Correct that cell."
            )
        elif (value := sheet.number(row, 2 + i, "an offset")) is not None:
            values[i] = value
    return values


def _stations(sheet: Sheet, unit: str) -> tuple[Row, np.ndarray]:
    for row in sheet.rows:
        named = any(_STATIONS.fullmatch(cell.lower()) for cell in row.cells[:2])
        if named and len(row.cells) > 3 and all(map(is_figure, row.cells[2:])):
            x = _values(sheet, row, len(row.cells) - 2, unit)
            if not (np.all(np.diff(x) > 0) or np.all(np.diff(x) < 0)):
                raise sheet.error(row, "the stations are out of order. List them from end to end.")
            return row, x
    raise InputError(
        f"{sheet.path}: no row gives the stations' distances. Add one that starts with the cells "
        "length, station, above the heights."
    )


def _groups(
    sheet: Sheet, header: Row, count: int, unit: str, in_eighths: bool
) -> tuple[Lines, Lines]:
    heights: Lines = {}
    widths: Lines = {}
    group = None
    for row in sheet.rows:
        if title := row.cells[0].lower():
            group = heights if _HEIGHTS.match(title) else widths if _WIDTHS.match(title) else None
        if group is None or row is header or len(row.cells) < 3:
            continue
        name = heading(row.cells[1], ())[0]
        if name in group:
            raise sheet.error(row, f"the line {name!r} is listed twice. Remove or rename one.")
        if len(row.cells) > count + 2 and is_figure(row.cells[-1]):
            raise sheet.error(row, f"there are more offsets than the {count} stations. Check both.")
        group[name] = row, _values(sheet, row, count, unit, only_eighths=in_eighths)
    return heights, widths


def _hull_lines(sheet: Sheet, heights: Lines, widths: Lines) -> list[str]:
    """The names of the lines from the keel up to the sheer."""
    for name, (row, values) in (heights | widths).items():
        complete = name in heights and (name in widths or _CENTRE_LINES.fullmatch(name))
        if not complete or np.isnan(values).all() or np.isnan(heights[name][1]).all():
            raise sheet.error(
                row,
                f"the line {name!r} needs both heights and half-breadths. Add them; a hull given "
                "by waterlines and buttocks is read as a list of points x_m, y_m, z_m.",
            )
    names = sorted(
        heights,
        key=lambda name: (
            np.nanmean(heights[name][1]),
            np.nanmean(widths[name][1]) if name in widths else 0,
        ),
    )
    if not widths:
        raise InputError(f"{sheet.path} lists no half-breadths. Add those of the chine and sheer.")
    if "sheer" in names[:-1]:
        count = names.index("sheer") + 1
        note(f"{sheet.path.name}: above the sheer, {', '.join(names[count:])} is left out.")
        return names[:count]
    return names
