"""A study, as the terminal shows it."""

import calendar
from collections.abc import Iterator
from typing import Any

from rich.console import Console

from hsmv_sim.assess import terms, wording
from hsmv_sim.cli.limit_tables import print_limits
from hsmv_sim.cli.screen import Screen, first_few, say
from hsmv_sim.cli.tables import fixed, print_table
from hsmv_sim.display import counted

Json = dict[str, Any]

_SEASONS = {"DJF": "Dec-Feb", "MAM": "Mar-May", "JJA": "Jun-Aug", "SON": "Sep-Nov"}
_MOST_SPEEDS, _MOST_CASES = 6, 8
_WINDOWS = {
    "can start, %": "start_percent",
    "mean wait, h": "wait_mean_h",
    "median wait, h": "wait_p50_h",
    "9 in 10 within, h": "wait_p90_h",
}


def study_screen(result: Json, console: Console) -> Screen:
    variants = result["variants"] or [result]
    several = len(variants) > 1
    # Without a climate, the limiting heights are the answer.
    limits_first = not (several or "days_lost" in result) and len(result["cases"]) <= _MOST_CASES

    def findings(whole: bool) -> None:
        if several:
            _print_variants(variants, console)
            return
        _print_findings(result, console)
        if limits_first:
            console.print()
            print_limits(result, result["period"], console)
        _print_permit(result, console, whole)

    def details() -> None:
        for own in variants:
            if several:
                say(console, f"{own['name']}: {_headline(own)}", style="bold")
                _print_findings(own, console)
                _print_permit(own, console, whole=True)
                console.print()
            if not limits_first:
                print_limits(own, result["period"], console)
            _print_details(own, result["period"], console)
            console.print()

    stored = "Stored in {}" if result["stored"] else "{} is unchanged, and holds its own criteria"
    headline = f"{len(variants)} variants are compared." if several else _headline(result)
    return Screen(headline, findings, details, _remarks(result), stored.format(result["file"]))


def _headline(own: Json) -> str:
    if own["operability_percent"] is None:
        return f"Limiting wave heights of {own['name']}."
    low, high = own["interval_percent"]
    interval = f" ({low:.1f} to {high:.1f})" if high - low > 0.05 else ""
    linear = own["by_basis"]["linear estimate"] > 50
    what = "Linear estimate of operability:" if linear else "Operability"
    courses = " on all courses" * (len(own["by_course"]) > 1)
    return f"{what} {own['operability_percent']:.1f} %{interval}{courses} at the best speed."


def _remarks(result: Json) -> Iterator[str]:
    """The reasons and caveats, each once. One that holds for some variants only names them."""
    variants, concerned = result["variants"] or [result], dict[str, list[str]]()
    for own in variants:
        comfort = own["comfort"]["caveats"] if own["comfort"] else ()
        texts = [*own["reasons"], *own["caveats"]]
        texts += [f"On comfort: {text}" for text in comfort if text not in texts]
        texts += own["windows"]["caveats"] if own["windows"] else []
        for text in dict.fromkeys(texts):
            concerned.setdefault(text, []).append(own["name"])
    for text, names in concerned.items():
        yield text if len(names) == len(variants) else f"{wording.joined(names)}: {text}"


def _governing(own: Json) -> str | None:
    """The cause of the most lost days, or without a climate that of the lowest limit."""
    if own["operability_percent"] is not None:
        return wording.cause(own["days_lost"][0]["criterion"]) if own["days_lost"] else None
    judged = [case for case in own["cases"] if set(case["basis"]) != {"not judged"}]
    lowest = min(judged, key=lambda case: case["lowest_hs_m"], default=None)
    return wording.cause(lowest["lowest_governing"]) if lowest else None


def _print_findings(own: Json, console: Console) -> None:
    if own["operability_percent"] is None:
        if governing := _governing(own):
            say(console, f"{governing} sets the lowest limit.", "Governing: ")
    elif own["days_lost"]:
        days = own["days_covered"]
        span = "days a year" if days > 365 else f"of the {days:.0f} days in those months"
        for n, lost in enumerate(own["days_lost"][:3]):
            text = f"{wording.cause(lost['criterion'])} costs {lost['days_a_year']:.1f} {span}."
            say(console, text, "Then: " if n else "Governing: ")
    if seasons := {name: v for name, v in (own.get("by_season") or {}).items() if v is not None}:
        shares = ", ".join(f"{_SEASONS[name]} {share:.1f} %" for name, share in seasons.items())
        say(console, f"{shares}.", "By season: ")
    if (comfort := own["comfort"]) and comfort["operability_percent"] is not None:
        say(
            console,
            f"{_comfort_title(comfort)}: {comfort['operability_percent']:.1f} % of the time.",
        )
    if windows := own["windows"]:
        say(console, _windows(windows))


def _comfort_title(comfort: Json) -> str:
    return f"Comfortable too, by {wording.joined([terms.SETS.get(n, n) for n in comfort['sets']])}"


def _windows(own: Json) -> str:
    window = f"A window of {own['window_h']:g} h"
    if own["start_percent"] is None:
        return f"{window} could not be counted."
    if own["wait_mean_h"] is None:
        return f"{window} can start at {own['start_percent']:.1f} % of the time."
    return (
        f"{window} can start at {own['start_percent']:.1f} % of the time. The mean wait is "
        f"{own['wait_mean_h']:.1f} h, and 9 waits in 10 are within {own['wait_p90_h']:.1f} h."
    )


def _permit_steps(permit: list[Json]) -> list[Json]:
    """The last row of each stretch of wave heights in which the same speeds are allowed."""
    return list({tuple(row["speeds_kn"]): row for row in permit if row["speeds_kn"]}.values())


def _print_permit(own: Json, console: Console, whole: bool) -> None:
    if not own["permit"]:
        return
    rows = []
    for row in _permit_steps(own["permit"]):
        barred = ", ".join(f"{speed:g}" for speed in row["barred_speeds_kn"])
        speed = f"{row['max_speed_kn']:g} kn" + f", not {barred}" * bool(barred)
        above = next((each for each in own["permit"] if each["hs_m"] > row["hs_m"]), None)
        slows = above and above["max_speed_kn"] != row["max_speed_kn"]
        rows.append(
            [speed, f"{row['hs_m']:g} m", above["governing_text"] if above and slows else ""]
        )
    console.print()
    if rows:
        shown, further = first_few(rows, _MOST_SPEEDS, whole)
        print_table(console, ("permit", "up to Hs", "then barred by"), shown, left=3)
        if further:
            console.print(f"... and {further} more steps, up to Hs {rows[-1][1]}")
    else:
        say(console, f"The permit allows no speed. {own['permit'][-1]['governing_text']}.")
    scope = own["permit_scope"]
    pointer = f" Read its {counted(len(scope['caveats']), 'caveat')} under --verbose."
    say(console, scope["covers"] + pointer * (bool(scope["caveats"]) and not whole))


def _print_variants(variants: list[Json], console: Console) -> None:
    def permit(own: Json) -> str:
        steps = _permit_steps(own["permit"] or [])
        return f"{steps[-1]['hs_m']:g} m at {steps[-1]['max_speed_kn']:g} kn" if steps else "-"

    columns = {
        "variant": [own["name"] for own in variants],
        "verdict": [own["verdict"] for own in variants],
        "operable, %": [fixed(own["operability_percent"], 1) for own in variants],
        "change": [fixed(own.get("change_points"), 1) for own in variants],
        "comfort, %": [fixed((o["comfort"] or {}).get("operability_percent"), 1) for o in variants],
        "windows, %": [fixed((o["windows"] or {}).get("start_percent"), 1) for o in variants],
        "permit's top Hs": [permit(own) for own in variants],
    }
    shown = {heading: cells for heading, cells in columns.items() if set(cells) != {"-"}}
    console.print()
    print_table(console, list(shown), zip(*shown.values(), strict=True), left=2)
    console.print()
    governed: dict[str, list[str]] = {}
    for own in variants:
        if governing := _governing(own):
            governed.setdefault(governing, []).append(own["name"])
    for governing, names in governed.items():
        which = "" if len(names) == len(variants) else f" for {wording.joined(names)}"
        say(console, f"{governing}.", f"Governing{which}: ")


def _print_details(own: Json, period: str, console: Console) -> None:
    if own["operability_percent"] is not None:
        say(console, f"The robustness index is {own['robustness_index']:.2f}.")
        for each in own["by_course"] if len(own["by_course"]) > 1 else ():
            share = each["operability_percent"]
            say(console, f"On course {each['course_deg']:g}° alone: {share:.1f} %")
    if (comfort := own["comfort"]) and comfort["operability_percent"] is None:
        console.print()
        print_limits(comfort | {"name": _comfort_title(comfort)}, period, console)
    if own["permit"]:
        _print_whole_permit(own, console)
    if windows := own["windows"]:
        months = [(calendar.month_abbr[n], m) for n, m in enumerate(windows["by_month"], 1) if m]
        rows = (
            [name, *(fixed(month[key], 1) for key in _WINDOWS.values())]
            for name, month in (*months, ("all", windows))
        )
        console.print(f"\nWindows of {windows['window_h']:g} h", style="bold")
        print_table(console, ("month", *_WINDOWS), rows, left=1)


def _print_whole_permit(own: Json, console: Console) -> None:
    def accelerations(found: Json | None) -> list[str]:
        if found is None:
            return ["", "", ""]
        rules = (
            fixed(found[f"{rule}_g"], 2)
            if found[f"{rule}_applies"]
            else f"({fixed(found[f'{rule}_g'], 2)})"
            for rule in ("dnv", "abs")
        )
        return [fixed(found["simulated_g"], 2), *rules]

    rows = [
        [
            row["governing_text"] if row["limited"] else "",
            f"{row['hs_m']:g}",
            ", ".join(f"{speed:g}" for speed in row["speeds_kn"]) or "none",
            *accelerations(row["acceleration"]),
        ]
        for row in own["permit"]
    ]
    headings = ("more speed is barred by", "Hs, m", "speeds, kn", "found, g", "DNV, g", "ABS, g")
    console.print("\nPermit", style="bold")
    print_table(console, headings, rows, left=1)
    scope = own["permit_scope"]
    say(console, f"{scope['acceleration_text']} (): outside the range of the rule's formula.")
    for text in scope["caveats"]:
        say(console, text, "- ")
    for rule in scope["rules"]:
        say(console, rule["text"], f"{rule['name']}: ")
