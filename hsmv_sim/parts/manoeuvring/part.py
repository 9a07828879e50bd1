"""The manoeuvring forces of a vessel under way, as a part."""

import math
from typing import Self

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.diagnostics import warn
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import ROLL, SWAY, YAW
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.damping.roll_damping import hull_lift_damping
from hsmv_sim.parts.hull.part import HullPart
from hsmv_sim.parts.manoeuvring.derivatives import Scales, steady_derivatives
from hsmv_sim.parts.manoeuvring.kernel import Manoeuvring, manoeuvring_forces
from hsmv_sim.parts.manoeuvring.lift import Shed, shed_by_hulls, shed_by_skegs
from hsmv_sim.parts.manoeuvring.schema import CUBIC, LINEAR, SURGE
from hsmv_sim.sea.channels import orbital_transfer
from hsmv_sim.sea.waves import Waves

_UNUSUAL = 5.0
_SIDEWAYS = [SWAY, ROLL, YAW]


class ManoeuvringPart(Part):
    """The hulls' viscous lift, their skegs' lift, and the derivatives of a captive test."""

    name, kernel = "manoeuvring", staticmethod(manoeuvring_forces)
    is_device, is_nearly_linear, channels = False, True, 3
    parameters: Manoeuvring

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        moves = craft.path.speed > 0 and craft.body.free[[SWAY, YAW]].any()
        return cls(craft) if moves and craft.vessel.lines.hulls else None

    def __init__(self, craft: OperatingPoint) -> None:
        vessel, speed, hull = craft.vessel, craft.path.speed, craft.find(HullPart)
        spec, viscous = vessel.spec.manoeuvring, vessel.spec.damping.viscous
        self.scales, self._hulls = Scales.of(vessel), [p for p in craft.parts if p.is_hull]
        separation = math.radians(spec.separation_deg) if spec.empirical and viscous else None
        of_hulls = Shed.joined([shed_by_hulls(hull, separation)] if hull else [])
        skegs = shed_by_skegs(hull.running if hull else craft.running)
        self.shed = shed = Shed.joined([skegs, of_hulls])
        lift = -shed.shapes.T * shed.mass @ shed.shapes
        if viscous:  # The estimate of roll damping has lift too, so only what it lacks is added.
            counted = hull.share * hull_lift_damping(hull.running) / speed if hull else 0.0
            lift[1, 1] = -max(float(of_hulls.mass @ of_hulls.z**2) - counted, 0.0)
        potential, turning = np.zeros((3, 3)), np.zeros(3)
        if hull:
            potential[:, ::2] = hull.steady_forces[np.ix_(_SIDEWAYS, [SWAY, YAW])] / speed
            hulls = hull.running.hulls
            added = hull.share * hulls.dx * hull.drift_momentum.sum(axis=1)
            turning[1:] = added.sum(), added @ hulls.x
        if spec.gives(SURGE):
            turning = self._measured_turning(craft)
        if hull:  # The equations of motion already turn the added mass in surge with the hull.
            turning[1] -= hull.parameters.inertia[0, 0]
        self.channel_scales = np.full(3, vessel.mass * 1e7 / vessel.length)
        self.parameters = Manoeuvring(
            lift=lift,
            potential=potential,
            measured=np.zeros((3, 3)),
            turning=turning,
            cubic=self._measured_cubic(craft),
            origin=self.scales.origin,
            length=self.scales.length,
        )
        if spec.gives(LINEAR):
            self.parameters = self.parameters._replace(measured=self._measured_linear(craft))

    def derivatives(self, craft: OperatingPoint) -> Array:
        """Return [[Yv, Yr], [Nv, Nr]] of the hulls and skegs, in the prime system."""
        body = craft.body._replace(exact=any(p.needs_exact_kinematics for p in self._hulls))
        forces = steady_derivatives(Model.of(body, [*self._hulls, self]))
        return self.scales.to_prime(forces[[SWAY, YAW]] / craft.path.speed)

    def _measured_linear(self, craft: OperatingPoint) -> Array:
        """Return what must be added to the computed derivatives, to give the user's."""
        given = np.array([getattr(craft.vessel.spec.manoeuvring, key) for key in LINEAR], float)
        computed = self.derivatives(craft)
        lacking = np.nan_to_num(given.reshape(2, 2) - computed)
        # A wing of the hull's length and draught gives the order of magnitude.
        vessel = craft.vessel
        usual = math.pi / 2 * vessel.density * vessel.rest.draught**2 / self.scales.force
        usual = max(usual, abs(computed[0, 0]))
        if (largest := np.nanmax(np.abs(given))) > _UNUSUAL * usual:
            warn(
                f"A derivative of {largest:.3g} in [manoeuvring] is more than {_UNUSUAL:g} times "
                f'the {usual:.2g} that this hull\'s Yv should be. Check reference_area: "LT" '
                'values are many times those of "L2".'
            )
        measured = np.zeros((3, 3))
        measured[::2, ::2] = self.scales.from_prime(lacking)
        # The side force acts at half the draught.
        measured[1] = measured[0] * (craft.running.cog_height + craft.vessel.rest.draught / 2)
        return measured

    def _measured_turning(self, craft: OperatingPoint) -> Array:
        force, length, x = self.scales
        vv, vr, rr = (getattr(craft.vessel.spec.manoeuvring, key) or 0.0 for key in SURGE)
        vr, rr = vr * length, rr * length**2
        return force * np.array([vv, vr + 2 * x * vv, rr + x * vr + x * x * vv])

    def _measured_cubic(self, craft: OperatingPoint) -> Array:
        given = [getattr(craft.vessel.spec.manoeuvring, key) or 0.0 for key in CUBIC]
        powers = np.add.outer(np.arange(2), np.arange(4))
        return np.asarray(
            self.scales.force * np.reshape(given, (2, 4)) * self.scales.length**powers
        )

    def transfer(self, waves: Waves) -> Complex:
        shed = self.shed
        flow = orbital_transfer(waves, shed.x, shed.y, shed.depth)[1]
        return np.asarray(flow @ (shed.mass[:, None] * shed.shapes))


PART = ManoeuvringPart
