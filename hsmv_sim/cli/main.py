"""The `hsmv` command. Each command imports what it needs only when it runs, to keep help quick."""

from typing import Annotated

import typer

from hsmv_sim import __version__
from hsmv_sim.cli import (
    compare,
    hydrostatics,
    inspect,
    manoeuvre,
    modes,
    new,
    operability,
    plot,
    post,
    rao,
    resistance,
    run,
    voyage,
)
from hsmv_sim.cli.streams import emit, prepare_streams

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done; 1 under --check, unless the verdict is a pass; "
    "2 bad input; 3 the computation failed; 130 interrupted.",
)
for command in (
    new.new,
    run.run,
    post.post,
    compare.compare,
    operability.operability,
    voyage.voyage,
    plot.plot,
    hydrostatics.hydrostatics,
    rao.rao,
    modes.modes,
    resistance.resistance,
    manoeuvre.manoeuvre,
    inspect.inspect,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        emit(f"hsmv {__version__}\n")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Simulate a vessel in waves, and judge it by NORDFORSK and ISO 2631.

    Start with `hsmv new`, which lists the examples.
    """


def main() -> None:
    prepare_streams()
    app(prog_name="hsmv")
