"""The steering as a part, with the gains of its autopilot."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import note, warn
from hsmv_sim.display import position
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.actuator import travel_state
from hsmv_sim.parts.base.body import SWAY, YAW
from hsmv_sim.parts.base.part import Block, Command, Instability, Output, Part, State, Tuning
from hsmv_sim.parts.steering.autopilot import SlowSteering
from hsmv_sim.parts.steering.estimate import estimated_rudders
from hsmv_sim.parts.steering.kernel import CHANNELS, GEAR, OUTPUTS, Steering, steering_forces
from hsmv_sim.parts.steering.schema import GAINS, RudderSpec
from hsmv_sim.parts.steering.units import SteeringUnits, has_steering
from hsmv_sim.sea.channels import elevation_transfer, orbital_transfer
from hsmv_sim.sea.waves import Waves

# On a held path, soft springs hold the course up to the first of these Froude numbers, and the
# autopilot does from the second.
STEERAGE_FROUDE = (0.1, 0.2)
_LOOK_AHEAD = 50.0  # in lengths; the autopilot aims for a held path so far ahead
_RADIUS = 10.0  # in lengths, of the turn to a new course
_ENLARGED = (1.0, 2.0, 4.0)  # factors on an estimated area, until the course can be held
# Factors on the proportional and the derivative gain, to try if roll makes the design unstable.
_RETUNED = ((1, 1), (0.5, 1), (0.5, 0.5), (1, 2), (0.2, 0.5), (0.1, 0.1), (2, 4))


class SteeringPart(Part):
    """Rudders, steerable waterjets and pods, under one helm.

    rudders : the vessel's own, or those that are estimated for it.
    """

    name, kernel = "steering", staticmethod(steering_forces)
    tuning, is_device, is_nearly_linear = Tuning.COURSE_KEEPING, False, True
    outputs = tuple(map(Output, OUTPUTS))
    commands = (Command("angle", math.pi / 180), Command("course", math.pi / 180))
    parameters: Steering

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        vessel = craft.vessel
        steers = craft.body.free[YAW] and vessel.spec.autopilot.gains != "springs"
        if craft.path.speed == 0 or not (steers or vessel.spec.rudder):
            return None
        return cls(craft, bool(steers))

    def __init__(self, craft: OperatingPoint, steers: bool) -> None:
        vessel, self._units, self._steers = craft.vessel, SteeringUnits(craft), steers
        self.is_estimated = not has_steering(vessel)
        self.rudders = estimated_rudders(craft) if self.is_estimated else list(vessel.spec.rudder)
        gears, units = self._units.tables(self.rudders)
        ramp = float(np.interp(craft.running.froude, STEERAGE_FROUDE, (0.0, 1.0)))
        self.steerage = steers * ramp**2 * (3 - 2 * ramp)
        passing = vessel.length / craft.path.speed
        self.parameters = Steering(
            gears=gears,
            units=units,
            gains=np.zeros(3),
            weight=0.0,
            track_gain=craft.body.free[SWAY] / (_LOOK_AHEAD * vessel.length),
            forgetting=math.sqrt(GRAVITY / vessel.length),
            turning=np.array([(-np.inf, np.inf, 1 / (_RADIUS * passing), passing)], GEAR).view(
                np.recarray
            ),
            nonlinear=craft.nonlinear,
            density=vessel.density,
            cog_height=craft.running.cog_height,
        )
        self.states = [*(travel_state("steering angle", gear) for gear in gears), State("integral")]
        self.states.append(State("steered course", kind="lag"))
        if not craft.nonlinear:
            self.states = [State(state.name, kind=state.kind) for state in self.states]
        self.channels = CHANNELS * len(units)

    def transfer(self, waves: Waves) -> Complex:
        x, y, z = self.parameters.units.intake.T
        flow = orbital_transfer(waves, x, y, -self.parameters.cog_height - z)[:2]
        channels = np.stack([elevation_transfer(waves, x, y), *flow], axis=-1)
        return channels.reshape(len(waves), self.channels)

    def tune(self, craft: OperatingPoint, model: Model) -> Model:
        spec = craft.vessel.spec.autopilot
        if not (self._steers and self.parameters.gears[0].highest):
            return model
        if spec.gains == "own":
            gains = np.array([getattr(spec, key) or 0.0 for key in GAINS])
            return self._with_gains(model, gains)
        for factor in _ENLARGED if self.is_estimated else _ENLARGED[:1]:
            if factor > 1:
                self.rudders = estimated_rudders(craft, factor)
                units = self._units.tables(self.rudders)[1]
                self.parameters = self.parameters._replace(units=units)
                model = model.with_part(self)
            slow = SlowSteering(craft, model.without_devices, self, self.parameters.gears)
            gains, holds = slow.design()
            if holds:
                break
        return self._with_gains(model, gains)

    def retune(self, craft: OperatingPoint, model: Model) -> Model:
        """Keep the designed gains if the whole vessel is stable, or else look for some nearby."""
        gains = model.parameters[self].gains
        if craft.vessel.spec.autopilot.gains != "auto" or self.steerage < 1 or not gains.any():
            return model
        trials = (self._with_gains(model, gains * [p, d, p]) for p, d in _RETUNED[1:])
        if not craft.linearise(model).growing.size:
            return model
        return next((each for each in trials if not craft.linearise(each).growing.size), model)

    def _with_gains(self, model: Model, gains: Array) -> Model:
        own = model.parameters[self]._replace(gains=gains, weight=self.steerage)
        if gains[2]:  # It fades too slowly to matter, but the linear model has no root at zero.
            own = own._replace(forgetting=1e-5 * self.parameters.forgetting)
        return model.with_part(self, own)

    def with_free_course(self, parameters: Steering) -> Steering:
        return parameters._replace(weight=1.0, track_gain=0.0)

    def series(self, block: Block) -> dict[str, Array]:
        series = super().series(block)
        for name in ("steering/angle", "steering/course_error"):
            series[name] = np.degrees(series[name])
        return series

    def check(self, craft: OperatingPoint) -> None:
        if self.is_estimated:
            places = " and ".join(position(rudder.at_m) for rudder in self.rudders)
            note(
                f"No steering is given, so a rudder of {self.rudders[0].area_m2:.3g} m² is assumed "
                f"at {places}. Give [[rudder]], or a propulsor's steering_limit_deg."
            )
        for rudder, unit in zip(self.rudders, self.parameters.units, strict=False):
            _check_immersion(rudder, unit.running, craft.path.speed)

    def instability(self, craft: OperatingPoint, modes: Sequence[str]) -> Instability | None:
        if not (self.steerage and {"sway", "yaw"} & set(modes)):
            return None
        if craft.vessel.spec.autopilot.gains == "own":
            cure = 'Check the gains of [autopilot], or set gains = "auto" there'
            return Instability("your autopilot does not hold its course", cure)
        cure = "Give it skegs or larger steering, or move the weight aft"
        return Instability("no autopilot holds its course with this steering", cure)


def _check_immersion(rudder: RudderSpec, wet: float, speed: float) -> None:
    if wet < 0.5:
        warn(
            f"In calm water at {speed / KNOT:.3g} kn only {wet:.0%} of the rudder at "
            f"{position(rudder.at_m)} is under water, and it steers badly with less than half. "
            "Lower it."
        )


PART = SteeringPart
