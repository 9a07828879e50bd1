"""A statistic compared with its limit, and the rules for when it cannot be judged."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist

from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.record import Record
from hsmv_sim.assess.schema import Kind, kind_of, unit_of
from hsmv_sim.assess.signal import Signal
from hsmv_sim.assess.summary import Summary
from hsmv_sim.assess.terms import QUANTITIES
from hsmv_sim.assess.wording import PROBABILITY, Named, joined, named, statement
from hsmv_sim.constants import BOW_BURIED, CAPSIZED, MOTIONS, STANDARD_GRAVITY
from hsmv_sim.diagnostics import UPWARD_PEAKS, VERTICAL_SHOCKS, Doubt

ROUNDING = 1e-12  # a value equal to its limit passes, also after a change of unit

PEOPLE = ("passenger", "work", "bridge")

# The criterion names of the events that fail a record by themselves.
CAPSIZE, STABILITY = "capsize", "stability"
# For each outcome in which the vessel is lost: the criterion that it fails, and what happened.
LOSSES = {
    CAPSIZED: (CAPSIZE, "the vessel capsized"),
    BOW_BURIED: (BOW_BURIED, "the vessel buried its bow and was driven under"),
}

_NO_POINT = "no point on the vessel has the role "
_VERTICAL = ("heave", "pitch")
_NEEDS_FREE = {
    **{motion: (motion,) for motion in MOTIONS},
    "acc_x": ("surge", "pitch"),
    "acc_y": ("sway", "roll", "yaw"),
    "acc_z": _VERTICAL,
    "relative_elevation": _VERTICAL,
    "relative_velocity": _VERTICAL,
}


@dataclass(frozen=True)
class Criterion:
    """One limit at one point. It is judged only if `reason` is None.

    unconfirmed : the part of the limit that no public source confirms.
    details : further figures, such as the governing band or the events counted.
    usage : the utilisation, if the value is not proportional to the motion.
    kind : "level", "dose", "peak" or "count"; see `schema.Kind`.
    needs_s : the record length needed, if only a short record keeps it from being judged.
    largest : whether the value is the record's largest, and so grows with its length.
    turns : whether the other reading of the unconfirmed rule is known to reverse the result.
    doubts : the record's doubts that concern this criterion, even if it is judged despite them.
    """

    name: str
    point: str | None
    estimate: Estimate | None
    limit: float | None
    unit: str
    reason: str | None = None
    unconfirmed: str | None = None
    details: Mapping[str, object] = field(default_factory=dict)
    usage: float | None = None
    kind: Kind = "level"
    needs_s: float | None = None
    largest: bool = False
    turns: bool = False
    doubts: tuple[Doubt, ...] = ()

    def __post_init__(self) -> None:
        if self.reason is None and (self.estimate is None or self.limit is None):
            raise ValueError(f"{self.name} has no value or no limit, and no reason for that")

    @property
    def label(self) -> str:
        return f"{self.name} ({self.point})" if self.point else self.name

    @property
    def applies(self) -> bool:
        """False if the vessel has no point with the role that the criterion is for."""
        return not (self.reason or "").startswith(_NO_POINT)

    @property
    def words(self) -> Named:
        return named(self.name, self.point)

    def statement(self, measured: bool = False) -> str:
        """A sentence that reports the event, or the place, value and limit."""
        keys = ("name", "point", "value", "limit", "unit", "reason", "details")
        return statement({key: getattr(self, key) for key in keys}, measured)

    @property
    def value(self) -> float | None:
        return self.estimate.value if self.estimate else None

    @property
    def passed(self) -> bool | None:
        if self.reason or self.value is None or self.limit is None:
            return None
        return self.value <= self.limit * (1 + ROUNDING)

    @property
    def margin(self) -> float | None:
        """The unused fraction of the limit, 1 - value / limit; negative if it is exceeded."""
        if self.passed is None or self.value is None or not self.limit:
            return None
        return 1 - self.value / self.limit

    @property
    def settled(self) -> bool | None:
        """Whether the whole confidence interval gives the same verdict."""
        if self.passed is None or self.estimate is None or self.limit is None:
            return None
        limit = self.limit * (1 + ROUNDING)
        return self.estimate.high <= limit or self.estimate.low > limit

    @property
    def utilisation(self) -> float | None:
        """The ratio of the motion to the motion that would just meet the limit.

        It makes unlike criteria comparable. It is value / limit, except that a Rayleigh probability
        P gives √(ln limit / ln P), and a fraction P of the time beyond a level, in Gaussian motion,
        gives Φ⁻¹(limit) / Φ⁻¹(P).
        """
        if self.passed is None or self.value is None or self.limit is None:
            return None
        if self.usage is not None:
            return self.usage
        if self.unit == PROBABILITY and 0 < self.value < 1:
            return math.sqrt(math.log(self.limit) / math.log(self.value))
        if self.name.endswith("exposed_percent") and self.value > 0 and self.limit < 50:
            level = NormalDist().inv_cdf
            return (
                level(self.limit / 100) / level(self.value / 100) if self.value < 50 else math.inf
            )
        if self.limit == 0 or (self.unit == PROBABILITY and self.value >= 1):
            return math.inf
        return self.value / self.limit

    def allowing_for(self, doubt: Doubt) -> "Criterion":
        """Attach a doubt, and withhold a pass whose margin does not cover the doubt's error."""
        has_room = doubt.error is not None and (self.utilisation or 0.0) * (1 + doubt.error) <= 1
        reason = doubt.text if self.passed and not has_room else self.reason
        return replace(self, reason=reason, doubts=(*self.doubts, doubt))


@dataclass(frozen=True)
class Evidence:
    """A record with its statistics, from which each set of criteria builds its results."""

    record: Record
    summary: Summary

    def signal(self, point: str, quantity: str) -> tuple[Signal | None, str | None]:
        """The measurements of a quantity, and the reason why it cannot be judged, if any."""
        signals = (
            self.summary.motions if quantity in MOTIONS else self.summary.points[point].signals
        )
        signal = signals.get(quantity)
        if locked := [name for name in _NEEDS_FREE[quantity] if name in self.record.restrained]:
            return signal, f"the vessel was restrained in {joined(locked)}"
        if signal is None:
            return None, f"the {QUANTITIES[quantity]} was not recorded"
        return signal, signal.fault

    def estimate(
        self, point: str, quantity: str, statistic: str, scale: float = 1.0
    ) -> tuple[Estimate | None, str | None]:
        """A statistic times `scale`, and the reason why it cannot be judged, if any."""
        signal, reason = self.signal(point, quantity)
        if signal is None:
            return None, reason
        estimate = signal.estimate(statistic)
        if estimate is None:
            return None, reason or signal.lack_of(statistic)
        return estimate * scale, reason

    def criterion(
        self,
        name: str,
        point: str,
        quantity: str,
        statistic: str,
        limit: float | None,
        unit: str | None = None,
        unconfirmed: str | None = None,
        scale: float = 1.0,
    ) -> Criterion:
        """Compare a statistic, times `scale`, with `limit`.

        `unit` is "g", or None for the statistic's own unit.
        """
        scale /= STANDARD_GRAVITY if unit == "g" else 1.0
        estimate, reason = self.estimate(point, quantity, statistic, scale)
        signal = self.signal(point, quantity)[0]
        usage = signal.utilisation(statistic, limit) if signal and estimate and limit else None
        unit = unit or unit_of(quantity, statistic)
        lacking = signal and estimate is None and self.signal(point, quantity)[1] is None
        found = Criterion(
            name,
            point,
            estimate,
            limit,
            unit,
            reason,
            unconfirmed,
            usage=usage,
            kind=kind_of(statistic),
            needs_s=signal.needs_s(statistic) if signal and lacking else None,
            largest=statistic in ("max", "a_max", "mtvv"),
        )
        if signal and found.passed and (coarse := signal.too_coarse_for(statistic)):
            found = found.allowing_for(coarse)
        others = ["acc_z"] if statistic == "mii_per_min" else []
        if quantity == "acc_z" and (
            found.kind == "peak" or statistic.startswith(("vdv", "spinal"))
        ):
            others.append(VERTICAL_SHOCKS)
        if quantity == "acc_z" and statistic.startswith(("a_", "spinal")):
            others.append(UPWARD_PEAKS)
        return self.doubted(found, quantity, *others)

    def doubted(self, criterion: Criterion, *quantities: str) -> Criterion:
        """Allow for each of the record's doubts that one of `quantities` may be too low."""
        for doubt in self.record.doubts:
            if set(doubt.quantities) & set(quantities):
                criterion = criterion.allowing_for(doubt)
        return criterion

    def at(self, role: str) -> list[str]:
        """The names of the points that have the given role."""
        return [point.name for point in self.summary.with_role(role)]

    @property
    def people(self) -> list[str]:
        """The names of the points where there are people."""
        return [p.name for p in self.summary.points.values() if p.activity or p.role in PEOPLE]

    @staticmethod
    def nobody(name: str, limit: float | None = None, unit: str = "") -> Criterion:
        """The unjudged criterion for a limit on people when no point has people."""
        return Criterion(name, None, None, limit, unit, no_point(*PEOPLE))


def event(name: str, text: str) -> Criterion:
    """The failed criterion for an event that must never happen, such as a capsize."""
    return Criterion(
        name, None, Estimate.exact(1.0), 0.0, "", details={"event": text}, kind="count"
    )


def worst(criteria: Iterable[Criterion]) -> Criterion:
    """The governing criterion: failed before unjudged before passed, then by utilisation."""
    return max(criteria, key=lambda c: (c.passed is False, c.passed is None, c.utilisation or 0.0))


def no_point(*roles: str) -> str:
    """The reason for not judging a criterion that applies at points of these roles."""
    return _NO_POINT + joined([f'"{role}"' for role in roles], "or")
