"""SWAN's spectral files in text, with or without directions."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.spectra import library
from hsmv_sim.formats.waves.spectra.density_units import readings
from hsmv_sim.formats.waves.spectra.spectra import RHO_G, Stored, has_waves
from hsmv_sim.formats.waves.spectra.stations import Stations

_LAYOUT = "a spectral file of SWAN"
_LISTS = ("LONLAT", "LOCATIONS", "AFREQ", "RFREQ", "NDIR", "CDIR")

Rows = Iterator[list[str]]


class _Head(NamedTuple):
    is_timed: bool
    lists: dict[str, list[list[str]]]  # the rows under each keyword
    quantities: list[tuple[str, str, float]]  # name, unit and exception value

    def listed(self, *keywords: str) -> list[list[str]]:
        return next((self.lists[key] for key in keywords if key in self.lists), [])


def read_swan(path: Path, content: str, options: ClimateOptions) -> Stored:
    lines = map(str.split, content.split("\n"))
    rows = (words for words in lines if words and words[0][0] not in "$!")
    with library.reading(path, _LAYOUT):
        head = _head(path, rows)
        places = np.array([row[:2] for row in head.listed("LONLAT", "LOCATIONS")], dtype=float)
        stations = Stations(len(places), places[:, ::-1] if "LONLAT" in head.lists else None)
        frequency = np.array([row[0] for row in head.listed("AFREQ", "RFREQ")], dtype=float)
        direction = np.array([row[0] for row in head.listed("NDIR", "CDIR")], dtype=float)
        name, unit, _ = head.quantities[0]
        if name.lower() not in ("vadens", "endens"):
            raise InputError(
                f"{path} holds {name}, and not a density of variance or of energy. It may be a "
                "hot file: write the spectra with SWAN's SPECOUT."
            )
        sizes = readings(unit, len(direction) > 0, False)
        if len(sizes) != 1:
            raise InputError(
                f"{path} gives {name} in {unit!r}, which is not known. SWAN's units are "
                "m2/Hz/degr and J/m2/Hz/degr, or these without degr."
            )
        if len(direction):
            time, values = _directional(path, head, rows)
        else:
            time, values = _by_frequency(head, rows, stations.count, len(frequency))
    size = sizes[0] / (RHO_G if name.lower() == "endens" and unit[0] not in "Jj" else 1)
    own = values[:, stations.choose(path, options, lambda n: has_waves(values[:, n]))]
    cartesian, spread = "CDIR" in head.lists, None
    if not len(direction):
        columns = {name.upper(): own[..., n] for n, (name, _, _) in enumerate(head.quantities)}
        own, cartesian = own[..., 0], "CDIR" in columns
        direction = columns.get("NDIR", columns.get("CDIR", own * np.nan))
        spread = columns.get("DSPRDEGR")
        if "DSPRP" in columns:  # the power of a cosine, whose spread this is to 5 % from 2 upwards
            spread = np.degrees(1 / np.sqrt(np.abs(columns["DSPRP"]) + 1.3))
    direction = 90 - direction if cartesian else direction  # which are anticlockwise from east
    sense = "to" if cartesian else "from"
    return Stored(time, frequency, size * own, direction, spread, sense, stations)


def _head(path: Path, rows: Rows) -> _Head:
    """Read the head. The library takes any quantity, an action density too, for a variance."""
    is_timed, lists = False, {}
    while (keyword := next(rows)[0].upper()) != "QUANT":
        if keyword == "TIME":
            is_timed = True
            if (option := next(rows)[0]) != "1":
                raise InputError(
                    f"{path} has the time coding option {option}, which is not read. Have SWAN "
                    "write it with option 1, as 20210314.060000."
                )
        elif keyword in _LISTS:
            lists[keyword] = list(islice(rows, int(next(rows)[0])))
        elif not keyword[0].isalpha():  # a list that is longer than its count
            raise ValueError
    count = int(next(rows)[0])
    quantities = [(next(rows)[0], next(rows)[0], float(next(rows)[0])) for _ in range(count)]
    return _Head(is_timed, lists, quantities)


def _tidied(head: _Head, rows: Rows) -> Iterator[str]:
    """The file in the one form that the library reads.

    It fails on blank lines and on remarks after a number, and loses a row that runs over two lines.
    """
    yield from ("SWAN", "TIME", "1") if head.is_timed else ("SWAN",)
    for keyword in filter(head.lists.__contains__, _LISTS):
        own, width = head.lists[keyword], 2 if keyword.startswith("LO") else 1
        yield from (keyword, str(len(own)), *(" ".join(row[:width]) for row in own))
    yield from ("QUANT", "1", "VaDens", "m2/Hz/degr", "-99")
    for words in rows:
        yield words[0].upper()
        if words[0].upper() == "FACTOR":
            yield next(rows)[0]
            for _ in head.listed("AFREQ", "RFREQ"):
                row: list[str] = []
                while len(row) < len(head.listed("NDIR", "CDIR")):
                    row += next(rows)
                yield " ".join(row)


def _directional(path: Path, head: _Head, rows: Rows) -> tuple[np.ndarray, Array]:
    """The times, and the densities as (times, stations, frequencies, directions)."""
    with library.copied(path, _LAYOUT, "\n".join(_tidied(head, rows)) + "\n") as copy:
        # `read_swan` would take stations for a grid, and give a stationary run today's date.
        file = library.wavespectra().core.swan.SwanSpecFile(copy)
        try:
            values, rest = np.array(list(file.readall())), file.buf
        finally:
            file.close()
        time = np.array(file.times or [0], dtype="datetime64[s]")
        if rest or len(values) != len(time):  # it stops without a word at what it does not know
            raise ValueError
    return time, values


def _by_frequency(head: _Head, rows: Rows, stations: int, bands: int) -> tuple[np.ndarray, Array]:
    """The times, and the values as (times, stations, frequencies, quantities).

    The library fails on spectra without directions.
    """
    exception = np.array([own for _, _, own in head.quantities])
    times, blocks = list[str](), list[Array]()
    for words in rows:
        if head.is_timed and len(blocks) == stations * len(times):
            day = words[0]
            times.append(f"{day[:4]}-{day[4:6]}-{day[6:8]}T{day[9:11]}:{day[11:13]}:{day[13:15]}")
        elif words[0].upper() == "LOCATION":
            block = np.array([next(rows)[: len(exception)] for _ in range(bands)], dtype=float)
            block[block == exception] = np.nan
            block[:, 0] = np.nan_to_num(block[:, 0], posinf=np.inf)  # a band without energy
            blocks.append(block)
        else:
            blocks.append(np.full((bands, len(exception)), np.nan))
            blocks[-1][:, 0] = {"ZERO": 0.0, "NODATA": np.nan}[words[0].upper()]
    time = np.array(times or ["1970"], dtype="datetime64[s]")
    return time, np.reshape(blocks, (len(time), stations, bands, len(exception)))
