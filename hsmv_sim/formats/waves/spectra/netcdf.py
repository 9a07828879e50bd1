"""Spectra in NetCDF: WAVEWATCH III, SWAN, NDBC, CDIP, ERA5, WWM and any file that follows CF.

The library reads ERA5 and WWM, whose files do not state their conventions. The others are read by
their attributes, which the library ignores: it takes WAVEWATCH III's logarithms for densities,
leaves out SWAN's `scale_density`, and takes Cartesian directions for nautical ones.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.choice import Account, ColumnMap
from hsmv_sim.formats.quantities.values import in_si
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.hindcast import Hindcast
from hsmv_sim.formats.waves.spectra import library
from hsmv_sim.formats.waves.spectra import netcdf_variables as variables
from hsmv_sim.formats.waves.spectra.density_units import readings
from hsmv_sim.formats.waves.spectra.netcdf_variables import DENSITY, attribute, axes
from hsmv_sim.formats.waves.spectra.sectors import sector_edges
from hsmv_sim.formats.waves.spectra.spectra import Spectra, Stored, checked, has_waves
from hsmv_sim.formats.waves.spectra.stations import Stations
from hsmv_sim.formats.waves.variables import Variable

_FLOWS = ("wind_", "current_")
_LOGARITHM = re.compile(r"(?i)log_?10 *\((.*?)(?:\+ *([\d.]+(?:e-?\d+)?))? *\) *")
_MOMENTS = ("direction", "spread")
_FILL = 1e30  # netCDF's default fill is beyond it
_MARKS = (999.0, 9999.0)
_AGREES = 1.25  # a model's Hs includes a tail; the readings of a unit differ by 2.5 or more


def read_dataset_spectra(path: Path, data: Any, options: ClimateOptions) -> Spectra:
    """Read the spectra at one place of an open file, whose axis of dates is called "time"."""
    mapping = options.column_map
    name, unit = _chosen(path, data, mapping)
    across = [dim for dim in data[name].dims if dim not in ("time", *axes(data[name]))]
    stations = _stations(data, name, across)

    def place(index: int) -> Any:
        where = np.unravel_index(index, [data.sizes[dim] for dim in across])
        return data.isel(dict(zip(across, where, strict=True)))

    own = place(stations.choose(path, options, lambda n: has_waves(_values(place(n), name))))
    if name == "AC" and variables.is_wwm(own):
        stored = _wwm(path, own)
    elif name == "d2fd" and np.all(own[axes(own[name])[0]] % 1 == 0):
        stored = _era5(path, own)
    else:
        stored = _by_attributes(path, own, name, unit, mapping)
    beside, flows = _flows(path, own, options)
    read_as = {DENSITY: name, **flows.read_as}
    others = tuple(each for each in data.data_vars if each not in read_as.values())
    account = Account(read_as, {**stored.account.units, **flows.units}, others)
    return checked(
        path, replace(stored, stations=stations, beside=beside, account=account), options
    )


def _flows(path: Path, data: Any, options: ClimateOptions) -> tuple[dict[str, Array], Account]:
    """The wind and the current at one place, read as those of a hindcast with no waves."""
    entries = {k: v for k, v in options.map.items() if k.strip().lower().startswith(_FLOWS)}
    found = variables.sea_states(data).items()
    names = {name for name, match in found if match.key.startswith(_FLOWS)}
    names |= {value.partition(" in ")[0].strip() for value in entries.values()} & set(data)
    if not (names or entries) or "time" not in data.dims:
        return {}, Account()
    calm = ("time", np.zeros(data.sizes["time"]), {"units": "m"})
    plain = data[sorted(names)].reset_coords(drop=True).assign(time=data["time"], hs=calm)
    here = options.model_copy(update={"map": entries, "station": None, "position_deg": None})
    hindcast = Hindcast(path, [plain], here)
    account = Account(_less_hs(hindcast.account.read_as), _less_hs(hindcast.account.units))
    return _less_hs(hindcast.series().values), account


def _less_hs(entries: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if key != "hs"}


def _chosen(path: Path, data: Any, mapping: ColumnMap) -> tuple[str, str | None]:
    """The variable of the spectra, and its unit if the user's map gives one."""
    name, _, unit = f" {mapping.get(DENSITY) or ''}".partition(" in ")
    possible = [own for own in data.data_vars if axes(data[own])[0]]
    found = [name.strip()] if name.strip() else variables.densities(data)
    if not possible:
        raise InputError(f"{path} holds no spectra: none of its variables has a frequency axis.")
    if len(found) != 1 or found[0] not in possible:
        raise InputError(
            f"{path}: the spectra may be any of {', '.join(possible)}. Choose one, as with "
            f"{mapping.line(DENSITY, possible[0])}."
        )
    return found[0], unit.strip() or None


def _stations(data: Any, name: str, across: list[str]) -> Stations:
    own = Variable(data, name)
    found = own.positions(across)
    return Stations(
        prod(data.sizes[dim] for dim in across),
        None if found is None else found.T,
        own.grid is not None,
    )


def _by_time(variable: Any, *dims: str | None) -> Array:
    timed = variable if "time" in variable.dims else variable.expand_dims("time")
    return np.asarray(timed.transpose("time", *filter(None, dims)).values, dtype=float)


def _times(data: Any) -> Any:
    return np.atleast_1d(data["time"].values) if "time" in data.variables else [0.0]


def _values(data: Any, name: str) -> Array:
    """One place's densities in the file's unit, as (times, frequencies) and perhaps directions."""
    variable = data[name]
    values = _by_time(variable, *axes(variable))
    values = np.where(np.abs(values) < _FILL, values, np.nan)
    logarithm = _LOGARITHM.fullmatch(attribute(variable, "units"))
    if logarithm or name == "d2fd":
        with np.errstate(over="ignore"):
            values = np.maximum(10**values - float((logarithm and logarithm[2]) or 0), 0)
    if name == "d2fd":  # ECMWF leaves out what is too small to store, and all of land and ice
        is_sea = np.isfinite(values).any(axis=tuple(range(1, values.ndim)))
        values[is_sea] = np.nan_to_num(values[is_sea])
    if f"scale_{name}" in data:  # SWAN's packing
        return values * _by_time(data[f"scale_{name}"]).reshape(-1, *[1] * (values.ndim - 1))
    return np.where(np.isin(values, _MARKS), np.nan, values)


def _by_attributes(
    path: Path, data: Any, name: str, unit: str | None, mapping: ColumnMap
) -> Stored:
    bands, sectors = axes(data[name])
    frequency, is_angular = variables.hertz(path, data[bands])
    values, stated = _values(data, name), attribute(data[name], "units")
    logarithm = _LOGARITHM.fullmatch(stated)
    unit = unit or (logarithm[1].strip() if logarithm else stated)
    if sectors and data.sizes[sectors] > 1:
        direction, sense = variables.compass(path, data, data[sectors])
        stored = Stored(_times(data), frequency, values, direction, sense=sense)
        sizes = readings(unit, True, is_angular)
    else:
        found, sense = variables.moments(path, data, data[name].dims)
        mean, spread = (_by_time(found[k], bands) if k in found else None for k in _MOMENTS)
        stored = Stored(
            _times(data), frequency, values.reshape(values.shape[:2]), mean, spread, sense
        )
        # wavespectra leaves the degree in the unit when it sums over the directions.
        sizes = readings(unit.removesuffix(" degree-1" * (name == "efth")), False, is_angular)
    if len(sizes) > 1:
        sizes = _agreeing(path, data, stored, sizes)
    if len(sizes) != 1:
        example = "m2/Hz/rad" if stored.density.ndim == 3 else "m2/Hz"
        raise InputError(
            f"{path}: the unit of {name}, {unit!r}, is not known as that of a spectral density, or "
            "leaves open whether it is per Hz or per rad/s, or per degree or per radian. State it, "
            f"as with {mapping.line(DENSITY, f'{name} in {example}')}."
        )
    return replace(stored, density=stored.density * sizes[0], account=Account({}, {DENSITY: unit}))


def _agreeing(path: Path, data: Any, stored: Stored, sizes: list[float]) -> list[float]:
    """The readings of an ambiguous unit by which the spectra have the Hs that the file lists."""
    heights = (own for own in variables.sea_states(data).items() if own[1].key == "hs")
    name, match = next(heights, ("", None))
    if match is None or set(data[name].dims) - {"time"}:
        return sizes
    density = stored.density
    if density.ndim == 3:
        direction, columns = np.unique(stored.direction % 360, return_index=True)
        start, end = sector_edges(direction)
        density = density[..., columns] @ (end - start)
    m0, hs = np.abs(np.trapezoid(density, stored.frequency)), in_si(_by_time(data[name]), match)[0]
    both = (m0 > 0) & (hs > 0)
    ratio = np.median((16 * m0 / np.where(both, hs, 1) ** 2)[both]) if both.any() else 0.0
    agreeing = [size for size in sizes if _AGREES**-2 < size * ratio < _AGREES**2]
    if len(agreeing) == 1:
        note(f"{path.name} leaves the unit of its spectra open, and its {name} settles it.")
    return agreeing


def _era5(path: Path, data: Any) -> Stored:
    """ECMWF's spectra, whose axes only number the frequencies and the directions."""
    from xarray import Dataset

    bands, sectors = axes(data.d2fd)
    numbers = {"frequency": data[bands].values, "direction": data[sectors or bands].values}
    is_whole = all(np.array_equal(own, 1 + np.arange(len(own))) for own in numbers.values())
    if not (sectors and is_whole and tuple(map(len, numbers.values())) in ((30, 24), (36, 36))):
        raise InputError(
            f"{path} has only a part of ECMWF's spectra. Download all their frequencies and "
            "directions, which in ERA5 are 30 and 24."
        )
    logarithms = _by_time(data.d2fd, bands, sectors)
    with library.reading(path, "ECMWF's spectra"):
        plain = Dataset({"d2fd": (("time", *numbers), logarithms)}, numbers)
        efth = library.wavespectra().input.era5.from_era5(plain).efth
    is_sea = np.isfinite(logarithms).any(axis=(1, 2), keepdims=True)  # the library calms the ice
    # It has turned the directions to "from", and the user's key speaks of those in the file.
    return Stored(
        _times(data), efth.freq, np.where(is_sea, efth, np.nan), efth.dir + 180, sense="to"
    )


def _wwm(path: Path, data: Any) -> Stored:
    """The action densities of WWM, the wave model of SCHISM."""
    from xarray import Dataset

    action = _values(data, "AC")[:, None]
    plain: dict[str, Any] = {"AC": (("ocean_time", "nbstation", "nfreq", "ndir"), action)}
    plain |= {"SPSIG": ("nfreq", data.SPSIG.values), "SPDIR": ("ndir", data.SPDIR.values)}
    with library.reading(path, "WWM's spectra"):
        unused = dict.fromkeys(("lon", "lat", "DEP"), ("nbstation", [0.0]))
        efth = library.wavespectra().input.wwm.from_wwm(Dataset(plain | unused)).efth.isel(site=0)
    # WWM writes its own Cartesian directions, which the library passes on as nautical ones.
    return Stored(_times(data), efth.freq, efth, 90 - efth.dir, sense="to")
