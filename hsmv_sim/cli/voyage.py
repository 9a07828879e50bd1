"""`hsmv voyage`."""

from pathlib import Path
from typing import Annotated

import typer

from hsmv_sim.cli.execute import Json, Progress, judge
from hsmv_sim.cli.options import (
    AsJson,
    Check,
    Jobs,
    Output,
    Report,
    Scheduler,
    Settings,
    Verbose,
    overrides_of,
    text_option,
    with_report,
)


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
    verbose: Verbose = False,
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

    judge(job, as_json, verbose, check)
