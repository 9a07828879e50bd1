"""The description that `inspect` gives of a route, or of a file of several."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

from hsmv_sim.diagnostics import warn
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.found import FoundRoute
from hsmv_sim.formats.routes.route_file import choose_route, find_routes
from hsmv_sim.sea.route import MILE


def describe_route(path: Path, name: str | None, entries: Mapping[str, str]) -> dict[str, Any]:
    routes = find_routes(path, ColumnMap(entries, key="route_map"))
    if len(routes) > 1 and name is None:
        warn(f"{path} holds {len(routes)} routes. Choose one with route_name (--route-name).")
        listed = {"distance_nmi": None, "routes": list(map(_figures, routes))}
        return listed | routes[0].account.to_dict()
    route = choose_route(path, routes, name)
    first, last = route.waypoints[0], route.waypoints[-1]
    return {
        **_figures(route),
        "from_deg": [first.latitude, first.longitude],
        "to_deg": [last.latitude, last.longitude],
        "first_course_deg": route.first_course,
        **_conditions(route),
        **route.account.to_dict(),
    }


def _figures(route: FoundRoute) -> dict[str, Any]:
    if route.refusal:
        return {"name": route.name, "waypoints": None, "distance_nmi": None}
    miles = route.length / MILE
    return {"name": route.name, "waypoints": len(route.waypoints), "distance_nmi": miles}


def _conditions(route: FoundRoute) -> dict[str, Any]:
    """The stops, speed limits and depths that a voyage will use, with the keys of `[[leg]]`."""
    legs = list(enumerate(route.waypoints[:-1], start=1))
    stops = [{"first": n, "stop_min": point.stop_min} for n, point in legs[1:] if point.stop_min]
    found: dict[str, Any] = {"stops": stops, "speed_limits": []}
    for limit, run in groupby(legs, lambda leg: leg[1].speed_limit_kn):
        if limit:
            numbers = [n for n, _ in run]
            own = {"first": numbers[0], "last": numbers[-1], "speed_limit_kn": limit}
            found["speed_limits"].append(own)
    found["least_depth_m"] = min((p.depth_m for _, p in legs if p.depth_m), default=None)
    return {key: value for key, value in found.items() if value}
