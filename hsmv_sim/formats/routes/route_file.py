"""Telling the formats of routes apart, and choosing one of the routes in a file."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats import archive, text
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.found import FoundRoute
from hsmv_sim.formats.routes.geojson import read_geojson
from hsmv_sim.formats.routes.gpx import read_gpx
from hsmv_sim.formats.routes.kml import read_kml
from hsmv_sim.formats.routes.rtz import read_rtz
from hsmv_sim.formats.routes.tracks import ignores_time
from hsmv_sim.formats.routes.waypoint_table import read_tables

MAX_BYTES, MAX_WAYPOINTS = 100_000_000, 200_000
NO_MAP = ColumnMap(key="route_map")

_FORMATS = "Give a GPX, RTZ, KML or GeoJSON file, or a table of latitudes and longitudes."
# What is sought in an archive, in this order. A KMZ or an RTZP may hold pictures and documents too.
_SUFFIXES = {".gpx", ".rtz", ".kml", ".geojson"}, {".csv", ".tsv", ".xlsx"}, {".json", ".txt"}
_DAMAGE = (ElementTree.ParseError, ValueError, LookupError, TypeError, AttributeError)


def find_routes(path: Path, mapping: ColumnMap = NO_MAP) -> list[FoundRoute]:
    """Every route of two or more waypoints in a file, and every ship's track."""
    packed = set(map(text.suffix, archive.members(path)))
    suffixes = next((own for own in _SUFFIXES if own & packed), packed)
    path = archive.content(path, lambda member: text.suffix(member) in suffixes)
    start = text.first_bytes(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith((b"<", b"{")):
        try:
            routes = (_from_xml if start.startswith(b"<") else _from_json)(path, mapping)
        except InputError:
            raise
        except (*_DAMAGE, RecursionError, OverflowError) as error:
            raise InputError(f"{path} is damaged ({error}). Export the route again.") from None
        has_columns = any(route.account.read_as for route in routes)
        if len(mapping.entries) > ignores_time(mapping) and not has_columns:
            raise InputError(f"{path} has no columns for {mapping.key} to name. Remove that.")
    else:
        routes = read_tables(path, MAX_BYTES, mapping)
    if still := sum(len(route.waypoints) == 1 for route in routes):
        note(f"{path.name}: ships or routes that stay at one place are left out: {still} of them.")
    routes = [route for route in routes if len(route.waypoints) > 1]
    if any(len(route.waypoints) > MAX_WAYPOINTS for route in routes):
        raise InputError(f"{path} has more than {MAX_WAYPOINTS} waypoints. Thin the track.")
    return [replace(route, name=route.name or f"route {n}") for n, route in enumerate(routes, 1)]


def read_route(path: Path, name: str | None, mapping: ColumnMap = NO_MAP) -> FoundRoute:
    return choose_route(path, find_routes(path, mapping), name)


def choose_route(path: Path, routes: list[FoundRoute], name: str | None) -> FoundRoute:
    """The route with a name, or else with that number; and say how it was read."""
    if not routes:
        raise InputError(
            f"{path} holds no route of two waypoints or more, nor a vessel that moves. {_FORMATS}"
        )
    chosen = routes
    if name is not None:
        chosen = [own for own in routes if name == own.name] or [
            own for own in routes if name.lower() in map(str.lower, (own.name, *own.aliases))
        ]
        if len(chosen) != 1:
            chosen = [own for n, own in enumerate(routes, 1) if name == str(n)]
    if len(chosen) != 1:
        raise InputError(
            f"{path} holds the routes {', '.join(repr(route.name) for route in routes[:30])}"
            + f" and {len(routes) - 30} more" * (len(routes) > 30)
            + ". Choose one by its name or its number, with route_name (--route-name)."
        )
    route = chosen[0]
    if route.refusal:
        raise InputError(route.refusal)
    for say, messages in ((note, route.notes), (warn, route.warnings)):
        for message in messages:
            say(f"{path.name}: {message}")
    return route


def _from_xml(path: Path, mapping: ColumnMap) -> list[FoundRoute]:
    source = text.decode(text.read_bytes(path, MAX_BYTES), path).lstrip()
    if "<!ENTITY" in source:
        raise InputError(f"{path} defines XML entities, which no route needs. Export it again.")
    root = ElementTree.fromstring(source)
    match root.tag.rpartition("}")[2]:
        case "route":
            return [read_rtz(path, root)]
        case "gpx":
            return read_gpx(path, root, mapping)
        case "kml":
            return read_kml(path, root, mapping)
        case other:
            raise InputError(f"{path} is XML that starts with <{other}>, and no route. {_FORMATS}")


def _from_json(path: Path, mapping: ColumnMap) -> list[FoundRoute]:
    source = text.decode(text.read_bytes(path, MAX_BYTES), path)
    return read_geojson(path, json.loads(source), mapping)
