"""The sheets of a study's report that hang in the wheelhouse: the permit, and speeds by heading."""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from hsmv_sim.api.operability import OperabilityResult
from hsmv_sim.assess.wording import joined
from hsmv_sim.operability_study.headings import folded
from hsmv_sim.operability_study.limits import highest_sea
from hsmv_sim.operability_study.shares import LINEAR, SIMULATED
from hsmv_sim.report import particulars
from hsmv_sim.report.content import Block, Grid, Items, Section, Shown, without_blanks
from hsmv_sim.report.messages import plain
from hsmv_sim.report.phrases import PERIODS, seas_from
from hsmv_sim.report.stern_sea_map import stern_cases

Json = dict[str, Any]


def permit_sheet(result: OperabilityResult, own: Json, suffix: str) -> Section:
    scope, vessel = own["permit_scope"], result._study.vessels[result.variants.index(own)]
    rules = {rule["name"]: rule for rule in scope["rules"]}
    rows, below = [], 0.0
    for _, (*_, row) in groupby(own["permit"], key=itemgetter("speeds_kn")):
        rows.append([*_allowance(row, below), *_accelerations(row["acceleration"], rules)])
        below = row["hs_m"]
    simulated = {(row["acceleration"] or {}).get("basis") for row in own["permit"]}
    headings = [
        "significant\nwave height",
        "speeds\nallowed",
        "what bars a higher speed",
        "estimated peak\nacceleration, g"
        if LINEAR in simulated
        else "simulated peak\nacceleration, g",
        *(f"{name}\nrule, g" + " †" * (not rule["confirmed"]) for name, rule in rules.items()),
    ]
    table = without_blanks(Grid("", headings, rows))
    marks = {
        "†": "† The formula could not be confirmed against the society's own rules.",
        "(": "A figure in brackets is outside the range of its formula.",
    }
    cells = " ".join([*table.headings, *(cell for row in rows for cell in row[3:])])
    keyed = " ".join(text for mark, text in marks.items() if mark in cells)
    if least := max(
        ((row["acceleration"] or {}).get("dnv_least_g") or 0 for row in own["permit"]), default=0
    ):
        keyed += f" At the highest speed, DNV's least design acceleration is {least:.2f} g."
    warning = "NOT TO SAIL BY: these limits have not been simulated. " * (
        scope["basis"] != SIMULATED
    )
    controlled = vessel.spec.control.gains != "off" and (vessel.spec.surfaces or vessel.cushion)
    blocks: list[Block] = [
        Items(
            (), f"{warning}This is a calculation, and not an authority's permit to operate.", True
        ),
        unstudied(result) + " The ride control must be working." * bool(controlled),
        f"The vessel is {particulars.in_brief(vessel)}. {plain(scope['covers'])}",
        table,
        Items([plain(text) for text in scope["caveats"]]),
        Shown(f"permit{suffix}"),
        f"{plain(scope['acceleration_text'])} Each is for its row's highest speed and sea. {keyed}"
        * any(row["acceleration"] for row in own["permit"]),
        "If the vessel is caught in a higher sea, the table no longer helps: the master chooses "
        "the speed and the heading.",
        Grid("", ("checked by", "position", "date", "signature"), [[""] * 4]),
    ]
    return Section(f"Permit: {own['name']}", blocks * bool(rows), own_sheet=True)


def unstudied(result: OperabilityResult) -> str:
    """Name the sides from which no sea was studied, since bare angles are easily misread."""
    off_the_bow = [abs(heading % 360 - 180) for heading in result._study.spec.headings_deg]
    sectors = {"from ahead": (0, 60), "on the beam": (60, 105), "from abaft the beam": (105, 180)}
    missing = [n for n, (a, b) in sectors.items() if not any(a <= x <= b for x in off_the_bow)]
    return f"Seas {joined(missing)} were not assessed." * bool(missing)


def _allowance(row: Json, below: float) -> list[str]:
    if row["max_speed_kn"] is None:
        return [f"above {below:g} m" if below else "any", "none", row["governing_text"]]
    speeds = joined([f"{speed:g}" for speed in row["speeds_kn"]], "or")
    return [
        f"up to {row['hs_m']:g} m",
        "only " * bool(row["barred_speeds_kn"]) + f"{speeds} kn",
        row["governing_text"] if row["limited"] else "The study stops at this speed",
    ]


def _accelerations(found: Json | None, rules: Json) -> list[str]:
    if found is None:
        return ["–"] * (1 + len(rules))
    cells = [_in_g(found["simulated_g"])]
    for name in map(str.lower, rules):
        text = _in_g(found[f"{name}_g"])
        cells.append(text if found[f"{name}_applies"] or text == "–" else f"({text})")
    return cells


def _in_g(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"


def by_heading(result: OperabilityResult, own: Json) -> Grid:
    """Tabulate the speeds allowed at each Hs and heading, by the lowest limit over the periods."""
    study, tops = result._study, [case["lowest_hs_m"] for case in own["cases"]]
    columns = _heading_columns(study.spec.headings_deg)
    modelled = highest_sea(study.vessels[result.variants.index(own)].length, study.spec.depth_m)
    modelled = min(modelled, np.inf if study.spec.max_hs_m is None else study.spec.max_hs_m)
    usual = max(float(np.median(tops)), min(max(tops), modelled) / 4) or 1.0
    step = min((0.025, 0.05, 0.1, 0.25, 0.5, 1.0), key=lambda each: abs(np.log(5 * each / usual)))
    rows = []
    for hs in step * np.arange(1, 33):
        allowed = [case for case in own["cases"] if hs <= min(case["lowest_hs_m"], modelled)]
        cells = [_speeds_allowed(allowed, headings) for headings in columns.values()]
        rows.append([f"{hs:g}", *(cell or "–" for cell in cells)])
        if not allowed:
            break
    remark = (
        f"Speeds in knots that meet the criteria at every {PERIODS[study.period_kind]} from "
        f"{study.periods[0]:g} to {study.periods[-1]:g} s."
    )
    remark += " Where the permit is stricter, it holds: it also covers the seas in between."
    if (wind := study.spec.max_wind_m_s) is not None:
        remark += f" The wind must not exceed {wind:g} m/s."
    if len(columns) < len(study.spec.headings_deg):
        remark += " Each column holds for all the study's headings within 15° of it."
    if any(case["not_assessed"] for case in own["cases"]):
        remark += " * Surf-riding, broaching or bow diving is not assessed."
    if stern_cases(own):
        remark += (
            " In seas from abaft the beam only the listed speeds are allowed: a lower one, or one "
            "between two of them, may be nearer to that of the waves."
        )
    if any(LINEAR in case["basis"] and case["lowest_hs_m"] for case in own["cases"]):
        remark += " These are linear estimates: simulate before sailing by them."
    title = "Speeds by heading" + f": {own['name']}" * bool(study.spec.variant)
    names = (
        f"{seas_from(heading)}, {heading:g}°" if len(columns) < 8 else f"{heading:g}°"
        for heading in columns
    )
    remark += " 180° is head seas, and 90° beam seas from starboard." * (len(columns) >= 8)
    return Grid(title, ("significant wave\nheight up to, m", *names), rows, remark)


def _heading_columns(headings: Sequence[float]) -> dict[float, list[float]]:
    """The headings in each column. More than 12 headings are grouped into sectors of 30°."""
    sectors = range(330, -1, -30)
    if len(headings) <= len(sectors):
        return {heading: [heading] for heading in sorted(headings, reverse=True)}
    near = ([own for own in headings if folded(own - sector) <= 15] for sector in sectors)
    return {sector: own for sector, own in zip(sectors, near, strict=True) if own}


def _speeds_allowed(allowed: Sequence[Json], headings: Sequence[float]) -> str:
    """List the speeds that have an `allowed` case at every one of the headings."""
    texts = []
    for speed in sorted({case["speed_kn"] for case in allowed}):
        own = [c for c in allowed if c["speed_kn"] == speed and c["heading_deg"] in headings]
        if len(own) == len(headings):
            texts.append(f"{speed:g}" + "*" * any(case["not_assessed"] for case in own))
    return ", ".join(texts)
