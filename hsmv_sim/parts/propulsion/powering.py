"""The speed that a power gives: where thrust meets resistance."""

import math
from collections.abc import Callable, Collection

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.calm_water.table import table_range
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import ComputationError, InputError, warn
from hsmv_sim.dynamics.steady_state import CalmWater, calm_water, uses_table
from hsmv_sim.parts.propulsion.drive import Drive
from hsmv_sim.vessel.vessel import Vessel

# Froude numbers at which resistance is computed on the way up from rest; closest about the hump.
_LADDER = (
    0.1, 0.15, 0.225, 0.3, 0.35, 0.4, 0.45, 0.5, 0.56, 0.63, 0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5,
    1.75, 2.0, 2.3, 2.6, 3.0, 3.5, 4.2, 5.0,
)  # fmt: skip
_HUMP = (0.39, 1.01)  # the range of Froude numbers in which the hump is looked for
_CRITICAL = (0.8, 0.9, 0.95, 1.0, 1.1)  # depth Froude numbers, where shallow water has its own hump
_ROUNDING = 1e-4  # the share of the resistance by which thrust may pass an end of the curve


class OffTheCurve(InputError):
    """The balance lies beyond the speed `limit`, at which the curve of resistance ends."""

    def __init__(self, message: str, limit: float) -> None:
        super().__init__(message)
        self.limit = limit


class ResistanceCurve:
    """Calm-water resistance against speed, computed as far up as it is asked for."""

    def __init__(self, vessel: Vessel, depth: float, tick: Callable[[], None]) -> None:
        """`tick` is called before each speed is computed."""
        self.vessel, self.depth, self.drive, self._tick = vessel, depth, Drive(vessel), tick
        self._unit = math.sqrt(GRAVITY * vessel.length)
        rungs = np.append(
            np.array(_LADDER) * self._unit, np.multiply(_CRITICAL, (GRAVITY * depth) ** 0.5)
        )
        self.tabled = uses_table(vessel)
        self.lowest: float
        self.highest: float
        self.lowest, self.highest = (
            table_range(vessel) if self.tabled else (0, _LADDER[-1] * self._unit)
        )
        inside = rungs[(rungs > 1.01 * self.lowest) & (rungs < 0.99 * self.highest)]
        self._rungs = np.unique(np.concatenate([[self.lowest], inside, [self.highest]]))
        self._known: dict[float, CalmWater] = {}

    def exact(self, speed: float) -> CalmWater:
        """The calm-water steady state at `speed`, computed once and kept."""
        if speed not in self._known:
            self._tick()
            self._known[speed] = calm_water(self.vessel, speed, self.depth)
        return self._known[speed]

    def learn(self, states: list[CalmWater]) -> None:
        """Add steady states that were computed elsewhere to the curve."""
        self._known.update({state.running.speed: state for state in states})

    def pushes(self, speed: float) -> Array:
        """The forward force per unit of each thrust, at the nearest computed speed, (units,)."""
        nearest = min(self._known, key=lambda known: abs(known - speed))
        return self.drive.effects(self._known[nearest].running.attitude)[:, 0]

    def cover(self, low: float, high: float) -> None:
        """Compute the curve over these speeds, leaving out any that has no steady state."""
        rungs = self._rungs if self.tabled else self._rungs[::2]  # Each takes a steady flow.
        first = max(int(np.searchsorted(rungs, low, "right")) - 1, 0)
        for rung in rungs[first : np.searchsorted(rungs, high) + 1]:
            if rung > 0:
                self._is_steady(rung)

    def __call__(self, speeds: Array, components: Collection[str] | None = None) -> Array:
        """The resistance, interpolated between the computed speeds and scaled by U² beyond them.

        `components` chooses some of its parts.
        """
        from scipy.interpolate import PchipInterpolator

        known = np.array(sorted(speed for speed in self._known if speed > 0))
        if not known.size:
            return np.zeros(np.shape(speeds))
        # Speeds that nearly coincide would turn rounding into slope; the later one stays.
        known = known[np.append(np.diff(known) > 2e-3 * known[1:], True)]
        drags = (self._known[speed].components for speed in known)
        totals = [sum(own.get(name, 0.0) for name in components or own) for own in drags]
        factors = np.array(totals) / known**2
        within = np.clip(speeds, known[0], known[-1])
        smooth = PchipInterpolator(known, factors)(within) if len(known) > 1 else factors[0]
        return np.asarray(smooth * speeds * np.abs(speeds))

    def power(self, speed: float) -> float:
        """The brake power that holds `speed` in calm water."""
        total = self.exact(speed).total
        return self.drive.power_for(speed, self.pushes(speed), total)

    def speed_at(
        self,
        power: float,
        extra: Callable[[float], float] | None = None,
        kept: Array | float = 1.0,
        tolerance: float = 3e-4,
    ) -> float:
        """The lowest speed at which the thrust of `power` balances the resistance.

        extra : the resistance beyond that of calm water, at any speed.
        kept : (units,) the mean share of its thrust that each propulsor keeps.
        tolerance : the relative error in speed at which the iteration stops.
        """
        from scipy.optimize import brentq

        def surplus(speed: float) -> float:
            thrust = (kept * self.pushes(speed)) @ self.drive.thrusts(speed, power)
            return float(thrust - self(np.array(speed)) - (extra(speed) if extra else 0.0))

        def root() -> float:
            """The balancing speed, or an end of the bracket if a new point moved it beyond."""
            if surplus(above) >= 0:
                return above
            if surplus(below) <= 0:
                return below
            return float(brentq(surplus, below, above, xtol=1e-7 * above))

        below, above = self._bracket(power, surplus)
        speed = root()
        for _ in range(5):
            self.exact(speed)
            better = root()
            if abs(better - speed) < tolerance * speed:
                break
            speed = better
        return speed

    def _bracket(self, power: float, surplus: Callable[[float], float]) -> tuple[float, float]:
        """The speeds between which the `surplus` of thrust first vanishes."""
        self.exact(self._rungs[self._rungs > 0][0])
        slack = _ROUNDING * self.exact(self.lowest).total
        if surplus(self.lowest) <= -slack:
            raise self._beyond(power, "less than", self.lowest)
        below = self.lowest
        for rung in self._rungs[1:]:
            # Where a rung has no steady state, the balance may still lie below it.
            speed, failed = rung, None
            while below < rung:
                try:
                    slack = _ROUNDING * self.exact(speed).total
                except ComputationError as error:
                    failed = speed, error
                else:
                    if surplus(speed) <= slack:
                        return below, speed
                    below = speed
                if failed:
                    if failed[0] < 1.01 * below or below == 0:
                        raise failed[1]
                    speed = (below + failed[0]) / 2
        raise self._beyond(power, "more than", self.highest)

    def _beyond(self, power: float, side: str, limit: float) -> InputError:
        if limit == 0:
            return InputError(
                f"{power / 1e3:.5g} kW makes no headway against this wind and sea. Raise the power."
            )
        reason = f"Fn {_LADDER[-1]:g}, the limit of every method. Check the power and its unit"
        if self.tabled:
            reason = "the end of [resistance.table]. Extend the table, or change the power"
        message = f"{power / 1e3:.5g} kW gives {side} {limit / KNOT:.3g} kn, {reason}."
        return OffTheCurve(message, limit)

    def _is_steady(self, speed: float) -> bool:
        try:
            self.exact(speed)
        except ComputationError:
            return False
        return True

    def check_hump(self, power: float, speed: float) -> None:
        """Warn if a fast vessel, which `power` brings to `speed`, has not got over its hump.

        The hump is where resistance over speed squared is greatest, or any later speed at which
        the power needed has a peak.
        """
        low, high = (froude * self._unit for froude in _HUMP)
        rungs = self._rungs[(self._rungs > low) & (self._rungs < high)]
        if not rungs.size or speed >= rungs[-1]:
            return
        rungs = np.array([rung for rung in rungs if self._is_steady(rung)])
        if not rungs.size:
            return
        factors = np.array([self.exact(rung).total / rung**2 for rung in rungs])
        powers = np.array([self.power(rung) for rung in rungs])
        peaks = np.flatnonzero((np.diff(powers) < 0) & (powers[:-1] > power))
        hump = max([int(factors.argmax()), *peaks])
        if factors[hump] < 1.01 * factors[hump:].min():  # the curve has none, or ends before it
            return
        needed = powers[: hump + 1].max()
        meant_to = self.vessel.spec.category == "fast-small-craft" or speed > 0.8 * rungs[hump]
        meant_to |= needed <= self.drive.most_power < np.inf
        if speed < rungs[hump] and power < needed and (meant_to or peaks.size):
            warn(
                f"{power / 1e3:.5g} kW is too little to pass the resistance hump at "
                f"{rungs[hump] / KNOT:.3g} kn, which takes {needed / 1e3:.4g} kW in calm water. "
                f"The vessel stays at {speed / KNOT:.3g} kn. Raise the power, or lighten the "
                "vessel."
            )
