"""The 2.5D flow in a transverse plane fixed in the water, marched as the hulls pass through."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import roots_legendre

from hsmv_sim import elementary
from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.compiled import inner, kernel
from hsmv_sim.constants import GRAVITY
from hsmv_sim.hydro import green
from hsmv_sim.hydro.cross_flow import CrossFlow
from hsmv_sim.hydro.panels import WetHulls

SHORTEST_WAVE = 16.0  # wavenumber at which free-surface waves fade out, times the section size
_LID = 2.0  # damping of the surface inside a hull, over sqrt(g / section size)
_gauss_points = lru_cache(maxsize=64)(roots_legendre)


class _Section(NamedTuple):
    """Influence matrices between one strip's sources and the states of the free surface."""

    outflow: Array  # (panels, panels) flux through each panel for each unit source
    potential: Array  # (panels, panels) mean over each panel for each unit source
    drive: Array  # (panels, states) forcing of each surface state by each unit source
    wave_outflow: Array  # (panels, states) flux through each panel for each unit state
    wave_potential: Array  # (panels, states) mean potential on each panel for each unit state


class Plane:
    """A transverse plane with panel sources, their negative images and a spectral free surface.

    The surface's potential is the real part of the sum of c exp(k z - i k y) over wavenumbers k.
    Each c is an oscillator of frequency sqrt(g k), driven by the sources. The implicit midpoint
    rule steps them, one strip a step, and is stable however shallow a section is.

    That surface continues inside the hulls, where it has no meaning. In `influence` it is
    damped there, or its sloshing (the irregular frequencies) would leak out as the hull narrows.
    """

    def __init__(self, hulls: WetHulls, chosen: Index, speed: float) -> None:
        """`chosen` lists the panels of the bodies that share the plane."""
        self.hulls, self.chosen, self.speed = hulls, chosen, speed
        y = np.append(hulls.start[chosen], hulls.end[chosen]).real
        self.strips = range(hulls.strip[chosen[0]], hulls.strip[chosen[-1]] + 1)
        self._first = np.searchsorted(hulls.strip[chosen], np.arange(len(hulls.x) + 1)).tolist()
        self._bodies = np.unique(hulls.body[chosen])
        self._centre = (y.max() + y.min()) / 2
        fade = SHORTEST_WAVE / hulls.section_size
        # Gauss points in the largest phase that a wave can reach, k Y + sqrt(g k) T.
        width, root = np.ptp(y) + hulls.section_size, np.sqrt(GRAVITY) * hulls.length / speed
        top = 1.6 * fade
        largest = top * width + np.sqrt(top) * root
        nodes, weights = _gauss_points(int(largest / 3) + 24)
        phase = largest * (nodes + 1) / 2
        root_k = (np.sqrt(root**2 + 4 * width * phase) - root) / (2 * width)
        self.k = root_k**2
        dk = weights * largest * root_k / (2 * width * root_k + root)
        self._drive = np.tile(-2 * GRAVITY * dk * np.exp(-((self.k / fade) ** 4)), 2)[:, None]
        self._stiffness = np.tile(GRAVITY * self.k, 2)[:, None]
        # Only waves too short for the panels are damped.
        self._damping = np.sqrt(self._stiffness) * np.tile((self.k / fade) ** 2, 2)[:, None]
        # Points across the surface, on which it is carried sideways and damped.
        self._spacing = np.pi / (1.3 * fade)
        reach = int((np.ptp(y) / 2 + hulls.section_size) / self._spacing) + 1
        self._y = self._centre + self._spacing * np.arange(-reach, reach + 1)

    @cached_property
    def _on_surface(self) -> Complex:
        return self._waves(self._y + 0j).astype(np.complex64)

    def panels(self, strip: int) -> Index:
        return self.chosen[self._first[strip] : self._first[strip + 1]]

    def _waves(self, points: Complex) -> Complex:
        return np.asarray(np.exp(-1j * np.outer(points - self._centre, self.k)))

    @cached_property
    def _sections(self) -> dict[int, _Section]:
        """Each strip's influence matrices, kept for both marches."""
        return {strip: self._section(self.panels(strip)) for strip in self.strips}

    def _section(self, own: Index) -> _Section:
        """Influence matrices of the panels `own`, with a point source at each panel's middle."""
        start, end = self.hulls.start[own], self.hulls.end[own]
        middle = (start + end) / 2
        single, double = green.impulsive(middle, start, end)
        return _Section(
            np.pi * np.eye(len(own)) + double.T,
            single.T / np.abs(end - start)[:, None],
            *_wave_matrices(start - self._centre, end - self._centre, self.k),
        )

    def _unforced_step(self, strip: int, value: Array, rate: Array) -> tuple[float, Array, Array]:
        """The part of an implicit midpoint step that does not depend on the sources.

        Returns half the time step of the strip, the unforced surface's rate at mid-step, and the
        change in that rate per unit of forcing.
        """
        half = float(self.hulls.dx[strip] / self.speed / 2)
        implicit = 1 / (1 + half * self._damping + half**2 * self._stiffness)
        mid_rate = implicit * rate - (implicit * half * self._stiffness) * value
        return half, mid_rate, half * implicit * self._drive

    def _carry(self, aft: int, flow: CrossFlow, value: Array, rate: Array) -> None:
        """Carry the surface against the steady drift, from the strip `aft` to the one ahead.

        `value` and `rate`, (cases, states), are changed in place. The potential moves with the
        water, and the elevation keeps its volume. This is its own adjoint, in the reversed flow.
        """
        hulls, own = self.hulls, self.panels(aft)
        length = hulls.x[aft + 1] - hulls.x[aft]
        shift = np.zeros(len(self._y))
        for body in self._bodies:
            for strip in (aft, aft + 1):
                shift += np.interp(self._y, flow.drift_y[strip, body], flow.drift[strip, body])
        shift *= -length / 4  # each way from the points
        stretch = np.clip(np.gradient(shift, self._spacing), -0.5, 0.5)[:, None]

        start, end = hulls.start[own], hulls.end[own]
        left, right = np.sort(start.real[start.imag == 0]), np.sort(end.real[end.imag == 0])
        inside = np.maximum((self._y[:, None] - left) * (right - self._y[:, None]), 0.0)
        # The lid fades towards the waterline, and where the points cannot resolve the breadth.
        lid = ((4 * inside / np.maximum(right - left, 2.5 * self._spacing) ** 2) ** 2).sum(axis=1)
        lid *= _LID * np.sqrt(GRAVITY / hulls.section_size) * length / self.speed

        angle = np.outer(shift, self.k).astype(np.float32)
        turn = np.cos(angle) + 1j * np.sin(angle)
        before, after = (
            np.hstack([waves.real, -waves.imag])
            for waves in (self._on_surface * turn, self._on_surface * turn.conj())
        )
        weights = self._drive.T * (self._spacing / (-2 * np.pi * GRAVITY))
        for state, read, written in (
            (value, (before - after) * (1 + stretch), after),
            (rate, before * (1 - stretch), np.exp(-lid)[:, None] * after - before),
        ):
            state += state @ read.T @ (written * weights)

    def march(self, flux: Array) -> tuple[Array, Array]:
        """March the hulls through still water, bow first, with an outward `flux`, (panels,).

        Returns the potential (panels,) and the water's height (panels, 2) at those ends of the
        panels that lie in the surface; at the others it is 0.
        """
        potential, height = np.zeros(len(flux)), np.zeros((len(flux), 2))
        value, rate = np.zeros((2, 2 * len(self.k), 1))
        rates = np.zeros((len(self.hulls.x), 2 * len(self.k)))
        for strip in reversed(self.strips):
            own = self.panels(strip)
            section = self._sections[strip]
            half, mid_rate, gain = self._unforced_step(strip, value, rate)
            kick = gain * section.drive.T
            sources = np.linalg.solve(
                section.outflow + half * (section.wave_outflow @ kick),
                flux[own, None] - section.wave_outflow @ (value + half * mid_rate),
            )
            mid_rate += kick @ sources
            mean = section.potential @ sources + section.wave_potential @ (value + half * mid_rate)
            potential[own], rates[strip] = mean[:, 0], mid_rate[:, 0]
            value, rate = value + 2 * half * mid_rate, 2 * mid_rate - rate
        ends = np.column_stack([self.hulls.start, self.hulls.end])[self.chosen]
        panel, side = np.nonzero(ends.imag == 0)
        shape, afloat = self._waves(ends[panel, side]), self.chosen[panel]
        surface = np.hstack([shape.real, -shape.imag]) * rates[self.hulls.strip[afloat]]
        height[afloat, side] = surface.sum(axis=1) / -GRAVITY
        return potential, height

    def influence(self, weights: Array, flow: CrossFlow) -> Array:
        """Minus each strip's weighted potential per unit panel flux, (panels, strips, kinds).

        weights : (panels, kinds); with the panels' normals, the result is the momentum.
        flow : the steady flow, whose drift carries the surface.

        This is the adjoint of a march, and so runs stern first. It solves one case for each result
        wanted, instead of one for each panel.
        """
        hulls, kinds = self.hulls, weights.shape[1]
        influence = np.zeros((len(hulls.start), kinds * len(hulls.x)))
        value, rate = np.zeros((2, kinds * len(hulls.x), 2 * len(self.k)))
        for strip in self.strips:
            own, cases = self.panels(strip), slice(kinds * self.strips[0], kinds * (strip + 1))
            section = self._sections[strip]
            old_value, old_rate = value[cases].T, rate[cases].T
            half, mid_rate, gain = self._unforced_step(strip, old_value, old_rate)
            asked = weights[own] / hulls.dx[strip]
            mid_rate[:, -kinds:] += gain * (section.wave_potential.T @ asked)
            given = section.drive @ (old_value + half * mid_rate)
            given[:, -kinds:] += section.potential.T @ asked
            kick = gain * section.wave_outflow.T
            found = np.linalg.inv(section.outflow.T + half * section.drive @ kick) @ given
            mid_rate -= (found.T @ kick.T).T
            old_value += 2 * half * mid_rate
            np.subtract(2 * mid_rate, old_rate, out=old_rate)
            influence[own, cases] = -hulls.dx[strip] * found
            if strip < self.strips[-1]:
                self._carry(strip, flow, value[cases], rate[cases])
        return influence.reshape(len(influence), -1, kinds)


@kernel
def _wave_matrices(start: Complex, end: Complex, k: Array) -> tuple[Array, Array, Array]:
    """The `drive`, `wave_outflow` and `wave_potential` of a `_Section`."""
    count, shape = len(k), (len(start), 2 * len(k))
    drive, outflow, potential = np.empty(shape), np.empty(shape), np.empty(shape)
    # The wave factor at a panel's middle is the product of the square roots of those at its ends.
    first, second = np.empty((2, count)), np.empty((2, count))
    for p in range(len(start)):
        first, second = second, first
        if p == 0 or start[p] != end[p - 1]:
            _wave_factors(start[p] / 2, k, first)
        _wave_factors(end[p] / 2, k, second)
        across = 1j / (end[p] - start[p])
        for n in range(count):
            a, b, c, d = first[0, n], first[1, n], second[0, n], second[1, n]
            drive[p, n], drive[p, count + n] = a * c - b * d, -a * d - b * c
        for n in range(count):
            a, b, c, d = first[0, n], first[1, n], second[0, n], second[1, n]
            outflow[p, n] = 2 * (c * d - a * b)
            outflow[p, count + n] = (c - a) * (c + a) - (d - b) * (d + b)
        for n in range(count):
            imag, real = outflow[p, n] / k[n], outflow[p, count + n] / k[n]
            potential[p, n] = real * across.real - imag * across.imag
            potential[p, count + n] = -real * across.imag - imag * across.real
    return drive, outflow, potential


@inner
def _wave_factors(point: complex, k: Array, factors: Array) -> None:
    """Fill `factors`, (2, wavenumbers), with the real and imaginary parts of exp(-i k point)."""
    for n in range(len(k)):
        size = elementary.exp(k[n] * point.imag)
        cos, sin = elementary.cos_sin(k[n] * point.real)
        factors[0, n], factors[1, n] = size * cos, -size * sin


def within_wedge(hulls: WetHulls) -> Array:
    """The weight with which neighbouring hulls meet each other's waves, (bodies - 1,).

    It is 1 for a gap up to the width of Kelvin's wedge at the stern, 0.35 L, and 0 from twice that.
    """
    return np.asarray(np.clip(2 - np.diag(hulls.gaps, 1) / (0.35 * hulls.length), 0.0, 1.0))


def sharing(hulls: WetHulls, together: Array) -> Array:
    """The weight with which any two bodies share one of `planes`, (bodies, bodies)."""
    shared = np.ones((hulls.bodies, hulls.bodies))
    for first, last in zip(*np.triu_indices(hulls.bodies, 1), strict=True):
        shared[first, last] = shared[last, first] = together[first:last].min()
    return shared


def planes(hulls: WetHulls, speed: float, together: Array) -> Iterator[tuple[float, Plane]]:
    """Yield weighted planes, such that neighbouring hulls share one with weight `together`."""
    levels = np.unique(np.concatenate([[0.0, 1.0], together.round(9)]))
    for weight, level in zip(np.diff(levels), levels[1:], strict=True):
        group = np.concatenate([[0], np.cumsum(together.round(9) < level)])
        for members in range(group[-1] + 1):
            yield weight, Plane(hulls, np.flatnonzero(group[hulls.body] == members), speed)
