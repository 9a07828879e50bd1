"""A route on the WGS84 ellipsoid, and the stretches in which it is sailed."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from pyproj import Geod

from hsmv_sim.sea.waves import Array

MILE = 1852.0
_EARTH = Geod(ellps="WGS84")
_FINE = MILE  # the longest step along a leg
_TURN_DEG, _SHORTEST = 10.0, 0.5 * MILE  # a larger turn ends a stretch that is at least this long


@dataclass(frozen=True)
class Waypoint:
    """A point of the route, with the conditions on the leg that starts there."""

    latitude: float
    longitude: float
    name: str = ""
    rhumb: bool = False
    speed_limit_kn: float | None = None
    depth_m: float | None = None
    stop_min: float = 0.0  # time in port before the leg starts
    zone: tuple[object, ...] = ()  # whatever else must not change within a stretch


@dataclass(frozen=True)
class Stretch:
    """A part of the route that is sailed at one speed, in one sea."""

    leg: int  # number of the leg at the stretch's middle, counted from 1
    start: float  # distance from the first waypoint, m
    length: float
    latitude: float  # of its middle
    longitude: float
    course: float  # in degrees from north
    speed_limit_kn: float | None
    depth_m: float | None
    stop_s: float  # time in port before the stretch
    stay_s: float = 0.0  # time on site at sea, for a stay; such a stretch has no length


def distances_from(latitude: float, longitude: float, north: Array, east: Array) -> Array:
    """The distances from one position to each of several, m."""
    start = np.full(len(east), longitude), np.full(len(east), latitude)
    return np.asarray(_EARTH.inv(*start, east, north)[2])


def _mercator(latitude: Array) -> Array:
    e, sine = math.sqrt(_EARTH.es), np.sin(np.radians(np.clip(latitude, -89.999, 89.999)))
    return np.asarray(np.arctanh(sine) - e * np.arctanh(e * sine))


def _along(start: Waypoint, end: Waypoint) -> Array:
    """Longitudes and latitudes, (n, 2), along a geodesic or rhumb leg, excluding its start."""
    ends = start.longitude, start.latitude, end.longitude, end.latitude
    count = math.ceil(_EARTH.inv(*ends)[2] / _FINE)
    if count < 2 or not start.rhumb:
        return np.array([*(_EARTH.npts(*ends, count - 1) if count > 1 else ()), ends[2:]])
    latitude, share = np.linspace(ends[1], ends[3], count + 1), np.linspace(0, 1, count + 1)
    if abs(ends[3] - ends[1]) > 1e-9:
        stretched = _mercator(latitude)
        share = (stretched - stretched[0]) / (stretched[-1] - stretched[0])
    return np.column_stack([ends[0] + share * math.remainder(ends[2] - ends[0], 360), latitude])[1:]


@dataclass(frozen=True, eq=False)
class Route:
    name: str
    waypoints: tuple[Waypoint, ...]

    @cached_property
    def _steps(self) -> tuple[Array, Array, Array, np.ndarray]:
        """Positions (n + 1, 2), their distances from the start, and each step's course and leg."""
        legs = [_along(*ends) for ends in pairwise(self.waypoints)]
        places = np.vstack([[self.waypoints[0].longitude, self.waypoints[0].latitude], *legs])
        places[:, 0] = np.unwrap(places[:, 0], period=360)
        course, _, length = _EARTH.inv(*places[:-1].T, *places[1:].T)
        numbers = np.repeat(np.arange(len(legs)), list(map(len, legs)))
        return places, np.append(0.0, np.cumsum(length)), np.asarray(course) % 360, numbers

    @property
    def length(self) -> float:
        return float(self._steps[1][-1])

    @property
    def first_course(self) -> float:
        return float(self._steps[2][np.argmax(np.diff(self._steps[1]) > 0)])

    def place(self, distance: Array) -> Array:
        """Longitudes and latitudes, (2, n), at distances along the route, in degrees.

        Longitudes are continuous across the date line.
        """
        places, reached = self._steps[:2]
        return np.array([np.interp(distance, reached, own) for own in places.T])

    def start_of(self, leg: int) -> float:
        """The distance at which a leg starts; legs are counted from 1."""
        return float(self._steps[1][np.searchsorted(self._steps[3], leg - 1)])

    def leg_at(self, distance: float) -> int:
        _, reached, _, legs = self._steps
        return int(legs[max(int(np.searchsorted(reached, distance)) - 1, 0)]) + 1

    def stretches(self, longest: float, speed_kn: float | None = None) -> list[Stretch]:
        """Divide the route into stretches, which end where the course or the conditions change.

        longest : the greatest length of a stretch, m, at `speed_kn`. Under a lower speed limit,
            stretches are shorter in proportion.
        """
        _, reached, courses, legs = self._steps
        firsts: list[int] = []
        stops: list[float] = []
        waiting = 0.0
        for n, leg in enumerate(legs):
            point = self.waypoints[leg]
            waiting += 60 * point.stop_min * bool(leg and leg != legs[n - 1])
            if reached[n + 1] == reached[n]:
                continue
            before = self.waypoints[legs[firsts[-1]]] if firsts else None
            changed = before is None or waiting > 0
            if before is not None:
                changed |= (point.speed_limit_kn, point.depth_m) != (
                    before.speed_limit_kn,
                    before.depth_m,
                )
                changed |= point.zone != before.zone
                turned = abs(math.remainder(courses[n] - courses[firsts[-1]], 360)) > _TURN_DEG
                changed |= turned and reached[n] - reached[firsts[-1]] >= _SHORTEST
            if changed:
                firsts.append(n)
                stops.append(waiting)
                waiting = 0.0
        found = []
        for (first, last), stop in zip(pairwise([*firsts, len(legs)]), stops, strict=True):
            point = self.waypoints[legs[first]]
            pace = min((point.speed_limit_kn or math.inf) / speed_kn, 1.0) if speed_kn else 1.0
            count = math.ceil((reached[last] - reached[first]) / (pace * longest))
            for n, (start, end) in enumerate(
                pairwise(np.linspace(reached[first], reached[last], count + 1))
            ):
                east, north = self.place(np.array([start, (start + end) / 2, end]))
                ahead, back, _ = _EARTH.inv(east[0], north[0], east[2], north[2])
                course = (ahead + math.remainder(back + 180 - ahead, 360) / 2) % 360
                leg = self.leg_at((start + end) / 2)
                own = point.speed_limit_kn, point.depth_m, stop * (n == 0)
                found.append(
                    Stretch(
                        leg,
                        float(start),
                        float(end - start),
                        float(north[1]),
                        float(east[1]),
                        course,
                        *own,
                    )
                )
        return found
