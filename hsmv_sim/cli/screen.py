"""The one screen of a judged result: the verdict, the findings, the reasons and the warnings."""

import textwrap
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from rich.console import Console
from rich.text import Text

from hsmv_sim.display import counted

Json = dict[str, Any]

RESULTS = {True: ("pass", "green"), False: ("FAIL", "bold red"), None: ("not judged", "yellow")}
_WIDEST_PROSE = 100


@dataclass(frozen=True)
class Screen:
    """What one kind of result shows.

    headline : follows the verdict on its line.
    findings : prints what governs and what fails. Its argument is whether nothing may be left out.
    details : prints what only `--verbose` shows.
    remarks : the reasons and caveats that `findings` does not show.
    source : where the result is stored.
    """

    headline: str
    findings: Callable[[bool], None]
    details: Callable[[], None]
    remarks: Iterable[str]
    source: str


def print_screen(screen: Screen, result: Json, console: Console, verbose: bool) -> None:
    console.print(Text.assemble(_verdict(result), f". {screen.headline}"))
    screen.findings(verbose)
    remarks = list(dict.fromkeys(screen.remarks))
    if remarks or result["warnings"]:
        console.print()
    for text in remarks:
        say(console, text, "- ")
    for text in result["warnings"]:
        say(console, text, "warning: ", style="yellow")
    console.print()
    if verbose:
        screen.details()
        for text in result["notes"]:
            say(console, text, "note: ")
    console.print(screen.source, soft_wrap=True)
    if "report" in result:
        console.print(f"The report is {result['report']}", soft_wrap=True)
    if not verbose:
        notes = len(result["notes"])
        assumed = f", and {counted(notes, 'note')} on what was assumed" * bool(notes)
        console.print(f"--verbose gives all the figures{assumed}.", style="dim")


def _verdict(result: Json) -> Text:
    word, style = RESULTS[{"pass": True, "fail": False}.get(result["verdict"])]
    return Text.assemble("Verdict: ", (word.upper(), style), style="bold")


def say(console: Console, text: str, lead: str = "", style: str | None = None) -> None:
    """Print a paragraph, with its later lines indented."""
    indent = " " * (len(lead) if lead.startswith(" ") else 2)
    width = min(console.width, _WIDEST_PROSE)
    lines = textwrap.wrap(
        lead + text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    # A file or a pipe keeps each paragraph on one line, so that it can be searched for.
    for line in lines if console.is_terminal or console.width <= _WIDEST_PROSE else [lead + text]:
        console.print(line, style=style, soft_wrap=True)


def first_few(rows: Collection[Any], most: int, whole: bool) -> tuple[list[Any], int]:
    """The rows that fit, and the number left out. A single row is never left out."""
    shown = list(rows) if whole or len(rows) <= most else list(rows)[: most - 1]
    return shown, len(rows) - len(shown)
