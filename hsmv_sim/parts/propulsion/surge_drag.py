"""The resistance that a vessel meets as its speed changes, less what its parts' kernels give."""

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import quiet
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.hull.part import LEAST_MODELLED
from hsmv_sim.parts.propulsion.powering import ResistanceCurve

_OF_HULLS = ("friction", "wave", "transom", "spray")


def surge_drag(craft: OperatingPoint, curve: ResistanceCurve, speeds: Array) -> tuple[Array, Array]:
    """Return that resistance at each speed, and the drag of a flying craft's hulls when afloat.

    The hulls of such a craft drag as they are immersed, so they are left out of the first.
    """
    vessel, speed = craft.vessel, np.array(craft.path.speed)
    resistance = curve(speeds) - sum(part.change_of_drag(craft, speeds) for part in craft.parts)
    if owned := [part.own_drag for part in craft.parts if part.own_drag]:
        resistance -= curve(speeds, owned) - curve(speed, owned)
    if (
        not (vessel.spec.foil and craft.nonlinear and craft.afloat < LEAST_MODELLED)
        or craft.hull_replaced
    ):
        return resistance, np.zeros(len(speeds))
    with quiet():
        afloat = ResistanceCurve(vessel.lightened(0.0, 0.0), curve.depth, lambda: None)
        afloat.cover(0.4 * craft.path.speed, craft.path.speed)
    wetted = craft.afloat ** (2 / 3)
    left = curve(speed, _OF_HULLS) - wetted * afloat(speed, _OF_HULLS)
    resistance += left * (speeds / speed) ** 2 - curve(speeds, _OF_HULLS)
    return resistance, afloat(speeds, _OF_HULLS)
