"""The surf-riding, broaches and bow dives of a free run, each with the figures that describe it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hsmv_sim.assess.channel import spans
from hsmv_sim.assess.record import Series
from hsmv_sim.constants import KNOT
from hsmv_sim.parts.free_running.events import SternSeaEvents, has_run_free
from hsmv_sim.parts.steering.schema import RudderSpec
from hsmv_sim.parts.steering.units import has_steering, steering_limit_deg
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.vessel.vessel import Vessel

BROACH, DIVE, SURF = "broach", "bow dive", "surf-riding"
COLOURS = {BROACH: "#c62828", DIVE: "#6a1b9a", SURF: "#ef8f00"}  # the gravest kind comes first
_BLOCK = 2**16


@dataclass(frozen=True)
class Episode:
    """An event from sample `start` to `stop`. At `peak` its own measure reaches its `size`.

    That measure is a broach's degrees off course, a dive's metres of water over the stem, and the
    knots of surf-riding.
    """

    kind: str
    start: int
    stop: int
    peak: int
    size: float

    @property
    def words(self) -> str:
        return {
            BROACH: f"broach to {self.size:.0f}° off course",
            DIVE: f"bow dive to {self.size:.2g} m",
            SURF: f"surf-riding at up to {self.size:.3g} kn",
        }[self.kind]


def has_course(subject: Subject) -> bool:
    """Whether the subject is a free run, with a track of its own."""
    return "free_running/x" in subject.series and subject.samples > 1


def episodes_in(
    series: Mapping[str, Series], rate_hz: float, vessel: Vessel, joins: Sequence[int] = ()
) -> list[Episode]:
    """List the events by kind, the gravest first, and within each kind the worst first.

    A broach is the worse for lasting, so broaches are ranked by their size times their duration.
    """
    if not has_run_free(series):
        return []
    events, found = SternSeaEvents.find(series, rate_hz, vessel.length, joins), []
    for kind, spells, name, unit in (
        (BROACH, events.broaches, "steering/course_error", 1.0),
        (DIVE, events.bow_dives, "free_running/bow_immersion", 1.0),
        (SURF, events.surf_riding, "free_running/speed", KNOT),
    ):
        own = []
        for start_s, end_s in spells:
            start = round(start_s * rate_hz)
            stop = max(round(end_s * rate_hz), start + 1)
            peak, size = largest(series[name], start, stop, either_way=kind == BROACH)
            own.append(Episode(kind, start, stop, peak, size / unit))
        found += sorted(own, key=lambda e: -e.size * (e.stop - e.start if kind == BROACH else 1))
    return found


def episodes_of(subject: Subject) -> list[Episode]:
    record = subject.record
    return episodes_in(subject.series, record.sample_rate_hz, subject.runs[0].vessel, record.joins)


def largest(series: Series, start: int, stop: int, either_way: bool = True) -> tuple[int, float]:
    """Return the sample and the value of the greatest magnitude, or else of the maximum."""
    found = []
    for first, last in spans(start, stop, _BLOCK):
        values = np.abs(series[first:last]) if either_way else np.asarray(series[first:last])
        found.append((first + int(values.argmax()), float(values.max())))
    return max(found, key=lambda each: each[1])


def place_of(subject: Subject, sample: int) -> tuple[int, int]:
    """Return which of the pooled runs holds a sample of the subject, and its number in that run."""
    joins = subject.record.joins
    which = int(np.searchsorted(joins, sample, side="right"))
    return which, subject.first + sample - [0, *joins][which]


def when(subject: Subject, sample: int) -> str:
    """The time of a sample in its own run, which is named by its seed if several are pooled."""
    which, own = place_of(subject, sample)
    seed = f" of seed {subject.runs[which].spec.seed}" if len(subject.runs) > 1 else ""
    return f"{own / subject.record.sample_rate_hz:.0f} s{seed}"


def helm_limit_deg(vessel: Vessel) -> float:
    """The limit of the steering gear that turns furthest, whose angle a run records."""
    if not has_steering(vessel):
        return float(RudderSpec.model_fields["limit_deg"].default)
    spec = vessel.spec
    limits = [steering_limit_deg(vessel, each) for each in (*spec.waterjet, *spec.propeller)]
    return max([*limits, *(rudder.limit_deg for rudder in spec.rudder)])


def calm_speed_kn(series: Mapping[str, Series]) -> float:
    """The speed that a free run's power gives in calm water."""
    speed, ratio = (float(series[f"free_running/{n}"][:1][0]) for n in ("speed", "speed_ratio"))
    return speed / ratio / KNOT if ratio else 0.0
