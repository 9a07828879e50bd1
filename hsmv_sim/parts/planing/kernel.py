"""The forces on a planing hull, from the momentum of each side of each strip (Zarnick 1978).

Each side enters the water as `slamming.entry` describes.

The part has no states. Vectors are in the vessel's axes, from the centre of gravity.
"""

import math
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array, Records
from hsmv_sim.compiled import inner
from hsmv_sim.constants import GRAVITY
from hsmv_sim.parts.base.body import Body, Own, apply_moment, trig
from hsmv_sim.parts.base.frames import (
    Vector,
    angular_velocity,
    cross,
    dot,
    path_axes,
    plus,
    times,
)
from hsmv_sim.parts.base.part import IMPACT
from hsmv_sim.parts.hull.buoyancy import Slices, slice_buoyancy
from hsmv_sim.parts.slamming.entry import separated_share
from hsmv_sim.parts.slamming.wetting import LEAST_SLOPE, STEEPEST_BUTTOCK, wetted_width

# Each hull's strips run forward, and end with one of no length. Pairs are port, then starboard.
STRIP = np.dtype(
    [
        ("x", "f8"),  # of its aft edge
        ("length", "f8"),
        ("y", "f8"),  # of its keel
        ("z", "f8"),
        ("slope", "f8"),  # of its keel
        ("bend", "f8"),  # the growth of that slope forward
        ("share", "f8"),  # the share of its dynamic pressure that acts
        ("deadrise", "f8", 2),  # the tangent of the deadrise angle
        ("warp", "f8", 2),  # the growth of that tangent forward
        ("twist", "f8", 2),  # and the growth of the warp
        ("pile_up", "f8", 2),  # this and the next four are the fields of a `Wedge`
        ("mass", "f8", 2),
        ("chine", "f8", 2),
        ("after", "f8", 2),
        ("decay", "f8", 2),
        ("cross_flow", "f8", 2),  # half the density times the drag coefficient
        ("girth", "f8", 2),  # per wetted width
        ("half_beam", "f8", 2),
    ],
    align=True,
)
# A strip's channels: the water's height, its rise and that rise's rate, its slope and flow to port,
# and its flow forward.
CHANNELS = 6
# The whole drag is "drag", plus the next three times the accelerations in surge, heave and pitch.
OUTPUTS = ("drag", "by_surge", "by_heave", "by_pitch", "wetted_area", *IMPACT)

# On a flat plate, a flow that is down on one side and up on the other moves 4 / pi² as much water
# as one that is down on both. Its shapes are scaled by the root of that. Roll moves a little more
# water than any such flow explains: this much, per added mass and per square of the width.
_ODD, _ROLLING = 2 / np.pi, (np.pi / 16 - np.pi / 18) / (np.pi / 2)
_BUTTOCK = 4 / (3 * np.pi)  # of the wetted width; the buttock whose slope the water follows
_SPRAY_ONSET = 0.05  # the share of the calm water's wetted area over which spray takes its place
_SMALL_HEEL = math.radians(5)  # beyond it, the strips' yaw moment levels off by itself
_DRIVEN = 0.3  # the share of its running volume below which the boat begins to lose its thrust


class Planing(NamedTuple):
    """The planing hull's parameters.

    The wave channels are those at each strip's aft edge, the height and slope at each slice, and
    then the rate of the water's slope to port, as a mean over the wetted length.
    """

    cog_height: float
    added_mass: float  # of one side, per length and per square of its wetted width
    friction: float  # per wetted area and per square of the speed
    sprayed: float  # the area that spray keeps wet when the solid water has left it
    roll_damping: float  # per wetted area, beyond that of the strips
    heel_yaw: float  # the yaw moment per small heel that is taken off the strips' own
    held: bool  # whether the speed is held; the thrust then fades as the hull leaves the water
    driving: Array  # (6,) thrust, other drags, and whatever else the running attitude needs
    lift: float  # the part of that which stands for pressure on the bottom, and tilts with it
    to_vessel: Array  # (3, 3) from the axes that are level when running
    strips: Records
    wetting: Array  # (2 * strips, segments, 2) as `wetted_width` takes it; port, then starboard
    slices: Slices
    # (slices, 3) the keel's slope when running, the height of the buoyancy, and the slope that warp
    # adds, per root of the immersed volume
    slopes: Array


@inner
def _add_buoyancy(p: Planing, body: Body, channels: Array) -> tuple[float, float]:
    """Add the buoyancy. Return the immersed share of the running volume, and the water's slope.

    With air behind the transom, the bottom's slope turns buoyancy into drag.
    """
    force, turns = body.force, trig(body)
    first, immersed, running = CHANNELS * len(p.strips), 0.0, 1e-300
    sloping = 0.0
    for i in range(len(p.slices.x)):
        wave, slope = channels[first + 2 * i], channels[first + 2 * i + 1]
        lift, roll, pitch, volume = slice_buoyancy(
            p.slices, i, body.heave, body.roll, turns, wave, slope
        )
        warped = min(p.slopes[i, 2] * math.sqrt(max(volume, 0.0)), STEEPEST_BUTTOCK)
        drag = lift * (p.slopes[i, 0] + warped - turns[2])
        force[0] -= drag
        force[1] -= lift * slope
        force[2] += lift
        force[3] += roll + lift * slope * p.slopes[i, 1]
        force[4] += pitch + drag * (p.cog_height + p.slices.x[i] * turns[2])
        force[5] -= lift * slope * p.slices.x[i] - drag * p.slices.y[i]
        immersed += volume
        running += p.slices.volume[i]
        sloping += slope * p.slices.volume[i]
    return immersed / running, sloping / running


@inner
def _water_height(p: Planing, i: int, x: float, up: Vector, water: float) -> float:
    """Return the water's height over strip `i`'s keel at `x`, given that over the CG."""
    return (water - up[0] * x - up[1] * p.strips[i].y) / up[2] - p.strips[i].z


@inner
def _entered(
    p: Planing, i: int, side: int, immersion: float, tilt: float
) -> tuple[float, float, float]:
    """Return a side's wetted width, its momentum, and the share of its cross-flow drag that acts.

    The momentum is per entry velocity, and in the units of the square of the width.
    """
    strip = p.strips[i]
    lean = tilt / strip.pile_up[side]
    width = wetted_width(p.wetting, 2 * i + side, immersion, lean)
    momentum = strip.mass[side] * width * width
    if strip.after[side] == 0:
        return width, momentum, 1.0
    chine = max(strip.chine[side] - lean * strip.half_beam[side], 0.0)
    share = separated_share(immersion - chine, strip.decay[side])
    return width, momentum + strip.after[side] * share, share


def planing_forces(p: Planing, body: Body, own: Own) -> None:
    """Add the force and the added mass, and set the `OUTPUTS`."""
    strips, channels, force, mass, turns = p.strips, own.channels, body.force, body.mass, trig(body)
    before = (force[0], mass[0, 0], mass[0, 2], mass[0, 4])
    immersed, sloping = _add_buoyancy(p, body, channels)
    wet = min(immersed / _DRIVEN, 1.0)
    wet *= wet * (3 - 2 * wet)
    heel = body.roll - sloping
    force[5] -= min(immersed, 1.0) * p.heel_yaw * heel / (1 + (heel / _SMALL_HEEL) ** 4)
    force[0] += wet * p.lift * (p.to_vessel[2, 0] + turns[2])
    force[1] -= wet * p.lift * turns[0]

    level = path_axes(turns, body.yaw)
    forward, port = times(p.to_vessel, level[0]), times(p.to_vessel, level[1])
    vertical = times(p.to_vessel, level[2])
    up = (vertical[0], vertical[1], max(vertical[2], 0.3))
    rolling = times(p.to_vessel, angular_velocity(turns, (1.0, 0.0, 0.0)))
    pitching = times(p.to_vessel, angular_velocity(turns, (0.0, 1.0, 0.0)))
    yawing = times(p.to_vessel, angular_velocity(turns, (0.0, 0.0, 1.0)))
    zero = (0.0, 0.0, 0.0)
    velocity = plus(
        plus(plus(zero, body.speed + body.surge_rate, forward), body.sway_rate, port),
        body.heave_rate,
        vertical,
    )
    omega = plus(
        plus(plus(zero, body.roll_rate, rolling), body.pitch_rate, pitching), body.yaw_rate, yawing
    )
    # How fast the velocity of a section through a plane in the water changes, as the hull turns.
    turning = plus(cross(omega, velocity), velocity[0], (0.0, omega[2], -omega[1]))
    tilting = channels[CHANNELS * len(strips) + 2 * len(p.slices.x)]
    against = (omega[0] - tilting, 0.0, 0.0)  # the roll against the water
    all_force = all_moment = zero
    wetted = impact = 0.0
    hardest = (0.0, 0.0, 0.0, 0.0)
    above = p.cog_height + body.heave

    for i in range(len(strips) - 1):
        length, c = strips[i].length, CHANNELS * i
        n = c + CHANNELS
        aft = _water_height(p, i, strips[i].x, up, channels[c] - above)
        fore = _water_height(p, i, strips[i].x + length, up, channels[n] - above)
        slope = (channels[c + 3] + channels[n + 3]) / 2
        tilt = (slope - up[1]) / up[2]
        if length == 0 or max(aft, fore) + abs(tilt) * strips[i].half_beam[0] <= 0:
            continue
        x = strips[i].x + length / 2
        rise, sway = (
            (channels[c + 1] + channels[n + 1]) / 2,
            (channels[c + 4] + channels[n + 4]) / 2,
        )
        through = plus(plus(velocity, -rise, vertical), -sway, port)
        through = plus(through, -(channels[c + 5] + channels[n + 5]) / 2, forward)
        change = plus(turning, (channels[c + 2] + channels[n + 2]) / 2, vertical)
        change = plus(change, -GRAVITY * slope, port)
        # Over a short reach of immersion, the growth of added mass is taken over a longer one.
        reach = max(abs(aft - fore), 1e-3 * length)
        for side in range(2):
            sign = 1.0 - 2 * side
            deadrise, lean = strips[i].deadrise[side], sign * tilt
            # Heeled past its deadrise, a side meets the water flat, and first at the chine.
            past = max(lean - deadrise + LEAST_SLOPE, 0.0)
            lean, lower = lean - past, past * strips[i].half_beam[side] / 2
            deep = max(aft, fore) + lower
            widest, most, separated = _entered(p, i, side, deep, lean)
            if widest == 0:
                continue
            narrowest, least, separating = _entered(p, i, side, deep - reach, lean)
            ahead = fore + lower + strips[i].z - strips[i + 1].z
            step = (most if fore > aft else least) - _entered(p, i + 1, side, ahead, lean)[1]

            width = (widest + narrowest) / 2
            buttock = _BUTTOCK * min(width, strips[i].half_beam[side])
            incline = strips[i].slope + buttock * strips[i].warp[side]
            bend = strips[i].bend + buttock * strips[i].twist[side]
            y, z = strips[i].y + sign * _ODD * width / 2, strips[i].z + deadrise * width / 2
            place, normal = (x, y, z), (-incline, -sign * _ODD * deadrise, 1.0)
            moving = plus(through, 1.0, cross(omega, place))
            moving = plus(moving, -tilting, (0.0, 0.0, y))
            entry = incline * through[0] - moving[2] - normal[1] * moving[1]
            spread = 1 / strips[i].pile_up[side] - _ODD / 2
            sinking = -moving[2] - against[0] * sign * width * spread
            growth = (most - least) / reach * length * sinking + through[0] * step
            scale = strips[i].share * p.added_mass
            # The step from the section ahead lies at the fore edge, and draws the impact that way.
            shift = length / 2 * min(max(through[0] * step / max(growth, 1e-300), 0.0), 1.0)
            impact_velocity = entry + shift * (through[0] * bend + omega[1])
            # While it widens, a warped side also turns the water on to a steeper buttock.
            dry_chine = 1 - (separated + separating) / 2 if strips[i].after[side] else 1.0
            steeper = dry_chine * buttock * strips[i].warp[side] / 2
            impact_velocity += through[0] * steeper
            slam = scale * max(impact_velocity, 0.0) * max(growth, 0.0)
            added = scale * length * strips[i].mass[side] * (widest**2 + narrowest**2) / 2
            push = slam + added * (change[2] + normal[1] * change[1] - bend * through[0] ** 2)
            blunt = strips[i].cross_flow[side] * (widest * separated + narrowest * separating) / 2
            push += strips[i].share * blunt * length * entry * abs(entry)
            area = width * length * strips[i].girth[side]
            pull = plus((-p.friction * area * through[0] * abs(through[0]), 0.0, 0.0), push, normal)
            pull = plus(pull, -slam, (shift * bend + steeper, 0.0, 0.0))
            all_force = plus(all_force, 1.0, pull)
            all_moment = plus(
                plus(all_moment, 1.0, cross(place, pull)), -slam * shift, (0.0, 1.0, 0.0)
            )

            spun = _ROLLING * width * width
            all_moment = plus(all_moment, -2 * spun * scale * max(growth, 0.0), against)
            mass[3, 3] += spun * added

            lever = cross(place, normal)
            shape = (
                dot(forward, normal),
                dot(port, normal),
                dot(vertical, normal),
                dot(rolling, lever),
                dot(pitching, lever),
                dot(yawing, lever),
            )
            for j in range(6):
                for k in range(6):
                    mass[j, k] += added * shape[j] * shape[k]
            wetted += area
            impact += slam
            if slam > hardest[0]:
                hardest = (slam, x, impact_velocity, slam / (length * widest))

    left = wet * p.sprayed - wetted
    if left > 0:
        spray = left * left / (left + _SPRAY_ONSET * p.sprayed)
        pull = (-p.friction * spray * velocity[0] * abs(velocity[0]), 0.0, 0.0)
        all_force = plus(all_force, 1.0, pull)
        all_moment = plus(all_moment, 1.0, cross((0.0, 0.0, strips[0].z), pull))
    all_moment = plus(all_moment, -p.roll_damping * wetted, against)
    for j, axis in enumerate((forward, port, vertical)):
        force[j] += dot(axis, all_force)
    for j, axis in enumerate((rolling, pitching, yawing)):
        force[3 + j] += dot(axis, all_moment)
    values = (before[0] - force[0], mass[0, 0] - before[1], mass[0, 2] - before[2])
    others = (mass[0, 4] - before[3], wetted, impact, hardest[1], hardest[2], hardest[3])
    for j, value in enumerate(values + others):
        own.outputs[j] = value
    for j in range(3):
        force[j] += p.driving[j] * (wet if j or p.held else 1.0)
    # Its moment heels with the hull, as does that of the strips which it balances.
    apply_moment(body, (wet * p.driving[3], wet * p.driving[4], wet * p.driving[5]))
