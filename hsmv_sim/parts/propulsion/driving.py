"""The mean thrust and resistance of a vessel in a given sea and wind."""

import math

import numpy as np

from hsmv_sim.arrays import Array, Records
from hsmv_sim.calm_water.air import Wind, wind_drag
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError
from hsmv_sim.dynamics.linear_response import LinearResponse
from hsmv_sim.dynamics.operating_point import OperatingPoint, variances
from hsmv_sim.parts.propulsion.drive import Drive
from hsmv_sim.parts.propulsion.fitting import intake
from hsmv_sim.parts.propulsion.kernel import PROPULSOR, thrust_shares, wet_share
from hsmv_sim.parts.propulsion.powering import ResistanceCurve
from hsmv_sim.sea.channels import elevation_transfer


def propulsor_table(craft: OperatingPoint, drive: Drive) -> Records:
    """Return the kernel's table of the propulsors at the running attitude."""
    attitude, units = (
        craft.running.attitude,
        np.zeros(len(drive.units), PROPULSOR).view(np.recarray),
    )
    if not drive.units:
        return units
    units.effect = drive.effects(attitude)
    places = np.array([intake(unit.spec) for unit in drive.units])
    units.intake = (places - craft.vessel.cog) @ attitude.rotation.T
    units.radius = [unit.radius for unit in drive.units]
    depths = drive.depths(attitude)
    for unit, depth in zip(drive.units, depths, strict=True):
        if depth <= -unit.radius:
            raise InputError(
                f"In calm water at {craft.path.speed / KNOT:.3g} kn {unit.spec.name!r} takes "
                f"its water {-depth:.2g} m above the surface, and gives no thrust. Lower it, "
                "or move it aft."
            )
    units.running = np.clip(list(map(wet_share, depths, units.radius)), 1e-6, 1.0)
    return units


class Driving:
    """The propulsors of a vessel in waves and wind."""

    def __init__(self, response: LinearResponse, curve: ResistanceCurve, wind: Wind) -> None:
        craft = response.craft
        self.craft, self.curve, self.response, self.wind = craft, curve, response, wind
        self.drive = curve.drive
        self.units = propulsor_table(craft, self.drive)
        self.depths = self.drive.depths(craft.running.attitude)

    def extra_resistance(self, speed: float) -> float:
        """Return the resistance of the wind at `speed`, and of the waves at the craft's own."""
        return self.response.added_resistance + float(self.wind_drag(np.array(speed)))

    def wind_drag(self, speeds: Array) -> Array:
        """Return the air drag at each speed, beyond that in still air."""
        return wind_drag(self.craft.vessel, speeds, self.wind)

    def kept(self) -> Array:
        """Return the mean share (units,) of its thrust that each propulsor keeps in these waves."""
        response, (x, y, _) = self.response, self.units.intake.T
        if response.simulated_depths:
            depths = [response.simulated_depths[str(unit.spec.name)] for unit in self.drive.units]
            return np.array([self._shares(n, own).mean() for n, own in enumerate(depths)])
        _, _, heave, roll, pitch, _ = response.motions.T[..., None]
        water = elevation_transfer(self.craft.path.relative(response.coherent), x, y)
        rms = np.sqrt(variances(response.coherent, water - heave - y * roll + x * pitch))
        levels = np.linspace(-4, 4, 161)
        weights = np.exp(-(levels**2) / 2)
        if response.regular:
            levels, weights = math.sqrt(2) * np.sin(levels * np.pi / 8.05), np.ones(161)
        shares = [self._shares(n, self.depths[n] + rms[n] * levels) for n in range(len(rms))]
        return np.asarray(shares @ weights / weights.sum())

    def _shares(self, unit: int, depths: Array) -> Array:
        own = self.units[unit]
        return thrust_shares(np.ascontiguousarray(depths), own.radius, own.running)

    def holding_power(self) -> float:
        """Return the power that keeps the craft's speed on average."""
        speed = self.craft.path.speed
        resistance = self.curve.exact(speed).total + self.extra_resistance(speed)
        return self.drive.power_for(speed, self.kept() * self.units.effect[:, 0], resistance)
