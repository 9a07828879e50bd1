"""The weather along a route: read once for each stretch, then interpolated in time."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.cache import digest
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.hindcast import is_netcdf, open_hindcast
from hsmv_sim.formats.scatter import KINDS, Scatter
from hsmv_sim.formats.voyage_spec import LegSpec, VoyageSpec
from hsmv_sim.formats.wave_file import as_series, period_of, read_waves, unknown_sense
from hsmv_sim.hydro.panels import Array
from hsmv_sim.resistance.air import wind_of_sea
from hsmv_sim.sea.climate import LEAST_HS, WaveSeries, stamp
from hsmv_sim.sea.realisation import MAX_STEEPNESS
from hsmv_sim.sea.route import Route, Stretch
from hsmv_sim.sea.spectra import peak_over
from hsmv_sim.studies.itinerary import check_afloat, legs_of

_SYSTEMS = ("", "sea_", "swell_")
_SHORTEST_GUESS_S, _LONGEST_GUESS_S = 3.0, 15.0
_ANOTHER_SEA = 1.5  # times as high as the records beside it, whose period and direction it lacks


class WaveSystem(NamedTuple):
    """The period and the direction are NaN where the weather does not give them."""

    hs: float
    tp: float
    coming_from: float  # in degrees

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.tp + self.coming_from)

    @property
    def is_too_steep(self) -> bool:
        """To exist, so that its period has been rounded or misread."""
        return self.tp < self.periods[1]

    @property
    def periods(self) -> tuple[float, float]:
        """The range of peak periods that it may have."""
        shortest = shortest_period(self.hs)
        if math.isnan(self.tp):
            return max(shortest, _SHORTEST_GUESS_S), max(shortest, _LONGEST_GUESS_S)
        return self.tp, max(self.tp, shortest)


class Conditions(NamedTuple):
    """Vectors are north + i east, so that their angle is a compass direction."""

    seas: tuple[WaveSystem, ...]
    wind: complex  # its velocity
    current: complex
    wind_assumed: bool = False

    @property
    def hs(self) -> float:
        return math.hypot(*(sea.hs for sea in self.seas))


class NoWeather(Exception):
    """The message gives the place and the time."""


@dataclass(frozen=True, eq=False)
class Weather:
    """Of one stretch. `values` are hs, tp and a unit direction by system, wind and current."""

    time: Array  # empty if it never changes
    values: Mapping[str, np.ndarray]
    longest_gap: float

    def window(self, start: float, end: float) -> "Weather":
        first, last = np.searchsorted(self.time, [start - self.longest_gap, end + self.longest_gap])
        if not len(self.time):
            return self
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
        """A storm does not take its period or its direction from the calm before it."""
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
        """The highest Hs among the records of that time."""
        within = self.values["hs"][slice(*np.searchsorted(self.time, [start, end]))]
        return float(np.nanmax(within, initial=0.0))

    def worst(self, stretch: Stretch, start: float, end: float) -> Conditions:
        """At the middle of that time, or at a record within it that has a higher sea.

        The wind is the strongest at any of those moments.
        """
        first, last = np.searchsorted(self.time, [start, end])
        moments = (start + end) / 2, *self.time[first:last]
        found = [self.at(stretch, moment) for moment in moments]
        wind = max((each.wind for each in found), key=abs)
        return max(found, key=lambda each: each.hs)._replace(wind=wind)

    def at(self, stretch: Stretch, time: float) -> Conditions:
        total, sea, swell = (self._system(prefix, time) for prefix in _SYSTEMS)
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
        wind = self._value("wind", time)
        assumed = wind is None
        if assumed and seas:
            source = stretch.course if math.isnan(seas[0].coming_from) else seas[0].coming_from
            wind = -cmath.rect(wind_of_sea(seas[0].hs), math.radians(source))
        return Conditions(seas, wind or 0j, self._value("current", time) or 0j, assumed)

    def periods(self) -> Array:
        """The peak periods of all its seas that are not calm, and those that a sea may have."""
        periods = np.zeros(0)
        for prefix in (each for each in _SYSTEMS if f"{each}tp" in self.values):
            hs, tp = (self.values[prefix + key] for key in ("hs", "tp"))
            own = np.array([tp, np.maximum(tp, shortest_period(hs))])
            periods = np.append(periods, own[:, hs > 5 * LEAST_HS])
        heights, times = self.values["hs"], self.time if len(self.time) else np.zeros(1)
        lacking = (heights > 5 * LEAST_HS) & np.isnan(self.values.get("tp", np.nan))
        possible = [sea.periods for time in times[lacking] for sea in self._system("", time) or ()]
        return np.append(periods[np.isfinite(periods)], possible)


def checksum_of(weather: Sequence[Weather]) -> str:
    """Of all that was read for these stretches."""
    sums = {each: digest((each.time, *each.values.values())) for each in set(weather)}
    return digest(sums[each] for each in weather)


def shortest_period(hs: Any) -> Any:
    """The peak period of the steepest real sea of that height, in deep water."""
    return (2 * math.pi * abs(hs) / (MAX_STEEPNESS * GRAVITY)) ** 0.5


def _adds_knowledge(parts: Sequence[WaveSystem], total: Sequence[WaveSystem] | None) -> bool:
    """Wind sea and swell are used, unless they lack a period or a direction that the total has."""
    return all(part.is_known for part in parts) or not (total and total[0].is_known)


def _unit(degrees: Array | float) -> np.ndarray:
    return np.atleast_1d(np.exp(1j * np.radians(degrees)))


def _of_series(path: Path, series: WaveSeries, spec: VoyageSpec) -> Weather:
    own, gamma = series.values, spec.peak_enhancement
    if "direction" not in own:
        raise InputError(
            f"{path} has no wave directions. Add them, or type the seas under [[leg]]."
        )
    if not series.sense_known:
        raise unknown_sense(path)
    values: dict[str, np.ndarray] = {"hs": own["hs"], "direction": _unit(own["direction"])}
    if np.isfinite(own["hs"]).any():
        kind, period = period_of(path, series, spec.period)
        values["tp"] = np.where(period > 0, period, np.nan) * peak_over(kind, gamma)
    for prefix in _SYSTEMS[1:]:
        kinds = [kind for kind in KINDS if prefix + kind in own]
        if kinds and {f"{prefix}hs", f"{prefix}direction"} <= own.keys():
            period = own[prefix + kinds[0]] * peak_over(kinds[0], gamma)
            values[f"{prefix}hs"], values[f"{prefix}tp"] = (
                own[f"{prefix}hs"],
                np.where(period > 0, period, np.nan),
            )
            values[f"{prefix}direction"] = _unit(own[f"{prefix}direction"])
    for name in ("wind", "current"):
        if {f"{name}_north", f"{name}_east"} <= own.keys():
            values[name] = own[f"{name}_north"] + 1j * own[f"{name}_east"]
    if {"wind_speed", "wind_direction"} <= own.keys():
        values.setdefault("wind", -own["wind_speed"] * _unit(own["wind_direction"]))
    if "wind" not in values:
        note(f"{path.name} has no wind; that which raises its seas is assumed.")
    return Weather(series.time, values, 3600 * spec.max_gap_h)


def _typed(leg: LegSpec | None) -> Weather:
    hs, tp, direction = (
        (leg.hs_m, leg.tp_s or np.nan, leg.from_deg or 0.0) if leg else (0.0, np.nan, 0.0)
    )
    return Weather(
        np.zeros(0),
        {"hs": np.array([hs]), "tp": np.array([tp]), "direction": _unit(direction)},
        0.0,
    )


def read_weather(
    spec: VoyageSpec,
    file: Path,
    route: Route,
    stretches: Sequence[Stretch],
    span: tuple[float, float],
) -> list[Weather]:
    """For each stretch, over the times in `span`. `file` is the voyage's."""
    typed = [
        next((leg for leg in legs_of(spec, each.leg)[::-1] if leg.hs_m is not None), None)
        for each in stretches
    ]
    if spec.weather == "calm":
        return list(map(_typed, typed))
    path = file.parent / spec.weather.replace("\\", "/")
    if is_netcdf(path):
        with open_hindcast(path, spec) as hindcast:
            if "efth" not in hindcast.data and hindcast.is_grid:
                first, last = np.searchsorted(
                    hindcast.time, np.add(span, [-3600 * spec.max_gap_h, 3600 * spec.max_gap_h])
                )
                times = slice(max(int(first) - 1, 0), int(last) + 1)
                check_afloat(spec, file, route, hindcast, times)
                return [
                    _typed(leg)
                    if leg
                    else _of_series(path, hindcast.at(each.latitude, each.longitude, times), spec)
                    for each, leg in zip(stretches, typed, strict=True)
                ]
    found = read_waves(path, spec)
    if isinstance(found, Scatter):
        raise InputError(
            f"{path} is a scatter diagram, with no times. Use it in `hsmv operability`."
        )
    note(f"{path.name} is the weather of one place, and is taken for the whole route.")
    whole = _of_series(path, as_series(path, found, spec), spec).window(*span)
    return [_typed(leg) if leg else whole for leg in typed]
