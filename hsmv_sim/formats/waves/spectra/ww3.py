"""WAVEWATCH III's point spectra in text.

The library's reader takes several stations for a grid and fails, fails on a longitude west of
100° W, which touches the latitude, and labels spectra with their times sorted.
"""

import re
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.spectra import library
from hsmv_sim.formats.waves.spectra.spectra import Stored, has_waves
from hsmv_sim.formats.waves.spectra.stations import Stations

_TIME = re.compile(r"^ *(\d{4})(\d\d)(\d\d) +(\d\d)(\d\d)(\d\d) *$", re.MULTILINE)
_STATION = re.compile(r"^ *'.*'(.*)$", re.MULTILINE)
_BARE_EXPONENT = re.compile(r"(?<=\.\d{3})-(?=\d{3}\b(?!\.))")  # Fortran's 0.123-100


def _numbers(text: str) -> Array:
    return np.array(_BARE_EXPONENT.sub("E-", text).split(), dtype=float)


def read_ww3(path: Path, content: str, options: ClimateOptions) -> Stored:
    title, _, content = content.lstrip().partition("\n")
    with library.reading(path, "a file of WAVEWATCH III's spectra"):
        sizes = [int(word) for word in title.split("'")[2].split()]
        if len(sizes) != 3:
            raise InputError(
                f"{path} holds WAVEWATCH III's spectra without their directions, which are not "
                "read. Have ww3_outp write a transfer file, or ww3_ounp NetCDF."
            )
        bands, directions, count = sizes
        axes, *parts = _TIME.split(content)
        frequency, radians = np.split(_numbers(axes).reshape(bands + directions), [bands])
        stamps = ["{}-{}-{}T{}:{}:{}".format(*parts[n : n + 6]) for n in range(0, len(parts), 7)]
        time = np.array(stamps, dtype="datetime64[s]")
        blocks = [_STATION.split(part)[1:] for part in parts[6::7]]
        # Each station's line gives its position and depth, then the wind and the current.
        lines = [[re.findall(r"-?\d*\.\d+(?:E\d)?", line) for line in own[::2]] for own in blocks]
        figures = np.array(lines, dtype=float).reshape(len(time), count, 7)
        is_spherical = "E3" not in blocks[0][0]
        stations = Stations(count, figures[0, :, :2] if is_spherical else None)

        def density(station: int) -> Array:
            values = [_numbers(own[2 * station + 1]).reshape(directions, bands) for own in blocks]
            return np.radians(np.swapaxes(values, 1, 2))

        chosen = stations.choose(path, options, lambda n: has_waves(density(n)))
        values = density(chosen)
    speed, bearing = figures[:, chosen, 3:5].T
    wind = {"wind_speed": np.where(speed >= 0, speed, np.nan), "wind_direction": bearing % 360}
    beside = wind if np.any(speed > 0) else {}
    return Stored(time, frequency, values, np.degrees(radians), None, "to", stations, beside)
