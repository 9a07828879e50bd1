"""What a user is told of a vessel's derivatives and of its directional stability."""

from dataclasses import dataclass, replace

import numpy as np

from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import ROLL, SWAY, YAW
from hsmv_sim.parts.manoeuvring.part import ManoeuvringPart
from hsmv_sim.parts.steering.part import SteeringPart
from hsmv_sim.schema import given

_NEUTRAL = 1e-4  # a rate of growth, per length travelled


@dataclass(frozen=True)
class Derivatives:
    """The linear derivatives of the hulls and skegs, under the keys of `[manoeuvring]`."""

    y_v: float
    y_r: float
    n_v: float
    n_r: float
    reference_area: str
    reference_length_m: float
    reference_draught_m: float
    origin_x_m: float


def hull_derivatives(craft: OperatingPoint) -> Derivatives:
    part, vessel = given(craft.find(ManoeuvringPart)), craft.vessel
    (y_v, y_r), (n_v, n_r) = part.derivatives(craft).tolist()
    spec = vessel.spec.manoeuvring
    return Derivatives(
        y_v,
        y_r,
        n_v,
        n_r,
        reference_area=spec.reference_area or "L2",
        reference_length_m=part.scales.length,
        reference_draught_m=spec.reference_draught_m or vessel.rest.draught,
        origin_x_m=part.scales.origin + float(vessel.cog[0]),
    )


def is_directionally_stable(craft: OperatingPoint) -> bool:
    """Whether drift, roll and rate of turn die away with the helm fixed amidships.

    The whole vessel counts, with its rudders, its foils and its waterjets' inlets.
    """
    freed = {part: part.with_free_course(own) for part, own in craft.model.parameters.items()}
    if steering := craft.find(SteeringPart):
        freed[steering] = freed[steering]._replace(weight=0.0)
    free = craft.body.free & np.isin(np.arange(6), [SWAY, ROLL, YAW])
    roots = craft.linearise(replace(craft.model, parameters=freed).with_body(free=free)).roots
    return bool(roots.real.max() < _NEUTRAL * craft.path.speed / craft.vessel.length)
