"""The forces of rudders and of turned jets, and the autopilot that moves them.

The states are the angle of each steering gear, the integral of the course error, and the course
that the autopilot steers, which turns steadily to an ordered one. A positive angle turns the vessel
to port.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array, Records
from hsmv_sim.compiled import inner
from hsmv_sim.constants import GRAVITY
from hsmv_sim.parts.base.actuator import ACTUATOR, actuator_rate
from hsmv_sim.parts.base.body import Body, Own, apply_force, point_velocity, tilt
from hsmv_sim.parts.base.frames import vector
from hsmv_sim.parts.foils.theory import AIR_OVER_VAPOUR
from hsmv_sim.parts.propulsion.kernel import wet_share

GEAR = np.dtype(ACTUATOR, align=True)
# A rudder has an `area`, and a turned jet or propeller has a `thrust`. Places are from the centre
# of gravity, in the axes that are level when running.
UNIT = np.dtype(
    [
        ("gear", "i8"),
        ("side", "f8"),  # -1 aft, where a push to starboard turns the vessel to port; 1 forward
        ("place", "f8", 3),
        ("intake", "f8", 3),  # where it meets the water; of a rudder, its centre
        ("size", "f8"),  # a rudder's span, or an intake's radius
        ("running", "f8"),  # its wet share in calm water
        ("area", "f8"),
        ("slope", "f8"),  # of the lift coefficient
        ("stall", "f8"),  # the greatest lift coefficient
        ("vent_angle", "f8"),
        ("race", "f8"),  # what a propeller adds to the square of the flow's speed
        ("thrust", "f8"),  # the gross thrust in calm water
        ("thrust_slope", "f8"),  # and its change with the speed
        ("flow", "f8"),  # the mass of water that an intake takes in a second
    ],
    align=True,
)
CHANNELS = 3  # of each unit: the water's height, and its flow forward and to port
OUTPUTS = ("angle", "course_error", "saturated", "effectiveness")
ANGLE, COURSE = range(2)  # the commands
_HARD_OVER = 0.95  # of the greatest angle
_VENTILATED = 0.25  # the share of a plate's lift that its wetted face gives
_UNCOVERED = 0.1  # the share of a rudder's span that must be bare for air to reach all of it
_VENT_FROUDE = 3.0  # on the wetted span; Breslin (1958) found air drawn above it


class Steering(NamedTuple):
    gears: Records  # the one that turns furthest comes first
    units: Records
    gains: Array  # (3,) on the course error, on the rate of turn, and on the error's integral
    weight: float  # the autopilot's share in holding the course; soft springs have the rest
    track_gain: float  # the course error that stands for a metre off a held path
    forgetting: float  # the rate at which the integral fades
    turning: Records  # one `GEAR`, by which the steered course follows the ordered one
    nonlinear: bool  # false: no limits, stall or emergence
    density: float
    cog_height: float


@inner
def blade_force(
    pressure_area: float, ahead: float, aside: float, lift: float, drag: float
) -> tuple[float, float]:
    """Return the force forward and to port on a blade that moves `ahead` and `aside` to port.

    `pressure_area` is half the density times its area. The others are coefficients.
    """
    scale = pressure_area * math.hypot(ahead, aside)
    return -scale * (lift * aside + drag * ahead), scale * (lift * ahead - drag * aside)


@inner
def _ramp(share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)


@inner
def _rudder_force(
    p: Steering, unit: Any, angle: float, ahead: float, aside: float, depth: float
) -> tuple[float, float, float]:
    """Return a rudder's force forward and to port, and the share of its lift that air leaves it."""
    wet = min(max(0.5 + depth / unit.size, 0.0), 1.0)
    square = ahead * ahead + aside * aside + 1e-12
    if wet == 0:
        return 0.0, 0.0, 0.0
    attack = unit.side * angle - math.atan2(aside, ahead)
    across = abs(math.sin(attack))
    # The lift of a plate falls again to nothing as the flow turns square to it.
    lift = unit.slope * math.asin(math.sin(attack)) * min(max(2 * math.cos(attack), -1.0), 1.0)
    cavitation = (AIR_OVER_VAPOUR + p.density * GRAVITY * max(depth, 0.0)) / (
        p.density * square / 2
    )
    most = min(unit.stall, cavitation + abs(lift) / 4)
    lift = min(max(lift, -most), most)
    aired = _ramp((1 - wet) / _UNCOVERED) * _ramp(2 * across / math.sin(unit.vent_angle) - 1)
    aired *= _ramp(square / (GRAVITY * wet * unit.size * _VENT_FROUDE**2))
    kept = 1 - aired * (1 - _VENTILATED)
    lift *= kept
    drag = lift * lift * unit.area / (math.pi * unit.size**2) + 1.2 * across**6
    forward, port = blade_force(p.density / 2 * wet * unit.area, ahead, aside, lift, drag)
    return forward, port, wet * kept / unit.running


@inner
def _move_gears(p: Steering, body: Body, own: Own) -> None:
    """Set the rates of the states, and the first three outputs."""
    count, ordered = len(p.gears), own.commands[COURSE]
    turning = actuator_rate(
        p.turning[0], 0.0 if math.isnan(ordered) else ordered, own.states[count + 1]
    )[0]
    own.rates[count + 1], error = turning, body.heading - own.states[count + 1]
    error -= 2 * math.pi * math.floor(error / (2 * math.pi) + 0.5) * p.nonlinear
    steered, integral = error + p.track_gain * body.off_track, own.states[count]
    swing = body.yaw_rate - turning
    helm = -p.weight * (p.gains[0] * steered + p.gains[1] * swing + p.gains[2] * integral)
    if not math.isnan(own.commands[ANGLE]):
        helm, error, steered = own.commands[ANGLE], 0.0, 0.0
    most = p.gears[0].highest if p.nonlinear else math.inf
    # The integral stops as it comes to ask for half the helm, so that it does not wind up.
    if steered * integral > 0:
        steered *= 1 - _ramp(4 * p.gains[2] * abs(integral) / max(most, 1e-9) - 1)
    own.rates[count] = steered - p.forgetting * integral
    for n in range(count):
        gear, angle = p.gears[n], own.states[n]
        rate = actuator_rate(gear, helm, angle)[0] if p.nonlinear else (helm - angle) / gear.lag
        own.rates[n] = rate
    own.outputs[0], own.outputs[1] = own.states[0], error
    own.outputs[2] = abs(own.states[0]) > _HARD_OVER * most


def steering_forces(p: Steering, body: Body, own: Own) -> None:
    _move_gears(p, body, own)
    sr, cr, sp, cp = tilt(body)
    pumped = body.throttle ** (2 / 3) if body.throttle != 1 else 1.0  # thrust goes so with power
    left = whole = 1e-300
    for n in range(len(p.units)):
        unit, c = p.units[n], CHANNELS * n
        angle, (x, y, z) = own.states[unit.gear], vector(unit.intake)
        moving = point_velocity(body, (x, y, z))
        aside, kept = moving[1] - own.channels[c + 2], 1.0
        depth = own.channels[c] - (p.cog_height + body.heave - x * sp + (y * sr + z * cr) * cp)
        if unit.area and p.nonlinear:
            ahead = body.speed + moving[0] - own.channels[c + 1]
            ahead = math.copysign(math.sqrt(ahead * ahead + pumped * unit.race), ahead + 1e-9)
            forward, port, kept = _rudder_force(p, unit, angle, ahead, aside, depth)
        elif unit.area:
            ahead = math.sqrt(body.speed**2 + unit.race)
            lift = unit.slope * ahead * (unit.side * angle * ahead - aside)
            forward, port = 0.0, p.density / 2 * unit.area * unit.running * lift
        elif p.nonlinear:
            kept = min(wet_share(depth, unit.size) / unit.running, 1.0)
            thrust = kept * pumped * max(unit.thrust + unit.thrust_slope * body.surge_rate, 0.0)
            forward, port = thrust * (math.cos(angle) - 1), thrust * unit.side * math.sin(angle)
        else:
            forward, port = 0.0, unit.thrust * unit.side * angle
        apply_force(body, vector(unit.place), (forward, port, 0.0))
        if unit.flow:  # The intake gives the water that it takes the vessel's own drift.
            apply_force(body, (x, y, z), (0.0, -kept * math.sqrt(pumped) * unit.flow * aside, 0.0))
        if p.gears[unit.gear].highest > 0:
            strength = unit.thrust + p.density / 2 * unit.area * unit.slope * body.speed**2
            left, whole = left + strength * min(kept, 1.0), whole + strength
    own.outputs[3] = left / whole
