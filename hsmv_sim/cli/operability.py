"""`hsmv operability`."""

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
    with_report,
)
from hsmv_sim.cli.tables import fixed, print_table

if TYPE_CHECKING:
    from rich.console import Console

_MARKS = {
    ">": "no limit up to the steepest sea that can exist",
    "^": "the top of the model's range; waves break on the vessel or on the bottom above it",
    "~": "beyond the model's range",
    "!": "the highest sea survived; in the next, a run capsized, went under or left a held path",
    "s": "set by surf-riding",
    "b": "set by broaching",
    "d": "set by bow diving",
    "?": "not judged",
    "*": "surf-riding, broaching or bow diving is not assessed",
}


def operability(
    file: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    output: Output = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    report: Report = None,
    as_json: AsJson = False,
    check: Check = False,
) -> None:
    """Limiting wave heights, and the share of a climate in which the vessel can sail."""

    def job(progress: Progress) -> Json:
        from hsmv_sim.api.operability import operability

        return with_report(
            report,
            lambda: operability(
                file,
                output,
                overrides=overrides_of(settings),
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
            ),
        )

    conclude(execute(job, show_study, as_json), check)


def show_study(result: Json, console: "Console") -> None:
    from hsmv_sim.cli.verdict import print_overall

    for own in result["variants"] or [result]:
        _show_limits(own, result["period"], console)
        _show_shares(own, console)
        for text in (text for text in own["caveats"] if text not in own["reasons"]):
            console.print(f"Caveat: {text}")
        if own["comfort"]:
            _show_comfort(own, result["period"], console)
        console.print()
    if result["variants"] and "change_points" in result:
        keys = ("operability_percent", "change_points")
        rows = [[own["name"], *(fixed(own[key], 1) for key in keys)] for own in result["variants"]]
        print_table(console, ("variant", "operability, %", "change, points"), rows, left=1)
    print_overall(result, console)
    stored = "Stored in {}" if result["stored"] else "{} is unchanged, and holds its own criteria"
    console.print(stored.format(result["file"]), soft_wrap=True)


def _show_comfort(own: Json, period: str, console: "Console") -> None:
    comfort = own["comfort"]
    title = f"With the comfort criteria {', '.join(comfort['sets'])}"
    if comfort["operability_percent"] is None:
        _show_limits(comfort | {"name": f"\n{title}"}, period, console)
    else:
        console.print(f"{title}: {comfort['operability_percent']:.1f} % of the time")
    for text in (text for text in comfort["caveats"] if text not in own["caveats"]):
        console.print(f"Caveat on comfort: {text}")


def _show_limits(own: Json, period: str, console: "Console") -> None:
    console.print(f"{own['name']}: limiting Hs, m, by {period.capitalize()} in s", style="bold")
    periods = own["cases"][0]["period_s"]
    shown = range(0, len(periods), -(-len(periods) // 12))
    shares = [] if own["operability_percent"] is None else ["%"]
    rows = [
        [
            f"{case['speed_kn']:g}",
            f"{case['heading_deg']:g}" + "*" * bool(case["not_assessed"]),
            *(_height(case, n) for n in shown),
            *(fixed(case["operability_percent"], 1) for _ in shares),
        ]
        for case in own["cases"]
    ]
    print_table(console, ["kn", "deg", *(f"{periods[n]:.3g}" for n in shown), *shares], rows)
    rows += _show_events(own, console)
    for mark, meaning in _MARKS.items():
        if any(mark in cell for row in rows for cell in row[1:]):
            console.print(f"{mark} {meaning}")


def _show_events(own: Json, console: "Console") -> list[list[str]]:
    """Print the limit of each event of stern seas by itself, and return the rows."""
    from hsmv_sim.assess.stern_seas import EVENTS
    from hsmv_sim.operability_study.event_limits import marked

    rows = [
        [f"{case['speed_kn']:g}", f"{case['heading_deg']:g}"]
        + [marked(name, case["stern_seas"].get(name)) for name in EVENTS]
        for case in own["cases"]
        if case["stern_seas"]
    ]
    if rows:
        console.print("Running free: each event's own limiting Hs, m, at the worst period")
        print_table(console, ["kn", "deg", *EVENTS], rows)
    return rows


def _height(case: Json, n: int) -> str:
    from hsmv_sim.assess.criterion import CAPSIZE
    from hsmv_sim.assess.stern_seas import BOW_DIVING, BROACHING, SURF_RIDING
    from hsmv_sim.constants import BOW_BURIED
    from hsmv_sim.operability_study.limits import STEEPEST
    from hsmv_sim.operability_study.shares import BEYOND, NOT_JUDGED
    from hsmv_sim.operability_study.trials import OFF_COURSE, RANGE

    limit, basis = case["limiting_hs_m"][n], case["basis"][n]
    if basis == NOT_JUDGED:
        return "?"
    marks = {STEEPEST: ">", RANGE: "^", CAPSIZE: "!", BOW_BURIED: "!", OFF_COURSE: "!"}
    marks |= {SURF_RIDING: "s", BROACHING: "b", BOW_DIVING: "d"}
    mark = "~" if basis == BEYOND else marks.get(case["governing"][n], "")
    return mark + fixed(limit, 1 + (limit < 1))


def _show_shares(own: Json, console: "Console") -> None:
    if own["operability_percent"] is None:
        judged = [case for case in own["cases"] if set(case["basis"]) != {"not judged"}]
        if judged:
            lowest = min(judged, key=lambda case: case["lowest_hs_m"])
            console.print(f"The lowest limit is set by: {lowest['lowest_governing']}")
        return
    low, high = own["interval_percent"]
    interval = f" ({low:.1f} to {high:.1f})" if high - low > 0.05 else ""
    linear = own["by_basis"]["linear estimate"] > 50
    what = "Linear estimate of operability:" if linear else "Operability"
    courses = " on all courses" * (len(own["by_course"]) > 1)
    console.print(
        f"\n{what} {own['operability_percent']:.1f} %{interval}{courses} at the best speed; "
        f"robustness index {own['robustness_index']:.2f}",
        style="bold",
    )
    for each in own["by_course"] if courses else ():
        console.print(
            f"On course {each['course_deg']:g}° alone: {each['operability_percent']:.1f} %"
        )
    if seasons := {name: v for name, v in (own["by_season"] or {}).items() if v is not None}:
        console.print(", ".join(f"{name} {share:.1f} %" for name, share in seasons.items()))
    days = own["days_covered"]
    span = "days a year" if days > 365 else f"of the {days:.0f} days in those months"
    for lost in own["days_lost"][:3]:
        console.print(f"{lost['days_a_year']:.1f} {span} are lost to: {lost['criterion']}")
