"""Where a study's vessel surf-rides, broaches and dives its bow: by speed and heading."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.operability_study.event_limits import marked
from hsmv_sim.operability_study.limits import STEEPEST
from hsmv_sim.report.canvas import panels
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
        "The Hs in metres above which each event exceeds its limit, at the worst period, whatever "
        "else limits the vessel first. > None up to the steepest sea. ^ None up to the end of the "
        "model's range. ! None before the vessel capsizes or is driven under. * Not assessed."
    )
    return Grid(f"Stern seas: {variant['name']}", ("kn", "heading", *EVENTS), rows, remark)


def stern_sea_map(variant: Json) -> Figure:
    """Draw a polar diagram for each event, with a ring for each speed and the bow up."""
    cases = stern_cases(variant)
    speeds = sorted({case["speed_kn"] for case in cases})
    headings = [_signed(case["heading_deg"]) for case in variant["cases"]]
    astern = all(abs(_signed(case["heading_deg"])) < 90 for case in cases)
    figure, grid = panels(2, 2, 4.9 if astern else 7.6, subplot_kw={"projection": "polar"})
    found = [own for case in cases for own in case["stern_seas"].values()]
    colours = ScalarMappable(
        Normalize(0.0, max(own["lowest_hs_m"] for own in found) or 1.0), colormaps["YlOrRd_r"]
    )
    for axes, name in zip(grid, EVENTS, strict=False):
        for case in cases:
            own, heading = case["stern_seas"].get(name), _signed(case["heading_deg"])
            ring = _HUB + speeds.index(case["speed_kn"])
            for side in {heading} | ({-heading} - set(headings)) if own else ():
                start, end = _sector(side, headings)
                clear = own["lowest_governing"] == STEEPEST
                colour = _CLEAR if clear else colours.to_rgba(own["lowest_hs_m"])
                angle, width = np.radians([(start + end) / 2, end - start])
                axes.bar(angle, 1, width, ring, color=colour, edgecolor="white", linewidth=0.8)
                if end - start >= _LABELLED[0] and len(speeds) <= _LABELLED[1]:
                    dark = not clear and colours.norm(own["lowest_hs_m"]) < 0.35
                    keys = {"ha": "center", "va": "center", "color": "white" if dark else "black"}
                    axes.text(angle, ring + 0.5, marked(name, own), fontsize=8, **keys)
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


def _lay_out(axes: Any, name: str, speeds: Sequence[float], astern: bool) -> None:
    axes.set_theta_zero_location("S")
    angles = np.arange(-60, 61, 30) if astern else np.arange(0, 360, 30)
    axes.set_thetagrids(angles, [f"{angle % 360}°" for angle in angles], fontsize=8)
    axes.set(ylim=(0, _HUB + len(speeds)), yticks=[])
    axes.grid(False)
    axes.spines[:].set_visible(False)
    for ring, speed in enumerate(speeds):
        place, text = _HUB + ring + 0.5, f"{speed:g}" + " kn" * (speed == speeds[-1])
        angle = np.pi / 2 if astern else np.pi
        axes.text(angle, place, text, fontsize=8, ha="center", va="center", color="0.3")
    if astern:
        axes.set_thetalim(-np.pi / 2, np.pi / 2)
    axes.text(0, 0.1 * _HUB * astern, name, ha="center", va="center", weight="bold")


def _explain(figure: Figure, spare: Any, colours: ScalarMappable) -> None:
    """Put the scale and the key in the place of the `spare` axes."""
    axes = figure.add_subplot(spare.get_subplotspec())
    spare.remove()
    axes.set_axis_off()
    bar = axes.inset_axes((0.1, 0.7, 0.8, 0.06))
    figure.colorbar(colours, bar, orientation="horizontal", label="limiting Hs, m; dark is worse")
    key = (
        "The bow is up, and each sector is the side from which\nthe waves come. Each ring is a "
        "speed in calm water.\n> none up to the steepest sea\n^ none up to the end of the model's "
        "range\n! none before the vessel capsizes or is driven under"
    )
    axes.text(0.1, 0.46, key, va="top", fontsize=8)
