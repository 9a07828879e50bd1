"""Telling the text files of spectra apart, by how each starts."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hsmv_sim.diagnostics import InputError, warn
from hsmv_sim.formats import text
from hsmv_sim.formats.tables.time_zones import in_utc, named_zone
from hsmv_sim.formats.waves.climate_options import MAX_BYTES, ClimateOptions
from hsmv_sim.formats.waves.spectra import buoys, ndbc
from hsmv_sim.formats.waves.spectra.spectra import Spectra, Stored, checked
from hsmv_sim.formats.waves.spectra.swan import read_swan
from hsmv_sim.formats.waves.spectra.ww3 import read_ww3

Reader = Callable[[Path, str, ClimateOptions], Stored]

_HEAD_BYTES = 32_768  # a Spotter's header and first row take 15,000
_NUMBER = r" *[-+]?[\d.]+(?:[Ee][-+]?\d+)? *"
_STARTS: dict[str, Reader] = {
    r"(?:\$.*\n)*SWAN\s+\d\b": read_swan,
    r"'WAVEWATCH III SPECTRA'": read_ww3,
    rf"(?:#.*\n)*?(?i:{ndbc.HEADER.pattern})": ndbc.read_ndbc,
    r"TRIAXYS BUOY.*\n(?:.*\n){0,4}TYPE\s*= *(?:NON-)?DIRECTIONAL SPECTRUM": buoys.read_triaxys,
    rf"(?:{_NUMBER}\n){{12}}(?:(?:{_NUMBER},){{5}}{_NUMBER}\n){{3}}": buoys.read_datawell,
    r".*\nnfreqs, *\d+.*\nndir, *\d+.*\nnrecs,": buoys.read_octopus,
}


def _reader(path: Path) -> Reader | None:
    try:
        start = text.decode(text.first_bytes(path, _HEAD_BYTES), path).lstrip()
    except InputError:
        return None
    for pattern, reader in _STARTS.items():
        if re.match(pattern, start):
            return reader
    # A Spotter lists its sea states too, and these are read as a table if it sent no spectra.
    if start.startswith("{") and re.search('"(spotterId|frequencyData)"', start):
        found = re.search(r'"frequencyData"\s*:\s*\[\s*\{', _content(path))
        return buoys.read_spotter_json if found else None
    names, *rows = ([cell.strip() for cell in line.split(",")] for line in start.split("\n", 2)[:2])
    first = dict(zip(names, rows[0], strict=False)) if rows else {}
    if "Epoch Time" in first and re.fullmatch(_NUMBER, first.get("varianceDensity_0", "")):
        return buoys.read_spotter_csv
    return None


def _content(path: Path) -> str:
    return text.decode(text.read_bytes(path, MAX_BYTES), path)


def is_spectra_text(path: Path) -> bool:
    return _reader(path) is not None


def read_text_spectra(path: Path, options: ClimateOptions) -> Spectra:
    content = _content(path)
    if (reader := _reader(path)) is None:
        raise InputError(
            f"{path} holds no spectra. Give a file of SWAN, WAVEWATCH III, NDBC, ERA5, or of a "
            "TRIAXYS, Datawell or Spotter buoy."
        )
    if options.map:
        warn(f"{path.name} is a file of spectra whose layout is fixed, so map is not used.")
    stored = reader(path, content, options)
    if options.time_zone:
        stored = replace(stored, time=in_utc(stored.seconds, named_zone(options.time_zone)))
    return checked(path, stored, options)
