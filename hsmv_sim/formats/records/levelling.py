"""Rotating an accelerometer's readings into level axes: x ahead, y to port and z up."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import STANDARD_GRAVITY as G
from hsmv_sim.diagnostics import UPWARD_PEAKS, Doubt, InputError, cast_doubt, note, warn
from hsmv_sim.formats.records.record_columns import Axes, near_1g
from hsmv_sim.formats.records.record_files import name_words, negates_axes
from hsmv_sim.formats.records.record_options import RecordOptions
from hsmv_sim.formats.records.record_words import acceleration_words, counts_downward, says
from hsmv_sim.formats.records.samples import LEVEL_AXES, Samples, blocks_of, thinned
from hsmv_sim.formats.records.stretches import Stretch
from hsmv_sim.formats.records.tipping import Vertical, vertical_of
from hsmv_sim.formats.tables.columns import Columns

OWN_VERTICAL_S = 10.0  # a stretch this long is levelled by itself, as the sensor may have moved
_WAVE_S = 2.0  # the peaks of a record are the extremes of windows of this length
_LOPSIDED = 1.5  # the ratio of downward to upward peaks that a random sea does not give


class Gravity(NamedTuple):
    """The steady part of a record's readings, in the file's own unit."""

    mean: Array  # the whole record's; or that of its start, if the sensor was turned far
    size: float
    is_steady: bool  # whether it outweighs the motion, as gravity does


def gravity_in(samples: Samples) -> Gravity:
    """The mean of the gravity columns, or of the readings themselves if there are none."""
    columns = samples.columns[-3:]
    mean = np.array([own.mean(dtype=float) for own in columns])
    usual = np.median(np.linalg.norm([thinned(own).astype(float) for own in columns], axis=0))
    if len(samples.columns) == 6:
        return Gravity(mean, float(usual), True)
    seconds = min(float(np.ptp(samples.time)), len(samples) / 2)
    count = int(np.clip(seconds / OWN_VERTICAL_S, 1, 200))
    means = np.array([[part.mean() for part in np.array_split(own, count)] for own in columns]).T
    size = float(np.median(np.linalg.norm(means, axis=1)))
    if np.linalg.norm(mean) > 0.97 * size or usual > 1.25 * size:
        size = float(np.linalg.norm(mean))
    elif np.linalg.norm(mean) < 0.7 * size:
        mean = means[0]
    return Gravity(mean, size, bool(usual < 1.25 * size))


def up_direction(
    table: Columns, axes: Axes, samples: Samples, options: RecordOptions
) -> tuple[Array, float | None]:
    """The direction in which an upward acceleration reads, and the sensor's tilt in degrees."""
    name, gravity = table.path.name, gravity_in(samples)
    if (len(samples.columns) == 6 or 0.7 < gravity.size / G < 1.3) and gravity.mean.any():
        mean = gravity.mean / np.linalg.norm(gravity.mean)
        tilt = float(np.degrees(np.arccos(min(abs(mean[2]), 1))))
        if options.up_axis:
            return _as_gravity_reads(name, options.up_axis, mean), tilt
        way = "each sample's gravity" if len(samples.columns) == 6 else "the mean acceleration"
        note(f"{name}: the vertical is along {way}, on average {tilt:.0f}° from the sensor's z.")
        return mean, tilt
    if options.up_axis:
        if metadata := negates_axes(table.path):
            note(f"{name}: all axes are negated, since {metadata.name} names an iPhone's signs.")
        return _direction(options.up_axis) * (-1 if metadata else 1), None
    down = 2 in axes.columns and counts_downward(table, axes.columns[2])
    if len(axes.columns) == 3 and not down:
        _check_z_is_vertical(table, axes, samples)
    if down:
        note(f"{name}: the vertical is counted downward, as the file says.")
    return _direction("-z" if down else "z"), None


def _as_gravity_reads(name: str, axis: str, mean: Array) -> Array:
    """The user's axis with the sign of gravity's reading, which an upward acceleration shares."""
    along = float(_direction(axis) @ mean)
    if abs(along) < np.cos(np.radians(45)):
        text = f"gravity lies {np.degrees(np.arccos(abs(along))):.0f}° from --up-axis {axis}"
        warn(f"{name}: {text}. Leave that flag out, and the vertical is found from gravity.")
        cast_doubt(Doubt(text, LEVEL_AXES))
    elif along < 0:
        note(f"{name}: gravity reads negative along {axis}, so the readings are negated.")
        return -_direction(axis)
    return _direction(axis)


def _check_z_is_vertical(table: Columns, axes: Axes, samples: Samples) -> None:
    words = acceleration_words(table.names[axes.columns[2]])[0] if table.names else ()
    if any(len(word) > 1 and says([word], "axis_z") for word in words):
        return
    of_phone = "seconds_elapsed" in table.names or "linear" in name_words(table.path)
    if of_phone or {"linear", "user"} & set(words):
        raise InputError(
            f"{table.path} has had gravity taken out, so it does not tell which way is up. Give "
            "--gravity-file FILE, or --up-axis z for a phone flat on its back. An iPhone negates "
            "its axes, and needs --up-axis -z unless its Metadata.csv lies beside the record."
        )
    warn(
        f"{table.path.name} holds no gravity to find the vertical by, so z is taken as up. If the "
        "sensor was mounted otherwise, give --up-axis."
    )
    if (liveliest := int(np.argmax([own.std() for own in samples.columns]))) != 2:
        text = f"z is only taken as up, and {'xy'[liveliest]} moves more (give --up-axis)"
        cast_doubt(Doubt(text, LEVEL_AXES))


def check_sign(name: str, vertical: np.ndarray, rate: float, options: RecordOptions) -> None:
    """Warn if the sharp peaks point down. A hull is thrown up by a slam, and only falls at 1 g."""
    starts = np.arange(0, len(vertical), max(round(_WAVE_S * rate), 8))
    ups, downs = (np.sort(np.abs(f.reduceat(vertical, starts))) for f in (np.maximum, np.minimum))
    rank = min(max(3, len(starts) // 100), len(starts))  # so that a few stray readings do not count
    usual = downs[-rank] > max(_LOPSIDED * ups[-rank], 2.5 * vertical.std(), 0.05 * G)
    if usual or (downs[-1] > max(2 * _LOPSIDED * ups[-1], 1.5 * G)):
        axis = options.up_axis or "z"
        other = axis[1:] if axis[0] == "-" else f"-{axis}"
        warn(
            f"{name}: the sharp peaks point down, to {downs[-1] / G:.2g} g against "
            f"{ups[-1] / G:.2g} g upward, whereas a vessel's slams point up. If the logger counts "
            f"downward, as many MRUs do, or negates its axes, as an iPhone does, give --up-axis "
            f"{other}. Until then no limit on the upward peaks or the spine can pass."
        )
        text = f"the sharp peaks point down, so the vertical may be upside down (--up-axis {other})"
        cast_doubt(Doubt(text, (UPWARD_PEAKS,)))


def bow_direction(path: Path, up: Array, options: RecordOptions, *, tell: bool) -> Array:
    """The sensor's axis that is nearest to the bow. With `tell`, a note says if it was assumed."""
    steep = np.abs(up) / np.linalg.norm(up) > 0.9
    axis = options.bow_axis or ("y" if steep[0] else "x")
    if steep["xyz".index(axis[-1])]:
        raise InputError(f"{path}: --bow-axis {axis} is nearly vertical. Name a level axis.")
    if tell and options.bow_axis is None:
        note(f"{path.name}: the sensor's {axis} axis is taken to point ahead (--bow-axis).")
    return _direction(axis)


def level_frame(up: Array, ahead: Array) -> Array:
    """The rotation matrix whose rows are the directions ahead, to port and up, in sensor axes."""
    z = up / np.linalg.norm(up)
    y = np.cross(z, ahead)
    if np.linalg.norm(y) < 0.1:  # the sensor was turned on end during a pause
        y = np.cross(z, np.roll(ahead, 1))
    y /= np.linalg.norm(y)
    return np.array([np.cross(y, z), y, z])


def verticals(name: str, samples: Samples, stretches: list[Stretch], up: Array) -> list[Vertical]:
    """The vertical in each stretch of a record that holds gravity, with a warning if it moves."""
    found = [
        vertical_of(samples, rows)
        if np.ptp(samples.time[rows]) >= OWN_VERTICAL_S
        else Vertical.fixed(up)
        for rows, _ in stretches
    ]
    tips = [f"by {angle:.0f}° at {at:.5g} s" for own in found for at, angle in own.tips]
    if creep := max(own.creep_deg for own in found):
        tips.insert(0, f"slowly by {creep:.0f}°")
    if tips:
        warn(
            f"{name}: the sensor tips {', '.join(tips[:5])}{' and more' * (len(tips) > 5)}, unless "
            "the vessel took a lasting heel or trim. Its vertical is followed, but a turn about "
            "that cannot be seen, so x and y may be mixed. Fasten the sensor."
        )
    return found


def level(
    samples: Samples, rows: slice, vertical: Vertical, ahead: Array, *, by_sample: bool
) -> None:
    """Turn the readings of some rows into level axes, in place.

    by_sample : whether z is taken along each sample's own gravity, where the logger gives that.
    """
    first = vertical.at(samples.time[rows][:1])[0]
    frame, lacks_gravity = level_frame(first, ahead), False
    if len(samples.columns) == 6:
        some = np.array([thinned(own[rows]) for own in samples.columns])
        lacks_gravity = not near_1g(abs(np.mean(np.sum(some[:3] * some[3:], axis=0))) / G)
    for own in blocks_of(rows):
        reading, gravity = np.hsplit(samples.block(own), [3])
        reading = total = reading + gravity if lacks_gravity else reading
        if vertical.moves:  # The least rotation that takes each sample's vertical to the first.
            up = vertical.at(samples.time[own])
            half = (up + first) / np.maximum(np.linalg.norm(up + first, axis=1), 1e-12)[:, None]
            reading = reading - 2 * half * np.sum(half * reading, axis=1)[:, None]
            reading -= 2 * np.outer(reading @ first, first)
        values = reading @ frame.T
        if gravity.size and by_sample:
            size = np.maximum(np.linalg.norm(gravity, axis=1), 1e-9)
            values[:, 2] = np.sum(total * gravity, axis=1) / size
        for column, new in zip(samples.columns, values.T, strict=False):
            column[own] = new


def _direction(axis: str) -> Array:
    return np.eye(3)["xyz".index(axis[-1])] * (-1 if axis[0] == "-" else 1)
