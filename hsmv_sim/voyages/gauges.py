"""What a voyage measures in a sea: the utilisation of each criterion, and the doses at each point.

All are amplitudes, in proportion to the wave height where the motion is linear. They are keyed by
group and name.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hsmv_sim.assess import wording
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.events import FEWEST_COUNTED
from hsmv_sim.assess.judge import verdicts
from hsmv_sim.assess.record import Record
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.summary import summarise
from hsmv_sim.assess.verdict import verdict_of
from hsmv_sim.cache import memory_cache
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import Doubt, quiet
from hsmv_sim.dynamics.points import QUANTITIES
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.screening import named, record_of
from hsmv_sim.voyages.sailing import COMFORT, STERN_SEAS, Sailing

Key = tuple[str, str]
Readings = dict[Key, float]

# Groups whose names are points: the RMS of the vertical acceleration weighted by Wk, its root mean
# quad, and its RMS weighted by Wf.
WK_RMS, WK_RMQ, WF_RMS = "wk rms", "wk rmq", "wf rms"
MOST_USED = 100.0  # stands for a utilisation without bound
_STANAG_S = 4 * 3600.0
# The ends of the names of criteria whose values are not in proportion to the motion.
_NOT_IN_PROPORTION = (
    "exposed_percent", "msi_percent", "msi_1974_percent", "spinal_injury_percent", "mii_per_min",
    "sickness in 4 h", "interruptions",
)  # fmt: skip


class Rule(NamedTuple):
    """The properties of a criterion that do not depend on the sea.

    power : the exponent of the amplitude in which a dose adds up over time; 0 if it is no dose.
    window_s : the time for which a dose is defined, if that is not the exposure.
    shocks : whether a few impacts can decide it.
    remarks : what a verdict that depends on it must add, if its limit is unconfirmed.
    limit : in `unit`; None if the criterion's value does not follow from its utilisation.
    """

    power: int
    window_s: float | None
    shocks: bool
    point: str | None
    remarks: tuple[str, ...]
    limit: float | None = None
    unit: str = ""


class Rules(NamedTuple):
    """The criteria of one group, on one vessel."""

    judged: dict[str, Rule]
    omitted: tuple[Criterion, ...]  # the vessel has no point for them
    unjudged: tuple[Criterion, ...]  # they apply, and no simulation can judge them


def _on_noise(
    inputs: StudyInputs, judging: JudgingSpec, doubts: Sequence[Doubt] = ()
) -> dict[str, Criterion]:
    """Judge the criteria on a complete record of faint noise, to learn which of them apply."""
    noise = 1e-3 * np.random.Generator(np.random.PCG64(0)).standard_normal(8192)
    names = [f"motion/{kind}{name}" for kind in ("", "acceleration/") for name in MOTIONS]
    names += [f"points/{p.name}/{q}" for p in inputs.vessel.spec.point for q in QUANTITIES]
    series = dict.fromkeys(["wave/elevation", *names], noise)
    with quiet():
        record = record_of(series, inputs, 4.0, gaussian=True, doubts=doubts)
        return named(verdicts(record, judging))


def concerned(inputs: StudyInputs, judging: JudgingSpec, doubt: Doubt) -> set[str]:
    """The names of the criteria that use a quantity affected by `doubt`."""

    def make() -> set[str]:
        return {name for name, own in _on_noise(inputs, judging, [doubt]).items() if own.doubts}

    return memory_cache("limits", ("concerned", inputs.vessel_key, judging, doubt.quantities), make)


def rules_of(inputs: StudyInputs, judging: JudgingSpec) -> Rules:
    """Sort the criteria into those that can be judged on this vessel and those that cannot."""

    def make() -> Rules:
        criteria = _on_noise(inputs, judging)
        lacking = [c for c in criteria.values() if c.reason and c.needs_s is None]
        omitted = tuple(c for c in lacking if not c.applies)
        return Rules(
            {name: _rule(c) for name, c in criteria.items() if c not in lacking},
            omitted,
            tuple(c for c in lacking if c not in omitted),
        )

    return memory_cache("limits", ("rules", inputs.vessel_key, judging), make)


def _rule(criterion: Criterion) -> Rule:
    power = 0
    if criterion.kind == "dose":
        spinal = "spinal" in criterion.name
        power = 6 if spinal else 4 if criterion.unit == "m/s^1.75" else 2
    window = _STANAG_S if criterion.name.startswith("stanag4154") else None
    remarks = () if criterion.turns else turning_on(criterion.unconfirmed)
    shocks = criterion.kind == "peak" or power > 2
    in_proportion = not criterion.name.endswith(_NOT_IN_PROPORTION)
    limit = criterion.limit if in_proportion and "band_hz" not in criterion.details else None
    return Rule(power, window, shocks, criterion.point, remarks, limit, criterion.unit)


def in_words(sailing: Sailing, name: str, used: float) -> str:
    """A clause on a criterion that cancels: its value and its limit, or else its utilisation."""
    groups = (own for group, own in sailing.judgings.items() if group != COMFORT)
    rules = (rules_of(sailing.inputs, judging).judged.get(name) for judging in groups)
    limits = {(rule.limit, rule.unit) for rule in rules if rule}
    limit, unit = limits.pop() if len(limits) == 1 else (None, "")
    if limit is None or used >= MOST_USED:
        return wording.usage(name, used)
    value = limit ** (used**-2) if unit == wording.PROBABILITY else limit * used
    return wording.against_limit(wording.named(name), value, limit, unit)


def turning_on(unconfirmed: str | None) -> tuple[str, ...]:
    """The remarks of a verdict that depends on this unconfirmed value of a standard."""
    failing = Criterion("", None, Estimate.exact(2.0), 1.0, "", unconfirmed=unconfirmed)
    return verdict_of([failing]).remarks


def judged(record: Record, judgings: Mapping[str, JudgingSpec]) -> dict[Key, Criterion]:
    """Judge every group of criteria on a record."""
    with quiet():
        found = {own: named(verdicts(record, own)) for own in set(judgings.values())}
    return {(group, name): c for group, own in judgings.items() for name, c in found[own].items()}


def utilisations(criteria: Mapping[Key, Criterion]) -> Readings:
    """The utilisation of each criterion that could be judged, capped at `MOST_USED`."""
    found = {key: each.utilisation for key, each in criteria.items()}
    return {key: min(used, MOST_USED) for key, used in found.items() if used is not None}


def event_readings(criteria: Iterable[Criterion]) -> Readings:
    """The utilisations of the criteria on surf-riding, broaching and bow diving."""
    return utilisations({(STERN_SEAS, each.name): each for each in criteria})


def events_among(readings: Readings) -> Readings:
    return {key: used for key, used in readings.items() if key[0] == STERN_SEAS}


def at_points(
    record: Record, judging: JudgingSpec
) -> tuple[Readings, dict[str, tuple[int, float]]]:
    """The weighted accelerations at each point, and each slam point's count and rate per second."""
    readings, slams = Readings(), {}
    with quiet():
        summary = summarise(record, judging)
        for name, point in summary.points.items():
            vertical = point.signals["acc_z"]
            if vertical.vibration and vertical.sickness:
                readings[WK_RMS, name] = vertical.vibration.weighted_rms.value
                readings[WK_RMQ, name] = vertical.vibration.vdv_record / summary.duration_s**0.25
                readings[WF_RMS, name] = vertical.sickness.sickness_weighted_rms.value
            if point.role == "slam" and (events := point.events):
                enough = events.counted >= FEWEST_COUNTED
                hourly = events.counted_per_hour if enough else events.per_hour
                slams[name] = events.counted, hourly / 3600
    return readings, slams
