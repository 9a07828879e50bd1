"""Routes as well-known text (WKT), alone or in a column of a table, as QGIS and PostGIS export."""

import io
import re
from pathlib import Path
from typing import Any

import shapely

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.found import FoundRoute
from hsmv_sim.formats.routes.geojson import read_geojson
from hsmv_sim.formats.routes.legs import names_positions

_GEOMETRY = re.compile(r"(?i)(?:SRID=(\d+);)?((MULTI)?(POINT|LINESTRING) ?Z?M? ?\([\s(]*[-+.\d]+ )")
_SEPARATORS = ",;\t|"


def is_wkt(start: str) -> bool:
    """Whether a text's first row has a geometry, and it has no latitude and longitude besides."""
    lines = start.lstrip().split("\n", 2)[:2]
    placed = names_positions(re.split(f"[{_SEPARATORS}]", lines[0].replace('"', "")))
    return bool(_GEOMETRY.match(lines[0]) or (_GEOMETRY.search(lines[-1]) and not placed))


def read_wkt(path: Path, source: str, mapping: ColumnMap) -> list[FoundRoute]:
    """Each row is read like a feature of GeoJSON, with the other columns as its properties."""
    source = source.strip()
    if _GEOMETRY.match(source):
        cells = re.split(r"\n(?=[A-Za-z])", source)
        rows: list[dict[str, str]] = [{} for _ in cells]
    else:
        cells, rows = _table(path, source)
    features, systems = [], set()
    for n, (cell, row) in enumerate(zip(cells, rows, strict=True), 1):
        found = _GEOMETRY.match(cell := cell.strip())
        shape = shapely.from_wkt(cell[found.start(2) :], on_invalid="ignore") if found else None
        if not found or shape is None:
            raise InputError(
                f"{path}: geometry {n}, {cell[:40]!r}, is no point or line in WKT. Write it as "
                "POINT (11.7 57.7), with the longitude first."
            )
        systems.add(found[1] or "4326")
        geometry = shapely.force_2d(shape).__geo_interface__
        features.append({"type": "Feature", "geometry": geometry, "properties": row})
    if len(systems) > 1:
        raise InputError(f"{path} has geometries of different SRID. Export them all on WGS 84.")
    collection: dict[str, Any] = {"type": "FeatureCollection", "features": features}
    collection["crs"] = {"type": "name", "properties": {"name": f"EPSG:{systems.pop()}"}}
    return read_geojson(path, collection, mapping)


def _table(path: Path, source: str) -> tuple[list[str], list[dict[str, str]]]:
    """The geometry in each row, and the other cells by their headings."""
    import pandas as pd

    separator = max(_SEPARATORS, key=source.partition("\n")[0].count)
    cure = "Give one row of headings, and put a geometry that has commas in quotes."
    try:
        frame = pd.read_csv(io.StringIO(source), sep=separator, header=None, dtype=str)
    except ValueError as error:
        raise InputError(f"{path} is no regular table ({str(error).strip()}). {cure}") from None
    headings, *rows = frame.fillna("").to_numpy().tolist()
    column = next((n for n, cell in enumerate(rows[0]) if _GEOMETRY.match(cell.strip())), None)
    if column is None:
        raise InputError(f"{path} has no column that holds WKT alone. {cure}")
    del headings[column]
    cells = [row.pop(column) for row in rows]
    return cells, [dict(zip(headings, row, strict=True)) for row in rows]
