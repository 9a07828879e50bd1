"""The force of a steady wind, from the apparent wind at the present speed and heading."""

import math
from typing import NamedTuple

import numpy as np

from hsmv_sim.calm_water.air import Wind, air_drag, air_drag_factor, air_outline
from hsmv_sim.diagnostics import note
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import PITCH, ROLL, SURGE, SWAY, YAW, Body, Own
from hsmv_sim.parts.base.part import Part
from hsmv_sim.vessel.vessel import Vessel

_DECKHOUSE = 0.6  # the share of the length that an estimated superstructure takes


class Windage(NamedTuple):
    """Forces are per square of the air's speed, and places are from the centre of gravity."""

    speed: float
    heading: float  # towards which it blows, from the path's course
    frontal: float
    frontal_z: float
    side: float
    x: float
    z: float
    pushes: bool  # false leaves only the heeling moment


def wind_forces(p: Windage, body: Body, own: Own) -> None:
    """Add the force, less that in still air, which counts among the calm-water forces."""
    speed, angle = body.speed + body.surge_rate, p.heading - body.heading
    ahead, aside = speed - p.speed * math.cos(angle), p.speed * math.sin(angle) - body.sway_rate
    apparent = math.hypot(ahead, aside)
    side = p.side * (apparent * aside + math.hypot(speed, body.sway_rate) * body.sway_rate)
    body.force[ROLL] -= p.z * side
    if p.pushes:
        drag = p.frontal * (apparent * ahead - math.hypot(speed, body.sway_rate) * speed)
        body.force[SURGE] -= drag
        body.force[SWAY] += side
        body.force[PITCH] -= p.frontal_z * drag
        body.force[YAW] += p.x * side


class WindPart(Part):
    """A wind on the vessel. On a held path it only heels it, against the water at half draught."""

    name, kernel = "wind", staticmethod(wind_forces)
    parameters: Windage

    def __init__(self, craft: OperatingPoint, wind: Wind, free: bool) -> None:
        vessel, spec = craft.vessel, craft.vessel.spec
        area, x, z = side_area(vessel)
        self.parameters = Windage(
            speed=wind.speed,
            heading=wind.heading,
            frontal=air_drag_factor(vessel) if free else 0.0,
            frontal_z=_drag_height(vessel) if free else 0.0,
            side=spec.resistance.air.density_kg_m3 / 2 * spec.windage.side_coefficient * area,
            x=x - vessel.cog[0],
            z=z - (vessel.cog[2] if free else vessel.rest.draught / 2),
            pushes=free,
        )


def _drag_height(vessel: Vessel) -> float:
    return air_drag(vessel, 1.0).height


def side_area(vessel: Vessel) -> tuple[float, float, float]:
    """Return the side area above the water and its centre's x and z, given or estimated."""
    spec, lines, draught = vessel.spec.windage, vessel.lines, vessel.rest.draught
    sections = zip(*(hull.sections for hull in lines.hulls), strict=True)
    decks = [
        max((loop[:, 1].max() for own in each for loop in own), default=0) for each in sections
    ]
    heights = np.maximum(np.array(decks) - draught, 0.0)
    amidships = np.abs(lines.x - lines.midship_x) < _DECKHOUSE * lines.dx.sum() / 2
    heights[amidships] = np.maximum(heights[amidships], air_outline(vessel)[1])
    weights = heights * lines.dx + 1e-300
    x, z = (np.average(each, weights=weights) for each in (lines.x, draught + heights / 2))
    area = spec.side_area_m2
    if area is None and vessel.spec.resistance.roughness_m == 0:
        area = 0.0
    elif area is None:
        area = float(weights.sum())
        note(
            f"[windage] side_area_m2 = {area:.4g} is estimated: the freeboard, and a deckhouse up "
            f"to the bridge over {_DECKHOUSE:.0%} of the length."
        )
    centre = (spec.centre_x_m, x), (spec.centre_z_m, z)
    x, z = (float(estimate if own is None else own) for own, estimate in centre)
    return area, x, z
