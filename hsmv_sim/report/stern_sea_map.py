"""Where a study's vessel surf-rides, broaches and dives its bow: by speed and heading."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Wedge

from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.operability_study.event_limits import marked
from hsmv_sim.operability_study.limits import NOT_JUDGED, STEEPEST
from hsmv_sim.report.canvas import BLUE, panels
from hsmv_sim.report.content import Grid

Json = dict[str, Any]

_WIDEST_DEG = 30.0  # a heading's sector is no wider, since the headings beyond it are not known
_LABELLED = 15.0, 5  # the narrowest sector and the most speeds that leave room for the figures
_HUB = 1.5  # the radius of the blank middle, in rings
_CLEAR = "0.93"


def stern_cases(variant: Json) -> list[Json]:
    return [case for case in variant["cases"] if case["stern_seas"]]


def stern_sea_table(variant: Json) -> Grid:
    rows = [
        [
            f"{case['speed_kn']:g}",
            f"{case['heading_deg']:g}°",
            *(marked(name, case["stern_seas"].get(name)) for name in EVENTS),
        ]
        for case in stern_cases(variant)
    ]
    remark = (
        "The significant wave height in metres "
        "above which each event exceeds its limit, at the worst period, whatever "
        "else limits the vessel first. > None up to the steepest sea. ^ None up to the end of the "
        "model's range. ! None before the vessel capsizes or is driven under. ? Not judged, as "
        "long-crested waves from dead astern cannot turn the vessel. * Not assessed."
    )
    return Grid(f"Stern seas: {variant['name']}", ("kn", "heading", *EVENTS), rows, remark)


def stern_sea_map(variant: Json) -> Figure:
    """Draw a polar diagram for each event, with a ring for each speed and the bow up."""
    cases = stern_cases(variant)
    speeds = sorted({case["speed_kn"] for case in cases})
    headings = [_signed(case["heading_deg"]) for case in variant["cases"]]
    astern = all(abs(_signed(case["heading_deg"])) < 90 for case in cases)
    figure, grid = panels(2, 2, 5.3 if astern else 8.2)
    highest = max(own["lowest_hs_m"] for case in cases for own in case["stern_seas"].values())
    colours = ScalarMappable(Normalize(0.0, highest or 1.0), colormaps["YlOrRd_r"])
    for axes, name in zip(grid, EVENTS, strict=False):
        for case in (case for case in cases if name in case["stern_seas"]):
            own, heading = case["stern_seas"][name], _signed(case["heading_deg"])
            outer, text = _HUB + speeds.index(case["speed_kn"]) + 1, marked(name, own)
            found = own["lowest_governing"] not in (STEEPEST, NOT_JUDGED)
            colour = colours.to_rgba(own["lowest_hs_m"]) if found else _CLEAR
            ink = "white" if found and own["lowest_hs_m"] < 0.3 * highest else "black"
            for side in {heading} | ({-heading} - set(headings)):
                start, end = _sector(side, headings)
                axes.add_patch(
                    Wedge((0, 0), outer, start - 90, end - 90, width=1, fc=colour, ec="w")
                )
                if end - start >= _LABELLED[0] and len(speeds) <= _LABELLED[1]:
                    _write(axes, (start + end) / 2, outer - 0.5, text, ink)
        _lay_out(axes, name, speeds, astern)
    _explain(figure, grid[-1], colours)
    return figure


def _signed(heading_deg: float) -> float:
    return 180 - (180 - heading_deg) % 360


def _sector(heading: float, headings: Sequence[float]) -> tuple[float, float]:
    """The headings that lie nearer to `heading` than to the study's others, or their images."""
    apart = (np.array([*headings, *np.negative(headings)]) - heading) % 360
    apart = apart[(apart > 1e-6) & (apart < 360 - 1e-6)]
    before, after = (each.min(initial=_WIDEST_DEG) / 2 for each in (360 - apart, apart))
    return heading - before, heading + after


def _write(axes: Any, heading_deg: float, radius: float, text: str, colour: str) -> None:
    angle = np.radians(heading_deg)
    place = radius * np.sin(angle), -radius * np.cos(angle)
    axes.text(*place, text, color=colour, fontsize=8, ha="center", va="center")


def _lay_out(axes: Any, name: str, speeds: Sequence[float], astern: bool) -> None:
    rim = _HUB + len(speeds)
    for angle in range(-60, 61, 30) if astern else range(0, 360, 30):
        _write(axes, angle, 1.1 * rim, f"{angle % 360}°", "0.3")
    for ring, speed in enumerate(speeds):
        _write(axes, 86 if astern else 165, _HUB + ring + 0.5, f"{speed:g}", BLUE)
    _write(axes, 86 if astern else 165, 1.1 * rim, "kn", BLUE)
    reach = 1.2 * rim
    axes.set(xlim=(-reach, reach), ylim=(-reach, 0.1 * rim if astern else reach), aspect="equal")
    axes.set_title(name, weight="bold")
    axes.set_axis_off()


def _explain(figure: Figure, axes: Any, colours: ScalarMappable) -> None:
    axes.set_axis_off()
    bar = axes.inset_axes((0.1, 0.85, 0.8, 0.06))
    figure.colorbar(
        colours, bar, orientation="horizontal", label="limiting wave height, m; dark is worse"
    )
    key = (
        "The bow is up, and each sector is the side from which\nthe waves come. Each ring is a "
        "speed in calm water.\n> none up to the steepest sea\n^ none up to the end of the model's "
        "range\n! none before the vessel capsizes or is driven under\n? not judged, as "
        "these waves cannot turn the vessel"
    )
    axes.text(0.1, 0.58, key, va="top", fontsize=8)
