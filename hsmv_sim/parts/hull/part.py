"""The floating hulls as a part: their linear loads, fluid memory and tables of buoyancy."""

from functools import cached_property
from typing import Self

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.hydro import memory
from hsmv_sim.hydro.added_resistance import added_resistance
from hsmv_sim.hydro.loads import HullLoads
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.hydro.sections import frequency_range
from hsmv_sim.parts.base.part import Part, State
from hsmv_sim.parts.hull.buoyancy import (
    Slices,
    buoyancy_at,
    cut_slices,
    no_slices,
    surface_channels,
)
from hsmv_sim.parts.hull.kernel import INPUTS, Hull, hull_forces
from hsmv_sim.parts.hull.validity import check_hulls, doubt_early_slams
from hsmv_sim.sea.waves import Waves

# A hull that foils have lifted further than to this share of its volume at rest is modelled at
# that share, and then raised: its forces fade with its immersion, and return when it meets a crest.
LEAST_MODELLED = 0.4


class HullPart(Part):
    """The hulls at one speed, by strip theory or 2.5D theory."""

    name, kernel = "hull", staticmethod(hull_forces)
    is_device, is_nearly_linear, is_hull = False, True, True
    parameters: Hull

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        vessel, running, share = craft.vessel, craft.running, 1 - craft.hull_replaced
        if not vessel.lines.hulls or share == 0:
            return None
        if not vessel.spec.surfaces or share < 1 or craft.afloat >= LEAST_MODELLED:
            return cls(running, craft.nonlinear, craft.steady_lift[2:5], share=share)
        attitude = vessel.sunk_to(LEAST_MODELLED, running.attitude)
        lowered = RunningAttitude(vessel, running.speed, attitude)
        return cls(lowered, True, lifted=running.cog_height - lowered.cog_height)

    def __init__(
        self,
        running: RunningAttitude,
        nonlinear: bool,
        relieved: Array | float = 0.0,
        lifted: float = 0.0,
        share: float = 1.0,
    ) -> None:
        """Solve the flow, and fit the state-space radiation model to it.

        relieved : (3,) the heave force, roll moment and pitch moment that other parts take over.
        lifted : as in `Hull`; the tables alone then say what the hull carries.
        share : of the hull's forces, where the planing part gives the rest.
        """
        self.running = running = running.in_own_wave
        self.share = share
        vessel, hulls = running.vessel, running.hulls
        slices, owner = no_slices(), np.full(hulls.area.shape, -1)
        if nonlinear:
            weight_density = vessel.density * GRAVITY
            outlines = running.outlines_of(vessel.lines)
            slices, owner = cut_slices(hulls, outlines, running.relief.share, weight_density)
        self.loads = HullLoads(running, vessel.density, owner)
        self.poles = memory.oscillators(*frequency_range(hulls), memory.OSCILLATORS)
        added = self.loads.added_mass()
        self.memory = fitted = memory.fit(self.poles, added, self.loads.radiation_along_heading)
        halves = fitted.weights[:, 6 - INPUTS :].reshape(len(added), INPUTS, 2, -1)
        weights = halves.swapaxes(1, 2).reshape(len(added), -1)
        stiffness = self.loads.stiffness() + fitted.stiffness
        steady = np.zeros(len(added))
        steady[2:5] = np.array([vessel.mass * GRAVITY, 0.0, 0.0]) - relieved
        self._rows = np.eye(len(added))
        self._surface_tangent = np.zeros((2 * len(slices.x), len(added)))
        if nonlinear:
            at_rest, tangent = _tangent(slices, hulls.section_size)
            steady[2:5] = 0.0 if lifted else steady[2:5] - at_rest[2:5]
            # What the tables do not carry, the steady flow does; the slices share it by volume.
            steady[6:] = steady[2] * slices.volume / slices.volume.sum()
            stiffness[:, 2:5] += tangent[:3].sum(axis=1).T
            self._surface_tangent = tangent[3:].transpose(1, 0, 2).reshape(-1, len(added))
            unowned = self._rows[3:5].copy()
            unowned[:, 6:] = -slices.y, slices.x
            self._rows = np.vstack([self._rows[:6], unowned, self._rows[6:]])
        poles = np.array([self.poles.real, self.poles.imag, np.abs(self.poles)])
        self._rows = rows = share * self._rows
        steady = steady - stiffness[:, 2] * lifted
        slices = slices._replace(weight_density=share * slices.weight_density)
        linear = steady, stiffness, fitted.damping, added, weights
        self.parameters = Hull._make((*(rows @ each for each in linear), poles, slices, lifted))

        self.section_size = size = hulls.section_size
        self.states = [State("fluid memory", size, "oscillator")] * weights.shape[1]
        self.channels = len(rows) + 2 * len(slices.x)
        # The loads are linear in their channels, so these may be nudged by a whole weight.
        nudges = 1e7 * vessel.mass * GRAVITY, size
        self.channel_scales = np.repeat(nudges, [len(rows), 2 * len(slices.x)])
        self.added_inertia = np.diag(self.parameters.inertia)
        self.needs_exact_kinematics = len(slices.x) > 0

    @cached_property
    def drift_momentum(self) -> Array:
        return self.loads.drift_momentum()

    @property
    def steady_forces(self) -> Array:
        """The forces (6, 6) for a steady unit rate of each motion, without those of added mass."""
        return np.asarray(-self.share * self.memory.steady_damping[:6])

    def transfer(self, waves: Waves) -> Complex:
        surface = surface_channels(self.parameters.slices, waves).reshape(
            len(waves), len(self._surface_tangent)
        )
        loads = self.loads.excitation(waves) - surface @ self._surface_tangent
        return np.hstack([loads @ self._rows.T, surface])

    def added_resistance(self, craft: OperatingPoint, waves: Waves, motions: Complex) -> Array:
        if craft.afloat == 0:
            return np.zeros(len(waves))
        found = added_resistance(self.loads, waves, motions) * (1 - craft.hull_replaced)
        return (
            found * min(craft.afloat / LEAST_MODELLED, 1) if craft.vessel.spec.surfaces else found
        )

    def check(self, craft: OperatingPoint) -> None:
        if craft.afloat > 0.05:
            check_hulls(self.running, craft.depth, craft.hull_replaced)
            doubt_early_slams(craft.running, craft.hull_replaced)


def _tangent(slices: Slices, size: float) -> tuple[Array, Array]:
    """Return the tables' steady loads (loads,), and each slice's derivatives (5, slices, loads).

    The loads are those of `HullLoads`; the five variables those of `buoyancy_at`.
    """
    steps = 1e-6 * np.array([size, 1, 1, size, 1])
    forces = buoyancy_at(slices, np.vstack([np.diag(steps), -np.diag(steps), np.zeros(5)]))
    loads = np.zeros((*forces.shape[:2], 6 + len(slices.x)))
    loads[..., 2:5] = forces
    loads[..., 6:] = forces[..., :1] * np.eye(len(slices.x))
    return loads[-1].sum(axis=0), (loads[:5] - loads[5:10]) / (2 * steps[:, None, None])


PART = HullPart
