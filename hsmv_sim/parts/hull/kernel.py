"""The hulls' forces by Cummins' equation, with a state-space radiation model.

In a nonlinear run, tables give the buoyancy of each slice of the hull at its instantaneous
immersion. Their linearisation is subtracted from the linear loads, so that buoyancy is not counted
twice. What remains of those loads fades as a slice leaves the water.
"""

from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.compiled import inner
from hsmv_sim.parts.base.body import HEAVE, PITCH, ROLL, Body, Own, trig
from hsmv_sim.parts.hull.buoyancy import Slices, slice_buoyancy

INPUTS = 5  # motions that have a fluid memory: all but surge
# The loads are the six totals, the roll and pitch moments that the slices' vertical forces do not
# account for, and each slice's vertical force.
_UNOWNED_ROLL, _UNOWNED_PITCH, _FIRST_SLICE = 6, 7, 8
_WET = 0.8  # the share of its running volume below which a slice's loads begin to fade


class Hull(NamedTuple):
    """The hulls' parameters.

    Each load is its steady value plus its wave excitation, less the stiffness, damping, added mass
    and fluid memory terms. The velocities are those in the axes of the heading, so no load depends
    on the yaw angle.

    The wave channels are the loads', and then the wave's height and slope at each slice in turn.
    The states are the real halves of each motion's oscillators, and then the imaginary halves.
    """

    steady: Array  # (loads,)
    stiffness: Array  # (loads, 6)
    damping: Array  # (loads, 6)
    inertia: Array  # (loads, 6) the added mass at infinite frequency
    memory: Array  # (loads, states) the weight of each state
    poles: Array  # (3, oscillators) real part, imaginary part and modulus
    slices: Slices
    lifted: float  # how far the running attitude lies above that for which the slices were cut


@inner
def _apply(p: Hull, row: int, load: float, motion: int, share: float, body: Body) -> None:
    force, mass = body.force, body.mass
    force[motion] += share * load
    for j in range(6):
        mass[motion, j] += share * p.inertia[row, j]


@inner
def _load(p: Hull, row: int, body: Body, own: Own) -> float:
    total, position, velocity = 0.0, body.position, body.velocity
    for i in range(len(own.states)):
        total += p.memory[row, i] * own.states[i]
    for i in range(6):
        total += p.stiffness[row, i] * position[i] + p.damping[row, i] * velocity[i]
    return p.steady[row] + own.channels[row] - total


@inner
def dryness(immersed: float) -> float:
    """Return the share of the loads that is lost at this share of the running volume."""
    ratio = min(immersed / _WET, 1.0)
    return 1 - ratio * ratio * (3 - 2 * ratio)


@inner
def _drive_memory(p: Hull, body: Body, own: Own) -> None:
    count, state, rates = p.poles.shape[1], own.states, own.rates
    for n in range(INPUTS):
        # Unsigned indices need no check for wrapping, which lets the loop vectorise.
        first, second = np.uint64(n * count), np.uint64((INPUTS + n) * count)
        velocity = body.velocity[1 + n]
        for m in range(np.uint64(count)):
            a, b = state[first + m], state[second + m]
            real, imag = p.poles[0, m], p.poles[1, m]
            rates[first + m] = real * a - imag * b + p.poles[2, m] * velocity
            rates[second + m] = imag * a + real * b


def hull_forces(p: Hull, body: Body, own: Own) -> None:
    """Add the hulls' force and added mass, and set the rates of the fluid memory's states.

    With slices, the force includes all buoyancy; without, only the change of it.
    """
    _drive_memory(p, body, own)
    slices, surface, force = p.slices, len(p.steady), body.force
    heave, heel, turns = body.heave + p.lifted, body.roll, trig(body)
    lost, immersed, whole = 0.0, 1e-300, 1e-300
    for i in range(len(slices.x)):
        wave, slope = own.channels[surface + 2 * i], own.channels[surface + 2 * i + 1]
        lift, roll, pitch, volume = slice_buoyancy(slices, i, heave, heel, turns, wave, slope)
        force[HEAVE] += lift
        force[ROLL] += roll
        force[PITCH] += pitch
        whole += slices.volume[i]
        immersed += volume
        if slices.volume[i] > 0 and volume < _WET * slices.volume[i]:
            dry = dryness(volume / slices.volume[i])
            lost += dry * slices.volume[i]
            row = _FIRST_SLICE + i
            load = _load(p, row, body, own)
            _apply(p, row, load, HEAVE, -dry, body)
            _apply(p, row, load, ROLL, -dry * slices.y[i], body)
            _apply(p, row, load, PITCH, dry * slices.x[i], body)
    # The sideways loads fade only as the whole hull rises. In free running, the manoeuvring part
    # adds their change as one end leaves the water.
    dry = dryness(immersed / whole)
    body.immersed, body.afloat = immersed, 1 - dry
    for motion in range(6):
        share = 1.0 if HEAVE <= motion <= PITCH else 1 - dry
        _apply(p, motion, _load(p, motion, body, own), motion, share, body)
    if dry > 0:
        _apply(p, _UNOWNED_ROLL, _load(p, _UNOWNED_ROLL, body, own), ROLL, -dry, body)
    if lost > 0:
        _apply(p, _UNOWNED_PITCH, _load(p, _UNOWNED_PITCH, body, own), PITCH, -lost / whole, body)
