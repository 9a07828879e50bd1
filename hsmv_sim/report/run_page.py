"""The report of a run or a measured record."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from hsmv_sim.api.run_result import RunResult
from hsmv_sim.assess.terms import ACTIVITIES
from hsmv_sim.assess.wording import joined, place
from hsmv_sim.display import counted, number
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report import criteria, method, particulars
from hsmv_sim.report.content import Block, Grid, Items, Page, Player, Section, Shown, facts
from hsmv_sim.report.course import course_table
from hsmv_sim.report.episodes import episodes_of, has_course
from hsmv_sim.report.messages import plain
from hsmv_sim.report.phrases import PERIODS, duration, sea_in_brief, seas_from, spectrum
from hsmv_sim.report.run_figures import run_figures
from hsmv_sim.report.run_tables import against_limits, equipment, measurements
from hsmv_sim.report.trust import trust
from hsmv_sim.sea.schema import SeaSpec

VERDICTS = {
    "pass": "Meets the criteria",
    "fail": "Does not meet the criteria",
    "not judged": "Not judged",
}
TONES = {"pass": "good", "fail": "bad", "not judged": ""}
MEASURED = Section(
    "How far to trust it",
    [
        "These figures were measured, and not simulated. They hold for the sensor's place, and for "
        "the sea, speed and loading of that day, which the record does not state."
    ],
)
_OF_COMFORT = ("iso2631 ", *(f"nordforsk {activity}" for activity in ACTIVITIES))
_REMARKS = {
    "margins": "Each bar is the motion over the motion that would just reach the limit; red bars "
    "fail. Slamming and deck wetness grow far faster than the motion, so their bars are not "
    "their value over their limit.",
    "comfort": "The deck is seen from above, with the bow to the right. Darker is worse.",
    "histories": "",
    "bands": "A place passes where its line stays under the black ones.",
    "spectra": "The frequencies at which the vessel shakes most, as they are felt on board.",
    "peaks": "Gentle motion gives a straight line. Slams bend it to the right.",
}


def run_page(result: RunResult, subject: Subject, playback: dict[str, Any] | None) -> Page:
    judged, run = result.assessment, subject.runs[0] if subject.runs else None
    episodes = episodes_of(subject) if has_course(subject) else []
    governs, further = method.foremost(_reasons(result, not run), "Further reasons for the verdict")
    rests_on = [*_rests_on(result, subject), method.to_read(result.warnings, result.notes)]
    tabulated = {c.statement(not run) for c in judged.criteria if "event" not in c.details}
    further = replace(further, texts=[text for text in further.texts if text not in tabulated])
    results: list[Block] = [against_limits(judged.criteria), further]
    results += [Shown("margins", _REMARKS["margins"]), *measurements(result), *equipment(result)]
    if has_course(subject):
        events = course_table(result, subject, episodes)
        results += [Shown("course", events.remark), replace(events, remark="")]
    results += [Player(), *(Shown(*own) for own in list(_REMARKS.items())[1:])]
    limits = criteria.limits("", judged.criteria, known_bands=True)
    return Page(
        kind="Seakeeping assessment" if run else "Assessment of a measured record",
        title=subject.name,
        subtitle=case_of(result, subject),
        verdict=VERDICTS[result.verdict],
        tone=TONES[result.verdict],
        answer=_answer(result),
        summary=[
            Section("What governs", [governs]),
            Section("What it rests on", [Items(rests_on)]),
            _trust(result, subject),
        ],
        sections=[
            *_conditions(result, subject),
            Section(
                "The criteria", [limits, *criteria.sources(judged.criteria, judged.exposure_h)]
            ),
            Section("Results", results),
            _method(result, subject),
            *method.small_print(result.warnings, result.notes),
        ],
        figures=run_figures(result, subject, episodes),
        playback=playback,
    )


def case_of(result: RunResult, subject: Subject) -> str:
    """One sentence on the speed and the sea."""
    if not subject.runs:
        return f"A record of {duration(result.simulated_s)}, measured on board."
    if _is_passage(subject):
        return f"A passage of {duration(result.simulated_s)}."
    spec = subject.runs[0].spec
    pace = f"{spec.speed_kn:g} knots" if spec.power_kw is None else f"{spec.power_kw:,g} kW"
    if result.free_running and spec.power_kw is None:
        pace = f"the power for {pace} in calm water,"
    return f"At {pace} in {joined([sea_in_brief(sea) for sea in spec.sea])}."


def speed_of(result: RunResult, subject: Subject) -> float:
    """The speed in knots that was asked for, or else that which the given power made good."""
    spec = subject.runs[0].spec
    made_good = (result.propulsion or {}).get("speed_kn", spec.speed_kn)
    return spec.speed_kn if spec.power_kw is None else made_good


def _is_passage(subject: Subject) -> bool:
    return "voyage" in subject.runs[0].attributes


def _answer(result: RunResult) -> str:
    passed = [each.passed for each in result.assessment.criteria]
    if not passed:
        return "No criteria were chosen."
    of_all = f"Of the {counted(len(passed), 'check')} against a limit"
    said = [
        f"{count} {one if count == 1 else many}"
        for outcome, one, many in (
            (False, "fails", "fail"),
            (True, "passes", "pass"),
            (None, "could not be made", "could not be made"),
        )
        if (count := passed.count(outcome))
    ]
    doubt = " What could not be judged does not count as a pass." * (result.verdict == "not judged")
    return f"{of_all}, {joined(said)}.{doubt}{_comfort_apart(result)}{_seasickness(result)}"


def _comfort_apart(result: RunResult) -> str:
    """Tell failures of comfort from those of the operating limits, as a voyage does by default."""
    judged = result.assessment.criteria
    comfort = [each.passed for each in judged if each.name.startswith(_OF_COMFORT)]
    operating = [each.passed for each in judged if not each.name.startswith(_OF_COMFORT)]
    if not comfort or False not in (*comfort, *operating):
        return ""
    if False not in comfort:
        return " Only operating limits fail, and no limit of comfort."
    if False in operating:
        return (
            f" The failures are of {counted(operating.count(False), 'operating limit')} and "
            f"{counted(comfort.count(False), 'comfort limit')}."
        )
    met = ": the operating limits are met" * (bool(operating) and all(operating))
    return f" Only limits of comfort fail{met}."


def _seasickness(result: RunResult) -> str:
    """A sentence on the passengers' worst place, if that is known and anyone is sick there."""
    shares = {
        name: point["acc_z"]["vomiting_percent"] or 0.0
        for name, point in result.assessment.to_dict()["points"].items()
        if point["role"] == "passenger" and "acc_z" in point and not point["acc_z"]["reason"]
    }
    worst = max(shares, key=shares.__getitem__, default=None)
    if worst is None or shares[worst] < 1 or result.verdict == "not judged":
        return ""
    hours = number(result.assessment.exposure_h)
    return f" In {hours} h on board, seasickness {place(worst)} would be {number(shares[worst])} %."


def _reasons(result: RunResult, measured: bool) -> Iterator[str]:
    worst = result.assessment.governing
    if worst is not None and worst.passed:
        yield f"Nearest to its limit: {worst.statement(measured)}"
    yield from map(plain, result.reasons)


def _rests_on(result: RunResult, subject: Subject) -> Iterator[str]:
    length = duration(result.simulated_s)
    if subject.runs:
        count = len(subject.runs)
        runs = "One simulation" if count == 1 else f"{count} simulations"
        yield f"{runs} of {length}{' in all' * (count > 1)}, and no test of this vessel."
        yield f"A vessel {particulars.in_brief(subject.runs[0].vessel)}."
    else:
        yield f"{length} of measurements, from the file {subject.name}."
    yield f"The criteria: {criteria.in_brief(subject.judging)}."
    yield f"A time on board of {number(result.assessment.exposure_h)} h, for seasickness and doses."


def _trust(result: RunResult, subject: Subject) -> Section:
    if not subject.runs:
        return MEASURED
    run = subject.runs[0]
    headings = [sea.heading_deg for sea in run.spec.sea if sea.spectrum != "calm"]
    return trust([run.vessel], [speed_of(result, subject)], headings)


def _conditions(result: RunResult, subject: Subject) -> Iterator[Section]:
    if not subject.runs:
        return
    run, running = subject.runs[0], result.running
    trim, sinkage = running.get("trim_deg"), running.get("sinkage_m")
    attitude = None
    if trim is not None and sinkage is not None:
        attitude = (
            f"{abs(trim):.1f}° bow {'up' if trim >= 0 else 'down'}, and {abs(sinkage):.2f} m "
            f"{'lower' if sinkage >= 0 else 'higher'} than at rest"
        )
    yield particulars.vessel_section(
        {subject.name: run.vessel}, {"Under way in calm water": attitude}
    )
    if not _is_passage(subject):
        yield Section("The sea", list(_seas(run.spec)))


def _seas(spec: RunSpec) -> Iterator[Grid]:
    for n, sea in enumerate(spec.sea, start=1):
        yield facts(f"Wave system {n}" * (len(spec.sea) > 1), _sea(sea))
    wind = None if spec.wind_m_s is None else f"{spec.wind_m_s:g} m/s"
    depth = f"{spec.depth_m:g} m" if spec.depth_m else "deep water"
    yield facts("", {"Depth": depth, "Wind": wind})


def _sea(sea: SeaSpec) -> dict[str, str | None]:
    if sea.spectrum == "calm":
        return {"Waves": "none"}
    kind = "regular waves"
    if sea.spectrum == "file":
        kind = f"the spectrum in the file {PurePath(sea.file or '').name}"
    elif sea.irregular:
        kind = spectrum(sea.spectrum, sea.peak_enhancement, sea.spreading)
    sizes = {
        "Significant wave height": (sea.hs_m, "m"),
        "Height from trough to crest": (sea.height_m, "m"),
        **{PERIODS[k].capitalize(): (getattr(sea, f"{k}_s"), "s") for k in ("tp", "tz", "t1")},
        "Wave period": (sea.period_s, "s"),
        "Wavelength": (sea.wavelength_m, "m"),
    }
    off_the_bow = abs(sea.heading_deg % 360 - 180)
    return {
        **{name: f"{number(size)} {unit}" for name, (size, unit) in sizes.items() if size},
        "Direction": seas_from(sea.heading_deg)
        + f", {off_the_bow:.0f}° from ahead" * bool(off_the_bow),
        "Kind of sea": kind,
    }


def _method(result: RunResult, subject: Subject) -> Section:
    if not subject.runs:
        rate = number(subject.record.sample_rate_hz)
        return method.method([f"The record has {rate} samples a second. Nothing is simulated."])
    run = subject.runs[0]
    path = "The vessel is held to a straight path, about which it moves freely."
    if result.free_running:
        path = "The vessel runs free, so that the waves change its speed and its course."
    steps = [
        path,
        f"It is held fixed in {joined(run.spec.restrain)}." * bool(run.spec.restrain),
        *method.forces([run.vessel], speed_of(result, subject)),
        "The hull's forces are taken as proportional to the motion." * (not run.spec.nonlinear),
        f"The first {duration(start)} are left out." if (start := result._question.from_s) else "",
    ]
    return method.method([method.IN_TIME, Items(steps)], run.attributes.get("package_version"))
