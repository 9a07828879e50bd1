"""The force of a steady wind, from the apparent wind at the present speed and heading."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hsmv_sim.calm_water.air import Wind, air_drag, air_drag_factor, air_outline
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import note, out_of_range, remark, warn
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import Timing, risen
from hsmv_sim.parts.base.body import PITCH, ROLL, SURGE, SWAY, YAW, Body, Own
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.steering.part import SteeringPart
from hsmv_sim.vessel.vessel import Vessel

_RISING = 20.0  # the least time in which the wind rises, times sqrt(L / g)
_HEEL_DEG = (10.0, 15.0)  # mean heels: for a warning, and for no pass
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
    held: float  # the share of the side force that springs take, at the height `below`
    below: float
    start_up: float  # it rises from this time before zero, over `ramp`
    ramp: float


def wind_forces(p: Windage, body: Body, own: Own) -> None:
    """Add the force, less that in still air, which counts among the calm-water forces."""
    wind = p.speed * (risen((body.time + p.start_up) / p.ramp) if body.time < 0 < p.ramp else 1.0)
    speed, drift, angle = body.speed + body.surge_rate, body.sway_rate, p.heading - body.heading
    ahead, aside = speed - wind * math.cos(angle), wind * math.sin(angle) - drift
    apparent, still = math.hypot(ahead, aside), math.hypot(speed, drift)
    side = p.side * (apparent * aside + still * drift)
    drag = p.frontal * (apparent * ahead - still * speed)
    body.force[SURGE] -= drag
    body.force[SWAY] += (1 - p.held) * side
    body.force[ROLL] -= (p.z - p.held * p.below) * side
    body.force[PITCH] -= p.frontal_z * drag
    body.force[YAW] += (1 - p.held) * p.x * side


class WindPart(Part):
    """A wind on the vessel. On a held path its drag is met by the power, and is left out here."""

    name, kernel = "wind", staticmethod(wind_forces)
    parameters: Windage

    def __init__(self, craft: OperatingPoint, wind: Wind, timing: Timing, free: bool) -> None:
        vessel, spec, steering = craft.vessel, craft.vessel.spec, craft.find(SteeringPart)
        area, x, z = side_area(vessel)
        held = 0.0 if free else 1 - (steering.steerage if steering else 0.0)
        if held and area and craft.body.free[YAW]:
            remark("Whether the vessel can keep its heading in this wind was not judged.")
        self.parameters = Windage(
            speed=wind.speed,
            heading=wind.heading,
            frontal=air_drag_factor(vessel) if free else 0.0,
            frontal_z=_drag_height(vessel) if free else 0.0,
            side=spec.resistance.air.density_kg_m3 / 2 * spec.windage.side_coefficient * area,
            x=x - vessel.cog[0],
            z=z - vessel.cog[2],
            held=held,
            below=vessel.rest.draught / 2 - vessel.cog[2],
            start_up=timing.start_up,
            ramp=timing.ramp,
        )


def with_rising_wind(craft: OperatingPoint, timing: Timing) -> Timing:
    """Return the timing with a start-up in which a wind can rise and the vessel settle in it."""
    ramp = max(timing.ramp, _RISING * math.sqrt(craft.vessel.length / GRAVITY))
    start_up = timing.step * math.ceil(max(timing.start_up, 2 * ramp) / timing.step - 1e-6)
    return replace(timing, ramp=ramp, start_up=start_up)


def check_wind_heel(heel_deg: float) -> None:
    """Warn of a large mean heel in a wind, for which the upright hull's forces no longer hold."""
    if abs(heel_deg) > _HEEL_DEG[0]:
        warn(
            f"The vessel heels {abs(heel_deg):.0f}° on average in this wind, more than "
            f"{_HEEL_DEG[0]:g}°, and no criterion on roll counts a steady heel. Check its "
            "stability, vcg_m and [windage]."
        )
        remark(f"The vessel heels {abs(heel_deg):.0f}° on average in this wind.")
    if abs(heel_deg) > _HEEL_DEG[1]:
        out_of_range(f"a mean heel of {abs(heel_deg):.0f}° is far from upright")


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
            f"The side area in the wind is estimated at {area:.4g} m²: the freeboard, and a "
            f"deckhouse up to the bridge over {_DECKHOUSE:.0%} of the length. Set [windage] "
            "side_area_m2 to change it."
        )
    centre = (spec.centre_x_m, x), (spec.centre_z_m, z)
    x, z = (float(estimate if own is None else own) for own, estimate in centre)
    return area, x, z
