"""The limiting wave heights at one speed and heading: by the linear model, then by simulation."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import CAPSIZE, Criterion
from hsmv_sim.assess.nordforsk import ROLL
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.assess.verdict import verdict_of
from hsmv_sim.cache import Arrays
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import note
from hsmv_sim.operability_study.bracket import Bracket
from hsmv_sim.operability_study.event_limits import EventLimit, follow_events, is_unturned
from hsmv_sim.operability_study.limits import (
    NOT_JUDGED,
    SPEED_LOSS,
    STEEPEST,
    UNSTABLE,
    Column,
    Search,
    highest_sea,
    may_broach,
    spare_thrust,
    speed_loss_hs,
    steepest,
)
from hsmv_sim.operability_study.screening import HIGHEST
from hsmv_sim.operability_study.trials import OFF_COURSE, RANGE, SpeedHeadingCase
from hsmv_sim.operability_study.utilisation import NotJudged, Runs, doubts_of, growth_to_exposure
from hsmv_sim.sea.climate import LEAST_HS

_DECIMALS = 7  # beyond them lies only the rounding of the machine that ran the case
_LOWERED = (
    "Some limits are lowered to leave room for a known error of the motions, such as that of the "
    "helm, which is not the real one. A run in that sea names the error."
)
_DEAD_ASTERN = (
    "Long-crested waves from dead astern cannot turn a symmetric vessel, so it never broaches at "
    "0°. A real one may. Judge that by a heading of 10° or 15°, or give the study a spreading."
)
_ANY_CATEGORY = (
    "The vessel has no category, so it is held to the strictest of NORDFORSK's general limits. "
    'Give it one: "merchant", "naval" or "fast-small-craft".'
)
# Hs / L between which the search starts if the vessel runs free, whatever the linear model says.
_FIRST_FREE_SEA = (0.015, 0.04)


@dataclass(frozen=True)
class _Period:
    """The limiting wave heights at one period, keyed by the criterion or other cause."""

    linear: Mapping[str, float]
    limits: Mapping[str, float]
    criteria: Mapping[str, Criterion]  # by the linear model, or from a run if it lacks them
    doubts: tuple[str, ...] = ()
    spread: float = 0.0
    tried: Sequence[float] = ()
    lowered: Collection[str] = ()  # the limits that leave room for an error
    events: Mapping[str, EventLimit] = field(default_factory=dict)  # if every run was free

    @property
    def governing(self) -> str:
        return min(self.limits, key=self.limits.__getitem__)


def _error_margins(
    case: SpeedHeadingCase, tp: float, hs: float, free: bool
) -> tuple[dict[str, float], tuple[str, ...]]:
    """The margins that criteria need for known errors of the motions, as in a single run.

    Returns a factor for each such criterion, and the reasons why those with an unbounded error
    cannot pass.
    """
    if not (doubts := case.craft_messages.doubts if free else case.doubts(tp)):
        return {}, ()
    margins, unbounded = {}, []
    for name, each in case.linear().expected(hs, tp, doubts).items():
        if not (each.applies and each.doubts):
            continue
        margins[name] = 1 + max(doubt.error or 0.0 for doubt in each.doubts)
        unbounded += [replace(each, reason=d.text) for d in each.doubts if d.error is None]
    return margins, verdict_of(unbounded).doubts if unbounded else ()


def _period(search: Search, case: SpeedHeadingCase, column: Column, spare: float) -> _Period:
    """Find the limits at one period by the linear model, then by simulation if the domain asks."""
    linear, inputs = case.linear(), search.inputs
    screened, criteria = linear.screen(column.tp)
    simulates, first = search.domain != "frequency", min(screened.values(), default=1.0)
    free = simulates and case.runs_free(inputs.basis.sea(case.unit, LEAST_HS, column.tp, 0))
    margins, unbounded = _error_margins(case, column.tp, first, free)
    if math.isfinite(spare):
        screened[SPEED_LOSS] = speed_loss_hs(linear, column.tp, spare)
    highest = highest_sea(inputs.vessel.length, inputs.depth)
    bounds = {RANGE: highest, STEEPEST: float(steepest(np.array(column.tp), inputs.depth))}
    safe = {
        name: hs / margins.get(name, 1.0) if hs < HIGHEST else hs for name, hs in screened.items()
    }
    found = _Period(screened, safe | bounds, criteria, lowered=margins.keys())
    findings = case.craft_messages.findings
    if any(kind == "unstable" for kind, _ in findings):
        return replace(found, limits={UNSTABLE: 0.0})
    if doubts := (*(text for _, text in findings), *doubts_of(criteria.values()), *unbounded):
        return replace(found, limits={NOT_JUDGED: 0.0}, doubts=doubts)
    if not simulates or (screened.get(SPEED_LOSS) if free else min(screened.values())) == 0:
        for name, each in criteria.items():
            if safe.get(name, HIGHEST) < HIGHEST and each.utilisation:
                safe[name] /= (
                    1 + growth_to_exposure(each, linear.duration, inputs.judging) / each.utilisation
                )
        return replace(found, limits=safe | bounds)

    top = min(column.top, *bounds.values())
    guess = min(safe.values())
    if free:
        guess = float(np.clip(guess, *np.multiply(_FIRST_FREE_SEA, inputs.vessel.length)))
    freed = _error_margins(case, column.tp, first, True)[0] if margins and not free else margins
    runs = Runs(search, case, column.tp, screened, (margins, freed), spare)
    bracket = Bracket(runs.run, highest, top, search.seeds, column.tolerance)
    try:
        if search.domain == "time":
            bracket.survey(column.heights[column.heights <= top].tolist())
        heights, lost_by, survived, spread = bracket.close(guess)
    except NotJudged as error:
        return replace(found, limits={NOT_JUDGED: 0.0}, doubts=error.args, tried=bracket.tried)
    limits = {} if heights is None else dict(zip(runs.names, heights.tolist(), strict=True))
    limits = limits | bounds | ({lost_by: survived} if lost_by else {})
    found = replace(found, limits=limits, spread=spread, tried=bracket.tried)
    if free:
        end = RANGE if top == highest else STEEPEST
        events = follow_events(runs, bracket, limits, end, search.maps_events)
        found = replace(found, events=events)
    return replace(found, criteria={**criteria, **runs.events})


def _linear_up_to(case: SpeedHeadingCase, tp: float, criteria: Iterable[Criterion]) -> float:
    """The Hs up to which the linear model is trusted without simulation."""
    nonlinear = case.craft.controllers or not all(
        part.is_nearly_linear for part in case.craft.parts
    )
    if may_broach(case.speed / KNOT, case.heading_deg, case.inputs.vessel.length):
        return 0.0
    if nonlinear or any(each.kind == "peak" and each.applies for each in criteria):
        return 0.0
    return case.linear().small_up_to(tp)


def _remarks(periods: Sequence[_Period]) -> list[str]:
    """What a verdict would remark if each criterion that sets a limit failed."""
    remarks: list[str] = []
    for period in periods:
        own = period.criteria.get(period.governing)
        if own is not None and own.limit:
            remarks += verdict_of([replace(own, estimate=Estimate.exact(2 * own.limit))]).remarks
    return remarks


def _event_arrays(periods: Sequence[_Period]) -> Arrays:
    """The limit of each event of stern seas by itself; NaN at a period that did not run free."""
    if not (names := list(dict.fromkeys(name for each in periods for name in each.events))):
        return {}
    unknown = EventLimit(math.nan, NOT_JUDGED)
    rows = [[each.events.get(name, unknown) for name in names] for each in periods]
    return {
        "events": np.array(names),
        "event_hs_m": np.round([[own.hs for own in row] for row in rows], _DECIMALS),
        "event_causes": np.array([[own.cause for own in row] for row in rows]),
    }


def find_limits(search: Search) -> Arrays:
    """Find the limiting Hs of every criterion at every period, as the arrays of a stored `Case`."""
    inputs = search.inputs
    case = SpeedHeadingCase.of(inputs, search.speed, search.heading_deg)
    spare = spare_thrust(inputs, search.speed * (1 - search.speed_loss))
    periods = [_period(search, case, column, spare) for column in search.columns]
    if any(each.tried for each in periods) and search.duration is not None:
        shortest = min(case.duration(column.tp) for column in search.columns)
        if search.duration < shortest:
            note(
                f"Runs of {search.duration:g} s are too short for the criteria, so longer ones "
                "were made. Raise or remove duration_s."
            )
    names = [name for each in periods for name in (*each.linear, *each.limits)]
    names = list(dict.fromkeys([*names, CAPSIZE, OFF_COURSE]))

    def table(rows: Iterable[Mapping[str, float]]) -> Array:
        heights = [[row.get(name, HIGHEST) for name in names] for row in rows]
        return np.asarray(np.minimum(heights, HIGHEST).round(_DECIMALS))

    def sentences(texts: Iterable[str]) -> np.ndarray:
        return np.array(list(dict.fromkeys(texts)), dtype=str)

    criteria = [each for name, each in periods[0].criteria.items() if name not in EVENTS]
    omitted = [each for each in criteria if not each.applies]
    lacks = list(verdict_of(omitted).doubts if omitted else ())
    if inputs.vessel.spec.category is None and any(each.name == ROLL for each in criteria):
        lacks.append(_ANY_CATEGORY)
    covered = {"cog", *(each.point for each in criteria)}
    points = [point.name for point in inputs.vessel.spec.point if point.role != "inlet"]
    lowered = any(each.governing in each.lowered for each in periods)
    astern = may_broach(search.speed / KNOT, search.heading_deg, inputs.vessel.length)
    unturned = astern and any(is_unturned(each.criteria) for each in periods)
    caveats = [*case.craft_messages.remarks, *[_LOWERED] * lowered, *[_DEAD_ASTERN] * unturned]
    return _event_arrays(periods) | {
        "criteria": np.array(names),
        "linear_hs_m": table(each.linear for each in periods),
        "limiting_hs_m": table(each.limits for each in periods),
        "spread": np.round([each.spread for each in periods], _DECIMALS),
        "simulated_hs_m": np.array(
            [(min(e.tried), max(e.tried)) if e.tried else (np.nan, np.nan) for e in periods]
        ),
        "linear_up_to_m": np.round(
            [_linear_up_to(case, column.tp, criteria) for column in search.columns], _DECIMALS
        ),
        "unjudged": sentences(text for each in periods for text in each.doubts),
        "omitted": sentences(lacks),
        "remarks": sentences(_remarks(periods)),
        "caveats": sentences(caveats),
        "uncovered": sentences(name for name in points if name not in covered),
        "spare_thrust_n": np.array(spare),
        "unstable": np.array(int(UNSTABLE in names)),
        "runs": np.array(sum(len(each.tried) for each in periods)),
    }
