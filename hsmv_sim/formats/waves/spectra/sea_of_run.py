"""Taking one spectrum of a file as the sea of a run."""

from pathlib import Path

import numpy as np

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats import archive
from hsmv_sim.formats.waves.climate_file import unknown_sense
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.datasets import dataset_files
from hsmv_sim.formats.waves.hindcast import open_hindcast
from hsmv_sim.formats.waves.spectra.netcdf import read_dataset_spectra
from hsmv_sim.formats.waves.spectra.netcdf_variables import has_frequencies
from hsmv_sim.formats.waves.spectra.spectra import Spectra
from hsmv_sim.formats.waves.spectra.text_files import is_spectra_text, read_text_spectra
from hsmv_sim.sea.climate import relative_heading, stamp
from hsmv_sim.sea.schema import SeaSpec, SpectrumTable


def _read(path: Path, options: ClimateOptions) -> Spectra:
    if not dataset_files(path):
        return read_text_spectra(archive.content(path, is_spectra_text), options)
    with open_hindcast(path, options) as hindcast:
        data = next(filter(has_frequencies, hindcast.datasets), hindcast.datasets[0])
        return read_dataset_spectra(path, data, options)


def with_spectrum(sea: SeaSpec, folder: Path) -> SeaSpec:
    """Copy the spectrum of a sea's `file` into its table, so that a stored run needs no file."""
    if sea.file is None:
        return sea
    path = folder / sea.file.replace("\\", "/")
    keys = {"station", "position_deg", "directions", "map"}
    spectra = _read(path, ClimateOptions(**sea.model_dump(include=keys, exclude_none=True)))
    spectra.check_chosen(path)
    spectra.note_gaps(path)
    count = len(spectra.time)
    if (sea.record is None and count > 1) or (sea.record or 1) > count:
        raise InputError(
            f"{path} holds {count} spectra, from {stamp(spectra.time[0])} to "
            f"{stamp(spectra.time[-1])}. Choose one with record = 1 to {count} under [sea]."
        )
    n = (sea.record or 1) - 1
    values = {key: float(own[n]) for key, own in spectra.parameters().items()}
    if values["hs"] <= 1e-4:
        raise InputError(
            f"{path}: spectrum {n + 1} has an Hs of {values['hs']:.2g} m. Choose another."
        )
    frequency, direction, density = spectra.record(n)
    heading, mean = sea.heading_deg, float(np.nan_to_num(values.get("direction", 0.0)))
    if sea.course_deg is not None:
        if direction is None:
            raise InputError(f"{path} has no directions. Give heading_deg in place of course_deg.")
        if not spectra.sense_known:
            raise unknown_sense(path)
        heading = float(relative_heading(mean, sea.course_deg))
    offsets = np.zeros(1) if direction is None else (mean - direction + 180) % 360 - 180
    order = np.argsort(offsets)
    table = SpectrumTable(
        frequency_hz=tuple(frequency),
        offset_deg=tuple(offsets[order]),
        density=tuple(map(tuple, density[:, order])),
    )
    own = {"hs_m": sea.hs_m or values["hs"], "tp_s": values["tp"], "heading_deg": heading}
    note(
        f"The sea is that of {path.name} at {stamp(spectra.time[n])}: Hs {own['hs_m']:.3g} m, Tp "
        f"{own['tp_s']:.3g} s."
    )
    used = dict.fromkeys(("file", "map", "course_deg"))
    return sea.model_copy(update={**own, **used, "table": table})
