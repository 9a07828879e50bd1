"""The report of an operability study."""

import calendar
from collections.abc import Iterator
from typing import Any

from hsmv_sim.api.operability import OperabilityResult
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.assess.terms import SETS
from hsmv_sim.assess.wording import capital, cause, joined
from hsmv_sim.display import number
from hsmv_sim.operability_study.shares import LINEAR
from hsmv_sim.report import climate, criteria, method, particulars
from hsmv_sim.report.content import Block, Grid, Items, Page, Section, Shown, without_blanks
from hsmv_sim.report.messages import plain
from hsmv_sim.report.permit import by_heading, permit_sheet, unstudied
from hsmv_sim.report.phrases import percent, seas_from
from hsmv_sim.report.run_page import TONES
from hsmv_sim.report.stern_sea_map import stern_cases, stern_sea_table
from hsmv_sim.report.study_figures import is_judged, judged_variants, study_figures
from hsmv_sim.report.trust import kind_of, trust

Json = dict[str, Any]

_METHODS = {
    "auto": "Each limit was first estimated with the linear model, and then found by simulation.",
    "time": "Every sea was simulated.",
    "frequency": "The limits are estimated with the linear model, and are not simulated.",
}
_LIMITS = (
    "Each line is the highest sea that passes at one heading: 180° is head seas, 90° beam seas and "
    "0° following seas. Grey dots are the climate, larger for commoner seas. No sea can "
    "exist above the dotted line, and a limit that follows it was not reached."
)


def study_page(result: OperabilityResult) -> Page:
    study, spec, judged = result._study, result._study.spec, judged_variants(result)
    vessels = dict(zip(study.names, study.vessels, strict=True))
    verdict, answer = _headline(result)
    caveats = [
        f"{own['name']}: {text}" if spec.variant else text
        for own in result.variants
        for text in own["caveats"]
        if text not in own["reasons"]
    ]
    said = [*_governing(result), *map(plain, (*result.verdict.reasons, *caveats))]
    governs, further = method.foremost(said, "Further reasons and caveats")
    speeds = joined([f"{speed:g}" for speed in spec.speeds_kn])
    rests_on = [
        _METHODS[spec.domain],
        climate.in_brief(study),
        f"A vessel {particulars.in_brief(study.vessels[0])}." * (len(vessels) == 1),
        f"The criteria: {criteria.in_brief(spec, spec.max_hs_m)}.",
        method.to_read(result.warnings, result.notes),
    ]
    return Page(
        kind="Operability study",
        title=joined(study.names),
        subtitle=f"In which seas it can sail, at {speeds} knots, {_headings(result)}. "
        + unstudied(result),
        verdict=verdict,
        tone=TONES[result.verdict.status]
        if spec.required_percent or not result.verdict.passed
        else "",
        answer=" ".join([answer, *_in_service(result.variants[0])]),
        summary=[
            Section("What governs", [governs]),
            Section("What it rests on", [Items(rests_on)]),
            trust(study.vessels, spec.speeds_kn, spec.headings_deg),
        ],
        sections=[
            particulars.vessel_section(vessels),
            climate.climate_section(study),
            Section("The criteria", list(_criteria(result))),
            Section("Results", [further, *_results(result)]),
            Section(
                "Weather windows", [b for own in judged.values() for b in _windows(result, own)]
            ),
            *(permit_sheet(result, own, suffix) for suffix, own in judged.items()),
            method.method(list(_method(result))),
            *method.small_print(result.warnings, result.notes),
        ],
        figures=study_figures(result),
    )


def _headings(result: OperabilityResult) -> str:
    headings = result._study.spec.headings_deg
    names = list(dict.fromkeys(map(seas_from, headings)))
    return f"in {joined(names)}" if len(names) <= 3 else f"on {len(headings)} headings to the waves"


def _headline(result: OperabilityResult) -> tuple[str, str]:
    own, spec = result.variants[0], result._study.spec
    whose = f"{own['name']}: " * bool(spec.variant)
    if not is_judged(own):
        return f"{whose}Not judged", "Nothing can be judged, so there is no figure."
    required = f"{spec.required_percent:g} % is required" if spec.required_percent else ""
    standing = {
        "pass": required and f" That passes, as {required}.",
        "fail": " The vessel fails the study, for the reasons below.",
        "not judged": f" {required}, but the" * bool(required) or " The",
    }[result.verdict.status]
    if result.verdict.passed is None:
        standing += " result is in doubt, for the reasons below, and so is not a pass."
    if (share := own["operability_percent"]) is None:
        highest = max(
            (row["hs_m"] for row in own["permit"] if row["max_speed_kn"] is not None), default=0
        )
        verdict = f"Can sail in seas of up to {highest:g} m" if highest else "Limiting wave heights"
        answer = "That is the significant wave height at the worst heading and period. " * bool(
            highest
        )
        return (
            whose + verdict,
            f"{answer}Without a climate, there is no share of the time.{standing}",
        )
    (low, high), days = own["interval_percent"], own["days_covered"]
    opening = "Not proven: operable" if result.verdict.passed is None else "Operable"
    verdict = f"{whose}{opening} {percent(share)} % of the time"
    verdict += ", by a linear estimate" * (own["by_basis"][LINEAR] > 50)
    span = "days a year" if days > 365 else f"of the {days:.0f} days in the climate's months"
    answer = f"The vessel meets its criteria on {days * share / 100:.0f} {span}, if the master "
    answer += "chooses the best speed for each sea"
    answer += f" (95 % interval: {low:.1f} to {high:.1f} %)." if high - low > 0.05 else "."
    if len(own["by_course"]) > 1:
        alone = [
            f"{percent(e['operability_percent'])} % on {e['course_deg']:g}°"
            for e in own["by_course"]
        ]
        answer += f" Every course must be sailable; each alone gives {joined(alone)}."
    others = [
        f"{each['name']} {percent(each['operability_percent'])} %"
        for each in result.variants[1:]
        if each["operability_percent"] is not None
    ]
    return verdict, answer + f" The others: {joined(others)}." * bool(others) + standing


def _governing(result: OperabilityResult) -> Iterator[str]:
    own = result.variants[0]
    if lost := own.get("days_lost"):
        days, chief = f"{lost[0]['days_a_year']:.1f}", cause(lost[0]["criterion"])
        yield f"The chief cause of lost time, with {days} days, is {chief}."
        planes = kind_of(result._study.vessels[0], max(result._study.spec.speeds_kn))
        if lost[0]["criterion"].startswith("nordforsk slamming") and planes == "planing boat":
            yield "That limit counts every slam at the keel, and may not suit a planing boat."
    elif own["operability_percent"] is None and is_judged(own):
        lowest = min(own["cases"], key=lambda case: case["lowest_hs_m"])
        yield (
            f"The lowest limit, at {lowest['speed_kn']:g} knots in "
            f"{seas_from(lowest['heading_deg'])}, is set by {cause(lowest['lowest_governing'])}."
        )
    elif is_judged(own):
        yield "No sea of this climate reaches a limit."


def _in_service(own: Json) -> Iterator[str]:
    """What comfort, the permit and the weather windows come to."""
    if (comfort := own["comfort"]) and (share := comfort["operability_percent"]) is not None:
        yield f"The vessel is both operable and comfortable {percent(share)} % of the time."
    if allowed := [row for row in own["permit"] if row["max_speed_kn"] is not None]:
        fastest, last = allowed[0]["max_speed_kn"], allowed[-1]
        until = max(row["hs_m"] for row in allowed if row["max_speed_kn"] == fastest)
        slower = f", and {last['max_speed_kn']:g} knots up to {last['hs_m']:g} m"
        if own["operability_percent"] is not None:
            yield (
                "The operability counts each heading and period by its own limit, and so can "
                "count seas that the permit does not allow."
            )
        yield (
            f"The permit takes the worst heading and period: it allows {fastest:g} knots up to a "
            f"significant wave height of {until:g} m{slower * (until < last['hs_m'])}."
        )
    if (windows := own["windows"]) and windows["wait_mean_h"] is not None:
        yield (
            f"A job of {windows['window_h']:g} hours can start {percent(windows['start_percent'])} "
            f"% of the time. The mean wait for one is {_hours(windows['wait_mean_h'])} hours."
        )


def _criteria(result: OperabilityResult) -> Iterator[Block]:
    spec, vessels = result._study.spec, result._study.vessels
    deciding = [each for vessel in vessels for each in criteria.limits_on(vessel, spec)]
    table = criteria.limits("Limits that decide whether the vessel can sail", deciding)
    further = criteria.operators_limits(spec.max_hs_m, spec.max_wind_m_s)
    if spec.speed_loss_percent < 100 and any(own.spec.engine.power_kw for own in vessels):
        loss = f"{spec.speed_loss_percent:g} %"
        further.append(["Loss of speed in the waves", "whole vessel", loss, "this study"])
    yield Grid(table.title, table.headings, [*table.rows, *further])
    if any(map(stern_cases, result.variants)):
        yield f"In seas from abaft the beam, {joined(EVENTS)} are judged too."
    yield "A sea in which the vessel capsizes, or which could not be judged, is never operable."
    comfort = []
    if spec.comfort:
        alone = spec.model_copy(update={"criteria": spec.comfort, "limit": ()})
        comfort = [each for vessel in vessels for each in criteria.limits_on(vessel, alone)]
        yield criteria.limits("Limits of comfort, which are only reported", comfort)
    yield from criteria.sources([*deciding, *comfort], spec.exposure_h)


def _results(result: OperabilityResult) -> Iterator[Block]:
    shared = [own for own in result.variants if own["operability_percent"] is not None]
    if shared:
        yield _shares(shared)
        yield _days_lost(shared)
    yield from (Shown("months"), Shown("variants"))
    if result._study.spec.comfort:
        yield _comfort(result.variants)
    for suffix, own in judged_variants(result).items():
        yield by_heading(result, own)
        yield Shown(f"limits{suffix}", _LIMITS if shared else _LIMITS.partition(" Grey")[0])
        yield Shown(f"polar{suffix}")
        if stern_cases(own):
            yield from (stern_sea_table(own), Shown(f"stern-seas{suffix}"))


def _shares(variants: list[Json]) -> Grid:
    speeds = [each["speed_kn"] for each in variants[0]["by_speed"]]
    rows = [
        [
            "At the best speed for each sea",
            *(percent(own["operability_percent"]) for own in variants),
        ],
        *(
            [
                f"Always at {speed:g} kn",
                *(percent(v["by_speed"][n]["operability_percent"]) for v in variants),
            ]
            for n, speed in enumerate(speeds if len(speeds) > 1 else ())
        ),
    ]
    return Grid("Operability, in % of the time", ("", *(own["name"] for own in variants)), rows)


def _days_lost(variants: list[Json]) -> Grid:
    lost = [{e["criterion"]: e["days_a_year"] for e in own["days_lost"]} for own in variants]
    rows = [
        [capital(cause(name)), *(f"{own.get(name, 0):.1f}" for own in lost)]
        for name in dict.fromkeys(name for own in lost for name in own)
    ]
    days = variants[0]["days_covered"]
    title = "Days lost in a year" if days > 365 else f"Days lost of {days:.0f}"
    return Grid(f"{title}, by cause", ("cause", *(own["name"] for own in variants)), rows)


def _comfort(variants: list[Json]) -> Grid:
    rows, caveats = [], []
    for own in variants:
        comfort = own["comfort"]
        lost = comfort.get("days_lost", [])
        lowest = min(comfort["cases"], key=lambda case: case["lowest_hs_m"])
        rows.append(
            [
                own["name"],
                percent(comfort["operability_percent"]),
                number(lowest["lowest_hs_m"]) if is_judged(comfort) else "–",
                capital(cause(lost[0]["criterion"] if lost else lowest["lowest_governing"])),
            ]
        )
        caveats += [plain(text) for text in comfort["caveats"] if text not in own["caveats"]]
    sets = joined([SETS.get(name, name) for name in comfort["sets"]])
    remark = f"The time in which the vessel is operable and also meets {sets}. It decides nothing."
    headings = (
        "",
        "comfortable,\n% of the time",
        "lowest limiting\nwave height, m",
        "chiefly limited by",
    )
    return Grid("Comfort", headings, rows, " ".join([remark, *dict.fromkeys(caveats)]))


def _windows(result: OperabilityResult, own: Json) -> Iterator[Block]:
    if not (windows := own["windows"]):
        return
    months = [
        (calendar.month_name[n], each) for n, each in enumerate(windows["by_month"], 1) if each
    ]
    rows = [
        [
            name,
            percent(each["start_percent"]),
            *(_hours(each[f"wait_{key}_h"]) for key in ("mean", "p50", "p90")),
        ]
        for name, each in (*months, ("The whole record", windows))
    ]
    headings = (
        "",
        "can start,\n% of the time",
        "mean wait, h",
        "half the waits\nare within, h",
        "nine in ten\nare within, h",
    )
    title = f"Windows of {windows['window_h']:g} hours" + f": {own['name']}" * (
        len(result.variants) > 1
    )
    yield without_blanks(Grid(title, headings, rows, plain(windows["method"])))
    yield Items([plain(text) for text in windows["caveats"]])


def _hours(wait: float | None) -> str:
    return "–" if wait is None else f"{wait:,.{int(wait < 100)}f}"


def _method(result: OperabilityResult) -> Iterator[Block]:
    study, spec = result._study, result._study.spec
    yield (
        "For each speed, heading and wave period, the study finds the highest sea in which every "
        f"criterion is met. {_METHODS[spec.domain]}"
        + f" {method.IN_TIME}" * (spec.domain != "frequency")
        + " The operability is the share of the climate that lies below those limits."
        * bool(study.climate)
    )
    yield Items(list(method.forces(study.vessels, max(spec.speeds_kn))))
    rules = result.variants[0]["permit_scope"]["rules"]
    yield Items([plain(rule["text"]) for rule in rules], "The class rules' accelerations")
