"""`hsmv run`."""

from pathlib import Path
from typing import Annotated

import typer

from hsmv_sim.cli.execute import Json, Progress, judge
from hsmv_sim.cli.options import (
    AsJson,
    Check,
    Output,
    Report,
    Settings,
    Verbose,
    overrides_of,
    with_report,
)


def run(
    file: Annotated[
        Path, typer.Argument(metavar="RUN.toml", help="The run file, or a stored run to repeat.")
    ],
    output: Output = None,
    settings: Settings = None,
    report: Report = None,
    verbose: Verbose = False,
    as_json: AsJson = False,
    check: Check = False,
) -> None:
    """Simulate a run, store it and judge it."""

    def job(progress: Progress) -> Json:
        from hsmv_sim.api.run import run

        overrides = overrides_of(settings)
        return with_report(
            report, lambda: run(file, output, overrides=overrides, progress=progress)
        )

    judge(job, as_json, verbose, check)
