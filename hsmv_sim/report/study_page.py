"""The report of an operability study."""

import calendar
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hsmv_sim.api.operability import OperabilityResult
from hsmv_sim.display import number
from hsmv_sim.operability_study.allowed import Seas
from hsmv_sim.operability_study.headings import folded
from hsmv_sim.operability_study.limits import highest_sea
from hsmv_sim.operability_study.periods import nearest_of
from hsmv_sim.operability_study.shares import LINEAR, NOT_JUDGED
from hsmv_sim.report.canvas import Figures, panels
from hsmv_sim.report.content import Grid, Page
from hsmv_sim.report.stern_sea_map import stern_cases, stern_sea_map, stern_sea_table
from hsmv_sim.sea.climate import Climate

Json = dict[str, Any]


_METHODS = {
    "auto": "with each limit found by simulation",
    "time": "with every sea simulated",
    "frequency": "estimated with the linear model",
}
_MOST_SPEEDS = 6  # the most speeds that the figure of limits shows


def study_page(result: OperabilityResult) -> Page:
    study, first = result._study, result.variants[0]
    judged = [own for own in result.variants if _is_judged(own)]
    shared = [own for own in judged if own["operability_percent"] is not None]
    figures: Figures = {}
    for n, own in enumerate(judged):
        suffix, whose = f"-{n + 1}" * bool(n), f": {own['name']}" * bool(study.spec.variant)
        figures[f"limits{suffix}"] = f"Limiting wave heights{whose}", partial(_limits, result, own)
        if len(study.spec.headings_deg) > 2:
            figures[f"polar{suffix}"] = (
                f"Polar plot by speed and heading{whose}",
                partial(_polar, own),
            )
        if stern_cases(own):
            figures[f"stern-seas{suffix}"] = (
                f"Surf-riding, broaching and bow diving by speed and heading{whose}",
                partial(stern_sea_map, own),
            )
    if shared and shared[0]["by_month"]:
        figures["months"] = "Operability by month", partial(_months, shared)
    if len(shared) > 1:
        figures["variants"] = "Operability of the variants by speed", partial(_side_by_side, shared)
    verdict, reason = _headline(result)
    caveats = [
        f"{own['name']}: {text}" if study.spec.variant else text
        for own in result.variants
        for text in own["caveats"]
        if text not in own["reasons"]
    ]
    said = [[text] for text in (*result.verdict.reasons, *caveats)]
    tables = [Grid("Reasons and caveats", (f"Verdict: {result.verdict.status}",), said)] * bool(
        said
    )
    tables += [_shares(shared)] if shared else []
    tables += [_comfort(result.variants)] if study.spec.comfort else []
    tables += [stern_sea_table(own) for own in judged if stern_cases(own)]
    return Page(
        title=" and ".join(study.names),
        subtitle=f"Operability in transit, {_METHODS[study.spec.domain]}."
        + (f" Climate: {study.spec.climate}." if study.climate else ""),
        verdict=verdict,
        reason=f"{first['name']}: {reason}" if study.spec.variant else reason,
        tone="bad" if result.verdict.passed is False else "",
        tables=[*tables, *(_bridge(result, own) for own in judged)],
        figures=figures,
        warnings=result.warnings,
        notes=result.notes,
    )


def _is_judged(own: Json) -> bool:
    return any(set(case["basis"]) != {NOT_JUDGED} for case in own["cases"])


def _headline(result: OperabilityResult) -> tuple[str, str]:
    own = result.variants[0]
    if not _is_judged(own):
        return "Not judged", "Nothing can be judged, so there is no figure."
    if (percent := own["operability_percent"]) is None:
        return "Limiting wave heights", "The study has no climate."
    (low, high), days = own["interval_percent"], own["days_covered"]
    verdict = f"Operable {percent:.1f} % of the time"
    verdict += ", by a linear estimate" * (own["by_basis"][LINEAR] > 50)
    span = "days a year" if days > 365 else f"of the {days:.0f} days in the climate's months"
    reason = f"That is {days * percent / 100:.0f} {span}, at the best speed for each sea"
    reason += f" (interval {low:.1f} to {high:.1f} %)." if high - low > 0.05 else "."
    if len(own["by_course"]) > 1:
        alone = (
            f"{e['operability_percent']:.1f} % on {e['course_deg']:g}°" for e in own["by_course"]
        )
        reason += f" Every course must be sailable; each alone gives {', '.join(alone)}."
    if own["days_lost"]:
        reason += f" The chief cause of lost days is: {own['days_lost'][0]['criterion']}."
    return verdict, reason


def _shares(variants: list[Json]) -> Grid:
    rows = [
        [
            own["name"],
            f"{own['operability_percent']:.1f}",
            "–" if own["change_points"] is None else f"{own['change_points']:+.1f}",
            f"{own['by_basis']['simulated']:.0f}",
            number(own["robustness_index"]),
            "; ".join(f"{e['days_a_year']:.0f} to {e['criterion']}" for e in own["days_lost"][:2]),
        ]
        for own in variants
    ]
    headings = (
        "vessel",
        "operable, %",
        "change, points",
        "of which simulated, %",
        "robustness",
        "days lost",
    )
    return Grid("Operability", headings, rows)


def _comfort(variants: list[Json]) -> Grid:
    rows, caveats = [], []
    for own in variants:
        comfort = own["comfort"]
        percent, lost = comfort["operability_percent"], comfort.get("days_lost", [])
        lowest = min(comfort["cases"], key=lambda case: case["lowest_hs_m"])
        rows.append(
            [
                own["name"],
                "–" if percent is None else f"{percent:.1f}",
                number(lowest["lowest_hs_m"]) if _is_judged(comfort) else "–",
                lost[0]["criterion"] if lost else lowest["lowest_governing"],
            ]
        )
        caveats += [text for text in comfort["caveats"] if text not in own["caveats"]]
    remark = (
        f"The time in which the vessel is operable and also meets {', '.join(comfort['sets'])}. "
        "Comfort does not enter the verdict."
    )
    headings = ("vessel", "comfortable, %", "lowest limiting Hs, m", "chiefly limited by")
    return Grid("Comfort", headings, rows, " ".join([remark, *dict.fromkeys(caveats)]))


def _bridge(result: OperabilityResult, own: Json) -> Grid:
    """Tabulate the speeds allowed at each Hs and heading, by the lowest limit over the periods."""
    study, tops = result._study, [case["lowest_hs_m"] for case in own["cases"]]
    columns = _heading_columns(study.spec.headings_deg)
    modelled = highest_sea(study.vessels[result.variants.index(own)].length, study.spec.depth_m)
    usual = max(float(np.median(tops)), min(max(tops), modelled) / 4) or 1.0
    step = min((0.025, 0.05, 0.1, 0.25, 0.5, 1.0), key=lambda each: abs(np.log(5 * each / usual)))
    rows = []
    for hs in step * np.arange(1, 33):
        allowed = [case for case in own["cases"] if hs <= min(case["lowest_hs_m"], modelled)]
        cells = [_speeds_allowed(allowed, headings) for headings in columns.values()]
        rows.append([f"{hs:g}", *(cell or "–" for cell in cells)])
        if not allowed:
            break
    remark = (
        f"Speeds in knots that meet the criteria at every {study.period_kind.capitalize()} from "
        f"{study.periods[0]:g} to {study.periods[-1]:g} s. 180° is head seas."
    )
    if len(columns) < len(study.spec.headings_deg):
        remark += " Each column holds for all the study's headings within 15° of it."
    if any(case["not_assessed"] for case in own["cases"]):
        remark += " * Surf-riding, broaching or bow diving is not assessed."
    if stern_cases(own):
        remark += (
            " In seas from abaft the beam only the listed speeds are allowed: a lower one, or one "
            "between two of them, may be nearer to that of the waves."
        )
    if any(LINEAR in case["basis"] and case["lowest_hs_m"] for case in own["cases"]):
        remark += " These are linear estimates: simulate before sailing by them."
    title = f"For the bridge: {own['name']}"
    return Grid(title, ("Hs, m", *(f"{heading:g}°" for heading in columns)), rows, remark, True)


def _heading_columns(headings: Sequence[float]) -> dict[float, list[float]]:
    """The headings in each column. More than 12 headings are grouped into sectors of 30°."""
    sectors = range(330, -1, -30)
    if len(headings) <= len(sectors):
        return {heading: [heading] for heading in sorted(headings, reverse=True)}
    near = ([own for own in headings if folded(own - sector) <= 15] for sector in sectors)
    return {sector: own for sector, own in zip(sectors, near, strict=True) if own}


def _speeds_allowed(allowed: Sequence[Json], headings: Sequence[float]) -> str:
    """List the speeds that have an `allowed` case at every one of the headings."""
    texts = []
    for speed in sorted({case["speed_kn"] for case in allowed}):
        own = [c for c in allowed if c["speed_kn"] == speed and c["heading_deg"] in headings]
        if len(own) == len(headings):
            texts.append(f"{speed:g}" + "*" * any(case["not_assessed"] for case in own))
    return ", ".join(texts)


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
        axes.set(title=f"{speed:g} kn", ylim=(0, top))
    for axes in grid[len(speeds) :]:
        axes.set_axis_off()
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=8)
    figure.supxlabel(
        f"{study.period_kind.capitalize()}, s"
        + ("; the grey areas are the climate" if climate else ""),
        fontsize=9,
    )
    figure.supylabel("Hs, m", fontsize=9)
    return figure


def _polar(own: Json) -> Figure:
    figure, (axes,) = panels(height=4.2, subplot_kw={"projection": "polar"})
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
    what = "operability, %" if climate else "lowest limiting Hs, m"
    axes.set_title(f"{what}, by the side from which the waves come; the bow is up")
    figure.legend(loc="outside right center")
    return figure


def _months(variants: list[Json]) -> Figure:
    figure, (axes,) = panels(height=2.8)
    width = 0.8 / len(variants)
    for n, own in enumerate(variants):
        shares = [np.nan if share is None else share for share in own["by_month"]]
        axes.bar(np.arange(12) - 0.4 + (n + 0.5) * width, shares, width, label=own["name"])
    axes.set_xticks(range(12), list(calendar.month_abbr)[1:])
    axes.set(ylabel="operability, %", ylim=(0, 100))
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def _side_by_side(variants: list[Json]) -> Figure:
    figure, (axes,) = panels(height=2.8)
    for own in variants:
        pairs = sorted((each["speed_kn"], each["operability_percent"]) for each in own["by_speed"])
        axes.plot(*np.transpose(pairs), "o-", label=own["name"])
    axes.set(xlabel="speed, kn", ylabel="operability at that speed, %", ylim=(0, 100))
    figure.legend(loc="outside upper center", ncols=4)
    return figure
