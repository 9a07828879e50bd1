"""The waves, the time step and the start-up of a simulation, chosen from the linear model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.compiled import inner
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.control import sample_rate
from hsmv_sim.dynamics.integrator import is_stable_by_adams
from hsmv_sim.dynamics.modes import natural_modes
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.sea.waves import Waves

DROPPED = 0.003  # of the variance of the elevation, and of that of the accelerations
_TURN = 0.5  # radians a step, of the fastest mode and of the bulk of the response
_FAINT_TURN = 0.75  # of the parts' higher modes, such as a cushion's acoustic ones
_ADAMS_TURN = 0.2  # at which the multistep method is as exact as Runge-Kutta is at `_TURN`
_REGULAR_TURN = 0.2  # of a regular wave, whose samples should draw it
FREE_TURN = 1.5  # of the fastest wave, between two samples of the waves in free running
_WANDERING = 0.25  # radians to either side of its course
_TURNED = 0.75  # the weight of the encounter frequencies on other headings
_MAX_CYCLES = 1500  # of the fastest mode, in the start-up
_ROUND = np.array([1, 1.25, 1.6, 2, 2.5, 3.125, 4, 5, 6.25, 8])


@dataclass(frozen=True)
class Timing:
    """Times in seconds. The waves rise during the first `ramp` of the unrecorded `start_up`."""

    step: float
    ramp: float
    start_up: float
    multistep: bool = False  # whether the step is short enough for one evaluation to do


@inner
def risen(share: Any) -> Any:
    """Return the share of their height that the waves have, after a share of the ramp's time."""
    share = np.minimum(np.maximum(share, 0.0), 1.0)
    return share - np.sin(2 * np.pi * share) / (2 * np.pi)


def accelerations(craft: OperatingPoint, waves: Waves, transfer: Complex) -> Array:
    """Return each component's share (waves,) of the mass-weighted variance of acceleration."""
    omega_e = craft.path.encounter(waves)
    arms = np.append(np.ones(3), craft.vessel.gyradii)
    size = np.abs(craft.linear.response(omega_e, transfer) * arms) ** 2
    power = (waves.amplitude * omega_e**2) ** 2 * size.sum(axis=1)
    return np.asarray(power / max(power.sum(), 1e-300))


def wave_band(craft: OperatingPoint, waves: Waves, shares: Array) -> NDArray[np.bool_]:
    """Return which components to keep: all but the shortest, which carry next to no variance."""
    if not len(waves):
        return np.zeros(0, bool)
    top = max(_quantile(waves.omega, w, 1 - DROPPED) for w in (waves.amplitude**2, shares))
    resonant = max(part.highest_frequency for part in craft.parts)
    excites = np.abs(craft.path.encounter(waves)) <= 1.1 * resonant if resonant else False
    return np.asarray((waves.omega <= top) | excites)


def choose_timing(
    craft: OperatingPoint,
    waves: Waves,
    shares: Array,
    regular: bool,
    step: float | None = None,
    transfer: Complex | None = None,
    free: bool = False,
) -> Timing:
    """Return the timing that these waves need. `shares` is as `accelerations` gives it.

    A vessel that runs `free` may come to meet them on any heading.
    """
    modes = natural_modes(craft.linear)
    floor = 0.5 * np.sqrt(GRAVITY / craft.vessel.length)
    fastest = max([mode.omega for mode in modes] + [floor])
    omega_e = np.abs(craft.path.encounter(waves))
    multistep = False
    if step is None:
        # The parts' modes beyond the third hardly move the craft, and need only be drawn.
        main = max([mode.omega for mode in modes[: len(craft.linear.motions) + 3]] + [floor])
        rates = [main / _TURN, fastest / _FAINT_TURN, np.abs(craft.linear.roots).max() / 1.8]
        transfer = craft.transfer(waves) if transfer is None else transfer
        rates += [1 / part.longest_step(craft, waves, transfer) for part in craft.parts]
        if regular:
            rates.append(max(fastest, omega_e.max(initial=0.0)) / _REGULAR_TURN)
        else:
            rates += [_quantile(omega_e, shares, 0.9) / _TURN, omega_e.max() / (0.9 * np.pi)]
        if free:
            rates.append(fastest_encounter(craft, waves) / FREE_TURN)
        decade = 10.0 ** math.floor(-math.log10(max(rates)))
        step = float(f"{decade * _ROUND[_ROUND * decade * max(rates) <= 1 + 1e-9][-1]:.6g}")
        bulk = omega_e.max(initial=0.0) if regular else _quantile(omega_e, shares, 0.9)
        if craft.controllers:  # A whole number of steps lies between two samples.
            rate = max(map(sample_rate, craft.controllers))
            step = 1 / (rate * math.ceil(1 / (rate * step) - 1e-9))
        elif not regular and all(p.allows_multistep and not p.is_users for p in craft.parts):
            multistep = max(fastest, bulk) * step <= _ADAMS_TURN
            multistep = multistep and is_stable_by_adams(craft.linear.roots, step)
    if not len(waves):
        return Timing(step, 0.0, 0.0)

    # The parts' higher modes are quick, and the motions take no less time to settle for that.
    fastest = max([mode.omega for mode in modes[: len(craft.linear.motions) + 1]] + [floor])
    longest = _MAX_CYCLES * 2 * np.pi / fastest
    typical = max(_quantile(omega_e, waves.amplitude**2, 0.5), 1e-9)
    if free:  # It may keep pace with them for ever.
        typical = max(typical, _quantile(waves.omega, waves.amplitude**2, 0.5))
    ramp = min(10 * 2 * np.pi / typical, longest / 4)
    # The slow return to the track does not matter, and a free vessel has no spring in surge.
    settling = [mode for mode in modes if mode.name not in ("sway", "surge" if free else "")]
    slowest = min([mode.decay_rate for mode in settling if mode.decay_rate > 0] + [fastest / 10])
    start_up = step * math.ceil(min(ramp + max(8 / slowest, free * ramp), longest) / step)
    return Timing(step, ramp, start_up, multistep)


def fastest_encounter(craft: OperatingPoint, waves: Waves) -> float:
    """Return the highest encounter frequency that a vessel may meet as it runs free.

    Near its course every wave counts in full. After a turn to any other heading only the bulk of
    the sea counts, and its top may be sampled more coarsely.
    """
    if not len(waves):
        return 1e-9
    running = waves.wavenumber * craft.path.speed
    ahead = waves.omega + running
    near = np.minimum(np.abs(craft.path.encounter(waves)) + _WANDERING * running, ahead)
    bulk = waves.omega <= _quantile(waves.omega, waves.amplitude**2, 1 - DROPPED)
    return float(max(near.max(), _TURNED * ahead[bulk].max()))


def _quantile(values: Array, weights: Array, share: float) -> float:
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(total, share * total[-1])])
