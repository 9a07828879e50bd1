"""One variable of a hindcast: its times and places, and its values less those marked as invalid."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.formats.quantities.flags import bad_by_attributes, bad_flags
from hsmv_sim.formats.quantities.headings import Label, recognise, split_words
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.waves.grid import Grid
from hsmv_sim.formats.waves.time_axes import TIME, seconds_of

_LEVEL = re.compile(r"depth|deph|height|altitude|^(z|lev|level|zlev)\d*$|above", re.IGNORECASE)
_RELEASE = "expver"  # ERA5's final data and its first release, which fill each other's gaps
_WIND_HEIGHT, _HIGHEST_WIND = 10.0, 25.0  # m
_HEIGHT = re.compile(r"height(_?above_?ground)?\d*$", re.IGNORECASE)
_NOT_THE_SEA = re.compile(r"isobaric|pressure|partition|\bpart\b|Sequence|deviation|variance")


def label_of(name: str, variable: Any) -> Label:
    attributes = {str(key).lower(): str(value).strip() for key, value in variable.attrs.items()}
    unit = attributes.get("units") or attributes.get("unit", "")
    standard = attributes.get("standard_name", "").removeprefix("unknown")
    return Label(name, unit, attributes.get("long_name", ""), standard)


@dataclass(frozen=True, eq=False)
class Variable:
    data: Any  # the dated dataset that holds it
    name: str

    @cached_property
    def label(self) -> Label:
        return label_of(self.name, self.data[self.name])

    @property
    def remarks(self) -> list[str]:
        """What its own and the file's further attributes say, as lines above a table would."""
        own = self.data[self.name].attrs | self.data[self.name].encoding
        notes = [own[key] for key in own if re.match("comment|description|conven|note", key)]
        lines = [f"{self.label.long_name} direction, {text}" for text in notes]
        if isinstance(mark := own.get("missing_value"), str):  # which xarray does not apply
            lines.append(f"missing: {mark}")
        return lines + [f"{k}: {v}" for k, v in self.data.attrs.items() if k != "history"]

    @property
    def is_of_use(self) -> bool:
        """Whether it is a number at the surface, and neither a spread nor a set of partitions."""
        own = self.data[self.name]
        levels = [*own.dims, str(own.attrs.get("GRIB_typeOfLevel"))]
        heights = [
            np.abs(own[k].values).min() for k in levels if k in own.coords and _HEIGHT.match(k)
        ]
        kinds = " ".join([*self.places, levels[-1], str(own.attrs.get("cell_methods"))])
        is_aloft = min(heights, default=0) > _HIGHEST_WIND
        return own.dtype.kind in "fiu" and not is_aloft and not _NOT_THE_SEA.search(kinds)

    @cached_property
    def time(self) -> Array:
        return seconds_of(self.data)

    @cached_property
    def places(self) -> list[str]:
        """The dimensions with several entries that are neither time nor levels of one place."""
        sizes = self.data[self.name].sizes
        return [dim for dim in sizes if dim != TIME and sizes[dim] > 1 and not self._is_level(dim)]

    def _is_level(self, dim: str) -> bool:
        attributes = self.data[dim].attrs if dim in self.data.variables else {}
        vertical = "positive" in attributes or attributes.get("axis") == "Z"
        return dim == _RELEASE or vertical or bool(_LEVEL.search(dim))

    @cached_property
    def coordinates(self) -> tuple[Any, Any] | None:
        """Its latitudes and longitudes, at the first time if they move."""
        found: dict[str, Any] = {}
        dims = set(self.data[self.name].dims)
        for name, own in sorted(self.data.variables.items(), key=lambda item: -item[1].ndim):
            label = label_of(str(name), own)
            if not set(own.dims) <= dims or re.search(
                r"grid_|projection|rotated|_bo?u?nds|flag|qc$", " ".join(label).lower()
            ):
                continue
            first = Label(" ".join(split_words(label.name)[:1]))
            match = recognise(label, group("position")) or recognise(first, group("position"))
            if match and match.key in ("latitude", "longitude"):
                found.setdefault(match.key, own.isel({TIME: 0}, missing_dims="ignore").squeeze())
        return (found["latitude"], found["longitude"]) if len(found) == 2 else None

    @cached_property
    def grid(self) -> Grid | None:
        if self.coordinates is None:
            return None
        north, east = self.coordinates
        axes = [dim for dim in self.places if dim in (*north.dims, *east.dims)]
        return Grid(north, east, axes) if len(axes) == 2 and north.ndim == east.ndim else None

    def positions(self, dims: Sequence[str]) -> Array | None:
        """The latitudes and longitudes (2, stations) along some dimensions, if they are given."""
        sizes = {dim: self.data.sizes[dim] for dim in dims}
        if self.coordinates is None or any(set(c.dims) - set(dims) for c in self.coordinates):
            return None
        if dims and not any(c.dims for c in self.coordinates):
            return None
        return np.array(
            [c.set_dims(sizes).transpose(*dims).values.ravel() for c in self.coordinates], float
        )

    def read(
        self,
        where: dict[str, Any],
        flags: Sequence["Variable"] = (),
        good: Sequence[int | str] | None = None,
    ) -> tuple[Array, int]:
        """The stored values at some indices, (times, further axes of `where`), NaN where invalid.

        Along any other dimension, the first level with data is read: the nearest to the surface, or
        to the height of the wind. The count of the values that `flags` reject comes with them.
        """
        variable = self.data.variables[self.name]
        levels = [dim for dim in variable.dims if dim not in where]
        found, rejected = None, 0
        for level in np.ndindex(*(variable.sizes[dim] for dim in levels)):
            index = where | {
                dim: self._preferred(dim)[n] for dim, n in zip(levels, level, strict=True)
            }
            values = _valid(self._at(index), variable)
            for flag in flags:
                bad = flag.bad(index, good)
                if bad.shape == values.shape[: bad.ndim]:
                    bad = bad.reshape(bad.shape + (1,) * (values.ndim - bad.ndim)) & np.isfinite(
                        values
                    )
                    values, rejected = np.where(bad, np.nan, values), rejected + int(bad.sum())
            found = values if found is None else np.where(np.isnan(found), values, found)
            if np.isfinite(found).any() and _RELEASE not in levels:
                break
        assert found is not None
        return found, rejected

    def _at(self, index: dict[str, Any]) -> np.ndarray:
        part = self.data.variables[self.name].isel(index, missing_dims="ignore")
        return np.asarray(
            part.transpose(
                TIME, *(d for d in index if d != TIME), ..., missing_dims="ignore"
            ).values
        )

    def _preferred(self, dim: str) -> np.ndarray:
        levels = self.data[dim].values
        if dim == _RELEASE or dim not in self.data.variables or levels.dtype.kind not in "fiu":
            return np.arange(len(levels))
        return np.argsort(
            np.abs(levels - _WIND_HEIGHT * bool(re.search("height|alt", dim.lower())))
        )

    def bad(self, index: dict[str, Any], good: Sequence[int | str] | None) -> np.ndarray:
        """Where this variable, which holds flags, marks values as bad."""
        flags, attributes = self._at(index), self.data[self.name].attrs
        bad = bad_by_attributes(flags, attributes) if good is None else None
        return bad_flags(flags, good, f"The variable {self.name}") if bad is None else bad


def _valid(values: np.ndarray, variable: Any) -> Array:
    """Values without those outside the variable's valid range, or at netCDF's default fill."""
    from netCDF4 import default_fillvals

    values, attributes, encoding = values.astype(float), variable.attrs, variable.encoding
    scale, offset = encoding.get("scale_factor", 1.0), encoding.get("add_offset", 0.0)
    stored = np.dtype(encoding.get("dtype", float))
    if stored.kind in "iu" and stored.itemsize > 1 and "_FillValue" not in encoding:
        fill = float(default_fillvals[stored.str[1:]]) * float(scale) + offset
        values[np.abs(values - fill) < abs(scale) / 2] = np.nan
    limits = attributes.get(
        "valid_range", [attributes.get(f"valid_{end}") for end in ("min", "max")]
    )
    for limit, sign in zip(limits, (-1, 1), strict=False):
        if isinstance(limit, np.signedinteger) and encoding.get("_Unsigned") == "true":
            limit = limit.view(f"u{limit.itemsize}")
        if isinstance(limit, np.number | int | float):
            limit = float(limit) * scale + offset if isinstance(limit, np.integer | int) else limit
            values[sign * (values - limit) > 1e-6 * (abs(limit) + 1)] = np.nan
    return values
