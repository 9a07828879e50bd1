"""The incident wave on the panels: its Froude-Krylov pressure, and its flux through them.

All values are complex amplitudes for a wave of unit amplitude whose crest passes y = 0 of the
section at time zero.
"""

import math

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.compiled import inner, kernel
from hsmv_sim.constants import GRAVITY
from hsmv_sim.hydro.panels import WetHulls
from hsmv_sim.sea.channels import across
from hsmv_sim.sea.waves import Waves


def along_hull(waves: Waves, x: Array) -> Complex:
    """Complex phase factor of each wave at each section's x, (waves, len(x))."""
    return np.asarray(np.exp(-1j * np.outer(waves.wavenumber * np.cos(waves.heading), x)))


def at_bodies(hulls: WetHulls, waves: Waves) -> Complex:
    """Complex phase factor of each wave at each body's centre plane, (waves, bodies)."""
    return np.asarray(np.exp(-1j * np.outer(across(waves), hulls.sides.mean(axis=1))))


def pressure_integrals(hulls: WetHulls, waves: Waves) -> Complex:
    """Sectional integrals of the Froude-Krylov pressure / ρg, (waves, strips, bodies, 6).

    The first three are the sway force, heave force and roll moment per length. The others are
    the pressure's integral over the section's area, and its moments in y and in z, both from the
    centre of gravity.
    """
    sums = np.zeros((len(waves.omega), len(hulls.x) * hulls.bodies, 6), complex)
    _add_pressure(
        sums,
        np.array(waves.wavenumber),
        across(waves),
        waves.depth,
        hulls.start,
        hulls.end,
        hulls.cell,
        hulls.axis,
    )
    return sums.reshape(len(sums), len(hulls.x), hulls.bodies, 6)


def inflow(start: Complex, end: Complex, waves: Waves) -> Complex:
    """Flux of the orbital velocity outwards through each panel, (waves, panels)."""
    scale = GRAVITY / waves.omega
    return _inflow(np.array(waves.wavenumber), across(waves), waves.depth, scale, start, end)


@inner
def _on_panel(
    k: float, ky: float, bed: float, start: complex, end: complex
) -> tuple[float, float, complex, float]:
    """The depth and phase factors of one wave at a panel's midpoint.

    Returns cosh k(z + h) / cosh kh, sinh k(z + h) / cosh kh, the phase factor along y, and the
    ratio of the panel's mean value to its midpoint value. `bed` is exp(-2 k h).
    """
    middle, step = 0.5 * (start + end), end - start
    down = math.exp(k * middle.imag)
    up = bed / down if bed > 0 else 0.0
    phase = complex(math.cos(ky * middle.real), -math.sin(ky * middle.real)) if ky else 1.0 + 0j
    turn = (ky * step.real) ** 2
    mean = (1 + (k * step.imag) ** 2 / 24) / (1 + turn / 24 + turn * turn / 400)
    return (down + up) / (1 + bed), (down - up) / (1 + bed), phase, mean


@kernel
def _add_pressure(
    sums: Complex,
    wavenumbers: Array,
    lateral: Array,
    depth: float,
    start: Complex,
    end: Complex,
    cell: Index,
    axis: Array,
) -> None:
    for n in range(len(wavenumbers)):
        k, ky = wavenumbers[n], lateral[n]
        bed = math.exp(-2 * k * depth)
        surface = (1 - bed) / (1 + bed)
        for p in range(len(start)):
            cosh, sinh, phase, mean = _on_panel(k, ky, bed, start[p], end[p])
            middle, step = 0.5 * (start[p] + end[p]), end[p] - start[p]
            y, z, dy, dz = middle.real, middle.imag, step.real, step.imag
            phase *= mean
            pressure = cosh * phase
            rise = complex(k * dz * sinh, -ky * dy * cosh) * phase  # change along the panel
            c = cell[p]
            sums[n, c, 0] -= pressure * dz
            sums[n, c, 1] += pressure * dy
            sums[n, c, 2] += pressure * (y * dy + (z - axis[p]) * dz)
            sums[n, c, 2] += rise * ((dy * dy + dz * dz) / 12)
            column = (surface - sinh) / k * dy  # from the panel up to the water
            sums[n, c, 3] += phase * column
            sums[n, c, 4] += phase * (column * y)
            moment = ((cosh - 1) / k - z * sinh) / k * dy
            sums[n, c, 5] += phase * (moment - column * axis[p])


@kernel
def _inflow(
    wavenumbers: Array, lateral: Array, depth: float, scale: Array, start: Complex, end: Complex
) -> Complex:
    flux = np.empty((len(wavenumbers), len(start)), np.complex128)
    for n in range(len(wavenumbers)):
        k, ky = wavenumbers[n], lateral[n]
        bed = math.exp(-2 * k * depth)
        for p in range(len(start)):
            cosh, sinh, phase, mean = _on_panel(k, ky, bed, start[p], end[p])
            step = end[p] - start[p]
            flow = complex(ky * cosh * step.imag, -k * sinh * step.real)
            flux[n, p] = flow * phase * (scale[n] * mean)
    return flux
