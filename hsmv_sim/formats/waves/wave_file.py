"""Reading any file of wave data: a scatter diagram, a series of sea states, or spectra."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats import archive, text
from hsmv_sim.formats.quantities.headings import Evidence, Label, recognise
from hsmv_sim.formats.tables.columns import Source, open_tables, read_columns
from hsmv_sim.formats.tables.json_table import json_sheets, parse_json
from hsmv_sim.formats.tables.table import is_workbook
from hsmv_sim.formats.waves import wave_spectra
from hsmv_sim.formats.waves.climate_options import MAX_BYTES, ClimateOptions
from hsmv_sim.formats.waves.datasets import dataset_files
from hsmv_sim.formats.waves.hindcast import Hindcast, open_hindcast
from hsmv_sim.formats.waves.scatter import Scatter, find_matrix, read_matrix
from hsmv_sim.formats.waves.scatter_axes import names_heights
from hsmv_sim.formats.waves.sea_states import HEIGHTS, WAVES
from hsmv_sim.formats.waves.time_axes import seconds_of
from hsmv_sim.formats.waves.wave_spectra import Spectra
from hsmv_sim.formats.waves.wave_table import read_table, wave_header
from hsmv_sim.sea.climate import WaveSeries, mean_direction, relative_heading, stamp
from hsmv_sim.sea.schema import SeaSpec, SpectrumTable

_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\{|\[\s*[{\["])')


def read_waves(path: Path, options: ClimateOptions) -> Scatter | WaveSeries | Spectra:
    if dataset_files(path):
        with open_hindcast(path, options) as hindcast:
            if (data := spectra_in(hindcast)) is None:
                return hindcast.series()
            keys = data, seconds_of(data), options.station, options.directions
            return wave_spectra.read_netcdf_spectra(path, *keys)
    path = archive.content(path, _holds_waves)
    if is_spectra_text(path):
        lines = text.decode(text.read_bytes(path, MAX_BYTES), path).split("\n")
        if lines[0].startswith("SWAN"):
            return wave_spectra.read_swan(path, lines, options.station)
        if spectra := wave_spectra.read_ndbc(path, lines):
            return spectra
    sources = _sources(path)
    named = [own for own in sources if names_waves(own)]
    chosen = named or [
        own for own in sources if may_be_waves(own) or (options.map and own.head.rows)
    ]
    if len(chosen) > 1:
        names = ", ".join(repr(own.head.name) for own in chosen)
        raise InputError(f"{path} has waves in each of {names}. Save one of them by itself.")
    for source in chosen:
        header = wave_header(source, options)
        if (
            matrix := None
            if header and _has_height(header.cells)
            else read_matrix(source.head, options)
        ):
            return matrix
        if header or options.map:
            return read_table(read_columns(source, header), options)
    raise InputError(
        f"{path} holds no sea states that can be found. Head its columns Hs and Tp or Tz, with a "
        'time or an occurrence; or write "Hs / Tp" in the corner of a scatter diagram; or name the '
        f"columns, as with {options.column_map.line('hs', 'NAME in m')}."
    )


def spectra_in(hindcast: Hindcast) -> Any:
    """The dataset of a NetCDF file that holds spectra, if any does."""
    return next((data for data in hindcast.datasets if "efth" in data), None)


def is_spectra_text(path: Path) -> bool:
    return text.first_bytes(path).startswith((b"SWAN", b"YY", b"#YY"))


def _sources(path: Path) -> list[Source]:
    head = text.first_bytes(path)
    if is_workbook(head) or not _JSON.match(head):
        return open_tables(path, MAX_BYTES)
    document = parse_json(text.decode(text.read_bytes(path, MAX_BYTES), path), path)
    return [Source(sheet) for sheet in json_sheets(document, path)]


def is_json_of_waves(path: Path) -> bool:
    return any(map(may_be_waves, _sources(path)))


def _holds_waves(path: Path) -> bool:
    try:
        return is_spectra_text(path) or any(map(names_waves, _sources(path)))
    except InputError:
        return False


def _has_height(cells: list[str]) -> bool:
    return any((match := recognise(Label(cell), WAVES)) and match.key in HEIGHTS for cell in cells)


def names_waves(source: Source) -> bool:
    """Whether a table has a column of wave heights, or is a diagram whose titles name them."""
    header = wave_header(source, ClimateOptions())
    if header and _has_height(header.cells):
        return True
    matrix = find_matrix(source.head)
    return matrix is not None and names_heights([*matrix.corner, *matrix.around])


def may_be_waves(source: Source) -> bool:
    """Whether a table names anything of waves, or has the shape of a scatter diagram."""
    header = wave_header(source, ClimateOptions())
    found = [recognise(Label(cell), WAVES) for cell in header.cells] if header else []
    sure = [m for m in found if m and (m.evidence > Evidence.WEAK or m.key in HEIGHTS)]
    return any(m.quantity.systems for m in sure) or find_matrix(source.head) is not None


def as_series(path: Path, found: WaveSeries | Spectra, options: ClimateOptions) -> WaveSeries:
    if isinstance(found, WaveSeries):
        return found
    _check_station(path, found, options.station)
    return found.series()


def _check_station(path: Path, spectra: Spectra, station: int | None) -> None:
    if spectra.stations > 1 and station is None:
        raise InputError(
            f"{path} holds {spectra.stations} stations. Choose one with station = 1 and so on."
        )


def with_spectrum(sea: SeaSpec, folder: Path) -> SeaSpec:
    """Copy the spectrum of a sea's `file` into its table, so that a stored run needs no file."""
    if sea.file is None:
        return sea
    path = folder / sea.file.replace("\\", "/")
    spectra = read_waves(path, ClimateOptions(station=sea.station, directions=sea.directions))
    if not isinstance(spectra, Spectra):
        raise InputError(f"{path} holds no spectra. Give a file of SWAN, WAVEWATCH III or NDBC.")
    _check_station(path, spectra, sea.station)
    count = len(spectra.time)
    if (sea.record is None and count > 1) or (sea.record or 1) > count:
        raise InputError(
            f"{path} holds {count} spectra, from {stamp(spectra.time[0])} to "
            f"{stamp(spectra.time[-1])}. Choose one with record = 1 to {count} under [sea]."
        )
    n, values = (sea.record or 1) - 1, spectra.series().values
    if not 1e-4 < values["hs"][n] <= 40:
        raise InputError(
            f"{path}: spectrum {n + 1} has an Hs of {values['hs'][n]:.2g} m. Choose another."
        )
    heading, offsets = sea.heading_deg, np.zeros(1)
    if "direction" in values:
        mean = mean_direction(values["direction"][n])
        offsets = (mean - spectra.direction + 180) % 360 - 180
        heading = (
            heading if sea.course_deg is None else float(relative_heading(mean, sea.course_deg))
        )
    elif sea.course_deg is not None:
        raise InputError(f"{path} has no directions. Give heading_deg in place of course_deg.")
    order = np.argsort(offsets)
    table = SpectrumTable(
        frequency_hz=tuple(spectra.frequency),
        offset_deg=tuple(offsets[order]),
        density=tuple(map(tuple, spectra.density[n][:, order])),
    )
    own = {
        "hs_m": sea.hs_m or float(values["hs"][n]),
        "tp_s": float(values["tp"][n]),
        "heading_deg": heading,
    }
    note(
        f"The sea is that of {path.name} at {stamp(spectra.time[n])}: Hs {own['hs_m']:.3g} m, Tp "
        f"{own['tp_s']:.3g} s."
    )
    return sea.model_copy(update={**own, "file": None, "course_deg": None, "table": table})
