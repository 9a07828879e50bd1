"""One sea, simulated for as long as each criterion needs and judged on just that much.

A criterion that calls for a longer run therefore leaves the values of the others as they were, and
one more criterion cannot raise a limit by the luck of further waves.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.schema import JudgingSpec, LimitSpec
from hsmv_sim.operability_study.screening import LONGEST_S, History
from hsmv_sim.operability_study.trials import SpeedHeadingCase, Trial
from hsmv_sim.sea.waves import Waves

_LONGER = 2.0  # the factor by which a record is lengthened while a statistic lacks events


class Lost(Exception):
    """The run ended badly, as by a capsize. The argument is `Trial.lost_by`."""


class Reading(NamedTuple):
    """A criterion judged on the first `duration` seconds of a run.

    `found` is the simulation's result, and `twin` the linear model's in the same waves.
    """

    name: str
    found: Criterion
    twin: Criterion | None
    duration: float


def split_by_statistic(judging: JudgingSpec) -> Iterator[JudgingSpec]:
    """Split the criteria into each built-in set by itself, and the user's limits by statistic."""
    for name in judging.built_in:
        yield judging.model_copy(update={"criteria": (name,), "limit": (), "set": ()})

    def on(statistic: str, limits: tuple[LimitSpec, ...]) -> tuple[LimitSpec, ...]:
        return tuple(limit for limit in limits if limit.statistic == statistic)

    chosen = [each for each in judging.set if each.name in judging.criteria]
    for statistic in dict.fromkeys(limit.statistic for _, _, limit in judging.own_limits()):
        sets = tuple(
            each.model_copy(update={"criteria": (), "limit": on(statistic, each.limit)})
            for each in chosen
        )
        keys = {"criteria": tuple(each.name for each in sets), "set": sets}
        yield judging.model_copy(update=keys | {"limit": on(statistic, judging.limit)})


class Readings:
    """The criteria of one run in `waves`, which lasts `duration` unless a statistic needs more.

    Raises `Lost` if the vessel does not survive it.
    """

    trial: Trial
    _history: History
    _twin: History | None

    def __init__(self, case: SpeedHeadingCase, waves: Waves, duration: float) -> None:
        self._case, self._waves = case, waves
        self._simulate(duration)

    def _simulate(self, duration: float) -> None:
        case = self._case
        self.trial, self._duration = case.simulate(self._waves, duration), duration
        if self.trial.history is None:
            raise Lost(self.trial.lost_by)
        self._history = self.trial.history
        # A vessel that runs free meets the waves at other places than the linear model does.
        unlike = case.craft.hull_replaced or self.trial.ran_free
        self._twin = None if unlike else case.linear().realised(self._waves, duration)

    def of(self, part: JudgingSpec, duration: float) -> Iterator[Reading]:
        """Judge each criterion of `part` on `duration`, or on a longer record if it needs one."""
        done: set[str] = set()
        while True:
            if duration > self._duration:
                self._simulate(duration)
            criteria = self._history.criteria(part, duration)
            twins = self._twin.criteria(part, duration) if self._twin else {}
            for name, found in criteria.items():
                if name not in done and not (found.needs_s and duration < LONGEST_S):
                    done.add(name)
                    yield Reading(name, found, twins.get(name), duration)
            if done >= criteria.keys():
                return
            duration = min(_LONGER * duration, LONGEST_S)
