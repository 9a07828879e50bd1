"""How much of each limit the simulations in the seas of one period use."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.duration import ADVISED_WAVES
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.stern_seas import EVENTS, QUANTITIES, SURF_RIDING, has_happened
from hsmv_sim.assess.verdict import verdict_of
from hsmv_sim.diagnostics import quiet
from hsmv_sim.operability_study.bracket import Run
from hsmv_sim.operability_study.limits import (
    GUMBEL_UPPER,
    SPEED_LOSS,
    Search,
    spare_thrust,
    speed_loss_hs,
)
from hsmv_sim.operability_study.readings import Lost, Reading, Readings, split_by_statistic
from hsmv_sim.operability_study.screening import HIGHEST
from hsmv_sim.operability_study.trials import RANGE, SpeedHeadingCase, Trial
from hsmv_sim.sea.waves import Waves

_AGREES = 0.05  # a run within this fraction of the linear model in the same waves counts as linear
_VIOLENT_DEG = 12.0
_MOST_USED = 10.0
_NO_CRITERIA = JudgingSpec(criteria=())
# A drag in proportion to each wave's energy has an exponential distribution. This is half the 95 %
# interval of the root of its mean, and so of the height that gives it.
_DRAG_SPREAD = 1.96 / (2 * math.sqrt(ADVISED_WAVES))

# The share of the time spent surf-riding grows steeply with the wave height. The search takes this
# root of it, which changes no limit and is nearer to being proportional to the height.
_SURF_ORDER = 3


class _Entry(NamedTuple):
    """One criterion's part of a `Run`."""

    used: float
    spread: float = 0.0
    linear: bool = False
    order: int = 2
    decisive: bool = False


class NotJudged(Exception):
    """A run cannot judge some criteria, however long it is. The arguments say why."""


def doubts_of(criteria: Iterable[Criterion]) -> tuple[str, ...]:
    """The reasons why no sea can pass: a criterion that applies is not judged, or none is."""
    criteria = list(criteria)
    applying = [each for each in criteria if each.applies]
    return verdict_of(applying or criteria).doubts


@dataclass(frozen=True, eq=False)
class Runs:
    """Simulations in the seas of one period.

    screened : the linear model's limits there.
    margins : the factor by which each criterion's motions may be too low, held and running free.
    events : the latest criterion on each event of stern seas.
    flaws : by height, why some run could not clear the vessel of those events.
    """

    search: Search
    case: SpeedHeadingCase
    tp: float
    screened: Mapping[str, float]
    margins: tuple[Mapping[str, float], Mapping[str, float]]
    spare: float
    events: dict[str, Criterion] = field(default_factory=dict)
    flaws: dict[float, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The criteria of a `Run`. Any on the events of stern seas come last."""
        return [*self.screened, *EVENTS * self.case.may_run_free]

    def run(self, hs: float, seed: int) -> Run | str:
        """The run at a height and a seed, or the name of what ended it."""
        judging = self.search.inputs.judging
        try:
            with quiet():
                sea = Readings(self.case, self._waves(hs, seed), self._duration(judging))
                parts = split_by_statistic(judging)
                readings = [each for part in parts for each in sea.of(part, self._duration(part))]
        except Lost as lost:
            self.flaws[hs] = str(lost)
            return str(lost)
        if doubts := doubts_of(each.found for each in readings):
            raise NotJudged(*doubts)
        trial, rows = sea.trial, []
        for name in self.screened:
            if name == SPEED_LOSS:
                rows.append(self._speed_loss(trial, hs))
                continue
            own = max(self._measured(each, hs) for each in readings if each.name == name)
            margin = self.margins[trial.ran_free].get(name, 1.0) * _drift_margin(trial)
            rows.append(own._replace(used=own.used * margin))
        rows += self._events(trial, hs) if self.case.may_run_free else []
        used, spread, agrees, order, decisive = np.array(rows, dtype=float).T
        if trial.findings and used.max() <= 1:
            return RANGE
        violent = trial.largest_deg > _VIOLENT_DEG
        used = np.clip(used, 1e-9, _MOST_USED)
        return Run(used, spread, agrees > 0, order, violent, decisive > 0)

    def events_alone(self, hs: float) -> Array:
        """The utilisation of each of `EVENTS` in one run, which lasts only as an RMS needs."""
        with quiet():
            trial = self.case.simulate(self._waves(hs, 0), self._duration(_NO_CRITERIA))
        return np.array([entry.used for entry in self._events(trial, hs)])

    def _waves(self, hs: float, seed: int) -> Waves:
        inputs = self.search.inputs
        return inputs.basis.sea(self.case.unit, hs, self.tp, inputs.seed, seed)

    def _duration(self, judging: JudgingSpec) -> float:
        return max(self.search.duration or 0.0, self.case.duration(self.tp, judging))

    def _events(self, trial: Trial, hs: float) -> list[_Entry]:
        """The entries of `EVENTS`. On a held path, which the vessel kept to, none came near."""
        if trial.lost_by or trial.findings:
            self.flaws[hs] = trial.lost_by or RANGE
        found = trial.history.events() if trial.history else {}
        self.events.update(found)
        unused = _Entry(0.0, linear=True)
        return [self._event(found[name], trial) if name in found else unused for name in EVENTS]

    def _event(self, found: Criterion, trial: Trial) -> _Entry:
        assert found.estimate is not None
        if found.name == SURF_RIDING and found.limit == 100:
            return _Entry(0.0, linear=True)
        own = [d for d in self.case.craft_messages.doubts if QUANTITIES[found.name] in d.quantities]
        if unbounded := [replace(found, reason=d.text) for d in own if d.error is None]:
            raise NotJudged(*doubts_of(unbounded))
        margin = (1 + max((d.error or 0.0 for d in own), default=0.0)) * _drift_margin(trial)
        root = _SURF_ORDER if found.name == SURF_RIDING else 1
        ends = found.estimate
        low, used, high = (
            (margin * _utilisation_at(found, value)) ** (1 / root)
            for value in (ends.low, ends.value, ends.high)
        )
        return _Entry(used, _spread(low, used, high), False, max(root, 2), has_happened(found))

    def _speed_loss(self, trial: Trial, hs: float) -> _Entry:
        """The speed-loss criterion, with the drag averaged over the duration that an RMS needs.

        A vessel that ran free at less than full power loses no more at full power than it did then.
        """
        search = self.search
        linear, drag = self.case.linear(), trial.drag_until(self._duration(_NO_CRITERIA))
        limit = speed_loss_hs(linear, self.tp, self.spare, drag / hs**2)
        expected = max(self.screened[SPEED_LOSS], 1e-9)
        simulated = min(abs(1 - (limit / expected) ** 2), 1.0)  # the drag's share of the loss
        used = hs / max(limit, 1e-9)
        if trial.mean_speed is not None and spare_thrust(search.inputs, search.speed) >= 0:
            lost = max(1 - trial.mean_speed / search.speed, 0.0)
            used = min(used, math.sqrt(lost / max(search.speed_loss, 1e-9)))
        return _Entry(used, _DRAG_SPREAD * simulated, drag == 0 and not trial.ran_free)

    def _measured(self, reading: Reading, hs: float) -> _Entry:
        """One criterion's utilisation in a run, corrected for the luck of its waves.

        The linear model serves as a control variate: a level or a dose is divided by the ratio of
        the linear utilisation in the same waves to its expected value.
        """
        name, found, linear_twin, duration = reading
        assert found.estimate is not None
        expected = hs / self.screened[name] if self.screened[name] < HIGHEST else None
        used, ends = min(found.utilisation or 0.0, _MOST_USED), found.estimate
        low, high = (_utilisation_at(found, value) for value in (ends.low, ends.high))
        spread = _spread(low, used, high)
        same = linear_twin.utilisation if linear_twin else None
        apart = abs(math.log(used / same)) if same and used else math.inf
        if same and expected and found.kind in ("level", "dose") and 0.6 < expected / same < 1.65:
            used, spread = used * expected / same, spread * min(1.0, 0.1 + 2 * apart)
        used += growth_to_exposure(found, duration, self.search.inputs.judging)
        negligible = used < 1e-3
        return _Entry(used, spread, negligible or apart < _AGREES, 4 if found.kind == "dose" else 2)


def _spread(low: float, used: float, high: float) -> float:
    return min((high - low) / (2 * max(used, 1e-9)), 0.25)


def _drift_margin(trial: Trial) -> float:
    """The room that a run leaves in every limit for a mean speed far from that expected."""
    return 1 + max((doubt.error or 0.0 for doubt in trial.doubts), default=0.0)


def growth_to_exposure(found: Criterion, duration: float, judging: JudgingSpec) -> float:
    """The growth of an extreme value's utilisation from `duration` to the whole exposure, by
    Gumbel's distribution.
    """
    exposure = 3600 * judging.exposure_h
    if not found.largest or found.estimate is None or exposure <= duration:
        return 0.0
    used = min(found.utilisation or 0.0, _MOST_USED)
    scale = (_utilisation_at(found, found.estimate.high) - used) / GUMBEL_UPPER
    return scale * math.log(exposure / duration)


def _utilisation_at(criterion: Criterion, value: float) -> float:
    """A criterion's utilisation at another value, scaled in proportion if no formula gives it."""
    if criterion.usage is not None:
        return min(criterion.usage * value / max(criterion.value or 0.0, 1e-300), _MOST_USED)
    return min(replace(criterion, estimate=Estimate.exact(value)).utilisation or 0.0, _MOST_USED)
