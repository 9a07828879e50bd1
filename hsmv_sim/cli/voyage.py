"""`hsmv voyage`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hsmv_sim.cli.execute import Json, Progress, conclude, execute
from hsmv_sim.cli.options import (
    AsJson,
    Check,
    Jobs,
    Output,
    Report,
    Scheduler,
    Settings,
    overrides_of,
    text_option,
    with_report,
)
from hsmv_sim.cli.tables import fixed, print_table

if TYPE_CHECKING:
    from rich.console import Console

_SUMMARY = {
    "sailings": ("departures", 0),
    "sailed, %": ("sailed_percent", 1),
    "on time, %": ("on_time_percent", 1),
    "delay, min": ("delay_min", 1),
    "fuel, kg": ("fuel_kg", 0),
    "vomiting, %": ("vomiting_percent", 1),
    "comfortable, %": ("comfortable_percent", 1),
}


def voyage(
    file: Annotated[Path, typer.Argument(metavar="VOYAGE.toml", help="The voyage file.")],
    output: Output = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    report: Report = None,
    export: Annotated[
        Path | None, text_option("F.xlsx", "Also write a workbook with every departure.")
    ] = None,
    as_json: AsJson = False,
    check: Check = False,
) -> None:
    """Sail a route through changing weather, once or by a timetable."""

    def job(progress: Progress) -> Json:
        from hsmv_sim.api.voyage import voyage

        return with_report(
            report,
            lambda: voyage(
                file,
                output,
                overrides=overrides_of(settings),
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
            ),
            export,
        )

    conclude(execute(job, show_voyage, as_json), check)


def _summaries(console: "Console", heading: str, named: list[tuple[str, Json]]) -> None:
    rows = [[name, *(fixed(own[key], n) for key, n in _SUMMARY.values())] for name, own in named]
    print_table(console, (heading, *_SUMMARY), rows, left=1)


def show_voyage(result: Json, console: "Console") -> None:
    from hsmv_sim.cli.verdict import print_overall

    console.print(f"{result['name']}, {result['distance_nmi']:.1f} nmi", style="bold")
    departures, summary = result["departures"], result["summary"]
    if len(departures) > 24:
        months = [(own["month"], own) for own in result["by_month"]]
        _summaries(console, "month", [*months, ("all", summary)])
    else:
        _show_departures(departures, console)
    if len(departures) == 1 and departures[0]["status"] == "sailed":
        _show_sailing(departures[0], console)
    for title, key in (
        ("not sailed for", "cancelled_by"),
        ("uncomfortable for", "uncomfortable_by"),
    ):
        if summary[key] and len(departures) > 1:
            console.print()
            rows = [[cause, str(count)] for cause, count in summary[key].items()]
            print_table(console, (title, "sailings"), rows, left=1)
    if result["variants"]:
        console.print()
        variants = [(own["name"], own["summary"]) for own in result["variants"]]
        _summaries(console, "variant", variants)
    console.print()
    if result["best_departure"]:
        console.print(f"Best departure: {result['best_departure']}", style="bold")
    print_overall(result, console)
    for text in result["caveats"]:
        console.print(f"Caveat: {text}")
    console.print(f"Simulated in full: {', '.join(result['simulated_in_full']) or 'none'}")
    console.print(f"Stored in {result['file']}", soft_wrap=True)


def _show_departures(departures: list[Json], console: "Console") -> None:
    keys = {"hours": ("duration_h", 2), **{k: _SUMMARY[k] for k in list(_SUMMARY)[3:6]}}
    rows = [
        [
            each["start"],
            each["status"],
            *(fixed(each[key], n) for key, n in keys.values()),
            each["comfort"]["verdict"] if each["comfort"] else fixed(None, 0),
        ]
        for each in departures
    ]
    print_table(console, ("departure", "", *keys, "comfort"), rows, left=2)
    for each in (each for each in departures if each["reason"] and len(departures) > 1):
        console.print(f"{each['start']}: {each['reason']}")


def _show_sailing(departure: Json, console: "Console") -> None:
    from hsmv_sim.voyages.sailing import free_running_in_words, share_of_limit

    worst, comfort = departure["worst_leg"], departure["comfort"]
    console.print()
    if worst["governing"]:
        console.print(
            f"The worst is leg {worst['leg']}, in Hs {worst['hs_m']:.2g} m, at "
            f"{share_of_limit(worst['utilisation'], worst['governing'])}"
        )
    if causes := dict.fromkeys(filter(None, (own["slowed_by"] for own in departure["track"]))):
        console.print(f"Slowed by: {', '.join(causes)}")
    if departure["free_running"]:
        console.print(free_running_in_words(departure["free_running"]))
    if doses := departure["doses"]:
        name = max(doses, key=doses.get)
        console.print(f"The passage as a whole is at {share_of_limit(doses[name], name)}")
    if comfort and comfort["governing"]:
        used = share_of_limit(comfort["utilisation"], comfort["governing"])
        console.print(f"Comfort is at {used}")
    console.print()
    keys = ("msdv", "vomiting_percent", "vdv", "a8")
    rows = [[name, *(fixed(own[k], 2) for k in keys)] for name, own in departure["points"].items()]
    print_table(console, ("point", "MSDV", "vomiting, %", "VDV", "A(8)"), rows, left=1)
    if slams := departure["slams"]:
        console.print("Slams: " + ", ".join(f"{n:.0f} at {place}" for place, n in slams.items()))
