"""Name the gyros of a vessel file, and estimate how their gimbals are centred."""

import math

from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.parts.gyro.schema import GyroSpec
from hsmv_sim.vessel.mounting import named
from hsmv_sim.vessel.schema import VesselSpec
from hsmv_sim.vessel.vessel import Vessel

# Times sqrt(L / g). This is many periods of roll, so that centring costs next to no damping.
_CENTRING_TIME = 30.0


def fit(vessel: Vessel) -> VesselSpec:
    gyros: dict[str, GyroSpec] = {}
    for gyro, label in named("gyro", vessel.spec.gyro):
        if gyro.name in gyros:
            raise InputError(f"{label}: the name {gyro.name!r} is taken. Choose another.")
        centring = gyro.centring_time_s or _CENTRING_TIME * math.sqrt(vessel.length / GRAVITY)
        if gyro.centring_time_s is None:
            note(
                f"A gyro's gimbal is assumed to centre itself in {centring:.3g} s. Set [[gyro]] "
                "centring_time_s to change it."
            )
        gyros[gyro.name] = gyro.model_copy(update={"centring_time_s": centring})
    return vessel.spec.model_copy(update={"gyro": tuple(gyros.values())})
