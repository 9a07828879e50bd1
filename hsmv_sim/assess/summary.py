"""Everything that is measured on a record before any limit is applied."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from hsmv_sim.assess.balance import SIDEWAYS_TIPPING, Interruptions, interruptions_of
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.events import Events, count_events, event_probability, slam_threshold
from hsmv_sim.assess.health import Health, health_of
from hsmv_sim.assess.record import PointRecord, Record, Series
from hsmv_sim.assess.schema import ACCELERATIONS, JudgingSpec
from hsmv_sim.assess.signal import Signal
from hsmv_sim.assess.statistics import Conditions
from hsmv_sim.assess.vibration import Comfort, Vibration, comfort_of
from hsmv_sim.diagnostics import InputError

POINT_QUANTITIES = (*ACCELERATIONS, "relative_elevation", "relative_velocity")


class PointSummary:
    """The statistics at one point. Its role decides whether `events` are slams or deck wetness."""

    def __init__(
        self, point: PointRecord, record: Record, conditions: Conditions, duration_s: float
    ) -> None:
        self.name, self.role, self.activity = point.name, point.role, point.activity
        self._conditions, self._duration_s = conditions, duration_s
        self._source: tuple[PointRecord, Record] | None = (point, record)
        self.signals = {
            quantity: Signal(
                quantity, series, record.sample_rate_hz, conditions, None, record.joins
            )
            for quantity in POINT_QUANTITIES
            if (series := getattr(point, quantity)) is not None
        }
        for axis in self.signals.keys() & {"acc_x", "acc_y"}:
            self.signals[axis].tipping = partial(self._interruptions, axis)

    def finish(self) -> None:
        """Compute all statistics, and release the histories."""
        # Interruptions need the vertical acceleration first.
        for quantity in reversed(self.signals):
            self.signals[quantity].finish()
        _ = self.events
        self._source = None

    @cached_property
    def _axes(self) -> dict[str, Vibration]:
        signals = (self.signals[axis] for axis in ACCELERATIONS if axis in self.signals)
        return {signal.quantity: signal.vibration for signal in signals if signal.vibration}

    @property
    def comfort(self) -> Comfort | None:
        values = [axis.weighted_rms.value for axis in self._axes.values()]
        return comfort_of(values) if len(values) == len(ACCELERATIONS) else None

    @property
    def health(self) -> Health | None:
        return health_of(self._axes, self._conditions) if self._axes else None

    @cached_property
    def events(self) -> Events | None:
        assert self._source is not None
        if self.role not in ("slam", "deck"):
            return None
        return _events(self._source[0], self.signals, self._source[1], self._duration_s)

    def _interruptions(self, axis: str) -> Interruptions | None:
        assert self._source is not None
        point, record = self._source
        statistics = self.signals[axis].statistics
        if statistics is None or point.acc_z is None or self.signals["acc_z"].fault:
            return None
        motion, sign, tipping = ("roll", -1.0, SIDEWAYS_TIPPING)
        if axis == "acc_x":
            motion, sign, tipping = ("pitch", 1.0, self._conditions.unconfirmed.fore_aft_tipping)
        rms = statistics.rms
        return interruptions_of(
            getattr(point, axis),
            point.acc_z,
            (record.turning[motion], sign) if motion in record.turning else None,
            tipping,
            record.sample_rate_hz,
            rms * (1 / rms.value) if rms.value else Estimate.exact(1.0),
            self._conditions,
        )


@dataclass(frozen=True)
class Summary:
    """The statistics of a whole record: its wave, its motions and its points."""

    duration_s: float
    wave: Signal | None
    motions: Mapping[str, Signal]
    points: Mapping[str, PointSummary]

    def with_role(self, *roles: str) -> list[PointSummary]:
        return [point for point in self.points.values() if point.role in roles]

    def finish(self) -> None:
        """Measure every history, one at a time and in blocks. The record may then be closed."""
        for each in (self.wave, *self.motions.values(), *self.points.values()):
            if each is not None:
                each.finish()


def summarise(record: Record, judging: JudgingSpec) -> Summary:
    """Set up the statistics of a record, each of which is computed on first use."""
    duration_s = _duration(record)
    conditions = Conditions(
        3600 * judging.exposure_h,
        record.regular,
        record.band_limited,
        judging.unconfirmed,
        judging.spine,
        record.gaussian,
        math.inf if record.band_limited else record.nyquist_hz or record.sample_rate_hz / 2,
    )

    def signal(name: str, series: Series) -> Signal:
        drifts = name in record.drifting
        return Signal(name, series, record.sample_rate_hz, conditions, None, record.joins, drifts)

    return Summary(
        duration_s,
        None if record.wave is None else signal("wave", record.wave),
        {name: signal(name, series) for name, series in record.motions.items()},
        {each.name: PointSummary(each, record, conditions, duration_s) for each in record.points},
    )


def measure(
    quantity: str, series: Series, rate_hz: float, conditions: Conditions, block: int | None = None
) -> Signal:
    """Measure one history, reading about `block` samples at a time."""
    return Signal(quantity, series, rate_hz, conditions, block).finish()


def _events(
    point: PointRecord, signals: Mapping[str, Signal], record: Record, duration_s: float
) -> Events | None:
    elevation, velocity = (
        signals[quantity].statistics if quantity in signals else None
        for quantity in ("relative_elevation", "relative_velocity")
    )
    if elevation is None or point.relative_elevation is None:
        return None
    rate = record.sample_rate_hz
    if point.role == "slam" and velocity and record.length_m:
        threshold = slam_threshold(record.length_m)
        probability = event_probability(abs(elevation.mean), elevation.rms, threshold, velocity.rms)
        counted = count_events(point.relative_elevation, rate, threshold, point.relative_velocity)
    elif point.role == "deck":
        threshold = 0.0
        probability = event_probability(max(-elevation.mean, 0.0), elevation.rms)
        counted = count_events(point.relative_elevation, rate)
    else:
        return None

    cycles_per_s = elevation.cycles / duration_s
    if velocity and elevation.rms.value:
        cycles_per_s = velocity.rms.value / (2 * math.pi * elevation.rms.value)
    awash = point.role == "deck" and elevation.mean >= 0  # a submerged deck is wet in every cycle
    return Events(
        threshold_m_s=threshold,
        probability=probability,
        per_hour=3600 * probability.value * cycles_per_s,
        counted=counted,
        counted_probability=1.0 if awash else min(counted / max(elevation.cycles, 1), 1.0),
        counted_per_hour=3600 * counted / duration_s,
    )


def _duration(record: Record) -> float:
    """The length of the record, s. Raises `InputError` if the record is inconsistent."""
    if not 0 < record.sample_rate_hz < math.inf:
        raise InputError(f"The sample rate is {record.sample_rate_hz} Hz; it must be positive.")
    if record.length_m is not None and not 0 < record.length_m < math.inf:
        raise InputError(f"The vessel's length is {record.length_m} m; it must be positive.")
    names = [point.name for point in record.points]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f'Two points are named "{twice[0]}". Give each its own name.')
    histories = {"wave": record.wave, **record.motions}
    histories |= {f"{name} acceleration": series for name, series in record.turning.items()}
    for point in record.points:
        histories |= {f"{point.name} {q}": getattr(point, q) for q in POINT_QUANTITIES}
    lengths = {len(series): name for name, series in histories.items() if series is not None}
    if len(lengths) > 1:
        found = ", ".join(f"{name} has {count}" for count, name in lengths.items())
        raise InputError(f"All histories must have the same number of samples, but {found}.")
    return next(iter(lengths), 0) / record.sample_rate_hz
