"""Hindcasts and forecasts in NetCDF or GRIB, at a point or on a grid, read where they are asked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.quantities.choice import PASS_OVER, Account, Choice
from hsmv_sim.formats.quantities.flags import flagged
from hsmv_sim.formats.tables.legend import with_remarks
from hsmv_sim.formats.waves import sea_states
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.datasets import open_datasets
from hsmv_sim.formats.waves.grid import Grid, crossings, interpolated
from hsmv_sim.formats.waves.sea_states import HEIGHTS, PERIODS, WAVES
from hsmv_sim.formats.waves.spectra.netcdf_variables import with_date_if_stationary
from hsmv_sim.formats.waves.stations import station_of
from hsmv_sim.formats.waves.time_axes import TIME, dated
from hsmv_sim.formats.waves.variables import Variable
from hsmv_sim.sea.climate import WaveSeries

_PLACES_AT_ONCE = 16  # track positions read together, which bounds the memory for a fine grid
_LONGEST_STEP_S = 24 * 3600.0  # between two times of the wind that are interpolated; as daily means


@contextmanager
def open_hindcast(path: Path, options: ClimateOptions) -> Iterator["Hindcast"]:
    with open_datasets(path) as datasets:
        time = options.column_map.get("time")
        datasets = list(map(with_date_if_stationary, datasets))
        yield Hindcast(path, dated(path, datasets, options.time_zone, time), options)


class Hindcast:
    """Open datasets of sea states. Wind and current may have other times and another grid."""

    def __init__(self, path: Path, datasets: Sequence[Any], options: ClimateOptions) -> None:
        self.path, self.datasets, self.options = path, datasets, options
        self._variables = [
            Variable(data, str(name))
            for data in datasets
            for name, own in data.data_vars.items()
            if TIME in own.dims
        ]
        self._said: set[str] = set()

    @cached_property
    def _choice(self) -> Choice:
        labels = [variable.label for variable in self._variables]
        found = sea_states.recognised(labels)
        found = [
            m if own.is_of_use else None for m, own in zip(found, self._variables, strict=True)
        ]
        choice = sea_states.choose_waves(self.path, labels, self.options, found)
        for key, n in choice.columns.items():
            remarks = self._variables[n].remarks
            choice.matches[key] = with_remarks(choice.matches[key], labels[n], remarks)
        if "share" in choice:
            choice.drop("share")
        self._sense_known = sea_states.settle_conventions(choice, self.options)
        return choice

    def _variable(self, key: str) -> Variable:
        return self._variables[self._choice.columns[key]]

    @cached_property
    def _heights(self) -> Variable:
        return self._variable(next(key for key in HEIGHTS if key in self._choice))

    @property
    def time(self) -> Array:
        return self._heights.time

    @property
    def is_grid(self) -> bool:
        return self._heights.grid is not None

    @property
    def grid(self) -> Grid:
        assert self._heights.grid is not None
        return self._heights.grid

    @cached_property
    def _layers(self) -> list[list[str]]:
        """The quantities' keys, grouped by their times and places. The heights' come first."""
        layers: dict[object, list[str]] = {}
        for key in sorted(self._choice.columns, key=lambda key: key not in HEIGHTS):
            own = self._variable(key)
            layers.setdefault((id(own.data), *(own.grid.axes if own.grid else [])), []).append(key)
        return list(layers.values())

    @cached_property
    def _flags(self) -> dict[str, list[int]]:
        """The variables that flag each quantity."""
        choice, asked = self._choice, self.options.column_map.get("flag")
        names = {key: self._variable(key).name for key in choice.columns}
        if asked and asked.lower() != PASS_OVER and asked not in (v.name for v in self._variables):
            raise InputError(f"{self.path}: map gives flag as {asked!r}, which is not in the file.")
        found: dict[str, list[int]] = {key: [] for key in names}
        for n, flag in enumerate(self._variables):
            keys = (
                flagged(flag.label, WAVES, names)
                if not asked
                else names
                if flag.name == asked
                else None
            )
            for key in names if keys is not None and n not in choice.columns.values() else ():
                own = self._variable(key)
                listed = str(own.data[own.name].attrs.get("ancillary_variables", "")).split()
                if own.data is flag.data and (key in (keys or ()) or flag.name in listed):
                    found[key].append(n)
        return found

    @property
    def account(self) -> Account:
        return self._choice.account(
            {"flag": sorted({n for own in self._flags.values() for n in own})}
        )

    @cached_property
    def _station(self) -> dict[str, int]:
        """The indices of the chosen place or member, along the heights' dimensions off any grid."""
        own = self._heights
        dims = [dim for dim in own.places if not (own.grid and dim in own.grid.axes)]
        shape = [own.data.sizes[dim] for dim in dims]
        ensemble = {"number", "realization", "member"} & set(dims)
        if dims and self.options.position_deg and not (self.options.station or own.coordinates):
            raise InputError(
                f"{self.path} gives no true latitudes and longitudes for {own.name}, so "
                "position_deg cannot be found in it. Add them, or choose a node with station."
            )
        n = station_of(
            self.path,
            [""] * int(np.prod(shape)),
            None if own.grid else own.positions(dims),
            self.options,
            "members of an ensemble" if ensemble else "places",
        )
        return dict(zip(dims, map(int, np.unravel_index(n, shape)), strict=True))

    def _once(self, tell: Any, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            tell(f"{self.path.name}: {text}")

    def _read(self, keys: Sequence[str], where: dict[str, Any]) -> dict[str, Array]:
        """Some quantities at the indices `where`, in SI units and with directions "from"."""
        found = {}
        for key in keys:
            own, flags = self._variable(key), [self._variables[n] for n in self._flags[key]]
            stored, rejected = own.read(self._station | where, flags, self.options.good_flags)
            if rejected:
                self._once(warn, f"values of {own.name} that are flagged as bad are left out.")
            found[key] = sea_states.converted(self._choice, key, stored, lambda _: str(self.path))
        if "hs" in found and self.is_grid:
            # Some models write land as waves of no height and no period.
            periods = np.nan_to_num([found[key] for key in (*PERIODS, "fp") if key in found])
            if periods.size:
                dry = ~np.nan_to_num(found["hs"]).any(axis=0) & ~periods.any(axis=(0, 1))
                found = {k: np.where(dry & (k[:4] != "wind"), np.nan, v) for k, v in found.items()}
        return found

    def heights(self, where: dict[str, Any]) -> Array:
        """The whole sea's Hs at the indices `where`, (times, further axes of `where`)."""
        keys = [key for key in self._layers[0] if key in ("ice", *HEIGHTS)]
        keys = ["hs", *({"ice"} & {*keys})] if "hs" in keys else keys
        found = self._read(keys, where)
        if "hs" in keys and (found["hs"] == 0).all(axis=0).any():
            found = self._read(self._layers[0], where)
        return sea_states.completed(found)["hs"]

    def series(self) -> WaveSeries:
        """The time series at the file's only point, or at the chosen station or position."""
        if self.is_grid:
            if self.options.position_deg is None:
                raise InputError(
                    f"{self.path} is a grid. Set position_deg = [latitude, longitude]."
                )
            return self._at_places(
                self._place_within(*self.options.position_deg)[None], slice(None)
            )[0]
        positions = self._heights.positions(list(self._station))
        shape = [self._heights.data.sizes[dim] for dim in self._station]
        n = np.ravel_multi_index(tuple(self._station.values()), shape) if shape else 0
        values = self._read(self._layers[0], {TIME: slice(None)})
        return self._series(
            [values], None if positions is None else [positions[:, n]], slice(None)
        )[0]

    def _series(
        self, waves: list[dict[str, Array]], positions: Sequence[Any] | None, times: slice
    ) -> list[WaveSeries]:
        """The series of some places, from their waves and the other layers' values there."""
        time = self.time[times]
        for keys in self._layers[1:]:
            own = self._variable(keys[0])
            first, last = np.searchsorted(own.time, time[[0, -1]])
            span = slice(max(int(first) - 1, 0), int(last) + 1)
            for values, found in zip(
                waves, self._layer_at(keys, positions, span, len(waves)), strict=True
            ):
                values |= {key: _at_times(key, own.time[span], v, time) for key, v in found.items()}
        account = self.account.to_dict()
        return [
            WaveSeries(time, sea_states.completed(own), self._sense_known, account) for own in waves
        ]

    def _layer_at(
        self, keys: list[str], positions: Sequence[Any] | None, times: slice, count: int
    ) -> list[dict[str, Array]]:
        grid = self._variable(keys[0]).grid
        if grid is None:
            return [self._read(keys, {TIME: times})] * count
        places = [grid.place(*position) for position in positions] if positions else [None] * count
        inside = [place for place in places if place is not None]
        found = iter(self._between_nodes(grid, keys, np.array(inside), times) if inside else [])
        if len(inside) < count:
            names = ", ".join(self._variable(key).name for key in keys)
            self._once(note, f"the grid of {names} does not cover every place that is read.")
        blank = dict.fromkeys(keys, np.nan * self._variable(keys[0]).time[times])
        return [blank if place is None else next(found) for place in places]

    def _between_nodes(
        self, grid: Grid, keys: list[str], places: Array, times: slice
    ) -> list[dict[str, Array]]:
        """Some quantities at places (n, 2), reading the cells around them once."""
        places = grid.unbroken(places)
        nodes = np.floor(places).astype(int)
        first, where = grid.index(nodes.min(axis=0) - 1, nodes.max(axis=0) + 2)
        fields = self._read(keys, where | {TIME: times})
        return [interpolated(fields, place - first) for place in places]

    def _at_places(self, places: Array, times: slice) -> list[WaveSeries]:
        waves = self._between_nodes(self.grid, self._layers[0], places, times)
        return self._series(waves, list(map(self.grid.position, places)), times)

    def land(self, latitudes: Array, longitudes: Array, times: slice) -> tuple[Array, np.ndarray]:
        """The places (n, 2) of a track's points on the grid, and whether each lies on land.

        A point is on land if its nearest cell never has an Hs. One outside the grid has NaN
        indices, and is not on land.
        """
        found = map(self.grid.place, latitudes, longitudes)
        places = np.array([(np.nan, np.nan) if place is None else place for place in found])
        inside = np.isfinite(places).all(axis=1)
        places[inside] = self.grid.unbroken(places[inside])
        cells, which = np.unique(places[inside].round().astype(int), axis=0, return_inverse=True)
        heights = [self.heights(self.grid.index(c, c)[1] | {TIME: times}) for c in cells]
        dry = np.zeros(len(places), bool)
        dry[inside] = np.array([np.isnan(own).all() for own in heights], bool)[which.ravel()]
        return places, dry

    def along(self, latitudes: Array, longitudes: Array, times: slice) -> list[WaveSeries]:
        """The time series at a track's middle, then at its points and its grid-line crossings.

        An interpolated field has its peaks on those lines. Only the middle must lie in the grid.
        """
        middle = self._place_within(latitudes[len(latitudes) // 2], longitudes[len(latitudes) // 2])
        points = [each for each in map(self.grid.place, latitudes, longitudes) if each is not None]
        places = [middle, *crossings(self.grid.unbroken(np.array(points)))]
        groups = np.array_split(places, 1 + len(places) // _PLACES_AT_ONCE)
        return [series for group in groups for series in self._at_places(group, times)]

    def _place_within(self, latitude: float, longitude: float) -> Array:
        place = self.grid.place(latitude, longitude)
        if place is None:
            raise InputError(
                f"{self.path} does not cover {latitude:.3f}° N, {longitude:.3f}° E. Give a file of "
                "a larger area."
            )
        return place


def _at_times(key: str, known: Array, values: Array, wanted: Array) -> Array:
    """Values interpolated to other times; NaN outside their own, and in a gap between them."""
    if np.array_equal(known, wanted):
        return values
    turns = key.endswith("direction")
    own = np.exp(1j * np.radians(values)) if turns else values
    found = np.interp(wanted, known, own, left=np.nan, right=np.nan)
    after = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    is_gap = (known[after] > wanted) & (known[after] - known[after - 1] > _LONGEST_STEP_S)
    return np.where(is_gap, np.nan, np.angle(found, deg=True) % 360 if turns else found)
