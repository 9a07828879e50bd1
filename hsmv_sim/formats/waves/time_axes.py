"""Putting a dataset's variables on one axis of rising dates, called "time"."""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.headings import Evidence, Label, recognise
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.tables.time_zones import in_utc, named_zone, zone_of_remarks
from hsmv_sim.formats.units import UNITS, unit_named

TIME = "time"
_ROWS = "rows in order of time"
_STEPS = ("step", "leadtime", "lead_time", "forecast_period", "forecast_hour")


def seconds_of(data: Any) -> Array:
    """The times of a dated dataset, in seconds since 1970."""
    return np.asarray(data[TIME].values.astype("datetime64[s]"), dtype=float)


def dated(
    path: Path, datasets: Sequence[Any], time_zone: str | None, name: str | None
) -> list[Any]:
    """One dataset for each axis of dates, with the files that continue one another joined.

    name : the variable of the times, if the user gives it.
    """
    found = [own for data in datasets for own in _split(path, data, time_zone, name)]
    if not found:
        raise InputError(
            f"{path} has no axis of dates. Give a hindcast with a time coordinate, whose units are "
            'such as "hours since 1900-01-01".'
        )
    alike = defaultdict(list)
    for data in found:
        alike[frozenset(name for name in data.data_vars if TIME in data[name].dims)].append(data)
    return [_joined(path, own) for own in alike.values()]


def _split(path: Path, data: Any, time_zone: str | None, name: str | None) -> list[Any]:
    """A dataset for each of the variables of dates that others depend on."""
    clocks = _clocks(data, name)
    data = data.drop_vars([*clocks, TIME, *_STEPS], errors="ignore")
    found, free = list[Any](), [key for key in data.data_vars if data[key].ndim]

    def rank(key: str) -> tuple[int, bool, bool]:
        """The time for which a forecast is valid has the most dimensions, or else is so named."""
        return -clocks[key].ndim, "valid" not in key, key not in clocks[key].dims

    for clock in map(clocks.__getitem__, sorted(clocks, key=rank)):
        held = [key for key in free if set(clock.dims) <= set(data[key].dims)]
        if held and (clock.ndim or not found):
            seconds = in_utc(np.ravel(clock.values), _zone(path, data, clock, time_zone))
            others = {dim for own in clocks.values() for dim in own.dims} - set(clock.dims)
            part = data.drop_dims(others, errors="ignore")
            found.append(
                _on_one_axis(path, part, held, clock.copy(data=seconds.reshape(clock.shape)))
            )
            free = [key for key in free if key not in held]
    return found


def _zone(path: Path, data: Any, clock: Any, asked: str | None) -> tzinfo:
    """The zone of a variable of dates: the user's, or one that an attribute names, or UTC."""
    if re.search(r":\d\d(\.\d*)?\s*(Z|UTC|[-+]\d[\d:]*)$", str(clock.attrs.get("units"))):
        return UTC  # its units state their own offset
    lines = [f"{k}: {v}" for k, v in (data.attrs | clock.attrs).items() if "zone" in k.lower()]
    lines.append(str(clock.attrs.get("long_name")))
    zone = named_zone(asked) if asked else zone_of_remarks(lines)
    if zone == "local":
        raise InputError(
            f'{path} has local times. Give their zone, as time_zone = "Europe/Oslo" or "UTC+1".'
        )
    return zone or UTC


def _on_one_axis(path: Path, data: Any, held: list[str], clock: Any) -> Any:
    """Put the variables `held` on one axis of rising times, in place of those of `clock`."""
    import xarray

    seconds = np.ravel(clock.values)
    valid = np.flatnonzero(np.isfinite(seconds))[::-1]  # of several forecasts, the last is the best
    times, first = np.unique(seconds[valid], return_index=True)
    if len(times) < len(valid):
        note(f"{path.name}: {len(valid) - len(times)} times repeat; the last of each is read.")
    if not clock.ndim:
        data = data.assign({key: data[key].expand_dims(_ROWS) for key in held if key in data})
    elif clock.ndim == 1 and np.array_equal(times, seconds):
        data = data.rename_dims({clock.dims[0]: _ROWS})
    else:
        index = (xarray.Variable(_ROWS, i) for i in np.unravel_index(valid[first], clock.shape))
        data = data.isel(dict(zip(clock.dims, index, strict=True)))
    stamps = times.astype("datetime64[s]").astype("datetime64[ns]")
    return data.rename_dims({_ROWS: TIME}).assign_coords({TIME: stamps})


def _clocks(data: Any, name: str | None) -> dict[str, Any]:
    """The variables that hold dates, as seconds since 1970, with any steps of a forecast added."""
    found = {}
    bounds = {variable.attrs.get("bounds") for variable in data.variables.values()}
    for key, variable in data.variables.items():
        label = Label(str(key), standard_name=str(variable.attrs.get("standard_name", "")))
        match = recognise(label, group("common"))
        is_named = key in data.coords or (match and match.evidence > Evidence.WEAK)
        wanted = key == name if name else is_named and key not in bounds
        if wanted and variable.ndim <= 2 and (seconds := _decoded(variable)) is not None:
            found[str(key)] = variable.to_base_variable().copy(data=seconds)
    step = next((data.variables[key] for key in _STEPS if key in data.variables), None)
    if step is not None and len(found) == 1 and "valid" not in (key := next(iter(found))):
        # A time is that of issue if the steps have an axis of their own, or if it says so.
        says_so = "reference" in str(found[key].attrs.get("standard_name"))
        if says_so or not set(step.dims) <= set(found[key].dims):
            found[key] = found[key] + step.to_base_variable().copy(data=_step_seconds(step))
    return found


def _step_seconds(step: Any) -> Array:
    if step.dtype.kind == "m":
        return np.asarray(step.values / np.timedelta64(1, "s"))
    unit = unit_named(str(step.attrs.get("units", "")), "time")
    if unit is None:
        raise ValueError("its forecast steps have no unit of time")
    return np.asarray(step.values * UNITS["time"][unit][0], dtype=float)


def _decoded(variable: Any) -> Array | None:
    """A variable's dates in whole seconds since 1970; None if it holds none."""
    import pandas as pd
    import xarray

    if variable.dtype.kind in "OSU":
        values = (
            pd.to_datetime(
                variable.values.astype(str).ravel(), format="ISO8601", utc=True, errors="coerce"
            )
            .tz_localize(None)
            .to_numpy()
        )
    elif variable.dtype.kind == "M" or " since " in str(variable.attrs.get("units", "")):
        with warnings.catch_warnings(action="ignore"):
            values = xarray.decode_cf(xarray.Dataset({"dates": variable.to_base_variable()}))[
                "dates"
            ].values.ravel()
    else:
        return None
    if values.dtype == object:
        seconds = np.array(list(map(_on_the_real_calendar, values)))
    else:
        seconds = (values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return np.round(seconds).reshape(variable.shape) if np.isfinite(seconds).any() else None


def _on_the_real_calendar(date: Any) -> float:
    """A climate model's date in seconds since 1970. A month with days to spare is compressed."""
    month = np.datetime64(f"{date.year:04}-{date.month:02}")
    start, end = (float(each.astype("datetime64[s]").astype(int)) for each in (month, month + 1))
    elapsed = 86400 * (date.day - 1) + 3600 * date.hour + 60 * date.minute + date.second
    return start + elapsed * min((end - start) / (86400 * date.daysinmonth), 1.0)


def _joined(path: Path, parts: list[Any]) -> Any:
    """Datasets of the same variables at different times as one, such as a file for each month."""
    import xarray

    if len(parts) == 1:
        return parts[0]
    advice = f'Name one file in it, as "{path.name}/NAME.nc".'
    for name in parts[0].data_vars:
        attributes = [part[name].attrs for part in parts if name in part]
        if len({str([own.get("units"), own.get("standard_name")]) for own in attributes}) > 1:
            raise InputError(f"{path}: its files give {name} different units or meanings. {advice}")
    try:
        whole = xarray.concat(
            [part.chunk({TIME: 744}) for part in parts],
            TIME,
            data_vars="minimal",
            coords="minimal",
            compat="equals",
            join="exact",
        )
    except ValueError:
        raise InputError(f"{path} holds its variables for different places. {advice}") from None
    joined = whole.drop_duplicates(TIME, keep="last").sortby(TIME)
    if joined.sizes[TIME] == max(part.sizes[TIME] for part in parts):
        raise InputError(f"{path} holds the same variables and times more than once. {advice}")
    if repeats := whole.sizes[TIME] - joined.sizes[TIME]:
        note(f"{path.name}: {repeats} times are in two files, and are read from the later by name.")
    return joined
