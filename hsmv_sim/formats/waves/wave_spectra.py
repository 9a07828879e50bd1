"""Measured and modelled wave spectra: NDBC, SWAN and WAVEWATCH III."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.headings import direction_convention, split_words
from hsmv_sim.formats.tables.dates import date_columns, from_parts
from hsmv_sim.sea.climate import WaveSeries, mean_direction
from hsmv_sim.sea.waves import Array

_HIGHEST_HZ = 1e3
_DENSEST = 1e5  # largest spectral density accepted, m²/Hz; a storm of Hs 20 m reaches 2,000


@dataclass(frozen=True, eq=False)
class Spectra:
    """The wave spectra at one station, in order of time."""

    time: Array  # seconds since 1970
    frequency: Array  # Hz, ascending
    direction: Array  # degrees that the waves come from; a single NaN for non-directional spectra
    density: Array  # (times, frequencies, directions) m²/Hz within each direction's sector
    stations: int = 1  # the number of stations in the file

    def series(self) -> WaveSeries:
        """Hs, the periods and the mean direction of each spectrum, from its moments."""
        density, f = self.density.sum(axis=2), self.frequency
        m0, m1, m2, inverse = (np.trapezoid(density * f**n, f) + 1e-300 for n in (0, 1, 2, -1))
        values = {"hs": 4 * np.sqrt(m0), "tp": 1 / f[density.argmax(axis=1)], "t1": m0 / m1}
        values |= {"tz": np.sqrt(m0 / m2), "te": inverse / m0}
        if len(self.direction) > 1:
            sectors = np.asarray(np.trapezoid(self.density, f, axis=1))
            values["direction"] = np.array([mean_direction(self.direction, s) for s in sectors])
        return WaveSeries(self.time, values)


def _checked(
    path: Path, time: Any, frequency: Any, direction: Any, density: Any, stations: int = 1
) -> Spectra:
    time, frequency, density = (
        np.asarray(each, dtype=float) for each in (time, frequency, density)
    )
    valid = np.isfinite(time) & (density >= 0).all(axis=(1, 2)) if density.ndim == 3 else None
    if (
        valid is None
        or not valid.any()
        or len(frequency) < 3
        or not np.all((np.diff(frequency, prepend=0) > 0) & (frequency < _HIGHEST_HZ))
    ):
        raise InputError(f"{path} holds no whole spectrum on rising frequencies. Copy it again.")
    if (peak := density[valid].max()) > _DENSEST:
        raise InputError(
            f"{path} has a density of {peak:g} m²/Hz, which no sea has. Check its unit, or copy "
            "it again."
        )
    order = np.flatnonzero(valid)[np.argsort(time[valid], kind="stable")]
    return Spectra(time[order], frequency, np.asarray(direction) % 360, density[order], stations)


def _station(path: Path, station: int | None, count: int) -> int:
    if (station or 1) > count:
        raise InputError(f"{path} has {count} stations, so there is no station = {station}.")
    return (station or 1) - 1


def read_ndbc(path: Path, lines: list[str]) -> Spectra | None:
    """Read NDBC spectral densities; None if the lines are not such a file.

    The frequencies stand in the header, or in brackets after each density.
    """
    names = lines[0].split()
    dated = len(date_columns(names))
    paired = "spec_1" in lines[0]
    if not dated or not (paired or re.fullmatch(r"\d*\.\d+", "".join(names[dated:][:1]))):
        return None
    rows: list[list[float]] = []
    for number, line in enumerate(lines[1:], start=2):
        if line.strip() and not line.startswith("#"):
            try:
                rows.append([float(word.strip("()").replace("MM", "nan")) for word in line.split()])
            except ValueError:
                rows.append([])
            if (
                len(rows[-1]) != (len(rows[0]) if paired else len(names))
                or len(rows[-1]) < dated + 3
            ):
                raise InputError(f"{path}, line {number}: this is not a whole spectrum. Remove it.")
    try:
        table = np.array(rows).reshape(len(rows), -1)
        frequency = table[0, dated + 2 :: 2] if paired else np.array(names[dated:], dtype=float)
        density = (table[:, dated + 1 :: 2] if paired else table[:, dated:]).reshape(
            -1, len(frequency)
        )
    except ValueError:
        raise InputError(
            f"{path}: its frequencies or its spectra are damaged. Copy it again."
        ) from None
    density = np.where(density >= 999, np.nan, density)
    return _checked(path, from_parts(table[:, :dated].T), frequency, [np.nan], density[..., None])


def read_swan(path: Path, lines: list[str], station: int | None) -> Spectra:
    rows = [
        (n, line.split()) for n, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "$")
    ]
    rows.reverse()
    number = 1

    def take() -> list[str]:
        nonlocal number
        number, words = rows.pop()
        return words

    def listed() -> Array:
        return np.array([float(take()[0]) for _ in range(int(take()[0]))])

    try:
        timed, places, frequency, direction = False, 1, np.zeros(0), np.zeros(0)
        while (keyword := take()[0]) != "QUANT":
            if keyword == "TIME":
                timed = bool(take())
            elif keyword in ("LONLAT", "LOCATIONS"):
                places = len(listed())
            elif keyword in ("AFREQ", "RFREQ"):
                frequency = listed()
            elif keyword in ("NDIR", "CDIR"):  # CDIR is "going to", anticlockwise from east
                direction = listed() if keyword == "NDIR" else 270 - listed()
        quantities = [(take()[0], take(), float(take()[0])) for _ in range(int(take()[0]))]
        scale = 1 / (1025 * 9.81) if quantities[0][0].startswith("En") else 1.0
        chosen, times, spectra = _station(path, station, places), [], []
        shape = len(frequency), max(len(direction), 1)
        while rows:
            day = take()[0] if timed else "19700101.000000"
            times.append([int(day[a:b]) for a, b in ((0, 4), (4, 6), (6, 8), (9, 11), (11, 13))])
            for place in range(places):
                keyword, values = take()[0], np.zeros(shape)
                if keyword == "FACTOR":
                    factor, numbers = float(take()[0]) * 360 / len(direction), list[str]()
                    while len(numbers) < values.size:
                        numbers += take()
                    values = factor * np.array(numbers, dtype=float).reshape(shape)
                elif keyword == "LOCATION":
                    values = np.maximum([[float(take()[0])] for _ in frequency], 0.0)
                elif keyword != "ZERO":
                    values += {"NODATA": np.nan}[keyword]
                if place == chosen:
                    spectra.append(scale * values)
        time = from_parts(np.array(times, dtype=float).reshape(-1, 5).T)
    except InputError:
        raise
    except (ValueError, LookupError, ZeroDivisionError):
        raise InputError(
            f"{path}, line {number}: SWAN's layout breaks off here. Copy it again."
        ) from None
    return _checked(
        path, time, frequency, direction if len(direction) else [np.nan], spectra, places
    )


def read_netcdf_spectra(
    path: Path, data: Any, time: Array, station: int | None, sense: str | None
) -> Spectra:
    """Read WAVEWATCH III directional spectra from the variable `efth` of an open dataset."""
    efth = data["efth"]
    dims = [next((d for d in efth.dims if d.startswith(start)), None) for start in ("freq", "dir")]
    if None in dims:
        raise InputError(f"{path}: efth has no axes of frequency and direction. Export them.")
    others = [dim for dim in efth.dims if dim not in dims and "time" not in dim]
    stations = int(np.prod([efth.sizes[dim] for dim in others]))
    index = np.unravel_index(_station(path, station, stations), [efth.sizes[dim] for dim in others])
    values = efth.isel(dict(zip(others, index, strict=True))).transpose(..., *dims).values
    direction = data[dims[1]]
    sense = sense or direction_convention(split_words(direction.attrs.get("standard_name", "")))[1]
    if sense is None:
        raise InputError(
            f'{path} does not say what its directions mean. Set directions = "from" or "to".'
        )
    sector = (2 * np.pi if "rad" in efth.attrs.get("units", "") else 360) / len(direction)
    density = np.reshape(values * sector, (len(time), *values.shape[-2:]))
    return _checked(
        path,
        time,
        data[dims[0]].values,
        direction.values + 180 * (sense == "to"),
        density,
        stations,
    )
