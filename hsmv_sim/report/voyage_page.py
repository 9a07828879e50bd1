"""The report of a voyage."""

import calendar
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hsmv_sim.api.voyage import VoyageResult
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.display import number
from hsmv_sim.report.canvas import BAD, BLUE, GOOD, Figures, panels
from hsmv_sim.report.content import Grid, Page
from hsmv_sim.voyages.sailing import free_running_in_words, share_of_limit

Json = dict[str, Any]
_SUMMARY = {
    "sailings": "departures",
    "sailed, %": "sailed_percent",
    "on time, %": "on_time_percent",
    "delay, min": "delay_min",
    "fuel, kg": "fuel_kg",
    "vomiting, %": "vomiting_percent",
    "comfortable, %": "comfortable_percent",
}
_DAYS = {"on time": GOOD, "late": "#f9a825", "not judged": "0.7", "cancelled": BAD}
_EVENTS = dict(zip(EVENTS, ("#f9a825", "#6a1b9a", "0.65"), strict=True))
_MOST_LISTED = 24  # the most sailings that are listed; more are summarised by month


def voyage_page(result: VoyageResult) -> Page:
    departures = result.departures
    shown = next((each for each in departures if each.get("stored")), departures[0])
    figures: Figures = {}
    if len(departures) > _MOST_LISTED:
        figures["calendar"] = "The worst sailing of each day", partial(_calendar, departures)
    if shown["track"]:
        track = partial(_track, result.route, shown["track"])
        figures["track"] = f"The track of {shown['start']}", track
        figures["passage"] = (
            "Sea, speed and dose along the track",
            partial(_passage, shown["track"]),
        )
    headline, reasons = _single(shown) if len(departures) == 1 else _several(result.variants[0])
    return Page(
        result.variants[0]["name"],
        f"{result.route['name']}, {result.distance_nmi:.1f} nmi.",
        headline,
        " ".join([*reasons, *(f"Caveat: {text}" for text in result.caveats)]),
        {"pass": "good", "fail": "bad" if len(departures) == 1 else ""}.get(result.verdict, ""),
        list(_tables(result, shown)),
        figures,
        result.warnings,
        result.notes,
    )


def _single(departure: Json) -> tuple[str, list[str]]:
    if not departure["arrival"]:
        doubt = departure.get("verdict") == "not judged"
        return "Not judged, so not sailed" if doubt else "Cancelled", [departure["reason"]]
    reasons, worst = list(departure.get("reasons", ())), departure["worst_leg"]
    if worst["governing"]:
        reasons.append(
            f"Governing: {worst['governing']}, at {worst['utilisation']:.0%} of its limit on leg "
            f"{worst['leg']}."
        )
    if causes := dict.fromkeys(filter(None, (own.get("slowed_by") for own in departure["track"]))):
        reasons.append(f"The speed is changed for {', '.join(causes)}.")
    if free := departure.get("free_running"):
        reasons.append(free_running_in_words(free))
    if doses := departure.get("doses"):
        name = max(doses, key=doses.get)
        reasons.append(f"The passage as a whole is at {share_of_limit(doses[name], name)}.")
    if (comfort := departure.get("comfort")) and comfort["governing"]:
        used = share_of_limit(comfort["utilisation"], comfort["governing"])
        reasons.append(f"Comfort is at {used}.")
    return f"Arrives at {departure['arrival']}", reasons or ["The sea is calm."]


def _several(variant: Json) -> tuple[str, list[str]]:
    summary = variant["summary"]
    if summary["sailed_percent"] is None:
        return "No sailing could be judged", variant["reasons"]
    best = variant["best_departure"]
    return (
        f"{number(summary['sailed_percent'])} % of the departures sail, and "
        f"{number(summary['on_time_percent'])} % are on time",
        [
            *([f"The best departure is {best}."] if best else []),
            f"Simulated in full: {', '.join(variant['simulated_in_full']) or 'none'}.",
        ],
    )


def _tables(result: VoyageResult, shown: Json) -> Iterator[Grid]:
    first, departures = result.variants[0], result.departures
    if len(result.variants) > 1:
        yield _summaries("Variants", [(own["name"], own["summary"]) for own in result.variants])
    if len(departures) > _MOST_LISTED:
        months = [(own["month"], own) for own in first["by_month"]]
        yield _summaries("By month", [*months, ("all", first["summary"])])
    else:
        keys = ("duration_h", "delay_min", "fuel_kg", "co2_kg", "vomiting_percent")
        rows = [
            [
                each["start"],
                each["reason"] or each["status"],
                *(number(each.get(key)) for key in keys),
                each["comfort"]["verdict"] if each.get("comfort") else number(None),
            ]
            for each in departures
        ]
        headings = ("hours", "delay, min", "fuel, kg", "CO₂, kg", "vomiting, %", "comfort")
        yield Grid("Sailings", ("departure", "", *headings), rows)
    for title, key in (
        ("Why sailings are not sailed", "cancelled_by"),
        ("Comfort limits that are exceeded; these cancel no sailing", "uncomfortable_by"),
    ):
        if len(departures) > 1 and (counts := first["summary"].get(key)):
            yield Grid(title, ("cause", "sailings"), [[c, str(n)] for c, n in counts.items()])
    if shown.get("points"):
        rows = [[name, *map(number, own.values())] for name, own in shown["points"].items()]
        doses = ("point", "MSDV, m/s^1.5", "vomiting, %", "VDV, m/s^1.75", "A(8), m/s²")
        yield Grid(f"Vertical doses of {shown['start']}", doses, rows)


def _summaries(title: str, named: list[tuple[str, Json]]) -> Grid:
    return Grid(
        title,
        ("", *_SUMMARY),
        [[name, *(number(own.get(key)) for key in _SUMMARY.values())] for name, own in named],
    )


def _track(route: Json, track: list[Json]) -> Figure:
    figure, (axes,) = panels(height=4.2)
    east, north = route["longitude_deg"], route["latitude_deg"]
    axes.plot(east, north, color="0.4")
    x, y, used = (
        [own[key] for own in track] for key in ("longitude_deg", "latitude_deg", "utilisation")
    )
    dots = axes.scatter(
        np.unwrap([east[0], *x], period=360)[1:],
        y,
        70,
        100 * (1 - np.array(used)),
        cmap="RdYlGn",
        vmin=0,
        vmax=100,
        zorder=3,
        edgecolors="0.3",
    )
    figure.colorbar(dots, label="margin to the governing limit, %", shrink=0.8)
    for word, n in (("start", 0), ("end", -1)):
        axes.annotate(word, (east[n], north[n]), (6, 0), textcoords="offset points")
    axes.set_aspect(1 / max(np.cos(np.radians(np.mean(north))), 0.05), "datalim")
    axes.set(xlabel="longitude, ° E", ylabel="latitude, ° N")
    return figure


def _passage(track: list[Json]) -> Figure:
    """Plot the sea, speed, utilisation and dose against time, with a gap for each stop."""
    figure, (sea, speed, used, dose) = panels(4, 1, 5.6, sharex=True)
    starts = np.array([own["time_h"] for own in track])
    ends = starts + [own["duration_s"] / 3600 for own in track]
    hours = np.column_stack([starts, ends]).ravel()
    stops = 2 * (1 + np.flatnonzero(starts[1:] - ends[:-1] > 1e-6))

    def steps(axes: Axes, values: list[float], **style: Any) -> None:
        points = (np.insert(own, stops, np.nan) for own in (hours, np.repeat(values, 2)))
        axes.plot(*points, **style)

    for axes, key, scale, label in (
        (sea, "hs_m", 1, "Hs, m"),
        (speed, "speed_kn", 1, "speed, kn"),
        (used, "utilisation", 100, "governing\nlimit, %"),
    ):
        values = [float(scale * own[key]) for own in track]
        steps(axes, values, color=BLUE)
        axes.set(ylabel=label, ylim=(0, 1.15 * max(*values, 100 * (scale > 1)) or 1))
    events = [own.get("stern_seas", {}) for own in track]
    for name, colour in _EVENTS.items():
        if any(name in own for own in events):
            values = [100 * own.get(name, np.nan) for own in events]
            steps(used, values, color=colour, linestyle="--", linewidth=1.5, label=name)
    if any(events):
        figure.legend(loc="outside upper center", ncols=len(_EVENTS))
    used.axhline(100, color=BAD, linewidth=1)
    sick = np.minimum([0, *(own["msdv"] / 3 for own in track)], 100)
    dose.plot(hours, np.repeat(sick, 2)[1:-1], color=BLUE)
    dose.set(ylabel="vomiting, %", xlabel="hours from the departure", ylim=(0, None))
    return figure


def _calendar(departures: list[Json]) -> Figure:
    months = list(dict.fromkeys(each["start"][:7] for each in departures))
    days = np.full((len(months), 31), np.nan)
    for each in departures:
        state = 3 if each["passed"] is False else 2
        state = int(not each["on_time"]) if each["status"] == "sailed" and state == 2 else state
        at = months.index(each["start"][:7]), int(each["start"][8:10]) - 1
        days[at] = np.fmax(days[at], state)
    figure, (axes,) = panels(height=1.4 + min(0.24 * len(months), 9))
    colours = ListedColormap(list(_DAYS.values()))
    axes.pcolormesh(
        np.arange(32) + 0.5,
        np.arange(len(months) + 1) - 0.5,
        days,
        cmap=colours,
        vmin=-0.5,
        vmax=3.5,
        edgecolors="white",
    )
    axes.set_yticks(
        range(len(months)), [f"{calendar.month_abbr[int(m[5:])]} {m[:4]}" for m in months]
    )
    axes.invert_yaxis()
    axes.grid(False)
    axes.set_xlabel("day of the month")
    figure.legend(
        handles=[Patch(color=c, label=n) for n, c in _DAYS.items()],
        loc="outside upper center",
        ncols=4,
    )
    return figure
