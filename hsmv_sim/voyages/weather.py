"""The weather of one stretch of a route, interpolated in time."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.cache import digest
from hsmv_sim.calm_water.air import Wind, wind_of_sea
from hsmv_sim.constants import GRAVITY
from hsmv_sim.sea.climate import LEAST_HS, stamp
from hsmv_sim.sea.realisation import MAX_STEEPNESS
from hsmv_sim.sea.route import Stretch

SYSTEMS = ("", "sea_", "swell_")
_HEIGHTS = ("hs", "highest_hs")
_SHORTEST_GUESS_S, _LONGEST_GUESS_S = 3.0, 15.0
_ANOTHER_SEA = 1.5  # a sea this many times higher than its neighbours takes no period or direction


class WaveSystem(NamedTuple):
    """A wind sea or a swell. Period and direction are NaN where the weather does not give them."""

    hs: float
    tp: float
    coming_from: float  # in degrees

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.tp + self.coming_from)

    @property
    def is_too_steep(self) -> bool:
        """Whether the sea is too steep to exist, so that its period was rounded or misread."""
        return self.tp < self.periods[1]

    @property
    def periods(self) -> tuple[float, float]:
        """The range of peak periods that it may have."""
        shortest = shortest_period(self.hs)
        if math.isnan(self.tp):
            return max(shortest, _SHORTEST_GUESS_S), max(shortest, _LONGEST_GUESS_S)
        return self.tp, max(self.tp, shortest)


class Conditions(NamedTuple):
    """The waves, wind and current on a stretch.

    Vectors are north + i east, so that their angle is a compass direction.
    """

    seas: tuple[WaveSystem, ...]
    wind: complex  # its velocity
    current: complex
    wind_assumed: bool = False
    highest_hs: float = 0.0  # at any place and moment of the stretch

    @property
    def hs(self) -> float:
        return math.hypot(*(sea.hs for sea in self.seas))

    def wind_on(self, course_deg: float) -> Wind:
        """The wind as a vessel on this course has it, with a heading like that of a sea."""
        return Wind(abs(self.wind), math.radians(course_deg) - cmath.phase(self.wind))

    def exceeds(self, other: "Conditions") -> bool:
        """Whether its sea is higher, or its wind stronger, by more than a trifle."""
        ours, theirs = ([each.hs, each.highest_hs, abs(each.wind)] for each in (self, other))
        return bool(np.any(ours > 1.001 * np.array(theirs)))


class NoWeather(Exception):
    """The weather has no sea state at a place and time, which the message gives."""


@dataclass(frozen=True, eq=False)
class Weather:
    """The time series of waves, wind and current on one stretch.

    values : hs, tp and a unit direction by system; the vectors wind and current; and wind_speed
        and highest_hs, which are the largest along the stretch.
    air : where the sea is typed in, the weather that still gives the wind.
    """

    time: Array  # empty if it never changes
    values: Mapping[str, np.ndarray]
    longest_gap: float
    air: "Weather | None" = None

    def window(self, start: float, end: float) -> "Weather":
        first, last = np.searchsorted(self.time, [start - self.longest_gap, end + self.longest_gap])
        if not len(self.time):
            return replace(self, air=self.air.window(start, end)) if self.air else self
        part = slice(max(first - 1, 0), last + 1)
        return Weather(
            self.time[part], {k: v[part] for k, v in self.values.items()}, self.longest_gap
        )

    def _value(self, key: str, time: float) -> complex | None:
        if key not in self.values or not len(self.time):
            return complex(self.values[key][0]) if key in self.values else None
        valid = np.isfinite(self.values[key])
        times, values = self.time[valid], self.values[key][valid]
        after = int(np.searchsorted(times, time))
        if after == len(times) or (
            times[after] > time
            and (after == 0 or times[after] - times[after - 1] > self.longest_gap)
        ):
            return None
        return complex(np.interp(time, times, values))

    def _of_sea(self, prefix: str, key: str, time: float, hs: float) -> complex | None:
        """A sea's period or direction; None if it would be borrowed from much calmer records."""
        if (value := self._value(prefix + key, time)) is None or not len(self.time):
            return value
        valid = np.isfinite(self.values[prefix + key])
        theirs = np.interp(time, self.time[valid], self.values[f"{prefix}hs"][valid])
        return None if hs > _ANOTHER_SEA * theirs else value

    def _system(self, prefix: str, time: float) -> tuple[WaveSystem, ...] | None:
        if (hs := self._value(f"{prefix}hs", time)) is None:
            return None
        if hs.real < LEAST_HS:
            return ()
        tp, direction = (self._of_sea(prefix, key, time, hs.real) for key in ("tp", "direction"))
        angle = math.nan if direction is None else math.degrees(cmath.phase(direction)) % 360
        return (WaveSystem(hs.real, math.nan if tp is None else tp.real, angle),)

    def covers(self, time: float) -> bool:
        """Whether a time lies between the first record and the last."""
        return not len(self.time) or bool(self.time[0] <= time <= self.time[-1])

    def highest(self, start: float, end: float) -> float:
        """The highest Hs among the records from `start` to `end`."""
        within = self.values["hs"][slice(*np.searchsorted(self.time, [start, end]))]
        return float(np.nanmax(within, initial=0.0))

    def worst(self, stretch: Stretch, start: float, end: float) -> Conditions:
        """The conditions midway from `start` to `end`, or at a record between with a higher sea.

        The wind is the strongest of the whole time.
        """
        first, last = np.searchsorted(self.time, [start, end])
        moments = (start + end) / 2, *self.time[first:last]
        found = [self.at(stretch, moment) for moment in moments]
        worst = max(found, key=lambda each: each.hs)
        wind = max((each.wind for each in found), key=abs)
        speed = max(abs(wind), (self.air or self)._largest("wind_speed", start, end))
        return worst._replace(
            wind=cmath.rect(speed, cmath.phase(wind)),
            highest_hs=max(worst.hs, *(self._largest(key, start, end) for key in _HEIGHTS)),
        )

    def _largest(self, key: str, start: float, end: float) -> float:
        moments = start, end, *self.time[slice(*np.searchsorted(self.time, [start, end]))]
        return max(abs(self._value(key, moment) or 0.0) for moment in moments)

    def at(self, stretch: Stretch, time: float) -> Conditions:
        """The conditions at one time, with wind sea and swell apart if the weather has them."""
        total, sea, swell = (self._system(prefix, time) for prefix in SYSTEMS)
        seas = total
        if sea is not None and swell is not None and _adds_knowledge(sea + swell, total):
            # Further swells are in the total alone, so the two are scaled to it.
            whole = math.hypot(*(system.hs for system in sea + swell))
            scale = total[0].hs / whole if total and whole else 1.0
            seas = (
                tuple(system._replace(hs=scale * system.hs) for system in sea + swell)
                or total
                or ()
            )
        if seas is None:
            raise NoWeather(
                f"there is no sea state at {stretch.latitude:.3f}° N, {stretch.longitude:.3f}° E "
                f"for {stamp(time)}"
            )
        wind, assumed = self._wind(stretch, time, seas)
        return Conditions(seas, wind, self._value("current", time) or 0j, assumed)

    def _wind(
        self, stretch: Stretch, time: float, seas: Sequence[WaveSystem]
    ) -> tuple[complex, bool]:
        """The wind, and whether its speed is assumed. What is not given follows the waves."""
        air = self.air or self
        vector, given = air._value("wind", time), air._value("wind_speed", time)
        speed = abs(given) if given is not None else wind_of_sea(seas[0].hs) if seas else 0.0
        known = seas and not math.isnan(seas[0].coming_from)
        source = math.radians(seas[0].coming_from if known else stretch.course)
        is_calm = not (seas or self.air or len(self.time))
        wind = cmath.rect(speed, cmath.phase(vector)) if vector else -cmath.rect(speed, source)
        return wind, given is None and not is_calm

    def periods(self) -> Array:
        """The peak periods of all its seas that are not calm, and those that a sea may have."""
        periods = np.zeros(0)
        for prefix in (each for each in SYSTEMS if f"{each}tp" in self.values):
            hs, tp = (self.values[prefix + key] for key in ("hs", "tp"))
            own = np.array([tp, np.maximum(tp, shortest_period(hs))])
            periods = np.append(periods, own[:, hs > 5 * LEAST_HS])
        heights, times = self.values["hs"], self.time if len(self.time) else np.zeros(1)
        lacking = (heights > 5 * LEAST_HS) & np.isnan(self.values.get("tp", np.nan))
        possible = [sea.periods for time in times[lacking] for sea in self._system("", time) or ()]
        return np.append(periods[np.isfinite(periods)], possible)


def checksum_of(weather: Sequence[Weather]) -> str:
    """A checksum of all the weather that was read for these stretches."""
    sources = [own for each in weather for own in (each, each.air) if own]
    sums = {each: digest((each.time, *each.values.values())) for each in set(sources)}
    return digest(sums[each] for each in sources)


def shortest_period(hs: Any) -> Any:
    """The peak period of the steepest real sea of that height, in deep water."""
    return (2 * math.pi * abs(hs) / (MAX_STEEPNESS * GRAVITY)) ** 0.5


def _adds_knowledge(parts: Sequence[WaveSystem], total: Sequence[WaveSystem] | None) -> bool:
    """Whether to use wind sea and swell: not if they lack a period or direction of the total's."""
    return all(part.is_known for part in parts) or not (total and total[0].is_known)
