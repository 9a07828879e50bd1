"""Figures of an operability study."""

import calendar
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hsmv_sim.api.operability import OperabilityResult
from hsmv_sim.operability_study.allowed import Seas
from hsmv_sim.operability_study.periods import nearest_of
from hsmv_sim.operability_study.shares import NOT_JUDGED
from hsmv_sim.report.canvas import BAD, GOOD, Figures, legend, panels
from hsmv_sim.report.particulars import drawings
from hsmv_sim.report.phrases import PERIODS
from hsmv_sim.report.stern_sea_map import stern_cases, stern_sea_map
from hsmv_sim.sea.climate import Climate

Json = dict[str, Any]

_MOST_SPEEDS = 6  # the most speeds that the figure of limits shows


def judged_variants(result: OperabilityResult) -> dict[str, Json]:
    """The variants of which anything is judged, by the suffix of their figures' names."""
    judged = [own for own in result.variants if is_judged(own)]
    return {f"-{n + 1}" * bool(n): own for n, own in enumerate(judged)}


def is_judged(own: Json) -> bool:
    return any(set(case["basis"]) != {NOT_JUDGED} for case in own["cases"])


def study_figures(result: OperabilityResult) -> Figures:
    study, judged = result._study, judged_variants(result)
    shared = [own for own in judged.values() if own["operability_percent"] is not None]
    figures: Figures = {}
    for suffix, own in judged.items():
        whose = f": {own['name']}" * bool(study.spec.variant)
        figures[f"limits{suffix}"] = f"Limiting wave heights{whose}", partial(_limits, result, own)
        if own["permit"]:
            figures[f"permit{suffix}"] = f"The permit as a curve{whose}", partial(_permit, own)
        if len(study.spec.headings_deg) > 2:
            figures[f"polar{suffix}"] = f"By speed and heading{whose}", partial(_polar, own)
        if stern_cases(own):
            figures[f"stern-seas{suffix}"] = (
                f"Surf-riding, broaching and bow diving by speed and heading{whose}",
                partial(stern_sea_map, own),
            )
    if shared and shared[0]["by_month"]:
        figures["months"] = "Operability by month", partial(_months, shared)
    if len(shared) > 1:
        figures["variants"] = "Operability of the variants by speed", partial(_side_by_side, shared)
    return figures | drawings(dict(zip(study.names, study.vessels, strict=True)))


def _permit(own: Json) -> Figure:
    """Draw the highest speed as steps, and a bar for each speed up to the sea that ends it."""
    figure, (axes,) = panels(height=2.5)
    permit, speeds = own["permit"], own["permit_scope"]["by_speed"]
    edges = [0.0, *(row["hs_m"] for row in permit)]
    highest = [row["max_speed_kn"] or 0.0 for row in permit]
    axes.stairs(highest, edges, color=GOOD, linewidth=2, baseline=None, label="highest speed")
    for each in (each for each in speeds if each["hs_m"]):
        label = "a speed that passes, up to its dot"
        ends, style = [0, each["hs_m"]], {"markevery": [1], "color": "0.35", "linewidth": 0.8}
        axes.plot(ends, [each["speed_kn"]] * 2, "o:", label=label, **style)
    allowed = [row["hs_m"] for row in permit if row["max_speed_kn"] is not None]
    last, right = max(allowed, default=0.0), 1.05 * edges[-1]
    beyond = axes.axvspan(last, right, color=BAD, alpha=0.15, linewidth=0, label="no speed passes")
    top = 1.15 * max(each["speed_kn"] for each in speeds) or 1.0
    axes.set(
        xlabel="significant wave height, m", ylabel="speed, kn", xlim=(0, right), ylim=(0, top)
    )
    legend(figure, [axes.patches[0], *axes.lines[:1], beyond], loc="outside upper center", ncols=3)
    return figure


def _cells(result: OperabilityResult, climate: Climate, top: float) -> tuple[Any, Any, Any]:
    """The period, height and share of the time of each cell of the climate that can be drawn."""
    seas, periods = Seas.of(result._study, climate), result._study.periods
    period = seas.period[np.arange(len(seas.parts)), seas.parts.argmax(axis=1)]
    known = np.isfinite(period)
    classes = np.any(climate.hs_high > climate.hs_low)
    heights = climate.hs if classes else np.round(climate.hs / top * 20) * top / 20
    places = periods[nearest_of(periods, period[known])] + 1j * heights[known]
    cells, which = np.unique(places, return_inverse=True)
    return cells.real, cells.imag, np.bincount(which, climate.probability[known])


def _limits(result: OperabilityResult, own: Json) -> Figure:
    study, speeds = result._study, result._study.spec.speeds_kn[:_MOST_SPEEDS]
    columns = 2 if len(speeds) == 4 else min(len(speeds), 3)
    rows = -(-len(speeds) // columns)
    figure, grid = panels(rows, columns, 0.9 + 2.7 * rows, sharex=True, sharey=True)
    top = 1.1 * np.max([case["limiting_hs_m"] for case in own["cases"]]) + 1e-3
    if (climate := study.climate) is not None:
        common = climate.probability >= 1e-3 * climate.probability.max()
        top = max(
            1.2 * float(climate.hs_high[common].max()),
            min(top, 1.3 * own["cases"][0]["lowest_hs_m"]),
        )
    colours = colormaps["turbo"](np.linspace(0.05, 0.95, len(study.spec.headings_deg)))
    for axes, speed in zip(grid, speeds, strict=False):
        if climate is not None:
            period, hs, shares = _cells(result, climate, top)
            sizes = 500 / columns * shares / shares.max(initial=1e-9)
            axes.scatter(period, hs, sizes, "0.8", linewidths=0)
        cases = (case for case in own["cases"] if case["speed_kn"] == speed)
        for case, colour in zip(
            sorted(cases, key=lambda c: -c["heading_deg"]), colours, strict=True
        ):
            label = f"{case['heading_deg']:g}°"
            axes.plot(case["period_s"], case["limiting_hs_m"], ".-", color=colour, label=label)
        axes.plot(study.periods, result.steepest_hs_m, "k:", label="steepest sea")
        if (most := study.spec.max_hs_m) is not None:
            axes.axhline(most, color="black", linestyle="--", label="operator's limit")
        axes.set(title=f"{speed:g} kn", ylim=(0, top))
    for axes in grid[len(speeds) :]:
        axes.set_axis_off()
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=8)
    figure.supxlabel(f"{PERIODS[study.period_kind]} of the waves, s", fontsize=9)
    figure.supylabel("significant wave height, m", fontsize=9)
    return figure


def _polar(own: Json) -> Figure:
    figure, (axes,) = panels(height=3.6, subplot_kw={"projection": "polar"})
    climate = own["operability_percent"] is not None
    for speed in dict.fromkeys(case["speed_kn"] for case in own["cases"]):
        values = {
            case["heading_deg"] % 360: case["operability_percent" if climate else "lowest_hs_m"]
            or 0
            for case in own["cases"]
            if case["speed_kn"] == speed
        }
        values = {-heading % 360: value for heading, value in values.items()} | values
        angles = sorted(values)
        if max(np.diff([*angles, angles[0] + 360])) <= 90:  # no side is left out
            angles.append(angles[0])
        radii = [values[angle] for angle in angles]
        axes.plot(np.radians(angles), radii, ".-", label=f"{speed:g} kn")
    axes.set_theta_zero_location("S")
    axes.set_ylim(0, 100 if climate else None)
    what = "operability, %" if climate else "limiting wave height, m"
    axes.set_title(f"{what}, by the side from which the waves come; the bow is up")
    figure.legend(loc="outside right center")
    return figure


def _months(variants: list[Json]) -> Figure:
    figure, (axes,) = panels(height=2.3)
    width = 0.8 / len(variants)
    for n, own in enumerate(variants):
        shares = [np.nan if share is None else share for share in own["by_month"]]
        axes.bar(np.arange(12) - 0.4 + (n + 0.5) * width, shares, width).set_label(own["name"])
    axes.set_xticks(range(12), list(calendar.month_abbr)[1:])
    axes.set(ylabel="operability, %", ylim=(0, 100))
    legend(figure, axes.containers * (len(variants) > 1), loc="outside upper center", ncols=4)
    return figure


def _side_by_side(variants: list[Json]) -> Figure:
    figure, (axes,) = panels(height=2.3)
    for own in variants:
        pairs = sorted((each["speed_kn"], each["operability_percent"]) for each in own["by_speed"])
        axes.plot(*np.transpose(pairs), "o-", label=own["name"])
    axes.set(xlabel="speed, kn", ylabel="operability at that speed, %", ylim=(0, 100))
    legend(figure, axes.lines, loc="outside upper center", ncols=4)
    return figure
