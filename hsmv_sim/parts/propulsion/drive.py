"""The engines and all their propulsors, in steady running."""

import math
from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.parts.propulsion.fitting import installed, intake
from hsmv_sim.parts.propulsion.waterjet import Waterjet
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.vessel import Vessel

# A high-speed diesel, after the Fourth IMO Greenhouse Gas Study (Faber et al. 2020).
_BASE_FUEL = 185.0  # g/kWh
_FUEL_BY_LOAD = (0.455, -0.710, 1.280)
_REVERSING = 3.0  # the time in which a waterjet's bucket closes, times sqrt(L / g)


class Drive:
    """The engines and propulsors. Every power is the brake power of all engines together, in W."""

    def __init__(self, vessel: Vessel) -> None:
        from hsmv_sim.parts.propulsion.propeller import Propeller

        self.vessel, self.engine = vessel, vessel.spec.engine
        self.units: list[Waterjet | Propeller] = [
            installed(vessel, jet) for jet in vessel.spec.waterjet
        ]
        self.units += [Propeller(spec, vessel.density) for spec in vessel.spec.propeller]
        self.shares = np.array([unit.spec.power_share for unit in self.units])
        self.shares /= self.shares.sum()

    @property
    def most_power(self) -> float:
        return 1e3 * (self.engine.power_kw or np.inf)

    def _delivered(self, power: float) -> Array:
        return np.asarray(power * self.engine.transmission_efficiency * self.shares)

    def thrusts(self, speed: float, power: float) -> Array:
        """The thrust of each propulsor before the thrust deduction, in N, (units,)."""
        pairs = zip(self.units, self._delivered(power), strict=True)
        return np.array([unit.thrust(speed, delivered) for unit, delivered in pairs])

    def gross_thrusts(self, speed: float, power: float) -> Array:
        """The force of each propulsor that steering turns, in N: a jet's is its whole momentum."""
        pairs = zip(self.units, self._delivered(power), strict=True)
        return np.array([unit.gross_thrust(speed, delivered) for unit, delivered in pairs])

    def astern_thrusts(self, speed: float, power: float) -> Array:
        """The thrust of each propulsor when it is reversed, which is negative, in N."""
        pairs = zip(self.units, self._delivered(power), strict=True)
        return np.array([unit.astern_thrust(speed, delivered) for unit, delivered in pairs])

    @property
    def reversing_time(self) -> float:
        usual = _REVERSING * (1 + bool(self.vessel.spec.propeller))
        return self.engine.reversing_time_s or usual * math.sqrt(self.vessel.length / GRAVITY)

    def effects(self, attitude: Attitude) -> Array:
        """The force and moment on the vessel per unit of each thrust, in level axes, (units, 6)."""
        rows = []
        for spec in (unit.spec for unit in self.units):
            angle = np.radians(spec.angle_deg)
            force = attitude.rotation @ [np.cos(angle), 0.0, np.sin(angle)]
            arm = attitude.rotation @ (spec.at_m - self.vessel.cog)
            rows.append((1 - spec.thrust_deduction) * np.append(force, np.cross(arm, force)))
        return np.array(rows)

    def depths(self, attitude: Attitude) -> Array:
        """The depth of each propulsor's intake below the calm water, (units,)."""
        places = np.array([intake(unit.spec) for unit in self.units])
        return -attitude.height(places, self.vessel.lines.midship_x)

    def check_intakes(self, speeds: Array, attitudes: Sequence[Attitude]) -> None:
        """Warn once of each propulsor that runs near the surface, or above it, in calm water."""
        depths = np.transpose([self.depths(attitude) for attitude in attitudes])
        for unit, own in zip(self.units, depths, strict=True):
            if (depth := own.min()) < 0.5 * unit.radius:
                warn(
                    f"In calm water at {speeds[own.argmin()] / KNOT:.3g} kn {unit.spec.name!r} "
                    f"takes its water {abs(depth):.2g} m {'above' if depth < 0 else 'below'} the "
                    f"surface. It needs half its radius ({0.5 * unit.radius:.2g} m) of water, or "
                    "it draws air and takes more power than is given here. Check its height."
                )

    def power_for(self, speed: float, pushes: Array, resistance: float) -> float:
        """The power that overcomes `resistance` at `speed`.

        pushes : (units,) the forward force on the vessel per unit of each thrust.
        """
        from scipy.optimize import brentq

        def surplus(power: float) -> float:
            return float(pushes @ self.thrusts(speed, power)) - resistance

        if surplus(0.0) >= 0:
            return 0.0
        high = 2 * max(resistance, -surplus(0.0)) * (speed + 1)
        for _ in range(20):
            if surplus(high) >= 0:
                return float(brentq(surplus, 0.0, high, rtol=1e-10))
            high *= 4
        raise InputError(
            f"No power drives {self.vessel.spec.name} at {speed / KNOT:.3g} kn: the propulsors "
            "give no thrust. Check their curves, and that they are under water at that speed."
        )

    def fuel_rate(self, power: Array, fans: Array | float = 0.0) -> Array:
        """The fuel consumption in kg/h. A cushion's `fans` burn at the main engines' g/kWh."""
        engine, load = self.engine, power / self.most_power
        if engine.fuel_g_kwh is not None:
            specific = np.interp(load, engine.load or (1.0,), engine.fuel_g_kwh)
        else:
            usual = np.minimum(load, 1.0) if engine.power_kw else 0.8
            specific = _BASE_FUEL * np.polyval(_FUEL_BY_LOAD, usual)
        return np.asarray(specific * (power + fans) / 1e6)

    def check(self, speeds: Array, powers: Array) -> None:
        """Say what is assumed, and warn once of each kind of working point that is out of range."""
        if self.engine.fuel_g_kwh is None:
            note(
                f"The engines are assumed to burn a high-speed diesel's {_BASE_FUEL:g} g/kWh, and "
                "more at low load. Set [engine] fuel_g_kwh to change it."
            )
        loads = powers[powers > 0] / self.most_power
        if (known := self.engine.load) and loads.size and loads.min() < known[0] - 1e-9:
            warn(
                f"The engine runs at {100 * loads.min():.0f} % load, below the "
                f"{100 * known[0]:.0f} % at which its fuel curve starts, so fuel is too low there. "
                "Extend the curve."
            )
        if known and (above := loads[(loads > known[-1] + 1e-9) & (loads < 1 + 1e-9)]).size:
            warn(
                f"The engine runs at {100 * above.max():.0f} % load, above the "
                f"{100 * known[-1]:.0f} % at which its fuel curve ends, and the last value is "
                "used. Extend the curve."
            )
        for number, unit in enumerate(self.units):
            for speed, power in zip(speeds, powers, strict=True):
                if power > 0 and (text := unit.complaint(speed, self._delivered(power)[number])):
                    warn(f"At {speed / KNOT:.3g} kn, {unit.spec.name!r} {text}.")
                    break
