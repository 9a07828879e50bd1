"""The incident wave on the panels: its Froude-Krylov pressure, and its flux through them.

All values are complex amplitudes for a wave of unit amplitude whose crest passes y = 0 of the
section at time zero.
"""

import math

import numpy as np

from hsmv_sim import elementary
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
def _midpoints_and_steps(start: Complex, end: Complex, panels: Array) -> None:
    """Fill `panels`, (4, panels), with each midpoint's y and z, and each panel's dy and dz."""
    for p in range(len(start)):
        middle, step = 0.5 * (start[p] + end[p]), end[p] - start[p]
        panels[0, p], panels[1, p] = middle.real, middle.imag
        panels[2, p], panels[3, p] = step.real, step.imag


@inner
def _on_panels(k: float, ky: float, bed: float, panels: Array, factors: Array) -> None:
    """Fill `factors`, (4, panels), with the depth and phase factors of one wave at the midpoints.

    They are cosh k(z + h) / cosh kh, sinh k(z + h) / cosh kh, and the real and imaginary parts of
    the phase factor along y, times the ratio of the panel's mean value to its midpoint value.
    `bed` is exp(-2 k h).
    """
    for p in range(panels.shape[1]):
        down = elementary.exp(k * panels[1, p])
        factors[0, p] = (down + bed / down) / (1 + bed)
        factors[1, p] = (down - bed / down) / (1 + bed)
    for p in range(panels.shape[1]):
        cos, sin = elementary.cos_sin(ky * panels[0, p])
        turn = (ky * panels[2, p]) ** 2
        mean = (1 + (k * panels[3, p]) ** 2 / 24) / (1 + turn / 24 + turn * turn / 400)
        factors[2, p], factors[3, p] = mean * cos, -mean * sin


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
    panels, factors = np.empty((4, len(start))), np.empty((4, len(start)))
    _midpoints_and_steps(start, end, panels)
    for n in range(len(wavenumbers)):
        k, ky = wavenumbers[n], lateral[n]
        bed = math.exp(-2 * k * depth)
        surface = (1 - bed) / (1 + bed)
        _on_panels(k, ky, bed, panels, factors)
        for p in range(len(start)):
            cosh, sinh, phase = factors[0, p], factors[1, p], complex(factors[2, p], factors[3, p])
            y, z, dy, dz = panels[0, p], panels[1, p], panels[2, p], panels[3, p]
            rise = complex(k * dz * sinh, -ky * dy * cosh)  # change along the panel
            roll = cosh * (y * dy + (z - axis[p]) * dz) + _times(rise, (dy * dy + dz * dz) / 12)
            column = (surface - sinh) / k * dy  # from the panel up to the water
            moment = ((cosh - 1) / k - z * sinh) / k * dy
            c = cell[p]
            sums[n, c, 0] -= _times(phase, cosh * dz)
            sums[n, c, 1] += _times(phase, cosh * dy)
            sums[n, c, 2] += phase * roll
            sums[n, c, 3] += _times(phase, column)
            sums[n, c, 4] += _times(phase, column * y)
            sums[n, c, 5] += _times(phase, moment - column * axis[p])


@inner
def _times(value: complex, factor: float) -> complex:
    """The product, without the factor's being made complex first."""
    return complex(value.real * factor, value.imag * factor)


@kernel
def _inflow(
    wavenumbers: Array, lateral: Array, depth: float, scale: Array, start: Complex, end: Complex
) -> Complex:
    flux = np.empty((len(wavenumbers), len(start)), np.complex128)
    panels, factors = np.empty((4, len(start))), np.empty((4, len(start)))
    _midpoints_and_steps(start, end, panels)
    for n in range(len(wavenumbers)):
        k, ky = wavenumbers[n], lateral[n]
        _on_panels(k, ky, math.exp(-2 * k * depth), panels, factors)
        for p in range(len(start)):
            flow = complex(ky * factors[0, p] * panels[3, p], -k * factors[1, p] * panels[2, p])
            flux[n, p] = _times(flow, scale[n]) * complex(factors[2, p], factors[3, p])
    return flux
