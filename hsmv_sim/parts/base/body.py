"""What a part's kernel is given: the rigid body at one instant, and the part's own variables."""

from typing import NamedTuple, Protocol

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.compiled import inner
from hsmv_sim.constants import MOTIONS
from hsmv_sim.parts.base.frames import (
    EulerTrig,
    Vector,
    angular_velocity,
    cross,
    dot,
    on_angles,
    path_axes,
)

SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(6)


class Body(Protocol):
    """The rigid body as kernels see it, in SI units and radians.

    Translations are those of the centre of gravity from the reference path. Rotations are Euler
    angles from the running attitude, and each moment is the generalised force of its angle.

    A part that is not `in_path_axes` sees instead a path that passes through the centre of gravity
    along the present heading. Its surge, sway and yaw are then zero, `speed + surge_rate` is the
    forward speed, and `sway_rate` is the drift to port.
    """

    time: float
    speed: float  # of the reference path
    position: Array  # (6,) the motions, which also go by their names
    velocity: Array  # (6,) their rates
    surge: float
    sway: float
    heave: float
    roll: float
    pitch: float
    yaw: float
    surge_rate: float
    sway_rate: float
    heave_rate: float
    roll_rate: float
    pitch_rate: float
    yaw_rate: float
    force: Array  # (6,) to which each part adds its forces and moments
    mass: Array  # (6, 6) to which each part adds its added mass

    heading: float  # the yaw, in either axes
    off_track: float  # and the sway

    # What one part tells those that follow it.
    immersed: float  # the volume of the floating hulls below the water
    afloat: float  # the share of their sideways loads that acts
    throttle: float  # the engines' power, over that which gives the path's speed in calm water

    # The rest is for the equations of motion. `RigidBody` describes the constants.
    exact: float
    turns: float
    trig: Array  # (4,) as `EulerTrig`
    rigid_mass: float
    weight: float
    inertia: Array
    free: Array
    steady: Array
    users_force: Array  # (6,) the share of `force` that comes from users' parts
    part: float  # the number of the part whose kernel was called last


def _body_type() -> np.dtype:
    arrays = {"position": 6, "velocity": 6, "force": 6, "mass": (6, 6), "trig": 4}
    arrays |= {"inertia": (3, 3), "free": 6, "steady": 6, "users_force": 6}
    numbers = ["time", "speed", "exact", "turns", "rigid_mass", "weight", "part"]
    numbers += ["heading", "off_track", "immersed", "afloat", "throttle"]
    packed = np.dtype([*((n, "f8", s) for n, s in arrays.items()), *((n, "f8") for n in numbers)])
    named = (*MOTIONS, *(f"{motion}_rate" for motion in MOTIONS))  # views of the first twelve
    fields = {name: ("f8", 8 * n) for n, name in enumerate(named)} | dict(packed.fields or {})
    return np.dtype(fields, align=True)  # type: ignore[call-overload]


BODY = _body_type()


class Own(NamedTuple):
    """A part's own variables, each counted from zero in the order that the part declares."""

    states: Array
    rates: Array  # to be set: the time derivative of each state
    channels: Array  # the present value of each wave channel
    commands: Array  # what a controller asks for; NaN where none has asked
    outputs: Array  # to be set: what is recorded


@inner
def trig(body: Body) -> EulerTrig:
    """Return the sines and cosines of roll and pitch; in linear kinematics, those of zero."""
    return body.trig[0], body.trig[1], body.trig[2], body.trig[3]


@inner
def tilt(body: Body) -> EulerTrig:
    """Return the sines and cosines of roll and pitch; in linear kinematics, to first order."""
    return trig(body) if body.exact else (body.roll, 1.0, body.pitch, 1.0)


@inner
def body_rates(body: Body) -> Vector:
    """Return the angular velocity in the body's axes, which are level at the running attitude."""
    return angular_velocity(trig(body), (body.roll_rate, body.pitch_rate, body.yaw_rate))


@inner
def apply_moment(body: Body, moment: Vector) -> None:
    """Apply a couple that is given in the body's axes."""
    on_roll, on_pitch, on_yaw = on_angles(trig(body), moment)
    body.force[ROLL] += on_roll
    body.force[PITCH] += on_pitch
    body.force[YAW] += on_yaw


@inner
def apply_force(body: Body, arm: Vector, force: Vector) -> None:
    """Apply a force at `arm` from the centre of gravity. Both are in the body's axes."""
    forward, port, up = path_axes(trig(body), body.yaw * body.exact)
    body.force[SURGE] += dot(forward, force)
    body.force[SWAY] += dot(port, force)
    body.force[HEAVE] += dot(up, force)
    apply_moment(body, cross(arm, force))


@inner
def point_velocity(body: Body, arm: Vector) -> Vector:
    """Return the velocity of the point at `arm` relative to the path, in the body's axes."""
    forward, port, up = path_axes(trig(body), body.yaw * body.exact)
    turning = cross(body_rates(body), arm)
    u, v, w = body.surge_rate, body.sway_rate, body.heave_rate
    return (
        turning[0] + u * forward[0] + v * port[0] + w * up[0],
        turning[1] + u * forward[1] + v * port[1] + w * up[1],
        turning[2] + u * forward[2] + v * port[2] + w * up[2],
    )
