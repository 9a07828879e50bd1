"""Routes, tracks and loose waypoints in GPX 1.0 and 1.1."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.found import FoundRoute, planned
from hsmv_sim.formats.routes.tracks import Fixes, iso_seconds, logged
from hsmv_sim.sea.route import Waypoint


def read_gpx(path: Path, root: Element, mapping: ColumnMap) -> list[FoundRoute]:
    """The routes and tracks of a file; or, if it has none, its waypoints as one route.

    Only a track's times count. Those of a route's points say when each was drawn.
    """
    routes = [planned(path, _name(own), _route_points(own)) for own in root.findall("{*}rte")]
    for track in root.findall("{*}trk"):
        points = track.findall("{*}trkseg/{*}trkpt")
        latitude, longitude = np.array(list(map(_position, points))).reshape(-1, 2).T
        time = iso_seconds(point.findtext("{*}time") for point in points)
        routes.append(logged(path, _name(track), Fixes(latitude, longitude, time), mapping))
    if any(len(route.waypoints) > 1 for route in routes):
        return routes
    marks = (Waypoint(*_position(own), _name(own)) for own in root.findall("{*}wpt"))
    said = "The file has no route or track, so its waypoints are joined in their order."
    return [planned(path, _name(root), marks, said)]


def _route_points(route: Element) -> Iterator[Waypoint]:
    """A route's points, each followed by those that Garmin puts on the way to the next."""
    for point in route.findall("{*}rtept"):
        yield Waypoint(*_position(point), _name(point))
        yield from (Waypoint(*_position(own)) for own in point.findall(".//{*}rpt"))


def _position(point: Element) -> tuple[float, float]:
    return float(point.attrib["lat"]), float(point.attrib["lon"])


def _name(item: Element) -> str:
    return item.findtext("{*}name", "").strip()
