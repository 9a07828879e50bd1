"""The general and activity limits of NORDFORSK (1987), after Faltinsen (2005), tables 1.1-1.2."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from hsmv_sim.assess.confidence import Estimate, count_estimate
from hsmv_sim.assess.criterion import Criterion, Evidence, no_point
from hsmv_sim.assess.events import FEWEST_COUNTED
from hsmv_sim.assess.record import Derived, Record
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.signal import Signal
from hsmv_sim.assess.summary import PointSummary
from hsmv_sim.assess.wording import PROBABILITY
from hsmv_sim.constants import STANDARD_GRAVITY
from hsmv_sim.diagnostics import note
from hsmv_sim.vessel.schema import Activity, Category

NO_CATEGORY = 'the vessel has no category ("merchant", "naval" or "fast-small-craft")'
ROLL = "nordforsk roll"
NO_LENGTH = "the vessel's length is not known"
WITH_GRAVITY = "the rule that the lateral acceleration includes the pull of gravity in a roll"


class GeneralLimits(NamedTuple):
    """General operability limits: unweighted RMS values, and probabilities per cycle.

    A limit that is not known is None.
    """

    bow_vertical_g: float | None = None
    bridge_vertical_g: float | None = None
    bridge_lateral_g: float | None = None
    roll_deg: float | None = None
    slamming: float | None = None
    deck_wetness: float | None = None


class ActivityLimits(NamedTuple):
    """Limits on unweighted RMS values for one human activity."""

    vertical_g: float
    lateral_g: float
    roll_deg: float


ACTIVITY_LIMITS: dict[Activity, ActivityLimits] = {
    "light-manual-work": ActivityLimits(0.20, 0.10, 6.0),
    "heavy-manual-work": ActivityLimits(0.15, 0.07, 4.0),
    "intellectual-work": ActivityLimits(0.10, 0.05, 3.0),
    "transit-passengers": ActivityLimits(0.05, 0.04, 2.5),
    "cruise-liner": ActivityLimits(0.02, 0.03, 2.0),
}


def general_limits(
    category: Category | Literal["any"] | None, length_m: float | None
) -> GeneralLimits:
    """The general limits for a category of vessel; two of a merchant ship's fall with length.

    A vessel of "any" category must meet the strictest limit of each row.
    """
    if category == "any":
        rows = zip(*(general_limits(each, length_m) for each in get_args(Category)), strict=True)
        return GeneralLimits(*(None if None in row else min(row) for row in rows))

    def by_length(longest_m: float, short: float, long: float) -> float | None:
        if length_m is None:
            return None
        return float(np.interp(length_m, (100, longest_m), (short, long)))

    if category == "merchant":
        bow, slamming = by_length(330, 0.275, 0.05), by_length(300, 0.03, 0.01)
        return GeneralLimits(bow, 0.15, 0.12, 6.0, slamming, 0.05)
    if category == "naval":
        return GeneralLimits(0.275, 0.20, 0.10, 4.0, 0.03, 0.05)
    if category == "fast-small-craft":
        return GeneralLimits(0.65, 0.275, 0.10, 4.0, 0.03, 0.05)
    return GeneralLimits()


def nordforsk(evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    """Check the general limits, then the activity limits at each point with an activity."""
    yield from general(evidence, judging)
    yield from activities(evidence, judging)


def general(evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    """Check the general operability limits for the vessel's category."""
    limits = general_limits(evidence.record.category, evidence.record.length_m)
    for label, role, quantity, limit in (
        ("vertical acceleration at bow", "bow", "acc_z", limits.bow_vertical_g),
        ("vertical acceleration at bridge", "bridge", "acc_z", limits.bridge_vertical_g),
        ("lateral acceleration at bridge", "bridge", "acc_y", limits.bridge_lateral_g),
    ):
        name, points = f"nordforsk {label}", evidence.summary.with_role(role)
        if not points:
            yield Criterion(name, None, None, limit, "g", no_point(role))
        for point in points:
            yield _rms(evidence, name, point.name, quantity, limit)
    yield _rms(evidence, ROLL, "cog", "roll", limits.roll_deg)
    for name, role, limit in (
        ("nordforsk slamming", "slam", limits.slamming),
        ("nordforsk deck wetness", "deck", limits.deck_wetness),
    ):
        points = evidence.summary.with_role(role)
        if not points:
            yield Criterion(name, None, None, limit, PROBABILITY, no_point(role))
        for point in points:
            yield evidence.doubted(_probability(evidence, name, point, limit), "relative_elevation")


def activities(evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    """Check the activity limits at passenger and work points, and any point with an activity."""
    default = judging.activity
    points = [
        point
        for point in evidence.summary.points.values()
        if point.activity or point.role in ("passenger", "work")
    ]
    if not points:
        reason = no_point("passenger", "work")
        if default == JudgingSpec().activity and "nordforsk-activity" not in judging.built_in:
            note(f"NORDFORSK's activity limits apply nowhere, because {reason}.")
        else:  # the user chose these limits, so their absence must show in the verdict
            yield Criterion(f"nordforsk {default}", None, None, None, "", reason)
    for point in points:
        activity = point.activity or default
        for label, quantity, limit in zip(
            ("vertical acceleration", "lateral acceleration", "roll"),
            ("acc_z", "acc_y", "roll"),
            ACTIVITY_LIMITS[activity],
            strict=True,
        ):
            yield _rms(evidence, f"nordforsk {activity} {label}", point.name, quantity, limit)


def _no_limit(evidence: Evidence, limit: float | None) -> str | None:
    if limit is not None:
        return None
    return NO_LENGTH if evidence.record.category else NO_CATEGORY


def _rms(
    evidence: Evidence, name: str, point: str, quantity: str, limit: float | None
) -> Criterion:
    unit, scale = ("deg", 1.0) if quantity == "roll" else ("g", 1 / STANDARD_GRAVITY)
    estimate, reason = evidence.estimate(point, quantity, "rms", scale)
    signal = evidence.signal(point, quantity)[0]
    lateral = signal if quantity == "acc_y" else None
    if lateral and not lateral.conditions.unconfirmed.lateral_with_gravity:
        estimate, lack = _without_gravity(evidence.record, point, lateral)
        reason, lateral = reason or lack, None
    found = Criterion(name, point, estimate, limit, unit, _no_limit(evidence, limit) or reason)
    if lateral and _turns_on_gravity(evidence, found, lateral):
        found = replace(found, unconfirmed=WITH_GRAVITY, turns=True)
    return evidence.doubted(found, quantity)


def _turns_on_gravity(evidence: Evidence, found: Criterion, lateral: Signal) -> bool:
    """Whether removing g sin(roll) from the lateral acceleration would reverse the result."""
    roll = evidence.estimate("cog", "roll", "rms", np.pi / 180)[0]
    if found.margin is None or roll is None or abs(found.margin * (found.limit or 0)) > roll.value:
        return False
    other = _without_gravity(evidence.record, str(found.point), lateral)[0]
    return other is not None and replace(found, estimate=other).passed != found.passed


def _without_gravity(
    record: Record, name: str, lateral: Signal
) -> tuple[Estimate | None, str | None]:
    """The RMS, in g, of the lateral acceleration less g sin(roll), or why it is not known."""
    felt = next(point.acc_y for point in record.points if point.name == name)
    if felt is None or "roll" not in record.motions:
        return None, "gravity cannot be taken out of it without a history of the roll"
    series = Derived(
        lambda y, roll: y / STANDARD_GRAVITY - np.sin(np.radians(roll)),
        (felt, record.motions["roll"]),
    )
    signal = Signal("acc_y", series, record.sample_rate_hz, lateral.conditions, None, record.joins)
    return signal.estimate("rms"), signal.fault


def _probability(
    evidence: Evidence, name: str, point: PointSummary, limit: float | None
) -> Criterion:
    """The criterion on slamming or deck wetness, by Ochi's probability or by the events counted."""
    reason = _no_limit(evidence, limit) or evidence.signal(point.name, "relative_elevation")[1]
    if point.role == "slam":
        reason = reason or evidence.signal(point.name, "relative_velocity")[1]
    events = point.events
    if events is None:
        return Criterion(name, point.name, None, limit, PROBABILITY, reason or NO_LENGTH)

    details = {
        "method": "rayleigh",
        "per_hour": events.per_hour,
        "counted": events.counted,
        "counted_probability": events.counted_probability,
        "counted_per_hour": events.counted_per_hour,
    }
    rayleigh = Criterion(
        name,
        point.name,
        events.probability,
        limit,
        PROBABILITY,
        reason,
        details=details,
        kind="count",
    )
    share = Estimate.exact(events.counted_probability)
    if events.counted and not evidence.record.regular:
        scatter = count_estimate(events.counted) * (share.value / events.counted)
        share = scatter.mapped(lambda probability: min(probability, 1.0))
    counted = replace(
        rayleigh,
        estimate=share,
        details=details | {"method": "counted", "per_hour": events.counted_per_hour},
    )
    if evidence.record.gaussian:
        return rayleigh
    # Regular waves and slamming motions do not follow Rayleigh's distribution, so the count is
    # preferred. With only a few events, the criterion passes only if the count and Ochi's
    # probability both do.
    enough = evidence.record.regular or events.counted >= FEWEST_COUNTED
    return counted if enough or (rayleigh.passed and not counted.passed) else rayleigh
