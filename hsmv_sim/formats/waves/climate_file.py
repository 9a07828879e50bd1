"""A file of wave data as a climate: its sea states, each with its share of the time."""

import calendar
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.scatter import Scatter
from hsmv_sim.formats.waves.sea_states import KINDS, PERIODS, no_periods
from hsmv_sim.formats.waves.wave_file import as_series, read_waves
from hsmv_sim.sea.climate import Climate, WaveSeries, durations_of, months_of, stamp, systems_of
from hsmv_sim.sea.spectra import JONSWAP_GAMMA

_NEAR_S = 1800.0  # a period or direction logged within this time of an Hs belongs to it


def period_of(path: Path, series: WaveSeries, asked: str | None) -> tuple[str, Array]:
    """The kind of wave period and its values: the kind `asked` for, or else the first present."""
    held = [kind for kind in PERIODS if np.nansum(series.values.get(kind, 0)) > 0]
    if not held:
        raise no_periods(path, series.account.get("passed_over", ()))
    column = asked if asked in held else "period" if asked and "period" in held else held[0]
    if asked and column not in (asked, "period") and len(held) > 1:
        raise InputError(
            f'{path} holds the periods {" and ".join(held)}, but period = "{asked}". Remove that '
            f"key, or name the column with {ColumnMap().line(asked, 'NAME')}."
        )
    return kind_of_period(path, column if column in KINDS else None, asked), series.values[column]


def kind_of_period(path: Path, said: str | None, asked: str | None) -> str:
    """The kind of a file's period: that which the user asks for, or else that which it says."""
    if said is None and asked is None:
        raise InputError(
            f'{path} does not say which period it holds. Set period = "tz", "tp", "t1" or "te"; '
            "they differ by up to 40 %."
        )
    if said and asked and said != asked:
        warn(
            f"{path.name} seems to hold the period {said}, but is read as {asked}, since period "
            "says so. Remove that key unless the file is wrong; periods differ by up to 40 %."
        )
    return str(asked or said)


def nearest_valid(time: Array, values: Array, within: float = _NEAR_S) -> Array:
    """Fill each NaN with the value nearest in time, if that lies `within` so many seconds."""
    valid = np.flatnonzero(np.isfinite(values))
    if not valid.size:
        return values
    nearest = valid[np.searchsorted((time[valid][1:] + time[valid][:-1]) / 2, time)]
    filled = np.where(np.abs(time[nearest] - time) <= within, values[nearest], np.nan)
    return np.asarray(np.where(np.isfinite(values), values, filled))


def unknown_sense(path: Path) -> InputError:
    return InputError(
        f'{path} does not say what its directions mean. Set directions = "from" or "to".'
    )


def read_climate(
    path: Path,
    options: ClimateOptions,
    directional: bool,
    gamma: float = JONSWAP_GAMMA,
    months: Sequence[int] = (),
) -> tuple[Climate, str]:
    """Read a wave climate, with every sea state that has an Hs, and the kind of its period.

    directional : whether wave directions are required.
    gamma : JONSWAP peak enhancement factor, for converting wind sea and swell periods to Tp.
    months : if any are given, time missing from a series in other months is not counted as a gap.
    """
    found = read_waves(path, options)
    if isinstance(found, Scatter):
        climate, known = found.climate, found.sense_known
        kind = kind_of_period(path, found.kind, options.period)
    else:
        series = as_series(path, found)
        kind, period = period_of(path, series, options.period)
        climate, known = _of_series(path, series, period, gamma, months), series.sense_known
    if directional:
        if not np.isfinite(climate.direction).any():
            raise InputError(
                f"{path} has no wave directions. Remove course_deg, or give heading_weights."
            )
        if not known:
            raise unknown_sense(path)
    return climate, kind


def _of_series(
    path: Path, series: WaveSeries, period: Array, gamma: float, months: Sequence[int]
) -> Climate:
    """The climate of a time series, with each record weighted by the time that it stands for."""
    hs = series.values["hs"]
    kept = np.isfinite(hs)
    if not kept.any():
        raise InputError(f"{path} has no row with a wave height. Check its columns.")
    time, systems = series.time[kept], systems_of(series, gamma)
    period = nearest_valid(series.time, np.where(period > 0, period, np.nan))
    direction = nearest_valid(series.time, series.values.get("direction", hs * np.nan))
    wind = nearest_valid(series.time, _wind_speed(series))[kept]
    held, gaps = durations_of(time)
    gaps[-1] += series.time[-1] - time[-1]
    before = time[0] - series.time[0]
    if months:
        for n in np.flatnonzero(gaps):
            gaps[n] = _within(months, time[n] + held[n], gaps[n])
        before = _within(months, series.time[0], before)
    gaps[np.isin(months_of(time), months).argmax() if months else 0] += before
    _note_blanks(path, series, np.isfinite(nearest_valid(series.time, hs)))
    return replace(
        Climate.of_points(hs[kept], period[kept], held),
        month=months_of(time),
        direction=direction[kept],
        systems=systems[kept] if len(systems) else systems,
        unrecorded=gaps / held.sum(),
        time=time,
        wind=wind if np.isfinite(wind).any() else np.zeros(0),
    )


def _wind_speed(series: WaveSeries) -> Array:
    values = series.values
    if {"wind_east", "wind_north"} <= values.keys():
        return np.asarray(np.hypot(values["wind_east"], values["wind_north"]))
    return values.get("wind_speed", np.full(len(series.time), np.nan))


def _within(months: Sequence[int], start: float, length: float) -> float:
    """The part of a span of time that lies in some months, s."""
    moments = start + length * (np.arange(1000) + 0.5) / 1000
    return float(length * np.isin(months_of(moments), months).mean())


def _note_blanks(path: Path, series: WaveSeries, has_waves: np.ndarray) -> None:
    if (blank := series.time[~has_waves]).size:
        names = [calendar.month_name[int(month)] for month in np.unique(months_of(blank))]
        note(
            f"{path.name}: {blank.size} of the {has_waves.size} times have no waves, and are left "
            f"out. They fall in {', '.join(names)}, between {stamp(blank[0])} and "
            f"{stamp(blank[-1])}. A hindcast has none under sea ice, and buoys fail in storms."
        )
