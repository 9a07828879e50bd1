"""Whether a vessel must run free, and the model with which it does."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from hsmv_sim.arrays import Complex
from hsmv_sim.calm_water.air import Wind, wind_drag
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import InputError, quiet
from hsmv_sim.dynamics.control import Controller
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.free_simulation import FreeSimulation, polar_table
from hsmv_sim.dynamics.operating_point import OperatingPoint, variances
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.parts.base.body import SURGE, SWAY, YAW
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.free_running.log import LogPart
from hsmv_sim.parts.manoeuvring.cross_flow import CrossFlowPart
from hsmv_sim.parts.propulsion.powering import ResistanceCurve
from hsmv_sim.parts.propulsion.throttle import Driven
from hsmv_sim.parts.steering.part import STEERAGE_FROUDE
from hsmv_sim.parts.wind.force import WindPart
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.vessel import Vessel

Choice = bool | Literal["auto"]

ABAFT = 0.1  # the mean cosine of the heading, from which a sea counts as one from abaft the beam
_DISPLACED = 0.3  # radians RMS, by which the motions may shift the waves' phase on a held path
_SPEEDS = (0.65, 1.35)  # times the craft's own; the resistance is computed over these
_DRIFTING = 0.1  # and up to this Froude number at least
_FASTEST = 2.5  # likewise; it is extrapolated so far


def check_choice(vessel: Vessel, choice: Choice, nonlinear: bool) -> None:
    """Refuse free_running = true for a vessel or a model that cannot run free."""
    if choice is not True:
        return
    if not vessel.lines.hulls:
        fault = "a hull. Add a [[hull]]"
    elif not nonlinear:
        fault = "the nonlinear equations. Remove nonlinear = false"
    elif vessel.spec.autopilot.gains == "springs":
        fault = 'an autopilot, and the vessel has [autopilot] gains = "springs". Set "auto" there'
    else:
        return
    raise InputError(f"free_running = true needs {fault}, or remove free_running.")


def may_run_free(craft: OperatingPoint, choice: Choice) -> bool:
    """Whether the choice lets this craft run free. "auto" does only if it has steerage way."""
    if choice != "auto":
        return bool(choice)
    steers = craft.running.froude >= STEERAGE_FROUDE[1] - 1e-9
    moored = craft.vessel.spec.autopilot.gains == "springs"
    towed = not (craft.body.free[SURGE] or craft.body.free[YAW])
    return bool(steers and craft.nonlinear and not (moored or towed))


def runs_free(craft: OperatingPoint, choice: Choice, waves: Waves, motions: Complex) -> bool:
    """Whether the craft is to run free in these waves, given its linear `motions` (waves, 6).

    "auto" frees it in seas from abaft the beam, and wherever its surge and sway would carry it
    to another part of the wave.
    """
    if not may_run_free(craft, choice) or choice is True:
        return choice is True
    if not waves.variance:
        return False
    along, aside = np.cos(waves.heading), np.sin(waves.heading)
    shift = waves.wavenumber * (along * motions[:, SURGE] + aside * motions[:, SWAY])
    displaced = math.sqrt(variances(waves, shift[:, None])[0])
    return bool(np.average(along, weights=waves.amplitude**2) > ABAFT or displaced > _DISPLACED)


class FreeRunner:
    """A craft with its drive and its table of wave channels, which serve any number of seas.

    equivalent : the craft's model in its equivalent linear form, for the added resistance.
    waves : these have all the frequencies that those seas have.
    power : in W; by default that which gives `calm_speed`.
    calm_speed : by default the craft's own.
    slowest : the share of the craft's speed down to which the resistance is computed.
    """

    def __init__(
        self,
        craft: OperatingPoint,
        equivalent: Model,
        waves: Waves,
        power: float | None = None,
        calm_speed: float | None = None,
        slowest: float = _SPEEDS[0],
    ) -> None:
        self.craft, self._linear = craft, craft.linearise(equivalent)
        speed = craft.path.speed
        calm_speed = calm_speed or speed
        self.curve = curve = resistance_near(craft, calm_speed, slowest)
        if power is None:
            power = curve.power(calm_speed) if curve.drive.units else 0.0
        self.drive = Driven(craft, curve, power, _FASTEST, calm_speed)
        others: list[Part | None] = [CrossFlowPart.build(craft), LogPart(craft, calm_speed)]
        self._others = [part for part in others if part is not None]
        self.model = craft.model
        for part in (self.drive, *self._others):
            self.model = self.model.with_part(part)
        self.table = polar_table(craft, self.model.channels, self.transfer, waves)

    def transfer(self, waves: Waves) -> Complex:
        """Return the transfer functions (waves, channels) of the whole model."""
        craft, own = self.craft, self.craft.transfer(waves)
        motions = self._linear.response(craft.path.encounter(waves), own)
        driven = self.drive.channels_in(waves, craft.added_resistance(waves, motions))
        return np.hstack([own, driven, *(part.transfer(waves) for part in self._others)])

    def attained_speed(self, added_resistance: float, wind: Wind) -> float:
        """Return the speed nearest to the craft's own at which thrust meets the mean resistance."""
        speed, own = self.craft.path.speed, self.drive.parameters
        level = int(np.searchsorted(own.powers, own.power))
        thrust = own.units.effect[:, SURGE] @ own.thrusts[:, level] + own.held_thrust[0]
        drag = self.curve(own.speeds) + wind_drag(self.craft.vessel, own.speeds, wind)
        surplus = thrust - drag - added_resistance
        falls = np.flatnonzero((surplus[:-1] > 0) & (surplus[1:] <= 0))
        shares = surplus[falls] / (surplus[falls] - surplus[falls + 1])
        balances = own.speeds[falls] + shares * (own.speeds[1] - own.speeds[0])
        return float(min(balances, key=lambda each: abs(each - speed), default=speed))

    def simulation(
        self,
        waves: Waves,
        timing: Timing,
        wind: Wind,
        controllers: Sequence[Controller] | None = None,
    ) -> FreeSimulation:
        model = self.model.with_part(WindPart(self.craft, wind, timing, free=True))
        return FreeSimulation(self.craft, model, waves, self.table, timing, controllers)


def resistance_near(
    craft: OperatingPoint, calm_speed: float, slowest: float = _SPEEDS[0]
) -> ResistanceCurve:
    """Return the curve of resistance, computed over the speeds that the craft may reach."""
    speed = craft.path.speed
    curve = ResistanceCurve(craft.vessel, craft.depth, lambda: None)
    curve.exact(speed)
    curve.exact(calm_speed)
    with quiet():
        drifting = _DRIFTING * math.sqrt(GRAVITY * craft.vessel.length)
        curve.cover(slowest * speed, max(_SPEEDS[1] * speed, drifting))
    return curve
