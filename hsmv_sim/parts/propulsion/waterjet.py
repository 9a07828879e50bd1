"""A waterjet in steady running, by the balances of momentum and energy (Faltinsen 2005, 2.11)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from hsmv_sim.constants import GRAVITY
from hsmv_sim.parts.propulsion.inflow import ingested
from hsmv_sim.parts.propulsion.schema import WaterjetSpec
from hsmv_sim.schema import given

_AIR_OVER_VAPOUR = 99.6e3  # Pa: the atmosphere's pressure less that of water vapour at 15 °C
_CAPTURE_WIDTH = 1.3  # of the stream that enters, in widths of the inlet (the 21st ITTC)
# A typical intake of Davis (1996): the jet is twice and two thirds as fast as the water in the
# duct, which loses this share of its velocity head when it is drawn hard.
_DUCT_OVER_JET, _DUCT_LOSS = math.sqrt(1.6 / 0.6), 0.6


@dataclass(frozen=True)
class Waterjet:
    """A waterjet, in SI units. `speed` is the vessel's, and `jet_speed` is relative to it."""

    spec: WaterjetSpec
    density: float
    height: float  # of the nozzle above the water
    layer: Callable[[float], float] | None = None  # the boundary layer's thickness at any speed
    emergence_exponent = 1.0  # air takes away power as it takes away thrust

    @property
    def radius(self) -> float:
        """The jet's radius, also taken as that of the inlet when the inlet emerges."""
        return given(self.spec.jet_diameter_m) / 2

    @property
    def inlet_width(self) -> float:
        return self.spec.inlet_width_m or 2 * self.radius * _DUCT_OVER_JET

    def flow(self, jet_speed: float) -> float:
        return math.pi * self.radius**2 * jet_speed

    def inflow(self, speed: float, jet_speed: float) -> tuple[float, float]:
        """The momentum and the kinetic energy of the inflow, over those of the free stream."""
        wake, energy_wake = self.spec.wake_fraction, self.spec.energy_wake_fraction
        if wake is not None:
            return 1 - wake, (1 - wake) ** 2 if energy_wake is None else 1 - energy_wake
        if energy_wake is not None:
            return math.sqrt(1 - energy_wake), 1 - energy_wake
        if self.layer is None or speed <= 0:
            return 1.0, 1.0
        # An idling jet is taken to draw the same water as one that is as fast as the vessel.
        flux = self.flow(max(jet_speed / speed, 1.0)) / (_CAPTURE_WIDTH * self.inlet_width)
        return ingested(flux, self.layer(speed))

    def ram_head(self, speed: float, jet_speed: float) -> float:
        """The head that the vessel's speed gives the water at the pump, in m."""
        recovered = self.inflow(speed, jet_speed)[1] - self.spec.inlet_loss
        return recovered * speed**2 / (2 * GRAVITY)

    def suction_head(self, speed: float, jet_speed: float) -> float:
        """The net positive suction head, in m, of a pump at the height of the nozzle."""
        still = _AIR_OVER_VAPOUR / (self.density * GRAVITY) - self.height
        return still + self.ram_head(speed, jet_speed)

    def head(self, speed: float, jet_speed: float) -> float:
        """The head that the pump must give, in m."""
        leaving = (1 + self.spec.nozzle_loss) * jet_speed**2 / (2 * GRAVITY) + self.height
        return leaving - self.ram_head(speed, jet_speed)

    def jet_speed(self, speed: float, power: float) -> float:
        """The jet speed at a delivered `power`, from rho g Q H = power times pump efficiency."""
        from scipy.optimize import brentq

        useful = power * self.spec.pump_efficiency * self.spec.rotative_efficiency
        lifted = useful / (self.density * GRAVITY * self.flow(1.0))

        def excess(jet_speed: float) -> float:
            return self.head(speed, jet_speed) - lifted / jet_speed

        high = 2 * (abs(speed) + math.cbrt(2 * GRAVITY * lifted))
        if high == 0 or excess(low := 1e-9 * high) >= 0:
            return 0.0
        return float(brentq(excess, low, high, xtol=1e-13 * high))

    def thrust(self, speed: float, power: float) -> float:
        jet_speed = self.jet_speed(speed, power)
        inflow = speed * self.inflow(speed, jet_speed)[0]
        return self.density * self.flow(jet_speed) * (jet_speed - inflow)

    def gross_thrust(self, speed: float, power: float) -> float:
        jet_speed = self.jet_speed(speed, power)
        return self.density * self.flow(jet_speed) * jet_speed

    def astern_thrust(self, speed: float, power: float) -> float:
        """The bucket turns the jet forward, and the inlet still drags."""
        turned = (1 + self.spec.astern_share) * self.gross_thrust(speed, power)
        return self.thrust(speed, power) - turned

    def complaint(self, speed: float, power: float) -> str | None:
        """Why this working point lies outside what the model covers, if it does."""
        jet_speed = self.jet_speed(speed, power)
        drawn = jet_speed * (2 * self.radius / self.inlet_width) ** 2
        most = math.sqrt(
            2 * GRAVITY * max(self.suction_head(speed, jet_speed), 0.0) / (1 + _DUCT_LOSS)
        )
        if drawn <= most:
            return None
        return (
            f"draws water through its intake at {drawn:.3g} m/s, above the {most:.3g} m/s at which "
            "the intake cavitates, so it cannot give this thrust. Give a larger jet_diameter_m or "
            "inlet_width_m"
        )
