"""Figures of a voyage."""

import calendar
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hsmv_sim.api.voyage import VoyageResult
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.report.canvas import BAD, BLUE, GOOD, Figures, panels
from hsmv_sim.report.phrases import moment

Json = dict[str, Any]

MOST_LISTED = 24  # the most sailings that are listed; more are drawn as a calendar
_DAYS = {"on time": GOOD, "late": "#f9a825", "in doubt": "0.7", "cancelled": BAD}
_EVENTS = dict(zip(EVENTS, ("#f9a825", "#6a1b9a", "0.65"), strict=True))


def shown_sailing(result: VoyageResult) -> Json:
    """The sailing whose history is stored, or else the first."""
    return next((each for each in result.departures if each.get("stored")), result.departures[0])


def voyage_figures(result: VoyageResult) -> Figures:
    departures, shown = result.departures, shown_sailing(result)
    figures: Figures = {}
    if len(departures) > MOST_LISTED:
        figures["calendar"] = "The worst sailing of each day", partial(_calendar, departures)
    title = f"The track of the sailing of {moment(shown['start_local'])}"
    figures["track"] = (
        title if shown["track"] else "The route",
        partial(_track, result.route, shown["track"]),
    )
    if shown["track"]:
        figures["passage"] = (
            "Sea, speed and seasickness on the way",
            partial(_passage, shown["track"]),
        )
    return figures


def _track(route: Json, track: list[Json]) -> Figure:
    figure, (axes,) = panels(height=3.6 if track else 2.6)
    east, north = route["longitude_deg"], route["latitude_deg"]
    axes.plot(east, north, color="0.4")
    if track:
        x, y, used = (
            [own[key] for own in track] for key in ("longitude_deg", "latitude_deg", "utilisation")
        )
        style = {"cmap": "RdYlGn_r", "vmin": 0, "vmax": 100, "zorder": 3, "edgecolors": "0.3"}
        x = np.unwrap([east[0], *x], period=360)[1:].tolist()
        dots = axes.scatter(x, y, 70, 100 * np.array(used), **style)
        figure.colorbar(dots, label="governing criterion, % of its limit", shrink=0.8)
    for word, n in (("start", 0), ("end", -1)):
        axes.annotate(word, (east[n], north[n]), (6, 0), textcoords="offset points")
    axes.set_aspect(1 / max(np.cos(np.radians(np.mean(north))), 0.05), "datalim")
    axes.set(xlabel="longitude, degrees east", ylabel="latitude, degrees north")
    return figure


def _passage(track: list[Json]) -> Figure:
    """Plot the sea, speed, utilisation and dose against time, with a gap for each stop."""
    figure, (sea, speed, used, dose) = panels(4, 1, 4.8, sharex=True)
    starts = np.array([own["time_h"] for own in track])
    ends = starts + [own["duration_s"] / 3600 for own in track]
    hours = np.column_stack([starts, ends]).ravel()
    stops = 2 * (1 + np.flatnonzero(starts[1:] - ends[:-1] > 1e-6))

    def steps(axes: Axes, values: list[float], **style: Any) -> None:
        points = (np.insert(own, stops, np.nan) for own in (hours, np.repeat(values, 2)))
        axes.plot(*points, **style)

    for axes, key, scale, label in (
        (sea, "hs_m", 1, "significant\nwave height, m"),
        (speed, "speed_kn", 1, "speed, kn"),
        (used, "utilisation", 100, "% of the\ngoverning limit"),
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
    dose.set(ylabel="seasickness, %", xlabel="hours from the departure", ylim=(0, None))
    return figure


def _calendar(departures: list[Json]) -> Figure:
    months = list(dict.fromkeys(each["start_local"][:7] for each in departures))
    days = np.full((len(months), 31), np.nan)
    for each in departures:
        state = 3 if each["passed"] is False else 2
        state = int(not each["on_time"]) if each["status"] == "sailed" and each["passed"] else state
        at = months.index(each["start_local"][:7]), int(each["start_local"][8:10]) - 1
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
