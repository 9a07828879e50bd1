"""`hsmv post`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hsmv_sim.cli import options
from hsmv_sim.cli.execute import Json, Progress, judge
from hsmv_sim.cli.options import AsJson, Check, Report, Verbose, text_option
from hsmv_sim.diagnostics import InputError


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
    window_h: Annotated[
        float | None, text_option("H", "Length of the weather windows to count in a study.")
    ] = None,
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
    good_flags: options.GoodFlags = None,
    verbose: Verbose = False,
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
        own["window_h"] = window_h
        own |= {"max_hs_m": max_hs_m, "max_wind_m_s": max_wind_m_s, "jobs": jobs}
        return post(files, progress=progress, **judging, **own)

    def job(progress: Progress) -> Json:
        return options.with_report(report, lambda: judged(progress), export)

    judge(job, as_json, verbose, check)


def _point(text: str) -> Json:
    name, _, rest = text.rpartition("=")
    items = options.words(rest)
    if not name.strip() or len(items) not in (3, 4):
        raise InputError(
            f'--point is "{text}", but must be like seat=12,1.5,4 or seat=12,1.5,4,work.'
        )
    at = options.numbers(",".join(items[:3]), "--point")
    return {"name": name.strip(), "at_m": at, **({"role": items[3]} if items[3:] else {})}
