"""The section of a free run's report on its course: a figure, and a table of its events."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hsmv_sim.api.run_result import RunResult
from hsmv_sim.assess.channel import spans
from hsmv_sim.assess.record import Series
from hsmv_sim.constants import KNOT
from hsmv_sim.parts.base.summary import reporters
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report.canvas import BLUE, envelope
from hsmv_sim.report.content import Grid
from hsmv_sim.report.episodes import (
    COLOURS,
    Episode,
    calm_speed_kn,
    helm_limit_deg,
    largest,
    when,
)
from hsmv_sim.report.stretches import Stretch, minute_about

CAPTION = "The course"
# The label of each history, and its unit in that of the series.
_HISTORIES = {
    "free_running/speed": ("speed, kn", KNOT),
    "motion/yaw": ("yaw, deg", 1.0),
    "steering/angle": ("helm, deg", 1.0),
    "motion/roll": ("roll, deg", 1.0),
}
_COLUMNS = {
    "top speed, kn": ("free_running/speed", KNOT),
    "off course, deg": ("steering/course_error", 1.0),
    "helm, deg": ("steering/angle", 1.0),
    "heel, deg": ("motion/roll", 1.0),
}
_LISTED = 6  # events of each kind in the table
_SHADED = 200  # events of each kind in the figure
_TRACK_POINTS = 1500
_STRAIGHT = 0.1  # a track narrower than this share of its length is drawn wider than it is


def course_table(result: RunResult, subject: Subject, episodes: Sequence[Episode]) -> Grid:
    """Count the events in words, and list the worst of each kind in the order of time."""
    sentences = [
        f"{sentence}."
        for key in ("free_running", "steering")
        if result.summaries[key]
        for sentence in reporters()[key].describe(result.summaries[key])
    ]
    listed = sorted(_worst_of_each_kind(episodes, _LISTED), key=lambda each: each.start)
    if len(listed) < len(episodes):
        sentences.append(f"The table has the {_LISTED} worst events of each kind.")
    columns = {heading: own for heading, own in _COLUMNS.items() if own[0] in subject.series}
    rows = [
        [
            each.kind,
            when(subject, each.start),
            f"{(each.stop - each.start) / subject.record.sample_rate_hz:.1f}",
            *(
                f"{largest(subject.series[name], each.start, each.stop)[1] / unit:.1f}"
                for name, unit in columns.values()
            ),
        ]
        for each in listed
    ]
    return Grid(
        "Events on the course", ("event", "from", "lasts, s", *columns), rows, " ".join(sentences)
    )


def _worst_of_each_kind(episodes: Sequence[Episode], most: int) -> list[Episode]:
    return [e for kind in COLOURS for e in [own for own in episodes if own.kind == kind][:most]]


def course_figure(subject: Subject, episodes: Sequence[Episode], stretch: Stretch) -> Figure:
    """Draw the track, and under it the whole histories beside those of one stretch."""
    names = [name for name in _HISTORIES if name in subject.series]
    figure = Figure((8.0, 2.7 + 1.15 * len(names)), 110, layout="constrained")
    parts: Any = figure.subfigures(2, 1, height_ratios=[2.2, 0.5 + 1.15 * len(names)])
    above, below = parts
    grid = below.subplots(len(names), 2, sharex="col", sharey="row", width_ratios=[3, 2])
    marked = _worst_of_each_kind(episodes, _SHADED)
    _draw_track(above.subplots(), subject, marked)

    rate, (start, stop) = subject.record.sample_rate_hz, minute_about(subject, stretch.focus)
    every, limit = max((stop - start) // 1000, 1), helm_limit_deg(subject.runs[0].vessel)
    levels = {
        "free_running/speed": [calm_speed_kn(subject.series)],
        "steering/angle": [-limit, limit],
    }
    for name, (whole, near) in zip(names, grid, strict=True):
        (label, unit), series = _HISTORIES[name], subject.series[name]
        first, low, high = envelope(series)
        times = (subject.first + first) / rate
        whole.fill_between(times, low / unit, high / unit, color=BLUE, linewidth=0.5)
        values = np.asarray(series[start:stop]) / unit
        near.plot(subject.times(start, stop)[::every], values[::every], color=BLUE)
        whole.set_ylabel(label, fontsize=8)
        for axes, span in ((whole, (0, subject.samples)), (near, (start, stop))):
            _shade(axes, subject, marked, *span)
            for level in levels.get(name, ()):
                axes.axhline(level, color="black", linestyle="--", linewidth=0.7)
        if np.ptp(ends := whole.get_ylim()) < 0.2:  # Rounding noise is not magnified.
            whole.set_ylim(np.mean(ends) - 0.1, np.mean(ends) + 0.1)
    grid[0, 0].set_title("the whole record; yaw and helm are positive to port")
    grid[0, 1].set_title(stretch.label)
    for axes in grid[-1]:
        axes.set_xlabel("time, s")
    keys: list[Any] = [
        Patch(color=colour, alpha=0.5, label=kind)
        for kind, colour in COLOURS.items()
        if any(each.kind == kind for each in marked)
    ]
    dashed = "speed in calm water" + ", and the helm's limits" * ("steering/angle" in names)
    keys.append(Line2D([], [], color="black", linestyle="--", linewidth=0.7, label=dashed))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def _shade(axes: Any, subject: Subject, episodes: Sequence[Episode], start: int, stop: int) -> None:
    rate, first = subject.record.sample_rate_hz, subject.first
    for kind, colour in reversed(COLOURS.items()):
        bars = [
            ((first + each.start) / rate, (each.stop - each.start) / rate)
            for each in episodes
            if each.kind == kind and each.start < stop and each.stop > start
        ]
        style = {"color": colour, "alpha": 0.3, "linewidth": 0.5}
        axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), **style)
    axes.set_xlim((first + start) / rate, (first + stop) / rate)


def _thinned(series: Series, start: int, stop: int, every: int) -> np.ndarray:
    blocks = spans(start, stop, every * max(2**16 // every, 1))
    kept = [np.asarray(series[first:last])[::every].copy() for first, last in blocks]
    return np.concatenate([*kept, series[stop - 1 : stop]])


def _draw_track(axes: Any, subject: Subject, episodes: Sequence[Episode]) -> None:
    every = max(subject.samples // _TRACK_POINTS, 1)

    def track(start: int, stop: int) -> np.ndarray:
        own = (subject.series[f"free_running/{axis}"] for axis in "xy")
        return np.column_stack([_thinned(series, start, stop, every) for series in own])

    tracks = [track(*span) for span in pairwise([0, *subject.record.joins, subject.samples])]
    for own in tracks:
        axes.plot(*own.T, color=BLUE, marker="o", markevery=[0], markersize=4)
    for kind, colour in reversed(COLOURS.items()):
        lines = [track(each.start, each.stop) for each in episodes if each.kind == kind]
        axes.add_collection(LineCollection(lines, colors=colour, lw=3, capstyle="round", zorder=3))
    along, across = np.ptp(np.vstack(tracks), axis=0)
    title = "the track, from the dot"
    if across > _STRAIGHT * along:
        axes.set_aspect("equal", "datalim")
    else:
        middle, half = (
            np.mean(axes.get_ylim()),
            max(0.6 * across, subject.runs[0].vessel.length / 2),
        )
        axes.set_ylim(middle - half, middle + half)
        title += "; the two axes differ in scale"
    axes.set(title=title, xlabel="along the first course, m", ylabel="to port, m")
