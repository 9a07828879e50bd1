"""Reading a hull file without a vessel file, for `inspect` and `plot`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.calm_water.chine import measure_chines
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.hulls.hull_file import HullFile, read_hull
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.vessel.geometry.anatomy import Anatomy
from hsmv_sim.vessel.geometry.placing import Placed
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.layout import build_lines
from hsmv_sim.vessel.lines import HullLines, Lines
from hsmv_sim.vessel.schema import HullSpec, VesselSpec
from hsmv_sim.vessel.vessel import Vessel


@dataclass(frozen=True, eq=False)
class HullAlone:
    """A hull file, its hulls, wetdecks and fittings, and an unloaded vessel of them held level."""

    file: HullFile
    anatomy: Anatomy
    vessel: Vessel


def hull_alone(path: Path, keys: Mapping[str, Any], draught: float | None) -> HullAlone:
    """Read a hull file with the `keys` of `[[hull]]`. A doubtful reading only raises a warning."""
    entry = validate({"name": path.stem or "hull", "file": str(path), **keys}, HullSpec, str(path))
    file = read_hull(path, entry)
    if draught is not None and not 0 < draught <= file.survey.body.bounds[1, 2] - file.baseline:
        raise InputError(f"{path}: a draught of {draught:g} m lies off the hull. Correct it.")
    anatomy = file.dissect(draught)
    level = anatomy.hulls[0].waterline - file.baseline
    if draught is None and file.source.waterline is None:
        note(f"A draught of {level:.3g} m is assumed, to tell wet from dry; --draught-m sets it.")
    for doubt in file.doubts(anatomy):
        warn(doubt)
    placed, spec = Placed(), VesselSpec(name=entry.name, hull=(entry,))
    file.place(anatomy, placed, spec)
    spec = placed.completed(spec)
    lines = build_lines(spec.hull, [surface for _, surface in placed.hulls if surface])
    return HullAlone(file, anatomy, Vessel(spec, lines, Attitude(level), placed.drawing))


def describe_hull(alone: HullAlone) -> dict[str, Any]:
    """The fields of `inspect`. Positions are in the hull's axes, and volumes exclude fittings."""
    file, anatomy, vessel = alone.file, alone.anatomy, alone.vessel
    statics, origin = vessel.hydrostatics, [file.survey.aftmost, anatomy.centre, file.baseline]
    draughts = [statics.top * share for share in (0.2, 0.4, 0.6, 0.8)]
    hulls = [_bare_hull(vessel, hull) for hull in vessel.lines.hulls]
    decks = {"from_x_m", "to_x_m", "y_m", "z_m", "width_m", "ramp_from_x_m", "ramp_deg"}
    return {
        "read_as": file.source.layout,
        **_columns(file.source.account),
        "unit": str(file.source.unit),
        "length_m": float(vessel.lines.dx.sum()),
        "beam_m": float(np.ptp(np.concatenate([_points(h)[:, 0] for h in vessel.lines.hulls]))),
        "height_m": statics.top,
        "volume_m3": statics.greatest_volume,
        "symmetric": anatomy.symmetric,
        "origin_m": origin,
        "draughts_m": draughts,
        "volumes_m3": [statics.volume(Attitude(draught)) for draught in draughts],
        "draught_m": vessel.rest.draught,
        "hulls": sorted(hulls, key=lambda hull: hull["y_m"]),
        "wetdecks": [
            {key: value and _rounded(value) for key, value in deck if key in decks}
            for deck in vessel.spec.wetdeck
        ],
        "fittings": [
            {
                "kind": fitting.kind,
                **dict(zip(("x_m", "y_m", "z_m"), _rounded((fitting.box - origin).T), strict=True)),
                "immersed_m3": _rounded(fitting.volume, 6),
                "wetted_m2": _rounded(fitting.wetted_area, 4),
            }
            for fitting in sorted(anatomy.fittings, key=lambda own: own.volume == 0)
        ],
    }


def _columns(account: Account | None) -> dict[str, Any]:
    """The columns of a list of points. A hull's `read_as` is its layout, in words."""
    own = account.to_dict() if account else {}
    return {"columns" if key == "read_as" else key: value for key, value in own.items()}


def _bare_hull(vessel: Vessel, hull: HullLines) -> dict[str, Any]:
    lines = Lines(vessel.lines.x, vessel.lines.dx, (hull,))
    y, z = _points(hull).T
    surface = vessel.rest.draught - (lines.x - lines.midship_x) * np.tan(vessel.rest.trim)
    piercing = [
        any(loop[:, 1].min() < level < loop[:, 1].max() for loop in loops)
        for loops, level in zip(hull.sections, surface, strict=True)
    ]
    chines = measure_chines(Vessel(vessel.spec, lines, vessel.rest))
    chines = None if chines is None or chines.soft else chines
    transom, stem = lines.extent(hull)
    return {
        "y_m": _rounded((y.min() + y.max()) / 2),
        "transom_x_m": _rounded(transom),
        "stem_x_m": _rounded(stem),
        "keel_z_m": _rounded(z.min()),
        "beam_m": _rounded(np.ptp(y)),
        "waterline_length_m": _rounded(lines.dx[piercing].sum()),
        "chine_beam_m": chines and _rounded(chines.beam),
        "deadrise_deg": chines and _rounded(np.degrees(chines.deadrise), 1),
    }


def _points(hull: HullLines) -> np.ndarray:
    return np.vstack([loop for loops in hull.sections for loop in loops])


def _rounded(values: Any, decimals: int = 3) -> Any:
    return (np.round(values, decimals) + 0.0).tolist()
