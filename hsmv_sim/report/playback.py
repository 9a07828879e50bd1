"""The data for a report's animation: the hull, the wave components, and minutes of motion.

The page sums the waves itself, so a further minute adds only its motions to the page's size.
"""

import base64
from typing import Any

import numpy as np

from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.stored.run_reader import StoredRun
from hsmv_sim.postprocess.added_points import motions_of, running_attitude
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report.episodes import (
    COLOURS,
    Episode,
    calm_speed_kn,
    episodes_in,
    episodes_of,
    has_course,
    helm_limit_deg,
    place_of,
)
from hsmv_sim.report.hull_mesh import mesh_of
from hsmv_sim.report.run_figures import roughest
from hsmv_sim.report.stretches import MINUTE_S, minute_about, telling_stretches
from hsmv_sim.sea.waves import Waves

_FRAMES, _ALONG, _ACROSS = 600, 56, 24
_PLAN_WAVES, _PLAN_LENGTHS = 4.0, (6.0, 14.0)  # the plan's width in waves, and its bounds in hulls
# The series that the gauges show, and the unit of each in that of the series.
_GAUGES = {
    "speed": ("free_running/speed", KNOT),
    "helm": ("steering/angle", 1.0),
    "off_course": ("steering/course_error", 1.0),
    "steering": ("steering/effectiveness", 0.01),
}


def playback(subject: Subject, from_s: float | None) -> dict[str, Any] | None:
    """The data of the minute from `from_s`, or else of the most telling ones; None for no data."""
    if not subject.runs or subject.samples < 2:
        return None
    run, free = subject.runs[0], has_course(subject)
    if not run.vessel.lines.hulls or "voyage" in run.attributes:
        return None
    stretches = _telling(subject) if from_s is None else [_chosen(run, from_s)]
    vessel, attitude = run.vessel, running_attitude(run)
    length = float(vessel.lines.dx.sum())
    vertices, faces = mesh_of(vessel)
    middle, half = length / 2 - vessel.cog[0], max(0.3 * length, 1.6 * np.abs(vertices[:, 1]).max())
    x = middle + length * np.linspace(-0.85, 0.85, _ALONG)
    shown = {stretch["run"] for stretch in stretches}
    return {
        "stretches": stretches,
        "seas": {n: _components(subject.runs[n].waves, np.pi / (x[1] - x[0])) for n in shown},
        "height": float(attitude.height(vessel.cog, vessel.lines.midship_x)),
        "vertices": (vertices @ attitude.rotation.T).round(4).tolist(),
        "faces": faces,
        "x": x.tolist(),
        "y": (half * np.linspace(-1, 1, _ACROSS)).tolist(),
        "plan": _plan(run, length) if free else None,
    }


def _telling(subject: Subject) -> list[dict[str, Any]]:
    episodes, found = episodes_of(subject), []
    for label, focus in telling_stretches(subject, episodes, roughest(subject)):
        (start, stop), (which, own) = minute_about(subject, focus), place_of(subject, focus)
        if stop - start > 1:
            minute = _minute(subject.runs[which], (start, focus, stop), episodes, own - focus)
            found.append({"label": label, "run": which, **minute})
    return found


def _chosen(run: StoredRun, from_s: float) -> dict[str, Any]:
    rate, samples = run.record.sample_rate_hz, len(run.series["time"])
    if not 0 <= (start := round(from_s * rate)) < samples - 1:
        raise InputError(f"The playback cannot start at {from_s:g} s of {run.simulated_s:g} s.")
    stop = min(start + round(MINUTE_S * rate) + 1, samples)
    episodes = episodes_in(run.series, rate, run.vessel)
    minute = _minute(run, (start, (start + stop) // 2, stop), episodes, 0)
    return {"label": f"from {from_s:g} s", "run": 0, **minute}


def _minute(
    run: StoredRun, samples: tuple[int, int, int], episodes: list[Episode], offset: int
) -> dict[str, Any]:
    """The frames of a stretch, in SI units and radians but for the gauges.

    samples : its start, the sample on which it opens, and its stop.
    offset : what makes these, and the samples of the `episodes`, into samples of the run.
    """
    rate, (start, focus, stop) = run.record.sample_rate_hz, (n + offset for n in samples)
    every = max(round((stop - start) / _FRAMES), 1)
    times, motions = np.arange(start, stop, every) / rate, motions_of(run, start, stop)[::every]
    starts = [piece.start for piece in run.path_pieces]
    pieces = [run.path_pieces[max(np.searchsorted(starts, t, side="right") - 1, 0)] for t in times]
    on_path = [piece.then(t, 0.0, 0.0) for piece, t in zip(pieces, times, strict=True)]
    frames = {"time": times, **dict(zip(("heave", "roll", "pitch"), motions.T[2:5], strict=True))}
    x, y, yaw = np.array([p.x for p in on_path]), np.array([p.y for p in on_path]), motions[:, 5]
    # The view follows the place and the heading at which the simulation took the waves.
    if "free_running/speed" in run.series:
        frames |= {"x": x + motions[:, 0], "y": y + motions[:, 1], "heading": yaw, "yaw": 0 * yaw}
        for key, (name, unit) in _GAUGES.items():
            if name in run.series:
                frames[key] = np.asarray(run.series[name][start:stop], float)[::every] / unit
        if aired := [run.series[n][start:stop] for n in run.series if n.endswith("/ventilated")]:
            frames["ventilated"] = np.max(aired, axis=0).astype(float)[::every]
    else:
        frames |= {"x": x, "y": y, "heading": np.array([p.course for p in pieces]), "yaw": yaw}
    return {
        "frames": {key: values.round(4).tolist() for key, values in frames.items()},
        "focus": min((focus - start) / every, len(times) - 1),
        "events": [
            (each.kind, (each.start + offset) / rate, (each.stop + offset) / rate)
            for each in episodes
            if each.start + offset < stop and each.stop + offset > start
        ],
    }


def _components(waves: Waves, finest: float) -> str:
    """Encode the waves up to the wavenumber `finest`, as five doubles for each."""
    own = waves.select(waves.wavenumber < finest)
    rows = np.column_stack([own.omega, own.wavenumber, own.heading, own.amplitude, own.phase])
    return base64.b64encode(rows.astype("<f8").tobytes()).decode()


def _plan(run: StoredRun, length: float) -> dict[str, Any]:
    """The scales of the plan view and of the gauges."""
    waves, width, towards = run.waves, _PLAN_LENGTHS[0] * length, None
    if waves.variance:
        energy = waves.amplitude**2
        wavelength = np.average(2 * np.pi / waves.wavenumber, weights=energy)
        width = float(np.clip(_PLAN_WAVES * wavelength, width, _PLAN_LENGTHS[1] * length))
        towards = float(np.angle(energy @ np.exp(1j * waves.heading)))
    return {
        "width": width,
        "waves_towards": towards,
        "wave_rms": float(np.sqrt(waves.variance)),
        "calm_speed": calm_speed_kn(run.series),
        "helm_limit": helm_limit_deg(run.vessel),
        "colours": COLOURS,
    }
