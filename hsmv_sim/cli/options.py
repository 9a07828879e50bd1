"""Arguments and options that several commands take."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from hsmv_sim.cli.execute import UNWRITTEN
from hsmv_sim.diagnostics import ComputationError, InputError

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of tables.")]
Check = Annotated[bool, typer.Option("--check", help="Exit with 1 unless the verdict is a pass.")]
VesselFile = Annotated[Path, typer.Argument(metavar="VESSEL.toml", help="The vessel file.")]
DepthM = Annotated[
    float | None, typer.Option(metavar="H", help="Depth of the water; by default deep.")
]
SpeedKn = Annotated[float, typer.Option(metavar="U", help="Speed through the water, in knots.")]
Restrain = Annotated[
    str,
    typer.Option(metavar="LIST", show_default=False, help="Motions to lock, as in roll,yaw."),
]


Report = Annotated[
    Path | None, typer.Option(metavar="F.html", help="Also write a report that works offline.")
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Workers; by default one for each core.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Of a Dask cluster, in place of local workers."),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="OUT.h5", help="By default, the file's name with .h5."),
]


def text_option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


# What the file of a measured record may not tell.
Unit = Annotated[str | None, text_option("UNIT", "Of a record: m/s2, g, mg, cm/s2 or ft/s2.")]
SampleRate = Annotated[float | None, text_option("F", "Take a record's rows as evenly spaced.")]
TimeColumn = Annotated[str | None, text_option("NAME", "Heading, or number, of a record's time.")]
TimeUnit = Annotated[str | None, text_option("UNIT", "Of that time: s, ms, us, ns, min or day.")]
Columns = Annotated[str | None, text_option("LIST", "Of a record's accelerations: x,y,z or z.")]
UpAxis = Annotated[str | None, text_option("AXIS", "The file's axis that points up, as z or -y.")]
BowAxis = Annotated[str | None, text_option("AXIS", "Its axis towards the bow, as x or -x.")]
GravityFile = Annotated[str | None, text_option("FILE", "The gravity taken out of a record.")]


def record_options(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a command's `arguments` that say how a measured record is read."""
    keys = (
        "unit",
        "sample_rate_hz",
        "time_column",
        "time_unit",
        "up_axis",
        "bow_axis",
        "gravity_file",
    )
    found = {key: arguments[key] for key in keys if arguments.get(key) is not None}
    return found | ({"columns": words(arguments["columns"])} if arguments.get("columns") else {})


def with_report(
    report: Path | None, job: Callable[[], Any], export: Path | None = None
) -> dict[str, Any]:
    """The result of `job` as JSON, after writing its export and its report if they are asked for.

    Their names are checked first. If the writing fails all the same, the result is not lost.
    """
    from hsmv_sim.formats.safe_output import check_output

    if export is not None:
        check_output(export, (".csv", ".xlsx"))
    if report is not None:
        from hsmv_sim.report.page import SUFFIXES, write_report

        check_output(report, SUFFIXES)
    result = job()
    plain = dict(result.to_dict())
    try:
        if export is not None:
            result.export(export)
        if report is not None:
            plain["report"] = str(write_report(result, report))
    except (ComputationError, InputError) as error:
        plain[UNWRITTEN] = str(error)
    return plain


def words(text: str) -> tuple[str, ...]:
    """The items of a list with commas."""
    return tuple(word.strip() for word in text.split(",") if word.strip())


def numbers(text: str, option: str) -> tuple[float, ...]:
    """The numbers in a list with commas, given to `option`."""
    try:
        return tuple(map(float, words(text) or [""]))
    except ValueError:
        raise InputError(
            f'{option} is "{text}", but must be numbers with commas between, as 30,42.5.'
        ) from None
