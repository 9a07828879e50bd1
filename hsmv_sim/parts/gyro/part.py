"""The gyro stabilisers as a part, and their equivalent linear form in large rolls."""

import math
from typing import Self

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import warn
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import ROLL
from hsmv_sim.parts.base.part import Output, Part, State
from hsmv_sim.parts.gyro.kernel import OUTPUTS, UNIT, Gyros, gyro_moments
from hsmv_sim.vessel.vessel import Vessel

# Times sqrt(L / g). A gimbal whose inertia lags it by less than `_LEAST_LAG` is about 1° of phase
# behind in the quickest roll. That inertia is left out, since it would only shorten the step.
_STOP_TIME, _LEAST_LAG = 0.03, 0.004
_LEAST_RANGE_DEG = 1.0  # of roll, within which a gimbal should not reach its stops


class GyroPart(Part):
    name, kernel = "gyros", staticmethod(gyro_moments)
    parameters: Gyros

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        return cls(craft.vessel) if craft.vessel.spec.gyro else None

    def __init__(self, vessel: Vessel) -> None:
        time, rows = math.sqrt(vessel.length / GRAVITY), []
        self.specs, self.states = vessel.spec.gyro, list[State]()
        for gyro in self.specs:
            damping, limit = gyro.gimbal_damping_n_m_s, math.radians(gyro.limit_deg)
            lags = gyro.gimbal_inertia_kg_m2 > _LEAST_LAG * time * damping
            own = gyro.momentum_n_m_s, damping, lags * gyro.gimbal_inertia_kg_m2, limit
            rows.append((len(self.states), *own, gyro.centring_time_s))
            self.states += [State("gimbal angle", limits=(-limit, limit))]
            self.states += [State("gimbal rate")] * lags
        self.parameters = Gyros(np.array(rows, UNIT).view(np.recarray), _STOP_TIME * time)
        self.outputs = [Output(f"{gyro.name}/{name}") for gyro in self.specs for name in OUTPUTS]
        self.max_step_s = self.parameters.stop_time / (1 + self.parameters.units.inertia.any())

    def nonlinear_signals(
        self, parameters: Gyros, omega_e: Array, motions: Complex, channels: Complex
    ) -> Complex:
        """Return roll and its rate."""
        return np.column_stack([motions[:, ROLL], omega_e * motions[:, ROLL]])

    def equivalent(self, parameters: Gyros, rms: Array, regular: bool) -> Gyros:
        """Return linear gyros whose moment is the first harmonic of the true one.

        A harder brake gives them its size, and quicker centring its lead in phase.
        """
        # In a Gaussian sea amplitudes follow Rayleigh's distribution, and count by their square.
        sizes = np.array([math.sqrt(2)]) if regular else (np.arange(40) + 0.5) / 8
        weights = sizes**3 * np.exp(-(sizes**2) / 2)
        units = parameters.units.copy()
        for unit in units:
            swings = abs(unit.momentum) / unit.damping * rms[0] * sizes
            gain = np.average(_describing_function(swings, unit.limit), weights=weights)
            lead = rms[1] / max(rms[0], 1e-300) * max(gain.imag, 0.0) / gain.real
            unit.damping *= gain.real / abs(gain) ** 2
            unit.centring_time = 1 / (1 / unit.centring_time + lead)
        return parameters._replace(units=units)

    def check(self, craft: OperatingPoint) -> None:
        for gyro, unit in zip(self.specs, self.parameters.units, strict=True):
            reach = math.degrees(_swing_to(unit.limit) * unit.damping / abs(unit.momentum))
            if reach < _LEAST_RANGE_DEG:
                warn(
                    f"The gyro {gyro.name!r} reaches its stops in a roll of {reach:.2g}° (limit "
                    f"{_LEAST_RANGE_DEG:g}°), so it will lie against them in any sea. Raise "
                    "gimbal_damping_n_m_s, which is per rad/s and not per degree a second."
                )


def _swing_to(angle: float) -> float:
    """Return the roll, times H / B, that takes a gimbal from upright to `angle`."""
    return math.atanh(math.sin(angle))


def _describing_function(swings: Array, limit: float) -> Complex:
    """Return the first harmonic of a gyro's moment in sinusoidal rolls, over the small-angle one.

    `swings` are the amplitudes of roll times H / B. With u for such a roll from the upright
    gimbal, the gimbal angle's cosine is 1 / cosh(u), and the damping goes as its square. Each
    half cycle starts at one extreme, and gives no moment once the other stop is reached.
    """
    start = np.clip(swings, 1e-9, _swing_to(limit))[:, None]
    free = np.arccos(1 - 2 * start / np.maximum(swings, 1e-9)[:, None])  # the phase at the stop
    phase = free * (np.arange(32) + 0.5) / 32
    u = swings[:, None] * (1 - np.cos(phase)) - start
    moment = np.sin(phase) / np.cosh(u) ** 2
    return np.asarray(np.mean(2j / np.pi * free * moment * np.exp(-1j * phase), axis=1))


PART = GyroPart
