"""Weather windows in a record of waves, and the time that a vessel waits for one."""

import calendar
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.sea.climate import durations_of, months_of

Json = dict[str, Any]
FIGURES = ("start_percent", "wait_mean_h", "wait_p50_h", "wait_p90_h")
FIGURES_OF_DOUBT = ("unresolved_percent", "across_gap_percent")

_HOUR_S = 3600.0
# A share of the time is hardly changed by a few missing records, but a window must be seen whole.
# So one missing record is a gap here, unless the records on either side lie within an hour.
_GAP = 1.5  # usual intervals
_SAME_S = 1e-3
_NOTABLE_PERCENT = 5.0


class Timeline(NamedTuple):
    """The distinct times of a record of waves, in seconds. Arrays are (times,).

    held : how long each record stands for the sea.
    stretch : counts the gaps before each record.
    season : counts the breaks before each record, for the months that the study leaves out.
    """

    time: Array
    held: Array
    stretch: np.ndarray
    season: np.ndarray

    @classmethod
    def of(cls, time: Array, months: Sequence[int] = ()) -> "Timeline":
        """`time` rises strictly. `months` are those of the study, if it is restricted to some."""
        held, gaps = durations_of(time, _HOUR_S, _GAP)
        count = time.astype("datetime64[s]").astype("datetime64[M]").astype(int)
        left_out = ~np.isin(np.arange(count[0], count[-1] + 1) % 12 + 1, months or range(1, 13))
        stretch = np.append(0, np.cumsum(gaps[:-1] > 0))
        return cls(time, held, stretch, np.cumsum(left_out)[count - count[0]])

    def starts(self, operable: np.ndarray, window: float) -> np.ndarray:
        """Whether every record from each one to `window` s later is there, and is operable."""
        end = self.time + window + _SAME_S
        last = np.searchsorted(self.time, end, side="right") - 1
        barred = np.append(0, np.cumsum(~operable))
        seen = (self.stretch[last] == self.stretch) & (end < (self.time + self.held)[last])
        return np.asarray(seen & (barred[last + 1] == barred[:-1]))

    def waits(self, starts: np.ndarray) -> tuple[Array, np.ndarray]:
        """The time from each record to the next start, and whether a gap lies between them.

        The time is NaN if the record, or the months of the study, end first.
        """
        if not (at := np.flatnonzero(starts)).size:
            return np.full(len(starts), np.nan), np.zeros(len(starts), bool)
        following = at[np.minimum(np.searchsorted(at, np.arange(len(starts))), len(at) - 1)]
        wait = self.time[following] - self.time
        ends = (wait >= 0) & (self.season[following] == self.season)
        return np.where(ends, wait, np.nan), ends & (self.stretch[following] != self.stretch)


def window_summary(
    time: Array,
    trips: Sequence[tuple[float, np.ndarray]],
    window_h: float,
    months: Sequence[int] = (),
) -> Json:
    """The share of the time at which a window can start, and the waits; also by month.

    time : (records,) in seconds since 1970. Records of the same time must all be operable.
    trips : the weight of each heading or set of courses, and whether each record is operable on it.
    """
    times, which = np.unique(time, return_inverse=True)
    line, window = Timeline.of(times, months), window_h * _HOUR_S
    found = (line.waits(line.starts(np.bincount(which, ~own) == 0, window)) for _, own in trips)
    waits, across = map(np.array, zip(*found, strict=True))
    weights, month = np.outer([weight for weight, _ in trips], line.held), months_of(times)

    def figures(chosen: np.ndarray) -> Json:
        return _figures(waits[:, chosen] / _HOUR_S, across[:, chosen], weights[:, chosen])

    whole = figures(month > 0)
    by_month = [{"month": n} | figures(month == n) if n in month else None for n in range(1, 13)]
    unseen = _percent(line.held, ~line.starts(np.ones(len(times), bool), window))
    return {
        "window_h": window_h,
        **whole,
        "by_month": by_month,
        "method": _method(window_h, len(trips) > 1, bool(months)),
        "caveats": list(_caveats(whole, by_month, unseen)),
    }


def _percent(weights: Array, chosen: np.ndarray) -> float:
    return round(float(100 * weights[chosen].sum() / weights.sum()), 10)


def _figures(waits: Array, across: np.ndarray, weights: Array) -> Json:
    """The figures of `waits`, in hours. A percentile is the least wait that so many stay within."""
    ends = np.isfinite(waits) & (weights > 0)
    hours: list[float | None] = [None] * 3
    if ends.any():
        order = np.argsort(waits[ends])
        rising, share = waits[ends][order], weights[ends][order] / weights[ends].sum()
        percentiles = rising[np.searchsorted(np.cumsum(share), np.array([0.5, 0.9]) - 1e-10)]
        hours = [float(rising @ share), *percentiles.tolist()]
    doubtful = _percent(weights, np.isnan(waits)), _percent(weights, across)
    values = _percent(weights, waits == 0), *hours, *doubtful
    return dict(zip((*FIGURES, *FIGURES_OF_DOUBT), values, strict=True))


def _method(window_h: float, by_heading: bool, seasonal: bool) -> str:
    text = (
        f"A window can start at a record if every record from it to {window_h:g} h later is "
        "operable, and none is missing. A wait lasts from any record to the next such start, and "
        "is nil if a window starts at once. A gap counts as waiting. A wait that runs off the end "
        f"of the record{', or of the months studied,' * seasonal} is left out."
    )
    return text + " Each heading is kept throughout, and counts as often as it is met." * by_heading


def _caveats(whole: Json, by_month: Sequence[Json | None], unseen_percent: float) -> Iterator[str]:
    if whole["wait_mean_h"] is None:
        yield "The record has no such window, so there is no waiting time."
    elif (percent := whole["unresolved_percent"]) >= _NOTABLE_PERCENT:
        yield (
            f"For {percent:.3g} % of the time the record ends before the next window. Those waits "
            "are left out, so the true ones may be longer."
        )
    if unseen_percent >= _NOTABLE_PERCENT:
        yield (
            f"For {unseen_percent:.3g} % of the time a window would meet a gap or the end of the "
            "record, and cannot start whatever the sea. The true share of starts may be higher."
        )
    if (percent := whole["across_gap_percent"]) >= _NOTABLE_PERCENT:
        yield f"For {percent:.3g} % of the time the wait crosses a gap, and may truly be shorter."
    elif gapped := [
        calendar.month_name[own["month"]]
        for own in by_month
        if own and own["across_gap_percent"] >= _NOTABLE_PERCENT
    ]:
        yield f"The figures of {', '.join(gapped)} are those of a record with long gaps there."
