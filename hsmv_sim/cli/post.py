"""`hsmv post`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hsmv_sim.cli import options
from hsmv_sim.cli.execute import Json, Progress, conclude, execute
from hsmv_sim.cli.operability import show_study
from hsmv_sim.cli.options import AsJson, Check, Report, text_option
from hsmv_sim.cli.tables import fixed, print_table
from hsmv_sim.cli.voyage import show_voyage
from hsmv_sim.diagnostics import InputError

if TYPE_CHECKING:
    from rich.console import Console


def post(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="A stored result or a record; several runs are pooled."
        ),
    ],
    criteria: Annotated[
        str | None, text_option("LIST", "Sets of criteria, or .toml files that each define one.")
    ] = None,
    activity: Annotated[
        str | None, text_option("NAME", "The activity whose NORDFORSK limits apply to passengers.")
    ] = None,
    exposure_h: Annotated[float | None, text_option("H", "Hours on board, for doses.")] = None,
    from_s: Annotated[float, text_option("T", "Start of the window that is judged.")] = 0.0,
    to_s: Annotated[float | None, text_option("T", "End of the window that is judged.")] = None,
    point: Annotated[
        list[str] | None, text_option("NAME=X,Y,Z[,ROLE]", "Add a point. May be repeated.")
    ] = None,
    export: Annotated[
        Path | None,
        text_option("F.csv|F.xlsx", "Write the histories as CSV, or the results as a workbook."),
    ] = None,
    report: Report = None,
    category: Annotated[
        str | None, text_option("NAME", "The vessel's category in NORDFORSK's limits.")
    ] = None,
    role: Annotated[
        str | None, text_option("NAME", "The role of a record's sensor, as passenger.")
    ] = None,
    max_hs_m: Annotated[
        float | None, text_option("HS", "The Hs that cancels a voyage's sailings; inf for none.")
    ] = None,
    max_wind_m_s: Annotated[
        float | None, text_option("U", "The wind that cancels a voyage's sailings; inf for none.")
    ] = None,
    jobs: options.Jobs = None,
    unit: options.Unit = None,
    sample_rate_hz: options.SampleRate = None,
    time_column: options.TimeColumn = None,
    time_unit: options.TimeUnit = None,
    columns: options.Columns = None,
    up_axis: options.UpAxis = None,
    bow_axis: options.BowAxis = None,
    gravity_file: options.GravityFile = None,
    as_json: AsJson = False,
    check: Check = False,
) -> None:
    """Judge a stored run, study or timetable, or a measured record."""
    record = options.record_options(locals())
    judging: Json = {"activity": activity, "exposure_h": exposure_h}
    judging["criteria"] = None if criteria is None else options.words(criteria)

    def judged(progress: Progress) -> Any:
        from hsmv_sim.api.post import post

        own: Json = {"from_s": from_s, "to_s": to_s, "category": category, "role": role}
        own |= {"points": [_point(text) for text in point or ()], "record": record}
        own |= {"max_hs_m": max_hs_m, "max_wind_m_s": max_wind_m_s, "jobs": jobs}
        return post(files, progress=progress, **judging, **own)

    def job(progress: Progress) -> Json:
        return options.with_report(report, lambda: judged(progress), export)

    conclude(execute(job, show_result, as_json), check)


def _point(text: str) -> Json:
    name, _, rest = text.partition("=")
    items = options.words(rest)
    if len(items) not in (3, 4):
        raise InputError(
            f'--point is "{text}", but must be like seat=12,1.5,4 or seat=12,1.5,4,work.'
        )
    at = options.numbers(",".join(items[:3]), "--point")
    return {"name": name.strip(), "at_m": at, **({"role": items[3]} if items[3:] else {})}


def show_result(result: Json, console: "Console") -> None:
    other = show_voyage if "departures" in result else show_run
    (show_study if "cases" in result else other)(result, console)


def show_run(result: Json, console: "Console") -> None:
    from hsmv_sim.cli.statistics import print_statistics
    from hsmv_sim.cli.verdict import print_verdict
    from hsmv_sim.parts.base.summary import reporters

    cost = f" in {result['cpu_s']:.2g} s of CPU time" if "cpu_s" in result else ""
    kind = " simulated" if result["running"] else " recorded"
    outcome = "" if result["outcome"] == "finished" else f", then {result['outcome']}"
    summary = f"{result['file']}: {result['simulated_s']:.6g} s{kind}{cost}{outcome}\n"
    console.print(summary, soft_wrap=True)
    if "added_resistance_n" in (running := result["running"]):
        console.print(
            f"Running trim {running['trim_deg']:.2f}°, sinkage {running['sinkage_m']:.3f} m; the "
            f"waves add a mean resistance of {running['added_resistance_n'] / 1e3:.3g} kN"
        )
    described = [
        item
        for key, module in reporters().items()
        if result[key]
        for item in module.describe(result[key])
    ]
    for sentence in (item for item in described if isinstance(item, str)):
        console.print(sentence)
    for name, point in result["points"].items():
        exposed = point.get("relative_elevation", {}).get("exposed_percent")
        if point["role"] == "inlet" and exposed:
            console.print(f"{name} is out of the water for {exposed:.2g} % of the time")
    console.print()
    for table in (item for item in described if not isinstance(item, str)):
        rows = (
            [name, *(fixed(value, table.decimals) for value in own)] for name, own in table.rows
        )
        print_table(console, list(table.headings), rows, left=1)
        console.print()
    print_statistics(result, console)
    print_verdict(result, console)
