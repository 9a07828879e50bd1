"""The drag of the air on everything above the water."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.calm_water.drag import Drag
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import note
from hsmv_sim.vessel.estimates import Afloat
from hsmv_sim.vessel.vessel import Vessel

_DEVELOPED_SEA = 0.21  # g Hs / wind² of the Pierson-Moskowitz spectrum


class Wind(NamedTuple):
    speed: float
    heading: float  # in radians, the direction towards which it blows, as for waves


def air_drag(vessel: Vessel, apparent_wind: float) -> Drag:
    """Air drag, N, and the height at which it acts.

    `apparent_wind` is the air's speed from ahead, m/s; wind from astern gives a negative drag.
    """
    centre = vessel.spec.resistance.air.centre_z_m
    if centre is None:
        centre = vessel.rest.draught + air_outline(vessel)[1] / 2
    force = air_drag_factor(vessel) * apparent_wind * abs(apparent_wind)
    return Drag(force, float(centre - vessel.cog[2]))


def wind_drag(vessel: Vessel, speeds: Array, wind: Wind) -> Array:
    """The air drag, N, at each speed on a held course, beyond that in still air."""
    ahead = speeds - wind.speed * math.cos(wind.heading)
    apparent = np.hypot(ahead, wind.speed * math.sin(wind.heading))
    return np.asarray(air_drag_factor(vessel) * (apparent * ahead - speeds * np.abs(speeds)))


def air_drag_factor(vessel: Vessel) -> float:
    """Air drag divided by the square of the apparent wind speed, in kg/m."""
    air = vessel.spec.resistance.air
    return air.density_kg_m3 / 2 * air.drag_coefficient * frontal_area(vessel)


def frontal_area(vessel: Vessel) -> float:
    """The frontal area above the water, m²: the user's value, or an estimate with a note."""
    spec = vessel.spec.resistance
    if spec.air.frontal_area_m2 is not None:
        return spec.air.frontal_area_m2
    if spec.roughness_m == 0:
        note(
            "Air drag is left out, since a hull without roughness is taken for a tank model. Give "
            "[resistance.air] frontal_area_m2 to include it."
        )
        return 0.0
    beam, height = air_outline(vessel)
    note(
        f"The frontal area is estimated at {beam * height:.4g} m²: the overall beam times "
        f"{height:.3g} m, the height of the bridge or the deck above the water. Its drag "
        f"coefficient is {spec.air.drag_coefficient:g}. Set [resistance.air] frontal_area_m2 to "
        "change it."
    )
    return beam * height


def wind_of_sea(hs: float) -> float:
    """The wind speed that raises a fully developed sea of significant height `hs`."""
    return math.sqrt(GRAVITY * hs / _DEVELOPED_SEA)


def sea_of_wind(speed: float) -> float:
    """The significant height of the fully developed sea that a wind of this speed raises."""
    return _DEVELOPED_SEA * speed**2 / GRAVITY


@lru_cache(maxsize=8)
def air_outline(vessel: Vessel) -> tuple[float, float]:
    """Breadth and height of a rectangle that stands for the vessel above the water."""
    afloat = Afloat(vessel.hydrostatics, vessel.rest)
    bridges = [point.at_m[2] for point in vessel.spec.point if point.role == "bridge"]
    top = max([afloat.depth, *bridges])
    return float(np.ptp(afloat.across)), max(top - vessel.rest.draught, 0.0)
