"""A coarse mesh of a vessel, for the playback."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hsmv_sim.parts.foils.schema import FoilSpec
from hsmv_sim.vessel.lines import Loop
from hsmv_sim.vessel.vessel import Vessel

_AROUND = 24
_UPRIGHT_DEG = 80.0  # a foil on the centre plane with less dihedral is a vee


def _ring(loop: Loop) -> np.ndarray:
    """Resample a section, (_AROUND, 2), evenly in girth from its keel to each deck edge."""
    y, z = loop.T
    centre, size = (y.min() + y.max()) / 2, np.ptp(z)
    keel = np.argmin(z + 1e-3 * np.abs(y - centre))
    sides = []
    for way in (1, -1):
        side = np.roll(loop, -keel, axis=0)
        side = side if way > 0 else np.roll(side[::-1], 1, axis=0)
        side = side[: np.argmax(side[:, 1] >= z.max() - 0.02 * size) + 1]
        girth = np.append(0, np.cumsum(np.hypot(*np.diff(side, axis=0).T)))
        even = np.linspace(0, girth[-1], _AROUND // 2)
        sides.append(np.column_stack([np.interp(even, girth, own) for own in side.T]))
    return np.vstack([sides[0], sides[1][::-1]])


def mesh_of(vessel: Vessel) -> tuple[np.ndarray, list[list[int]]]:
    """Mesh hulls, wetdecks and foils: vertices from the centre of gravity, and quadrilaterals."""
    vertices: list[Any] = []
    faces: list[list[int]] = []
    for hull in vessel.lines.hulls:
        present = [i for i, loops in enumerate(hull.sections) if loops]
        for n, i in enumerate(dict.fromkeys([*present[::4], present[-1]])):
            ring = _ring(max(hull.sections[i], key=lambda loop: np.ptp(loop, axis=0).prod()))
            first = len(vertices)
            vertices += [(vessel.lines.x[i], y, z) for y, z in ring]
            for a in range(_AROUND if n else _AROUND // 2 - 1):
                b, last = (a + 1) % _AROUND, _AROUND - 1
                corners = [a, b, b - _AROUND, a - _AROUND] if n else [a, b, last - b, last - a]
                faces.append([first + corner for corner in corners])
    for deck in vessel.spec.wetdeck:
        half, first = (deck.width_m or 0.0) / 2, len(vertices)
        corners2d = (
            (deck.from_x_m, -half),
            (deck.to_x_m, -half),
            (deck.to_x_m, half),
            (deck.from_x_m, half),
        )
        vertices += [(x, deck.y_m + y, deck.z_m) for x, y in corners2d]
        faces.append(list(range(first, first + 4)))
    for plate in (plate for foil in vessel.spec.foil for plate in _plates(foil)):
        faces.append(list(range(len(vertices), len(vertices) + 4)))
        vertices += list(plate)
    return np.array(vertices) - vessel.cog, faces


def _plates(foil: FoilSpec) -> Iterator[np.ndarray]:
    """Yield the corners (4, 3) of each half of a foil, and of its mirror image."""
    angle, side = math.radians(foil.dihedral_deg), math.copysign(1.0, foil.at_m[1])
    outward = foil.span_m / 2 * np.array([0.0, side * math.cos(angle), math.sin(angle)])
    is_vee = foil.at_m[1] == 0 and abs(foil.dihedral_deg) < _UPRIGHT_DEG
    ahead = np.outer([0.25, 0.25, -0.75, -0.75], [foil.chord_m, 0.0, 0.0])
    for tip in (outward, outward * [1, -1, 1] if is_vee else -outward):
        plate = foil.at_m + ahead + np.outer([0, 1, 1, 0], tip)
        yield plate
        if foil.mirror:
            yield plate * [1, -1, 1]
