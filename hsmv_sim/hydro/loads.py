"""Linear hydrodynamic loads on the whole vessel, from the momentum and pressure of its sections.

The force per length on a section is -(d/dt - U d/dx) of its fluid momentum. Integrating by parts
moves d/dx onto the mode shape and the transom correction, so the momentum is never differentiated
numerically.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.constants import GRAVITY
from hsmv_sim.hydro import incident
from hsmv_sim.hydro.far_field import FarField
from hsmv_sim.hydro.high_speed import HighSpeedFlow
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.hydro.sections import Flow, section_shapes, spheroid_added_mass
from hsmv_sim.hydro.strip import StripFlow
from hsmv_sim.sea.channels import resolved_share
from hsmv_sim.sea.dispersion import encounter_frequency
from hsmv_sim.sea.waves import Waves

_BATCH = 64  # waves at a time, which keeps the sectional arrays in the processor's cache


def batches(waves: Waves) -> Iterator[tuple[slice, Waves]]:
    for first in range(0, len(waves), _BATCH):
        rows = slice(first, first + _BATCH)
        yield rows, waves.select(rows)


class HullLoads:
    """Added mass, radiation, hydrostatic and wave exciting loads on the hulls.

    The `loads` axis holds the six forces and moments, then the vertical force on each slice.
    """

    def __init__(self, running: RunningAttitude, density: float, slices: Index) -> None:
        """`slices`, shape (strips, bodies), numbers the slice that each section lies in, or -1."""
        hulls, speed, relief, fast = running.hulls, running.speed, running.relief, running.fast
        self.hulls, self.speed, self.density, self.relief = hulls, speed, density, relief
        shapes = np.zeros((*slices.shape, 3, 7 + slices.max()))
        shapes[..., :6] = section_shapes(hulls.x)[:, None]
        shapes[..., 1, 6:] = slices[..., None] == np.arange(slices.max() + 1)
        slopes = np.zeros(shapes.shape[2:])
        slopes[0, 5], slopes[1, 4] = 1.0, -1.0
        self._lengths = relief.share * hulls.dx[:, None]
        lengths, growth = self._lengths[..., None, None], relief.growth[..., None, None]
        # Both are (strips, bodies, kinds, loads). `_weights` turns sectional forces into loads, and
        # `_convected` does the same for the forward-speed term, -U times the momentum.
        self._weights = density * lengths * shapes
        convected = density * (lengths * slopes + growth * shapes)
        self.shed = running.shed
        upward = shapes[:, :, 1] + hulls.sides.mean(axis=1)[:, None] * shapes[:, :, 2]
        convected[:, :, 1] += density * self.shed[..., None] * upward
        # Momentum passes from each slice to the next, so each carries the lift that arises on it.
        passes = (
            np.diff(shapes[..., 1, 6:], axis=0)
            * (np.minimum(slices[1:], slices[:-1]) >= 0)[..., None]
        )
        for side in (np.s_[1:], np.s_[:-1]):
            convected[side, :, 1, 6:] += density * relief.share[side, :, None] * passes / 2
        self._convected = np.concatenate([convected, self._weights[:, :, 1:]], axis=2)

        moving_water = np.array([method != "none" for method in hulls.methods])
        self.flows: list[tuple[Array, Flow]] = []
        if (slow := (1 - fast) * moving_water).any():
            self.flows.append((slow, StripFlow(hulls, speed)))
        if fast.any():
            self.flows.append(
                (fast, HighSpeedFlow(hulls, running.outlines, speed, running.closure))
            )
        volumes = hulls.dx @ hulls.area
        lengths_of_bodies = hulls.dx @ (hulls.area > 0)
        ratios = spheroid_added_mass(np.sqrt(6 * volumes / (np.pi * lengths_of_bodies**3)))[0]
        self._surge_ratio = float((ratios * moving_water) @ volumes / volumes.sum())
        self._surge_mass = density * self._surge_ratio * volumes.sum()

    @cached_property
    def far_field(self) -> FarField:
        """The far field of the strip-theory flow, of which there must be one."""
        return next(FarField(flow) for _, flow in self.flows if isinstance(flow, StripFlow))

    @property
    def count(self) -> int:
        return int(self._weights.shape[-1])

    def _momentum_loads(
        self, omega_e: Array, motions: Complex | None, waves: Waves | None
    ) -> Complex:
        """Loads from the sections' fluid momentum, (n, loads); arguments as in `Flow.momentum`."""

        def weighted(values: Complex, weights: Array, share: Array) -> Complex:
            flat = np.ascontiguousarray(values.reshape(len(values), -1).T).view(float)
            matrix = (weights * share[:, None, None]).reshape(len(flat), -1)
            return np.asarray((matrix.T @ flat).view(complex).T)

        loads = np.zeros((len(omega_e), self.count), complex)
        for share, flow in self.flows:
            momentum = flow.momentum(omega_e, motions, waves)
            convected = self._convected[:, :, : momentum.shape[-1]]
            loads -= 1j * omega_e[:, None] * weighted(momentum[..., :3], self._weights, share)
            loads -= self.speed * weighted(momentum, convected, share)
        return loads

    def added_mass(self) -> Array:
        """Added mass at infinite frequency, (loads, 6)."""
        added = np.zeros((self.count, 6))
        for share, flow in self.flows:
            added += np.einsum("sbml,b,jsbm->lj", self._weights, share, flow.impulsive())
        added[0, 0] = self._surge_mass
        return added

    def radiation(self, omega: Array) -> Complex:
        """Radiation loads opposing a unit amplitude of each motion, (len(omega), loads, 6)."""
        omega_e, motions = np.repeat(omega, 6), np.tile(np.eye(6, dtype=complex), (len(omega), 1))
        total = -self._momentum_loads(omega_e, motions, None).reshape(len(omega), 6, -1)
        total[:, 0, 0] = -(omega**2) * self._surge_mass
        return total.transpose(0, 2, 1)

    def radiation_along_heading(self, omega: Array) -> Complex:
        """The same, for a yaw in which the vessel follows its heading and so does not drift.

        Its sideways acceleration is left to the added mass. A steady yaw angle then gives no load,
        and the limit at zero frequency is the hull's linear manoeuvring model.
        """
        loads, moving = self.radiation(omega), omega > 0
        s = 1j * omega[moving, None]
        loads[moving, :, 5] += self.speed * (loads[moving, :, 1] / s - s * self.added_mass()[:, 1])
        loads[~moving, :, 5] = 0.0
        return loads

    def drift_momentum(self) -> Array:
        """Each section's sideways momentum in a steady unit drift to port, (strips, bodies)."""
        omega = np.array([1e-6 * np.sqrt(GRAVITY / self.hulls.length)])
        drift, steady = np.eye(6)[1:2] / (1j * omega), np.zeros(self.hulls.area.shape)
        for share, flow in self.flows:
            steady += share * flow.momentum(omega, drift, None)[0, ..., 0].real
        return self.density * steady

    def stiffness(self) -> Array:
        """Hydrostatic restoring matrix, (loads, 6)."""
        hulls = self.hulls
        (y0, z0), (y1, z1) = ((ends.real, ends.imag) for ends in (hulls.start, hulls.end))
        width = y1 - y0
        first = hulls.total(width * (y0 + y1) / 2)
        second = hulls.total(width * (y0 * y0 + y0 * y1 + y1 * y1) / 3)
        above = -hulls.total(
            width * ((z0 * z0 + z0 * z1 + z1 * z1) / 6 - hulls.axis * (z0 + z1) / 2)
        )
        local = np.zeros((*first.shape, 3, 3))
        local[..., 1, 1], local[..., 2, 2] = hulls.total(width), second + above
        local[..., 1, 2] = local[..., 2, 1] = first
        local = local @ section_shapes(hulls.x)[:, None]
        matrix = GRAVITY * np.einsum("sbml,sbmj->lj", self._weights, local)
        matrix[4, 4] += self.density * GRAVITY * np.sum(self._lengths * above)
        return np.asarray(matrix)

    def excitation(self, waves: Waves) -> Complex:
        """Froude-Krylov plus diffraction loads per unit wave amplitude, (waves, loads)."""
        loads = np.zeros((len(waves), self.count), complex)
        for rows, batch in batches(waves):
            omega_e = encounter_frequency(batch.omega, batch.wavenumber, self.speed, batch.heading)
            diffraction = self._momentum_loads(omega_e, None, batch)
            loads[rows] = self._froude_krylov(batch, omega_e) + diffraction
        loads *= resolved_share(waves, self.hulls.dx.max())[:, None]
        return loads

    def _froude_krylov(self, waves: Waves, omega_e: Array) -> Complex:
        sums = incident.pressure_integrals(self.hulls, waves)
        sums *= GRAVITY * incident.along_hull(waves, self.hulls.x)[:, :, None, None]
        loads = sums[..., :3].reshape(len(waves), -1) @ self._weights.reshape(-1, self.count)
        # The pressure's gradient along x acts on the volume.
        along = 1j * self.density * waves.wavenumber * np.cos(waves.heading)
        volume = self._lengths.ravel() @ sums[..., 3:].reshape(len(waves), -1, 3)
        force, moment_y, moment_z = along * volume.T
        loads[:, 0] += force * (1 + self._surge_ratio * omega_e / waves.omega)
        loads[:, 4] += moment_z
        loads[:, 5] -= moment_y
        return np.asarray(loads)
