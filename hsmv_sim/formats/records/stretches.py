"""Putting a record's rows in order, and splitting them where the logger paused."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import Doubt, InputError, cast_doubt, note, warn
from hsmv_sim.formats.records.samples import BLOCK, FEWEST, LEVEL_AXES, Samples, blocks_of, thinned

PAUSE_S, PAUSE_STEPS = 0.5, 5  # a gap longer than both, in seconds and in steps, is a pause
SHORTEST_S = 2.0  # the least duration of a stretch between pauses that is kept
_LONGEST_DELAY_S = 10.0  # for which a phone or a radio link holds samples back


class Stretch(NamedTuple):
    """The rows between two pauses."""

    rows: slice
    start_s: float  # from the record's first time stamp


def put_in_order(samples: Samples, label: str) -> None:
    """Sort the rows by time and drop repeats. A clock that restarts will count as a pause."""
    if len(_backward(samples.time)) > 9 * np.count_nonzero(samples.time[1:] > samples.time[:-1]):
        samples.keep(slice(None, None, -1))
        samples.left_out = None if samples.left_out is None else np.roll(samples.left_out, 1)
    rows = _backward(samples.time)
    if back := len(rows):
        first, farthest = int(rows[0]), np.max(samples.time[rows] - samples.time[rows + 1])
    if back and (back > 0.01 * len(samples) + 1 or farthest <= PAUSE_S):
        if _are_misplaced(samples, slice(max(first - 100, 0), first + BLOCK)):
            note(f"{label}: {back} stamps run backwards, so the rows are sorted by time.")
            order = np.argsort(samples.time, kind="stable")
            for i in range(len(samples.columns)):
                samples.columns[i] = samples.columns[i][order]
            samples.left_out = None
        else:
            note(f"{label}: {back} stamps run backwards, but the readings are in order.")
        samples.time.sort()
    if (again := _repeats(samples)).any():
        note(f"{label}: {again.sum()} rows only repeat the one before, and are left out.")
        samples.keep(np.concatenate([[True], ~again]))


def _backward(time: Array) -> np.ndarray:
    return np.flatnonzero(time[1:] < time[:-1])


def _are_misplaced(samples: Samples, rows: slice) -> bool:
    """Whether rows are out of order, and not just their stamps: sorting then smooths them."""
    values = samples.block(rows)
    ordered = values[np.argsort(samples.time[rows], kind="stable")]
    return bool(np.sum(np.diff(ordered, axis=0) ** 2) <= np.sum(np.diff(values, axis=0) ** 2))


def _repeats(samples: Samples) -> np.ndarray:
    """Which rows after the first were written twice, or faster than the sensor reads."""
    changes = np.zeros(len(samples) - 1, np.int8)
    for own in samples.columns[:3]:
        changes += own[1:] != own[:-1]
    same, shared = changes == 0, samples.time[1:] == samples.time[:-1]
    if np.mean(same) > 0.4 and np.count_nonzero(~same) > 51:
        runs = np.diff(np.flatnonzero(~same))
        all_change = np.count_nonzero(changes == 3) > 0.8 * len(runs)
        if all_change and runs.max() < 20 * np.median(thinned(runs)):
            return same
    same &= shared
    return same & (np.count_nonzero(shared) - np.count_nonzero(same) < 0.02 * len(same))


def split_at_pauses(samples: Samples, label: str) -> list[Stretch]:
    """The stretches that are long enough to judge. The rows of the others are dropped."""
    time, first_stamp = samples.time, samples.time[0]
    edges = np.array([0, *_pauses(time, label), len(time)])
    counts, lengths = np.diff(edges), time[edges[1:] - 1] - time[edges[:-1]]
    kept = (counts >= FEWEST) & (lengths >= min(SHORTEST_S, lengths.max())) & (lengths > 0)
    if not kept.any():
        raise InputError(
            f"{label}: no unbroken stretch has {FEWEST} rows. Name another --time-column, or give "
            "--sample-rate-hz."
        )
    starts = time[edges[:-1]][kept] - first_stamp
    del time
    if lost := counts[~kept].sum():
        say = warn if lost > 0.05 * len(samples) else note
        say(f"{label}: {lost} rows in stretches shorter than {SHORTEST_S:g} s are left out.")
        middle = [np.median(thinned(own)) for own in samples.columns]
        largest = _largest(samples, middle)
        samples.keep(np.repeat(kept, counts))
        if largest > _largest(samples, middle):
            text = "the largest reading lies in a stretch that is too short to be judged"
            cast_doubt(Doubt(text, LEVEL_AXES))
    spans = pairwise(np.cumsum([0, *counts[kept]]).tolist())
    return [Stretch(slice(*own), float(start)) for own, start in zip(spans, starts, strict=True)]


def _largest(samples: Samples, middle: list[float]) -> float:
    pairs = zip(samples.columns, middle, strict=True)
    return max(max(own.max() - level, level - own.min()) for own, level in pairs)


def _pauses(time: Array, label: str) -> list[int]:
    """The first row after each pause. A gap that a batch of samples makes up for is none."""

    def steps() -> Iterator[tuple[int, Array]]:
        for rows in blocks_of(slice(0, len(time) - 1)):
            yield rows.start, np.diff(time[rows.start : rows.stop + 1])

    ticks = [np.median(own[own > 0]) for _, own in steps() if np.any(own > 0)]
    if not ticks:
        raise InputError(f"{label}: all rows have the same time. Give --sample-rate-hz.")
    longest = max(_LONGEST_DELAY_S, 1.5 * float(np.median(ticks)))  # The stamps may be coarse.
    usual = (own[(own >= 0) & (own <= longest)] for _, own in steps())
    step = np.divide(*np.sum([(own.sum(), own.size) for own in usual], axis=0))
    pause = max(PAUSE_S, PAUSE_STEPS * step)
    gaps = np.concatenate([at + np.flatnonzero((own > pause) | (own < 0)) for at, own in steps()])
    lengths = time[gaps + 1] - time[gaps]
    # Most of the samples that are due in a gap share its first stamp, or arrive just at its end.
    due = np.ceil(0.6 * lengths / max(step, 1e-9)).astype(int) - 1
    ends = np.clip([gaps - due, gaps + 1 + due], 0, len(time) - 1)
    spread = np.abs([time[gaps] - time[ends[0]], time[ends[1]] - time[gaps + 1]])
    whole = ends == [gaps - due, gaps + 1 + due]
    batched = np.any(whole & (spread < 0.25 * due * step), axis=0) & (lengths > 0)
    return (gaps[~batched | (lengths > longest)] + 1).tolist()


def join_times(samples: Samples, stretches: list[Stretch]) -> None:
    """Count the time from the first row, and take the pauses out of it."""
    end = 0.0
    for rows, _ in stretches:
        time = samples.time[rows]
        time -= time[0]
        time += end
        end = time[-1] + (time[-1] - time[0]) / (len(time) - 1)
