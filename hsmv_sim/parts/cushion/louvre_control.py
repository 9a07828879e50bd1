"""The automatic gain of a cushion's louvres, designed from the linear model."""

from typing import TYPE_CHECKING

import numpy as np

from hsmv_sim.arrays import Complex
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import note, warn
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.actuator import MARGIN, RESERVE
from hsmv_sim.sea.dispersion import encounter_frequency
from hsmv_sim.sea.realisation import quadrature
from hsmv_sim.sea.schema import SeaSpec

if TYPE_CHECKING:
    from hsmv_sim.parts.cushion.part import CushionPart

_GAINS = np.geomspace(0.02, 20.0, 73)
_USEFUL = 0.8  # useful louvres bring the RMS acceleration below this share of that without them


def design_gain(craft: OperatingPoint, model: Model, part: "CushionPart") -> float:
    """Return the gain of least acceleration at the cushion's ends and middle, in head seas.

    It keeps `RESERVE` and `MARGIN`, as do all smaller gains, so the loop stays stable.
    """
    spec, parameters, length = part.spec.louvre, part.parameters, part.running.vessel.length
    linear, first = craft.linearise(model), model.offsets(part).states.start
    hs, tp = spec.design_hs_m or length / 200, spec.design_tp_s or 1.8 * np.sqrt(length / GRAVITY)
    waves = quadrature([SeaSpec(hs_m=hs, tp_s=tp, heading_deg=180.0)])
    omega_e = encounter_frequency(waves.omega, waves.wavenumber, part.running.speed, waves.heading)

    count, louvres = len(parameters.louvres), parameters.louvres
    openings = linear.places(first + 2 * len(parameters.modes) - 1 + np.arange(count))
    commands = np.zeros((linear.core, count))
    commands[openings, np.arange(count)] = 1 / louvres.lag
    sensed = np.zeros((count, linear.core))
    sensed[:, linear.places(first + part.orders)] = (
        spec.flow_share * parameters.shapes[count : 2 * count]
    )
    vertical_motion = np.zeros(
        (3, linear.core + 1)
    )  # the last column takes the motions that are locked
    heave, pitch = linear.places(np.array([2, 4]))
    vertical_motion[:, heave], vertical_motion[:, pitch] = (
        1.0,
        -part.centre + part.spec.length_m * np.arange(-1, 2) / 2,
    )

    by_waves = linear.states(omega_e, craft.transfer(waves))[..., None]
    by_commands = np.linalg.solve(linear.system(omega_e), commands[None])
    grid = np.geomspace(
        0.5 * np.sqrt(GRAVITY / length), max(1.3 * part.highest_frequency, 60.0), 1200
    )
    on_grid = sensed @ np.linalg.solve(linear.system(grid), commands[None])
    travel = np.minimum(-louvres.lowest, louvres.highest)

    def rms(values: Complex) -> np.ndarray:
        return np.asarray(np.sqrt(waves.amplitude**2 / 2 @ np.abs(values) ** 2))

    def acceleration(states: Complex) -> float:
        return float(
            np.linalg.norm(rms(omega_e[:, None] ** 2 * (states @ vertical_motion[:, :-1].T)))
        )

    best, eye, marginal = 0.0, np.eye(count), False
    least = held = acceleration(by_waves[..., 0])
    for gain in _GAINS:
        marginal = np.linalg.svd(eye - gain * on_grid, compute_uv=False).min() < MARGIN
        asked = np.linalg.solve(eye - gain * sensed @ by_commands, gain * sensed @ by_waves)
        states = (by_waves + by_commands @ asked)[..., 0]
        moved = states[:, openings]
        used = np.append(rms(moved) / travel, rms(omega_e[:, None] * moved) / louvres.rate)
        if marginal or RESERVE * used.max() > 1:
            break
        if acceleration(states) < least:
            best, least = float(gain), acceleration(states)
    note(
        f"The louvres' gain of {best:.3g} is designed for head seas {hs:.3g} m high, with a peak "
        f"period of {tp:.3g} s. Set design_hs_m and design_tp_s for another sea."
    )
    if marginal and least > _USEFUL * held:
        warn(
            f"The louvres take only {1 - least / held:.0%} off the acceleration, since a gain much "
            f"above {best:.2g} would make the cushion unstable. Put each [cushion.louvre] "
            "sensor_x_m at its louvre, or shorten lag_s."
        )
    return best
