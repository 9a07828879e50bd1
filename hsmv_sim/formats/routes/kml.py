"""Paths, tracks and placemarks in KML."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.features import Point, from_lines, from_points
from hsmv_sim.formats.routes.found import FoundRoute
from hsmv_sim.formats.routes.tracks import Fixes, iso_seconds, logged


def read_kml(path: Path, root: Element, mapping: ColumnMap) -> list[FoundRoute]:
    """The paths and tracks of a file; or, if it has none, the points of each folder as a route."""
    routes = []
    for mark in root.findall(".//{*}Placemark"):
        lines = [_coordinates(line) for line in mark.findall(".//{*}LineString")]
        routes += from_lines(path, _name(mark), lines, mapping)
        # The parts of a MultiTrack are one track, with pauses.
        if places := [own.text or "" for own in mark.findall(".//{*}Track/{*}coord")]:
            time = iso_seconds(own.text for own in mark.findall(".//{*}Track/{*}when"))
            pairs = [(own.replace(",", " ").split() or ["nan"] * 2)[:2] for own in places]
            longitude, latitude = np.array(pairs, float).T
            fixes = Fixes(latitude, longitude, time if len(time) == len(places) else None)
            routes.append(logged(path, _name(mark), fixes, mapping))
    if any(len(route.waypoints) > 1 for route in routes):
        return routes
    for folder in root.iter():
        points = [
            Point(*place, _properties(mark))
            for mark in folder.findall("{*}Placemark")
            for point in mark.findall(".//{*}Point")
            for place in _coordinates(point)
        ]
        routes += from_points(path, _name(folder), points, mapping)
    return routes


def _coordinates(geometry: Element) -> list[tuple[float, float]]:
    """Longitudes and latitudes, from tuples that spaces separate."""
    tuples = re.sub(r"\s*,\s*", ",", geometry.findtext("{*}coordinates", "")).split()
    parts = [own.strip(",").split(",") for own in tuples]
    if wrong := next((own for own in parts if len(own) not in (2, 3)), None):
        raise ValueError(f"{','.join(wrong)[:40]!r} is not a longitude, a latitude and a height")
    return [(float(own[0]), float(own[1])) for own in parts]


def _properties(mark: Element) -> dict[str, str | None]:
    own = {
        "name": _name(mark),
        "time": mark.findtext("{*}TimeStamp/{*}when") or mark.findtext("{*}TimeSpan/{*}begin"),
    }
    data = {item.get("name", ""): item.findtext("{*}value") for item in mark.findall(".//{*}Data")}
    data |= {item.get("name", ""): item.text for item in mark.findall(".//{*}SimpleData")}
    data = {key: value for key, value in data.items() if not own.get(key.lower())}
    return {key: value for key, value in own.items() if value} | data


def _name(item: Element) -> str:
    return item.findtext("{*}name", "").strip()
