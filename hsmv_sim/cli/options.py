"""Arguments and options that several commands take."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from hsmv_sim.cli.execute import UNWRITTEN
from hsmv_sim.diagnostics import ComputationError, InputError

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of tables.")]
Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", help="Print all the figures and notes, not one screen.")
]
Check = Annotated[bool, typer.Option("--check", help="Exit with 1 unless the verdict is a pass.")]
VesselFile = Annotated[Path, typer.Argument(metavar="VESSEL.toml", help="The vessel file.")]
DepthM = Annotated[
    float | None, typer.Option(metavar="H", help="Water depth in metres; by default deep water.")
]
SpeedKn = Annotated[float, typer.Option(metavar="U", help="Speed through the water, in knots.")]
Restrain = Annotated[
    str,
    typer.Option(metavar="LIST", show_default=False, help="Motions to hold fixed, as roll,yaw."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a key of the input file or of its vessel, as mass.vcg_m=3; KEY= removes "
        "the key. May be repeated.",
    ),
]
Report = Annotated[
    Path | None, typer.Option(metavar="F.html", help="Also write a report that works offline.")
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Number of workers; by default one for each core.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A Dask scheduler to use in place of local workers."),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="OUT.h5",
        help="Where to store the result; by default the input's name with .h5, in this folder.",
    ),
]


def text_option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


# Options for what the file of a measured record does not state.
Unit = Annotated[
    str | None, text_option("UNIT", "Unit of a record's accelerations: m/s2, g, mg, cm/s2, ft/s2.")
]
SampleRate = Annotated[
    float | None, text_option("F", "Sample rate of a record, whose rows are then evenly spaced.")
]
TimeColumn = Annotated[
    str | None, text_option("NAME", "Heading or number of a record's time column.")
]
TimeUnit = Annotated[
    str | None, text_option("UNIT", "Unit of a record's time: s, ms, us, ns, min or day.")
]
Columns = Annotated[
    str | None,
    text_option("LIST", "Columns of a record's accelerations: three for x,y,z or one for z."),
]
UpAxis = Annotated[str | None, text_option("AXIS", "The file's axis that points up, as z or -y.")]
BowAxis = Annotated[
    str | None, text_option("AXIS", "The file's axis that points to the bow, as x or -x.")
]
GravityFile = Annotated[
    str | None, text_option("FILE", "A file of the gravity that the sensor removed from a record.")
]
GoodFlags = Annotated[str | None, text_option("F,F", "The quality flags that mark good data.")]


def overrides_of(settings: list[str] | None) -> dict[str, Any]:
    """Parse the arguments of `--set` into the `overrides` of a public function."""
    from hsmv_sim.formats.toml.settings import parse_settings

    return parse_settings(settings)


def record_options(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Select those of a command's `arguments` that say how a measured record is read."""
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
    lists = ("columns", "good_flags")
    return found | {key: words(arguments[key]) for key in lists if arguments.get(key)}


def with_report(
    report: Path | None, job: Callable[[], Any], export: Path | None = None
) -> dict[str, Any]:
    """Do `job`, write its export and its report if they are asked for, and return it as JSON.

    Both paths are checked before the work. If writing fails later, the result is still returned.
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
    """Split a comma-separated list."""
    return tuple(word.strip() for word in text.split(",") if word.strip())


def numbers(text: str, option: str) -> tuple[float, ...]:
    """Parse a comma-separated list of numbers. `option` names the flag in errors."""
    try:
        return tuple(map(float, words(text) or [""]))
    except ValueError:
        raise InputError(
            f'{option} is "{text}", but must be numbers with commas between, as 30,42.5.'
        ) from None
