"""The linear model's response in any seas, interpolated on a grid of headings and periods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.events import slam_threshold
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.weighting import WF, WK
from hsmv_sim.cache import Arrays, disk_cache, memory_cache
from hsmv_sim.diagnostics import Doubt, quiet
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.screening import HIGHEST
from hsmv_sim.operability_study.trials import SpeedHeadingCase
from hsmv_sim.voyages.gauges import WF_RMS, WK_RMQ, WK_RMS, Readings, rules_of
from hsmv_sim.voyages.sailing import Sea

HEADING_STEP, FINE_HEADING_STEP = 15.0, 5.0  # degrees between the nodes
_PERIOD_STEP = 1.12
_SIGNALS = ("acc_z", "acc_z", "relative_elevation", "relative_velocity")


def period_nodes(inputs: StudyInputs) -> Array:
    """The grid's peak periods: a geometric series over the voyage's range of periods."""
    basis = inputs.basis
    steps = math.ceil(math.log(basis.longest / basis.shortest, _PERIOD_STEP))
    return memory_cache(
        "limits", basis, lambda: np.geomspace(basis.shortest, basis.longest, steps + 1)
    )


def _nodes(
    inputs: StudyInputs, seas: Sequence[Sea], step: float
) -> Iterator[tuple[float, float, float]]:
    """The heading and period of each grid node around the seas, with its weight.

    The weight multiplies a squared response in a sea of Hs = 1 m.
    """
    periods = period_nodes(inputs)
    for sea in seas:
        turn = sea.heading_deg / step
        place = float(np.interp(sea.tp, periods, np.arange(len(periods))))
        for i in (math.floor(turn), math.floor(turn) + 1):
            for j in (math.floor(place), math.floor(place) + 1):
                if (share := (1 - abs(turn - i)) * (1 - abs(place - j))) >= 1e-3:
                    yield i * step % 360, float(periods[j]), share * sea.hs**2


def _limits(
    inputs: StudyInputs, judging: JudgingSpec, speed: float, heading: float, tp: float
) -> Array:
    """The limiting Hs of each criterion at one node; NaN where the linear model cannot judge it."""

    def solve() -> Arrays:
        linear = SpeedHeadingCase.of(inputs, speed, heading).linear()
        with quiet():
            found = replace(linear, inputs=replace(inputs, judging=judging)).screen(tp)[0]
        limits = np.array([found.get(name, np.nan) for name in rules_of(inputs, judging).judged])
        return {"limits": np.where(limits >= HIGHEST, np.inf, np.maximum(limits, 1e-9))}

    key = inputs.key, speed, heading, tp
    return memory_cache(
        "limits",
        (*key, judging),
        lambda: disk_cache("limits", (*key, judging.model_dump_json()), solve)["limits"],
    )


def linear_utilisations(
    inputs: StudyInputs,
    judgings: Mapping[str, JudgingSpec],
    speed: float,
    seas: Sequence[Sea],
    step: float = HEADING_STEP,
) -> Readings:
    """Each criterion's utilisation by the linear model; NaN where that cannot judge it.

    The utilisations of several wave systems add in squares.
    """
    readings, nodes = Readings(), list(_nodes(inputs, seas, step))
    for group, judging in judgings.items():
        names = rules_of(inputs, judging).judged
        squares = np.zeros(len(names))
        for heading, tp, weight in nodes if names else ():
            squares += weight / _limits(inputs, judging, speed, heading, tp) ** 2
        readings |= {(group, n): math.sqrt(own) for n, own in zip(names, squares, strict=True)}
    return readings


def doubts_in(inputs: StudyInputs, speed: float, seas: Sequence[Sea], free: bool) -> list[Doubt]:
    """The known errors of the model that a run would report at the node of the greatest weight.

    A vessel that runs `free` has none of those that come of a held path.
    """
    node = max(_nodes(inputs, seas, HEADING_STEP), key=lambda own: own[2], default=None)
    if node is None:
        return []
    heading, tp, _ = node

    def make() -> list[Doubt]:
        case = SpeedHeadingCase.of(inputs, speed, heading)
        return list(case.craft_messages.doubts) if free else case.doubts(tp)

    return memory_cache("limits", ("doubts", inputs.key, speed, heading, tp, free), make)


@dataclass(frozen=True)
class LinearMotions:
    """Statistics of the linear motions in given seas.

    squares : (points, 4) the variances of the vertical acceleration weighted by Wk and by Wf, of
        the relative motion and of the relative velocity.
    depths : (points,) the depth of each point below the calm water surface.
    resistance : the mean added resistance in waves.
    """

    inputs: StudyInputs
    squares: Array
    depths: Array
    roll_deg: float  # RMS, as are the next two
    yaw_deg: float
    surge_velocity: float
    resistance: float
    size: float  # Hs over that up to which the bow stays immersed, GM holds and roll is small

    def doses(self) -> Readings:
        readings = Readings()
        for point, (wk, wf) in zip(self.inputs.vessel.spec.point, self.squares[:, :2], strict=True):
            readings[WK_RMS, point.name] = math.sqrt(wk)
            readings[WK_RMQ, point.name] = 3**0.25 * math.sqrt(wk)  # of a Gaussian motion
            readings[WF_RMS, point.name] = math.sqrt(wf)
        return readings

    def slams(self) -> dict[str, float]:
        """The slams per second at each slam point, after Ochi (1964)."""
        vessel, (motion, rate) = self.inputs.vessel, np.maximum(self.squares[:, 2:].T, 1e-300)
        rarity = self.depths**2 / motion + slam_threshold(vessel.length) ** 2 / rate
        rates = np.sqrt(rate / motion) / (2 * np.pi) * np.exp(-rarity / 2)
        points = zip(vessel.spec.point, rates, strict=True)
        return {point.name: float(own) for point, own in points if point.role == "slam"}

    def clearance(self) -> float:
        """The least distance of the keel or the deck from the water, in RMS relative motions."""
        watched = [point.role in ("slam", "deck") for point in self.inputs.vessel.spec.point]
        ratios = np.abs(self.depths) / np.sqrt(np.maximum(self.squares[:, 2], 1e-300))
        return float(ratios[watched].min(initial=np.inf))


def _motions(inputs: StudyInputs, speed: float, heading: float, tp: float) -> Arrays:
    """The statistics of the linear motions at one node, in a sea of Hs = 1 m."""

    def solve() -> Arrays:
        linear = SpeedHeadingCase.of(inputs, speed, heading).linear()
        variance, hertz = (
            inputs.basis.amplitudes(1.0, tp) ** 2 / 2,
            np.abs(linear.omega_e) / (2 * np.pi),
        )
        gains = np.array(np.broadcast_arrays(WK.response(hertz), WF.response(hertz), 1, 1))
        points = [
            [linear.signals[f"points/{point.name}/{name}"] for name in _SIGNALS]
            for point in inputs.vessel.spec.point
        ]
        transfers = np.array([[transfer for _, transfer in own] for own in points])
        roll, yaw, surge = (linear.signals[f"motion/{n}"][1] for n in ("roll", "yaw", "surge"))
        return {
            "squares": np.abs(transfers * gains) ** 2 @ variance,
            "depths": np.array([own[2][0] for own in points]),
            "body": np.abs([roll, yaw, linear.omega_e * surge]) ** 2 @ variance,
            "resistance": np.array(linear.added_resistance(1.0, tp)),
            "size": np.array(1 / linear.small_up_to(tp)),
        }

    key = inputs.key, speed, heading, tp
    return memory_cache("limits", key, lambda: disk_cache("motions", key, solve))


def linear_motions(
    inputs: StudyInputs, speed: float, seas: Sequence[Sea], step: float = HEADING_STEP
) -> LinearMotions:
    count = len(inputs.vessel.spec.point)
    squares, depths, body = np.zeros((count, 4)), np.ones(count), np.zeros(3)
    resistance, size = 0.0, 0.0
    for heading, tp, weight in _nodes(inputs, seas, step):
        node = _motions(inputs, speed, heading, tp)
        squares, depths = squares + weight * node["squares"], node["depths"]
        body += weight * node["body"]
        resistance += weight * float(node["resistance"])
        size += weight * float(node["size"]) ** 2
    roll, yaw, surge = np.sqrt(body).tolist()
    return LinearMotions(inputs, squares, depths, roll, yaw, surge, resistance, math.sqrt(size))
