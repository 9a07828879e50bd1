"""A propeller in steady running, from its open-water curves."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from hsmv_sim.parts.propulsion.schema import PropellerSpec


@dataclass(frozen=True)
class Propeller:
    """A propeller, in SI units. `speed` is the vessel's, and rates are in revolutions a second."""

    spec: PropellerSpec
    density: float

    @property
    def radius(self) -> float:
        return self.spec.diameter_m / 2

    @property
    def emergence_exponent(self) -> float:
        return self.spec.emergence_exponent

    @cached_property
    def _curves(self) -> PchipInterpolator:
        values = np.column_stack([self.spec.thrust_coefficient, self.spec.torque_coefficient])
        return PchipInterpolator(self.spec.advance_ratio, values)

    def _advance_ratio(self, speed: float, rate: float) -> float:
        return speed * (1 - self.spec.wake_fraction) / (rate * self.spec.diameter_m)

    def _coefficients(self, speed: float, rate: float) -> tuple[float, float]:
        """K_T and K_Q, extrapolated along the end tangents but never falling towards J = 0."""
        ratio = self._advance_ratio(speed, rate)
        within = np.clip(ratio, self.spec.advance_ratio[0], self.spec.advance_ratio[-1])
        beyond = (ratio - within) * self._curves(within, 1)
        thrust, torque = self._curves(within) + (beyond.clip(0.0) if ratio < within else beyond)
        return float(thrust), float(torque)

    def rate(self, speed: float, power: float) -> float:
        """The rate of revolution at which the propeller absorbs the delivered `power`."""
        useful = max(power, 1e-9) * self.spec.rotative_efficiency
        wanted = useful / (2 * math.pi * self.density * self.spec.diameter_m**5)

        def excess(rate: float) -> float:
            return self._coefficients(speed, rate)[1] * rate**3 - wanted

        low = high = (wanted / self.spec.torque_coefficient[0]) ** (1 / 3)
        while excess(high) < 0:
            high *= 2
        while excess(low) > 0:
            low /= 2
        return float(brentq(excess, low, high, xtol=1e-12 * high)) if high > low else low

    def thrust(self, speed: float, power: float) -> float:
        rate = self.rate(speed, power)
        return self.density * rate**2 * self.spec.diameter_m**4 * self._coefficients(speed, rate)[0]

    def gross_thrust(self, speed: float, power: float) -> float:
        return max(self.thrust(speed, power), 0.0)

    def astern_thrust(self, speed: float, power: float) -> float:
        """Open-water curves do not reach that far, so the pull astern is the same at any speed."""
        return -self.spec.astern_share * self.thrust(0.0, power)

    def complaint(self, speed: float, power: float) -> str | None:
        """Why this working point lies outside what the model covers, if it does."""
        ratio = self._advance_ratio(speed, self.rate(speed, power))
        first, last = self.spec.advance_ratio[0], self.spec.advance_ratio[-1]
        if not first - 1e-9 <= ratio <= last + 1e-9:
            return (
                f"works at J = {ratio:.2f}, outside its curves ({first:g} to {last:g}), which are "
                "continued as straight lines. Extend the curves"
            )
        inflow = speed * (1 - self.spec.wake_fraction)
        thrust = self.thrust(speed, power)
        if inflow > 0 and thrust > 0:
            loading = thrust / (self.density * inflow**2 * math.pi * self.radius**2 / 2)
            found = thrust * inflow / (power * self.spec.rotative_efficiency)
            if found > ideal_efficiency(loading):
                return (
                    f"has an efficiency of {found:.3f} at J = {ratio:.2f}, above the "
                    f"{ideal_efficiency(loading):.3f} of an ideal disc. Check its curves"
                )
        return None


def ideal_efficiency(loading: float) -> float:
    """The efficiency of an actuator disc at the thrust loading coefficient `loading`."""
    return 2 / (1 + math.sqrt(1 + loading))
