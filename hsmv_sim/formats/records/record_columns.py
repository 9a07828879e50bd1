"""Which columns of a logger's table hold the accelerations, and which rows are that sensor's."""

import re
import shlex
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import STANDARD_GRAVITY as G
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.records.record_options import RecordOptions
from hsmv_sim.formats.records.record_time import rises, time_columns
from hsmv_sim.formats.records.record_words import (
    acceleration_words,
    has_foreign_unit,
    heading_of,
    says,
    stated_unit,
)
from hsmv_sim.formats.tables.columns import Columns, Source, is_data
from hsmv_sim.formats.tables.table import is_missing
from hsmv_sim.formats.units import ACCELERATIONS

Sensor = tuple[str, ...]  # the words that the headings of its axes share
_ALONE, _AGAIN = "(no axis)", "(again)"


class Axes(NamedTuple):
    """The columns of a table that hold one accelerometer's readings."""

    columns: dict[int, int]  # the column of each axis present, with 0, 1, 2 for x, y, z
    unit: str | None  # as the file states it
    gravity: dict[int, int]  # the columns of the gravity vector, if the logger lists it


def axis_groups(names: list[str]) -> dict[Sensor, dict[int, int]]:
    """Group the acceleration columns by sensor: {sensor: {axis: column}}."""
    groups: dict[Sensor, dict[int, int]] = defaultdict(dict)
    for column, name in enumerate(_lettered(names)):
        if heading := heading_of(name):
            sensor, axis = heading.sensor, heading.axis
            if axis is None:
                sensor, axis = (*sensor, _ALONE), 2
            while axis in groups[sensor]:
                sensor += (_AGAIN,)
            groups[sensor][axis] = column
    return {sensor: own for sensor, own in groups.items() if _ALONE not in sensor} or dict(groups)


def _lettered(names: list[str]) -> list[str]:
    """Headings with x, y and z in place of the indices of an array of three, as in "accel[0]"."""
    arrays = defaultdict(list)
    for column, name in enumerate(names):
        if found := re.fullmatch(r"(.+?)\[(\d)\](.*)", name):
            arrays[found[1], found[3]].append((found[2], column))
    lettered = list(names)
    for (stem, rest), own in arrays.items():
        for (_, column), axis in zip(sorted(own), "xyz" * (len(own) == 3), strict=False):
            lettered[column] = f"{stem} {axis} {rest}"
    return lettered


def header_score(names: list[str]) -> int:
    """How much a row looks like the header of a record."""
    count = sum(map(len, axis_groups(names).values()))
    if count == 1 and any(len(acceleration_words(name)[0]) > 6 for name in names):
        return 0  # a sentence
    return count and count + bool(time_columns(names)) + (len(names) > 1)


def find_axes(table: Columns, options: RecordOptions) -> Axes:
    groups = axis_groups(table.names)
    gravity = next((groups.pop(sensor) for sensor in list(groups) if _is_gravity(sensor)), {})
    if options.columns:
        chosen = [table.find(name, "--columns") for name in options.columns]
        if len(chosen) == 2 or len(set(chosen)) < len(chosen):
            raise InputError("--columns takes three columns, x,y,z, or the vertical one alone.")
        columns = dict(enumerate(chosen, 3 - len(chosen)))
    elif groups:
        columns = dict(sorted(_best_group(table, groups).items()))
    else:
        columns = _unnamed(table, options)
    units = {acceleration_words(table.names[i])[1] for i in columns.values() if table.names}
    if len(units - {None}) > 1 and not options.unit:
        raise InputError(f"{table.path}: the axes have different units. Save them all in one.")
    unit = next(filter(None, units), None) or stated_unit(table)
    usable = len(gravity) == len(columns) == 3 and gravity != columns
    return Axes(columns, unit, dict(sorted(gravity.items())) if usable else {})


def _is_gravity(sensor: Sensor) -> bool:
    qualified = says(sensor, "with_gravity") or says(sensor, "without_gravity")
    return says(sensor, "gravity") and not qualified


def merit(sensor: Sensor) -> tuple[bool, bool]:
    """Which of a logger's accounts of one sensor is best: the calibrated one, with gravity."""
    return not says(sensor, "second_best"), not says(sensor, "without_gravity")


def _best_group(table: Columns, groups: dict[Sensor, dict[int, int]]) -> dict[int, int]:
    def rank(sensor: Sensor) -> tuple[object, ...]:
        named = says(sensor, "acceleration")
        # Without a word for it, a unit of "G" may be gauss, and a bare x may be anything.
        return named or "a" in sensor, bool(sensor), len(groups[sensor]), *merit(sensor), named

    # A column that the logger left empty is no rival.
    live = [
        own
        for own in groups
        if len(groups) > 1 and any(_is_filled(table, i) for i in groups[own].values())
    ]
    best, *others = sorted(live or groups, key=rank, reverse=True)
    if others and rank(others[0]) == rank(best):
        first, second = (table.label(max(groups[own].values())) for own in (best, others[0]))
        raise InputError(
            f"{table.path} holds more than one sensor, as {first} and {second}. Choose one, as "
            f"with {columns_flag(table, groups[best])} or {columns_flag(table, groups[others[0]])}."
        )
    return groups[best]


def _is_filled(table: Columns, column: int) -> bool:
    return table.is_numeric(column) and not all(map(is_missing, table.texts(column)))


def columns_flag(table: Columns, columns: dict[int, int]) -> str:
    """The flag that chooses some columns, by their headings where those can be typed."""
    chosen = [columns[axis] for axis in sorted(columns)][-1 if len(columns) < 3 else 0 :]
    names = [table.names[i] if table.names else "" for i in chosen]
    plain = all(name and "," not in name and table.names.count(name) == 1 for name in names)
    return f"--columns {shlex.quote(','.join(names if plain else (str(i + 1) for i in chosen)))}"


def _unnamed(table: Columns, options: RecordOptions) -> dict[int, int]:
    """Find unnamed acceleration columns: the only candidates, or three whose mean is 1 g."""
    names = table.names or [""] * len(table.cells)
    values = {
        i: table.numbers(i)
        for i, name in enumerate(names)
        if table.is_numeric(i)
        and not says((words := acceleration_words(name)[0]), "other")
        and not (says(words, "gravity") or has_foreign_unit(name))
    }
    free = [i for i, own in values.items() if np.isfinite(own).any() and not rises(own)]
    found = [free] if len(free) in (1, 3) and not table.names else []
    for size in [ACCELERATIONS[options.unit]] if options.unit else (1.0, G):
        found = found or _with_gravity({i: size * values[i] for i in free})
    if len(found) != 1:
        listed = f" among {', '.join(map(repr, table.names[:30]))}" if table.names else ""
        example = dict(enumerate(found[0] if found else free[:3] or [1, 2, 3]))
        raise InputError(
            f"{table.path}: no heading{listed} names an acceleration. Give the headings or the "
            "numbers of x,y,z or of the vertical alone, as with "
            f"{columns_flag(table, example) if free else '--columns 2,3,4'}."
        )
    note(
        f"{table.path.name}: the accelerations are taken from "
        f"{', '.join(map(table.label, found[0]))}; --columns chooses others."
    )
    return dict(enumerate(found[0], 3 - len(found[0])))


def _with_gravity(values: dict[int, Array]) -> list[list[int]]:
    """The runs of three columns whose mean is 1 g. Loggers write their sensors in threes."""
    middle = {i: np.nanmedian(own) for i, own in values.items()}
    triples = [[i, i + 1, i + 2] for i in values if i + 1 in values and i + 2 in values]
    found = [own for own in triples if near_1g(np.linalg.norm([middle[i] for i in own]))]
    in_threes = len(values) % 3 == 0 and np.ptp(list(values) or [0]) == len(values) - 1
    return [own for own in found if not in_threes or (own[0] - min(values)) % 3 == 0]


def holds_gravity(source: Source) -> bool:
    """Whether a table has a rising first column, and three others that swing about 1 g."""
    rows = [row for row in source.head.rows if is_data(row)][-200:-1]
    if len(rows) < 50 or len(widths := {len(row.cells) for row in rows}) > 1:
        return False
    try:
        cells = [[source.head.parse(cell, row) for cell in row.cells] for row in rows]
    except InputError:
        return False
    table = np.array(cells, float).T
    swings = {i: table[i] for i in range(1, widths.pop()) if table[i].std() > 0}
    sizes = ({i: size * own for i, own in swings.items() if not rises(own)} for size in (1.0, G))
    return rises(table[0]) and any(map(_with_gravity, sizes))


def near_1g(size: float | np.floating) -> bool:
    return bool(abs(size / G - 1) < 0.12)


def sensor_rows(table: Columns) -> tuple[int, str] | None:
    """Where several sensors take turns in one table: the column that names them, and ours."""
    for column, name in enumerate(table.names or [""] * len(table.cells)):
        words = set(acceleration_words(name)[0]) - {"id", "name", "no", "number"}
        labelled = bool(words) and all(says([word], "sensor") for word in words)
        if table.is_numeric(column) and not labelled:
            continue
        cells = np.array(table.texts(column)[:2000])
        kinds = sorted(set(cells.tolist()) - {""})
        if not 1 < len(kinds) <= 30 or np.count_nonzero(cells[1:] != cells[:-1]) < 4:
            continue
        ours = [own for own in kinds if says(acceleration_words(own)[0], "acceleration")]
        ours.sort(key=lambda own: merit(acceleration_words(own)[0]), reverse=True)
        merits = [merit(acceleration_words(own)[0]) for own in ours]
        others = any(says(acceleration_words(own)[0], "other") for own in kinds)
        if ours and (labelled or others) and merits.count(merits[0]) == 1:
            return column, ours[0]
        if labelled:
            raise InputError(
                f"{table.path} holds the rows of more than one sensor, as {table.label(column)} is "
                f"{' or '.join(kinds[:4])}. Save one sensor's rows in a file of their own."
            )
    return None
