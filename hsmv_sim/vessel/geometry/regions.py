"""Measuring and clipping of regions, which are a body's cross-sections in y and z."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from hsmv_sim.arrays import Array

FAR = 1e7  # m; a coordinate beyond any hull
NOTHING = shapely.Polygon()


def polygons(region: Geometry) -> list[shapely.Polygon]:
    """The separate pieces of a region, without any lines and points that a cut has left."""
    if isinstance(region, shapely.Polygon):
        return [region] if region.area > 0 else []
    parts = shapely.get_parts(shapely.get_parts(region))
    return list(parts[shapely.area(parts) > 0])


def joined(regions: Sequence[Geometry]) -> Geometry:
    """The union of the regions, which is empty if there are none."""
    if len(regions) < 2:
        return regions[0] if len(regions) else NOTHING
    return shapely.union_all(regions)


def within(
    region: Geometry,
    *,
    starboard: float = -FAR,
    port: float = FAR,
    bottom: float = -FAR,
    top: float = FAR,
) -> Geometry:
    """The part of a region inside a rectangle; the same object if all of it is inside."""
    low_y, low_z, high_y, high_z = region.bounds
    if not (low_y < starboard or high_y > port or low_z < bottom or high_z > top):
        return region
    return shapely.MultiPolygon(polygons(region & shapely.box(starboard, bottom, port, top)))


def mirror_image(regions: Sequence[Geometry] | Geometry, axis: int, at: float) -> Geometry:
    """Reflect regions in the line where y (`axis` 0) or z (1) equals `at`."""
    flip = np.arange(2) == axis
    return shapely.make_valid(shapely.transform(regions, lambda p: np.where(flip, 2 * at - p, p)))


def asymmetry(regions: Sequence[Geometry], axis: int, at: float) -> float:
    """The share of the regions' area that lies outside their `mirror_image`."""
    outside = shapely.area(shapely.difference(regions, mirror_image(regions, axis, at))).sum()
    return float(outside / max(shapely.area(regions).sum(), 1e-300))


def edges(region: Geometry) -> tuple[Array, Array]:
    """The starts and the ends, (n, 2) each, of a region's edges, with the region to their left."""
    rings = shapely.get_rings(shapely.orient_polygons(np.array(polygons(region), dtype=object)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    same = ring[1:] == ring[:-1]
    return points[:-1][same], points[1:][same]


def crossings(region: Geometry, axis: int, places: Array) -> tuple[Array, Array]:
    """The points at which lines of constant y (`axis` 0) or z (1) enter and leave a region.

    Both arrays are (places, edges). They hold the other coordinate, or NaN where a line misses an
    edge.
    """
    start, end = edges(region)
    run = end[:, axis] - start[:, axis]
    crossed = (start[:, axis] <= places[:, None]) != (end[:, axis] <= places[:, None])
    along = (places[:, None] - start[:, axis]) / np.where(run == 0, 1.0, run)
    other = np.where(crossed, start[:, 1 - axis] + along * (end - start)[:, 1 - axis], np.nan)
    entering = (run > 0) == (axis == 0)
    return other[:, entering], other[:, ~entering]


def least(values: Array) -> Array:
    """The minimum of each row, ignoring NaN; infinite where a row has no number."""
    return np.asarray(np.fmin.reduce(values, axis=1, initial=np.inf))


def breadths(region: Geometry, heights: Array) -> Array:
    """The overall breadth of a region at each height; 0 above and below it."""
    entering, leaving = crossings(region, 1, heights)
    return np.asarray(np.maximum(-least(-leaving) - least(entering), 0.0))


def hollow_corners(region: Geometry) -> tuple[Array, Array]:
    """The concave corners of a region's outer boundary, (n, 2), and the angle of each turn."""
    corners, angles = [np.empty((0, 2))], [np.empty(0)]
    for part in polygons(region):
        points = shapely.get_coordinates(shapely.orient_polygons(part).exterior)
        steps = np.diff(points, axis=0) @ [1, 1j]
        points, steps = points[:-1][steps != 0], steps[steps != 0]
        turns = np.angle(steps * np.roll(steps, 1).conj())
        corners.append(points[turns < 0])
        angles.append(-turns[turns < 0])
    return np.vstack(corners), np.concatenate(angles)
