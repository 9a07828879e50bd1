"""The spectra of TRIAXYS, Datawell and Spotter buoys, and those written for Octopus."""

import io
import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.spectra.library import copied, reading, wavespectra
from hsmv_sim.formats.waves.spectra.spectra import Stored, has_waves
from hsmv_sim.formats.waves.spectra.stations import Stations

_DATAWELL_TIME = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d)[h:_-]?(\d\d)")


def _pieces(content: str, start: str) -> list[str]:
    """The reports that have been joined in a file, of which the library reads only the first."""
    return [own for own in re.split(f"(?m)^(?={start})", content) if own.strip()]


def read_triaxys(path: Path, content: str, options: ClimateOptions) -> Stored:
    import xarray

    layout, reports = "a spectrum of a TRIAXYS buoy", []
    for report in _pieces(content, "TRIAXYS BUOY"):
        with copied(path, layout, re.sub(r"\n\s*\n", "\n", report)) as copy:
            reports.append(wavespectra().read_triaxys([str(copy)]).efth)
    if len({(*own.freq.values[:2], own.shape[2:]) for own in reports}) > 1:
        raise InputError(f"{path} joins spectra on different frequencies or directions. Split it.")
    with reading(path, layout):  # reports may end at different frequencies
        efth = xarray.concat(reports, "time", join="outer", fill_value=0.0)
    zone = re.search(r"DATE.*\((.+)\)", content)
    if zone and not options.time_zone and zone[1].upper() not in ("UTC", "GMT"):
        note(f"{path.name} gives its time in {zone[1]}, which is taken as UTC without a time_zone.")
    return Stored(efth.time, efth.freq, efth, efth.dir if "dir" in efth.dims else None)


def read_datawell(path: Path, content: str, options: ClimateOptions) -> Stored:
    """Read a Waverider's .spt file, whose time stands only in its name."""
    found = _DATAWELL_TIME.search(path.name)
    name = "buoy}}{}T{}h{}Z.spt".format(*(found.groups() if found else ("1970-01-01", "00", "00")))
    with copied(path, "a Datawell spectrum", content.lstrip(), name) as copy:
        data = wavespectra().read_datawell([copy], dd=None)
        if data.kurtf.isnull().any():
            raise ValueError
    return _with_moments(data)


def read_spotter_json(path: Path, content: str, options: ClimateOptions) -> Stored:
    layout = "a Spotter's spectra"
    with reading(path, layout):
        whole = json.loads(content)
        records = {own["timestamp"]: own for own in whole.get("data", whole)["frequencyData"]}
    # The library dates the spectra by the list of sea states, whose times and number can differ.
    data = {"frequencyData": [*records.values()], "waves": [{"timestamp": t} for t in records]}
    with copied(path, layout, json.dumps({"data": data}), "spectra.json") as copy:
        return _with_moments(wavespectra().read_spotter([copy], dd=None))


def read_spotter_csv(path: Path, content: str, options: ClimateOptions) -> Stored:
    import pandas as pd

    layout = "a Spotter's spectra"
    with reading(path, layout):  # the library fails on the dashes of a row that has no spectrum
        table = pd.read_csv(io.StringIO(content)).rename(columns=str.strip)
        table = table.apply(pd.to_numeric, errors="coerce").dropna(subset="Epoch Time")
        table = table.drop_duplicates("Epoch Time")
        bands = table.filter(regex=r"^f_\d").columns
        table[bands] = table[bands].ffill().bfill()
    with copied(path, layout, table.to_csv(index=False), "spectra.csv") as copy:
        return _with_moments(wavespectra().read_spotter([copy], dd=None))


def _with_moments(data: Any) -> Stored:
    """A buoy's densities, with a mean direction and a spread at each frequency, and its wind."""
    own = (data[name].transpose("time", "freq") for name in ("efth", "dmf", "dsprf"))
    wind = {}
    if "wspd" in data and "wdir" in data and (data.wspd > 0).any():
        wind = {"wind_speed": data.wspd.values, "wind_direction": data.wdir.values}
    density, direction, spread = own
    return Stored(data.time, data.freq, density, direction, spread, beside=wind)


def read_octopus(path: Path, content: str, options: ClimateOptions) -> Stored:
    sites = []
    for site in _pieces(content, r".*\nnfreqs,"):
        with copied(path, "a file of spectra for Octopus", site + "\n") as copy:
            sites.append(wavespectra().read_octopus(str(copy)).isel(site=0))
    stations = Stations(len(sites), np.array([[own.lat, own.lon] for own in sites], dtype=float))
    efth = sites[stations.choose(path, options, lambda n: has_waves(sites[n].efth.values))].efth
    steps = np.abs((np.diff(efth.dir) + 180) % 360 - 180)
    if not steps.size or np.ptp(steps) > 1:  # the file gives whole degrees
        raise InputError(f"{path}: its directions are not evenly spaced. Export it again.")
    # The library divides the energies by the first step, even if that passes through north.
    density = efth * efth.spec.dd / steps.mean()
    return Stored(efth.time, efth.freq, density, efth.dir, stations=stations)
