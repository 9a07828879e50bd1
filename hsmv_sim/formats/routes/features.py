"""Routes from the lines and points of a map, as GeoJSON and KML both have them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.quantities.headings import Label, recognise
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.routes.found import FoundRoute
from hsmv_sim.formats.routes.tracks import Fixes, logged
from hsmv_sim.formats.routes.waypoint_table import from_columns
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import Row, Sheet

Line = Sequence[tuple[float, float]]  # longitudes and latitudes


class Point(NamedTuple):
    longitude: float
    latitude: float
    properties: Mapping[str, object]


def from_lines(
    path: Path, name: str, lines: Sequence[Line], mapping: ColumnMap
) -> list[FoundRoute]:
    """A route for each line of one feature. Lines that meet, as at the date line, are joined."""
    joined: list[list[tuple[float, float]]] = []
    for line in filter(None, lines):
        end = joined[-1][-1] if joined else None
        if end and end[1] == line[0][1] and (end[0] - line[0][0]) % 360 == 0:
            joined[-1] += line[1:]
        else:
            joined.append(list(line))
    return [logged(path, name, Fixes(*np.array(own).T[::-1]), mapping) for own in joined]


def from_points(
    path: Path, name: str, points: Sequence[Point], mapping: ColumnMap
) -> list[FoundRoute]:
    """The routes through some points, whose properties are read like the columns of a table."""
    if len(points) < 2:
        return []
    keys = dict.fromkeys(key for point in points for key in point.properties)
    names = [key for key in keys if not recognise(Label(key), group("position"))]
    texts = [[_text(point.properties.get(key)) for key in names] for point in points]
    # Numbers have a decimal point, as the first row tells the table.
    rows = [Row(0, ["0.5"]), *(Row(n, own) for n, own in enumerate(texts[:200], start=1))]
    cells = [np.array(own, object) for own in zip(*texts, strict=True)]
    cells += [np.array([p.latitude for p in points]), np.array([p.longitude for p in points])]
    names += ["latitude (deg)", "longitude (deg)"]
    sheet = Sheet(path, rows, [], name=name)
    return from_columns(Columns(sheet, names, [], np.arange(len(points)) + 1, cells), mapping)


def _text(value: object) -> str:
    return "" if value is None or isinstance(value, dict | list) else str(value).strip()
