"""The weather of a voyage file, read once for each stretch of its route."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.toml.document import Document
from hsmv_sim.formats.toml.voyage_spec import LegSpec, VoyageSpec
from hsmv_sim.formats.waves.climate_file import period_of, unknown_sense
from hsmv_sim.formats.waves.datasets import dataset_files
from hsmv_sim.formats.waves.hindcast import Hindcast, open_hindcast
from hsmv_sim.formats.waves.scatter import Scatter
from hsmv_sim.formats.waves.sea_states import KINDS
from hsmv_sim.formats.waves.wave_file import as_series, read_waves, spectra_in
from hsmv_sim.sea.climate import WaveSeries
from hsmv_sim.sea.route import Route, Stretch
from hsmv_sim.sea.spectra import peak_over
from hsmv_sim.voyages.itinerary import check_afloat, legs_of, stay_before
from hsmv_sim.voyages.weather import SYSTEMS, Weather

_POINTS = 5  # points along a stretch, between which its track is taken as straight
_ROUGHER = 1.1  # a stretch has the sea of its middle, unless another place has so many times that
_UNKNOWN = Weather(np.zeros(0), {}, 0.0)


def _unit(degrees: Array | float) -> np.ndarray:
    return np.atleast_1d(np.exp(1j * np.radians(degrees)))


def _series_weather(path: Path, series: WaveSeries, spec: VoyageSpec) -> Weather:
    own, gamma = series.values, spec.peak_enhancement
    if "direction" not in own:
        raise InputError(
            f"{path} has no wave directions. Add them, or type the seas under [[leg]]."
        )
    if not series.sense_known:
        raise unknown_sense(path)
    if not series.zone_known:
        raise InputError(
            f"{path} has local times, and a departure cannot be placed among them. Give their "
            'zone, as time_zone = "Europe/Oslo" or "UTC+1".'
        )
    values: dict[str, np.ndarray] = {"hs": own["hs"], "direction": _unit(own["direction"])}
    if np.isfinite(own["hs"]).any():
        kind, period = period_of(path, series, spec.period)
        values["tp"] = np.where(period > 0, period, np.nan) * peak_over(kind, gamma)
    for prefix in SYSTEMS[1:]:
        kinds = [kind for kind in KINDS if prefix + kind in own]
        if kinds and {f"{prefix}hs", f"{prefix}direction"} <= own.keys():
            period = own[prefix + kinds[0]] * peak_over(kinds[0], gamma)
            values[f"{prefix}hs"], values[f"{prefix}tp"] = (
                own[f"{prefix}hs"],
                np.where(period > 0, period, np.nan),
            )
            values[f"{prefix}direction"] = _unit(own[f"{prefix}direction"])
    if {"current_north", "current_east"} <= own.keys():
        values["current"] = own["current_north"] + 1j * own["current_east"]
    values |= _winds_of(series)
    if "wind_speed" not in values:
        note(f"{path.name} has no wind; that which raises its seas is assumed.")
    return Weather(series.time, values, 3600 * spec.max_gap_h)


def _winds_of(series: WaveSeries) -> dict[str, np.ndarray]:
    """The "wind" vector and the "wind_speed" of a series, as far as it gives them."""
    own = series.values
    if {"wind_north", "wind_east"} <= own.keys():
        vector = own["wind_north"] + 1j * own["wind_east"]
        return {"wind": vector, "wind_speed": np.abs(vector)}
    if {"wind_speed", "wind_direction"} <= own.keys():
        vector = -own["wind_speed"] * _unit(own["wind_direction"])
        return {"wind": vector, "wind_speed": own["wind_speed"]}
    return {"wind_speed": own["wind_speed"]} if "wind_speed" in own else {}


def _with_strongest_wind(weather: Weather, places: Sequence[WaveSeries]) -> Weather:
    if "wind_speed" not in weather.values:
        return weather
    speed = np.fmax.reduce([_winds_of(each)["wind_speed"] for each in places])
    return replace(weather, values={**weather.values, "wind_speed": speed})


def _stretch_weather(path: Path, places: Sequence[WaveSeries], spec: VoyageSpec) -> Weather:
    """A stretch's weather from points along it, the middle first. A gap at one is a gap for all."""
    at_sea = [places[0], *(each for each in places[1:] if np.isfinite(each.values["hs"]).any())]
    heights = np.array([each.values["hs"] for each in at_sea])
    highest = heights.max(axis=0)
    chosen = np.where(highest > _ROUGHER * heights[0], heights.argmax(axis=0), 0)
    values = dict(places[0].values)
    for role in (each for each in values if not each.startswith(("wind", "current"))):
        own = np.array([each.values[role] for each in at_sea])[chosen, np.arange(len(chosen))]
        values[role] = np.where(np.isnan(highest), np.nan, own)
    weather = _series_weather(path, replace(places[0], values=values), spec)
    weather = replace(weather, values={**weather.values, "highest_hs": highest})
    return _with_strongest_wind(weather, places)


def _typed(leg: LegSpec | None, air: Weather | None = None) -> Weather:
    """Constant weather with the sea that a `[[leg]]` table gives; calm without one."""
    hs, tp, direction = (
        (leg.hs_m, leg.tp_s or np.nan, leg.from_deg or 0.0) if leg else (0.0, np.nan, 0.0)
    )
    values = {"hs": np.array([hs]), "tp": np.array([tp]), "direction": _unit(direction)}
    return Weather(np.zeros(0), values, 0.0, air)


def _typed_on(spec: VoyageSpec, stretch: Stretch) -> LegSpec | None:
    """The table that gives a stretch its sea. A stay is not sheltered by the next leg alone."""

    def on(number: int) -> LegSpec | None:
        return next((leg for leg in legs_of(spec, number)[::-1] if leg.hs_m is not None), None)

    leg = on(stretch.leg)
    if not stretch.stay_s or spec.weather == "calm" or leg is stay_before(spec, stretch.leg):
        return leg
    return leg if stretch.leg == 1 or on(stretch.leg - 1) else None


def _in_grid(
    spec: VoyageSpec,
    route: Route,
    stretch: Stretch,
    leg: LegSpec | None,
    grid: Hindcast,
    times: slice,
) -> Weather:
    """A stretch's weather from a gridded hindcast. `leg` is any table that overrides its sea."""
    east, north = route.place(stretch.start + np.linspace(0, stretch.length, _POINTS))
    if leg is None:
        return _stretch_weather(grid.path, grid.along(north, east, times), spec)
    if grid.grid.place(stretch.latitude, stretch.longitude) is None:
        return _typed(leg, _UNKNOWN)
    places = grid.along(north, east, times)
    air = Weather(places[0].time, _winds_of(places[0]), 3600 * spec.max_gap_h)
    return _typed(leg, _with_strongest_wind(air, places))


def read_weather(
    spec: VoyageSpec,
    document: Document,
    route: Route,
    stretches: Sequence[Stretch],
    span: tuple[float, float],
) -> list[Weather]:
    """Read the weather of each stretch over the times in `span`."""
    typed = [_typed_on(spec, each) for each in stretches]
    if spec.weather == "calm":
        return list(map(_typed, typed))
    path = document.path(spec.weather)
    if dataset_files(path):
        with open_hindcast(path, spec) as hindcast:
            if spectra_in(hindcast) is None and hindcast.is_grid:
                first, last = np.searchsorted(
                    hindcast.time, np.add(span, [-3600 * spec.max_gap_h, 3600 * spec.max_gap_h])
                )
                times = slice(max(int(first) - 1, 0), int(last) + 1)
                check_afloat(spec, document, route, hindcast, times)
                return [
                    _in_grid(spec, route, each, leg, hindcast, times)
                    for each, leg in zip(stretches, typed, strict=True)
                ]
    found = read_waves(path, spec)
    if isinstance(found, Scatter):
        raise InputError(
            f"{path} is a scatter diagram, with no times. Use it in `hsmv operability`."
        )
    note(f"{path.name} is the weather of one place, and is taken for the whole route.")
    whole = _series_weather(path, as_series(path, found), spec).window(*span)
    return [_typed(leg, whole) if leg else whole for leg in typed]
