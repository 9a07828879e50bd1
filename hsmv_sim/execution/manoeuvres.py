"""The turning circle, the zig-zag, the spiral and the crash stop, sailed in calm water."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.calm_water.air import Wind
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import warn
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import Timing, choose_timing
from hsmv_sim.dynamics.trial import Mark, Track, Trial
from hsmv_sim.execution.free_running import FreeRunner
from hsmv_sim.sea.waves import Waves

SPIN_DEG = 45.0  # the drift angle beyond which a vessel has spun out
# Times are in those of a length at the approach speed.
_LONGEST, _WINDOW, _STEP = 500.0, 10.0, 0.02
_SLOWEST = 0.2  # of the approach speed; the resistance is computed down to it
_SETTLED = 5e-4  # the change from one window to the next, of a turn that is steady
_STRAIGHT = 2e-3  # a length over the radius of a turn, below which the track is straight
_OVERSHOOTS = 4
_SPIRAL = np.array([15, 10, 7, 5, 3, 2, 1, 0]) / 15  # shares of its greatest angle
_HALVINGS = 5  # of the step of helm in which an unstable vessel swings over


@dataclass
class Sailed:
    """The figures of one test, by their names in the result, and what went wrong in it."""

    figures: dict[str, Any] = field(default_factory=dict)
    outcome: str = "completed"
    reason: str | None = None

    def end(self, outcome: str, reason: str) -> None:
        self.outcome, self.reason = outcome, reason


class Steady(NamedTuple):
    """The means over the last stretch of a turn, as in `Track`."""

    rate: float
    speed: float
    drift: float
    heel: float
    is_settled: bool


def calm_trial(craft: OperatingPoint) -> tuple[Trial, FreeRunner]:
    """Return a trial that starts on a straight course, at the power that holds the speed."""
    calm = Waves.unit(np.zeros(0), np.zeros(0), craft.depth)
    runner = FreeRunner(craft, craft.model, calm, slowest=_SLOWEST)
    step = choose_timing(craft, calm, np.zeros(0), True, free=True).step
    reversing = float(runner.drive.parameters.reversing.lag[0])
    step = min(step, _STEP * craft.vessel.length / craft.path.speed, reversing)
    return Trial(runner.simulation(calm, Timing(step, 0.0, 0.0), Wind(0.0, 0.0))), runner


def sail(trial: Trial, test: str, angle: float) -> Sailed:
    """Make one test with this steering angle in degrees, from the start of a trial."""
    sailed = TESTS[test](trial, angle)
    track = trial.track
    sailed.figures["max_heel_deg"] = _largest(track.heel)
    if test != "stop":
        sailed.figures["max_drift_deg"] = drift = _largest(track.drift)
        sailed.figures["least_speed_kn"] = float(track.speed.min()) / KNOT
        if abs(drift) > SPIN_DEG:
            time = track.time[np.argmax(np.abs(track.drift) > SPIN_DEG)]
            sailed.end(
                "spun out",
                f"The vessel spins out: its drift angle passes {SPIN_DEG:g}° after {time:.3g} s. "
                "Use less helm, or give it skegs.",
            )
    if trial.overturned:
        dives = trial.bow_is_buried
        what = "buries its bow" if dives else "capsizes"
        sailed.end(
            "bow buried" if dives else "capsized", f"The vessel {what} after {trial.time:.3g} s."
        )
    return sailed


def turning_circle(trial: Trial, angle: float) -> Sailed:
    sailed, side, end = Sailed(), math.copysign(1.0, angle), _LONGEST * trial.length_time
    trial.order("steering/angle", angle)
    for heading in (90, 180, 540):
        if not trial.sail_until(_past(heading), end - trial.time):
            break
        track = trial.track
        if heading == 90:
            sailed.figures["advance_m"] = float(track.x[-1])
            sailed.figures["transfer_m"] = abs(float(track.y[-1]))
        elif heading == 180:
            sailed.figures["tactical_diameter_m"] = abs(float(track.y[-1]))
    steady = _settle(trial)
    if trial.overturned:
        return sailed
    if not steady.is_settled:
        warn("The turn does not become steady, so its figures are means. Look at its plot.")
    sailed.figures |= {
        "steady_speed_kn": steady.speed / KNOT,
        "speed_loss_percent": 100 * (1 - steady.speed / trial.craft.path.speed),
        "rate_deg_s": steady.rate,
        "drift_deg": steady.drift,
        "heel_deg": steady.heel,
    }
    if abs(math.radians(steady.rate)) * trial.length_time > 1e-9:
        sailed.figures["steady_radius_m"] = steady.speed / abs(math.radians(steady.rate))
    turned = side * trial.track.heading[-1]
    if "tactical_diameter_m" not in sailed.figures:
        sailed.end("cannot turn", _too_slow(trial, f"turns by only {turned:.3g}°", angle))
    elif turned < 0:
        sailed.end("cannot turn", f"The vessel turns against its helm of {angle:g}°.")
    return sailed


def zigzag(trial: Trial, angle: float) -> Sailed:
    """The helm is reversed whenever the heading has changed by as much as its angle."""
    overshoots: list[float] = []
    sailed, longest = Sailed(), _LONGEST * trial.length_time
    side, size = math.copysign(1.0, angle), abs(angle)
    trial.order("steering/angle", angle)
    while len(overshoots) < _OVERSHOOTS:
        if not trial.sail_until(_past(size, side), longest):
            sailed.end(
                "cannot turn", _too_slow(trial, f"never heads {side * size:g}°", side * size)
            )
            break
        if not overshoots:
            sailed.figures["initial_turning_m"] = float(trial.track.distance[-1])
        trial.order("steering/angle", -side * size)
        if not _check_swing(trial, side, size, longest):
            sailed.end(
                "cannot check its turn",
                f"With {size:g}° of opposite helm the vessel goes on turning. It is directionally "
                "unstable; use a larger angle, or give it skegs or larger steering.",
            )
            break
        overshoots.append(side * float(trial.track.heading[-1]) - size)
        side = -side
    else:
        trial.sail_until(_past(0.0, side), longest)
    sailed.figures["overshoots_deg"] = tuple(overshoots)
    return sailed


def _check_swing(trial: Trial, side: float, size: float, longest: float) -> bool:
    """Sail until the swing to one side stops, and return whether it does within a full circle."""

    def event(track: Track) -> Array:
        return np.asarray(np.maximum(-side * track.rate, side * track.heading - size - 360))

    return trial.sail_until(event, longest) and side * trial.track.heading[-1] < size + 359


def spiral(trial: Trial, angle: float) -> Sailed:
    """Dieudonné's spiral: the helm goes in steps to the other side, and back."""
    down = angle * np.append(_SPIRAL, -_SPIRAL[-2::-1]) + 0.0
    points: list[tuple[float, Steady]] = []
    at_zero, swings = [], []
    for sweep in (down, -down[1:] + 0.0):
        for helm in map(float, sweep):
            before = trial.mark()
            steady = _steady_turn(trial, helm)
            if trial.overturned:
                return Sailed(_spiral_figures(points))
            if helm == 0:
                at_zero.append(steady.rate)
            elif (
                points
                and points[-1][1].rate * steady.rate < 0
                and _turns(trial, points[-1][1].rate)
            ):
                swings.append(_find_swing(trial, before, points, helm))
                steady = _steady_turn(trial, helm)
            points.append((helm, steady))
    sailed, height = Sailed(_spiral_figures(points)), abs(at_zero[0] - at_zero[1])
    loops = _turns(trial, height / 2)
    sailed.figures["loop_height_deg_s"] = height if loops else 0.0
    if not any(_turns(trial, steady.rate) for _, steady in points):
        sailed.end("cannot turn", _too_slow(trial, "hardly turns", angle))
    elif not loops or len(swings) == 2:
        sailed.figures["loop_width_deg"] = abs(swings[0] - swings[1]) if loops else 0.0
    else:
        sailed.end(
            "cannot check its turn",
            f"With {abs(angle):g}° of opposite helm the vessel goes on turning, so its loop is "
            "wider than the spiral. Use a larger angle.",
        )
    return sailed


def _find_swing(
    trial: Trial, before: Mark, points: list[tuple[float, Steady]], far: float
) -> float:
    """Return the helm at which the turn reverses, and add the steady turns short of it."""
    for _ in range(_HALVINGS):
        trial.return_to(before)
        near, last = points[-1]
        steady = _steady_turn(trial, helm := (near + far) / 2)
        if steady.rate * last.rate > 0 and not trial.overturned:
            points.append((helm, steady))
            before = trial.mark()
        else:
            far = helm
    trial.return_to(before)
    return (points[-1][0] + far) / 2


def _spiral_figures(points: list[tuple[float, Steady]]) -> dict[str, Any]:
    return {
        "spiral": {
            "angle_deg": np.array([helm for helm, _ in points]),
            "rate_deg_s": np.array([steady.rate for _, steady in points]),
            "speed_kn": np.array([steady.speed / KNOT for _, steady in points]),
        }
    }


def crash_stop(trial: Trial, angle: float) -> Sailed:
    """The thrust is reversed at the power of the approach, with the helm amidships."""
    trial.order("steering/angle", 0.0)
    trial.order("propulsion/reverse", 1.0)
    if trial.sail_until(lambda track: -track.forward, _LONGEST * trial.length_time):
        distance = float(trial.track.distance[-1])
        return Sailed({"stopping_distance_m": distance, "stopping_time_s": trial.time})
    reason = (
        f"After {trial.time:.3g} s the vessel still makes {trial.track.forward[-1] / KNOT:.2g} kn. "
        "Check its propulsors' astern_share, and that they stay under water."
    )
    return Sailed({}, "cannot stop", reason)


TESTS = {"turning": turning_circle, "zigzag": zigzag, "spiral": spiral, "stop": crash_stop}


def _past(heading: float, side: float | None = None) -> Callable[[Track], Array]:
    """Return the event that the heading passes this angle, to one `side` or else to either."""
    return lambda track: (side * track.heading if side else np.abs(track.heading)) - heading


def _steady_turn(trial: Trial, helm: float) -> Steady:
    trial.order("steering/angle", helm)
    return _settle(trial)


def _settle(trial: Trial) -> Steady:
    """Sail on until the rate of turn and the speed no longer change."""
    scales = np.array([math.degrees(1 / trial.length_time), trial.craft.path.speed])
    before = np.full(2, np.inf)
    for _ in range(round(_LONGEST / _WINDOW)):
        track = trial.sail(_WINDOW * trial.length_time)
        # A tapered window keeps an oscillation, such as porpoising, out of the means.
        weights = np.hanning(len(track.time) + 2)[1:-1]
        histories = track.rate, track.speed, track.drift, track.heel
        means = np.average(histories, axis=1, weights=weights)
        allowed = _SETTLED * (np.abs(means[:2]) + 0.02 * scales)
        if trial.overturned or np.all(np.abs(means[:2] - before) < allowed):
            break
        before = means[:2]
    rate, speed, drift, heel = map(float, means)
    return Steady(rate, speed, drift, heel, bool(np.ptp(track.rate) < 200 * allowed[0]))


def _turns(trial: Trial, rate: float) -> bool:
    return abs(math.radians(rate)) * trial.length_time > _STRAIGHT


def _largest(values: Array) -> float:
    return float(values[np.abs(values).argmax()])


def _too_slow(trial: Trial, what: str, angle: float) -> str:
    lengths = trial.track.distance[-1] / trial.craft.vessel.length
    return (
        f"With {angle:g}° of helm the vessel {what} in {lengths:.0f} lengths. Use more helm, or "
        "check the size and the immersion of its steering."
    )
