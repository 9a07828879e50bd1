"""Turning circle and zig-zag of the Delft 372 catamaran with waterjets (Milanov et al. 2012)."""

import math

import hsmv_sim
from benchmarks.validation.bench import Bench
from benchmarks.validation.findings import AT_CONSTANT_POWER, Findings, Score
from benchmarks.validation.models import delft372
from hsmv_sim.constants import KNOT

METHODS = ("auto",)
TOLERANCE = AT_CONSTANT_POWER
FROUDE, ANGLE_DEG = 0.37, 20.0
# The test's nozzles are not published. They are assumed at the waterline, with the default rate
# and the ratio of jet diameter to beam of the catamaran in Faltinsen (2005), 0.55 to 3.53.
JET = {"at_m": [0.0, 0.35, 0.15], "mirror": True, "jet_diameter_m": 0.24 * 0.55 / 3.53}
KEYS = {"waterjet": [JET], "resistance.roughness_m": 0.0}
TURN = {
    "advance": "advance_L",
    "tactical diameter": "tactical_diameter_L",
    "steady diameter": "steady_diameter_L",
    "speed loss": "speed_loss_pct",
}


def compare(bench: Bench) -> Findings:
    model = delft372(bench, self_propelled=True)
    (tank,) = bench.read("manoeuvring-loads-wash/delft372_manoeuvres.csv")[:1]

    def sail(test: str) -> hsmv_sim.ManoeuvreResult:
        speed = model.speed(FROUDE) / KNOT
        return hsmv_sim.manoeuvre(model.file, speed, test, ANGLE_DEG, overrides=KEYS)

    def turning() -> list[float]:
        own = sail("turning")
        sizes = own.advance_m, own.tactical_diameter_m, 2 * (own.steady_radius_m or math.nan)
        lengths = [(size or math.nan) / model.length for size in sizes]
        return [*lengths, own.speed_loss_percent or math.nan]

    scores = {
        f"{name}, error": Score(found / tank[column] - 1, "%")
        for (name, column), found in zip(TURN.items(), bench.run("turning", turning), strict=True)
    }
    overshoots = bench.run("zig-zag", lambda: sail("zigzag").overshoots_deg[:2])
    for n, which in enumerate(("first", "second")):
        error = overshoots[n] - tank[f"overshoot{n + 1}_deg"]
        scores[f"{which} overshoot, error"] = Score(error, "°")
    return Findings(scores)
