"""The vessel's rudders and steerable propulsors as the kernel's tables, at one speed."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array, Records
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import ComputationError, InputError, quiet
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.steady_state import calm_water
from hsmv_sim.parts.foils.theory import lift_slope
from hsmv_sim.parts.propulsion.drive import Drive
from hsmv_sim.parts.propulsion.fitting import intake
from hsmv_sim.parts.propulsion.kernel import wet_share
from hsmv_sim.parts.propulsion.schema import PropellerSpec, PropulsorSpec, WaterjetSpec
from hsmv_sim.parts.propulsion.waterjet import Waterjet
from hsmv_sim.parts.steering.fitting import ASPECT_RATIO
from hsmv_sim.parts.steering.kernel import GEAR, UNIT
from hsmv_sim.parts.steering.schema import RudderSpec
from hsmv_sim.schema import given
from hsmv_sim.vessel.vessel import Vessel

JET_LIMIT_DEG = 30.0
_RATE_DEG, _LAG = 20.0, 0.2  # per and times sqrt(L / g)
_STRUT_AREA = 0.6  # of a pod, over the square of its propeller's diameter
_RACE_LENGTH = 3.0  # in diameters; a rudder further astern of a propeller is clear of its race


def steering_limit_deg(vessel: Vessel, propulsor: PropulsorSpec) -> float:
    if propulsor.steering_limit_deg is not None:
        return propulsor.steering_limit_deg
    steers = isinstance(propulsor, WaterjetSpec) and not vessel.spec.rudder
    return JET_LIMIT_DEG * steers


def has_steering(vessel: Vessel) -> bool:
    """Whether the vessel file says how the vessel is steered, if only by a fixed rudder."""
    propulsors = (*vessel.spec.waterjet, *vessel.spec.propeller)
    return bool(vessel.spec.rudder) or any(steering_limit_deg(vessel, p) for p in propulsors)


def usual_rate_deg_s(vessel: Vessel) -> float:
    return _RATE_DEG / math.sqrt(vessel.length / GRAVITY)


class SteeringUnits:
    """The tables of `gears` and `units`, for given rudders and the vessel's own propulsors."""

    def __init__(self, craft: OperatingPoint) -> None:
        self._craft, self._vessel = craft, craft.vessel
        propelled = self._vessel.spec.waterjet or self._vessel.spec.propeller
        self._drive = Drive(self._vessel) if propelled else None
        self._power = _calm_power(craft, self._drive) if self._drive else 0.0

    def tables(self, rudders: Sequence[RudderSpec]) -> tuple[Records, Records]:
        vessel, rows = self._vessel, []
        for rudder in rudders:
            rows.append((rudder.limit_deg, rudder.rate_deg_s, self._rudder(rudder)))
        for n, unit in enumerate(self._drive.units if self._drive else ()):
            spec = unit.spec
            gear = steering_limit_deg(vessel, spec), spec.steering_rate_deg_s
            if gear[0] or isinstance(unit, Waterjet):
                rows.append((*gear, self._propulsor(n)))
            if gear[0] and isinstance(spec, PropellerSpec) and spec.strut_area_m2 != 0:
                rows.append((*gear, self._rudder(_strut(spec))))
        kinds = [(limit, rate or usual_rate_deg_s(vessel)) for limit, rate, _ in rows]
        distinct = sorted(set(kinds), reverse=True)
        lag = vessel.spec.autopilot.lag_s or _LAG * math.sqrt(vessel.length / GRAVITY)
        gears = [(*np.radians([-limit, limit, rate]), lag) for limit, rate in distinct]
        units = np.zeros(len(rows), UNIT)
        for n, (_, _, row) in enumerate(rows):
            row |= {"gear": distinct.index(kinds[n]), "side": 1.0 if row["place"][0] > 0 else -1.0}
            for column, value in row.items():
                units[column][n] = value
        return np.array(gears, GEAR).view(np.recarray), units.view(np.recarray)

    def _level(self, place: Sequence[float]) -> Array:
        return np.asarray(self._craft.running.attitude.rotation @ (place - self._vessel.cog))

    def _rudder(self, rudder: RudderSpec) -> dict[str, Any]:
        place, span = self._level(rudder.at_m), given(rudder.span_m)
        depth = -self._craft.running.cog_height - place[2]
        return {
            "place": place,
            "intake": place,
            "size": span,
            "running": np.clip(0.5 + depth / span, 1e-6, 1.0),
            "area": rudder.area_m2,
            "slope": rudder.lift_slope or lift_slope(2 * math.pi, span**2 / rudder.area_m2, 0.0),
            "stall": rudder.max_lift_coefficient,
            "vent_angle": math.radians(rudder.ventilation_angle_deg),
            "race": self._race(rudder),
        }

    def _race(self, rudder: RudderSpec) -> float:
        """Return what the propellers ahead of a rudder add to the square of its inflow.

        It is the mean over the blade, of which a share lies in the race (Faltinsen 2005, 10.93).
        """
        if self._drive is None:
            return 0.0
        (x, y, z), span, total = rudder.at_m, given(rudder.span_m), 0.0
        thrusts = self._drive.thrusts(self._craft.path.speed, self._power)
        for unit, thrust in zip(self._drive.units, thrusts, strict=True):
            ahead, aside, above = np.subtract(unit.spec.at_m, (x, y, z))
            if isinstance(unit, Waterjet) or not 0 < ahead < 2 * _RACE_LENGTH * unit.radius:
                continue
            reach = math.sqrt(max(unit.radius**2 - aside**2, 0.0))
            share = max(min(above + reach, span / 2) - max(above - reach, -span / 2), 0.0) / span
            pressure = max(thrust, 0.0) / (math.pi * unit.radius**2)
            total += share * 2 * pressure / self._vessel.density
        return total

    def _propulsor(self, number: int) -> dict[str, Any]:
        drive, speed = given(self._drive), self._craft.path.speed
        unit, inlet = drive.units[number], self._level(intake(drive.units[number].spec))
        slower, gross = (
            drive.gross_thrusts(own, self._power)[number] for own in (speed / 2, speed)
        )
        flow = 0.0
        if isinstance(unit, Waterjet):
            flow = math.sqrt(gross * unit.density * unit.flow(1.0))
        depth = -self._craft.running.cog_height - inlet[2]
        return {
            "place": self._level(unit.spec.at_m),
            "intake": inlet,
            "size": unit.radius,
            "running": max(wet_share(depth, unit.radius), 1e-6),
            "thrust": gross,
            "thrust_slope": (gross - slower) / (speed / 2),
            "flow": flow,
        }


def _strut(propeller: PropellerSpec) -> RudderSpec:
    """Return the pod and leg of a propeller that steers, as a rudder."""
    area = max(propeller.strut_area_m2 or _STRUT_AREA * propeller.diameter_m**2, 1e-6)
    span = max(math.sqrt(ASPECT_RATIO * area), 1e-3)
    return RudderSpec(at_m=propeller.at_m, area_m2=area, span_m=span)


def _calm_power(craft: OperatingPoint, drive: Drive) -> float:
    """Return the power in calm water. Where that is not known, the propulsors idle."""
    speed, pushes = craft.path.speed, drive.effects(craft.running.attitude)[:, 0]
    try:
        with quiet():
            return drive.power_for(
                speed, pushes, calm_water(craft.vessel, speed, craft.depth).total
            )
    except (ComputationError, InputError):
        return 0.0
