"""Running a command: showing its messages, printing JSON or tables, and the exit status."""

import json
import os
import signal
import threading
import traceback
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer

from hsmv_sim.cli.progress import Reporter
from hsmv_sim.cli.streams import emit, share_a_place, tell
from hsmv_sim.diagnostics import ComputationError, InputError, ValidityWarning, collect, with_ranges

if TYPE_CHECKING:
    from rich.console import Console

Json = dict[str, Any]
Progress = Callable[[str, float | None], None]

CHECK_FAILED, BAD_INPUT, COMPUTATION_FAILED = 1, 2, 3
UNWRITTEN = "error"  # the key of a result that says why its report or export is missing
_MESSAGES = ("warnings", "notes")
_PATIENCE_S = 30.0  # the longest that a warning waits for the result which will show it


def execute(
    job: Callable[[Progress], Json],
    show: Callable[[Json, "Console"], None],
    as_json: bool,
    told: Collection[str] = _MESSAGES,
) -> Json:
    """Do `job`, print its result as JSON or by `show`, and return it. An error ends the program.

    told : the kinds of message that go to standard error.
    """
    signals: list[int] = []
    try:
        with _interruptible(signals):
            result = _reported(job, told)
            try:
                emit(
                    json.dumps(result, allow_nan=False) + "\n" if as_json else _shown(result, show)
                )
            except OSError as error:
                raise ComputationError(f"The result cannot be printed: {error.strerror}.") from None
            if UNWRITTEN in result:
                raise ComputationError(result[UNWRITTEN])
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get("HSMV_DEBUG"):
            tell(traceback.format_exc())
        message, status = _explained(error, signals)
        tell(message)
        raise typer.Exit(status) from None
    return result


def judge(job: Callable[[Progress], Json], as_json: bool, verbose: bool, check: bool) -> None:
    """Do a job that ends in a verdict, and show it on one screen, with its warnings."""

    def show(result: Json, console: "Console") -> None:
        from hsmv_sim.cli.screen import print_screen

        if "departures" in result:
            from hsmv_sim.cli.voyage_screen import voyage_screen as screen_of
        elif "cases" in result:
            from hsmv_sim.cli.study_screen import study_screen as screen_of
        else:
            from hsmv_sim.cli.run_screen import run_screen as screen_of
        print_screen(screen_of(result, console), result, console, verbose)

    # The screen holds the messages. They also go to standard error if that is read elsewhere.
    told = () if share_a_place() else _MESSAGES if verbose else ("warnings",)
    conclude(execute(job, show, as_json, _MESSAGES if as_json else told), check)


def conclude(result: Json, check: bool) -> None:
    """Under `--check`, end with status 1 unless the verdict is a pass."""
    if check and result.get("verdict") != "pass":
        raise typer.Exit(CHECK_FAILED)


def _reported(job: Callable[[Progress], Json], told: Collection[str]) -> Json:
    """Do `job`, showing its warnings as they come and its notes at the end, if they are `told`.

    A warning that is left for the result to show is still told if the job fails, or goes on for
    long: it may be the reason.
    """
    reporter, held = Reporter(), list[threading.Timer]()

    def show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        if "warnings" in told or category is not ValidityWarning:
            reporter.say(f"warning: {message}")
        else:
            held.append(threading.Timer(_PATIENCE_S, reporter.say, [f"warning: {message}"]))
            held[-1].start()

    with warnings.catch_warnings(), collect() as messages:
        warnings.simplefilter("always", ValidityWarning)
        warnings.showwarning = show_warning
        try:
            result = job(reporter.progress)
        except BaseException:
            for timer in held:
                reporter.say(*timer.args)
            raise
        finally:
            for timer in held:
                timer.cancel()
            reporter.close()
    is_sweep = "cases" in result or "departures" in result
    notes = with_ranges(messages.notes) if is_sweep else messages.notes
    for key, raised in (("warnings", messages.warnings), ("notes", notes)):
        result[key] = list(dict.fromkeys([*result.get(key, ()), *raised]))
        for text in result[key] if key in told else ():
            reporter.say(f"{key[:-1]}: {text}")
    return result


def _shown(result: Json, show: Callable[[Json, "Console"], None]) -> str:
    from rich.console import Console

    # The text is captured, so it cannot be coloured by the calls that an old Windows console needs.
    colours: Any = None if Console().legacy_windows else "auto"
    console = Console(markup=False, emoji=False, highlight=False, color_system=colours)
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = 120  # a file or a pipe has no edge to wrap at
    with console.capture() as capture:
        show(result, console)
    return "\n".join(line.rstrip(" ") for line in capture.get().split("\n"))


def _explained(error: BaseException, signals: list[int]) -> tuple[str, int]:
    """The message and the exit status for an exception."""
    if isinstance(error, InputError | ComputationError):
        return f"error: {error}", BAD_INPUT if isinstance(error, InputError) else COMPUTATION_FAILED
    # Compiled code and imports may turn an interrupt into some other exception.
    if signals or isinstance(error, KeyboardInterrupt):
        said = str(error) if isinstance(error, KeyboardInterrupt) else ""
        return said or "Interrupted.", 128 + (signals[0] if signals else int(signal.SIGINT))
    if isinstance(error, MemoryError):
        cure = "Close other programs, or use a smaller mesh or fewer wave components."
        return f"error: out of memory. {cure}", COMPUTATION_FAILED
    return (
        f"error: unexpected {type(error).__name__}: {error}. This is a fault of hsmv_sim. Please "
        "report it with your input files, and with what it prints when HSMV_DEBUG=1 is set.",
        COMPUTATION_FAILED,
    )


@contextmanager
def _interruptible(signals: list[int]) -> Iterator[None]:
    """Treat a request to end, as from a batch system, like Ctrl-C. `signals` gets those caught."""

    def interrupt(number: int, _: object) -> None:
        signals.append(number)
        raise KeyboardInterrupt

    earlier = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                earlier[number] = signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
