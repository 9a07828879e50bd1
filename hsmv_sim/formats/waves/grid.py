"""The nodes of a grid of weather: where a position lies among them, and values between them."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array

_EDGE_DEG = 1e-4  # a position so near the edge is inside, since coordinates are often single floats
_PRESENT = 0.5  # Hs is interpolated only if the cells with data carry this fraction of the weight


class Grid:
    """A grid along `axes`. A place on it is a pair of fractional indices.

    The indices count the nodes from south to north and from west to east, however the file orders
    them, so that they run on across Greenwich and the date line. Those of a rotated grid are the
    file's own.
    """

    def __init__(self, latitude: Any, longitude: Any, axes: list[str]) -> None:
        self.axes = axes
        self._east_axis: int | None = None
        self._round = False  # whether it goes round the earth
        if latitude.ndim == 2:
            self._north, self._east = (c.transpose(*axes).values for c in (latitude, longitude))
            self._orders = [np.arange(count) for count in self._north.shape]
            return
        self._north, rows = np.unique(latitude.values.astype(float), return_index=True)
        east, columns = np.unique(longitude.values.astype(float).round(6) % 360, return_index=True)
        gaps = np.diff(east, prepend=east[-1] - 360)
        self._round = bool(len(east) > 2 and gaps.max() < 1.01 * np.median(gaps))
        west = 0 if self._round else int(gaps.argmax())  # the widest gap is the outside
        self._east = east[west] + (np.roll(east, -west) - east[west]) % 360
        self._east_axis = axes.index(longitude.dims[0])
        self._orders = [rows, np.roll(columns, -west)][:: 1 if self._east_axis else -1]

    @property
    def shape(self) -> list[int]:
        return list(map(len, self._orders))

    def extent(self) -> dict[str, list[float]]:
        """The latitudes of its southern and northern edges, and the longitudes of the others."""
        east = np.ravel(self._east)
        east = east[0] + (east - east[0] + 180) % 360 - 180 if self._east_axis is None else east
        west = (np.nanmin(east) + 180) % 360 - 180
        return {
            "latitude_deg": [float(np.nanmin(self._north)), float(np.nanmax(self._north))],
            "longitude_deg": [float(west), float(west + np.nanmax(east) - np.nanmin(east))],
        }

    def place(self, latitude: float, longitude: float) -> Array | None:
        """The place of a position; None outside the grid."""
        if self._east_axis is None:
            return self._rotated_place(latitude, longitude)
        east = np.append(self._east, self._east[0] + 360) if self._round else self._east
        longitude = (longitude - east[0] + _EDGE_DEG) % 360 + east[0] - _EDGE_DEG
        found = []
        for nodes, value in ((self._north, latitude), (east, longitude)):
            if not nodes[0] - _EDGE_DEG <= value <= nodes[-1] + _EDGE_DEG:
                return None
            found.append(np.interp(value, nodes, np.arange(len(nodes))))
        return np.array(found[:: 1 if self._east_axis else -1])

    def _rotated_place(self, latitude: float, longitude: float) -> Array | None:
        """The place on a grid that is linearised about the nearest node."""
        east = ((self._east - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
        apart = east + 1j * (self._north - latitude)
        nearest = np.unravel_index(np.nanargmin(np.abs(apart)), apart.shape)
        i, j = np.minimum(nearest, np.subtract(apart.shape, 2))
        steps = np.array([apart[i + 1, j], apart[i, j + 1]]) - apart[i, j]
        offset = np.linalg.solve([steps.real, steps.imag], [apart[i, j].real, apart[i, j].imag])
        place, last = np.array([i, j]) - offset, np.subtract(apart.shape, 1)
        return np.clip(place, 0, last) if np.all((place > -1e-3) & (place < last + 1e-3)) else None

    def position(self, place: Array) -> tuple[float, float]:
        """The latitude and longitude of a place."""
        if self._east_axis is None:
            i, j = np.minimum(place.astype(int), np.subtract(self.shape, 2))
            down, across = place - (i, j)
            weights = np.outer([1 - down, down], [1 - across, across])
            north, east = (own[i : i + 2, j : j + 2] for own in (self._north, self._east))
            east = east[0, 0] + (east - east[0, 0] + 180) % 360 - 180
            return float((weights * north).sum()), float((weights * east).sum())
        row, column = place[:: 1 if self._east_axis else -1]
        count, east = len(self._east), np.append(self._east, self._east[0] + 360)
        return (
            float(np.interp(row, np.arange(len(self._north)), self._north)),
            float(np.interp(column % count, np.arange(count + 1), east)),
        )

    def unbroken(self, places: Array) -> Array:
        """Places (n, 2) along a track, numbered on across the seam of a grid round the earth."""
        places = np.array(places)
        if self._round:
            places[:, self._east_axis] = np.unwrap(
                places[:, self._east_axis], period=len(self._east)
            )
        return places

    def index(self, first: np.ndarray, last: np.ndarray) -> tuple[Array, dict[str, Any]]:
        """The file's indices of the nodes from `first` to `last`, and the first that exists."""
        starts, where = [], {}
        for axis, (order, a, b) in enumerate(zip(self._orders, first, last, strict=True)):
            wraps = self._round and axis == self._east_axis
            nodes = np.arange(a, b + 1) if wraps else np.arange(max(a, 0), min(b + 1, len(order)))
            starts.append(nodes[0])
            where[self.axes[axis]] = order[nodes % len(order)]
        return np.array(starts), where


def crossings(places: Array) -> list[Array]:
    """The places of a track, and those between them at which it crosses a line of the grid."""
    found = []
    for start, end in pairwise(places):
        shares = [
            (np.arange(np.floor(min(a, b)) + 1, max(a, b)) - a) / (b - a or 1.0)
            for a, b in zip(start, end, strict=True)
        ]
        found += [start + own * (end - start) for own in np.unique([0, *np.hstack(shares)])]
    return [*found, places[-1]]


def interpolated(fields: Mapping[str, Array], place: Array) -> dict[str, Array]:
    """Interpolate each field bilinearly among the sea cells; beside land, from the next ring.

    A cell that has an Hs at other times is not land. While such cells lack data, Hs is NaN.
    """
    window = np.s_[:, *(slice(max(int(at) - 1, 0), int(at) + 3) for at in place)]
    heights = fields.get("hs", next(iter(fields.values())))[window]
    apart = [
        np.abs(span.start + np.arange(count) - at)
        for span, count, at in zip(window[1:], heights.shape[1:], place, strict=True)
    ]
    weights = np.outer(*(np.maximum(1 - each, 0) for each in apart))
    weights += 1e-9 / (1e-3 + np.hypot(apart[0][:, None], apart[1])) ** 4 * (weights < 1e-12)
    present = np.isfinite(heights)
    missing = (weights * present).sum(axis=(1, 2)) < _PRESENT * weights[present.any(axis=0)].sum()
    values = {}
    for role, field in fields.items():
        found = field[window]
        own = np.exp(1j * np.radians(found)) if role.endswith("direction") else found
        total = (weights * np.isfinite(found)).sum(axis=(1, 2))
        mean = np.nansum(weights * own, axis=(1, 2)) / np.where(total > 0, total, np.nan)
        mean = np.angle(mean, deg=True) % 360 if role.endswith("direction") else mean
        values[role] = np.where(missing, np.nan, mean) if role.endswith("hs") else mean
    return values
