"""The lifting surfaces as a part: trimmed at the running attitude, and moved by ride control."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.base.part import Block, Instability, SteadyLift, SteadyLoad, Tuning
from hsmv_sim.parts.foils import flight, ride_control, validity
from hsmv_sim.parts.foils.surfaces import Surfaces
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.vessel import Vessel


class FoilLift(SteadyLift):
    """The steady lift of the foils, tabs and interceptors, for finding the running attitude."""

    def __init__(self, vessel: Vessel) -> None:
        self.vessel, self.can_fly = vessel, bool(vessel.spec.foil)
        self._flies = vessel.spec.control.flying_height_m is not None

    def force(self, speed: float, attitude: Attitude) -> Array:
        return Surfaces(self.vessel, speed, attitude).steady_force

    def held_attitude(self, speed: float) -> Attitude | None:
        return flight.attitude_on_flaps(self.vessel, speed) if self._flies else None

    def load(self, running: RunningAttitude) -> SteadyLoad:
        surfaces = flight.trimmed(running)
        lift, _, moment = surfaces.steady_force[2:5]
        if self._flies:
            share = flight.flown_share(self.vessel, running.speed)
            lift, moment = share * self.vessel.mass * GRAVITY, 0.0
        names = (str(spec.name) for spec in self.vessel.spec.surfaces)
        lifts = dict(zip(names, surfaces.steady("lift").tolist(), strict=True))
        return SteadyLoad(lift, moment, {"foils": float(surfaces.steady("drag").sum())}, lifts)


class FoilPart(Surfaces):
    """The lifting surfaces in the equations of motion, with their ride control."""

    tuning, is_device, own_drag = Tuning.FLAPS, False, "foils"

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        if not craft.vessel.spec.surfaces:
            return None
        running = craft.running
        return cls(craft.vessel, running.speed, running.attitude, flight.trimmed(running).flaps)

    @classmethod
    def steady_lift(cls, vessel: Vessel) -> SteadyLift | None:
        return FoilLift(vessel) if vessel.spec.surfaces else None

    def tune(self, craft: OperatingPoint, model: Model) -> Model:
        kind = self.vessel.spec.control.gains
        if kind == "off" or not self.layout.actuators:
            return model
        if kind == "own":
            gains = ride_control.own_gains(self)
        else:
            gains = ride_control.design_gains(craft, model, self)
        working = [actuator.stuck is None for actuator in self.layout.actuators]
        return ride_control.with_gains(model, self, gains * np.array(working)[:, None])

    def series(self, block: Block) -> dict[str, Array]:
        series = super().series(block)
        for command in self.commands:  # The kernel gives the travel from the steady setting.
            name = f"{self.group}/{command.name}"
            series[name] = (series[name] - command.offset) / command.scale
        return series

    def check(self, craft: OperatingPoint) -> None:
        validity.check_foils(self, craft.depth)
        validity.check_take_off(self.vessel, self.speed)
        validity.check_flight(self)

    def instability(self, craft: OperatingPoint, modes: Sequence[str]) -> Instability | None:
        kind = self.vessel.spec.control.gains
        if kind == "own":
            return Instability(None, 'Check the size and sign of the gains, or set gains = "auto"')
        if kind == "off" and self.layout.actuators:
            return Instability(None, 'Set [control] gains = "auto", or check the loading')
        return None


PART = FoilPart
