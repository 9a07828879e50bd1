"""Linear manoeuvring derivatives of the S175 container ship (Son and Nomoto 1981)."""

from scipy.optimize import brentq

import hsmv_sim
from benchmarks.validation.bench import Bench, Model
from benchmarks.validation.derivatives import NAMES, derivatives
from benchmarks.validation.findings import Findings, Score

LENGTH, VOLUME = 175.0, 21222.0
TRIM_DEG = 0.3274  # 1 m by the stern
FROUDE = 0.2  # assumed, since the data give no speed


def compare(bench: Bench) -> Findings:
    offsets = "tank/s175/offsets.csv"
    midship = 1.6625 + LENGTH / 2  # The aft perpendicular lies ahead of the first station.

    def vessel(lcg: float) -> dict:
        mass = {"mass_kg": 1025 * VOLUME, "lcg_m": lcg, "vcg_m": 9.55}
        return {
            "mass": mass | {"gyradii_m": [8.331, 42.0, 42.0]},
            "hull": [{"file": bench.data / offsets}],
            "manoeuvring": {"reference_length_m": LENGTH, "origin_x_m": midship},
        }

    def excess_trim(lcg: float) -> float:
        return hsmv_sim.hydrostatics(bench.vessel(vessel(lcg))).trim_deg - TRIM_DEG

    lcg = brentq(excess_trim, midship - 5, midship, xtol=1e-4)
    model = Model(bench.vessel(vessel(round(lcg, 2))), LENGTH)
    found = bench.run("derivatives", derivatives, model, [FROUDE])
    rows = bench.read("manoeuvring-loads-wash/s175_mariner_derivatives.csv")
    measured = {row["name"]: row["value"] for row in rows[rows["ship"] == "s175"]}
    errors = (own / measured[name] - 1 for name, own in zip(NAMES, found, strict=True))
    return Findings(
        {f"{name}, error": Score(e, "%") for name, e in zip(NAMES, errors, strict=True)}
    )
