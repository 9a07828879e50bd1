"""Michell's integral: the wave resistance of any number of thin hulls, in any depth of water."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hsmv_sim import elementary
from hsmv_sim.arrays import Array, Complex
from hsmv_sim.compiled import kernel
from hsmv_sim.constants import GRAVITY

_WAVES = 500
_SHORTEST = 3e3  # the largest transverse wavenumber, in units of max(1 / draught, g / U²)


@dataclass(frozen=True, eq=False)
class ThinHull:
    """A closed thin body, given by its breadth: linear in x and constant in each depth layer."""

    x: Array  # (stations,) rising
    y: float
    levels: Array  # (layers + 1,) rising from the keel to 0 at the surface
    breadth: Array  # (stations, layers) zero at the first and the last station


class Patch(NamedTuple):
    """A rectangular patch of uniform pressure on the water, such as an air cushion."""

    x: float  # of its middle
    y: float
    length: float
    beam: float
    depression: float  # its pressure, as a head of water


class WaveSpectrum(NamedTuple):
    """The free waves of a steady wave pattern, and the resistance due to each.

    Arrays are (waves,), long waves first. Each entry is a pair of waves, to port and starboard.
    """

    angle: Array  # between the wave's direction and the track
    force: Array  # the wave's contribution to the resistance, divided by the density


def wave_spectrum(
    hulls: Sequence[ThinHull],
    speed: float,
    depth: float = np.inf,
    patch: Patch | None = None,
    hull_factor: float = 1.0,
    on_hulls: Sequence[Patch] = (),
) -> WaveSpectrum:
    """Michell's integral as a spectrum of free waves, whose forces sum to the wave resistance.

    The integral runs over the wavenumber across the track, in which it has no singular point,
    even at the critical speed. `hull_factor` multiplies the resistance of the hulls' own waves,
    and that of the pressure that tabs and interceptors put `on_hulls`.
    """
    nu = GRAVITY / speed**2
    draught = max(-hull.levels[0] for hull in hulls) if patch is None else patch.beam
    across, step = _transverse_wavenumbers(nu, draught, depth, _WAVES * (1 if patch is None else 4))
    k = _wavenumber(across, nu, depth)
    tanh = np.tanh(k * depth)
    along = np.sqrt(nu * k * tanh)
    # The derivative of k tanh(k depth).
    slope = tanh + (k * depth * (1 - tanh**2) if np.isfinite(depth) else 0.0)

    amplitudes = [hull_factor**0.5 * _amplitude(hull, k, along, depth) for hull in hulls]
    sides = [hull.y for hull in hulls]
    amplitudes += [hull_factor**0.5 * _patch_amplitude(own, along, across) for own in on_hulls]
    sides += [own.y for own in on_hulls]
    if patch is not None:
        amplitudes.append(_patch_amplitude(patch, along, across))
        sides.append(patch.y)
    energy = np.sum(np.abs(amplitudes) ** 2, axis=0)
    for (one, first), (other, second) in combinations(zip(sides, amplitudes, strict=True), 2):
        apart = abs(one - other)
        # Interference that oscillates too fast for the integration step averages to zero.
        followed = np.exp(-((np.minimum(apart * step / 2, 10.0)) ** 8))
        energy += 2 * (first * second.conj()).real * np.cos(across * apart) * followed
    force = 2 * GRAVITY / np.pi * energy * step / (k - nu * slope / 2) * k
    return WaveSpectrum(np.arctan2(across, along), force)


def _transverse_wavenumbers(
    nu: float, draught: float, depth: float, count: int
) -> tuple[Array, Array]:
    """Midpoints and widths of the integration steps: even for long waves, growing for short."""
    even = min(nu, 1 / draught) * (0.02 if np.isfinite(depth) else 0.5)
    step = np.arcsinh(_SHORTEST * max(nu, 1 / draught) / even) / count
    middles = step * (np.arange(count) + 0.5)
    return even * np.sinh(middles), even * np.cosh(middles) * step


def _wavenumber(across: Array, nu: float, depth: float) -> Array:
    """The root of k² - across² = nu k tanh(k depth), by Newton's method from that of deep water."""
    k = nu / 2 + np.hypot(nu / 2, across)
    if np.isfinite(depth):
        for _ in range(60):
            tanh = np.tanh(k * depth)
            excess = k - across**2 / k - nu * tanh
            change = excess / (1 + (across / k) ** 2 - nu * depth * (1 - tanh**2))
            k = np.maximum(k - change, across)
            if np.abs(change / k).max() < 1e-12:
                break
    return np.asarray(k)


def _patch_amplitude(patch: Patch, along: Array, across: Array) -> Complex:
    """The amplitude function of a patch, which acts as a flat barge of equal displacement."""
    ends = -1j * np.sin(along * patch.length / 2) * np.exp(1j * along * patch.x)
    section = patch.beam * patch.depression * np.sinc(across * patch.beam / (2 * np.pi))
    return np.asarray(ends * section)


def _amplitude(hull: ThinHull, k: Array, along: Array, depth: float) -> Complex:
    """Michell's complex amplitude function of a thin hull, (waves,).

    It is the integral over the centre plane of the half-breadth's slope, weighted by each wave.
    """
    k = k[:, None]
    primitive = np.expm1(k * hull.levels)
    if np.isfinite(depth):
        primitive -= np.expm1(-k * (hull.levels + 2 * depth))
        primitive /= 1 + np.exp(-2 * k * depth)
    growth = (np.diff(primitive) / k) @ np.diff(hull.breadth, axis=0).T / 2
    return _along_hull(growth, along, np.diff(hull.x) / 2, (hull.x[1:] + hull.x[:-1]) / 2)


@kernel
def _along_hull(growth: Array, along: Array, half_lengths: Array, middles: Array) -> Complex:
    """Sum `growth`, (waves, intervals), times each wave's mean phase factor over each interval."""
    amplitude = np.empty(len(along), np.complex128)
    for n in range(len(along)):
        real = imag = 0.0
        for i in range(len(middles)):
            turn = along[n] * half_lengths[i]
            mean = growth[n, i] * (elementary.cos_sin(turn)[1] / turn if turn else 1.0)
            cos, sin = elementary.cos_sin(along[n] * middles[i])
            real += mean * cos
            imag += mean * sin
        amplitude[n] = complex(real, imag)
    return amplitude
