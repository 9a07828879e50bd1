"""`hsmv compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hsmv_sim.cli import options
from hsmv_sim.cli.execute import Json, Progress, conclude, execute
from hsmv_sim.cli.options import AsJson

if TYPE_CHECKING:
    from rich.console import Console


def compare(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Stored runs or records; changes are counted from the first."
        ),
    ],
    sensor_at: Annotated[
        str, typer.Option(metavar="POINT", help="The runs' point at which a record was measured.")
    ] = "cog",
    unit: options.Unit = None,
    sample_rate_hz: options.SampleRate = None,
    time_column: options.TimeColumn = None,
    time_unit: options.TimeUnit = None,
    columns: options.Columns = None,
    up_axis: options.UpAxis = None,
    bow_axis: options.BowAxis = None,
    gravity_file: options.GravityFile = None,
    good_flags: options.GoodFlags = None,
    report: options.Report = None,
    as_json: AsJson = False,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with 1 unless every verdict is a pass.")
    ] = False,
) -> None:
    """Set stored runs, and records of trials, side by side."""
    record = options.record_options(locals())

    def job(_: Progress) -> Json:
        from hsmv_sim.api.compare import compare

        return options.with_report(
            report, lambda: compare(files, sensor_at=sensor_at, record=record)
        )

    for run in execute(job, _show, as_json)["runs"]:
        conclude(run, check)


def _show(result: Json, console: "Console") -> None:
    from hsmv_sim.cli.comparison import print_comparison

    print_comparison(result, console)
