"""The tables of a voyage's report: its timetable, cancellations, delays and comfort."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from hsmv_sim.api.voyage import VoyageResult
from hsmv_sim.assess.terms import STATISTICS
from hsmv_sim.assess.wording import joined, point_name
from hsmv_sim.display import number
from hsmv_sim.formats.toml.timetable_spec import WEEKDAYS
from hsmv_sim.report.content import Block, Grid, Shown, without_blanks
from hsmv_sim.report.phrases import moment, month, percent
from hsmv_sim.report.voyage_figures import MOST_LISTED

Json = dict[str, Any]
Named = Sequence[tuple[str, Json]]

_WAYS = {"out": "Outward", "back": "Return"}
_COUNTS = {
    "departures": "departures",
    "sailed": "sailed",
    "cancelled": "cancelled",
    "not judged, so not sailed": "not_judged",
    "late": "late",
}
_DOSES = {"vomiting_percent": "%", "vdv": "m/s^1.75", "a8": "m/s²"}
_COMFORT = {"pass": "within its limits", "fail": "limits exceeded", "not judged": "not judged"}
_MOST_HOURS = 12  # the most times of day that are listed
_MOST_CAUSES = 4  # the most causes that have a column of their own


def hours(departures: Sequence[Json]) -> dict[str, str]:
    """The times of day and the weekdays of the departures in each direction."""
    found = {}
    for way, name in _WAYS.items():
        own = [each for each in departures if each["direction"] == way]
        clocks = sorted({each["start_local"][11:16] for each in own})
        days = [day for day in WEEKDAYS if any(each["weekday"] == day for each in own)]
        if 0 < len(clocks) <= _MOST_HOURS:
            found[f"{name} departures"] = f"at {joined(clocks)}" + f", on {joined(days)}" * (
                len(days) < 7
            )
    return found


def which_legs(leg: Json) -> str:
    first, last = leg["first"], leg.get("last")
    if last is None:
        return "all legs" if first == 1 else f"from leg {first} on"
    return f"leg {first}" if first == last else f"legs {first} to {last}"


def legs(tables: Sequence[Json]) -> Grid:
    """What is given for single legs of the route."""
    rows = [[which_legs(leg), text] for leg in tables if (text := "; ".join(_given(leg)))]
    return Grid("Given for parts of the route", (), rows)


def _given(leg: Json) -> Iterator[str]:
    if leg.get("hs_m") == 0:
        yield "sheltered water"
    elif "hs_m" in leg:
        yield f"a significant wave height of {leg['hs_m']:g} m"
        yield "a peak period of {tp_s:g} s, from {from_deg:g}°".format(**leg)
    for key, text in {
        "speed_limit_kn": "a speed limit of {:g} kn",
        "depth_m": "a depth of {:g} m",
        "stop_min": "first a stop of {:g} minutes in port",
        "on_site_h": "first a stay of {:g} hours at sea",
    }.items():
        if key in leg:
            yield text.format(leg[key])


def sailings(result: VoyageResult) -> Iterator[Block]:
    first, departures = result.variants[0], result.departures
    summary, words = first["summary"], first["causes"]
    if len(result.variants) > 1:
        yield _counts("The variants", [(own["name"], own["summary"]) for own in result.variants])
    if len(departures) > 1:
        months = _months(first)
        yield _counts("By month", months)
        yield _by_cause("Sailings not sailed, by month and cause", months, "cancelled_by", words)
        yield _by_cause("Late sailings, by month and main cause", months, "late_by", words)
        rows = [[words[name], number(minutes)] for name, minutes in summary["delay_by_min"].items()]
        yield Grid("Delay by cause", ("cause", "minutes in all"), rows)
        yield _counts(
            "By direction", [(_WAYS[own["direction"]], own) for own in first["by_direction"]]
        )
        yield Shown("calendar")
    if len(departures) <= MOST_LISTED:
        yield _each(departures, words)
    elif 0 < len(lost := [e for e in departures if e["status"] != "sailed"]) <= MOST_LISTED:
        yield replace(_each(lost, words), title="The departures that do not sail")


def _months(variant: Json) -> Named:
    months = [(month(own["month"]), own) for own in variant["by_month"]]
    return [*months, *[("All", variant["summary"])] * (len(months) > 1)]


def _counts(title: str, named: Named) -> Grid:
    doubts = any(own["not_judged"] for _, own in named)
    counts = {name: key for name, key in _COUNTS.items() if doubts or key != "not_judged"}
    rows = [
        [
            name,
            *(str(own[key]) for key in counts.values()),
            *(percent(own[key]) for key in ("sailed_percent", "on_time_percent")),
            _whole(own["delay_min"]),
            _whole(own["fuel_kg"]),
        ]
        for name, own in named
    ]
    headings = (
        "",
        *counts,
        "sailed, %",
        "on time, %",
        "mean\ndelay, min",
        "fuel for a\nsailing, kg",
    )
    return without_blanks(Grid(title, headings, rows))


def _by_cause(title: str, months: Named, key: str, words: Json) -> Grid:
    """Count by month and by cause. The last of `months` holds them all, the commonest first."""
    causes = list(months[-1][1].get(key, ()))
    columns = {words[name]: [name] for name in causes}
    if len(causes) > _MOST_CAUSES + 1:
        rest = causes[_MOST_CAUSES:]
        columns = dict(list(columns.items())[:_MOST_CAUSES]) | {"Other causes": rest}
    rows = [
        [name, *(str(sum(own.get(key, {}).get(c, 0) for c in these)) for these in columns.values())]
        for name, own in months
    ]
    others = "; ".join(
        f"{words[c]} ({months[-1][1][key][c]})" for c in columns.get("Other causes", ())
    )
    return Grid(title, ("", *columns), rows * bool(causes), others and f"Other causes: {others}.")


def _each(departures: Sequence[Json], words: Json) -> Grid:
    both_ways = len({each["direction"] for each in departures}) > 1
    rows = [
        [
            moment(each["start_local"]),
            _WAYS[each["direction"]] * both_ways,
            _outcome(each),
            words.get(each.get("cause") or each["late_by"], ""),
            number(each["highest_hs_m"]),
            each["arrival_local"][11:16] if each["arrival_local"] else "–",
            *(_whole(each.get(key)) for key in ("delay_min", "fuel_kg", "co2_kg")),
        ]
        for each in departures
    ]
    headings = (
        "departure",
        "",
        "outcome",
        "cause",
        "highest sea, m",
        "arrival",
        "delay, min",
        "fuel, kg",
        "CO₂, kg",
    )
    return without_blanks(Grid("Every departure" * (len(departures) > 1), headings, rows))


def _outcome(departure: Json) -> str:
    if departure["status"] == "sailed":
        doubt = ", in doubt" * (departure["passed"] is None)
        return ("on time" if departure["on_time"] else "late") + doubt
    return "cancelled" if departure["passed"] is False else "not judged"


def comfort(result: VoyageResult, unmanned: Sequence[str]) -> Iterator[Block]:
    first, departures = result.variants[0], result.departures
    if not first["summary"]["sailed"]:
        return
    sailed = (each for each in departures if each["status"] == "sailed")
    shown = max(sailed, key=lambda each: each["vomiting_percent"] or 0, default=departures[0])
    seasickness = STATISTICS["vomiting_percent"].meaning
    yield f"Comfort cancels no sailing, and slows none. {seasickness}"
    if len(departures) > 1:
        months = _months(first)
        rows = [
            [
                name,
                str(own["sailed"]),
                percent(own.get("comfortable_percent")),
                percent(own["vomiting_percent"]),
            ]
            for name, own in months
        ]
        headings = ("", "sailed", "comfortable, % of those", "mean seasickness, %")
        yield without_blanks(
            Grid(
                "Comfort by month",
                headings,
                rows,
                "Seasickness is that of the worst place for passengers.",
            )
        )
        yield _by_cause(
            "Uncomfortable sailings, by month and cause",
            months,
            "uncomfortable_by",
            first["causes"],
        )
    elif shown.get("comfort"):
        yield f"Comfort on this sailing: {_COMFORT[shown['comfort']['verdict']]}."
    rows = [
        [point_name(name), *(number(own[key]) for key in _DOSES)]
        for name, own in shown.get("points", {}).items()
        if name not in unmanned
    ]
    names = [f"{STATISTICS[key].heading}, {unit}" for key, unit in _DOSES.items()]
    remark = " ".join(STATISTICS[key].meaning for key in list(_DOSES)[1:])
    title = f"Doses from the vertical motion on the sailing of {moment(shown['start_local'])}"
    title += ", the worst for seasickness" * (len(departures) > 1)
    yield Grid(title, ("where", *names), rows, remark)


def _whole(value: float | None) -> str:
    return "–" if value is None else f"{value:z,.0f}"
