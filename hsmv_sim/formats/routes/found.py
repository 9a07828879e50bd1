"""A route as it was found in a file, with what its reader has to say of it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.sea.route import MILE, Route, Waypoint

_RADIUS = 6_371_000.0  # of the sphere on which fixes are compared, m


@dataclass(frozen=True, eq=False)
class FoundRoute(Route):
    """Its notes and warnings wait until it is chosen, since a file may hold thousands of ships."""

    aliases: tuple[str, ...] = ()  # other names that choose it
    account: Account = field(default_factory=Account)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    refusal: str = ""  # why it cannot be sailed


def planned(path: Path, name: str, waypoints: Iterable[Waypoint], *notes: str) -> FoundRoute:
    """A planned route. All its waypoints are kept, in their order, so each must be a position."""
    points = tuple(waypoints)
    latitude, longitude = np.array([(p.latitude, p.longitude) for p in points]).reshape(-1, 2).T
    if (beyond := np.flatnonzero(~on_earth(latitude, longitude))).size:
        raise off_earth(path, f"waypoint {beyond[0] + 1}", latitude, longitude, beyond[0])
    if (unset := np.flatnonzero(is_unset(latitude, longitude))).size:
        raise InputError(
            f"{path}: waypoint {unset[0] + 1} is at latitude 0, longitude 0, far from the others, "
            "as if it had no position. Correct or remove it."
        )
    for n, point in enumerate(points, start=1):
        own = point.speed_limit_kn or 0, point.depth_m or 0, point.stop_min
        if not all(0 <= value < np.inf for value in own):
            raise InputError(
                f"{path}: waypoint {n} has a negative limit, depth or stop. Correct it."
            )
    return FoundRoute(name, points, notes=notes)


def on_earth(latitude: Array, longitude: Array) -> np.ndarray:
    return np.asarray((np.abs(latitude) <= 90) & (np.abs(longitude) <= 360))


def off_earth(path: Path, what: str, latitude: Array, longitude: Array, at: int) -> InputError:
    if np.isnan(latitude[at] + longitude[at]):
        return InputError(f"{path}: {what} lacks its latitude or its longitude. Add it.")
    return InputError(
        f"{path}: {what} is at latitude {latitude[at]:g}, longitude {longitude[at]:g}. Give "
        "degrees on WGS 84, and check which is which: GeoJSON and KML have the longitude first."
    )


def is_unset(latitude: Array, longitude: Array) -> np.ndarray:
    """Where a position is the 0, 0 of a receiver without a fix, or of an empty form.

    The place is real, in the Gulf of Guinea, and so counts within 600 nmi of another point: that
    reaches the ports from Abidjan to Libreville. It also counts if there is only one other.
    """
    zero = (latitude == 0) & (longitude == 0)
    if not zero.any() or (~zero).sum() < 2:
        return np.zeros(zero.shape, bool)
    nearest = apart(in_space(latitude[~zero], longitude[~zero]), np.array([_RADIUS, 0, 0])).min()
    return np.asarray(zero & (nearest > 600 * MILE))


def in_space(latitude: Array, longitude: Array) -> Array:
    """Positions as vectors from the earth's centre, (n, 3), in m."""
    north, east = np.radians(latitude), np.radians(longitude)
    ring = np.cos(north)
    return _RADIUS * np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])


def apart(first: Array, second: Array) -> Array:
    """The straight distances between such vectors, m."""
    return np.asarray(np.sqrt(np.square(first - second).sum(axis=-1)))
