"""A wave climate: sea states and how often each occurs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from hsmv_sim.sea.spectra import peak_over
from hsmv_sim.sea.waves import Array

PeriodKind = Literal["tp", "tz", "t1", "te"]
SEASONS = {"DJF": (12, 1, 2), "MAM": (3, 4, 5), "JJA": (6, 7, 8), "SON": (9, 10, 11)}
LEAST_HS = 0.01  # a lower sea is calm, and needs no period and no direction

_NO_GAP_S = 6 * 3600.0  # an interval up to this long is never taken for a gap in the series
_GAP = 2.5  # an interval longer than this many usual ones is a gap
_NEIGHBOURS = 5  # intervals on each side whose median gives the usual interval


@dataclass(frozen=True, eq=False)
class Climate:
    """Sea states and their probabilities, from a scatter diagram or a time series.

    Arrays are (sea states,). Each is a class of Hs from `hs_low` to `hs_high`; for a record of a
    time series the two are equal.

    systems : (sea states, 2, 3) the Hs, Tp and direction of the wind sea and of the swell, NaN
        where the two are not given separately. It is empty if they never are.
    unrecorded : the gap in a series after each record, on the scale of `probability`; or empty.
    unbounded : 1 for a class of heights that is open at the top, and else 0; or empty.
    time : the date of each record of a series, in seconds since 1970, UTC; or empty.
    wind : the wind speed of each record, NaN where it is missing; empty if the series has none.
    """

    hs_low: Array
    hs_high: Array
    period: Array  # NaN where it is not known
    probability: Array  # the share of the time; sums to 1
    month: Array  # 1 to 12; 0 where it is not known
    direction: Array  # degrees, that the waves come from; NaN where it is not known
    systems: Array = field(default_factory=lambda: np.zeros((0, 2, 3)))
    unrecorded: Array = field(default_factory=lambda: np.zeros(0))
    unbounded: Array = field(default_factory=lambda: np.zeros(0))
    time: Array = field(default_factory=lambda: np.zeros(0))
    wind: Array = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of_points(cls, hs: Array, period: Array, weights: Array) -> "Climate":
        period = np.where(period > 0, period, np.nan)
        return cls(hs, hs, period, weights / weights.sum(), 0 * hs, np.full(len(hs), np.nan))

    @property
    def hs(self) -> Array:
        return (self.hs_low + self.hs_high) / 2

    def select(self, kept: np.ndarray) -> "Climate":
        """The climate of the `kept` sea states only, with probabilities renormalised."""
        chosen = Climate(**{key: v[kept] if len(v) else v for key, v in vars(self).items()})
        total = chosen.probability.sum()
        return replace(
            chosen, probability=chosen.probability / total, unrecorded=chosen.unrecorded / total
        )

    def wave_systems(self, peak_ratio: float) -> tuple[Array, Array, Array]:
        """Each wave system's Hs as a fraction of the total, its period and its direction.

        The arrays are (sea states, 2). A sea state without separate wind sea and swell is all in
        its first system. `peak_ratio` is Tp divided by the climate's kind of period.
        """
        found = np.full((3, len(self.period), 2), np.nan)
        found[0], found[1:, :, 0] = (1.0, 0.0), (self.period, self.direction)
        apart = np.flatnonzero(self.systems[:, :, 0].sum(axis=1) > 0)
        hs, tp, direction = self.systems[apart].transpose(2, 0, 1)
        found[:, apart] = hs / self.hs[apart, None], tp / peak_ratio, direction
        found[1:] = np.where(found[0] > 0, found[1:], found[1:, :, ::-1])
        return found[0], found[1], found[2]

    def below(self, limit: Array | float) -> Array:
        """The fraction of each class of Hs that lies at or below its `limit`.

        A limit of 0 admits nothing, not even a calm. A class that is open at the top is never
        admitted.
        """
        height = self.hs_high - self.hs_low
        share = np.clip((limit - self.hs_low) / np.where(height > 0, height, 1.0), 0.0, 1.0)
        share = np.where(height > 0, share, (limit >= self.hs_low) & (limit > 0))
        return np.asarray(share * (1 - self.unbounded) if len(self.unbounded) else share)


@dataclass(frozen=True, eq=False)
class WaveSeries:
    """A time series of sea states at one place. `values` are keyed by role, and NaN if missing.

    The roles are hs, the `PeriodKind`s or period, and direction; the same after sea_ and swell_;
    wind_speed and wind_direction, or wind_east and wind_north; current_east and current_north.
    Directions are in degrees, and "from" if `sense_known`.
    """

    time: Array  # in seconds since 1970, UTC
    values: Mapping[str, Array]
    sense_known: bool = True
    account: Mapping[str, Any] = field(default_factory=dict)  # how the file was read
    zone_known: bool = True  # false if the times are local ones, in a zone that is not named


def durations_of(
    time: Array, no_gap_s: float = _NO_GAP_S, gap: float = _GAP
) -> tuple[Array, Array]:
    """The time for which each record of a series holds, and the unrecorded time that follows it.

    A record holds until the next. Before a gap it holds for the interval that is usual there, and
    the last holds as long as the one before it. `time` is sorted, and records at the same time
    share their duration equally. A gap is longer than `no_gap_s`, and than `gap` usual intervals.
    """
    times, which, repeats = np.unique(time, return_inverse=True, return_counts=True)
    if len(times) == 1:
        return np.ones(len(time)), np.zeros(len(time))
    steps = np.diff(times)
    long = np.flatnonzero(steps > no_gap_s)
    padded, offsets = np.pad(steps, _NEIGHBOURS, constant_values=np.inf), np.arange(_NEIGHBOURS)
    usual = np.zeros(len(long))
    for first in (long, long + _NEIGHBOURS + 1):  # the median before, then the one after
        near = np.sort(padded[first[:, None] + offsets])
        middle = near[np.arange(len(long)), (np.isfinite(near).sum(axis=1) - 1) // 2]
        usual = np.maximum(usual, np.where(np.isfinite(middle), middle, 0.0))
    held = steps.copy()
    held[long] = np.where((steps[long] > gap * usual) & (usual > 0), usual, steps[long])
    held, gaps = np.append(held, held[-1]), np.append(steps - held, 0.0)
    return (held / repeats)[which], (gaps / repeats)[which]


def systems_of(series: WaveSeries, gamma: float) -> Array:
    """The wind sea and swell of each record, in the form of `Climate.systems`.

    Both are scaled to make up the total Hs, which may include further swells.
    """
    values, systems = series.values, []
    for prefix in ("sea_", "swell_"):
        kind = next((kind for kind in get_args(PeriodKind) if prefix + kind in values), None)
        if kind is None or not {f"{prefix}hs", f"{prefix}direction"} <= values.keys():
            return np.zeros((0, 2, 3))
        tp = values[prefix + kind] * peak_over(kind, gamma)
        systems.append([values[f"{prefix}hs"], tp, values[f"{prefix}direction"]])
    hs, tp, direction = np.transpose(systems, (1, 2, 0))
    hs = np.where(hs < LEAST_HS, 0.0, hs)
    whole = np.hypot(*hs.T)
    known = (whole > 0) & np.all((hs == 0) | ((tp > 0) & np.isfinite(direction)), axis=1)
    hs = hs * (values["hs"] / np.where(known, whole, 1.0))[:, None]
    return np.where(known[:, None, None], np.stack([hs, tp, direction], axis=-1), np.nan)


def months_of(time: Array) -> Array:
    return np.asarray(time.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1.0)


def stamp(time: float) -> str:
    return f"{np.datetime64(round(time), 's')}Z"


def mean_direction(degrees: Array, weights: Array | float = 1.0) -> float:
    return float(np.angle(np.nansum(weights * np.exp(1j * np.radians(degrees))), deg=True) % 360)


def relative_heading(coming_from: Array | float, course: float) -> Array:
    """The `heading_deg` of waves or wind from a compass direction, on a compass course."""
    return np.asarray((180.0 + course - coming_from) % 360)
