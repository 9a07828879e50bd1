"""The body boundary condition of the steady flow, and its velocity along the panels."""

import math

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.compiled import kernel
from hsmv_sim.hydro.panels import Outline, WetHulls, outline_edges

_FAR = int(np.float64(1e300).view(np.int64))


def steady_flux(hulls: WetHulls, outlines: list[Outline]) -> Array:
    """The steady flux out through each panel divided by the speed, (panels,).

    It is the area that the panel sweeps outwards per unit length of hull passing a fixed plane.
    """
    # For each section: its neighbours aft and forward, and the area that it sweeps in all.
    aft, fore = np.zeros((2, *hulls.area.shape), dtype=np.int64)
    whole = np.zeros(hulls.area.shape)
    for body in range(hulls.bodies):
        wet = hulls.ahead_of_stern(hulls.area, body)
        if len(wet) < 2:
            continue
        x, dx, area = hulls.x[wet], hulls.dx[wet], hulls.area[wet, body]
        # The area at the strips' edges rises from zero at the stem, and is extrapolated at the
        # stern.
        edges = np.append(np.interp(x - dx / 2, x, area), 0.0)
        # Next to a blunt end, limit a tiny section's growth to that at the tip of a cone.
        edges[1:-1] = np.minimum(edges[1:-1], 4 * np.minimum(area[:-1], area[1:]))
        edges[0] = max(2 * area[0] - edges[1], 0.0)
        whole[wet, body] = -np.diff(edges) / dx
        aft[wet, body], fore[wet, body] = np.append(wet[0], wet[:-1]), np.append(wet[1:], wet[-1])
    aft, fore = aft.ravel()[hulls.cell], fore.ravel()[hulls.cell]
    lengths, middle = np.abs(hulls.end - hulls.start), (hulls.start + hulls.end) / 2
    sides = _sides(outlines, len(hulls.x))
    gap = _signed_distance(middle, fore, *sides) - _signed_distance(middle, aft, *sides)
    local = lengths * np.divide(gap, hulls.x[fore] - hulls.x[aft], where=fore > aft, out=0 * gap)
    missing, girth = (whole - hulls.total(local)).ravel(), hulls.total(lengths).ravel()
    return np.asarray(local + lengths * missing[hulls.cell] / girth[hulls.cell])


def _sides(outlines: list[Outline], strips: int) -> tuple[Array, Index]:
    """The outlines' edges as (4, edges) y0, z0, y1, z1, and each strip's first, (strips + 1,)."""
    start, end, outline = outline_edges(outlines)
    strip = np.array([each.strip for each in outlines])[outline]
    edges = np.ascontiguousarray(np.hstack([start, end]).T)
    return edges, np.searchsorted(strip, np.arange(strips + 1))


@kernel
def _signed_distance(points: Complex, strip: Index, edges: Array, first: Index) -> Array:
    """Signed distance from each point to the outlines of its given strip; negative inside."""
    distance, squares = np.empty(len(points)), np.empty(edges.shape[1])
    bits = squares.view(np.int64)  # which keep their order, and whose minimum vectorises
    for p in range(len(points)):
        y, z, crossings = points[p].real, points[p].imag, 0
        own = np.uint64(first[strip[p]]), np.uint64(first[strip[p] + 1])
        for e in range(*own):
            y0, z0, z1 = edges[0, e] - y, edges[1, e] - z, edges[3, e] - z
            dy, dz = edges[2, e] - edges[0, e], z1 - z0
            along = -(y0 * dy + z0 * dz) / (dy * dy + dz * dz + 1e-300)
            along = 0.0 if along < 0 else 1.0 if along > 1 else along
            squares[e] = (y0 + along * dy) ** 2 + (z0 + along * dz) ** 2
            crossings += ((z0 > 0) != (z1 > 0)) & ((y0 * dz - z0 * dy) * dz > 0)
        least = _FAR
        for e in range(*own):
            least = bits[e] if bits[e] < least else least
        nearest = np.int64(least).view(np.float64)
        distance[p] = -math.sqrt(nearest) if crossings % 2 else math.sqrt(nearest)
    return distance


def surface_velocity(hulls: WetHulls, flux: Array, potential: Array, speed: float) -> Complex:
    """The water's velocity in the cross-plane at each panel's middle, as v + iw: (panels,).

    At a blunt end, or over a bulb, slender-body theory lets it grow without bound. A wall of slope
    tan a turns the stream aside by U sin a cos a, not U tan a, so the velocity is reduced in that
    ratio.
    """
    step = hulls.end - hulls.start
    lengths = np.abs(step)
    # The slopes to the neighbours on each side, weighted as for a parabola through all three.
    spans = (lengths[1:] + lengths[:-1]) / 2
    weights = np.pad(hulls.joined / spans, 1)
    slopes = np.pad(np.diff(potential) / spans, 1) * weights
    along = (slopes[1:] + slopes[:-1]) / (weights[1:] + weights[:-1] + 1e-300)
    velocity = (along - 1j * flux / lengths) * step / lengths
    return np.asarray(velocity / (1 + np.abs(velocity / speed) ** 2))
