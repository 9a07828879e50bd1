"""Random studies, each limit checked by long direct runs in other waves.

At 0.85 of a limit the craft must pass, and at 1.2 it must not. Where a study finds no limit up to
the steepest sea or the top of the model's range, the craft must pass in that very sea. Each seed's
findings are appended to a file, so that the same command resumes the audit.

The seeds from 1000 on are of seas from abaft the beam, at speeds near that of the waves, with so
lax a criterion that surf-riding, broaching or bow diving sets the limit.

The seeds from 2000 on audit the permit of a study all round, with two periods far apart. The craft
is run in the highest sea that the permit allows, at headings and periods that were not studied too.
From 3000 on, the study and the runs are in head seas alone, which costs far less.
"""

import math
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hsmv_sim
from benchmarks.files import ROOT, Document, write_toml
from benchmarks.markdown import table
from benchmarks.resuming import audited
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.assess.verdict import verdict_of
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import quiet
from hsmv_sim.operability_study.limits import NOT_JUDGED, STEEPEST, UNSTABLE, steepest
from hsmv_sim.operability_study.trials import RANGE

BELOW, ABOVE = 0.85, 1.2
# By the kind of criteria: the number of waves that a direct run meets, and its least duration.
_LENGTHS = {"RMS": (700, 900.0), "dose": (800, 900.0), "peak": (1500, 1800.0)}
STERN, FIRST_STERN_SEED = "stern seas", 1000
PERMIT, FIRST_PERMIT_SEED, FIRST_HEAD_SEA_SEED = "permit", 2000, 3000
_PERIOD_RATIO = 1.5
_LONGEST_S = 3600.0
_EXPOSURE_H = 0.5  # no longer than a direct run, so that both have the same largest peak


class Model(NamedTuple):
    name: str
    speeds_kn: tuple[float, float]
    tp_s: tuple[float, float]
    rough: float  # the vertical accelerations that its users accept, over a ferry's


CRAFT = {
    "monohull": [
        Model("ferry_95m", (18, 36), (5, 12), 1),
        Model("ferry_95m_fins", (20, 36), (5, 12), 1),
    ],
    "multihull": [
        Model("catamaran_40m", (15, 39), (4, 10), 1.3),
        Model("trimaran_100m", (18, 38), (5, 12), 1),
    ],
    "planing": [Model("rib_10m", (25, 40), (3, 7), 3), Model("patrol_20m", (22, 35), (4, 8), 2)],
    "cushion": [Model("ses_40m", (30, 48), (4, 9), 1.3)],
    "foils": [
        Model("hydrofoil_190t", (42, 50), (4, 9), 1),
        Model("catamaran_40m_foils", (22, 38), (4, 10), 1),
    ],
}
KINDS = tuple(_LENGTHS)


def _criteria(random: np.random.Generator, kind: str, rough: float) -> Document:
    def own(statistic: str, low: float, high: float, **keys: Any) -> Document:
        place = {"role": str(random.choice(["bow", "bridge"])), "quantity": "acc_z"}
        limit = {"statistic": statistic, "max": round(rough * random.uniform(low, high), 2)}
        return {"criteria": [], "limit": [(keys or place) | limit]}

    activity = str(random.choice(["light-manual-work", "heavy-manual-work", "intellectual-work"]))
    choices = {
        "RMS": [
            {"criteria": ["nordforsk"], "activity": activity},
            {"criteria": ["nordforsk-general"]},
            own("rms", 0.6, 2.0),
            own("rms", 1.0, 2.5, quantity="pitch" if random.random() < 0.5 else "roll"),
        ],
        "dose": [
            {"criteria": [str(random.choice(["eu-action-vdv", "eu-limit-vdv"]))]},
            {"criteria": ["iso2631"]},
            own("vdv", 4, 12),
            own("msdv", 15, 40),
        ],
        "peak": [
            {"criteria": [str(random.choice(["hsc-level-1", "hsc-level-2"]))]},
            {"criteria": [str(random.choice(["crew-patrol-boat", "crew-rescue-boat"]))]},
            own("a_1_10", 2, 7),
            own("a_1_100", 3, 10),
        ],
    }[kind]
    return choices[random.integers(len(choices))]


def random_study(seed: int, by_range: bool = False) -> tuple[str, str, Document]:
    """The type of craft, the kind of criteria, and a study of one speed, heading and period.

    by_range : whether the higher seeds give studies of stern seas and of permits.
    """
    random = np.random.default_rng(seed)
    craft, kind = list(CRAFT)[seed % len(CRAFT)], KINDS[seed % len(KINDS)]
    model = CRAFT[craft][random.integers(len(CRAFT[craft]))]
    study: Document = {
        "vessel": ROOT / "models" / f"{model.name}.toml",
        "speeds_kn": [round(random.uniform(*model.speeds_kn))],
        "headings_deg": [int(random.choice([180, 180, 150, 135, 120, 90, 60, 30, 0, 225, 270]))],
        "tp_s": [round(random.uniform(*model.tp_s), 1)],
        "speed_loss_percent": 100,  # a run at a held speed does not judge it
        "exposure_h": _EXPOSURE_H,
        "seed": seed,
    }
    if by_range and seed >= FIRST_PERMIT_SEED:
        shortest = round(random.uniform(model.tp_s[0], model.tp_s[1] / _PERIOD_RATIO), 1)
        study["headings_deg"] = [180] if seed >= FIRST_HEAD_SEA_SEED else []
        study |= {"tp_s": [shortest, round(_PERIOD_RATIO * shortest, 1)]}
        roll = {"quantity": "roll", "max": round(random.uniform(1.5, 4), 1)}
        criteria = _criteria(random, "RMS", model.rough)
        return craft, PERMIT, study | criteria | {"limit": [*criteria.get("limit", ()), roll]}
    if by_range and seed >= FIRST_STERN_SEED:
        return craft, STERN, study | _astern(random, model)
    return craft, kind, study | _criteria(random, kind, model.rough)


def _astern(random: np.random.Generator, model: Model) -> Document:
    """A speed, and a following or quartering sea whose crests nearly keep pace with it."""
    knots = round(random.uniform(model.speeds_kn[0], float(np.mean(model.speeds_kn))))
    heading = int(random.choice([0, 15, 30, 45, 330]))
    celerity = random.uniform(0.9, 1.4) * knots * KNOT * math.cos(math.radians(heading))
    tp = round(float(np.clip(2 * math.pi * celerity / GRAVITY, *model.tp_s)), 1)
    lax = {"criteria": [], "limit": [{"quantity": "pitch", "max": 30}]}
    return lax | {"speeds_kn": [knots], "headings_deg": [heading], "tp_s": [tp]}


def direct_run(study: Document, kind: str, hs: float, seed: int, folder: Path) -> Document:
    """The verdict on a long run by the criteria that apply, and the largest utilisation."""
    (knots,), (heading,), (tp,) = study["speeds_kn"], study["headings_deg"], study["tp_s"]
    omega = 1.2 * 2 * math.pi / tp  # the mean frequency
    omega_e = abs(omega - omega**2 / GRAVITY * knots * KNOT * math.cos(math.radians(heading)))
    shared = ("vessel", "criteria", "limit", "activity", "exposure_h")
    run = {key: study[key] for key in shared if key in study}
    waves, shortest = _LENGTHS.get(kind, _LENGTHS["RMS"])
    duration = np.clip(waves * 2 * math.pi / max(omega_e, 1e-3), shortest, _LONGEST_S)
    if kind == STERN or any(name.startswith("crew") for name in study["criteria"]):
        duration = 3600 * study["exposure_h"]  # they limit the worst event of the time on board
    run |= {"speed_kn": knots, "seed": seed, "duration_s": round(duration)}
    run["sea"] = {"hs_m": hs, "tp_s": tp, "heading_deg": heading}
    try:
        result = hsmv_sim.run(write_toml(folder / "run.toml", run), folder / "run.h5")
    except hsmv_sim.ComputationError:
        return {"verdict": "not judged", "used": None, "settled": False}
    criteria = [each for each in result.assessment.criteria if each.applies]
    used = max((min(each.utilisation or 0.0, 99.0) for each in criteria), default=0.0)
    with result._opened() as stored:
        verdict = verdict_of(criteria, stored.record.findings)
    why = (*verdict.failures, *verdict.doubts)[:1]
    found = {"verdict": verdict.status, "used": round(used, 3) or None, "why": why}
    return found | {"settled": any(each.passed is False and each.settled for each in criteria)}


def audit(kind: str, study: Document, folder: Path) -> Document:
    """The study's limit, and the direct runs on either side of it."""
    with quiet():
        file, started = write_toml(folder / "study.toml", study), time.process_time()
        (case,) = hsmv_sim.operability(file, folder / "study.h5", jobs=1).cases
        (hs,), (governing,) = case["limiting_hs_m"], case["governing"]
        found = {"hs_m": hs, "governing": governing, "runs": case["runs"]}
        found["study_cpu_s"] = round(time.process_time() - started, 1)
        sides = {"top": 1.0} if governing in (STEEPEST, RANGE) else {"below": BELOW, "above": ABOVE}
        for n, (side, factor) in enumerate(sides.items() if hs else ()):
            seed = 10_000 + 2 * study["seed"] + n
            found[side] = direct_run(study, kind, factor * hs, seed, folder)
    return found


def audit_permit(study: Document, folder: Path) -> Document:
    """Direct runs in the highest sea that the permit allows at each speed.

    They are at the heading and period that govern, at a random pair near those, near the beam where
    roll may resonate, and at any heading. A permit for one heading is tried at two periods.
    """
    with quiet():
        result = hsmv_sim.operability(
            write_toml(folder / "study.toml", study), folder / "study.h5", jobs=1
        )
        random, periods = np.random.default_rng(study["seed"]), study["tp_s"]
        runs, limits = [], result.permit_scope["by_speed"]
        for limit in limits:
            knots, worst = limit["speed_kn"], limit["heading_deg"]
            hs = max((row["hs_m"] for row in result.permit if knots in row["speeds_kn"]), default=0)
            worst, tp = 180 if worst is None else worst, limit["period_s"] or periods[-1]
            near = float(np.clip(tp * random.uniform(0.93, 1.07), periods[0], periods[-1]))
            seas = [(worst, tp), (worst + random.uniform(-4, 4), near)]
            seas += [(random.uniform(*s), random.uniform(*periods)) for s in ((55, 105), (0, 360))]
            if study["headings_deg"]:
                seas = [(worst, tp) for _, tp in seas[::2]]
            for n, (heading, tp) in enumerate(seas if hs else ()):
                if hs <= steepest(np.array(tp), None):
                    sea = {"speeds_kn": [knots], "headings_deg": [heading], "tp_s": [tp]}
                    seed = 10_000 + 4 * study["seed"] + n
                    runs.append(sea | direct_run(study | sea, PERMIT, hs, seed, folder))
    studied = min(case["lowest_hs_m"] for case in result.cases)
    return {"limits": limits, "lowest_studied_hs_m": studied, "permit_runs": runs}


def permit_summary(findings: Sequence[Document]) -> str:
    def row(found: Document) -> list[str]:
        runs, limit = found["permit_runs"], min(found["limits"], key=lambda own: own["hs_m"])
        counts = [sum(run["verdict"] == own for run in runs) for own in ("pass", "not judged")]
        failed = [run["settled"] for run in runs if run["verdict"] == "fail"]
        counts += [failed.count(False), failed.count(True)]
        heights = (f"{hs:.2f}" for hs in (found["lowest_studied_hs_m"], limit["hs_m"]))
        used = max((run["used"] or 0.0 for run in runs), default=0.0)
        start = str(found["seed"]), found["craft"], limit["governing_text"]
        return [*start, *heights, *map(str, counts), f"{used:.2f}"]

    header = ["seed", "craft", "governing", "lowest Hs of the cases, m", "Hs of the permit, m"]
    header += ["runs pass", "not judged", "fail within the interval", "fail beyond it"]
    return table([*header, "largest utilisation"], [row(found) for found in findings])


def _passes(run: Document) -> bool:
    return bool(run["verdict"] == "pass")


def agrees(found: Document) -> bool:
    if "top" in found:
        return _passes(found["top"])
    return _passes(found["below"]) and not _passes(found["above"])


def summary(findings: Sequence[Document]) -> str:
    def row(name: str, own: Sequence[Document]) -> list[str]:
        limits, tops = ([each for each in own if key in each] for key in ("below", "top"))
        counts = (
            len(own),
            len(limits),
            sum(_passes(each["below"]) for each in limits),
            sum(each["above"]["verdict"] == "fail" for each in limits),
            sum(each["above"]["verdict"] == "not judged" for each in limits),
            sum(map(agrees, limits)),
            len(tops),
            sum(not agrees(each) for each in tops),
            sum(each["governing"] in (NOT_JUDGED, UNSTABLE) or not each["hs_m"] for each in own),
        )
        return [name, *map(str, counts)]

    header = ["", "studies", "limits", f"pass at {BELOW}", f"fail at {ABOVE}"]
    header += [f"out of range at {ABOVE}", "borne out", "no limit", "contradicted"]
    header += ["nothing allowed"]
    groups = {
        name: [f for f in findings if name in (f["craft"], f["kind"], f["governing"])]
        for name in (*CRAFT, *KINDS, STERN, *EVENTS)
    }
    rows = [row(name, own) for name, own in groups.items() if own]
    return table(header, [*rows, row("all", findings)])


def _audit_seed(seed: int, folder: Path) -> Document:
    craft, kind, study = random_study(seed, by_range=True)
    found = audit_permit(study, folder) if kind == PERMIT else audit(kind, study, folder)
    return {"craft": craft, "kind": kind} | found


if __name__ == "__main__":
    audits = audited(_audit_seed, "studies", 100, __doc__)
    if of_limits := [each for each in audits if each["kind"] != PERMIT]:
        print(summary(of_limits))
    if of_permits := [each for each in audits if each["kind"] == PERMIT]:
        print(permit_summary(of_permits))
