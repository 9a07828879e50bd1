"""The spectra at one station, and the checks that those of every format pass."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.spectra.library import wavespectra
from hsmv_sim.formats.waves.spectra.sectors import on_even_circle, sector_edges
from hsmv_sim.formats.waves.spectra.stations import Stations
from hsmv_sim.sea.climate import WaveSeries, stamp

RHO_G = 1025 * 9.81  # SWAN's default, by which an energy density is a variance density

_HIGHEST_HZ = 1e3
_DENSEST = 1e5  # largest spectral density accepted, m²/Hz; a storm of Hs 20 m reaches 2,000
_HIGHEST_HS = 40.0
_ROUNDING = 1e-4  # of the peak: packing into 16 bits can leave a zero so far below zero
_COMPASS = np.arange(0.0, 360, 5)
_NARROWEST_DEG = 2.5  # the least spread that those directions resolve
_EVEN_DEG = float(np.degrees(np.sqrt(2)))  # the spread of waves that come equally from all round
_USUAL_DEG = 31.5  # the spread of cos² spreading


@dataclass(frozen=True, eq=False)
class Stored:
    """A station's spectra as a reader finds them: in any order, and NaN or negative if missing.

    Directions are in degrees clockwise from north, in the `sense` that the file gives them.
    """

    time: Any  # seconds since 1970, or datetime64
    frequency: Any  # Hz, (frequencies,) or (times, frequencies)
    density: Any  # (times, frequencies) m²/Hz, or (times, frequencies, directions) m²/Hz/degree
    direction: Any = None  # (directions,), or the mean at each (time, frequency)
    spread: Any = None  # degrees about each such mean, as Kuik's circular spread
    sense: str | None = "from"
    stations: Stations = field(default_factory=Stations)
    beside: Mapping[str, Array] = field(default_factory=dict)  # wind and current, as in a series
    account: Account = field(default_factory=Account)

    @property
    def seconds(self) -> Array:
        time = np.asarray(self.time)
        if time.dtype.kind == "M":
            time = (time - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        return time


@dataclass(frozen=True, eq=False)
class Spectra:
    """The whole spectra at one station, in order of time."""

    time: Array  # seconds since 1970
    frequency: Array  # (times, frequencies) Hz, rising; a shorter row repeats its last
    density: Array  # as `Stored.density`, but m²/Hz within each direction's sector
    direction: Array | None  # as `Stored.direction`; "from" if `sense_known`
    spread: Array | None
    sense_known: bool
    missing: Array  # the times at which the file has no whole spectrum
    beside: Mapping[str, Array]
    stations: Stations
    is_chosen: bool  # whether the station is the only one, or the one that was asked for
    account: Account

    def check_chosen(self, path: Path) -> None:
        if not self.is_chosen:
            raise InputError(
                f"{path} holds {self.stations.count} stations. Choose one with "
                f"{self.stations.keys}."
            )

    def note_gaps(self, path: Path) -> None:
        if count := len(self.missing):
            note(
                f"{path.name} has no whole spectrum at {count} of its {count + len(self.time)} "
                "times, which are left out."
            )

    def parameters(self) -> dict[str, Array]:
        """Hs, the periods and the mean direction of each spectrum, from its moments."""
        f, own = self.frequency, self.density
        density = own.sum(axis=2) if own.ndim == 3 else own
        m0, m1, m2, inverse = (np.trapezoid(density * f**n, f) for n in (0, 1, 2, -1))
        some = np.where(m0 > 0, m0, np.nan)  # a calm has no period
        peak = f[np.arange(len(f)), density.argmax(axis=1)]
        values = {"hs": 4 * np.sqrt(m0), "tp": np.where(m0 > 0, 1 / peak, np.nan)}
        values |= {"t1": some / m1, "tz": np.sqrt(some / m2), "te": inverse / some}
        if self.direction is not None:
            heading = np.nan_to_num(np.exp(1j * np.radians(self.direction)))
            if self.spread is not None:
                heading *= 1 - np.radians(self.spread) ** 2 / 2
            mean = np.trapezoid(own @ heading if own.ndim == 3 else own * heading, f)
            known = np.abs(mean) > 1e-6 * some
            values["direction"] = np.where(known, np.angle(mean, deg=True) % 360, np.nan)
        return values

    def series(self) -> WaveSeries:
        """The parameters at all the file's times, which are NaN where a spectrum is missing."""
        time, gaps = np.concatenate([self.time, self.missing]), self.missing * np.nan
        order = np.argsort(time, kind="stable")
        values = {**self.beside, **self.parameters()}
        values = {key: np.concatenate([own, gaps])[order] for key, own in values.items()}
        return WaveSeries(time[order], values, self.sense_known, self.account.to_dict())

    def record(self, n: int) -> tuple[Array, Array | None, Array]:
        """One spectrum's frequencies, even directions if it has any, and m²/Hz in each sector."""
        frequency, bands = np.unique(self.frequency[n], return_index=True)
        density = self.density[n, bands]
        if self.direction is not None and density.ndim == 2:
            return frequency, *on_even_circle(self.direction, density)
        if self.direction is None or np.isnan(mean := self.direction[n, bands]).all():
            return frequency, None, density[:, None]
        if self.spread is None:
            note("The file of spectra gives no directional spread, so cos² spreading is taken.")
        spread = _USUAL_DEG if self.spread is None else self.spread[n, bands]
        return frequency, _COMPASS, density[:, None] * _shares(mean, spread)


def _shares(mean: Array, spread: Array | float) -> Array:
    """The share of each of `_COMPASS` at each frequency, by the cos-2s law."""
    from xarray import DataArray

    spread = np.where(np.isnan(mean), _EVEN_DEG, np.maximum(spread, _NARROWEST_DEG))
    own = (
        DataArray(each, dims="freq") for each in (np.nan_to_num(mean) % 360, spread * (1 - 1e-9))
    )
    shares = wavespectra().construct.direction.cartwright(_COMPASS, *own).transpose("freq", "dir")
    return np.asarray(shares / shares.sum("dir"))


def has_waves(density: Array) -> bool:
    return bool(np.any(density > 0))


def checked(path: Path, stored: Stored, options: ClimateOptions) -> Spectra:
    """Put a station's spectra in order, set aside the missing ones, and refuse what no sea is."""
    time, density = stored.seconds, np.asarray(stored.density, dtype=float)
    if not has_waves(density):
        raise InputError(
            f"{path} has no waves at any time: its spectra are all missing or zero. Choose another "
            "file."
        )
    frequency, bands = _bands(path, np.asarray(stored.frequency, dtype=float), density)
    density = density[:, bands]
    within = tuple(range(1, density.ndim))
    floor = -_ROUNDING * density.max(axis=within, keepdims=True).clip(0, _DENSEST)
    whole = (density >= floor).all(axis=within) & np.isfinite(time)
    if not whole.any():
        raise InputError(f"{path} has values or a time missing in every spectrum. Copy it again.")
    kept = np.flatnonzero(whole)[np.argsort(time[whole], kind="stable")]
    density, direction, spread = density[kept].clip(0), None, None
    if density.ndim == 3:
        direction, density = _in_sectors(path, np.asarray(stored.direction, dtype=float), density)
    elif stored.direction is not None:
        direction, spread = _by_frequency(stored, np.ix_(kept, bands))
    spectra = Spectra(
        time[kept],
        np.broadcast_to(frequency, (len(time), len(bands)))[kept],
        density,
        direction,
        spread,
        sense_known=direction is None or bool(options.directions or stored.sense),
        missing=np.setdiff1d(time[np.isfinite(time)], time[kept]),
        beside={key: own[kept] for key, own in stored.beside.items()},
        stations=stored.stations,
        is_chosen=stored.stations.count == 1 or bool(options.station or options.position_deg),
        account=stored.account,
    )
    _check_size(path, spectra)
    if direction is not None and _sense(path, stored.sense, options.directions) == "to":
        return replace(spectra, direction=direction + 180)
    return spectra


def _bands(path: Path, frequency: Array, density: Array) -> tuple[Array, np.ndarray]:
    """The rising frequencies above zero at which there is ever a value, and their indices."""
    if frequency.ndim == 2:
        bands = np.arange(frequency.shape[1])
        steps = np.diff(frequency, prepend=0)
        rising = np.all((steps > 0) | (frequency == frequency[:, -1:])) and np.all(steps[:, :3] > 0)
    else:
        used = np.any(density >= 0, axis=(0, *range(2, density.ndim))) & (frequency != 0)
        bands = np.flatnonzero(used)[:: -1 if frequency[0] > frequency[-1] else 1]
        rising = np.all(np.diff(frequency[bands], prepend=0) > 0)
    if len(bands) < 3 or not rising or not np.all(frequency < _HIGHEST_HZ):
        raise InputError(f"{path} does not list three or more frequencies in order. Copy it again.")
    return frequency[..., bands], bands


def _in_sectors(path: Path, stored: Array, density: Array) -> tuple[Array, Array]:
    """Rising directions, with 360° dropped beside 0°, and the density within each sector."""
    usable = stored[np.abs(stored) <= 720].round(3)
    direction, columns = np.unique(usable % 360, return_index=True)
    is_closed = len(direction) > 1 and (usable[-1] - usable[0]) % 360 < 1e-6
    if len(direction) < max(2, len(stored) - is_closed):
        raise InputError(f"{path}: its directions are missing or repeat. Copy it again.")
    start, end = sector_edges(direction)
    return direction, density[..., columns] * (end - start)


def _by_frequency(stored: Stored, index: Any) -> tuple[Array | None, Array | None]:
    """The mean direction and the spread at each frequency, where the file has them."""
    mean = np.asarray(stored.direction, dtype=float)[index]
    mean = np.where(np.abs(mean) <= 720, mean, np.nan)  # beyond are the marks 999 and -999
    if np.isnan(mean).all():
        return None, None
    spread = mean * np.nan if stored.spread is None else np.asarray(stored.spread, float)[index]
    known = (spread >= 0) & (spread <= 180)
    if not known.any():
        return mean % 360, None
    return mean % 360, np.where(known, np.minimum(spread, _EVEN_DEG), _USUAL_DEG)


def _check_size(path: Path, spectra: Spectra) -> None:
    if (peak := spectra.density.max()) > _DENSEST:
        found = f"a density of {peak:g} m²/Hz"
    elif (hs := spectra.parameters()["hs"]).max() > _HIGHEST_HS:
        found = f"an Hs of {hs.max():.3g} m at {stamp(spectra.time[hs.argmax()])}"
    else:
        return
    raise InputError(f"{path} has {found}, which no sea has. Check its unit, or copy it again.")


def _sense(path: Path, said: str | None, asked: str | None) -> str | None:
    if said and asked and said != asked:
        warn(
            f'The directions of {path.name} are "{said}" directions by its own account, but '
            f'directions = "{asked}" is followed, which turns the waves by 180°. Remove that key '
            "unless the file is wrong."
        )
    return asked or said
