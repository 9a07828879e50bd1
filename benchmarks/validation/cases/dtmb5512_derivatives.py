"""Sway and yaw derivatives of the DTMB 5512 combatant from captive tests (Yoon 2009)."""

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation.bench import FRESH_WATER, Bench, Model
from benchmarks.validation.derivatives import NAMES, derivatives
from benchmarks.validation.findings import Findings, Score

LENGTH, DRAUGHT = 3.048, 0.132
SCORED = ("Yv", "Nv", "Nr")  # The source leaves open whether Yr includes the model's own mass.


def compare(bench: Bench) -> Findings:
    offsets = "tank/dtmb5512/offsets.csv"
    aft = -bench.read(offsets)["x_m"].min()  # the aft perpendicular, from the hull's aftmost point
    mass = {"mass_kg": 83.0, "lcg_m": aft + 1.512, "vcg_m": 0.162, "gyradii_m": [0.15, 0.79, 0.79]}
    scales = {"reference_length_m": LENGTH, "reference_draught_m": DRAUGHT}
    vessel = {
        "water": FRESH_WATER,
        "mass": mass,
        "hull": [{"file": bench.data / offsets, "baseline_z_m": 0.0}],
        "manoeuvring": {"reference_area": "LT", "origin_x_m": aft + LENGTH / 2, **scales},
    }
    model = Model(bench.vessel(vessel), LENGTH)
    runs = bench.read("manoeuvring-loads-wash/dtmb5512_derivatives.csv")
    found = bench.run("derivatives", derivatives, model, runs["Fn"]).reshape(-1, len(NAMES))
    findings, rows = Findings(), []
    for name in SCORED:
        errors = found[:, NAMES.index(name)] / runs[name] - 1
        findings.scores[f"{name}, largest error"] = Score(errors[np.abs(errors).argmax()], "%")
        rows.append([name, *(f"{100 * error:+.0f} %" for error in errors)])
    findings.tables.append(table(["error at", *(f"Fn {each:g}" for each in runs["Fn"])], rows))
    return findings
