"""What a permit needs at one speed, beyond the study's own cases.

The worst heading and period may lie between those studied. The linear model looks for them, and the
limit there is found as any other. One more run gives the acceleration for the class rules.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.schema import LimitSpec
from hsmv_sim.cache import Arrays
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import ComputationError, quiet
from hsmv_sim.formats.stored.study_file import Case, StoredStudy
from hsmv_sim.operability_study.allowed import FAILED, Envelope, peak_ratio
from hsmv_sim.operability_study.clearance import Clearance, as_arrays, in_cases, lowest_of
from hsmv_sim.operability_study.headings import between, may_resonate
from hsmv_sim.operability_study.limits import STEEPEST, Column, Search, may_broach, steepest
from hsmv_sim.operability_study.readings import Lost, Readings
from hsmv_sim.operability_study.screening import HIGHEST
from hsmv_sim.operability_study.search import find_limits
from hsmv_sim.operability_study.trials import RANGE, SpeedHeadingCase

_HEAD_SEAS = 180.0
_HIGHEST_HUNDREDTH = LimitSpec(quantity="acc_z", statistic="a_1_100", max=1.0, unit="g")
# The factor by which a limit may lie below those of the neighbouring headings: where roll may
# resonate, where the vessel may broach, and elsewhere.
_DIP_ABEAM, _DIP_ASTERN, _DIP = 4.0, 2.0, 1.3
_COARSE, _FINE = 1.2, 1.06  # ratios of neighbouring periods in the linear model's two scans
_DEEPER = 0.99  # between two periods, a linear limit must be this much lower to be followed up


@dataclass(frozen=True, eq=False)
class PermitSearch:
    """The work for the permit at one speed.

    search : that of any of the study's cases at this speed.
    limits : (headings, periods) the limiting Hs of those cases, ignoring the steepest sea.
    unstudied : the headings between theirs that the permit is to cover.
    ratio : of Tp to the study's kind of period.
    """

    search: Search
    headings_deg: Sequence[float]
    limits: Array
    unstudied: Sequence[float]
    cleared: Clearance
    ratio: float

    @classmethod
    def of(
        cls, study: StoredStudy, cases: Sequence[Case], search: Search, unstudied: Sequence[float]
    ) -> "PermitSearch":
        limits = np.exp([Envelope(study, case).by_criterion[1].min(axis=1) for case in cases])
        headings, cleared = [case.heading_deg for case in cases], in_cases(study, cases)
        return cls(search, headings, limits, unstudied, cleared, peak_ratio(study))

    @property
    def periods(self) -> Array:
        return np.array([column.tp for column in self.search.columns])

    def case(self, heading_deg: float) -> SpeedHeadingCase:
        return SpeedHeadingCase.of(self.search.inputs, self.search.speed, heading_deg)


class _Sea(NamedTuple):
    """A heading and a peak period, with an estimate of the limiting Hs there."""

    hs: float
    heading_deg: float
    tp: float


def search_permit(work: PermitSearch) -> Arrays:
    """The limits in the worst seas between the cases, and the acceleration at the lowest of all."""
    if not work.cleared.hs:
        return as_arrays([])
    seas = dict.fromkeys([*_between_periods(work), *_between_headings(work)])
    found = [own for sea in seas if (own := _limit_in(work, sea))]
    hs = lowest_of([work.cleared, *found]).posted_hs
    try:
        with quiet():
            return as_arrays(found) | (_acceleration(work, hs) if hs else {})
    except (Lost, ComputationError) as error:  # The comparison does not change the permit.
        return as_arrays(found) | {
            "lost_by": np.array([str(error) if type(error) is Lost else FAILED])
        }


def _linear(work: PermitSearch, heading_deg: float, periods: Array) -> _Sea:
    """The period with the lowest linear limit at a heading, of those whose seas can be so high."""
    linear, depth = work.case(heading_deg).linear(), work.search.inputs.depth
    limits = np.array([min(linear.screen(tp)[0].values(), default=HIGHEST) for tp in periods])
    worst = int(np.where(limits > steepest(periods, depth), limits + HIGHEST, limits).argmin())
    return _Sea(float(limits[worst]), heading_deg, float(periods[worst]))


def _finely(low: float, high: float) -> Array:
    return np.geomspace(low, high, math.ceil(math.log(high / low, _FINE)) + 1)


def _nearby(work: PermitSearch, sea: _Sea, periods: Array) -> _Sea:
    """The worst sea at the same heading, between the `periods` on either side of this one's."""
    low = periods[periods < sea.tp].max(initial=work.periods[0])
    high = periods[periods > sea.tp].min(initial=work.periods[-1])
    fine = _finely(low, high)[1:-1]
    found = _linear(work, sea.heading_deg, fine) if len(fine) else sea
    return found if found.hs < _DEEPER * sea.hs else sea


def _between_periods(work: PermitSearch) -> Iterator[_Sea]:
    """The worst sea between two periods, at those of the study's headings with low limits."""
    periods, found = work.periods, []
    for heading, limits in zip(work.headings_deg, work.limits, strict=True):
        if len(periods) > 1 and limits.min() < _DIP * work.cleared.hs:
            studied = _linear(work, heading, periods[[limits.argmin()]])
            if (sea := _nearby(work, studied, periods)) != studied:
                found.append(sea._replace(hs=limits.min() * sea.hs / studied.hs))
    yield from sorted(found)[:1]


def _between_headings(work: PermitSearch) -> Iterator[_Sea]:
    """The worst seas at the headings that were not studied: near the beam, and elsewhere.

    The linear model knows nothing of broaching, so each heading with that risk is given as well.
    """
    search, periods = work.search, work.periods
    around = between(work.headings_deg, np.array(work.unstudied))
    sides = np.minimum(work.limits[around.before], work.limits[around.after])
    scanned: dict[bool, list[tuple[_Sea, Array]]] = {}
    for heading, limits in zip(work.unstudied, sides, strict=True):
        abeam, room = may_resonate(heading), limits / work.cleared.hs
        astern = may_broach(search.speed / KNOT, heading, search.inputs.vessel.length)
        if astern and not abeam and search.domain != "frequency":
            if room.min() < _DIP_ASTERN:
                yield _Sea(limits.min(), heading, periods[limits.argmin()])
        elif (near := room < (_DIP_ABEAM if abeam or astern else _DIP)).any():
            chosen = _thinned(periods[near], limits[near])
            scanned.setdefault(abeam, []).append((_linear(work, heading, chosen), chosen))
    for own in scanned.values():
        sea, chosen = min(own, key=lambda pair: pair[0].hs)
        sea = _nearby(work, sea, np.union1d(chosen, _beside(periods, chosen)))
        if sea.hs < _DIP_ASTERN * work.cleared.hs:  # A run may be that much worse than linear.
            yield sea


def _thinned(periods: Array, limits: Array) -> Array:
    """Periods that lie well apart, with the lowest limits chosen first."""
    kept: list[float] = []
    for tp in periods[limits.argsort()]:
        if all(max(tp / own, own / tp) >= _COARSE for own in kept):
            kept.append(tp)
    return np.sort(kept)


def _beside(periods: Array, chosen: Array) -> Array:
    """The periods that lie well outside the range of those `chosen`."""
    return periods[(periods * _COARSE <= chosen[0]) | (periods >= _COARSE * chosen[-1])]


def _limit_in(work: PermitSearch, sea: _Sea) -> Clearance | None:
    """The limit at one heading and period; None if the steepest sea there passes."""
    top = min(float(steepest(np.array(sea.tp), work.search.inputs.depth)), HIGHEST)
    columns = [Column(sea.tp, np.zeros(0), None, top)]
    arrays = find_limits(
        replace(work.search, heading_deg=sea.heading_deg, columns=columns, maps_events=False)
    )
    names, (limits,), (spread,) = (arrays[key] for key in ("criteria", "limiting_hs_m", "spread"))
    limits = np.where(np.isin(names, (RANGE, STEEPEST)), limits, limits * math.exp(-spread))
    if (cause := str(names[limits.argmin()])) == STEEPEST:
        return None
    return Clearance(float(limits.min()), cause, sea.heading_deg, round(sea.tp / work.ratio, 2))


def _acceleration(work: PermitSearch, hs: float) -> Arrays:
    """The class rules' statistic in head seas of height `hs`, at the period of the largest RMS."""
    inputs, case = work.search.inputs, work.case(_HEAD_SEAS)
    keys = {"criteria": (), "set": (), "limit": (_HIGHEST_HUNDREDTH,)}
    judging, linear = inputs.judging.model_copy(update=keys), case.linear()
    squares = np.abs(linear.signals["points/cog/acc_z"][1]) ** 2
    periods = _finely(work.periods[0], work.periods[-1])
    periods = np.append(periods[steepest(periods, inputs.depth) >= hs], periods[-1])
    tp = max(periods, key=lambda tp: inputs.basis.amplitudes(1.0, tp) ** 2 @ squares)
    found = {"trim_deg": np.array(round(math.degrees(case.craft.running.attitude.trim), 4))}
    if work.search.domain == "frequency":
        alone = replace(linear, inputs=replace(inputs, judging=judging))
        (peaks,) = alone.expected(hs, tp).values()
    else:
        waves, duration = (
            inputs.basis.sea(case.unit, hs, tp, inputs.seed, 0),
            case.duration(tp, judging),
        )
        (reading,) = Readings(case, waves, duration).of(judging, duration)
        peaks = reading.found
    if (own := peaks.estimate) is None or {"heave", "pitch"} & set(inputs.restrain):
        return found
    values = hs, round(tp / work.ratio, 2), own.value, own.low, own.high
    return found | {"acceleration": np.round(values, 7)}
