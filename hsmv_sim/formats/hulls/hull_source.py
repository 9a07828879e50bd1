"""What every reader of a hull file returns, and the file's units and axes."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, warn
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.formats.units import UNITS
from hsmv_sim.vessel.geometry.outlines import Body
from hsmv_sim.vessel.schema import HullSpec

_LONGEST = 500.0  # m; a longer hull is taken for a mistake in the unit


@dataclass(frozen=True, eq=False)
class HullSource:
    """The geometry read from a hull file, in metres, with x to the bow and z up."""

    body: Body
    layout: str  # the format and what was found in it, in words
    unit: str
    waterline: float | None = None  # z of the waterline in the body's axes, if the file states it
    decked: bool = False  # whether the file itself closes the top of the hull
    wetted_only: bool = False  # whether files of its format usually end at the waterline
    account: Account | None = None  # the columns of a list of points


class AssumedUnit(str):
    """A unit that neither the file nor the vessel file states."""


def unit_of(path: Path, spec: HullSpec, stated: str | None = None) -> str:
    """The file's unit of length: as the key `unit` or else the file states it, or else metres."""
    if stated and spec.unit and stated != spec.unit:
        warn(
            f"{path.name} seems to be in {stated}, but is read in {spec.unit}, as unit = "
            f'"{spec.unit}" says. If the file is right, remove that key.'
        )
    return spec.unit or stated or AssumedUnit("m")


def metres(unit: str) -> float:
    return UNITS["length"][unit][0]


def turned(points: Array, spec: HullSpec) -> Array:
    """Points, shape (..., 3), turned so that x points to the bow and z up."""
    up_axis = spec.up_axis or "z"
    bow_axis = spec.bow_axis or ("y" if up_axis[-1] == "x" else "x")
    bow, up = (
        np.eye(3)["xyz".index(axis[-1])] * (-1 if axis[0] == "-" else 1)
        for axis in (bow_axis, up_axis)
    )
    return np.asarray(points @ np.array([bow, np.cross(up, bow), up]).T + 0.0)


def bow_sign(path: Path, spec: HullSpec) -> int:
    """For a format that fixes its axes: -1 if the hull is to be turned end for end, else 1."""
    if spec.up_axis not in (None, "z") or spec.bow_axis not in (None, "x", "-x"):
        raise InputError(
            f"{path}: this format fixes which way is up and along. Remove up_axis and bow_axis; "
            'only bow_axis = "-x" applies, and turns the hull end for end.'
        )
    return -1 if spec.bow_axis == "-x" else 1


def extents(points: Array) -> str:
    """The range of a file's points, shape (..., 3), as words for a message."""
    flat = points.reshape(-1, 3)
    ranges = zip("xyz", flat.min(axis=0), flat.max(axis=0), strict=True)
    return "The extents read are " + ", ".join(f"{a} {b:.5g} to {c:.5g}" for a, b, c in ranges)


def check_size(path: Path, points: Array, spec: HullSpec, unit: str) -> None:
    """Refuse points, as they are in the file, that cannot be a hull in its unit and axes."""
    spans = np.ptp(points.reshape(-1, 3), axis=0) * metres(unit)
    if spans.min() <= 1e-6 * spans.max() or spans.max() < 0.01:
        raise InputError(
            f"{path} holds no hull with a length, a breadth and a height. {extents(points)} "
            f"({unit}). Check the file and its unit."
        )
    if spans.max() > (_LONGEST if spec.unit is None else 20 * _LONGEST):
        raise InputError(
            f"{path}: in {unit}, the hull would be {spans.max():.5g} m long. {extents(points)}. "
            'Give the unit of the file, such as unit = "mm".'
        )
    along, across, height = np.abs(turned(spans, spec))
    if spec.bow_axis is None and max(across, height) > 1.2 * along:
        raise InputError(
            f"{path}: the hull is longest along {'xyz'[np.argmax(spans)]}. {extents(points)}. Say "
            "which axes point to the bow and up, with bow_axis and up_axis."
        )
