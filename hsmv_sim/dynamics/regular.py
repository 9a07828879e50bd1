"""The motions in regular waves, one wave at a time: from the linear model, or by simulation."""

import numpy as np

from hsmv_sim.arrays import Complex
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import ComputationError
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import choose_timing
from hsmv_sim.sea.waves import Waves

_CYCLES = 12  # that are recorded


def solved(craft: OperatingPoint, wave: Waves, transfer: Complex) -> Complex:
    """Return the motions (6,) per amplitude of one wave, with equivalent linear damping."""
    linear = craft.linearise(craft.equivalent(wave, transfer, regular=True))
    return np.asarray(linear.response(craft.path.encounter(wave), transfer)[0])


def simulated(craft: OperatingPoint, wave: Waves, transfer: Complex) -> Complex:
    """Return the motions' first harmonics (6,) per amplitude of one wave of phase zero."""
    omega_e = float(craft.path.encounter(wave)[0])
    timing = choose_timing(craft, wave, np.ones(1), regular=True, transfer=transfer)
    duration = min(_CYCLES * 2 * np.pi / max(abs(omega_e), 1e-9), 4 * timing.start_up)
    simulation = HeldSimulation(craft, craft.model, wave, transfer, timing)
    blocks = [
        [block[f"motion/{name}"] for name in MOTIONS] for block in simulation.blocks(duration)
    ]
    if simulation.capsize_time is not None:
        fate = "buries its bow" if simulation.bow_is_buried else "capsizes"
        raise ComputationError(
            f"The vessel {fate} in waves {2 * np.pi / wave.wavenumber[0]:.4g} m long, so it has "
            "no transfer function there. Lower the wave's height."
        )
    motions = np.hstack(blocks)
    motions[3:] = np.radians(motions[3:])
    angle = omega_e * timing.step * np.arange(motions.shape[1])
    if abs(angle[-1]) < np.pi:  # the wave stands still: all that there is to see is an offset
        return np.asarray(motions[:, 0] / wave.amplitude[0], dtype=complex)
    harmonics = [np.cos(angle), -np.sin(angle), np.ones_like(angle)]
    if abs(angle[-1]) > 4 * np.pi:
        harmonics += [np.cos(2 * angle), np.sin(2 * angle)]
    real, imaginary = np.linalg.lstsq(np.transpose(harmonics), motions.T, rcond=None)[0][:2]
    return np.asarray((real + 1j * imaginary) / wave.amplitude[0])
