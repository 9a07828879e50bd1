"""The propulsion as a part of one simulation, with the engines at a given power."""

import math

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.free_simulation import velocity_aboard
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.actuator import ACTUATOR, travel_state
from hsmv_sim.parts.base.body import Body, Own
from hsmv_sim.parts.base.part import Block, Command, NoParameters, Output, Part
from hsmv_sim.parts.propulsion.drive import Drive
from hsmv_sim.parts.propulsion.driving import Driving, propulsor_table
from hsmv_sim.parts.propulsion.kernel import (
    ENVELOPES,
    Propulsion,
    propulsion_forces,
    thrust_shares,
)
from hsmv_sim.parts.propulsion.powering import ResistanceCurve
from hsmv_sim.parts.propulsion.schema import PropulsorSpec
from hsmv_sim.parts.propulsion.surge_drag import surge_drag
from hsmv_sim.sea.channels import elevation_transfer
from hsmv_sim.sea.waves import Waves

# Shares of the full power, in about even steps of thrust.
_LEVELS = np.linspace(0.0, 1.0, 17) ** 1.5
_LEAST_TOP = 0.3  # the Froude number that the tables reach at least
_HELD = "the speed is held. Give power_kw in place of speed_kn, or set free_running = true."
_ASTERN_SHARE = PropulsorSpec.model_fields["astern_share"].default


def _no_force(p: NoParameters, body: Body, own: Own) -> None:
    """At a held speed, the thrust is taken to meet the resistance."""


class HeldSpeed(Part):
    """Records the thrust, power and fuel with which a speed is held on average.

    A governor keeps the propulsors from racing when they draw air.
    """

    name, kernel = "propulsion", staticmethod(_no_force)
    commands = (Command("power", refusal=_HELD), Command("reverse", refusal=_HELD))

    def __init__(self, craft: OperatingPoint, drive: Drive, power: float, top: float = 1.5) -> None:
        """The tables reach `top` times the craft's speed."""
        self.drive, self.power, self.units = drive, power, propulsor_table(craft, drive)
        least = _LEAST_TOP * math.sqrt(GRAVITY * craft.vessel.length)
        self.speeds = np.linspace(0.0, max(top * craft.path.speed, least), 121)
        self._thrusts = self._thrusts_at(power)

    def _thrusts_at(self, power: float) -> Array:
        return np.transpose([self.drive.thrusts(speed, power) for speed in self.speeds])

    def _working_point(self, block: Block, speed: Array) -> tuple[Array | float, Array]:
        """Return the power that is set, and the thrusts (units, samples) with wet intakes."""
        return self.power, np.array([np.interp(speed, self.speeds, own) for own in self._thrusts])

    def series(self, block: Block) -> dict[str, Array]:
        speed, drive = velocity_aboard(block.motions, block.path_speed).real, self.drive
        if not drive.units:
            return {}
        series, (set_power, wet) = {"propulsion/speed": speed}, self._working_point(block, speed)
        thrust, power = np.zeros((2, len(speed)))
        for n, (unit, own) in enumerate(zip(drive.units, self.units, strict=True)):
            depths = block.series[f"points/{unit.spec.name}/relative_elevation"]
            share = thrust_shares(depths, own.radius, own.running)
            series[f"propulsion/{unit.spec.name}/thrust"] = share * wet[n]
            series[f"propulsion/{unit.spec.name}/exposure"] = 1 - share
            thrust += share * wet[n]
            power += set_power * drive.shares[n] * share**unit.emergence_exponent
        series["propulsion/thrust"], series["propulsion/power"] = thrust, power / 1e3
        fans = 1e3 * block.series.get("cushion/fan_power", 0 * power)
        series["propulsion/fuel_rate"] = drive.fuel_rate(power, fans)
        return series


class Driven(HeldSpeed):
    """Drives the vessel, whose speed then follows from thrust and resistance.

    Without propulsors, the thrust is the resistance at `calm_speed`.
    """

    kernel, frees_speed = staticmethod(propulsion_forces), True  # type: ignore[assignment]
    parameters: Propulsion

    def __init__(
        self,
        craft: OperatingPoint,
        curve: ResistanceCurve,
        power: float,
        top: float,
        calm_speed: float | None = None,
    ) -> None:
        super().__init__(craft, curve.drive, power, top)
        drive, speed, most = curve.drive, craft.path.speed, curve.drive.most_power
        units, calm_power = self.units.copy(), curve.power(speed) if drive.units else 0.0
        units.steady = drive.thrusts(speed, calm_power)
        resistance, hull_drag = surge_drag(craft, curve, self.speeds)
        powers = np.array([power])
        if craft.controllers and np.isfinite(most):
            powers = np.union1d(most * _LEVELS, powers)
        thrusts = [self._thrusts if each == power else self._thrusts_at(each) for each in powers]
        # The thrust astern is nearly linear in the speed.
        ends = [[drive.astern_thrusts(u, each) for u in self.speeds[[0, -1]]] for each in powers]
        at_rest, at_top = np.transpose(ends, (1, 2, 0))
        astern = np.linspace(at_rest, at_top, len(self.speeds), axis=-1)
        time = drive.reversing_time
        reversing = np.array([(0.0, 1.0, 1 / time, max(time / 10, 0.05))], ACTUATOR).view(
            np.recarray
        )
        held = 0.0 if drive.units else float(curve(np.array(calm_speed or speed)))
        self.parameters = Propulsion(
            power=power,
            powers=powers,
            speeds=self.speeds,
            resistance=resistance,
            thrusts=np.stack(thrusts, axis=1),
            astern=astern,
            reversing=reversing,
            calm_power=calm_power,
            held_thrust=np.array([held, -_ASTERN_SHARE * held]),
            hull_drag=hull_drag,
            volume=craft.vessel.mass / craft.vessel.density,
            units=units,
            cog_height=craft.running.cog_height,
        )
        unlimited = "the engines' power has no limit. Give [engine] power_kw."
        power_command = Command("power", 1e3, refusal=None if np.isfinite(most) else unlimited)
        self.commands = (power_command, Command("reverse"))
        self.states = [travel_state("reversing", reversing[0])]
        self.outputs = [Output("power"), *[Output("thrust")] * len(units)]
        self.channels = len(units) + ENVELOPES

    def _working_point(self, block: Block, speed: Array) -> tuple[Array | float, Array]:
        return block.outputs[:, 0], block.outputs[:, 1:].T

    def channels_in(self, waves: Waves, resistance: Array) -> Complex:
        """Return the channels for waves that add this `resistance` (waves,) per amplitude squared.

        The added resistance follows the square of the waves' envelope (Newman 1974).
        """
        water = elevation_transfer(waves, *self.units.intake.T[:2])
        adding, taking = np.sqrt(np.maximum([resistance, -resistance], 0.0))
        return np.column_stack([water, adding, 1j * adding, taking, 1j * taking])


class AtPower(Driven):
    """Drives the vessel on a held course, against the wind and the waves of `driving`."""

    def __init__(self, driving: Driving, power: float) -> None:
        super().__init__(driving.craft, driving.curve, power, top=1.5)
        self._response, resistance = driving.response, self.parameters.resistance
        self.parameters = self.parameters._replace(
            resistance=resistance + driving.wind_drag(self.speeds)
        )

    def transfer(self, waves: Waves) -> Complex:
        return self.channels_in(waves, self._response.resistance_per_wave)
