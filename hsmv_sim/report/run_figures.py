"""Figures of a judged run or record. Each reads its histories a block at a time."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from matplotlib.figure import Figure

from hsmv_sim.api.run_result import RunResult
from hsmv_sim.assess.boundaries import SICKNESS, fatigue_boundaries
from hsmv_sim.assess.channel import Channel
from hsmv_sim.assess.criterion import PEOPLE
from hsmv_sim.assess.record import Derived
from hsmv_sim.assess.spectrum import spectrum_of
from hsmv_sim.assess.terms import QUANTITIES
from hsmv_sim.assess.weighting import WF, WK
from hsmv_sim.assess.wording import capital, point_name
from hsmv_sim.display import shown_unit
from hsmv_sim.formats.stored.run_layout import quantity
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report.anatomy_figure import anatomy
from hsmv_sim.report.canvas import BAD, BLUE, GOOD, Figures, envelope, legend, logarithmic, panels
from hsmv_sim.report.course import CAPTION, course_figure
from hsmv_sim.report.episodes import Episode, has_course, largest
from hsmv_sim.report.particulars import drawings
from hsmv_sim.report.stretches import minute_about, telling_stretches
from hsmv_sim.report.vessel_figures import body_plan

_MOST_POINTS = 5


def run_figures(result: RunResult, subject: Subject, episodes: Sequence[Episode]) -> Figures:
    """Return the figures for which this result has the data."""
    figures: Figures = {}
    if any(each.utilisation is not None for each in result.assessment.criteria):
        figures["margins"] = "How much of each limit is used", partial(_margins, result)
    if subject.samples > 16 and has_course(subject):
        figures["course"] = CAPTION, partial(_course, subject, episodes)
    if subject.samples > 16:
        figures["histories"] = "Time histories", partial(_histories, subject)
    if subject.samples > 16 and _points(subject):
        figures["spectra"] = "Spectra of vertical acceleration", partial(_spectra, subject)
        figures["bands"] = (
            "Vertical motion by frequency, against the limits of ISO 2631",
            partial(_bands, result, subject),
        )
        figures["peaks"] = (
            "How often high peaks of acceleration occur",
            partial(_peaks, result, subject),
        )
    if subject.runs and (vessel := subject.runs[0].vessel).lines.hulls:
        if subject.samples > 16:
            figures["comfort"] = "Comfort over the deck", partial(_comfort, subject)
        figures["hull"] = "The vessel as it was read", partial(anatomy, vessel)
        figures["body-plan"] = "Body plan", partial(body_plan, vessel)
        figures |= drawings({subject.name: vessel})
    return figures


def _points(subject: Subject) -> list[str]:
    """Choose the points to draw: those with people, then the bow and the centre of gravity."""
    known = [point for point in subject.points if f"points/{point.name}/acc_z" in subject.series]
    chosen = [point.name for point in known if point.role in PEOPLE][: _MOST_POINTS - 2]
    others = (p.name for p in known if p.role == "bow" or p.name in ("cog", "sensor"))
    return list(dict.fromkeys([*chosen, *others]))[:_MOST_POINTS]


def _margins(result: RunResult) -> Figure:
    judged = [each for each in result.assessment.criteria if each.utilisation is not None]
    judged = sorted(judged, key=lambda each: each.utilisation or 0.0)[-16:]
    figure, (axes,) = panels(height=0.9 + 0.2 * len(judged))
    used = np.minimum([100 * (each.utilisation or 0.0) for each in judged], 400)
    axes.barh(range(len(judged)), used, color=[GOOD if each.passed else BAD for each in judged])
    labels = [capital(each.words.phrase) for each in judged]
    axes.set_yticks(range(len(judged)), [label[:70] for label in labels], fontsize=8)
    axes.axvline(100, color="black", linewidth=1)
    axes.set(
        xlabel="% of its limit" + "; longer bars are cut at 400" * bool(used.max() >= 400),
        ymargin=0.01,
    )
    return figure


def roughest(subject: Subject) -> int:
    """The sample of the first drawn point's largest vertical acceleration."""
    name = next(iter(_points(subject)), None)
    if name is None:
        return 0
    return largest(subject.series[f"points/{name}/acc_z"], 0, subject.samples)[0]


def _course(subject: Subject, episodes: Sequence[Episode]) -> Figure:
    stretches = telling_stretches(subject, episodes, roughest(subject))
    return course_figure(subject, episodes, stretches[0])


def _histories(subject: Subject) -> Figure:
    names = ["wave/elevation", "motion/heave", "motion/roll", "motion/pitch"]
    names = [name for name in names if name in subject.series]
    names += [f"points/{name}/acc_z" for name in _points(subject)[:2]] or list(subject.series)[:1]
    figure, grid = panels(len(names), 2, 0.6 + 1.0 * len(names), sharex="col", sharey="row")
    (start, stop), rate = minute_about(subject, roughest(subject)), subject.record.sample_rate_hz
    every = max((stop - start) // 4000, 1)
    for name, whole, near in zip(names, grid[::2], grid[1::2], strict=True):
        first, low, high = envelope(subject.series[name])
        whole.fill_between((subject.first + first) / rate, low, high, color=BLUE, linewidth=0.4)
        times, values = subject.times(start, stop), subject.series[name][start:stop]
        near.plot(times[::every], values[::every], color=BLUE, linewidth=0.6)
        whole.set_ylabel(_label(name), fontsize=8)
        if high.max() - low.min() < 2e-3:  # Rounding noise is not magnified.
            whole.set_ylim(low.min() - 0.01, high.max() + 0.01)
    grid[0].set_title("the whole record")
    grid[1].set_title("the worst minute")
    figure.supxlabel("time, s", fontsize=9)
    return figure


def _label(series: str) -> str:
    group, _, rest = series.partition("/")
    point, _, name = rest.rpartition("/")
    words = QUANTITIES.get(group if group == "wave" else name, name)
    unit = shown_unit(quantity(series).units).replace("deg", "degrees")
    if point:
        return f"{point_name(point)[:17]},\n{words.removesuffix(' acceleration')}, {unit}"
    return f"{words},\n{unit}"


def _spectra(subject: Subject) -> Figure:
    figure, (axes,) = panels(height=2.7)
    top = 1e-12
    for name in _points(subject):
        channel = Channel.scan(
            subject.series[f"points/{name}/acc_z"], subject.record.sample_rate_hz
        )
        spectrum = spectrum_of(channel)
        edges = np.unique(np.geomspace(1, len(spectrum.power), 160).astype(int))
        power = np.add.reduceat(spectrum.power[: edges[-1]], edges[:-1]) * channel.extent**2
        density = np.maximum(power / np.diff(edges) / spectrum.spacing_hz, 1e-30)
        axes.plot(
            (edges[1:] + edges[:-1] - 1) / 2 * spectrum.spacing_hz, density, label=point_name(name)
        )
        top = max(top, density.max())
    logarithmic(axes)
    axes.set(xlabel="frequency, Hz", ylabel="(m/s²)² per Hz", ylim=(1e-5 * top, 3 * top))
    axes.set_xlim(min(0.05, axes.get_xlim()[1] / 10), min(axes.get_xlim()[1], 30))
    legend(axes, axes.lines)
    return figure


def _bands(result: RunResult, subject: Subject) -> Figure:
    figure, (axes,) = panels(height=3.0)
    for name in _points(subject):
        bands = result.assessment.summary.points[name].signals["acc_z"].bands
        known = [(band.frequency_hz, max(band.rms.value, 1e-9)) for band in bands if band.rms]
        axes.plot(*np.reshape(known, (-1, 2)).T, ".-", label=point_name(name))
    fatigue = fatigue_boundaries(subject.judging.unconfirmed)[0]
    for boundary, label, style in ((SICKNESS, "sickening", "--"), (fatigue, "tiring", "-")):
        hours = float(np.clip(subject.judging.exposure_h, boundary.hours[0], boundary.hours[-1]))
        centres = sorted(boundary.limits)
        limits = [boundary.limit(band, hours) for band in centres]
        axes.plot(centres, limits, style, color="black", label=f"{label} in {hours:.3g} h")
    logarithmic(axes)
    axes.set(xlim=(0.09, 90), ylim=(0.003, 20))
    axes.set(xlabel="frequency, Hz", ylabel="RMS in a third of an octave, m/s²")
    legend(figure, axes.lines, loc="outside right upper")
    return figure


def _peaks(result: RunResult, subject: Subject) -> Figure:
    figure, (axes,) = panels(height=2.7)
    for name in _points(subject):
        peaks = result.assessment.summary.points[name].signals["acc_z"].peaks
        if peaks is None or not len(peaks.height):
            continue
        heights, count = np.sort(peaks.height)[::-1], len(peaks.height)
        ranks = np.unique(np.geomspace(1, count, 150).astype(int))
        axes.plot(
            heights[ranks - 1], np.sqrt(-np.log(ranks / (count + 1))), ".", label=point_name(name)
        )
    shares = np.array([0.9, 0.5, 0.1, 0.01, 1e-3, 1e-4])
    axes.set_yticks(np.sqrt(-np.log(shares)), [f"{100 * share:g} %" for share in shares])
    axes.set(xlabel="peak, m/s²", ylabel="share of the peaks that are higher")
    axes.set_xlim(left=0)
    legend(axes, axes.lines, loc="lower right")
    return figure


def _comfort(subject: Subject) -> Figure:
    """Map the weighted vertical acceleration and the seasickness over the deck.

    The acceleration anywhere is a linear combination of those of heave, roll and pitch, so their
    weighted covariances give its RMS.
    """
    vessel, rate = subject.runs[0].vessel, subject.record.sample_rate_hz
    sources = [subject.series[f"motion/acceleration/{name}"] for name in ("heave", "roll", "pitch")]
    scales = np.array([1.0, *np.radians(vessel.gyradii[:2])])
    squares = np.zeros((2, 3, 3))  # the mean square of each pair's sum, weighted by Wk and by Wf
    for i, j in combinations_with_replacement(range(3), 2):
        a, b = scales[i], scales[j]
        both = Derived(lambda p, q, a=a, b=b: a * p + b * q, (sources[i], sources[j]))
        channel = Channel.scan(both, rate)
        spectrum = spectrum_of(channel)
        found = [spectrum.mean_square(weighting) * channel.extent**2 for weighting in (WK, WF)]
        squares[:, i, j] = squares[:, j, i] = found
    own = np.einsum("kii->ki", squares) / 4
    covariance = (squares - own[:, None] - own[:, :, None]) / 2

    lines = vessel.lines
    sections = [
        [loop for hull in lines.hulls for loop in hull.sections[i]] for i in range(len(lines.x))
    ]
    kept = [i for i, loops in enumerate(sections) if loops][::3]
    sides = np.array([[f(np.vstack(sections[i])[:, 0]) for f in (np.min, np.max)] for i in kept])
    y = np.linspace(sides[:, 0], sides[:, 1], 13)
    x = np.broadcast_to(lines.x[kept], y.shape)
    arms = np.stack([np.ones_like(y), y - vessel.cog[1], vessel.cog[0] - x]) / [
        [[1.0]],
        *vessel.gyradii[:2, None, None],
    ]
    rms = np.sqrt(np.maximum(np.einsum("iab,kij,jab->kab", arms, covariance, arms), 0.0))
    hours = subject.judging.exposure_h
    maps = {
        "weighted RMS vertical acceleration, m/s²": rms[0],
        f"seasickness in {hours:g} h, %": np.minimum(rms[1] * math.sqrt(3600 * hours) / 3, 100),
    }
    figure, grid = panels(2, 1, min(1.3 + 12 * np.ptp(y) / np.ptp(x), 4.8), sharex=True)
    for axes, (title, values) in zip(grid, maps.items(), strict=True):
        levels = np.linspace(values.min(), values.max() + 1e-3, 11)
        filled = axes.contourf(x, y, values, levels, cmap="YlOrRd")
        figure.colorbar(filled, format="%.3g", shrink=0.8, aspect=10)
        axes.plot(x[0], sides, color="black", linewidth=0.8)
        for point in (point for point in subject.points if point.role in PEOPLE):
            axes.plot(*point.at_m[:2], "k.")
            axes.annotate(
                point.name[:20], point.at_m[:2], (3, 3), textcoords="offset points", fontsize=7
            )
        axes.set(aspect="equal", title=title, ylabel="to port, m")
        axes.grid(False)
    grid[-1].set_xlabel("from the stern, m")
    return figure
