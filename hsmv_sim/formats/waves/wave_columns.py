"""The values in a table's columns of waves and weather, less those missing or flagged as bad."""

import re
from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import warn
from hsmv_sim.formats.quantities.choice import PASS_OVER, Choice
from hsmv_sim.formats.quantities.flags import bad_flags, flagged, good_by_remarks
from hsmv_sim.formats.quantities.headings import split_words
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.waves import sea_states
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.sea_states import WAVES

_NO_VALUE = re.compile(r"#[A-Z/0]+[!?]|\*+|vrb|var(iable)?|calm|missing|no ?data|nd|nil", re.I)
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905


def column_values(table: Columns, choice: Choice, key: str, bad: np.ndarray | None = None) -> Array:
    """A quantity's column in SI units, without the rows that are `bad`."""
    column = choice.columns[key]
    if (cells := table.cells[column]).dtype == object:
        words = {cell: "" for cell in set(cells) if _NO_VALUE.fullmatch(cell)}
        if choice.matches[key].quantity.is_direction:
            words |= {point: f"{22.5 * n:.1f}" for n, point in enumerate(_COMPASS)}
        table.cells[column] = np.array([words.get(cell, cell) for cell in cells], dtype=object)
    stored = table.numbers(column)
    stored = stored if bad is None else np.where(bad, np.nan, stored)
    return sea_states.converted(
        choice, key, stored, lambda n: f"{table.path}, line {table.lines[n]}"
    )


def flagged_rows(
    table: Columns, choice: Choice, options: ClimateOptions, remarks: Sequence[str]
) -> tuple[dict[str, np.ndarray], list[int]]:
    """The rows in which each quantity is flagged as bad, and the columns of those flags."""
    names = {key: choice.labels[column].name for key, column in choice.columns.items()}
    if asked := choice.mapping.get("flag"):
        own = [] if asked.lower() == PASS_OVER else [table.find(asked, "the map's flag")]
        subjects = {column: list(names) for column in own}
    else:
        free = (i for i in range(len(choice.labels)) if i not in choice.columns.values())
        subjects = {i: keys for i in free if (keys := flagged(choice.labels[i], WAVES, names))}
        plain = [i for i, keys in subjects.items() if len(keys) == len(names) > 1]
        if len({split_words(table.names[i])[:1] for i in plain}) < len(plain):  # one after each
            subjects |= {i: [k for k, own in choice.columns.items() if own == i - 1] for i in plain}
    bad: dict[str, np.ndarray] = {}
    for column, keys in subjects.items():
        where = f"{table.path}: {table.label(column)}"
        good = options.good_flags or good_by_remarks(choice.labels[column].name, remarks)
        rows = bad_flags(np.array(table.texts(column)), good, where) if keys else None
        if rows is not None and rows.any():
            bad |= {key: rows | bad.get(key, False) for key in keys}
            warn(
                f"{table.path.name}: {table.label(column)} flags {rows.sum()} of {len(rows)} rows, "
                f"first on line {table.lines[rows.argmax()]}. They are left out; good_flags lists "
                "the flags to accept."
            )
    return bad, [column for column, keys in subjects.items() if keys]
