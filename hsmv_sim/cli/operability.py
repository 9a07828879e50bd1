"""`hsmv operability`."""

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
    with_report,
)


def operability(
    file: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    output: Output = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    report: Report = None,
    verbose: Verbose = False,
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

    judge(job, as_json, verbose, check)
