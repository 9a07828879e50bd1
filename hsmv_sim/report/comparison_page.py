"""The report of runs and records that are set side by side."""

from collections.abc import Iterator, Sequence
from typing import Any

from hsmv_sim.api.compare import NEGLIGIBLE, CompareResult
from hsmv_sim.assess.terms import UNMANNED
from hsmv_sim.assess.wording import amount, capital, measure, named, point_name
from hsmv_sim.display import verdict_word
from hsmv_sim.report import criteria, method, particulars
from hsmv_sim.report.content import Grid, Items, Page, Section
from hsmv_sim.report.messages import plain
from hsmv_sim.report.run_page import MEASURED, VERDICTS, case_of, speed_of
from hsmv_sim.report.trust import trust

Json = dict[str, Any]


def comparison_page(result: CompareResult) -> Page:
    found, runs = result.to_dict(), dict(zip(result.labels, result.runs, strict=True))
    cases, vessels, speeds, headings = [], {}, [], []
    for label, run in runs.items():
        with run._opened() as subject:
            cases.append(f"{label}: {subject.name}. {case_of(run, subject)}")
            if subject.runs:
                vessels[label] = subject.runs[0].vessel
                speeds.append(speed_of(run, subject))
                headings += [sea.heading_deg for sea in subject.runs[0].spec.sea]
    governing = [
        f"{label}: {VERDICTS[run.verdict].lower()}. "
        + (worst.statement(label not in vessels) if worst else plain(next(iter(run.reasons), "")))
        for label, run in runs.items()
        for worst in [run.assessment.governing]
    ]
    judged = [each for run in result.runs for each in run.assessment.criteria]
    notes = [*result.notes, *(text for run in result.runs for text in run.notes)]
    passed = sum(run.verdict == "pass" for run in result.runs)
    waves = "All met the same waves, so the changes are those of the vessel and how it is run."
    if not result.same_waves:
        waves = "They are not known to have met the same waves, so the changes may be the sea's."
    return Page(
        kind="Comparison",
        title=" against ".join(result.labels),
        subtitle=f"Changes are counted from {result.labels[0]}.",
        verdict=f"{passed} of {len(runs)} meet{'s' * (passed == 1)} the criteria",
        tone="good" if passed == len(runs) else "",
        answer=waves,
        summary=[
            Section("What governs", [Items(governing)]),
            Section("What it rests on", [Items([*cases, method.to_read(result.warnings, notes)])]),
            trust(list(vessels.values()), speeds, headings, paired=True) if vessels else MEASURED,
        ],
        sections=[
            *([particulars.vessel_section(vessels)] if vessels else []),
            Section(
                "The criteria",
                [criteria.limits("", judged, known_bands=True), *criteria.sources(judged, None)],
            ),
            Section("Results", list(_tables(result, found))),
            *method.small_print(result.warnings, notes),
        ],
        figures=particulars.drawings(vessels),
    )


def _tables(result: CompareResult, found: Json) -> Iterator[Grid]:
    rows = [
        [
            capital(named(own["name"], own["point"]).phrase),
            *(
                f"{cell}, {verdict_word(passed)}" if applies else "–"
                for cell, passed, applies in zip(
                    _cells(own), own["passed"], own["applies"], strict=True
                )
            ),
        ]
        for own in found["criteria"]
    ]
    yield Grid("Values against limits", ("what is limited", *result.labels), rows)
    measures = {capital(measure(name, "rms")): own["rms"] for name, own in found["motion"].items()}
    summaries = [run.assessment.summary.points for run in result.runs]
    unmanned = {name for own in summaries for name, point in own.items() if point.role in UNMANNED}
    measures |= {
        f"{capital(measure(quantity, statistic))}, {point_name(name)}": row
        for name, point in found["points"].items()
        for quantity, statistics in point.items()
        for statistic, row in statistics.items()
        if name not in unmanned
    }
    rows = [
        [name, *_cells(row)]
        for name, row in measures.items()
        if any(abs(value or 0.0) >= NEGLIGIBLE for value in row["values"])
    ]
    yield Grid("Motions and accelerations", ("", *result.labels), rows)


def _cells(row: Json) -> Sequence[str]:
    return [
        amount(value, row["unit"]) + (f" ({change:+z.0f} %)" if change else "")
        for value, change in zip(row["values"], row["change_percent"], strict=True)
    ]
