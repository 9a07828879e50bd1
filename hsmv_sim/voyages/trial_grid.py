"""The seas and wind of a trial, rounded to a coarse grid so that sailings share their trials."""

import math
from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.calm_water.air import Wind, wind_of_sea
from hsmv_sim.voyages.linear_ride import HEADING_STEP
from hsmv_sim.voyages.sailing import Sea, main_systems, total_hs

NO_WIND = Wind(0.0, 0.0)
_HEIGHT_STEP = 1.2  # the ratio between the wave heights of trials
_WIND_STEP, _WIND_TURN = 0.5, 45.0  # of the wind that raises the sea, and in degrees
_DEAD_ASTERN_DEG = 0.5


def trial_heights(hs: float) -> tuple[list[float], float]:
    """The trials' heights above and below `hs`, and how far it lies from the first to the other."""
    place = math.log(hs, _HEIGHT_STEP)
    above = math.ceil(place)
    return [_HEIGHT_STEP**above, _HEIGHT_STEP ** (above - 1)], above - place


def trial_seas(seas: Sequence[Sea], hs: float, periods: Array, step: float) -> tuple[Sea, ...]:
    """The main systems scaled to `hs`, the highest first, at `periods` and every `step` degrees."""
    highest, *others = main_systems(seas)
    rounded = []
    for sea in (highest, *others):
        coarse = 1 if sea is highest else 2
        turn, nodes = step if sea is highest else 2 * HEADING_STEP, periods[::coarse]
        rounded.append(
            Sea(
                2 ** (round(2 * math.log2(sea.hs / highest.hs)) / 2),
                float(nodes[np.abs(np.log(nodes / sea.tp)).argmin()]),
                _rounded_heading(sea.heading_deg, turn),
            )
        )
    return tuple(sea._replace(hs=round(hs * sea.hs / total_hs(rounded), 6)) for sea in rounded)


def trial_wind(wind: Wind, seas: Sequence[Sea], hs: float, step: float) -> Wind:
    """The wind, scaled with the seas to `hs` and turned as the highest of them is."""
    heading = max(seas).heading_deg
    strength = round(wind.speed / wind_of_sea(total_hs(seas)) / _WIND_STEP)
    turns = round(math.remainder(math.degrees(wind.heading) - heading, 360) / _WIND_TURN)
    degrees = (_rounded_heading(heading, step) + turns * _WIND_TURN) % 360
    speed = strength * _WIND_STEP * wind_of_sea(hs)
    return Wind(speed, math.radians(degrees)) if strength else NO_WIND


def _rounded_heading(degrees: float, step: float) -> float:
    """The heading on a trial's grid. One near astern is not rounded to it: no vessel yaws there."""
    off = math.remainder(degrees, 360)
    near_astern = _DEAD_ASTERN_DEG < abs(off) <= step / 2
    return (math.copysign(step / 2, off) if near_astern else step * round(off / step)) % 360
