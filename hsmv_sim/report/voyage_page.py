"""The report of a voyage: one sailing, or a timetable."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from hsmv_sim.api.voyage import VoyageResult
from hsmv_sim.assess.criterion import PEOPLE
from hsmv_sim.assess.schema import JudgingSpec, LimitSpec
from hsmv_sim.assess.terms import UNMANNED
from hsmv_sim.assess.wording import capital, cause, joined, usage
from hsmv_sim.diagnostics import quiet
from hsmv_sim.display import counted, number
from hsmv_sim.formats.stored.run_reader import StoredRun, open_run
from hsmv_sim.report import criteria, method, particulars, voyage_tables
from hsmv_sim.report.content import Block, Grid, Items, Page, Section, Shown, facts
from hsmv_sim.report.messages import plain
from hsmv_sim.report.phrases import day, duration, moment, percent, seas_from, spectrum
from hsmv_sim.report.run_page import TONES
from hsmv_sim.report.trust import trust
from hsmv_sim.report.voyage_figures import shown_sailing, voyage_figures
from hsmv_sim.sea.spectra import JONSWAP_GAMMA
from hsmv_sim.vessel.vessel import Vessel
from hsmv_sim.voyages.sailing import free_running_in_words
from hsmv_sim.voyages.stored_service import read_service

Json = dict[str, Any]

_FURTHER = "Further reasons and caveats"
_ANY_HEADING = (180.0, 90.0, 0.0)


def voyage_page(result: VoyageResult) -> Page:
    with quiet(), open_run(result._pins[0].content()) as run:
        return _page(result, run)


def with_voyage(page: Page, result: VoyageResult, vessel: Vessel) -> Page:
    """Add the route and the sailings to the report on a voyage's stored passage."""
    at = [section.title for section in page.sections].index("Method")
    added = [_route(result), *_results(result, vessel)]
    sections = [*page.sections[:at], *added, *page.sections[at:]]
    return replace(page, sections=sections, figures=page.figures | voyage_figures(result))


def _page(result: VoyageResult, run: StoredRun) -> Page:
    first, departures, keys = result.variants[0], result.departures, result.inputs or {}
    service = read_service(result._pins[0].content()) if len(result.variants) > 1 else None
    single, vessels = (
        len(departures) == 1,
        service.vessels if service else {first["name"]: run.vessel},
    )
    verdict, answer, said = _single(departures[0]) if single else _several(result)
    reasons, caveats = list(map(plain, first["reasons"])), list(map(plain, result.caveats))
    if single or first["summary"]["sailed_percent"] is None:
        governs, further = method.foremost([*said, *reasons, *caveats], _FURTHER)
    else:  # The answer has the counts, and the reasons of single sailings are examples.
        governs, further = method.foremost([*said, *caveats], _FURTHER)
        rest = (text for text in reasons if not any(own.endswith(text) for own in caveats))
        examples = [text for text in rest if not re.match(r"\d+ of \d+ sailings \w", text)]
        examples = [f"From one of the sailings, as an example: {text}" for text in examples if text]
        further = Items([*further.texts, *examples], _FURTHER)
    speed = keys.get("speed_kn", run.spec.speed_kn)
    stretches = [own for each in departures for own in each["track"]]
    met = [sea["heading_deg"] for own in stretches for sea in own.get("seas", ())]
    simulated = len(first["simulated_in_full"])
    rests_on = [
        _how(keys)
        + f" {capital(counted(simulated, 'sailing'))}, the roughest, had a full simulation."
        * bool(simulated and not single)
        + " The sailing was then simulated in full." * bool(simulated and single),
        f"The weather in {PurePath(keys['weather']).name}." if "weather" in keys else "",
        f"A vessel {particulars.in_brief(run.vessel)}.",
        "The criteria that slow or cancel a sailing: "
        f"{criteria.in_brief(run.spec, keys.get('max_hs_m'))}.",
        method.to_read(result.warnings, result.notes),
    ]
    return Page(
        kind="Voyage assessment" if single else "Timetable assessment",
        title=first["name"],
        subtitle=f"{_ends(result)}, {result.distance_nmi:.1f} nautical miles at {speed:g} knots, "
        f"{_dates(departures)}.",
        verdict=verdict,
        tone=TONES[result.verdict] if single or result.verdict == "pass" else "",
        answer=answer,
        summary=[
            Section("What governs", [governs]),
            Section("What it rests on", [Items(rests_on)]),
            trust(list(vessels.values()), [speed], met if single else _ANY_HEADING),
        ],
        sections=[
            particulars.vessel_section(vessels),
            _route(result),
            Section("The criteria", list(_criteria(keys, run))),
            *_results(result, run.vessel, further),
            method.method(list(_method(keys, run, speed)), run.attributes.get("package_version")),
            *method.small_print(result.warnings, result.notes),
        ],
        figures=voyage_figures(result) | particulars.drawings(vessels),
    )


def _ends(result: VoyageResult) -> str:
    ends = " to ".join(result.ports) if all(result.ports) else result.route["name"]
    return ends + " and back" * bool((result.inputs or {}).get("round_trip"))


def _dates(departures: list[Json]) -> str:
    first, last = day(departures[0]["start_local"]), day(departures[-1]["start_local"])
    return f"on {first}" if first == last else f"from {first} to {last}"


def _how(keys: Json) -> str:
    if keys.get("domain") == "frequency":
        return "The motions on the way are estimated with the linear model."
    return "The motions come from the linear model, or from a simulation where that is not enough."


def _single(departure: Json) -> tuple[str, str, list[str]]:
    leaves = f"the sailing of {moment(departure['start_local'])}"
    waves = _worst_waves(departure)
    if not departure["arrival"]:
        if departure.get("verdict") == "not judged":
            return "Not judged, so not sailed", f"Doubt counts against {leaves}.", []
        return (
            "Cancelled",
            f"The vessel cannot make {leaves}.",
            [plain(departure["reason"]), *waves],
        )
    said, worst = [], departure["worst_leg"]
    if worst["governing"]:
        used = usage(worst["governing"], worst["utilisation"])
        said.append(f"At the worst, on leg {worst['leg']}, {used}.")
    said += waves
    if slowed := dict.fromkeys(filter(None, (own.get("slowed_by") for own in departure["track"]))):
        said.append(f"The speed is changed for {joined([cause(name) for name in slowed])}.")
    if free := departure.get("free_running"):
        said.append(free_running_in_words(free))
    if doses := departure.get("doses"):
        name = max(doses, key=doses.get)
        said.append(f"Over the whole passage, {usage(name, doses[name])}.")
    if (comfort := departure.get("comfort")) and comfort["governing"]:
        used = usage(comfort["governing"], comfort["utilisation"])
        said.append(f"As to comfort, which cancels nothing, {used}.")
    verdict = (
        "Sails, and is on time"
        if departure["on_time"]
        else f"Sails, {departure['delay_min']:.0f} minutes late"
    )
    minutes = round(60 * departure["duration_h"])
    answer = (
        f"{capital(leaves)} takes {duration(60 * minutes)}, and arrives on "
        f"{moment(departure['arrival_local'])}."
    )
    doubt = " That is not yet a pass, for the reasons below." * (
        departure.get("verdict") == "not judged"
    )
    return verdict, answer + doubt, said or ["The sea is calm."]


def _worst_waves(departure: Json) -> list[str]:
    """A sentence on the speed, and on the waves' heading and period, where a sailing is worst."""
    worst = departure.get("worst_leg") or {}
    at: Json = next((own for own in departure["track"] if worst.items() <= own.items()), {})
    seas = [
        f"{seas_from(sea['heading_deg'])} ({abs(sea['heading_deg'] % 360 - 180):.0f}° from ahead), "
        f"with a significant wave height of {number(sea['hs_m'])} m and a peak period of "
        f"{number(sea['tp_s'])} s"
        for sea in at.get("seas", ())
    ]
    if not (worst and seas):
        return []
    return [
        f"On leg {at['leg']}, at {number(at['speed_kn'])} knots, it meets {'; and '.join(seas)}."
    ]


def _several(result: VoyageResult) -> tuple[str, str, list[str]]:
    first = result.variants[0]
    summary, words = first["summary"], first["causes"]
    if summary["sailed_percent"] is None:
        return "No sailing could be judged", "What could not be judged counts as not sailed.", []
    verdict = f"{summary['sailed']} of {summary['departures']} departures sail"
    answer = (
        f"That is {percent(summary['sailed_percent'])} %. Cancelled: {summary['cancelled']}. "
        + f"Not sailed because they could not be judged: {summary['not_judged']}. "
        * bool(summary["not_judged"])
        + f"Late: {summary['late']}. On time: {percent(summary['on_time_percent'])} % of all."
    )
    sailed = (each for each in result.departures if each["status"] == "sailed")
    if doubtful := sum(each["passed"] is None for each in sailed):
        verdict += f", {doubtful} of them in doubt"
        answer += " A sailing in doubt is counted as sailed, but is not a pass; see below."
    said = [
        f"{what}: {words[name]}, with {counted(count, 'sailing')}."
        for what, key in (
            ("Chief cause of cancellations", "cancelled_by"),
            ("Chief cause of delays", "late_by"),
        )
        for name, count in list(summary[key].items())[:1]
    ]
    if summary["comfortable_percent"] is not None:
        said.append(
            f"Comfort cancels nothing. Its limits are exceeded on {summary['uncomfortable']} of "
            f"the {summary['sailed']} that sail."
        )
    best = [each for each in result.departures if each["start"] == first["best_departure"]]
    said += [f"The best departure is at {each['start_local'][11:16]}." for each in best[:1]]
    return verdict, answer, said


def _route(result: VoyageResult) -> Section:
    keys, departures = result.inputs or {}, result.departures
    heights = [each["highest_hs_m"] for each in departures if each["highest_hs_m"] is not None]
    sea = None
    if heights:
        sea = f"significant wave height of {number(max(heights))} m"
        if len(heights) > 1:
            sea += f" at worst, and {number(sum(heights) / len(heights))} m on the average sailing"
    shape = keys.get("spectrum", ""), keys.get("gamma", JONSWAP_GAMMA), keys.get("spreading")
    others = joined([f"{own:g}" for own in keys.get("speeds_kn", ())], "or")
    given = {
        "Route": f"{_ends(result)}, {result.distance_nmi:.1f} nmi",
        "Departures": f"{len(departures)}, {_dates(departures)}",
        **voyage_tables.hours(departures),
        "Clock": f"All times are in {result.variants[0]['time_zone']}",
        "Service speed": f"{keys['speed_kn']:g} kn" if keys else None,
        "Other speeds": f"{others} kn" if others else None,
        "On time": f"up to {keys['on_time_min']:g} minutes late" if keys else None,
        "Weather": PurePath(keys["weather"]).name if keys else None,
        "Highest sea on the way": sea,
        "Kind of sea": spectrum(*shape) if keys else None,
        "Depth": f"{keys['depth_m']:g} m" if "depth_m" in keys else None,
    }
    blocks: list[Block] = [facts("", given), voyage_tables.legs(keys.get("leg", ()))]
    blocks += [] if shown_sailing(result)["track"] else [Shown("track")]
    return Section("The route, the timetable and the weather", blocks)


def _criteria(keys: Json, run: StoredRun) -> Iterator[Block]:
    def limits_of(**changes: Any) -> list[Any]:
        judging: JudgingSpec = run.spec.model_copy(update=changes)
        return list(criteria.limits_on(run.vessel, judging))

    cited = limits_of()
    table = criteria.limits("Limits that slow the vessel, or cancel a sailing", cited)
    rows = [*table.rows, *criteria.operators_limits(keys.get("max_hs_m"), keys.get("max_wind_m_s"))]
    for leg in keys.get("leg", ()):
        where = voyage_tables.which_legs(leg)
        rows += criteria.operators_limits(leg.get("max_hs_m"), leg.get("max_wind_m_s"), where)
    yield Grid(table.title, table.headings, rows)
    for leg in (leg for leg in keys.get("leg", ()) if {"criteria", "limit", "activity"} & set(leg)):
        changes = {key: leg[key] for key in ("criteria", "activity") if key in leg}
        changes |= (
            {"limit": tuple(LimitSpec(**own) for own in leg["limit"])} if "limit" in leg else {}
        )
        cited += (stay := limits_of(**changes))
        yield criteria.limits(f"Limits for the stay at sea before leg {leg['first']}", stay)
    if keys.get("comfort"):
        cited += (comfort := limits_of(criteria=tuple(keys["comfort"]), limit=()))
        yield criteria.limits("Limits of comfort, which are only reported", comfort)
    yield from criteria.sources(cited, None)


def _results(result: VoyageResult, vessel: Vessel, *first: Block) -> Iterator[Section]:
    shown, single = shown_sailing(result), len(result.departures) == 1
    passage: list[Block] = [Shown("track"), Shown("passage")] * bool(shown["track"])
    if single:
        yield Section("The sailing", [*first, *voyage_tables.sailings(result), *passage])
    else:
        yield Section("Cancellations and delays", [*first, *voyage_tables.sailings(result)])
        yield Section(
            "The roughest sailing" if shown.get("stored") else "The first sailing", passage
        )
    unmanned = [
        p.name for p in vessel.spec.point if p.role in (*UNMANNED, "bow") and not p.activity
    ]
    unmanned += ["cog"] * any(point.role in PEOPLE for point in vessel.spec.point)
    yield Section("Comfort", list(voyage_tables.comfort(result, unmanned)))


def _method(keys: Json, run: StoredRun, speed: float) -> Iterator[Block]:
    yield (
        "Each sailing is followed along the route, through the weather of its own hours. On each "
        "stretch the master keeps the service speed if the criteria allow it, and otherwise takes "
        f"another that does. If there is none, the sailing is cancelled. {_how(keys)}"
    )
    yield Items(list(method.forces([run.vessel], speed)))
