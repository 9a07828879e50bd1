"""Lines and points in GeoJSON, in degrees or in the coordinate system that the file names."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.features import Line, Point, from_lines, from_points
from hsmv_sim.formats.routes.found import FoundRoute
from hsmv_sim.formats.routes.tracks import Fixes, iso_seconds, logged
from hsmv_sim.formats.tables.timestamps import from_numbers


def read_geojson(path: Path, root: dict[str, Any], mapping: ColumnMap) -> list[FoundRoute]:
    """The lines of a file; or, if it has none, the routes through its points."""
    in_degrees, routes, points = _converter(path, root.get("crs")), [], []
    for geometry, properties in _geometries(root, {}):
        kind, places = geometry["type"], geometry["coordinates"]
        parts = places if kind.startswith("Multi") else [places]
        if kind.endswith("Point"):
            points += [Point(*place, properties) for place in in_degrees(parts)]
        elif kind.endswith("LineString"):
            lines, name = list(map(in_degrees, parts)), _name(properties)
            time = _times(properties)
            if time.size == sum(map(len, lines)) > 0:
                longitude, latitude = np.array([place for line in lines for place in line]).T
                routes.append(logged(path, name, Fixes(latitude, longitude, time), mapping))
            else:
                routes += from_lines(path, name, lines, mapping)
    if any(len(route.waypoints) > 1 for route in routes):
        return routes
    return from_points(path, str(root.get("name") or ""), points, mapping)


def _geometries(item: Any, properties: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Each geometry within an item, with the properties of its feature."""
    properties = item.get("properties") or properties
    if item.get("coordinates"):
        yield item, properties
    inherited = {} if "features" in item else properties
    for inner in item.get("features") or item.get("geometries") or [item.get("geometry")]:
        if inner:
            yield from _geometries(inner, inherited)


def _name(properties: dict[str, Any]) -> str:
    own = {key.lower(): value for key, value in properties.items()}
    return str(own.get("name") or own.get("title") or own.get("mmsi") or "")


def _times(properties: dict[str, Any]) -> np.ndarray:
    """The time of each vertex, where converters from GPX and KML keep it."""
    own = properties | (properties.get("coordinateProperties") or {})
    lists = (own.get(key) for key in ("coordTimes", "times", "timestamps", "time"))
    parts = next((found for found in lists if isinstance(found, list)), [])
    stamps = [each for part in parts for each in (part if isinstance(part, list) else [part])]
    if stamps and all(isinstance(stamp, int | float) for stamp in stamps):
        seconds = from_numbers(np.array(stamps, float))
        return np.empty(0) if seconds is None else seconds
    return iso_seconds(map(str, stamps))


def _converter(path: Path, crs: dict[str, Any] | None) -> Callable[[list[Any]], Line]:
    """What turns positions into longitudes and latitudes, given a file's `crs` member."""
    transformer = None
    if crs:
        own = crs.get("properties") or {}
        name = str(own.get("name") or f"EPSG:{own.get('code')}")
        if not name.endswith(("CRS84", ":4326")):
            try:
                transformer = Transformer.from_crs(name, "EPSG:4326", always_xy=True)
            except ProjError:
                raise InputError(
                    f"{path} is in a coordinate system that is not known here, {name[:60]!r}. "
                    "Export it in degrees on WGS 84 (EPSG:4326)."
                ) from None
            note(f"{path.name}: the positions are converted from {name} to WGS 84.")

    def in_degrees(places: list[Any]) -> Line:
        x, y = ([float(place[axis]) for place in places] for axis in (0, 1))
        return list(zip(*(transformer.transform(x, y) if transformer else (x, y)), strict=True))

    return in_degrees
