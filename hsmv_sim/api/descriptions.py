"""The descriptions that `inspect` gives of records, routes, files of waves and stored results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.api.route_description import describe_route
from hsmv_sim.arrays import Array
from hsmv_sim.assess.channel import spans
from hsmv_sim.diagnostics import InputError, note, quiet, warn
from hsmv_sim.formats.kinds import find_kind, kind_of
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.records.motion_record import RecordOptions, read_record
from hsmv_sim.formats.stored.run_layout import is_run_file
from hsmv_sim.formats.stored.run_reader import open_run
from hsmv_sim.formats.stored.study_file import is_study_file, read_study
from hsmv_sim.formats.tables.resistance_curve import read_with_account
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.formats.waves.climate_file import kind_of_period, period_of
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.datasets import dataset_files
from hsmv_sim.formats.waves.hindcast import Hindcast, open_hindcast
from hsmv_sim.formats.waves.scatter import Scatter
from hsmv_sim.formats.waves.sea_states import PERIODS
from hsmv_sim.formats.waves.spectra.spectra import Spectra
from hsmv_sim.formats.waves.time_axes import TIME
from hsmv_sim.formats.waves.wave_file import read_waves, spectra_in
from hsmv_sim.sea.climate import WaveSeries, mean_direction, stamp

Description = tuple[str, dict[str, Any]]
_SHARED_KEYS = {"unit", "up_axis", "bow_axis", "good_flags"}  # of records, and of another kind too


def is_hull_file(path: Path) -> bool:
    """Whether a file is known as a hull. A damaged file of another kind is not one."""
    try:
        with quiet():
            return find_kind(path) == "hull"
    except InputError:
        return False


def describe(
    path: Path,
    record: Mapping[str, Any],
    waves: Mapping[str, Any],
    route_name: str | None,
    mapping: Mapping[str, str],
    is_hull: bool = False,
) -> Description | None:
    """Return the kind of a file and its main figures, or None if it is a hull.

    is_hull : whether the user has given keys that only a hull has.
    """
    options = validate({"map": dict(mapping), **waves}, ClimateOptions, str(path))
    if is_study_file(path):
        return "study", {"cases": len(read_study(path).cases)}
    if is_run_file(path):
        with open_run(path) as run:
            own = {"vessel": run.vessel.spec.name, "simulated_s": run.simulated_s}
            return "voyage" if "voyage" in run.attributes else "run", {
                **own,
                "series": list(run.series),
            }
    # The user's keys tell the kind of a file that does not show it.
    told = "record" if record.keys() - _SHARED_KEYS else "hull" * is_hull
    kind = (find_kind(path, options.map) or told) if told else kind_of(path, options.map)
    if kind == "record" or told == "record":
        return "record", _record(path, validate(record, RecordOptions, str(path)))
    if kind == "route":
        return kind, describe_route(path, route_name, mapping)
    if kind == "resistance":
        return kind, _resistance(path, options.column_map)
    if kind == "hull":
        return None
    if dataset_files(path) and not options.position_deg:
        with open_hindcast(path, options) as hindcast:
            if spectra_in(hindcast) is None and hindcast.is_grid:
                return "wave-series", _grid(hindcast)
            if spectra_in(hindcast) is None:
                return _waves(path, hindcast.series(), options)
    return _waves(path, read_waves(path, options), options)


def _record(path: Path, options: RecordOptions) -> dict[str, Any]:
    read = read_record(path, options)
    for fault in read.faults:
        warn(f"{path.name}: {fault.warning}")
    keys = ("sample_rate_hz", "duration_s", "rows", "unit", "tilt_deg")
    axes = {axis: getattr(read, f"acc_{axis}") for axis in "xyz"}
    rms = {axis: float(values.std()) for axis, values in axes.items() if values is not None}
    own = {"columns": list(read.columns), "stretches": len(read.pieces), "rms_m_s2": rms}
    return {key: getattr(read, key) for key in keys} | own | read.account.to_dict()


def _resistance(path: Path, mapping: ColumnMap) -> dict[str, Any]:
    (speeds, forces), account = read_with_account(path, mapping)
    own = {"points": len(speeds), "speed_m_s": list(speeds), "resistance_n": list(forces)}
    return own | account.to_dict()


def _waves(
    path: Path, found: Scatter | WaveSeries | Spectra, options: ClimateOptions
) -> Description:
    if isinstance(found, WaveSeries):
        if options.period:
            period_of(path, found, options.period)  # which says if the key overrules the file
        return "wave-series", _series(path, found)
    if isinstance(found, Spectra):
        return "spectrum", _spectra(path, found)
    if not (found.kind or options.period):
        note(
            'The file does not say which period it holds; a study needs period = "tz" or the like.'
        )
    climate = found.climate
    return "scatter", {
        "period": kind_of_period(path, found.kind, options.period)
        if found.kind
        else options.period,
        "total": found.total,
        "hs_mean_m": float(climate.probability @ climate.hs),
        "period_mean_s": float(climate.probability @ climate.period),
        "hs_m": found.hs.tolist(),
        "period_s": found.period.tolist(),
        "probability": found.probability.tolist(),
    } | found.account.to_dict()


def _spectra(path: Path, spectra: Spectra) -> dict[str, Any]:
    count, values = spectra.stations.count, spectra.parameters()
    if not spectra.is_chosen:
        note(f"This is the first of {count} stations; --station gives another.")
    spectra.note_gaps(path)
    roles = {"hs_m": "hs", "tp_s": "tp"} | (
        {"from_deg": "direction"} if spectra.sense_known else {}
    )
    lists = {
        key: [None if np.isnan(value) else value for value in values[role].tolist()]
        for key, role in roles.items()
        if role in values
    }
    sizes = {"frequencies": spectra.frequency.shape[1], "stations": count}
    return _series(path, spectra.series()) | sizes | lists


def _series(path: Path, series: WaveSeries) -> dict[str, Any]:
    hs = series.values["hs"]
    valid = np.isfinite(hs)
    if not valid.any():
        raise InputError(
            f"{path}: its wave heights are all missing. Choose another place, or name other "
            f"heights with {ColumnMap().line('hs', 'NAME')}."
        )
    own: dict[str, Any] = {
        "records": int(valid.sum()),
        "start": stamp(series.time[0]),
        "end": stamp(series.time[-1]),
        "hs_mean_m": float(hs[valid].mean()),
        "hs_max_m": float(hs[valid].max()),
    }
    for role in PERIODS:
        if np.isfinite(values := series.values.get(role, np.nan)).any():
            own[f"{role}_mean_s"] = float(np.nanmean(values))
    if np.isfinite(series.values.get("direction", np.nan)).any():
        key = "mean_from_deg" if series.sense_known else "mean_direction_as_stored_deg"
        own[key] = mean_direction(series.values["direction"])
    for flow in ("wind", "current"):
        own |= _flow(flow, series.values)
    if not series.zone_known:
        own |= {key: own[key].removesuffix("Z") for key in ("start", "end")}
    return own | dict(series.account)


def _flow(name: str, values: Mapping[str, Array]) -> dict[str, float]:
    """The mean speed of the wind or the current, and where it comes from or goes to."""
    north, east, speed, direction = (
        np.asarray(values.get(f"{name}_{key}", np.nan))
        for key in ("north", "east", "speed", "direction")
    )
    if np.isfinite(north + east).any():
        speed = np.hypot(north, east)
        direction = np.degrees(np.arctan2(east, north)) + 180 * (name == "wind")
    own = {f"{name}_mean_m_s": float(np.nanmean(speed))} if np.isfinite(speed).any() else {}
    if own and np.isfinite(direction).any():
        own["wind_from_deg" if name == "wind" else "current_to_deg"] = mean_direction(direction)
    return own


def _grid(hindcast: Hindcast) -> dict[str, Any]:
    count, total, highest = 0, 0.0, 0.0
    grid = hindcast.grid
    for start, stop in spans(0, len(hindcast.time), max(2**22 // int(np.prod(grid.shape)), 1)):
        hs = hindcast.heights(dict.fromkeys(grid.axes, slice(None)) | {TIME: slice(start, stop)})
        hs = hs[np.isfinite(hs)]
        count, total, highest = count + hs.size, total + hs.sum(), max(highest, hs.max(initial=0.0))
    return {
        "records": count,
        "start": stamp(hindcast.time[0]),
        "end": stamp(hindcast.time[-1]),
        "hs_mean_m": float(total / max(count, 1)),
        "hs_max_m": float(highest),
        "grid": grid.shape,
        **grid.extent(),
        **hindcast.account.to_dict(),
    }
