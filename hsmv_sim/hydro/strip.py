"""Salvesen-Tuck-Faltinsen strip theory: each section's flow is two-dimensional and independent."""

import numpy as np
from scipy.interpolate import make_interp_spline

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.cache import Arrays, disk_cache
from hsmv_sim.compiled import kernel
from hsmv_sim.constants import GRAVITY
from hsmv_sim.hydro import incident
from hsmv_sim.hydro.panels import WetHulls
from hsmv_sim.hydro.section_flow import radiation_potentials
from hsmv_sim.hydro.sections import (
    frequency_range,
    section_shapes,
    spheroid_added_mass,
    through_water,
    view_factor,
)
from hsmv_sim.sea.waves import Waves

_GROUP = 3  # strips that share one solved section
_PER_DECADE = (18, 32)  # frequencies, for one body and for several


class StripFlow:
    """Sectional fluid momentum divided by the density, by strip theory."""

    def __init__(self, hulls: WetHulls, speed: float) -> None:
        self.hulls, self.speed = hulls, speed
        lowest, highest = frequency_range(hulls)
        count = int(_PER_DECADE[hulls.bodies > 1] * np.log10(highest / lowest))
        self._omega = np.concatenate(
            [
                lowest / np.array([8, 4, 2, 1.4]),
                np.geomspace(lowest, highest, count),
                highest * np.array([1.1, 1.25, 1.45, 1.7, 2.1, 2.8]),
            ]
        )
        self._solved = np.flatnonzero(hulls.strip % _GROUP == _GROUP // 2)
        coupling = hull_coupling(hulls, speed, np.append(self._omega**2 / GRAVITY, 1e9))
        stored = disk_cache("strip", [*hulls.key, coupling], lambda: self._solve(coupling))
        self._potentials = stored["potentials"]  # (frequencies + 1, solved panels, 3)
        if hulls.bodies == 1:
            # Water that is pushed sideways also escapes round the ends, as it does on a spheroid.
            across = spheroid_added_mass(2 * hulls.draught.max(axis=0) / hulls.length)[1][0]
            self._potentials = self._potentials * [across, 1.0, across]
        # Sums over the panels of each solved section and body.
        self._group = (hulls.strip // _GROUP * hulls.bodies + hulls.body)[self._solved]
        products = -hulls.normals[self._solved, :, None] * self._potentials[:, :, None, :]
        # (frequencies + 1, groups, bodies, 9)
        columns: Complex = products.reshape(len(products), -1, 9).astype(complex)
        self._added = self._to_groups(columns, np.ones(columns.shape[:2], complex))
        self._spline = make_interp_spline(np.log(self._omega), np.eye(len(self._omega)))

    def _solve(self, coupling: Array) -> Arrays:
        hulls = self.hulls
        potentials = []
        for strip in np.unique(hulls.strip[self._solved]):
            own = hulls.of_strip(strip)
            potentials.append(
                radiation_potentials(
                    hulls.start[own],
                    hulls.end[own],
                    hulls.normals[own],
                    self._omega**2 / GRAVITY,
                    hulls.length,
                    hulls.body[own],
                    coupling,
                )
            )
        return {"potentials": np.concatenate(potentials, axis=1)}

    def _at(self, omega: Array, table: Complex) -> Complex:
        """Interpolate a table, (frequencies + 1, ...), at encounter frequencies of either sign."""
        size, top = np.abs(omega), self._omega[-1]
        weights = self._spline(np.log(np.clip(size, self._omega[0], top)))
        # Beyond the solved range the flow tends to its limit as 1 / omega².
        near = (top / np.maximum(size, top))[:, None] ** 2
        weights = np.hstack([weights * near, 1 - near])
        values = (weights @ table.reshape(len(table), -1).view(float)).view(complex)
        # Below the solved range the imaginary part falls as omega²; it is odd in the frequency.
        slow = np.minimum(size / self._omega[0], 1.0) ** 2
        values.imag *= (np.sign(omega) * slow)[:, None]
        return np.asarray(values.reshape(len(omega), *table.shape[1:]))

    def _to_groups(self, values: Complex, weights: Complex) -> Complex:
        """Sum (n, solved panels, m), times `weights`, over each body, to (n, groups, bodies, m)."""
        groups, bodies = len(self.hulls.x) // _GROUP, self.hulls.bodies
        sums = np.zeros((len(values), groups * bodies, values.shape[-1]), complex)
        _add_to_groups(sums, self._group, np.ascontiguousarray(values), weights)
        return sums.reshape(len(values), groups, bodies, values.shape[-1])

    def momentum(self, omega_e: Array, motions: Complex | None, waves: Waves | None) -> Complex:
        """Sectional momentum, (n, strips, bodies, 3); see `Flow.momentum`."""
        hulls = self.hulls
        momentum = np.zeros((len(omega_e), len(hulls.x), hulls.bodies, 3), complex)
        if motions is not None:
            velocities = (through_water(omega_e, self.speed) @ motions[..., None])[..., 0]
            local = np.tensordot(velocities, section_shapes(hulls.x), (1, 2))
            local = local.reshape(len(omega_e), -1, _GROUP, 1, 1, 3)
            added = self._at(omega_e, self._added).reshape(len(omega_e), -1, 1, hulls.bodies, 3, 3)
            for mode in range(3):
                momentum += (added[..., mode] * local[..., mode]).reshape(momentum.shape)
        if waves is not None:  # by Haskind's relation
            flux = incident.inflow(hulls.start[self._solved], hulls.end[self._solved], waves)
            sums = self._to_groups(self._at(omega_e, self._potentials), flux)
            phases = incident.along_hull(waves, hulls.x)[:, :, None, None]
            momentum += phases * np.repeat(sums, _GROUP, 1)
        return momentum

    def heave_added_mass(self, omega: Array) -> Complex:
        """Heave momentum per unit heave velocity of the whole section, (n, strips, bodies)."""
        heave = np.ascontiguousarray(self._added[..., 4])
        return np.repeat(self._at(omega, heave), _GROUP, 1)

    def impulsive(self) -> Array:
        """Sectional momentum at infinite frequency, (6, strips, bodies, 3)."""
        added = np.repeat(self._added[-1].real, _GROUP, 0).reshape(-1, self.hulls.bodies, 3, 3)
        return np.moveaxis(added @ section_shapes(self.hulls.x)[:, None], -1, 0)


@kernel
def _add_to_groups(sums: Complex, group: Index, values: Complex, weights: Complex) -> None:
    for n in range(len(values)):
        for p in range(len(group)):
            for m in range(values.shape[2]):
                sums[n, group[p], m] += values[n, p, m] * weights[n, p]


def hull_coupling(hulls: WetHulls, speed: float, wavenumbers: Array) -> Array:
    """The share of one body's flow that reaches another, (wavenumbers, bodies, bodies).

    The view factor is reduced for two effects. The gap d varies along real hulls, so waves shorter
    than it arrive out of phase. At speed the waves also fall astern while they cross, by 2 U omega
    d / g, taken at the frequency of a wave that is as deep as the hull.
    """
    behind = 2 * speed * hulls.gaps / hulls.length / np.sqrt(2 * GRAVITY * hulls.draught.max())
    lengths = wavenumbers[:, None, None] * hulls.gaps / (2 * np.pi)
    return np.asarray(view_factor(hulls) * np.exp(-(behind**2) - lengths**2))
