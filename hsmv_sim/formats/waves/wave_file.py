"""Reading any file of wave data: a scatter diagram, a series of sea states, or spectra."""

from pathlib import Path
from typing import Any

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import archive
from hsmv_sim.formats.quantities.headings import Evidence
from hsmv_sim.formats.tables.columns import Source, open_tables
from hsmv_sim.formats.tables.json_table import is_json, json_sheets
from hsmv_sim.formats.tables.long_form import long_header
from hsmv_sim.formats.tables.table import Row
from hsmv_sim.formats.waves.climate_options import MAX_BYTES, ClimateOptions
from hsmv_sim.formats.waves.datasets import dataset_files
from hsmv_sim.formats.waves.hindcast import Hindcast, open_hindcast
from hsmv_sim.formats.waves.scatter import Scatter, find_matrix, read_matrix
from hsmv_sim.formats.waves.scatter_axes import names_heights
from hsmv_sim.formats.waves.sea_states import HEIGHTS, KINDS, WAVES
from hsmv_sim.formats.waves.spectra.netcdf import read_dataset_spectra
from hsmv_sim.formats.waves.spectra.netcdf_variables import DENSITY, has_frequencies, holds_spectra
from hsmv_sim.formats.waves.spectra.spectra import Spectra
from hsmv_sim.formats.waves.spectra.text_files import is_spectra_text, read_text_spectra
from hsmv_sim.formats.waves.table_layout import header_matches, wave_header
from hsmv_sim.formats.waves.wave_table import read_table
from hsmv_sim.sea.climate import WaveSeries

_NOTE_ROWS = 100  # another sheet that is shorter may hold notes on the table


def read_waves(path: Path, options: ClimateOptions) -> Scatter | WaveSeries | Spectra:
    if dataset_files(path):
        with open_hindcast(path, options) as hindcast:
            if (data := spectra_in(hindcast)) is None:
                return hindcast.series()
            return read_dataset_spectra(path, data, options)
    path = archive.content(path, _holds_waves)
    if is_spectra_text(path):
        return read_text_spectra(path, options)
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
        is_list = _has_height(source, header)
        if not is_list and (matrix := read_matrix(source.head, options)):
            return matrix
        if header or options.map:
            others = [own.head.rows for own in sources if own is not source]
            notes = [row for rows in others if len(rows) < _NOTE_ROWS for row in rows]
            return read_table(source, header, options, [", ".join(row.cells) for row in notes])
    raise InputError(
        f"{path} holds no sea states that can be found. Head its columns Hs and Tp or Tz, with a "
        'time or an occurrence; or write "Hs / Tp" in the corner of a scatter diagram; or name the '
        f"columns, as with {options.column_map.line('hs', 'NAME in m')}."
    )


def spectra_in(hindcast: Hindcast) -> Any:
    """The dataset of a NetCDF file that is read by its spectra, if any is."""
    mapping = hindcast.options.column_map
    if mapping.get("hs"):
        return None
    is_wanted = has_frequencies if mapping.get(DENSITY) else holds_spectra
    return next(filter(is_wanted, hindcast.datasets), None)


def _sources(path: Path) -> list[Source]:
    if is_json(path):
        return [Source(sheet) for sheet in json_sheets(path, MAX_BYTES)]
    return open_tables(path, MAX_BYTES)


def is_json_of_waves(path: Path) -> bool:
    return is_json(path) and any(map(may_be_waves, _sources(path)))


def _holds_waves(path: Path) -> bool:
    try:
        return is_spectra_text(path) or any(map(may_be_waves, _sources(path)))
    except InputError:
        return False


def _has_height(source: Source, header: Row | None) -> bool:
    is_long = header is not None and header is long_header(source.head, WAVES)
    return is_long or any(match.key in HEIGHTS for match in header_matches(source.head, header))


def names_waves(source: Source) -> bool:
    """Whether a table has a column of wave heights or periods, or is a diagram of heights."""
    header = wave_header(source, ClimateOptions())
    periods = (match for match in header_matches(source.head, header) if match.key in KINDS)
    if _has_height(source, header) or any(match.evidence > Evidence.WEAK for match in periods):
        return True
    matrix = find_matrix(source.head)
    return matrix is not None and names_heights([*matrix.corner, *matrix.around])


def may_be_waves(source: Source) -> bool:
    """Whether a table names anything of waves, or has the shape of a scatter diagram."""
    found = header_matches(source.head, wave_header(source, ClimateOptions()))
    sure = [match for match in found if match.evidence > Evidence.WEAK or match.key in HEIGHTS]
    is_table = any(match.quantity.systems for match in sure) or long_header(source.head, WAVES)
    return bool(is_table or find_matrix(source.head))


def as_series(path: Path, found: WaveSeries | Spectra) -> WaveSeries:
    if isinstance(found, WaveSeries):
        return found
    found.check_chosen(path)
    return found.series()
