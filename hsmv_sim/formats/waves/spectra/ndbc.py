"""NDBC's spectral densities in text, and its other files that are laid out like them.

The library's reader fails on years of two digits, on the mark MM and on bands that change within a
file, and takes directions and rows of 999 for densities.
"""

import re
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import STANDARD_GRAVITY
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.tables.dates import from_parts
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.spectra.spectra import Stored

HEADER = re.compile(
    r"#? *(?P<date>YY(YY)?[\s,]+MM[\s,]+DD[\s,]+hh([\s,]+mm)?)[\s,]+"
    r"(?P<bands>\d*\.\d+[\s,]+\d*\.\d.*|.*?(?P<paired>spec|alpha[12]|r[12])_1 *\(freq.*)",
    re.IGNORECASE,
)
_HISTORICAL = re.compile(r"[a-z\d]{5}([wdijk])(?:19|20)\d\d(?!\d)")
_OTHERS = {  # by the letter in a historical file's name, or by a real-time file's heading
    ("d", "alpha1"): "mean directions",
    ("i", "alpha2"): "principal directions",
    ("j", "r1"): "coefficients r1 of directional spreading",
    ("k", "r2"): "coefficients r2 of directional spreading",
}
_MISSING = 999.0
_PHILLIPS = 0.0081  # of the saturation range, α g² ω⁻⁵, above which short waves break
_FAR_ABOVE = 50  # times that range; the steepest storm seas reach a few times
_FLAT = 0.3  # of the mean; a sea has far less in its lowest or in its highest quarter of bands
_EMPTY = 0.1  # of the mean; NDBC's lowest band lies below all but a trace of the longest swell


def read_ndbc(path: Path, content: str, options: ClimateOptions) -> Stored:
    """Read densities whose frequencies stand in a header, or in brackets after each density."""
    dates, bands, rows, numbers = [], [], [], []
    for number, line in enumerate(content.split("\n"), start=1):
        if found := HEADER.match(line.strip()):
            header, dated = found, len(_words(found["date"]))
            heading = (header["paired"] or "").lower()
            listed = [] if heading else _floats(path, number, header["bands"])
        elif line.strip() and not line.lstrip().startswith("#"):
            values = _floats(path, number, line)
            first = dated + ("sep_freq" in header[0].lower())
            own, row = (values[first + 1 :: 2], values[first::2]) if heading else (listed, [])
            row = row or values[dated:]
            if len(row) != len(own) or len(row) < 3:
                raise _not_whole(path, number)
            dates.append([*values[:dated], 0.0][:5])
            bands.append(own)
            rows.append(row)
            numbers.append(number)
    if not rows:
        raise InputError(f"{path} has NDBC's header, but no spectra. Download it again.")
    if heading and len(rows) > 1 and bands[-1] == bands[-2][: len(bands[-1])] != bands[-2]:
        raise _not_whole(path, numbers[-1])
    widest = max(map(len, rows))
    frequency, density = (
        np.array([row + row[-1:] * (widest - len(row)) for row in own]) for own in (bands, rows)
    )
    density[density >= _MISSING] = np.nan
    _check_densities(path, heading, frequency, density)
    same = np.all(frequency == frequency[0])
    return Stored(from_parts(np.transpose(dates)), frequency[0] if same else frequency, density)


def _words(line: str) -> list[str]:
    return re.sub("[(),]", " ", line).split()


def _floats(path: Path, number: int, line: str) -> list[float]:
    try:
        return [float(word) for word in _words(line.replace("MM", "nan"))]
    except ValueError:
        raise _not_whole(path, number) from None


def _not_whole(path: Path, number: int) -> InputError:
    return InputError(
        f"{path}, line {number}: this is not a whole spectrum, with a number for each frequency. "
        "Remove it; or, if the frequencies change there, put their header above it."
    )


def _check_densities(path: Path, heading: str, frequency: Array, density: Array) -> None:
    """Refuse NDBC's directional files, by their heading, their name or their values."""
    named = _HISTORICAL.match(path.name.lower())
    said = heading or (named[1] if named else "")
    held = next((what for marks, what in _OTHERS.items() if said in marks), None)
    if held:
        why = f"the heading {said}" if heading else f"the {said} in its name"
    elif _is_no_sea(frequency, density, is_vouched_for=bool(said)):
        held = "directions or coefficients of spreading"
        why = "its values, which do not fall away at high frequencies as those of a sea do"
    else:
        return
    raise InputError(
        f"{path} holds NDBC's {held}, not spectral densities, to judge by {why}. Give the "
        "station's file of densities, which has a w before the year or ends in .data_spec."
    )


def _is_no_sea(frequency: Array, density: Array, is_vouched_for: bool) -> bool:
    """Whether a band is far above saturation, or the highest is above it in a flat spectrum."""
    present = np.isfinite(density)
    bands = np.flatnonzero(present.any(axis=0))
    if not bands.size or not np.all(frequency > 0):
        return False
    mean = np.nanmean(density[:, bands], axis=0)
    hertz = frequency[:, bands].min(axis=0)
    saturated = _PHILLIPS * STANDARD_GRAVITY**2 / (2 * np.pi) ** 4 / hertz**5
    quarter = max(len(mean) // 4, 1)
    is_flat = min(mean[:quarter].mean(), mean[-quarter:].mean()) > _FLAT * mean.mean()
    is_flat &= mean[0] > _EMPTY * mean.mean()
    values = density[present]
    could_be_others = values.max() <= 1 or not np.any(values % 1)  # fractions, per cent or degrees
    is_suspect = is_flat and could_be_others and mean[-1] > saturated[-1] and not is_vouched_for
    return bool(is_suspect or np.any(mean > _FAR_ABOVE * saturated))
