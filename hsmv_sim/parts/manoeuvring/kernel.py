"""The lift of the hulls and skegs in drift and in a turn, beyond that of the hull part.

The hull part holds the potential flow at one speed: the Munk moment, and the lift of the momentum
that leaves a dry transom. This kernel adds the lift of the momentum that leaves elsewhere, scales
both with the forward speed, and adds the drag of a turn.
"""

import math
from typing import NamedTuple

from hsmv_sim.arrays import Array
from hsmv_sim.parts.base.body import SURGE, SWAY, YAW, Body, Own


class Manoeuvring(NamedTuple):
    """The parameters. Rows and columns of a matrix are sway, roll and yaw.

    The wave channels are the lift of the waves' sideways flow in those three, per forward speed.
    """

    lift: Array  # (3, 3) per forward speed and per rate of each motion
    potential: Array  # (3, 3) the hull part's forces in steady drift and turning, likewise
    measured: Array  # (3, 3) what a captive test adds to both, likewise
    turning: Array  # (3,) forward force per v², v r and r², with the drift v at the CG
    cubic: Array  # (2, 4) side force and yaw moment per v³, v² r, v r² and r³, times the speed
    origin: float  # from the centre of gravity; `cubic` refers to this place
    length: float


def manoeuvring_forces(p: Manoeuvring, body: Body, own: Own) -> None:
    force, rates = body.force, (body.sway_rate, body.roll_rate, body.yaw_rate)
    speed = abs(body.speed + body.surge_rate) if body.exact else body.speed
    for i in range(3):
        total = speed * own.channels[i]
        for j in range(3):
            total += speed * (p.lift[i, j] + p.measured[i, j]) * rates[j]
            total += (speed - body.speed) * p.potential[i, j] * rates[j]
        force[SWAY + 2 * i] += body.afloat * total
    if not body.exact:
        return

    v, r = body.sway_rate, body.yaw_rate
    force[SURGE] += body.afloat * (p.turning[0] * v * v + (p.turning[1] * v + p.turning[2] * r) * r)
    v += p.origin * r
    # A fitted cubic is of no use where the vessel turns on the spot, so the speed has a floor.
    scale = body.afloat / max(math.hypot(speed, v), abs(r) * p.length / 2, 1e-9)
    terms = (v * v * v, v * v * r, v * r * r, r * r * r)
    for n in range(4):
        force[SWAY] += scale * p.cubic[0, n] * terms[n]
        force[YAW] += scale * (p.cubic[1, n] + p.origin * p.cubic[0, n]) * terms[n]
