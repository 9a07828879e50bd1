"""Putting a logger's readings on an even grid of times, keeping their spectrum."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.linalg import cholesky_banded, solve_banded, solve_toeplitz, solveh_banded
from scipy.signal.windows import tukey

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import note
from hsmv_sim.formats.records.samples import BLOCK, Growing, Samples
from hsmv_sim.formats.records.sensor_clock import CLOSE, Clock, clock_of, trend
from hsmv_sim.formats.records.stretches import Stretch

_SAME_RATE = 0.002  # rates that differ by less, as a drifting clock's do, are one
_ORDER = 16  # of the autoregression that fills gaps: enough for several peaks in a spectrum


@dataclass(frozen=True, eq=False)
class EvenRecord:
    """The stretches of a record at one rate, end to end."""

    rate_hz: float
    columns: list[np.ndarray]
    counts: list[int]  # of the samples in each stretch
    slowest_hz: float  # the lowest rate at which any part was logged


def resampled(samples: Samples, stretches: list[Stretch], label: str) -> EvenRecord:
    """Resample each stretch at the longest one's rate. Even samples keep their values."""
    blocks = [_blocks(samples.time, stretch.rows) for stretch in stretches]
    clocks = [[clock_of(samples, rows) for rows in own] for own in blocks]
    longest = np.argmax([np.ptp(samples.time[stretch.rows]) for stretch in stretches])
    steps = np.array([clock.step for clock in clocks[longest]])
    usual = np.abs(steps / np.quantile(steps, 0.5, method="lower") - 1) < _SAME_RATE
    rate = float(f"{1 / steps[usual].mean():.7g}")
    columns, counts, logged = [Growing(own.dtype) for own in samples.columns], [], [rate]
    for own_blocks, own_clocks in zip(blocks, clocks, strict=True):
        counts.append(0)
        for rows, clock in zip(own_blocks, own_clocks, strict=True):
            time = samples.time[rows]
            even = _on_grid(time, samples.block(rows), clock, rate, label)
            even = even if rows is own_blocks[-1] else even[:-1]
            for column, values in zip(columns, even.T, strict=True):
                column.append(values)
            counts[-1] += len(even)
            logged.append(round(len(time) / (len(time) + clock.lost.sum()) / clock.step, 4))
    if lost := sum(int(clock.lost.sum()) for own in clocks for clock in own):
        note(f"{label}: {lost} samples were lost, and are filled in from those around them.")
    return EvenRecord(rate, [column.values for column in columns], counts, float(min(logged)))


def _blocks(time: Array, rows: slice) -> list[slice]:
    """Blocks that share their last row with the next. Each starts with a new time stamp."""
    count = -(-(rows.stop - rows.start) // BLOCK)
    inner = np.linspace(rows.start, rows.stop, count + 1).astype(int)[1:-1]
    firsts = np.unique(rows.start + np.searchsorted(time[rows], time[inner]))
    edges = [rows.start, *firsts[firsts > rows.start + BLOCK // 4].tolist(), rows.stop - 1]
    return [slice(start, last + 1) for start, last in pairwise(edges)]


def _on_grid(time: Array, values: Array, clock: Clock, rate: float, label: str) -> Array:
    if clock.kind != "uneven":
        numbers = clock.numbers(len(time))
        if clock.gaps.size:
            values = np.column_stack([_filled(numbers, own) for own in values.T])
        if clock.kind == "late":
            note(
                f"{label}: the stamps jitter about an even rate, and the samples are taken as even."
            )
        if clock.kind == "changing":
            time = np.interp(np.arange(len(values)), *trend(time, numbers, clock.step))
        elif abs(clock.step * rate - 1) < _SAME_RATE:
            return values
        else:
            time = clock.step * np.arange(len(values), dtype=float)
    note(f"{label}: the samples are uneven, so the record is resampled at {rate:.5g} Hz.")
    grid = np.linspace(time[0], time[-1], max(round(np.ptp(time) * rate), 1) + 1)
    return _interpolated(time, values, grid)


def _filled(numbers: np.ndarray, readings: Array) -> Array:
    """An even series that has the readings at their numbers, and their spectrum between them.

    An interpolating curve would lose the vibration. So an autoregression is fitted, and each gap
    gets its least-squares prediction, and noise of the size that cannot be predicted.
    """
    mean, count = readings.mean(), numbers[-1] + 1
    series = np.interp(np.arange(count), numbers, readings - mean)
    order, random = min(_ORDER, count // 8), np.random.default_rng(0)
    lost = np.setdiff1d(np.arange(order, count - order), numbers, assume_unique=True)
    if not lost.size or np.ptp(readings) == 0:
        return series + mean
    taper = tukey(count, min(40 * order / count, 1.0))
    # The number of samples from each lost one to each of the `order` lost ones before it.
    lags = np.array([lost - np.roll(lost, k) for k in range(min(order, len(lost) - 1), -1, -1)])
    lags[(lags < 0) | (lags > order)] = order + 1
    for _ in range(4):  # The fit and the filling improve each other.
        tapered = series * taper
        covariance = np.array([tapered[k:] @ tapered[: count - k] for k in range(order + 1)])
        covariance[0] = covariance[0] * (1 + 1e-9) + 1e-30
        whitening = np.append(1, -solve_toeplitz(covariance[:-1], covariance[1:]))
        noise = np.sqrt(max(whitening @ covariance, 0) / (taper @ taper))
        kernel = np.correlate(whitening, whitening, "full")
        bands = np.append(kernel[order:], 0)[lags]
        series[lost] = 0
        expected = solveh_banded(bands, -np.convolve(series, kernel, "same")[lost])
        draws = noise * random.standard_normal(len(lost))
        series[lost] = expected + solve_banded((0, len(bands) - 1), cholesky_banded(bands), draws)
    return series + mean


def _interpolated(time: Array, values: Array, grid: Array) -> Array:
    """Interpolate the readings onto `grid` with a cubic spline.

    Linear interpolation would lose 3 % at a tenth of the sample rate. A spline overshoots between
    two close points and across a gap, so close points are merged and gaps are bridged linearly.
    """
    step = np.ptp(time) / (len(time) - 1)
    starts = np.flatnonzero(np.diff(time, prepend=-np.inf) > CLOSE * step)
    counts = np.diff(starts, append=len(time))
    time = np.add.reduceat(time, starts) / counts
    values = np.add.reduceat(values, starts) / counts[:, None]
    after = np.clip(np.searchsorted(time, grid), 1, len(time) - 1)
    grid = np.clip(grid, time[0], time[-1])
    even = make_interp_spline(time, values, k=min(3, len(time) - 1))(grid)
    gap = time[after] - time[after - 1] > 3.5 * step
    even[gap] = make_interp_spline(time, values, k=1)(grid[gap])
    return even
