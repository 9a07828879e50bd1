"""The report of a run or a measured record."""

from typing import Any

from hsmv_sim.api.run_result import RunResult
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.display import number, shown_unit, verdict_word
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report.content import Grid, Page
from hsmv_sim.report.course import course_table
from hsmv_sim.report.episodes import episodes_of, has_course
from hsmv_sim.report.run_figures import run_figures

_AT_POINTS = {
    "RMS, m/s²": "rms",
    "Wk RMS": "weighted_rms",
    "VDV": "vdv",
    "vomiting, %": "vomiting_percent",
    "A1/10, m/s²": "a_1_10",
    "largest": "max",
}


def run_page(result: RunResult, subject: Subject) -> Page:
    judged, worst = result.assessment, result.assessment.governing
    verdict = {True: "Meets the criteria", False: "Does not meet the criteria", None: "Not judged"}
    reason = "No criterion could be judged." if judged.criteria else ""
    if worst is not None and "event" in worst.details:
        reason = ""
    elif worst is not None:
        unit, place = shown_unit(worst.unit), f" at {worst.point}" if worst.point else ""
        reason = (
            f"Governing: {worst.name}{place}, {number(worst.value)} against a limit of "
            f"{number(worst.limit)} {unit}."
        )
    headings = ("criterion", "point", "value", "95 % interval", "limit", "unit", "margin", "result")
    unsettled = any(each.settled is False for each in judged.criteria)
    remark = "? The interval contains the limit; a longer record narrows it." * unsettled
    tables = [Grid("Criteria", headings, [_row(each) for each in judged.criteria], remark)]
    points = result.to_dict()["points"]
    rows = [
        [name, *(number(point["acc_z"].get(key)) for key in _AT_POINTS.values())]
        for name, point in points.items()
        if "acc_z" in point
    ]
    tables.append(Grid("Vertical acceleration", ("point", *_AT_POINTS), rows))
    parts: dict[str, Any] = {"running": result.running}
    for key, summary in result.summaries.items():
        units = {name: own for name, own in (summary or {}).items() if isinstance(own, dict)}
        # A place where nothing was counted is left out.
        listed = {f"{key}: {name}": own for name, own in units.items() if own.get("count", 1)}
        parts |= listed if units else {key: summary}
    rows = [
        [name, ", ".join(f"{key} = {number(value)}" for key, value in own.items())]
        for name, own in parts.items()
        if own
    ]
    unconfirmed = (
        f"No public source confirms {c.unconfirmed}." for c in judged.criteria if c.unconfirmed
    )
    episodes = episodes_of(subject) if has_course(subject) else []
    return Page(
        title=subject.name,
        subtitle=_case(result, subject),
        verdict=verdict[judged.passed],
        reason=reason,
        reasons=judged.verdict.reasons,
        tone={True: "good", False: "bad", None: ""}[judged.passed],
        tables=[
            table for table in (*tables, Grid("Parts", ("part", "figures"), rows)) if table.rows
        ],
        figures=run_figures(result, subject, episodes),
        under_figures=[course_table(result, subject, episodes)] if has_course(subject) else (),
        warnings=result.warnings,
        notes=(*result.notes, *dict.fromkeys(unconfirmed)),
    )


def _row(criterion: Criterion) -> list[str]:
    found, margin = criterion.estimate, criterion.margin
    word = verdict_word(criterion.passed) + "?" * (criterion.settled is False)
    return [
        criterion.name,
        criterion.point or "",
        number(criterion.value),
        f"{number(found.low)}–{number(found.high)}"
        if found and number(found.low) != number(found.high)
        else "",
        number(criterion.limit),
        shown_unit(criterion.unit),
        "" if margin is None else f"{100 * margin:+.0f} %",
        f"not judged: {criterion.reason}" if criterion.reason else word,
    ]


def _case(result: RunResult, subject: Subject) -> str:
    hours = f"Doses are for {result.assessment.exposure_h:.3g} h on board."
    if not subject.runs:
        return f"A measured record of {result.simulated_s:.4g} s. {hours}"
    if "voyage" in subject.runs[0].attributes:
        return f"A passage of {result.simulated_s / 3600:.2f} h. {hours}"
    spec = subject.runs[0].spec
    pace = f"{spec.speed_kn:g} kn" if spec.power_kw is None else f"{spec.power_kw:g} kW"
    if result.free_running:
        pace = f"the power for {pace} in calm water" if spec.power_kw is None else pace
        pace += ", running free"
    seas = "; ".join(
        ", ".join(f"{key} = {value}" for key, value in sea if value is not None and key != "table")
        for sea in spec.sea
    )
    return f"{result.simulated_s:g} s at {pace}, in a sea of {seas}. {hours}"
