"""Choosing one of the places in a file: by its number, or as the nearest to a position."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.sea.route import MILE, distances_from

_FAR_NMI = 30.0  # a cell of a global wave model is about as wide


def station_of(
    path: Path,
    names: Sequence[str],
    positions: Array | None,
    options: ClimateOptions,
    what: str = "places",
) -> int:
    """The index of the chosen station. `positions` are latitudes and longitudes, (2, stations)."""
    if options.station is None and options.position_deg and positions is not None:
        miles = distances_from(*options.position_deg, *positions) / MILE
        if np.isfinite(miles).any():
            nearest = int(np.nanargmin(miles))
            where = f"{path.name} is read at a place {miles[nearest]:.3g} nmi from position_deg."
            warn(f"{where} Check that key.") if miles[nearest] > _FAR_NMI else note(where)
            return nearest
    if len(names) == 1 and (options.station or 1) > 1:
        raise InputError(f"{path} holds one place, so there is no station = {options.station}.")
    if len(names) > 1 and not 1 <= (options.station or 0) <= len(names):
        listed = ", ".join(f"{n} is {name}" for n, name in enumerate(names[:8], 1) if name)
        raise InputError(
            f"{path} holds {len(names)} {what}{f' ({listed})' * bool(listed)}. Choose one with "
            f"station = 1 to {len(names)} (--station)"
            f"{', or with position_deg = [latitude, longitude]' * (positions is not None)}."
        )
    return (options.station or 1) - 1
