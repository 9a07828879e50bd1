"""Finding the spectra among the variables of a NetCDF file, and what their axes mean."""

import re
from collections.abc import Iterable
from math import tau
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.headings import Label, Match, as_mapped, recognise
from hsmv_sim.formats.quantities.table import QUANTITIES, group
from hsmv_sim.formats.units import UNITS, unit_named
from hsmv_sim.formats.waves.spectra.density_units import readings
from hsmv_sim.formats.waves.variables import label_of

DENSITY = "density"  # the key of the spectra in the user's map

_FREQUENCY = re.compile(r"(?i).*freq.*|f|omega|sigma")
_ANGULAR = re.compile(r"(?i)omega|sigma|angular|circular|radian")
_DIRECTION = re.compile(r"(?i).*dir.*|theta|angle")
_STANDARD = re.compile(r"sea_surface_wave_(directional_)?variance_spectral_density")
_NAMES = re.compile(
    r"(?i)efth|ef|d2fd|spec|spectrum|spectra|density|energy_1d|(va|en)dens|spectral_wave_density"
    r"|waveEnergyDensity"
)
_MEAN = re.compile(r"(?i)mean_wave_dir|waveMeanDirection|th1m|dmf|theta_1d")
_SPREAD = re.compile(r"(?i)waveSpread|sth1m|dsprf")


def attribute(variable: Any, name: str) -> str:
    return str(variable.attrs.get(name, ""))


def label(variable: Any) -> Label:
    own = label_of(str(variable.name), variable)
    return own._replace(standard_name=own.standard_name.replace(" ", "_"))


def axes(variable: Any) -> tuple[str | None, str | None]:
    """The names of a variable's axes of frequency and of direction."""

    def first(pattern: re.Pattern[str]) -> str | None:
        own = ((dim, attribute(variable[dim], "standard_name")) for dim in variable.dims)
        return next((dim for dim, said in own if any(map(pattern.fullmatch, (dim, said)))), None)

    return first(_FREQUENCY), first(_DIRECTION)


def has_frequencies(data: Any) -> bool:
    return any(axes(own)[0] for own in data.data_vars.values())


def with_date_if_stationary(data: Any) -> Any:
    """Date spectra 1970 if their file has no times, like that of a stationary run of SWAN."""
    names = (*data.dims, *data.variables)
    if any(re.search("(?i)time|date", name) for name in names) or not densities(data):
        return data
    return data.assign_coords(time=np.datetime64(0, "ns"))


def is_wwm(data: Any) -> bool:
    return {"AC", "SPSIG", "SPDIR"} <= set(data.variables)


def densities(data: Any) -> list[str]:
    """The variables with the best claim to be the spectra: by name, or else by their unit alone."""
    if is_wwm(data):
        return ["AC"]
    merits = {}
    for name, variable in data.data_vars.items():
        frequency, direction = axes(variable)
        named = _NAMES.fullmatch(name) or _STANDARD.fullmatch(label(variable).standard_name)
        if frequency and (named or readings(attribute(variable, "units"), bool(direction), False)):
            merits[name] = bool(named), bool(direction)
    return [name for name, merit in merits.items() if merit == max(merits.values())]


def sea_states(data: Any) -> dict[str, Match]:
    """The variables of Hs, periods and the like, which stand beside the spectra in some files."""
    plain = (own for own in data.data_vars.values() if not axes(own)[0])
    found = ((own.name, recognise(label(own), group("waves"))) for own in plain)
    return {name: match for name, match in found if match}


def holds_spectra(data: Any) -> bool:
    """Whether a file is best read by its spectra.

    A hindcast or a buoy's file that lists Hs and a period, and has a spectrum without directions
    as one more variable, is better read by those.
    """
    names = densities(data)
    if not names or axes(data[names[0]])[1]:
        return bool(names)
    own = {match.key for match in sea_states(data).values()}
    return not ("hs" in own and own & {"tp", "tz", "t1", "te"})


def hertz(path: Path, axis: Any) -> tuple[Array, bool]:
    """The frequencies of an axis in Hz, and whether the file gives them in rad/s."""
    stated = attribute(axis, "units")
    unit = unit_named(stated, "frequency") or ("Hz" if stated.strip() in ("", "/s") else None)
    if unit is None or np.all(np.diff(axis.values) == 1):
        raise InputError(
            f"{path}: its axis {axis.name} does not list frequencies in "
            f"{' or '.join(UNITS['frequency'])}. Export the spectra with their frequencies."
        )
    described = " ".join(label(axis))
    is_angular = unit == "rad/s" or ("hz" not in stated.lower() and _ANGULAR.search(described))
    return np.asarray(axis.values, dtype=float) / (tau if is_angular else 1), bool(is_angular)


def compass(path: Path, data: Any, variable: Any) -> tuple[Array, str | None]:
    """A variable's directions in degrees clockwise from north, and their sense if it is stated."""
    own, values = label(variable), np.asarray(variable.values, dtype=float)
    match = as_mapped(own._replace(name="direction"), QUANTITIES["direction"], "", None)
    if match.stated_unit is None and variable.ndim == 1 and np.ptp(values) <= tau * 1.001:
        values = np.degrees(values)
    elif match.stated_unit is None and variable.ndim == 1 and np.all(np.diff(values) == 1):
        if len(values) < 360:
            raise InputError(
                f"{path}: its axis {variable.name} only numbers the directions. Export the spectra "
                "with their directions."
            )
    else:
        values = values * match.size
    convention = attribute(data, "Directional_convention").strip().lower()  # SWAN's
    if match.cartesian or convention == "cartesian":
        return 90 - values, match.sense or "to"
    return values, match.sense or ("from" if convention == "nautical" else None)


def moments(path: Path, data: Any, dims: Iterable[str]) -> tuple[dict[str, Any], str | None]:
    """The variables of the mean direction and the spread at each frequency, and their sense."""
    alike = {name: own for name, own in data.data_vars.items() if set(own.dims) == set(dims)}
    mean = next((own for name, own in alike.items() if _MEAN.fullmatch(name)), None)
    if mean is None:
        return {}, None
    degrees, sense = compass(path, data, mean)
    found = {"direction": mean.copy(data=degrees)}
    for name, own in alike.items():
        if _SPREAD.fullmatch(name):
            found["spread"] = own
        elif name == "wave_spectrum_r1":
            found["spread"] = np.degrees(np.sqrt(2 * (1 - own.where(own <= 1))))
    return found, sense or (None if mean.name == "theta_1d" else "from")
