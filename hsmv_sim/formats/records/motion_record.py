"""Accelerations measured on board, as phone apps, IMUs and MRUs write them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import STANDARD_GRAVITY as G
from hsmv_sim.diagnostics import Doubt, InputError, cast_doubt, collect, note, quiet, warn
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.formats.quantities.table import QUANTITIES
from hsmv_sim.formats.records import levelling, record_columns, record_files
from hsmv_sim.formats.records.record_columns import Axes, near_1g
from hsmv_sim.formats.records.record_options import RecordOptions
from hsmv_sim.formats.records.record_time import find_stamps
from hsmv_sim.formats.records.record_words import acceleration_words, is_raw
from hsmv_sim.formats.records.resampling import resampled
from hsmv_sim.formats.records.row_flags import RowFlags
from hsmv_sim.formats.records.samples import (
    LEVEL_AXES,
    LONG,
    Samples,
    blocks_of,
    only,
    read_samples,
    some_rows,
)
from hsmv_sim.formats.records.sensor_faults import SensorFault, faults_of
from hsmv_sim.formats.records.stretches import Stretch, join_times, put_in_order, split_at_pauses
from hsmv_sim.formats.records.tipping import Vertical
from hsmv_sim.formats.tables.columns import Columns, read_blocks
from hsmv_sim.formats.units import ACCELERATIONS

__all__ = ["MeasuredRecord", "RecordOptions", "read_record"]

FADE_S = 0.25  # length of the taper on each side of a pause
_GRAVITY_HZ = 25  # a rate at which linear interpolation follows any roll


@dataclass(frozen=True, eq=False)
class MeasuredRecord:
    """Evenly spaced accelerations in m/s²: z up along gravity, less its mean; x and y level.

    An axis that the file lacks is None. The stretches between pauses follow each other directly.
    The accelerations of a long record are in single precision.

    nyquist_hz : half the rate at which the slowest stretch was logged.
    pieces : each stretch's start, from the file's first time stamp, and its duration, in seconds.
    tilt_deg : angle of the sensor's z axis from the vertical; None if the record has no gravity.
    faults : saturation and dead spells of the sensor, timed like the accelerations.
    doubts : other reasons why the accelerations may be too low.
    notes : the assumptions made in reading, which are also raised through `diagnostics.note`.
    """

    sample_rate_hz: float
    nyquist_hz: float
    acc_x: Array | None
    acc_y: Array | None
    acc_z: Array | None
    pieces: tuple[tuple[float, float], ...]
    rows: int
    columns: tuple[str, ...]
    unit: str
    tilt_deg: float | None
    faults: tuple[SensorFault, ...]
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]
    account: Account

    @property
    def duration_s(self) -> float:
        """The recorded time, without the pauses."""
        return sum(duration for _, duration in self.pieces)


def read_record(path: str | Path, options: RecordOptions | None = None) -> MeasuredRecord:
    """Read a table of accelerations, or raise an `InputError` that names the flag to give."""
    options = options or RecordOptions()
    with collect() as messages:
        path = record_files.record_file(Path(path))
        table, axes, samples, account = _read(path, options)
        rows, name = len(samples), path.name
        put_in_order(samples, name)
        stretches = split_at_pauses(samples, name)
        join_times(samples, stretches)
        up, tilt = levelling.up_direction(table, axes, samples, options)
        ahead = levelling.bow_direction(path, up, options, tell=0 in axes.columns)
        frame = levelling.level_frame(up, ahead)
        verticals = [Vertical.fixed(up)] * len(stretches)
        if tilt is not None and len(axes.columns) == 3:
            verticals = _verticals(name, samples, stretches, up, options)
        faults = tuple(_faults(table, axes, samples, frame, any(own.moves for own in verticals)))
        for (own, _), vertical in zip(stretches, verticals, strict=True):
            levelling.level(samples, own, vertical, ahead, by_sample=options.up_axis is None)
        del samples.columns[3:]
        even = resampled(samples, stretches, name)
        del samples
        rate = even.rate_hz
        for column in even.columns:
            _join(np.split(column, np.cumsum(even.counts)[:-1]), round(FADE_S * rate))
        if len(stretches) > 1:
            warn(
                f"{name}: the logger paused {len(stretches) - 1} times. The "
                f"{sum(even.counts) / rate:.4g} s that were recorded are judged end to end, "
                f"faded over {FADE_S:g} s at each pause; nothing is known of the time between."
            )
        present = np.abs(frame)[:, list(axes.columns)].max(axis=1) > 0.5
        x, y, z = (own if present[i] else None for i, own in enumerate(even.columns))
        if z is not None:
            levelling.check_sign(name, z, rate, options)
    return MeasuredRecord(
        sample_rate_hz=rate,
        nyquist_hz=even.slowest_hz / 2,
        acc_x=x,
        acc_y=y,
        acc_z=z,
        pieces=tuple((s.start_s, n / rate) for s, n in zip(stretches, even.counts, strict=True)),
        rows=rows,
        columns=tuple(_name(table, column) for column in axes.columns.values()),
        unit=account.units[LEVEL_AXES[max(axes.columns)]],
        tilt_deg=tilt,
        faults=faults,
        doubts=tuple(messages.doubts),
        notes=tuple(messages.notes),
        account=account,
    )


def _name(table: Columns, column: int) -> str:
    return (table.names and table.names[column]) or f"column {column + 1}"


def _read(path: Path, options: RecordOptions) -> tuple[Columns, Axes, Samples, Account]:
    """The start of the table, its axes, its samples in m/s², and how it was read."""
    blocks = read_blocks(*record_files.open_table(path))
    table = next(blocks)
    sensor = record_columns.sensor_rows(table)
    if sensor:
        note(f"{path.name}: the rows in which {table.label(sensor[0])} is {sensor[1]} are read.")
    table = only(table, sensor)
    axes = record_columns.find_axes(table, options)
    bare = len(acceleration_words(_name(table, max(axes.columns.values())))[0]) == 1
    if bare and not options.columns and record_files.is_of_another_sensor(path):
        raise InputError(
            f"{path} is named for another sensor than the accelerometer. Give the accelerometer's "
            f"file; or, if it is that, {record_columns.columns_flag(table, axes.columns)}."
        )
    stamps, flags = find_stamps(table, options), RowFlags(table, options.good_flags)
    columns = [*map(axes.columns.get, range(3)), *axes.gravity.values()]
    rest = (only(block, sensor) for block in blocks)
    samples, line = read_samples(chain([table], rest), stamps, columns, flags)
    used = {LEVEL_AXES[axis]: [column] for axis, column in axes.columns.items()}
    used |= {"time": list(stamps.columns), "gravity": list(axes.gravity.values())}
    used |= {"flags": flags.columns, "sensor": [sensor[0]] if sensor else []}
    read_as = {key: ", ".join(_name(table, i) for i in own) for key, own in used.items() if own}
    if (
        len(axes.columns) == 3
        and not axes.gravity
        and (other := _gravity_file(path, samples, options))
    ):
        _add_gravity(path, other, samples, options)
        read_as["gravity"] = other.name
    unit = _unit(table, axes, samples, options)
    _in_si(samples, unit, f"{path}, line {line}")
    units = {LEVEL_AXES[axis]: unit for axis in axes.columns}
    taken = set(chain(*used.values()))
    others = tuple(_name(table, i) for i in range(len(table.cells)) if i not in taken)
    time_unit = {"time": stamps.unit} if stamps.unit else {}
    return table, axes, samples, Account(read_as, units | time_unit, others)


def _in_si(samples: Samples, unit: str, where: str) -> None:
    """Convert the readings, and refuse them if implausible. `where` is the place of the largest."""
    largest = ACCELERATIONS[unit] * max(
        max(float(c.max()), -float(c.min())) for c in samples.columns[:3]
    )
    if largest > QUANTITIES["acceleration"].range[1]:
        raise InputError(
            f"{where}: the acceleration is {largest / G:.3g} g. Check --unit, and leave a missing "
            "value blank."
        )
    # Gravity's columns may have a unit of their own, which their size tells.
    size = levelling.gravity_in(samples).size if len(samples.columns) == 6 else 1.0
    for i, column in enumerate(samples.columns):
        column *= ACCELERATIONS[unit] if i < 3 else G / (size or 1.0)


def _verticals(
    name: str, samples: Samples, stretches: list[Stretch], up: Array, options: RecordOptions
) -> list[Vertical]:
    if options.up_axis is None:
        return levelling.verticals(name, samples, stretches, up)
    with quiet():
        moves = any(own.moves for own in levelling.verticals(name, samples, stretches, up))
    if moves:
        text = "the sensor tips, and --up-axis holds the vertical fixed"
        warn(f"{name}: {text}. Leave that flag out, and the vertical is followed.")
        cast_doubt(Doubt(text, LEVEL_AXES))
    return [Vertical.fixed(up)] * len(stretches)


def _faults(
    table: Columns, axes: Axes, samples: Samples, frame: Array, tips: bool
) -> Iterator[SensorFault]:
    for axis, column in axes.columns.items():
        shares = np.abs(frame[:, axis])
        affected = tuple(own for i, own in enumerate(LEVEL_AXES) if tips or shares[i] > 0.2)
        readings, label = samples.columns[axis], table.label(column)
        for fault in faults_of(samples.time, readings, label, vertical=bool(shares[2] > 0.5)):
            yield replace(fault, quantities=affected)


def _gravity_file(path: Path, samples: Samples, options: RecordOptions) -> Path | None:
    """The file of its own in which a phone app has put the gravity that it took out."""
    if options.gravity_file:
        return Path(options.gravity_file)
    other = record_files.gravity_beside(path)
    return other if other and not _units_by_gravity(levelling.gravity_in(samples)) else None


def _add_gravity(path: Path, other: Path, samples: Samples, options: RecordOptions) -> None:
    blocks = read_blocks(*record_files.open_table(other))
    table = next(blocks)
    groups = [own for own in record_columns.axis_groups(table.names).values() if len(own) == 3]
    if not groups:
        raise InputError(f"{other} has no columns x, y and z of gravity. Check --gravity-file.")
    columns, flags = [groups[0][axis] for axis in range(3)], RowFlags(table, options.good_flags)
    stamps = find_stamps(table, options)
    # Gravity turns only as fast as the vessel does, so a long record needs only some of its rows.
    rate = len(samples) / max(float(np.ptp(samples.time)), 1.0)
    every = max(int(rate / _GRAVITY_HZ), 1) if len(samples) > LONG and stamps.columns else 1
    some = (some_rows(block, slice(0, None, every)) for block in chain([table], blocks))
    own = read_samples(some, stamps, columns, flags)[0]
    if max(own.time.min() - samples.time.min(), samples.time.max() - own.time.max()) > 2:
        raise InputError(
            f"{other} does not cover the time of {path.name}. Name the right one with "
            "--gravity-file, or move it away and give --up-axis."
        )
    note(f"{path.name}: gravity is taken from {other.name}.")
    if np.array_equal(own.time, samples.time):
        samples.columns += own.columns
        return
    if np.any(own.time[1:] < own.time[:-1]):
        own.keep(np.argsort(own.time, kind="stable"))
    while own.columns:
        logged, gravity = own.columns.pop(0), np.empty_like(samples.columns[0])
        for rows in blocks_of(slice(0, len(samples))):
            time = samples.time[rows]
            first, last = np.searchsorted(own.time, [time.min(), time.max()])
            near = slice(max(first - 1, 0), last + 1)
            gravity[rows] = np.interp(time, own.time[near], logged[near])
        samples.columns.append(gravity)


def _units_by_gravity(gravity: levelling.Gravity) -> list[str]:
    """The units in which a record's steady reading is 1 g."""
    units = [own for own in ("m/s2", "g", "ft/s2") if near_1g(gravity.size * ACCELERATIONS[own])]
    units += ["mg"] if abs(gravity.size - 1000) < 9 else []  # and not cm/s², at 981
    return units if gravity.is_steady else []


def _unit(table: Columns, axes: Axes, samples: Samples, options: RecordOptions) -> str:
    # The readings' own gravity tells their unit best. Without it, they share that of its columns.
    gravity = levelling.gravity_in(Samples(samples.time, samples.columns[:3]))
    stated = options.unit or axes.unit
    if len(samples.columns) == 6 and not stated:
        listed = levelling.gravity_in(samples)
        gravity = gravity if gravity.is_steady and gravity.size > listed.size / 2 else listed
    fits, size = _units_by_gravity(gravity), gravity.size
    if stated:
        if fits and not near_1g(size * ACCELERATIONS[stated]):
            doubt = f"the mean reading is {size:.4g} {stated}, which would be gravity in {fits[0]}"
            if options.unit is None:
                raise InputError(
                    f"{table.path}: {doubt}, so the headings may be wrong. Settle it with --unit "
                    f"{fits[0]} or --unit {stated}."
                )
            warn(f"{table.path.name}: {doubt}. If that is the unit, give --unit {fits[0]}.")
        return stated
    if any(is_raw(_name(table, column)) for column in axes.columns.values()):
        raise InputError(
            f"{table.path} holds a converter's counts or volts, and no unit of acceleration. "
            "Export it in g or m/s2."
        )
    if fits:
        note(f"{table.path.name}: the unit is taken as {fits[0]}, as gravity reads {size:.4g}.")
        return fits[0]
    if "seconds_elapsed" in table.names:  # Sensor Logger
        return "m/s2"
    raise InputError(
        f"{table.path} states no unit of acceleration, and holds no gravity to tell it by. Give "
        f"--unit m/s2, or another of {', '.join(ACCELERATIONS)}."
    )


def _join(parts: list[np.ndarray], count: int) -> None:
    """Take the mean out of each stretch of one axis, and taper its slow motion to zero at a join.

    So no step appears there, but real shocks stay.
    """
    from scipy.ndimage import median_filter

    for part in parts:
        part -= part.mean(dtype=float)
    for before, after in pairwise(parts):
        length = min(count, len(before) // 2, len(after) // 2)
        fall = np.cos(np.pi / 2 * (np.arange(length) + 0.5) / max(length, 1)) ** 2
        for end in (before[::-1], after):
            slow = median_filter(end[: 2 * length], 2 * length + 1, mode="nearest")
            end[:length] -= fall * slow[:length]
