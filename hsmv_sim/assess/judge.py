"""Assessment of a record against the chosen sets of criteria and the user's own limits."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from hsmv_sim.assess import codes, nordforsk, workers
from hsmv_sim.assess.assessment import Assessment
from hsmv_sim.assess.boundaries import iso2631
from hsmv_sim.assess.criterion import (
    LOSSES,
    PEOPLE,
    STABILITY,
    Criterion,
    Evidence,
    event,
    no_point,
)
from hsmv_sim.assess.duration import ADVISED_WAVES, AMPLE_WAVES
from hsmv_sim.assess.fitness import for_a_model, is_model, unfit, wave_signals, waves_met
from hsmv_sim.assess.record import Record
from hsmv_sim.assess.schema import PLAIN_STATISTICS, JudgingSpec, check_limits, unit_of
from hsmv_sim.assess.stern_seas import QUANTITIES, SURF_RIDING, has_happened, stern_sea_criteria
from hsmv_sim.assess.summary import Summary, summarise
from hsmv_sim.assess.verdict import Verdict, listed, verdict_of
from hsmv_sim.assess.vibration import HIGHEST_WEIGHTED_HZ
from hsmv_sim.assess.wording import uncovered
from hsmv_sim.constants import STANDARD_GRAVITY
from hsmv_sim.diagnostics import STERN_SEA_EVENTS, note, warn

SETS: dict[str, Callable[[Evidence, JudgingSpec], Iterator[Criterion]]] = {
    "nordforsk": nordforsk.nordforsk,
    "nordforsk-general": nordforsk.general,
    "nordforsk-activity": nordforsk.activities,
    "iso2631": iso2631,
    "iso2631-5": workers.spine,
    **{f"crew-{kind}": partial(workers.crew_peaks, kind) for kind in workers.CREW_PEAKS},
    "stanag4154": codes.stanag4154,
    **{f"hsc-level-{level}": partial(codes.hsc_code, level) for level in (1, 2, 3)},
    "health-caution": workers.caution_zone,
    **{f"eu-{kind}": partial(workers.directive, kind) for kind in workers.DIRECTIVE},
}


def judge(record: Record, judging: JudgingSpec) -> Assessment:
    """Measure a record and compare it with the chosen criteria and the user's own limits.

    The histories are read in blocks, so they may be datasets of a file larger than memory.
    Raises `InputError` for a limit at an unknown point and for histories of unequal length.
    """
    check_limits(judging, [point.name for point in record.points])
    summary = summarise(record, judging)
    summary.finish()
    _warn_of_gaps(record, summary)
    if replaced := judging.unconfirmed.replaced():
        values = ", ".join(f"{key} = {json.dumps(value)}" for key, value in replaced.items())
        note(f"The user's own values stand in place of unconfirmed ones. They are {values}.")
    criteria = _criteria(record, summary, judging)
    verdict = verdict_of(criteria, record.findings, measured=not record.band_limited) + Verdict(
        doubts=_too_short_to_settle(record, summary, criteria),
        remarks=(*record.remarks, *_uncovered(summary, criteria)),
    )
    return Assessment(summary, criteria, judging.exposure_h, verdict)


def verdicts(record: Record, judging: JudgingSpec) -> tuple[Criterion, ...]:
    """Evaluate the same criteria as `judge`, but faster, by measuring only what they need."""
    check_limits(judging, [point.name for point in record.points])
    return _criteria(record, summarise(record, judging), judging)


def _criteria(record: Record, summary: Summary, judging: JudgingSpec) -> tuple[Criterion, ...]:
    evidence = Evidence(record, summary)
    found = (each for name in judging.built_in for each in SETS[name](evidence, judging))
    criteria = list({(each.name, each.point): each for each in found}.values())  # sets overlap
    if is_model(record):
        criteria = [for_a_model(each, record) for each in criteria]
    criteria = unfit([*criteria, *_own_limits(evidence, judging)], record, summary)
    loss = LOSSES.get(record.outcome)
    events = [event(loss[0], f"{loss[1].capitalize()}.")] if loss else []
    events += [event(STABILITY, text) for kind, text in record.findings if kind == "unstable"][:1]
    return (*events, *criteria, *_in_stern_seas(evidence, judging, chosen=bool(criteria)))


def _in_stern_seas(evidence: Evidence, judging: JudgingSpec, chosen: bool) -> Iterator[Criterion]:
    """The criteria of a vessel that ran free. If no others are `chosen`, they give no pass.

    A broach or a bow dive in the record fails it, as a capsize does, whatever else is wrong.
    """
    record, summary = evidence.record, evidence.summary
    for doubt in record.doubts if chosen else ():
        if STERN_SEA_EVENTS in doubt.quantities:
            yield Criterion(STERN_SEA_EVENTS, None, None, None, "", doubt.text)
    for found in stern_sea_criteria(record, judging):
        # A vessel that surf-rides meets few waves and gains speed, which must not excuse it.
        rides = found.name == SURF_RIDING and found.passed is False
        if has_happened(found) or (chosen and rides):
            yield found
        elif chosen:
            yield from unfit([evidence.doubted(found, QUANTITIES[found.name])], record, summary)


def _own_limits(evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    for owner, _, limit in judging.own_limits():
        quantity, statistic = limit.quantity, limit.statistic
        name = f"{owner or 'limit'} {quantity} {statistic}"
        points = evidence.at(limit.role) if limit.role else [limit.point]
        if limit.role and not points:
            unit = limit.unit or unit_of(quantity, statistic)
            yield Criterion(name, None, None, limit.max, unit, no_point(limit.role))
        for point in points:
            mark = judging.unconfirmed.behind(quantity, statistic)
            found = evidence.criterion(
                name, point, quantity, statistic, limit.max, limit.unit, mark
            )
            for_people = statistic not in (*PLAIN_STATISTICS, "exposed_percent")
            small = is_model(evidence.record) and for_people and found.kind != "peak"
            yield for_a_model(found, evidence.record) if small else found


def _too_short_to_settle(
    record: Record, summary: Summary, criteria: Sequence[Criterion]
) -> tuple[str, ...]:
    """The doubt raised when a record of few waves passes a limit that lies within its interval."""
    waves = waves_met(summary)
    close = [each for each in criteria if each.passed and not each.settled]
    if record.regular or waves is None or waves >= AMPLE_WAVES or not close:
        return ()
    return (
        f"The record is too short to settle {listed(close)}: it meets {waves} waves, and the limit "
        f"lies within the 95 % interval. It needs {_advised_s(summary, waves)} s.",
    )


def _uncovered(summary: Summary, criteria: Sequence[Criterion]) -> tuple[str, ...]:
    """A remark naming the points that no criterion covers, except the cog and the inlets."""
    covered = {"cog", *(each.name for each in summary.with_role("inlet"))}
    covered |= {each.point for each in criteria if each.point}
    names = []
    for point in (each for each in summary.points.values() if each.name not in covered):
        vertical = point.signals["acc_z"].statistics if "acc_z" in point.signals else None
        felt = vertical and point.role in (None, *PEOPLE)
        rms = f" ({vertical.rms.value / STANDARD_GRAVITY:.2g} g RMS)" if vertical and felt else ""
        names.append(f'"{point.name}"{rms}')
    if not (names and criteria):
        return ()
    return (uncovered(names),)


def _advised_s(summary: Summary, waves: int) -> int:
    return 100 * math.ceil(summary.duration_s * ADVISED_WAVES / max(waves, 1) / 100)


def _warn_of_gaps(record: Record, summary: Summary) -> None:
    """Warn if the record is too short for reliable statistics, and note a low sample rate."""
    vertical = [p.signals["acc_z"] for p in summary.points.values() if "acc_z" in p.signals]
    nyquist_hz = record.nyquist_hz or record.sample_rate_hz / 2
    if vertical and not record.band_limited and nyquist_hz < HIGHEST_WEIGHTED_HZ:
        note(
            f"The weighted values cover the record's band, up to {nyquist_hz:g} Hz; ISO 2631 "
            f"goes up to {HIGHEST_WEIGHTED_HZ:g} Hz."
        )
    waves = waves_met(summary)
    if record.regular or waves is None or waves >= AMPLE_WAVES:
        return
    rms = next(signal.statistics.rms for signal in wave_signals(summary) if signal.statistics)
    cure = "Use duration_s = {} or more" if record.band_limited else "Record for {} s or more"
    warn(
        f"The record of {summary.duration_s:.4g} s meets only {waves} waves, fewer than "
        f"{AMPLE_WAVES}, so another stretch of the same sea gives other numbers: the true RMS "
        f"may be {rms.low / rms.value:.2f} to {rms.high / rms.value:.2f} times that found. "
        f"{cure.format(_advised_s(summary, waves))}, for {ADVISED_WAVES} waves."
    )
