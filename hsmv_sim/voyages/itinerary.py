"""The route of a voyage file, cut into stretches and stays, and checked against the land."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.route_file import read_route
from hsmv_sim.formats.toml.document import Document
from hsmv_sim.formats.toml.voyage_spec import LegSpec, VoyageSpec
from hsmv_sim.formats.waves.hindcast import Hindcast
from hsmv_sim.sea.route import MILE, Route, Stretch, distances_from

STRETCH_S = 900.0  # the longest time on one stretch, at the service speed or a lower speed limit
LONGEST_PASSAGE_S = 250 * 3600.0
_LAND_STEP, _MOST_LAND_STEPS = 0.1 * MILE, 2000
# How many land cells of the weather's grid a track may cross, since its coast is only known to a
# cell. A harbour often lies in a land cell, and a track along a coast cuts the corners of others.
_OVER_LAND, _OVER_LAND_AT_PORT = 1.0, 2.0


def route_of(spec: VoyageSpec, document: Document) -> Route:
    """Read a voyage's route, and apply its `[[leg]]` tables to the waypoints."""
    mapping = ColumnMap(spec.route_map, key="route_map")
    route = read_route(document.path(spec.route), spec.route_name, mapping)
    points, returns = list(route.waypoints), bool(spec.timetable and spec.timetable.has_returns)
    if spec.reverse:  # each leg keeps its conditions, and each port its stop
        kept = ("rhumb", "speed_limit_kn", "depth_m")
        legs = [{key: getattr(point, key) for key in kept} for point in points[-2::-1]]
        points = [
            replace(point, **leg) for point, leg in zip(points[::-1], [*legs, {}], strict=True)
        ]
    for leg in spec.leg:
        at_far_end = leg.first == len(points) and leg.last in (None, leg.first)
        if at_far_end and spec.round_trip:
            points[-1] = replace(points[-1], stop_min=leg.stop_min or points[-1].stop_min)
        elif (leg.last or leg.first) >= len(points):
            cure = "Correct it."
            if at_far_end and leg.on_site_h:
                cure = f"Give round_trip = true{' in place of return_hours' * returns} for a stay "
                cure += "at the route's end, after which the vessel sails home."
            raise InputError(
                f"{document}: [[leg]] names leg {leg.last or leg.first}, and the route has "
                f"{len(points) - 1}. {cure}"
            )
        if leg.on_site_h and stay_before(spec, leg.first) is not leg:
            raise InputError(
                f"{document}: two [[leg]] tables stay before leg {leg.first}. Join them."
            )
        if leg.on_site_h and not at_far_end and {leg.max_hs_m, leg.max_wind_m_s} != {None}:
            note(
                f"The limits on the weather of the stay before leg {leg.first} also hold under "
                f"way, on legs {leg.first} to {leg.last or len(points) - 1}."
            )
        divides = {leg.hs_m, leg.max_hs_m, leg.max_wind_m_s, leg.on_site_h} != {None}
        for n in range(leg.first - 1, min(leg.last or len(points), len(points) - 1)):
            keys = {"speed_limit_kn", "depth_m", "rhumb", *(["stop_min"] if n < leg.first else [])}
            own = leg.model_dump(include=keys, exclude_none=True)
            zone = (*points[n].zone, leg) if divides else points[n].zone
            points[n] = replace(points[n], **own, zone=zone)
    route = replace(route, waypoints=tuple(points))
    if route.length < 1:
        raise InputError(f"{document}: the route has no length. Check its waypoints.")
    _check_ports(spec, document, route)
    return route


def _check_ports(spec: VoyageSpec, document: Document, route: Route) -> None:
    """Refuse vessels that are to sail again from a port to which nothing brings them back."""
    table, (first, *_, last) = spec.timetable, route.waypoints
    if not table or table.has_returns or spec.round_trip:
        return
    apart = distances_from(
        first.latitude, first.longitude, np.array([last.latitude]), np.array([last.longitude])
    )
    given = [key for key in ("turnaround_min", "vessels") if getattr(table, key) is not None]
    if given and apart[0] > min(MILE, route.length / 10):
        raise InputError(
            f"{document}: {given[0]} is for vessels that come back, and the route ends "
            f"{apart[0] / MILE:.3g} nmi from its start. Add return_hours or round_trip = true."
        )


def legs_of(spec: VoyageSpec, number: int) -> list[LegSpec]:
    """The `[[leg]]` tables that hold on a leg, in the order of the file."""
    return [leg for leg in spec.leg if leg.first <= number <= (leg.last or number)]


def stay_before(spec: VoyageSpec, number: int) -> LegSpec | None:
    """The `[[leg]]` table that keeps the vessel on site before this leg, if there is one."""
    return next((leg for leg in spec.leg if leg.on_site_h and leg.first == number), None)


def wanted_speed(spec: VoyageSpec, stretch: Stretch) -> float:
    """The scheduled speed on a stretch in m/s, within its speed limit; 0 on site."""
    return 0.0 if stretch.stay_s else min(spec.speed_kn, stretch.speed_limit_kn or math.inf) * KNOT


def scheduled_s(spec: VoyageSpec, stretches: Sequence[Stretch]) -> float:
    """The time of the passage in calm water, with its stops and stays."""
    return sum(s.stop_s + (s.stay_s or s.length / wanted_speed(spec, s)) for s in stretches)


def stretches_of(spec: VoyageSpec, document: Document, route: Route) -> list[Stretch]:
    """Cut the route and its stays on site into stretches of at most `STRETCH_S` by the schedule."""
    stays = sorted((leg for leg in spec.leg if leg.on_site_h), key=lambda leg: leg.first)
    hours = sum(leg.on_site_h or 0.0 for leg in stays)
    hours += scheduled_s(spec, route.stretches(route.length)) / 3600
    hours *= 2 if spec.round_trip else 1
    if hours > LONGEST_PASSAGE_S / 3600:
        raise InputError(
            f"{document}: the passage takes {hours:.3g} h, more than the limit of "
            f"{LONGEST_PASSAGE_S / 3600:.0f}. Check speed_kn and the speed limits, or split it."
        )
    stretches = route.stretches(STRETCH_S * spec.speed_kn * KNOT, spec.speed_kn)
    for leg in stays:
        start, seconds = route.start_of(leg.first), 3600 * (leg.on_site_h or 0.0)
        at = sum(each.start + each.length / 2 <= start + 1e-6 for each in stretches)
        (east,), (north,) = route.place(np.array([start]))
        count, after = math.ceil(seconds / STRETCH_S), stretches[min(at, len(stretches) - 1)]
        place = leg.first, start, 0.0, float(north), float(east), after.course
        depth = route.waypoints[leg.first - 1].depth_m
        if leg.first == len(route.waypoints):
            depth = leg.depth_m or route.waypoints[-2].depth_m
        stretches[at:at] = [Stretch(*place, None, depth, 0.0, seconds / count)] * count
    return stretches


def turned(stretches: Sequence[Stretch], start: float = 0.0) -> list[Stretch]:
    """The stretches of the way back, from the distance `start` on.

    Each keeps its leg's number, and so its limits. Stops and stays remain at their places.
    """
    end = start + stretches[-1].start + stretches[-1].length
    stops = [0.0, *(each.stop_s for each in stretches[:0:-1])]
    return [
        replace(s, start=end - s.start - s.length, course=(s.course + 180) % 360, stop_s=stop)
        for s, stop in zip(stretches[::-1], stops, strict=True)
    ]


def way_home(spec: VoyageSpec, route: Route, stretches: Sequence[Stretch]) -> list[Stretch]:
    """What a round trip adds to the way out: its first stretches again, in reverse order."""
    if not spec.round_trip:
        return []
    first, *rest = turned([s for s in stretches if s.leg < len(route.waypoints)], route.length)
    return [replace(first, stop_s=60 * route.waypoints[-1].stop_min), *rest]


def check_afloat(
    spec: VoyageSpec, document: Document, route: Route, grid: Hindcast, times: slice
) -> None:
    """Refuse a track across the hindcast's land cells, except on legs that give their own sea."""
    count = min(math.ceil(route.length / _LAND_STEP), _MOST_LAND_STEPS)
    distances = (np.arange(count) + 0.5) * route.length / count
    east, north = route.place(distances)
    places, dry = grid.land(north, east, times)
    if dry.all():
        return  # the file has no weather here at all, which is said with the time
    legs = [route.leg_at(distance) for distance in distances]
    typed = {n for n in set(legs) if any(leg.hs_m is not None for leg in legs_of(spec, n))}
    sheltered = np.array([leg in typed for leg in legs])
    stops = [route.start_of(n) for n, point in enumerate(route.waypoints[:-1], 1) if point.stop_min]
    ports = np.concatenate([[0.0, route.length], stops, distances[sheltered]])
    for on_land, numbers in groupby(range(count), (dry & ~sheltered).__getitem__):
        if not on_land:
            continue
        own = list(numbers)
        cells = np.linalg.norm(np.diff(places[own], axis=0), axis=1).sum()
        at_port = (
            np.abs(ports[:, None] - distances[[own[0], own[-1]]]).min() <= route.length / count
        )
        middle = own[len(own) // 2]
        where = (
            f"for {len(own) * route.length / count / MILE:.2g} nmi around {north[middle]:.3f}° N, "
            f"{east[middle]:.3f}° E, leg {legs[middle]} crosses cells that are land in "
            f"{grid.path.name}"
        )
        if cells > (_OVER_LAND_AT_PORT if at_port else _OVER_LAND):
            raise InputError(
                f"{document}: {where}. Add waypoints that lead round it. If it is a channel too "
                "narrow for the grid, give that leg its sea with [[leg]] hs_m."
            )
        if not at_port:
            warn(
                f"The track may touch land: {where}. The sea there is that of the cells beside "
                "them. Check the waypoints on a chart."
            )
