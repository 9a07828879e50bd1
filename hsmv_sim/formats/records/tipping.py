"""Following the vertical of a sensor that slips or is moved during a record.

Gravity is the mean reading. When the sensor tips, that mean swings to a new direction, keeps its
size, and stays there. Roll swings back; a turn adds to the size, and ends.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from hsmv_sim.arrays import Array
from hsmv_sim.formats.records.samples import Samples

LEAST_DEG = 2.0  # a smaller change is left in the record, to whose RMS it adds 0.17 m/s² at most
_SMOOTHING_S = (2, 5, 12, 30)  # Short means find tips in quick succession, long ones in heavy roll.
# A tip is this many times the wandering of the mean before and after it. Regular roll of any
# period reaches 4.8.
_CLEAR = 6.0
_ABRUPT_S = 1.5  # no vessel takes a heel within this time
_TURN_S, _TURN_DEG = 180, 15.0  # a turn or a gust heels a vessel for no longer, and no farther
_CREEP_SMOOTHING_S = 24  # two periods of a slow roll
_FINE_S = 0.1  # the resolution at which a tip is timed


@dataclass(frozen=True, eq=False)
class Vertical:
    """The direction of gravity's reading in a sensor's axes, linear between some times.

    tips : the time, s, and the angle, degrees, of each sudden change.
    creep_deg : the largest slow change that is followed.
    """

    times: Array
    directions: Array  # (len(times), 3)
    tips: tuple[tuple[float, float], ...] = ()
    creep_deg: float = 0.0

    @classmethod
    def fixed(cls, direction: Array) -> "Vertical":
        return cls(np.zeros(1), direction[None])

    @property
    def moves(self) -> bool:
        return bool(self.tips or self.creep_deg)

    def at(self, time: Array) -> Array:
        return _unit(np.column_stack([np.interp(time, self.times, c) for c in self.directions.T]))


def vertical_of(samples: Samples, rows: slice) -> Vertical:
    """Follow the vertical through an unbroken stretch of a record that holds gravity."""
    time, columns = samples.time[rows], [own[rows] for own in samples.columns[-3:]]
    seconds = _means(time, columns, np.arange(time[0], time[-1], 1.0))
    cuts = _sudden(seconds)
    parts = _between(seconds, [at for at, _ in cuts])
    timed = [
        _timed(time, columns, time[0] + at + 0.5, reach, *parts[i : i + 2])
        for i, (at, reach) in enumerate(cuts)
    ]
    kept = _lasting(timed, parts)
    parts = _between(seconds, [cuts[i][0] for i in kept])
    spans = [(time[0], time[0]), *(timed[i] for i in kept), (time[-1], time[-1])]
    times, directions, creep = list[float](), list[Array](), 0.0
    for (_, start), (stop, _) in pairwise(spans):
        start = max(start, times[-1] + 1e-6) if times else start
        stop = max(stop, start + 1e-6)
        path = _creep(seconds[int(np.ceil(start - time[0])) : int(stop - time[0])])
        if path is None:
            first = min(np.searchsorted(time, start), len(time) - 1)
            own = slice(first, max(np.searchsorted(time, stop, "right"), first + 1))
            path = np.array([[column[own].mean(dtype=float) for column in columns]] * 2)
        else:
            creep = max(creep, float(_degrees(path, path[_degrees(path, path[0]).argmax()]).max()))
        times += np.linspace(start, stop, len(path)).tolist()
        directions += list(_unit(path))
    pairs = zip(spans[1:], parts, parts[1:], strict=False)
    tips = tuple((float(np.mean(span)), float(_degrees(a, b))) for span, a, b in pairs)
    return Vertical(np.array(times), np.array(directions), tips, creep)


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


def _degrees(a: Array, b: Array) -> Array:
    return np.degrees(np.arccos(np.clip(np.sum(_unit(a) * _unit(b), axis=-1), -1, 1)))


def _means(time: Array, columns: list[np.ndarray], starts: Array) -> Array:
    """The mean reading from each of `starts` to the next, shape (len(starts), 3)."""
    firsts = np.minimum(np.searchsorted(time, starts), len(time) - 1)
    counts = np.maximum(np.diff(firsts, append=len(time)), 1)
    return np.column_stack([np.add.reduceat(own, firsts) / counts for own in columns])


def _hann(count: int) -> Array:
    weights = np.hanning(count + 2)[1:-1]
    return weights / weights.sum()


def _between(seconds: Array, cuts: list[int]) -> list[Array]:
    """The mean between each two cuts, with a taper that keeps part of a wave out of it."""
    return [_hann(len(part)) @ part for part in np.split(seconds, cuts)]


def _smoothed(seconds: Array, width: int) -> Array:
    return sliding_window_view(seconds, width, axis=0) @ _hann(width)


def _sudden(seconds: Array) -> list[tuple[int, int]]:
    """The seconds at which the mean steps between steady directions, each with its margin."""
    found: list[tuple[int, int]] = []
    for width in _SMOOTHING_S:
        if len(seconds) < 10 * width + 1:
            break
        # The means within five widths from each second: their middle, and how far they wander.
        means = sliding_window_view(_unit(_smoothed(seconds, width)), 4 * width + 1, axis=0)
        low, high = means.min(axis=2), means.max(axis=2)
        middle, wander = (low + high) / 2, np.linalg.norm(high - low, axis=1) / 2
        span = 5 * width + 1  # which leaves out the second of the tip itself
        step = np.linalg.norm(middle[span:] - middle[:-span], axis=1)
        clearness = step / np.maximum(np.maximum(wander[span:], wander[:-span]), 1e-4)
        clearness[step < np.radians(LEAST_DEG)] = 0
        for at in span - 1 + np.argsort(-clearness)[: np.count_nonzero(clearness > _CLEAR)]:
            if all(abs(at - other) >= 4 * width for other, _ in found):
                found.append((int(at), width))
    return sorted(found)


def _is_turn(a: Array, b: Array) -> bool:
    """Whether two means differ more as by a level acceleration than as by a rotation."""
    growth = abs(np.log(np.linalg.norm(a) / (np.linalg.norm(b) + 1e-12) + 1e-12))
    # Below 1 %, the growth may be no more than the difference between the axes' calibrations.
    return bool(growth > max(-0.5 * np.log(max(float(_unit(a) @ _unit(b)), 1e-9)), 0.01))


def _lasting(spans: list[tuple[float, float]], parts: list[Array]) -> list[int]:
    """Which steps, between the means `parts`, are not the start or the end of a turn or a gust."""
    turns = {i for i in range(len(spans)) if _is_turn(parts[i], parts[i + 1])}
    for i, (start, end) in enumerate(spans):
        for j in range(i + 1, len(spans) if end - start > _ABRUPT_S else 0):
            heel = _degrees(parts[i], np.array(parts[i + 1 : j + 1])).max()
            if spans[j][0] - end > _TURN_S or heel > _TURN_DEG:
                break
            if _degrees(parts[i], parts[j + 1]) < heel / 3:
                turns |= set(range(i, j + 1))
    return [i for i in range(len(spans)) if i not in turns]


def _timed(
    time: Array, columns: list[np.ndarray], near: float, reach: int, before: Array, after: Array
) -> tuple[float, float]:
    """When a tip starts and ends: the ramp that best fits the readings around `near`."""
    rows = slice(*np.searchsorted(time, [near - 2 * reach, near + 2 * reach]))
    time, change = time[rows], after - before
    if len(time) < 4 or np.ptp(time) < 4 * _FINE_S:
        return near, near
    # How far each reading has gone from the one mean to the other, from 0 to 1.
    share = (np.column_stack([own[rows] for own in columns]) - before) @ change / (change @ change)
    fine = max(_FINE_S, 1.01 * float(np.ptp(time)) / (len(time) - 1))
    starts = np.arange(time[0], time[-1], fine)
    at, mean = _means(time, [time, share], starts).T
    widths = np.array(
        [1e-6, *fine * 1.5 ** np.arange(2, np.log(3 * reach / fine) / np.log(1.5), 0.5)]
    )

    def misfit(width: float) -> Array:
        rest = mean - np.clip((at - starts[:, None]) / width + 0.5, 0, 1)
        # Roll is slow, so the changes of the readings time a tip better than their level does.
        return np.square(rest[:, 1:] - 0.9 * rest[:, :-1]).sum(axis=1)

    misfits = np.array([misfit(width) for width in widths])
    best, centre = np.unravel_index(misfits.argmin(), misfits.shape)
    if best > 1:
        return starts[centre] - widths[best] / 2, starts[centre] + widths[best] / 2
    first, stop = np.searchsorted(time, starts[centre] + np.array([-2.5, 2.5]) * fine)
    first = min(max(first - 1, 0), len(time) - 2)
    last = min(
        first + int(np.cumsum(share[first : max(stop, first) + 1] - 0.5).argmin()), len(time) - 2
    )
    return time[last], time[last + 1]


def _creep(seconds: Array) -> Array | None:
    """The mean reading at each second, if it moves slowly and for good; otherwise None."""
    if len(seconds) < 2.5 * _CREEP_SMOOTHING_S:
        return None
    smooth = _smoothed(seconds, _CREEP_SMOOTHING_S + 1)
    # A running median follows a change in one direction exactly, and ignores one that comes back.
    path = np.column_stack([median_filter(c, 2 * _TURN_S + 1, mode="nearest") for c in smooth.T])
    farthest = path[_degrees(path, np.median(path, axis=0)).argmax()]
    angles = _degrees(path, farthest)
    wander = np.sqrt(np.mean(_degrees(smooth, path) ** 2))
    if angles.max() < max(LEAST_DEG, _CLEAR * wander):
        return None
    if _is_turn(farthest, path[angles.argmax()]):
        return None
    half = _CREEP_SMOOTHING_S // 2  # at each end, over which the trend is carried on
    return np.pad(path, ((half, half), (0, 0)), "reflect", reflect_type="odd")
