"""The result of judging a record, and its form in plain JSON types."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.schema import ACCELERATIONS
from hsmv_sim.assess.signal import PARTS, Signal
from hsmv_sim.assess.summary import PointSummary, Summary
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.assess.wording import amount, point_name
from hsmv_sim.display import Card, Displayed, number, shown_unit, verdict_word


@dataclass(frozen=True, repr=False)
class Assessment(Displayed):
    """What was measured on a record, and how that compares with each limit."""

    summary: Summary
    criteria: tuple[Criterion, ...]
    exposure_h: float
    verdict: Verdict

    @property
    def passed(self) -> bool | None:
        """True for a pass, False for a fail, and None if the record is not judged."""
        return self.verdict.passed

    @property
    def governing(self) -> Criterion | None:
        """The judged criterion of highest utilisation, which a rising sea reaches first."""
        judged = (criterion for criterion in self.criteria if criterion.passed is not None)
        return max(judged, key=lambda criterion: criterion.utilisation or 0.0, default=None)

    def to_dict(self) -> dict[str, Any]:
        """The assessment in JSON types, with None in place of a number that is not finite."""
        summary, governing = self.summary, self.governing
        return {
            "duration_s": _plain(summary.duration_s),
            "exposure_h": _plain(self.exposure_h),
            "wave": _signal(summary.wave) if summary.wave else None,
            "motion": {name: _signal(signal) for name, signal in summary.motions.items()},
            "points": {name: _point(point) for name, point in summary.points.items()},
            "criteria": [_criterion(criterion) for criterion in self.criteria],
            **self.verdict.to_dict(),
            "passed": self.passed,
            "governing": _criterion(governing) if governing else None,
        }

    def _card(self) -> Card:
        headline = f"a record of {number(self.summary.duration_s)} s"
        if governing := self.governing:
            headline += f", governed by {governing.words.phrase}"
        rows = [
            (
                c.words.what + c.words.credit,
                point_name(c.words.point or ""),
                amount(c.value, c.unit),
                amount(c.limit, c.unit),
                verdict_word(c.passed),
            )
            for c in sorted(self.criteria, key=lambda c: (c.passed is True, -(c.utilisation or 0)))
        ]
        headings: tuple[str, ...] = ("criterion", "point", "value", "limit", "result")
        motions = [
            (name, own["rms"], own["max"], shown_unit(own["unit"]))
            for name, own in ({} if rows else self.to_dict()["motion"]).items()
        ]
        headings = headings if rows else ("motion", "RMS", "largest", "unit")
        return Card(headline, headings, rows or motions, self.verdict.status, self.verdict.reasons)


def _plain(item: Any) -> Any:
    if isinstance(item, float):
        return float(item) if math.isfinite(item) else None
    if isinstance(item, Mapping):
        return {key: _plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(value) for value in item]
    if is_dataclass(item):
        return _flat([(type(item), item)])
    return item


def _flat(parts: list[tuple[Any, Any]]) -> dict[str, Any]:
    """Merge the fields of (class, instance or None) pairs into one JSON object.

    The confidence intervals of the estimates are gathered under the key "intervals".
    """
    values, intervals = {}, {}
    for kind, part in parts:
        for field in (each for each in fields(kind) if each.metadata.get("json", True)):
            value = getattr(part, field.name, None)
            if isinstance(value, Estimate):
                intervals[field.name] = (value.low, value.high)
                value = value.value
            values[field.name] = value
    return _plain(values | ({"intervals": intervals} if intervals else {}))


def _signal(signal: Signal) -> dict[str, Any]:
    parts = [
        (kind, getattr(signal, name))
        for name, (kind, quantities) in PARTS.items()
        if signal.quantity in quantities
    ]
    bands = {}
    if signal.quantity in ACCELERATIONS:
        bands["bands"] = {
            "frequency_hz": [band.frequency_hz for band in signal.bands],
            "rms": [band.rms.value if band.rms else None for band in signal.bands],
        }
    return {"unit": signal.unit, **_flat(parts), **_plain(bands), "reason": signal.reason}


def _point(point: PointSummary) -> dict[str, Any]:
    return {
        "role": point.role,
        "activity": point.activity,
        **{quantity: _signal(signal) for quantity, signal in point.signals.items()},
        "comfort": _plain(point.comfort),
        "health": _plain(point.health),
        "events": _plain(point.events),
    }


def _criterion(criterion: Criterion) -> dict[str, Any]:
    estimate = criterion.estimate
    keys = ("name", "point", "value", "limit", "unit", "passed", "margin", "utilisation", "settled")
    return _plain(
        {
            **{key: getattr(criterion, key) for key in keys},
            "interval": (estimate.low, estimate.high) if estimate else None,
            "reason": criterion.reason,
            "unconfirmed": criterion.unconfirmed,
            "details": criterion.details,
        }
    )
