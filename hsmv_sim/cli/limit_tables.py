"""A study's limiting wave heights, as tables for the terminal."""

from typing import Any

from rich.console import Console

from hsmv_sim.assess.criterion import CAPSIZE
from hsmv_sim.assess.stern_seas import BOW_DIVING, BROACHING, EVENTS, SURF_RIDING
from hsmv_sim.cli.screen import say
from hsmv_sim.cli.tables import fixed, print_table
from hsmv_sim.constants import BOW_BURIED
from hsmv_sim.operability_study.event_limits import marked
from hsmv_sim.operability_study.limits import STEEPEST
from hsmv_sim.operability_study.shares import BEYOND, NOT_JUDGED
from hsmv_sim.operability_study.trials import OFF_COURSE, RANGE

Json = dict[str, Any]

_MARKS = {
    ">": "no limit up to the steepest sea that can exist",
    "^": "the top of the model's range; waves break on the vessel or on the bottom above it",
    "~": "beyond the model's range",
    "!": "the highest sea survived; in the next, a run capsized, went under or left a held path",
    "s": "set by surf-riding",
    "b": "set by broaching",
    "d": "set by bow diving",
    "?": "not judged",
    "*": "surf-riding, broaching or bow diving is not assessed",
}


def print_limits(own: Json, period: str, console: Console) -> None:
    console.print(f"{own['name']}: limiting Hs, m, by {period.capitalize()} in s", style="bold")
    periods = own["cases"][0]["period_s"]
    shown = range(0, len(periods), -(-len(periods) // 12))
    shares = [] if own["operability_percent"] is None else ["%"]
    rows = [
        [
            f"{case['speed_kn']:g}",
            f"{case['heading_deg']:g}" + "*" * bool(case["not_assessed"]),
            *(_height(case, n) for n in shown),
            *(fixed(case["operability_percent"], 1) for _ in shares),
        ]
        for case in own["cases"]
    ]
    print_table(console, ["kn", "deg", *(f"{periods[n]:.3g}" for n in shown), *shares], rows)
    rows += _print_events(own, console)
    for mark, meaning in _MARKS.items():
        if any(mark in cell for row in rows for cell in row[1:]):
            say(console, f"{mark} {meaning}")


def _print_events(own: Json, console: Console) -> list[list[str]]:
    """Print the limit of each event of stern seas by itself, and return the rows."""
    rows = [
        [f"{case['speed_kn']:g}", f"{case['heading_deg']:g}"]
        + [marked(name, case["stern_seas"].get(name)) for name in EVENTS]
        for case in own["cases"]
        if case["stern_seas"]
    ]
    if rows:
        console.print("Running free: each event's own limiting Hs, m, at the worst period")
        print_table(console, ["kn", "deg", *EVENTS], rows)
    return rows


def _height(case: Json, n: int) -> str:
    limit, basis = case["limiting_hs_m"][n], case["basis"][n]
    if basis == NOT_JUDGED:
        return "?"
    marks = {STEEPEST: ">", RANGE: "^", CAPSIZE: "!", BOW_BURIED: "!", OFF_COURSE: "!"}
    marks |= {SURF_RIDING: "s", BROACHING: "b", BOW_DIVING: "d"}
    mark = "~" if basis == BEYOND else marks.get(case["governing"][n], "")
    return mark + fixed(limit, 1 + (limit < 1))
