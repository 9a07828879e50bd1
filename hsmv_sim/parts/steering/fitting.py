"""Put the rudders aboard: one entry for each, named, under water, and with its span."""

import math

import numpy as np

from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.parts.steering.schema import RudderSpec
from hsmv_sim.vessel.mounting import bottom_at, hull_places, is_under_hull, named, with_image
from hsmv_sim.vessel.schema import VesselSpec
from hsmv_sim.vessel.vessel import Vessel

ASPECT_RATIO = 1.5
_COVERED = 0.9  # the share of the water above its centre that a blade of unknown span may fill
_LONGEST, _AT_STERN = 0.3, 0.1  # of the length
_LARGEST = 0.5  # of the length times the draught


def fit(vessel: Vessel) -> VesselSpec:
    rudders: list[RudderSpec] = []
    for rudder, label in named("rudder", vessel.spec.rudder):
        depth = _checked_depth(vessel, rudder, label)
        if rudder.span_m is None:
            span = float(
                f"{min(math.sqrt(ASPECT_RATIO * rudder.area_m2), 2 * _COVERED * depth):.3g}"
            )
            note(
                f"The span of {rudder.name!r} is assumed to be {span:g} m. Set [[rudder]] span_m "
                "to change it."
            )
            rudder = rudder.model_copy(update={"span_m": max(span, 1e-3)})
        rudders += with_image(rudder, label)
    return vessel.spec.model_copy(update={"rudder": tuple(rudders)})


def _checked_depth(vessel: Vessel, rudder: RudderSpec, label: str) -> float:
    """Return the depth of a rudder's centre at rest, having checked its place and its size."""
    lines, (x, y, _), length = vessel.lines, rudder.at_m, vessel.length
    depth = -float(vessel.rest.height(np.array(rudder.at_m), lines.midship_x))
    if depth <= 0:
        raise InputError(
            f"{label} has its centre {abs(depth):.3g} m above the surface at rest. Lower it; z is "
            "measured up from the baseline."
        )
    if not lines.x[0] - length / 4 <= x <= lines.x[-1] + length / 4 or depth > length / 2:
        raise InputError(
            f"{label} at {list(rudder.at_m)} lies far from the hull. Give metres, with x forward "
            "from the stern and z up from the baseline."
        )
    if y and not (vessel.spec.foil or is_under_hull(lines, x, y, math.sqrt(rudder.area_m2))):
        raise InputError(f"{label} is attached to nothing. {hull_places(lines)} Correct at_m.")
    if rudder.area_m2 > (
        most := _LARGEST * length * (vessel.rest.draught - vessel.hydrostatics.bottom)
    ):
        raise InputError(
            f"{label}: area_m2 = {rudder.area_m2:g} is more than {most:.3g}, half the hull's "
            "length times its draught. Give the area of one blade in square metres."
        )
    if (rudder.span_m or 0.0) > _LONGEST * length:
        raise InputError(
            f"{label}: span_m = {rudder.span_m:g} is more than {_LONGEST:.0%} of the vessel's "
            "length. Give the blade's height in metres."
        )
    bottom = bottom_at(lines, x, y) if x > lines.x[0] + _AT_STERN * length else None
    if bottom is not None and rudder.at_m[2] - math.sqrt(rudder.area_m2) > bottom:
        warn(
            f"{label} at {list(rudder.at_m)} lies inside the hull, whose bottom is at z = "
            f"{bottom:.3g} m there. It is taken to be in the flow all the same. Check at_m."
        )
    return depth
