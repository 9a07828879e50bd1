"""Fridsma's prismatic models, towed at their centre of gravity at a held speed."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

from benchmarks.files import vessel_from_file
from benchmarks.validation.bench import FRESH_WATER, TOWED, Bench, Rows
from hsmv_sim.arrays import Array
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.linear_response import LinearResponse
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import choose_timing
from hsmv_sim.sea.realisation import realise
from hsmv_sim.sea.schema import SeaSpec

BEAM, VCG = 0.2286, 0.0672
FILTER_HZ = 10 * math.sqrt(3.0 / BEAM)  # 10 Hz on a boat with a beam of 3 m
_CYCLES = 10


def tables(row: Rows) -> dict[str, Any]:
    """The tables of the vessel file for one model configuration."""
    length, lcg, gyradius = (float(row[key]) for key in ("L_m", "lcg_m", "kyy_m"))
    hull = {"length_m": length, "beam_m": BEAM, "deadrise_deg": float(row["deadrise_deg"])}
    mass = {"mass_kg": float(row["mass_kg"]), "lcg_m": lcg, "vcg_m": VCG}
    return {
        "water": FRESH_WATER,
        "mass": mass | {"gyradii_m": [0.35 * BEAM, gyradius, gyradius]},
        "hull": [{"form": "prismatic", **hull}],
        "resistance": {"roughness_m": 0, "tow_point_m": [lcg, 0, VCG]},
        "point": [{"name": "bow", "at_m": [0.9 * length, 0, VCG], "role": "bow"}],
    }


def towed(bench: Bench, row: Rows) -> OperatingPoint:
    return OperatingPoint(
        vessel_from_file(bench.write(tables(row))), float(row["U_m_s"]), TOWED, True
    )


def in_waves(
    craft: OperatingPoint, sea: Mapping[str, Any], duration: float
) -> tuple[dict[str, Array], float]:
    """Simulate head seas; return the time histories, and the added resistance over the weight.

    The histories are "heave" in m, "pitch" in radians, and the low-pass filtered vertical
    accelerations "cog" and "bow" in g.
    """
    spec = SeaSpec(heading_deg=180.0, **sea)
    response = LinearResponse(craft, realise([spec], 1), not spec.irregular)
    timing = choose_timing(craft, response.waves, response.shares, response.regular)
    simulation = HeldSimulation(craft, craft.model, response.waves, response.transfer, timing)
    blocks = list(simulation.blocks(duration))

    def series(name: str) -> Array:
        return np.concatenate([block[name] for block in blocks])

    low_pass = butter(4, min(FILTER_HZ, 0.45 / timing.step), fs=1 / timing.step, output="sos")
    found = {"heave": series("motion/heave"), "pitch": np.radians(series("motion/pitch"))}
    for point in ("cog", "bow"):
        found[point] = sosfiltfilt(low_pass, series(f"points/{point}/acc_z")) / GRAVITY
    added = response.added_resistance + simulation.resistance
    return found, added / craft.model.body.weight


def in_regular_waves(craft: OperatingPoint, height: float, length: float) -> list[float]:
    """Heave, pitch, the peaks at the CG and bow, and added resistance, as means over ten cycles."""
    k = 2 * np.pi / length
    period = 2 * np.pi / (np.sqrt(GRAVITY * k) + k * craft.path.speed)
    sea = {"spectrum": "regular", "height_m": height, "wavelength_m": length}
    series, added = in_waves(craft, sea, _CYCLES * period)
    cycles = {name: np.array_split(values, _CYCLES) for name, values in series.items()}
    heave, pitch = (np.mean([np.ptp(c) for c in cycles[name]]) for name in ("heave", "pitch"))
    peaks = (np.mean([cycle.max() for cycle in cycles[name]]) for name in ("cog", "bow"))
    return [heave / height, pitch / (k * height), *peaks, added]


def median_errors(computed: Array, tank: Array) -> tuple[float, float]:
    """The median absolute and the median signed relative error, where the tank has a value."""
    errors = computed[tank > 0] / tank[tank > 0] - 1
    return float(np.median(np.abs(errors))), float(np.median(errors))
