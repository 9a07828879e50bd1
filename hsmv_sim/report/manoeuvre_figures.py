"""The figure of each manoeuvre."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hsmv_sim.api.manoeuvre_result import ManoeuvreResult
from hsmv_sim.arrays import Array
from hsmv_sim.report.canvas import BAD, BLUE, panels
from hsmv_sim.schema import given

_OUTLINE = np.array([-0.45 - 0.1j, 0.2 - 0.1j, 0.55, 0.2 + 0.1j, -0.45 + 0.1j])  # in lengths
_ORANGE = "#d9730d"


def manoeuvre_figure(result: ManoeuvreResult) -> Figure:
    draw = {"turning": _turning, "zigzag": _zigzag, "spiral": _spiral, "stop": _stop}
    figure = draw[result.test](result)
    figure.suptitle(result._headline, fontsize=10)
    return figure


def _turning(result: ManoeuvreResult) -> Figure:
    figure = Figure((8.0, 4.6), 110, layout="constrained")
    axes = figure.subplot_mosaic("ab;ac;ad", width_ratios=[5, 4])
    shown = np.maximum.accumulate(np.abs(result.histories["heading_deg"])) <= 720
    own = {name: values[shown] for name, values in result.histories.items()}
    _track(axes["a"], result, own)
    time = own["time_s"]
    axes["b"].plot(time, own["speed_kn"], color=BLUE)
    axes["b"].set(ylabel="speed, kn", ylim=(0, 1.08 * own["speed_kn"].max()))
    axes["c"].plot(time, own["drift_deg"], color=BLUE, label="drift")
    axes["c"].plot(time, own["angle_deg"], color=_ORANGE, label="steering")
    axes["c"].set(ylabel="degrees")
    axes["c"].legend(ncols=2)
    axes["d"].plot(time, own["heel_deg"], color=BLUE)
    axes["d"].set(xlabel="time, s", ylabel="heel to\nstarboard, degrees")
    return figure


def _track(axes: Any, result: ManoeuvreResult, own: dict[str, Array]) -> None:
    """Draw the track from above, with the approach going up the page."""
    length, side = result.length_m, np.sign(result.angle_deg)
    axes.plot(own["y_m"], own["x_m"], color=BLUE)
    turned = np.maximum.accumulate(np.abs(own["heading_deg"]))
    for n in np.searchsorted(turned, np.arange(0, min(turned[-1], 360), 45)):
        hull = length * _OUTLINE * np.exp(1j * np.radians(own["heading_deg"][n]))
        axes.fill(own["y_m"][n] + hull.imag, own["x_m"][n] + hull.real, color="0.5", alpha=0.5)
    lines = {"advance": axes.axhline, "tactical diameter": axes.axvline}
    for each, style in zip(result.standards, ("--", ":"), strict=True):
        if each.value is not None:
            place = each.limit * length * (1 if each.name == "advance" else side)
            label = f"IMO's {each.name}, {each.limit:g} L; here {each.value:.3g} L"
            lines[each.name](place, color=BAD, linestyle=style, linewidth=0.9, label=label)
    axes.set(xlabel="to port, m", ylabel="ahead, m")
    axes.set_aspect("equal", "datalim")
    axes.invert_xaxis()
    if result.advance_m is not None:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1))


def _zigzag(result: ManoeuvreResult) -> Figure:
    figure, (angles, heel) = panels(2, 1, 4.6, sharex=True, height_ratios=[3, 1])
    own, size = result.histories, abs(result.angle_deg)
    angles.plot(own["time_s"], own["heading_deg"], color=BLUE, label="heading")
    angles.plot(own["time_s"], own["angle_deg"], color=_ORANGE, label="steering")
    side = np.sign(result.angle_deg)
    limits = (each for each in result.standards if each.unit == "deg")
    for each, sign, style in zip(limits, (side, -side), ("--", ":"), strict=False):
        value = "" if each.value is None else f"; here {each.value:.3g}°"
        label = f"IMO's {each.name}, {each.limit:.3g}°{value}"
        angles.axhline(sign * (size + each.limit), color=BAD, linestyle=style, label=label)
    angles.set(ylabel="degrees to port")
    angles.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    heel.plot(own["time_s"], own["heel_deg"], color=BLUE)
    heel.set(xlabel="time, s", ylabel="heel to\nstarboard, degrees")
    return figure


def _spiral(result: ManoeuvreResult) -> Figure:
    figure, (rates, speeds) = panels(1, 2, 3.6, width_ratios=[3, 2])
    own = given(result.spiral)
    angles = own["angle_deg"]
    turn = int(np.argmin(angles * result.angle_deg)) if len(angles) else 0
    sides = ("starboard", "port")[:: 1 if result.angle_deg > 0 else -1]
    for part, side, style in zip(
        (np.s_[: turn + 1], np.s_[turn:]), sides, ("o-", "x--"), strict=True
    ):
        keys = {"color": BLUE if side == "port" else _ORANGE, "markersize": 4}
        label = f"helm going to {side}"
        rates.plot(angles[part], own["rate_deg_s"][part], style, label=label, **keys)
        speeds.plot(angles[part], own["speed_kn"][part], style, **keys)
    rates.set(xlabel="steering angle, degrees to port", ylabel="steady rate of turn, °/s")
    rates.legend(loc="upper left")
    speeds.set(xlabel="steering angle, degrees to port", ylabel="steady speed, kn")
    speeds.set_ylim(0, 1.08 * result.speed_kn)
    return figure


def _stop(result: ManoeuvreResult) -> Figure:
    figure, (by_time, by_distance) = panels(1, 2, sharey=True)
    own, (standard,) = result.histories, result.standards
    legs = np.hypot(np.diff(own["x_m"]), np.diff(own["y_m"]))
    by_time.plot(own["time_s"], own["speed_kn"], color=BLUE)
    by_time.set(xlabel="time, s", ylabel="speed, kn", ylim=(0, 1.2 * result.speed_kn))
    by_distance.plot(np.append(0.0, np.cumsum(legs)), own["speed_kn"], color=BLUE)
    value = "" if standard.value is None else f"; here {standard.value:.3g} L"
    label = f"IMO's limit, {standard.limit:g} L{value}"
    by_distance.axvline(standard.limit * result.length_m, color=BAD, linestyle="--", label=label)
    by_distance.set(xlabel="distance along the track, m")
    by_distance.legend(loc="upper left")
    return figure
