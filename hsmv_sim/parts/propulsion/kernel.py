"""The forces of thrust and resistance, in a run at a given power."""

import math
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array, Records
from hsmv_sim.compiled import inner, kernel
from hsmv_sim.parts.base.actuator import actuator_rate
from hsmv_sim.parts.base.body import SURGE, Body, Own, tilt

ENVELOPES = 4  # channels whose squares give the added resistance: two that add, two that take away
PROPULSOR = np.dtype(
    [
        ("steady", "f8"),  # the thrust that the running attitude already balances
        ("effect", "f8", 6),  # the force and moment of a unit of thrust
        ("intake", "f8", 3),  # from the centre of gravity, in the axes that are level when running
        ("radius", "f8"),  # of its opening
        ("running", "f8"),  # the wet share of that opening in calm water
    ],
    align=True,
)


class Propulsion(NamedTuple):
    """The propulsion's parameters.

    The wave channels are the wave's height at each intake, and then the `ENVELOPES`. The outputs
    are the power that is set, and then each unit's thrust as it would be with a wet intake. The
    one state is how far the thrust is reversed, from 0 to 1.
    """

    power: float  # that is set, unless a controller commands another
    powers: Array  # (levels,) rising
    speeds: Array  # (n,) evenly spaced from zero
    resistance: Array  # (n,) in calm water and wind
    thrusts: Array  # (units, levels, n)
    astern: Array  # likewise
    reversing: Records  # one `ACTUATOR`
    calm_power: float  # that gives the path's speed in calm water
    held_thrust: Array  # (2,) of a vessel without propulsors: ahead, and astern
    hull_drag: Array  # (n,) of a flying craft's hulls when they displace `volume`; else zeros
    volume: float
    units: Records
    cog_height: float


@inner
def wet_share(depth: float, radius: float) -> float:
    """Return the immersed share of a disc whose centre lies `depth` below the water."""
    h = min(max(depth / radius, -1.0), 1.0)
    return max(1 - (math.acos(h) - h * math.sqrt(1 - h * h)) / math.pi, 0.0) if h < 1 else 1.0


@kernel
def thrust_shares(depths: Array, radius: float, running: float) -> Array:
    """Return the share of its thrust that a propulsor keeps, at each of its intake's `depths`."""
    shares = np.empty(len(depths))
    for n in range(len(depths)):
        shares[n] = min(wet_share(depths[n], radius) / running, 1.0)
    return shares


@inner
def _between(table: Array, low: int, high: int, v: float, i: int, u: float) -> float:
    lower = (1 - u) * table[low, i] + u * table[low, i + 1]
    return (1 - v) * lower + v * ((1 - u) * table[high, i] + u * table[high, i + 1])


def propulsion_forces(p: Propulsion, body: Body, own: Own) -> None:
    """Add thrust less resistance, both interpolated in speed, and the thrust also in power."""
    force, channels, last = body.force, own.channels, len(p.powers) - 1
    speed = body.speed + body.surge_rate
    place = abs(speed) / p.speeds[1]
    i = int(min(max(place, 0.0), len(p.speeds) - 2)) if place >= 0 else 0
    u = place - i
    drag = (1 - u) * p.resistance[i] + u * p.resistance[i + 1]
    if p.hull_drag[i + 1] > 0:
        wetted = (body.immersed / p.volume) ** (2 / 3)
        drag += wetted * ((1 - u) * p.hull_drag[i] + u * p.hull_drag[i + 1])
    if speed < 0:  # Astern it meets the same resistance as ahead, and has the thrust of rest.
        drag, i, u = 2 * p.resistance[0] - drag, 0, 0.0
    force[SURGE] -= drag
    back, wanted = own.states[0], 0.0 if math.isnan(own.commands[1]) else own.commands[1]
    own.rates[0] = actuator_rate(p.reversing[0], wanted, back)[0]
    force[SURGE] += (1 - back) * p.held_thrust[0] + back * p.held_thrust[1]
    for n in range(ENVELOPES):
        force[SURGE] -= (1.0 if n < 2 else -1.0) * channels[len(p.units) + n] ** 2

    power = p.power if math.isnan(own.commands[0]) else own.commands[0]
    own.outputs[0] = power = min(max(power, p.powers[0]), p.powers[last])
    body.throttle = power / p.calm_power if p.calm_power > 0 else 1.0
    low = 0
    while low < last - 1 and power > p.powers[low + 1]:
        low += 1
    high = min(low + 1, last)
    v = (power - p.powers[low]) / (p.powers[high] - p.powers[low]) if last else 0.0

    sr, cr, sp, cp = tilt(body)
    for n in range(len(p.units)):
        unit = p.units[n]
        x, y, z = unit.intake[0], unit.intake[1], unit.intake[2]
        height = p.cog_height + body.heave - x * sp + (y * sr + z * cr) * cp
        thrust = _between(p.thrusts[n], low, high, v, i, u)
        if back > 0:
            thrust += back * (_between(p.astern[n], low, high, v, i, u) - thrust)
        own.outputs[1 + n] = thrust
        thrust *= min(wet_share(channels[n] - height, unit.radius) / unit.running, 1.0)
        force[SURGE] += unit.effect[SURGE] * thrust
        for motion in range(1, 6):
            force[motion] += unit.effect[motion] * (thrust - unit.steady)
