"""A sailing or a timetable, as the terminal shows it."""

from typing import Any

from rich.console import Console

from hsmv_sim.assess import terms, wording
from hsmv_sim.cli.run_screen import run_screen
from hsmv_sim.cli.screen import Screen, first_few, say
from hsmv_sim.cli.tables import fixed, print_table
from hsmv_sim.display import counted
from hsmv_sim.voyages.sailing import free_running_in_words

Json = dict[str, Any]

_MOST_CAUSES, _MOST_LISTED = 4, 24
_SEASICKNESS = f"{terms.STATISTICS['vomiting_percent'].heading}, %"
_SUMMARY = {
    "sailings": ("departures", 0),
    "sailed, %": ("sailed_percent", 1),
    "on time, %": ("on_time_percent", 1),
    "delay, min": ("delay_min", 1),
    "fuel, kg": ("fuel_kg", 0),
    _SEASICKNESS: ("vomiting_percent", 1),
    "comfortable, %": ("comfortable_percent", 1),
}


def voyage_screen(result: Json, console: Console) -> Screen:
    departures, summary = result["departures"], result["summary"]
    single = departures[0] if len(departures) == 1 else None
    # Of a timetable's cancellations the table gives the causes, and the details give examples.
    examples = {
        t for e in departures if not single and e["verdict"] == "fail" for t in e["reasons"]
    }
    examples &= {text for each in departures if each["cause"] for text in each["reasons"][:1]}
    examples.add(f"{summary['cancelled']} of {len(departures)} sailings are cancelled.")

    def findings(whole: bool) -> None:
        if single is None:
            _print_timetable(result, console, whole)
        elif single["status"] == "sailed":
            _print_sailing(single, console)
        if len(result["variants"]) > 1:
            console.print()
            _print_summaries(
                "variant", [(v["name"], v["summary"]) for v in result["variants"]], console
            )

    def details() -> None:
        if len(departures) > _MOST_LISTED:
            for text in (text for text in result["reasons"][1:] if text in examples):
                say(console, text, "For example: ")
            months = [(own["month"], own) for own in result["by_month"]]
            _print_summaries("month", [*months, ("all", summary)], console)
        else:
            _print_departures(departures, console)
        if single and single["status"] == "sailed":
            _print_points(single, console)
        simulated = [_time(each) for each in departures if each["simulated"]]
        say(console, ", ".join(simulated) or "none", "Simulated in full: ")
        say(console, f"Times are in {result['time_zone']}.")
        if "criteria" in result:
            console.print("\nThe roughest sailing, judged on its histories", style="bold")
            run_screen(result, console).details()

    remarks = [text for text in (*result["reasons"], *result["caveats"]) if text not in examples]
    where = f"{result['name']}, {result['distance_nmi']:.1f} nmi"
    stored = (
        "{} is unchanged, and holds its own criteria"
        if result.get("judged_again")
        else "Stored in {}"
    )
    return Screen(
        f"{where}: {_outcome(single) if single else _counts(summary)}",
        findings,
        details,
        remarks,
        stored.format(result["file"]),
    )


def _time(departure: Json) -> str:
    back = " back" * (departure["direction"] == "back")
    return f"{departure['start_local'][:10]} {departure['start_local'][11:16]}{back}"


def _outcome(departure: Json) -> str:
    fate = {"sailed": "is made", "cancelled": "is cancelled"}.get(departure["status"])
    return f"the sailing of {_time(departure)} {fate or 'could not be judged'}."


def _counts(summary: Json) -> str:
    cancelled = f"{summary['cancelled']} of {counted(summary['departures'], 'sailing')} cancelled"
    return (
        cancelled + f", and {summary['not_judged']} not judged" * bool(summary["not_judged"]) + "."
    )


def _print_timetable(result: Json, console: Console, whole: bool) -> None:
    summary = result["summary"]

    def causes(heading: str, counts: dict[str, int]) -> None:
        shown, further = first_few(counts.items(), _MOST_CAUSES, whole)
        rows = [[str(count), wording.cause(cause)] for cause, count in shown]
        if further:
            others = sum(counts.values()) - sum(count for _, count in shown)
            rows.append([str(others), f"{further} other causes"])
        say(console, heading, style="bold")
        for count, cause in rows:
            say(console, cause, f"{count:>6}  ")

    if summary["cancelled_by"]:
        causes("Not sailed, by cause:", summary["cancelled_by"])
    if summary["sailed"]:
        sailed = counted(summary["sailed"], "sailing")
        late = f"Late: {summary['late']} of the {sailed} made"
        causes(
            f"{late}; the mean delay is {fixed(summary['delay_min'], 1)} min.", summary["late_by"]
        )
    if summary["comfortable_percent"] is not None:
        causes(
            f"Uncomfortable, which cancels nothing: {summary['uncomfortable']} of those made.",
            summary["uncomfortable_by"],
        )
    if summary["sailed"]:
        say(console, _costs(summary), "On average: ")
    if best := next(
        (e for e in result["departures"] if e["start"] == result["best_departure"]), None
    ):
        say(console, _time(best), "Best departure: ", style="bold")


def _costs(own: Json) -> str:
    fuel = "" if own["fuel_kg"] is None else f"{own['fuel_kg']:.0f} kg of fuel; "
    return f"{fuel}{fixed(own['vomiting_percent'], 1)} % seasickness at the worst place."


def _print_sailing(departure: Json, console: Console) -> None:
    worst, comfort = departure["worst_leg"], departure["comfort"]
    if worst["governing"]:
        used = wording.usage(worst["governing"], worst["utilisation"])
        say(console, f"on leg {worst['leg']}, in Hs {worst['hs_m']:.2g} m, {used}.", "Governing: ")
    if doses := departure["doses"]:
        name = max(doses, key=doses.get)
        say(console, f"Over the passage as a whole, {wording.usage(name, doses[name])}.")
    late = f", {departure['delay_min']:.0f} min late" * (departure["delay_min"] >= 0.5)
    say(console, f"It takes {departure['duration_h']:.2f} h{late}; {_costs(departure)}")
    if causes := dict.fromkeys(filter(None, (own["slowed_by"] for own in departure["track"]))):
        say(console, f"It is slowed by {wording.joined([*map(wording.cause, causes)])}.")
    if departure["free_running"]:
        say(console, free_running_in_words(departure["free_running"]))
    if comfort:
        used = comfort["governing"] and wording.usage(comfort["governing"], comfort["utilisation"])
        text = f"{comfort['verdict']}; {used}." if used else f"{comfort['verdict']}."
        say(console, text, "Comfort, which cancels nothing: ")


def _stacked(heading: str) -> str:
    return heading.replace(", ", ",\n")


def _print_summaries(heading: str, named: list[tuple[str, Json]], console: Console) -> None:
    rows = [[name, *(fixed(own[key], n) for key, n in _SUMMARY.values())] for name, own in named]
    print_table(console, (heading, *map(_stacked, _SUMMARY)), rows, left=1)


def _print_departures(departures: list[Json], console: Console) -> None:
    keys = {"hours": ("duration_h", 2), **{k: _SUMMARY[k] for k in list(_SUMMARY)[3:6]}}
    rows = [
        [
            _time(each),
            each["status"],
            *(fixed(each[key], n) for key, n in keys.values()),
            each["comfort"]["verdict"] if each["comfort"] else fixed(None, 0),
        ]
        for each in departures
    ]
    print_table(console, ("departure", "", *map(_stacked, keys), "comfort"), rows, left=2)
    for each in (each for each in departures if each["reason"] and len(departures) > 1):
        say(console, each["reason"], f"{_time(each)}: ")
    console.print()


def _print_points(departure: Json, console: Console) -> None:
    keys = ("msdv", "vomiting_percent", "vdv", "a8")
    units = ("m/s^1.5", "%", "m/s^1.75", "m/s²")
    headings = [f"{terms.STATISTICS[k].heading},\n{u}" for k, u in zip(keys, units, strict=True)]
    rows = [
        [wording.point_name(name), *(fixed(own[key], 2) for key in keys)]
        for name, own in departure["points"].items()
        if name not in departure.get("unmanned_points", ())
    ]
    print_table(console, ("point", *headings), rows, left=1)
    if slams := departure["slams"]:
        counts = ", ".join(f"{n:.0f} {wording.place(point)}" for point, n in slams.items())
        say(console, counts, "Slams: ")
    console.print()
