"""The descriptions that `inspect` gives of records, routes, files of waves and stored results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.assess.channel import spans
from hsmv_sim.diagnostics import InputError, note, quiet, warn
from hsmv_sim.formats import text
from hsmv_sim.formats.hulls.hull_file import MESH_READERS, UNREAD
from hsmv_sim.formats.records import record_columns
from hsmv_sim.formats.records.motion_record import RecordOptions, read_record
from hsmv_sim.formats.routes.route_file import find_routes, read_route
from hsmv_sim.formats.stored.run_layout import is_run_file
from hsmv_sim.formats.stored.run_reader import open_run
from hsmv_sim.formats.stored.study_file import is_study_file, read_study
from hsmv_sim.formats.tables.columns import name_and_unit, open_tables
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.formats.units import METRES
from hsmv_sim.formats.waves.climate_options import MAX_BYTES, ClimateOptions
from hsmv_sim.formats.waves.hindcast import Hindcast, is_netcdf, open_hindcast
from hsmv_sim.formats.waves.scatter import KINDS, Scatter
from hsmv_sim.formats.waves.wave_file import find_waves, read_waves
from hsmv_sim.formats.waves.wave_names import role_of
from hsmv_sim.formats.waves.wave_spectra import Spectra
from hsmv_sim.sea.climate import WaveSeries, mean_direction, stamp
from hsmv_sim.sea.route import MILE, Route

Description = tuple[str, dict[str, Any]]
_HULLS = (*MESH_READERS, *UNREAD, ".gf", ".gf1", ".out")


def is_hull_file(path: Path) -> bool:
    """Whether a file can only be a hull. A damaged file of another kind is not one."""
    if text.suffix(path) in _HULLS:
        return True
    if not path.is_file() or is_netcdf(path):
        return False
    try:
        with quiet():
            return describe(path, {}, {}, None) is None
    except InputError:
        return False


def describe(
    path: Path, record: Mapping[str, Any], waves: Mapping[str, Any], route_name: str | None
) -> Description | None:
    """Return the kind of a file and its main figures, or None if it can only be a hull."""
    options = validate(waves, ClimateOptions, str(path))
    if text.suffix(path) in _HULLS or not path.is_file():
        return None
    if is_study_file(path):
        return "study", {"cases": len(read_study(path).cases)}
    if is_run_file(path):
        with open_run(path) as run:
            own = {"vessel": run.vessel.spec.name, "simulated_s": run.simulated_s}
            return "voyage" if "voyage" in run.attributes else "run", {
                **own,
                "series": list(run.series),
            }
    if is_netcdf(path):
        with open_hindcast(path, options) as hindcast:
            if "efth" not in hindcast.data and hindcast.is_grid and not options.position_deg:
                return "wave-series", _grid(hindcast)
        return _waves(read_waves(path, options), options)
    start = text.first_bytes(path, 64).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith((b"<", b"{")):
        return _routes(path, route_name)
    if start.startswith((b"SWAN", b"YY", b"#YY")):
        return _waves(read_waves(path, options), options)
    try:
        sheets = open_tables(path, MAX_BYTES)
    except InputError:
        return None
    heads = [
        row.cells for each in sheets for row in (*each.head.rows[:60], *each.head.comments[:60])
    ]
    words = {
        word
        for cells in heads
        for cell in cells
        for word in cell.replace("\\", "/").replace("/", " ").split()
    }
    heights = any(role_of(word) == "hs" for word in {*words, *(c for own in heads for c in own)})
    if heights and (found := find_waves(path, options)):
        return _waves(found, options)
    placed = any(word.lower().startswith("lat") for word in words)
    logged = any(record_columns.header_score(cells) for cells in heads if len(cells) > 2)
    if placed and not logged and find_routes(path):
        return _routes(path, route_name)
    stamped = any(":" in cells[0] and cells[0][:1].isdigit() for cells in heads[-30:] if cells)
    headers = [row for each in sheets if (row := each.header(record_columns.header_score))]
    if (
        any(_is_record_header(row.cells) for row in headers)
        or stamped
        or record.keys() - {"unit", "up_axis", "bow_axis"}
    ):
        return "record", _record(path, validate(record, RecordOptions, str(path)))
    return None


def _is_record_header(cells: list[str]) -> bool:
    """Whether headings are a record's. Lengths x, y and z without a time are a hull's offsets."""
    names = list(map(name_and_unit, cells))
    offsets = {"x", "y", "z"} <= {name for name, unit in names if unit.lower() in ("", *METRES)}
    others = [cell for cell, (name, _) in zip(cells, names, strict=True) if name not in "xyz"]
    return not offsets or bool(record_columns.time_columns(others))


def _record(path: Path, options: RecordOptions) -> dict[str, Any]:
    read = read_record(path, options)
    for fault in read.faults:
        warn(f"{path.name}: {fault.warning}")
    keys = ("sample_rate_hz", "duration_s", "rows", "unit", "tilt_deg")
    axes = {axis: getattr(read, f"acc_{axis}") for axis in "xyz"}
    rms = {axis: float(values.std()) for axis, values in axes.items() if values is not None}
    own = {"columns": list(read.columns), "stretches": len(read.pieces), "rms_m_s2": rms}
    return {key: getattr(read, key) for key in keys} | own


def _routes(path: Path, name: str | None) -> Description:
    def figures(route: Route) -> dict[str, Any]:
        return {
            "name": route.name,
            "waypoints": len(route.waypoints),
            "distance_nmi": route.length / MILE,
        }

    routes = find_routes(path)
    if len(routes) > 1 and name is None:
        warn(f"{path} holds {len(routes)} routes. Choose one with route_name (--route-name).")
        return "route", {"distance_nmi": None, "routes": list(map(figures, routes))}
    route = read_route(path, name)
    ends = [
        [point.latitude, point.longitude] for point in (route.waypoints[0], route.waypoints[-1])
    ]
    return "route", figures(route) | {
        "from_deg": ends[0],
        "to_deg": ends[1],
        "first_course_deg": route.first_course,
    }


def _waves(found: Scatter | WaveSeries | Spectra, options: ClimateOptions) -> Description:
    if isinstance(found, WaveSeries):
        return "wave-series", _series(found)
    if isinstance(found, Spectra):
        series = found.series()
        if found.stations > 1 and options.station is None:
            note(f"This is the first of {found.stations} stations; --station gives another.")
        lists = {"hs_m": "hs", "tp_s": "tp", "from_deg": "direction"}
        own = {
            key: series.values[role].tolist()
            for key, role in lists.items()
            if role in series.values
        }
        return "spectrum", _series(series) | {
            "frequencies": len(found.frequency),
            "stations": found.stations,
            **own,
        }
    if not (found.kind or options.period):
        note(
            'The file does not say which period it holds; a study needs period = "tz" or the like.'
        )
    climate = found.climate
    return "scatter", {
        "period": found.kind or options.period,
        "total": found.total,
        "hs_mean_m": float(climate.probability @ climate.hs),
        "period_mean_s": float(climate.probability @ climate.period),
        "hs_m": found.hs.tolist(),
        "period_s": found.period.tolist(),
        "probability": found.probability.tolist(),
    }


def _series(series: WaveSeries) -> dict[str, Any]:
    hs = series.values["hs"]
    valid = np.isfinite(hs)
    if not valid.any():
        raise InputError("The file's wave heights are all missing. Choose another file or place.")
    own: dict[str, Any] = {
        "records": int(valid.sum()),
        "start": stamp(series.time[0]),
        "end": stamp(series.time[-1]),
        "hs_mean_m": float(hs[valid].mean()),
        "hs_max_m": float(hs[valid].max()),
    }
    for role in (*KINDS, "period"):
        if np.isfinite(values := series.values.get(role, np.nan)).any():
            own[f"{role}_mean_s"] = float(np.nanmean(values))
    if np.isfinite(series.values.get("direction", np.nan)).any():
        key = "mean_from_deg" if series.sense_known else "mean_direction_as_stored_deg"
        own[key] = mean_direction(series.values["direction"])
    return own | ({"read_as": dict(series.read_as)} if series.read_as else {})


def _grid(hindcast: Hindcast) -> dict[str, Any]:
    count, total, highest = 0, 0.0, 0.0
    cells = int(np.prod([hindcast.data.sizes[dim] for dim in hindcast.axes]))
    for start, stop in spans(0, len(hindcast.time), max(2**22 // cells, 1)):
        where = dict.fromkeys(hindcast.axes, slice(None)) | {hindcast.time_axis: slice(start, stop)}
        hs = hindcast.read("hs", where)
        hs = hs[np.isfinite(hs)]
        count, total, highest = count + hs.size, total + hs.sum(), max(highest, hs.max(initial=0.0))
    extent = {
        f"{kind}_deg": [float(f(hindcast.coordinate(kind))) for f in (np.min, np.max)]
        for kind in ("latitude", "longitude")
    }
    return {
        "records": count,
        "start": stamp(hindcast.time[0]),
        "end": stamp(hindcast.time[-1]),
        "hs_mean_m": float(total / max(count, 1)),
        "hs_max_m": float(highest),
        "grid": [hindcast.data.sizes[dim] for dim in hindcast.axes],
        **extent,
        "read_as": hindcast.names,
    }
