"""Finding from a logger's time stamps when its sensor took each sample.

Most sensors sample evenly, and are stamped by a computer that gets the samples late, in batches or
not at all. A late stamp is caught up with, whereas a lost sample delays all that follow.
"""

from dataclasses import dataclass
from math import tau

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from hsmv_sim.arrays import Array
from hsmv_sim.formats.records.samples import Samples

CLOSE = 0.25  # rows that are stamped within this share of a step came in one batch
_ROUNDING = 0.02  # stamps within this share of a step from an even grid are even
_PROMPT = 16  # among this many rows, or three batches, one is stamped with hardly any delay
_SMOOTHER = 0.6  # uneven stamps are believed if they cut the signal's roughness to this share
_CHANCE = 0.1  # gaps are never believed if they make it rougher by more than this share
_WANDER = 0.1  # a rate that departs by this share from its mean has really changed


@dataclass(frozen=True, eq=False)
class Clock:
    """When a block of rows was sampled.

    step : the sensor's mean time between samples, s.
    kind : "even" stamps; "late" stamps of even samples; "uneven" samples, taken when stamped; or
        samples whose rate is "changing".
    gaps, lost : the rows before which samples are missing, and how many.
    """

    step: float
    kind: str
    gaps: np.ndarray
    lost: np.ndarray

    def numbers(self, rows: int) -> np.ndarray:
        """The number of each row among the samples that the sensor took."""
        lost = np.zeros(rows, int)
        lost[self.gaps] = self.lost
        return np.arange(rows) + np.cumsum(lost)


def clock_of(samples: Samples, block: slice) -> Clock:
    """Judge a block of ascending stamps.

    Wrong times make any signal rougher, so the readings tell which account of them is right.
    """
    time = samples.time[block]
    numbers, none = np.arange(len(time)), np.empty(0, int)
    step = _fitted_step(time, numbers)
    off = np.ptp(time - step * numbers) / step
    if off <= 2 * _ROUNDING:
        return Clock(step, "even", none, none)
    values = samples.block(block)
    rough = _roughness(numbers, values)
    if samples.left_out is not None and samples.left_out[block][1:].any():
        # A row without a reading stands for a lost sample, or else it is another sensor's.
        counted = numbers + np.cumsum(np.append(0, samples.left_out[block][1:]))
        own = _roughness(counted, values)
        if own * _scatter(time, counted) < rough * _scatter(time, numbers):
            numbers, rough = counted, own
    if off > 0.9 and (lost := _lost(time, numbers, values)).any():
        counted = numbers + np.cumsum(lost)
        # Each gap alters a few differences, by about their own size if it is there.
        count = np.count_nonzero(lost)
        chance = min(_CHANCE, (2 * count + 10 * np.sqrt(count)) / len(time))
        if (own := _roughness(counted, values)) <= (1 + chance) * rough:
            numbers, rough = counted, own
    if _roughness(time, values) < _SMOOTHER * rough:
        return Clock(float(np.ptp(time)) / (len(time) - 1), "uneven", none, none)
    step, lost = _fitted_step(time, numbers), np.diff(numbers, prepend=-1) - 1
    knots, times = trend(time, numbers, step)
    changing = np.abs(np.diff(times) / np.diff(knots) / step - 1).max() > _WANDER
    gaps = np.flatnonzero(lost).astype(np.int32)
    return Clock(step, "changing" if changing else "late", gaps, lost[gaps].astype(np.int32))


def trend(time: Array, numbers: np.ndarray, step: float) -> tuple[Array, Array]:
    """Some samples' numbers and their times without the stamps' scatter, from first to last."""
    width = max(4 * _window(time), round(1 / step))
    count = len(time) // width
    if count < 2:
        return numbers[[0, -1]].astype(float), time[0] + step * numbers[[0, -1]]
    windows = np.array_split(np.arange(len(time)), count)
    delay = time - step * numbers
    knots = np.array([0, *(numbers[own].mean() for own in windows), numbers[-1]])
    usual = np.array([np.median(delay[own]) for own in windows])
    ends = 1.5 * usual[[0, -1]] - 0.5 * usual[[1, -2]]
    return knots, np.maximum.accumulate(step * knots + np.array([ends[0], *usual, ends[1]]))


def _heads(time: Array) -> np.ndarray:
    """The rows that start a batch. The first batch is left out, as it may be only part of one."""
    return np.flatnonzero(np.diff(time) > CLOSE * np.ptp(time) / (len(time) - 1)) + 1


def _window(time: Array) -> int:
    """The number of rows among which one is stamped promptly."""
    return max(_PROMPT, round(3 * len(time) / (len(_heads(time)) + 1)))


def _fitted_step(time: Array, numbers: np.ndarray) -> float:
    heads = _heads(time)
    if len(heads) < 2:
        return float(np.ptp(time) / numbers[-1])
    offsets = numbers[heads] - numbers[heads].mean()
    return float(offsets @ (time[heads] - time[0]) / (offsets @ offsets))


def _scatter(time: Array, numbers: np.ndarray) -> float:
    """The mean square of the stamps' departures from an even rate, from one batch to the next."""
    heads = np.append(0, _heads(time))
    return float(np.var(np.diff((time - _fitted_step(time, numbers) * numbers)[heads])))


def _lost(time: Array, numbers: np.ndarray, values: Array) -> np.ndarray:
    """How many more samples were lost just before each row: the stamps' lasting delay, in steps."""
    rows, batch = np.arange(len(time)), len(time) / (len(_heads(time)) + 1)
    window = _window(time)
    for width in [1] * (batch < 1.1) + [window // 2] * (batch < 2) + [window]:
        step, count = float(np.ptp(time)) / numbers[-1], len(time) // width
        if count < 6:
            return np.zeros_like(rows)
        for _ in range(6):  # The step is that at which the delay stays level between the losses.
            delay = time - time[0] - step * numbers
            least = delay[: count * width].reshape(count, width).min(axis=1)
            rises = np.diff(least)
            level = rises[np.abs(rises - np.quantile(rises, 0.25)) < 0.5 * step]
            step = max(step + (level.mean() if level.size else 0.0) / width, 0.5 * step)
        # Prompt stamps fall at one phase of the step, which drifts only as the two clocks do.
        phase = uniform_filter1d(np.exp(1j * tau * least / step), 15)
        if np.abs(phase).mean() > (0.75 if width > 1 else 0.9):
            drift = np.interp(rows, width * (np.arange(count) + 0.5), np.unwrap(np.angle(phase)))
            lasting = np.floor(delay / step - drift / tau + 0.4).astype(int)
            lasting[-width:] = lasting[-width:].min()
            lasting = np.minimum.accumulate(lasting[::-1])[::-1]
            lost = np.diff(lasting, prepend=lasting[0])
            return lost if width == 1 else _placed(lost, values, round(batch) + 2)
    # The stamps are too loose to show a single sample, but a loss beyond their scatter still shows.
    least = least - np.median(rises) * np.arange(count)
    delay, scatter = delay - np.median(rises) * rows / width, -np.diff(least).min()
    width *= 4  # in which a long stall is caught up with
    jumps = np.diff(sliding_window_view(delay, width).min(axis=1), prepend=delay[:width].min())
    lost = np.where(jumps > 1.5 * max(scatter, step), np.rint(jumps / step), 0).astype(int)
    return _placed(np.pad(lost, (0, width - 1)), values, round(batch) + 2)


def _placed(lost: np.ndarray, values: Array, reach: int) -> np.ndarray:
    """Move each loss to where the readings jump, up to `reach` rows after the stamps show it."""
    jumps = np.pad(np.square(np.diff(values, 3, axis=0)).sum(axis=1), (2, 1))
    gaps, placed = np.flatnonzero(lost), np.zeros_like(lost)
    near = np.clip(gaps[:, None] + np.arange(-1, reach), 1, len(lost) - 1)
    best = near[np.arange(len(gaps)), jumps[near].argmax(axis=1)]
    # A vibration jumps at every row, and then the stamps are the better guide.
    np.add.at(placed, np.where(jumps[best] > 4 * np.mean(jumps), best, gaps), lost[gaps])
    return placed


def _roughness(time: np.ndarray, values: Array) -> float:
    """The mean square of the third divided differences, scaled so that noise gives its variance."""
    count, step = len(time) - 3, np.ptp(time) / (len(time) - 1)
    apart = (time - time[0]) / step + 1e-6 * np.arange(len(time))
    at = [apart[i : i + count] for i in range(4)]
    weights = [1 / np.prod([own - other for other in at if other is not own], axis=0) for own in at]
    differences = sum(own[:, None] * values[i : i + count] for i, own in enumerate(weights))
    return float(np.mean(np.square(differences).sum(axis=1) / np.square(weights).sum(axis=0)))
