"""Choosing the minutes of a run that are worth watching."""

from collections.abc import Sequence
from typing import NamedTuple

from hsmv_sim.assess.criterion import LOSSES
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report.episodes import BROACH, DIVE, SURF, Episode, has_course, largest, when

MINUTE_S = 60.0
_MOST = {BROACH: 6, DIVE: 3, SURF: 3}


class Stretch(NamedTuple):
    label: str
    focus: int  # the sample of the subject about which it lies


def telling_stretches(
    subject: Subject, episodes: Sequence[Episode], roughest: int
) -> list[Stretch]:
    """List the stretches, the most telling first. The acceleration is largest at `roughest`."""
    if not has_course(subject):
        return [Stretch("the worst minute", roughest)]
    ends = zip(subject.runs, [*subject.record.joins, subject.samples], strict=True)
    found = [
        Stretch(f"the end: {run.record.outcome}", end - 1)
        for run, end in ends
        if run.record.outcome in LOSSES and _reaches_its_end(subject, len(run.series["time"]), end)
    ]
    for kind, most in _MOST.items():
        found += [Stretch(each.words, each.peak) for each in episodes if each.kind == kind][:most]
    found.append(Stretch("the largest vertical acceleration", roughest))
    heeled, heel = largest(subject.series["motion/roll"], 0, subject.samples)
    if heel >= 1:
        found.append(Stretch(f"the largest heel, of {heel:.0f}°", heeled))
    if "steering/course_error" in subject.series and all(e.kind != BROACH for e in episodes):
        peak, size = largest(subject.series["steering/course_error"], 0, subject.samples)
        if size >= 1:
            found.append(Stretch(f"the widest swing, to {size:.0f}° off course", peak))
    return [Stretch(f"{label}, at {when(subject, focus)}", focus) for label, focus in found]


def _reaches_its_end(subject: Subject, samples: int, end: int) -> bool:
    """Whether the window that stops at the subject's sample `end` holds a run's last sample."""
    start = max((join for join in subject.record.joins if join < end), default=0)
    return subject.first + end - start == samples


def minute_about(subject: Subject, focus: int) -> tuple[int, int]:
    """Return the span of samples of a minute about `focus`, within one of the pooled runs."""
    joins, length = subject.record.joins, round(MINUTE_S * subject.record.sample_rate_hz) + 1
    first = max((join for join in joins if join <= focus), default=0)
    last = min((join for join in joins if join > focus), default=subject.samples)
    start = max(min(focus - length // 2, last - length), first)
    return start, min(start + length, last)
