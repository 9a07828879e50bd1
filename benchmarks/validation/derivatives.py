"""The linear manoeuvring derivatives of a tank model's bare hull."""

from collections.abc import Sequence

import numpy as np

from benchmarks.validation.bench import Model
from hsmv_sim.arrays import Array
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.formats.toml.loaded_vessel import open_vessel
from hsmv_sim.parts.manoeuvring.stability import hull_derivatives

NAMES = ("Yv", "Yr", "Nv", "Nr")


def derivatives(model: Model, froudes: Sequence[float]) -> Array:
    """Return those of `NAMES` (speeds, 4) as `hsmv manoeuvre` gives them, with roll held."""
    vessel = open_vessel(model.file, None)[0]
    crafts = (OperatingPoint(vessel, model.speed(froude), ["roll"]) for froude in froudes)
    return np.array([[d.y_v, d.y_r, d.n_v, d.n_r] for d in map(hull_derivatives, crafts)])
