"""The picture of how a vessel was read: its hulls, wetdecks and fittings, and the waterline."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from numpy.typing import NDArray

from hsmv_sim.arrays import Array
from hsmv_sim.parts.slamming.schema import WetdeckSpec
from hsmv_sim.vessel.lines import Drawing, HullLines, Lines
from hsmv_sim.vessel.schema import PointSpec
from hsmv_sim.vessel.vessel import Vessel

_PARTS = {
    Drawing.HULL: ("hull", "#8fb4d9"),
    Drawing.WETDECK: ("wetdeck", "#5fb36b"),
    Drawing.FITTING: ("fitting", "#f08a24"),
}
_WATER = "#00569c"
_GIRTH_POINTS = 28


def anatomy(vessel: Vessel) -> Figure:
    """Draw the vessel from starboard, from below, from astern and from below the starboard bow."""
    triangles, parts = _triangles(vessel)
    length, beam, height = np.ptp(triangles.reshape(-1, 3), axis=0)
    rows = np.maximum([height, beam, 0.3 * length], 0.08 * length)
    tall = float(np.clip(1.6 + 7.2 * rows.sum() / length, 4.0, 10.0))
    figure = Figure((8.0, tall), 110, layout="constrained")
    views = figure.subplot_mosaic(
        [["side", "side"], ["below", "below"], ["astern", "bow"]],
        height_ratios=rows,
        width_ratios=[2, 3],
    )
    colours = np.array([to_rgb(colour) for _, colour in _PARTS.values()])[parts]
    rest, midship = vessel.rest, vessel.lines.midship_x

    _paint(views["side"], triangles, colours, [1, 0, 0], [0, 0, 1])
    views["side"].axline((midship, rest.draught), slope=-np.tan(rest.trim), color=_WATER)
    views["side"].set(title="from starboard", ylabel="z, m")
    _paint(views["below"], triangles, colours, [1, 0, 0], [0, 1, 0], away=True)
    views["below"].plot(*_waterline(vessel), color=_WATER, linewidth=0.8)
    views["below"].set(title="the underside", xlabel="x, m", ylabel="y, m to port")
    _paint(views["astern"], triangles, colours, [0, 1, 0], [0, 0, 1], away=True)
    views["astern"].axline((0, rest.draught), slope=-np.tan(rest.heel), color=_WATER)
    views["astern"].set(title="from astern", xlabel="y, m to port", ylabel="z, m")
    views["astern"].invert_xaxis()
    right = np.array([0.7, 0.714, 0.0])
    _paint(views["bow"], triangles, colours, right, [0.244, -0.239, 0.94])
    views["bow"].set_axis_off()

    keys = [Patch(color=_PARTS[part][1], label=_PARTS[part][0]) for part in np.unique(parts)]
    water = Line2D([], [], color=_WATER, label=f"waterline, at a draught of {rest.draught:.3g} m")
    figure.legend(handles=[*keys, water], loc="outside lower center", ncols=4)
    return figure


def arrangement(vessel: Vessel, marked: Sequence[PointSpec]) -> Figure:
    """Draw the vessel from starboard and from above, with the numbers of the marked points."""
    triangles, parts = _triangles(vessel)
    colours = np.array([to_rgb(colour) for _, colour in _PARTS.values()])[parts]
    points = np.array([point.at_m for point in marked])
    length, beam, height = np.ptp(np.vstack([triangles.reshape(-1, 3), points]), axis=0)
    rows = np.array([height, beam]) + 0.06 * length
    tall = float(np.clip(0.9 + 7.0 * rows.sum() / length, 2.4, 4.6))
    figure = Figure((8.0, tall), 110, layout="constrained")
    side, above = figure.subplots(2, 1, sharex=True, height_ratios=rows)
    for axes, up in ((side, 2), (above, 1)):
        _paint(axes, triangles, colours, [1, 0, 0], np.eye(3)[up])
        axes.plot(*points[:, [0, up]].T, "ko", markersize=3.5, markeredgecolor="w", mew=0.5)
        for spot, numbers in _gathered(points[:, [0, up]], 0.025 * length).items():
            axes.annotate(", ".join(numbers), spot, (3, 2), textcoords="offset points", fontsize=8)
        axes.set_ylim(np.mean(axes.get_ylim()) + rows[2 - up] * np.array([-0.5, 0.5]))
    if (cushion := vessel.cushion) is not None:
        middle = vessel.cog[0] if cushion.centre_x_m is None else cushion.centre_x_m
        corner = middle - cushion.length_m / 2, -cushion.beam_m / 2
        above.add_patch(Rectangle(corner, cushion.length_m, cushion.beam_m, color="0.92", zorder=0))
        above.annotate("air cushion", corner, (6, 8), textcoords="offset points", fontsize=8)
    rest = vessel.rest
    side.axline((vessel.lines.midship_x, rest.draught), slope=-np.tan(rest.trim), color=_WATER)
    side.set(ylabel="height, m")
    above.set(xlabel="from the stern, m", ylabel="to port, m")
    return figure


def _gathered(spots: Array, near: float) -> dict[tuple[float, float], list[str]]:
    """Number the spots from 1, and give those that lie together one label."""
    labels: dict[tuple[float, float], list[str]] = {}
    for n, (x, y) in enumerate(spots.tolist(), start=1):
        close = (at for at in labels if np.hypot(at[0] - x, at[1] - y) < near)
        labels.setdefault(next(close, (x, y)), []).append(str(n))
    return labels


def _paint(
    axes: Axes,
    triangles: Array,
    colours: Array,
    right: Array | list[float],
    up: Array | list[float],
    *,
    away: bool = False,
) -> None:
    """Paint the far triangles first. `away` looks from the other side, without turning the view."""
    view = np.array([right, up, np.cross(right, up) * (-1 if away else 1)], dtype=float)
    seen = triangles @ view.T
    normals = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
    normals *= np.where(normals[:, 2:] < 0, -1, 1) / (
        np.linalg.norm(normals, axis=1)[:, None] + 1e-30
    )
    shaded = colours * (0.62 + 0.38 * np.clip(normals @ [0.35, 0.45, 0.82], 0, 1))[:, None]
    order = np.argsort(seen[:, :, 2].mean(axis=1))
    faces = PolyCollection(
        list(seen[order, :, :2]),
        facecolors=shaded[order],
        edgecolors="face",
        linewidths=0.3,
        rasterized=True,
    )
    axes.add_collection(faces)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.grid(False)


def _waterline(vessel: Vessel) -> tuple[list[float], list[float]]:
    """The x and y of each hull's waterline, with NaN between the hulls."""
    lines, x, y = vessel.lines, [], []
    for hull in lines.hulls:
        sides = []
        for at, loops in zip(lines.x, hull.sections, strict=True):
            cuts: list[float] = []
            for loop in loops:
                z = vessel.rest.upright(loop, at - lines.midship_x)[:, 1]
                crossed = np.flatnonzero((z < 0) != (np.roll(z, 1) < 0))
                share = z[crossed] / (z[crossed] - z[crossed - 1])
                cuts += list(loop[crossed, 0] + share * (loop[crossed - 1, 0] - loop[crossed, 0]))
            sides += [(at, min(cuts), max(cuts))] if cuts else []
        if sides:
            along, starboard, port = np.transpose(sides)
            x += [*along, *along[::-1], along[0], np.nan]
            y += [*starboard, *port[::-1], starboard[0], np.nan]
    return x, y


def _triangles(vessel: Vessel) -> tuple[Array, NDArray[np.int8]]:
    """The triangles to draw, and their parts. A hull or wetdeck without a mesh is given one."""
    found, drawing = [], vessel.drawing
    entries = [entry for entry in vessel.spec.hull for _ in entry.y_m]
    for number, hull in enumerate(vessel.lines.hulls):
        if drawing is None or entries[number].name not in drawing.hulls:
            found.append((_skin(_rings(vessel.lines, hull)), Drawing.HULL))
    if drawing is None or Drawing.WETDECK not in drawing.parts:
        found += [(_skin(_slab(deck)), Drawing.WETDECK) for deck in vessel.spec.wetdeck]
    pieces = [(own, np.full(len(own), part, np.int8)) for own, part in found]
    pieces += [] if drawing is None else [(drawing.triangles.astype(float), drawing.parts)]
    triangles, parts = zip(*pieces, strict=True)
    return np.vstack(triangles), np.concatenate(parts)


def _rings(lines: Lines, hull: HullLines) -> Array:
    """Corresponding points around a hull's sections, (sections, points, 3), from the keel."""
    rings = []
    for x, loops in zip(lines.x, hull.sections, strict=True):
        if not loops:
            continue
        ring = max(loops, key=lambda loop: np.ptp(loop, axis=0).prod()) @ [1, 1j]
        aside = np.abs(ring.real - (ring.real.min() + ring.real.max()) / 2)
        ring = np.roll(ring, -int(np.argmin(ring.imag + 0.01 * aside)))
        ring = np.append(ring, ring[0])
        steps = np.diff(ring)
        turns = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
        # The parameter along the girth jumps at corners, so that points fall on them.
        girth = np.append(0, np.cumsum(np.abs(steps))) / np.abs(steps).sum()
        turned = np.concatenate([[0, 0], np.cumsum(turns), turns.sum()[None]]) / (4 * np.pi)
        measure = np.column_stack([girth + turned[:-1], girth + turned[1:]]).ravel()
        points = np.interp(np.linspace(0, measure[-1], 2 * _GIRTH_POINTS), measure, ring.repeat(2))
        rings.append(np.column_stack([np.full(len(points), x), points.real, points.imag]))
    return np.array(rings[::2] + rings[-1:])


def _slab(deck: WetdeckSpec) -> Array:
    x = np.linspace(deck.from_x_m, deck.to_x_m, 30)[:, None]
    rise = np.maximum(x - (deck.ramp_from_x_m or deck.to_x_m), 0) * np.tan(
        np.radians(deck.ramp_deg)
    )
    y = deck.y_m + (deck.width_m or 0.0) * np.linspace(-0.5, 0.5, 7)
    return np.stack(np.broadcast_arrays(x, y, deck.z_m + rise), axis=-1)


def _skin(rings: Array) -> Array:
    """The triangles between successive rings, and across the first and the last."""
    ends = [np.broadcast_to(ring.mean(axis=0), (1, *ring.shape)) for ring in rings[[0, -1]]]
    grid = np.concatenate([ends[0], rings, ends[1]])
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
