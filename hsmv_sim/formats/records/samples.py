"""A record's rows as arrays, read a block at a time, without those that are missing or flagged.

A day at 200 Hz has 17 million rows. So each column is an array of its own, which is replaced or
changed in place, and the readings of a long record are kept in single precision.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike

from hsmv_sim.arrays import Array, Mask
from hsmv_sim.diagnostics import Doubt, InputError, cast_doubt, note, warn
from hsmv_sim.formats.quantities.values import is_mark
from hsmv_sim.formats.records.record_time import Stamps
from hsmv_sim.formats.records.row_flags import RowFlags
from hsmv_sim.formats.records.sensor_faults import fault_of_blanks, runs
from hsmv_sim.formats.tables.columns import Columns

LEVEL_AXES = ("acc_x", "acc_y", "acc_z")
FEWEST = 8  # the least number of rows in a record, or in a stretch between pauses
BLOCK = 2**16  # rows that are worked on at once
LONG = 2**20  # rows beyond which readings have 7 figures, which is more than any sensor gives
_LEAST_MARK, _FILL = 50.0, 1e9  # 9.99 m/s² is an ordinary reading, and 1e30 is none in any unit


@dataclass(eq=False)
class Samples:
    """Times in seconds, and the readings x, y, z, followed by those of gravity if it is logged.

    left_out : the number of rows without a reading before each row, up to 255; None if none were.
    """

    time: Array
    columns: list[np.ndarray]
    left_out: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.time)

    def block(self, rows: slice) -> Array:
        return np.column_stack([own[rows] for own in self.columns]).astype(float, copy=False)

    def keep(self, rows: slice | np.ndarray) -> None:
        self.time = np.ascontiguousarray(self.time[rows])
        self.left_out = None if self.left_out is None else self.left_out[rows]
        for i in range(len(self.columns)):
            self.columns[i] = np.ascontiguousarray(self.columns[i][rows])


class Growing:
    """An array that is added to without being copied."""

    def __init__(self, dtype: DTypeLike = float) -> None:
        self.values = np.empty(0, dtype)

    def append(self, more: np.ndarray) -> None:
        count = len(self.values)
        self.values.resize(count + len(more), refcheck=False)
        self.values[count:] = more


def thinned(values: np.ndarray) -> np.ndarray:
    """Enough of some values for a median."""
    return values[:: len(values) // (4 * BLOCK) | 1]


def blocks_of(rows: slice) -> Iterator[slice]:
    return (slice(at, min(at + BLOCK, rows.stop)) for at in range(rows.start, rows.stop, BLOCK))


def only(block: Columns, sensor: tuple[int, str] | None) -> Columns:
    """The rows in which a column holds a sensor's name."""
    if sensor is None:
        return block
    return some_rows(block, np.array(block.texts(sensor[0])) == sensor[1])


def some_rows(block: Columns, rows: slice | Mask) -> Columns:
    return replace(block, lines=block.lines[rows], cells=[own[rows] for own in block.cells])


def read_samples(
    blocks: Iterable[Columns], stamps: Stamps, columns: Sequence[int | None], flags: RowFlags
) -> tuple[Samples, int]:
    """The rows that have a time and every reading, and the line of the largest reading.

    columns : those of x, y, z and perhaps of gravity. An axis that the file lacks reads 0.
    """
    time, readings = Growing(), [Growing() for _ in columns]
    skips = []  # the rows at which the line's number does not follow from the row before
    for block in blocks:
        shift = block.lines - np.arange(len(block)) - len(time.values)
        new = np.flatnonzero(np.diff(shift, prepend=-1))
        skips.append(np.array([new + len(time.values), shift[new]]))
        time.append(stamps.read(block))
        flags.read(block)
        for own, column in zip(readings, columns, strict=True):
            if len(time.values) > LONG:
                own.values = own.values.astype(np.float32, copy=False)
            # No reading is so large, but a fill value may be, which single precision cannot hold.
            own.append(
                np.zeros(len(block)) if column is None else block.numbers(column).clip(-1e38, 1e38)
            )
    samples, (skipped, shifts) = (
        Samples(time.values, [own.values for own in readings]),
        np.hstack(skips),
    )
    del time, readings, own

    def line(row: np.intp) -> int:
        return int(row + shifts[np.searchsorted(skipped, row, "right") - 1])

    name = block.path.name
    whole = np.isfinite(samples.time) & ~flags.bad(len(samples))
    for values in samples.columns:
        whole &= ~_missing(values, whole)
    whole &= ~_unread(samples.columns[:3], whole)
    if (count := np.count_nonzero(whole)) < FEWEST:
        raise InputError(
            f"{block.path} has only {count} rows with a time and every axis. Check that it is the "
            "right file, or choose the axes with --columns."
        )
    if count < len(whole):
        why = "lack a value or are flagged" if flags.columns else "lack a value"
        note(
            f"{name}: {len(whole) - count} rows {why} and are left out, the first on line "
            f"{line(whole.argmin())}."
        )
        if fault := fault_of_blanks(samples.time, samples.columns[:3], whole):
            warn(f"{name}: {fault}, so no limit can pass. Check the sensor.")
            cast_doubt(Doubt(fault, LEVEL_AXES))
    largest = max(_largest(values, whole) for values in samples.columns[:3])[1]
    if count < len(whole):
        firsts, stops = runs(np.append(~whole[:-1], False))
        samples.left_out = np.zeros(len(whole), np.uint8)
        samples.left_out[stops] = np.minimum(stops - firsts, 255)
        samples.keep(whole)
    return samples, line(largest)


def _largest(values: np.ndarray, whole: Mask) -> tuple[float, np.intp]:
    sizes = np.abs(values)
    sizes[~whole] = 0
    return sizes.max(), sizes.argmax()


def _marks(values: np.ndarray) -> Mask:
    size = np.abs(values)
    marks = size > _LEAST_MARK
    marks[marks] = is_mark(size[marks]) | (size[marks] > _FILL)
    return marks


def _missing(values: np.ndarray, among: Mask) -> Mask:
    """Where a column is blank, or holds a mark such as -999 well outside its other readings."""
    marks = np.concatenate([_marks(values[rows]) for rows in blocks_of(slice(0, len(values)))])
    blank = np.isnan(values)
    others = among & ~marks & ~blank
    if not marks.any() or not others.any():
        return blank | marks
    low, high = values.min(where=others, initial=np.inf), values.max(where=others, initial=-np.inf)
    margin = max((high - low) / 2, 0.02 * max(-low, high))
    return blank | (marks & ((values < low - margin) | (values > high + margin)))


def _unread(axes: Sequence[np.ndarray], among: Mask) -> Mask:
    """The rows of three zeros that a logger writes before it hears from a sensor with gravity."""
    zeros = (axes[0] == 0) & (axes[1] == 0) & (axes[2] == 0)
    if not zeros.any() or not (others := thinned(among & ~zeros)).any():
        return np.zeros_like(zeros)
    rest = np.array([thinned(own)[others] for own in axes])
    has_gravity = np.linalg.norm(rest.mean(axis=1)) > 2 * np.linalg.norm(rest.std(axis=1))
    return zeros & bool(has_gravity and np.all(np.mean(rest == 0, axis=1) < 0.5))
