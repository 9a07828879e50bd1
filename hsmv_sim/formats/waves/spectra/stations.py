"""Choosing one of the places in a file of spectra, by its number or by a position."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.stations import station_of
from hsmv_sim.sea.route import MILE, distances_from


@dataclass(frozen=True, eq=False)
class Stations:
    """The places of a file, in its own order. The nodes of a grid are counted row by row."""

    count: int = 1
    positions: Array | None = None  # (count, 2) latitudes and longitudes
    is_grid: bool = False

    @property
    def keys(self) -> str:
        """The keys that choose among them."""
        by_position = " or position_deg = [latitude, longitude]" * (self.positions is not None)
        return f"station = 1 to {self.count}{by_position}"

    def choose(self, path: Path, options: ClimateOptions, has_waves: Callable[[int], bool]) -> int:
        """The index of the place that the options ask for; the first if they ask for none."""
        if options.station is None and options.position_deg is not None and self.count > 1:
            if self.is_grid:
                return self._nearest_node(path, options.position_deg, has_waves)
            positions = None if self.positions is None else self.positions.T
            number = 1 + station_of(path, [""] * self.count, positions, options, "stations")
        else:
            number = options.station or 1
        if number > self.count:
            raise InputError(
                f"{path} has {self.count} stations, so there is no station = {number}."
            )
        if self.count > 1 and not has_waves(number - 1):
            which = "the first" if number == 1 else f"number {number}"
            raise InputError(
                f"{path}: {which} of {self.count} stations has no data; it may be on land, dry or "
                f"under ice. Choose another with {self.keys}."
            )
        return number - 1

    def _nearest_node(
        self, path: Path, position: tuple[float, float], has_waves: Callable[[int], bool]
    ) -> int:
        """The nearest node at sea, among those no further off than the diagonal of a cell."""
        assert self.positions is not None
        apart = distances_from(*position, *self.positions.T)
        order = np.argsort(apart)
        neighbours = distances_from(*self.positions[order[0]], *self.positions.T)
        reach = np.sqrt(2) * np.nanmax(np.sort(neighbours)[:4])
        for index in order[apart[order] <= reach]:
            if has_waves(index):
                note(
                    f"The spectra of {path.name} are those at {_named(self.positions[index])}, "
                    f"{apart[index] / MILE:.3g} nmi from position_deg."
                )
                return int(index)
        raise InputError(
            f"{path} has no spectra within {reach / MILE:.3g} nmi of "
            f"{_named(np.array(position))}, which is on land or outside its area. Its nearest "
            f"place is {_named(self.positions[order[0]])}. Change position_deg."
        )


def _named(position: Array) -> str:
    return f"{position[0]:.3f}° N, {position[1]:.3f}° E"
