"""A correction to the steady 2.5D flow for transverse waves and upstream influence.

Far from a slender hull its flow is that of a line of sources and vertical dipoles. The difference
between their true potential and their potential by 2.5D theory is smooth near the hull, and is
added to the flow there.
"""

import cmath
import math

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.compiled import kernel
from hsmv_sim.constants import GRAVITY
from hsmv_sim.hydro.green import wave_integral
from hsmv_sim.hydro.panels import WetHulls
from hsmv_sim.hydro.transom import hollow_length
from hsmv_sim.vessel.schema import TransomSpec

_OFFSETS, _ANGLES, _FREQUENCIES = 241, 240, 400
_DECAY = 9.0  # waves are summed until depth has weakened them by exp(-_DECAY)


def missing_potential(
    hulls: WetHulls,
    flux: Array,
    marched: Array,
    speed: float,
    together: Array,
    transom: TransomSpec,
) -> Array:
    """The steady potential that 2.5D theory leaves out, on each body's axis: (strips, bodies).

    flux, marched : (panels,) the steady flux out through each panel, and its 2.5D potential.
    together : (bodies, bodies) the share of one body's flow that is taken to reach another.
    """
    lateral = hulls.sides.mean(axis=1)
    middles = (hulls.start + hulls.end).imag / 2
    depth = -(hulls.dx @ hulls.total(hulls.normals[:, 1] * middles**2 / 2)) / (
        hulls.dx @ hulls.area
    )
    sources = hulls.total(flux)
    dipoles = hulls.total(flux * (middles + depth[hulls.body]) - marched * hulls.normals[:, 1])
    potential, tables = np.zeros_like(sources), {}
    for source in range(hulls.bodies):
        x, strength = _sources(hulls, source, sources[:, source], speed, transom)
        ahead = hulls.x[:, None] - x
        offsets = np.linspace(-1, 1, _OFFSETS) * np.abs(ahead).max()
        for body in np.flatnonzero(together[source]):
            apart, deep = abs(lateral[body] - lateral[source]), depth[body] + depth[source]
            key = (*np.round(np.array([apart, deep, offsets[-1]]) / hulls.length, 9),)
            if key not in tables:  # twin hulls need each table twice
                true = _kelvin(offsets, apart, deep, speed)
                tables[key] = true - _marched(offsets, apart, deep, speed)
            of_source, of_dipole = tables[key]
            found = np.interp(ahead, offsets, of_source) @ strength
            found += np.interp(ahead[:, : len(hulls.x)], offsets, of_dipole) @ (
                dipoles[:, source] * hulls.dx
            )
            potential[:, body] += together[source, body] * found
    return potential


def _sources(
    hulls: WetHulls, body: int, flux: Array, speed: float, transom: TransomSpec
) -> tuple[Array, Array]:
    """Positions and strengths of a body's sources, and of the sinks in its transom hollow."""
    aft = hulls.stern[body]
    draught, strength = hulls.draught[aft, body], flux * hulls.dx
    hollow = np.clip(hollow_length(speed, draught, transom), draught, hulls.length / 2)
    behind = (np.arange(16) + 0.5) / 16
    x = hulls.x[aft] - hulls.dx[aft] / 2 - hollow * behind
    return np.append(hulls.x, x), np.append(strength, -strength.sum() * behind / behind.sum())


@kernel
def _kelvin(ahead: Array, apart: float, depth: float, speed: float) -> Array:
    """The free-surface part of the potential of a unit Kelvin source and dipole, (2, points).

    The field points lie `ahead` of the source and `apart` from it sideways. `depth` is the sum of
    the depths of source and field point. `ahead` must be symmetric about zero: the wave at the
    opposite angle is the conjugate of that at the opposite point, so half of the angles suffice.
    """
    potential = np.zeros((2, len(ahead)))
    k0 = GRAVITY / speed**2
    stretch = max(1.0, math.sqrt(_DECAY / (k0 * depth)) / 2)
    last = len(ahead) - 1
    for n in range(_ANGLES // 2):
        # Even steps in an angle whose tangent is stretched, to crowd the short diverging waves.
        slant = math.tan(math.pi * ((n + 0.5) / _ANGLES - 0.5))
        tangent = stretch * slant
        weight = k0 * stretch * (1 + slant**2) / (2 * math.pi * _ANGLES)
        secant = math.sqrt(1 + tangent**2)
        # On the source's own track, opposite points are conjugates at the same angle too.
        for i in range(last + 1 if apart else last // 2 + 1):
            z = k0 * secant * complex(-depth * secant, ahead[i] + apart * tangent)
            wave = cmath.exp(z)
            even, odd = wave_integral(z, cmath.log(-z), wave).real, math.pi * wave.imag
            share = weight if apart or 2 * i == last else 2 * weight
            for point, source in ((i, even + odd), (last - i, even - odd)):
                potential[0, point] += share * source
                potential[1, point] += share * k0 * secant**2 * (source - (1 / z).real)
    return potential


def _marched(ahead: Array, apart: float, depth: float, speed: float) -> Array:
    """The same as `_kelvin`, by 2.5D theory."""
    step = np.sqrt(GRAVITY * _DECAY / depth) / _FREQUENCIES
    omega = step * (np.arange(_FREQUENCIES) + 0.5)
    k = omega**2 / GRAVITY
    astern, potential = ahead < 0, np.zeros((2, len(ahead)))
    waves = np.sin(np.outer(-ahead[astern] / speed, omega))
    spectrum = np.exp(-k * depth) * np.cos(k * apart) * -2 * step / (np.pi * speed)
    potential[:, astern] = [spectrum, k * spectrum] @ waves.T
    return potential
