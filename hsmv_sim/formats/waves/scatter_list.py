"""Scatter diagrams as a list of sea states, each with its share of the time."""

import re
from dataclasses import replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.choice import PASS_OVER, Choice
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import is_missing
from hsmv_sim.formats.waves import sea_states
from hsmv_sim.formats.waves.scatter import Scatter, class_of, falls_short
from hsmv_sim.formats.waves.sea_states import KINDS, PERIODS
from hsmv_sim.formats.waves.wave_columns import column_values
from hsmv_sim.sea.climate import Climate

_OF_A_WHOLE = re.compile(r"percent|prob|%", re.IGNORECASE)
_MOST_CELLS = 4e6


def read_list(table: Columns, choice: Choice, sense_known: bool, asked: str | None) -> Scatter:
    """Read a list of sea states. `asked` is the kind of period to take, if it has several.

    Evenly spaced heights are taken as the midpoints of classes, and others as exact values.
    """
    weights = _weights(table, choice)
    classed = [key for key in choice.columns if key.endswith(("hs", *PERIODS))]
    ends = {key: _classes(table, choice, key) for key in classed}
    values = {key: np.nanmean(own, axis=1) for key, own in ends.items()}
    others = [key for key in choice.columns if key == "fp" or key.endswith("direction")]
    values = sea_states.completed(values | {k: column_values(table, choice, k) for k in others})
    kind = next((key for key in (asked, *PERIODS) if key in values), None)
    if kind is None:
        raise sea_states.no_periods(table.path, choice.account().passed_over)
    hs, periods = values["hs"], values[kind]
    (heights, i), (distinct, j) = (np.unique(each, return_inverse=True) for each in (hs, periods))
    if len(heights) * len(distinct) > _MOST_CELLS:
        raise InputError(f"{table.path} lists too many sea states. Put them into classes.")
    counts = np.zeros((len(heights), len(distinct)))
    np.add.at(counts, (i, j), weights)
    climate, steps = Climate.of_points(hs, periods, weights), np.diff(heights)
    if "hs" in ends:
        climate = replace(climate, unbounded=1.0 * np.isnan(ends["hs"][:, 1]) * (hs == heights[-1]))
    # Any two heights are evenly spaced, so they count as classes only if the lower starts at 0.
    gridded = len(steps) > 1 or (len(steps) == 1 and np.isclose(heights[0], steps[0] / 2))
    if gridded and np.allclose(steps, steps[0]):
        climate = replace(
            climate, hs_low=np.maximum(hs - steps[0] / 2, 0), hs_high=hs + steps[0] / 2
        )
    climate = replace(climate, direction=values.get("direction", climate.direction))
    for key in [key for key in choice.columns if key.startswith(("wind", "current", "ice"))]:
        choice.drop(key)
    total = float(weights.sum())
    return Scatter(
        heights,
        distinct,
        counts / total,
        total,
        kind if kind in KINDS else None,
        climate.select(weights > 0),
        sense_known,
        choice.account(),
    )


def _classes(table: Columns, choice: Choice, key: str) -> Array:
    """The ends (rows, 2) of the class or the value in each row, in SI units."""
    column = choice.columns[key]
    texts = table.texts(column)
    classes = [None if is_missing(text) else class_of(text) for text in texts]
    if None in classes:
        n = classes.index(None)
        raise table.error(n, f"{table.label(column)} is {texts[n]!r}. Give a number or a range.")
    ends = np.array(classes)
    middles = sea_states.converted(
        choice, key, np.nanmean(ends, axis=1), lambda n: f"{table.path}, line {table.lines[n]}"
    )
    if (missing := np.flatnonzero(np.isnan(middles))).size:
        raise table.error(
            missing[0], f"{table.label(column)} is missing. Give it, or remove the row."
        )
    return np.asarray(ends * choice.matches[key].size)


def _weights(table: Columns, choice: Choice) -> Array:
    """Each row's share of the time. Without a column of them, the rows are equally likely."""
    if "share" not in choice:
        unread = [i for i in range(len(table.cells)) if i not in choice.columns.values()]
        numbering = np.arange(len(table))
        unread = [
            i
            for i in unread
            if not (table.is_numeric(i) and np.ptp(table.numbers(i) - numbering) == 0)
        ]
        if unread and (choice.mapping.get("share") or "").lower() != PASS_OVER:
            line, names = choice.mapping.line, ", ".join(map(table.label, unread[:20]))
            raise InputError(
                f"{table.path} lists waves, but no times and no shares of the time are known among "
                f"{names}. Name them with {line('time', 'NAME')} or {line('share', 'NAME')}. If "
                f"the sea states are equally likely, set {line('share', PASS_OVER)}."
            )
        note(f"{table.path.name} has no times or shares, so its sea states are equally likely.")
        return np.ones(len(table))
    column = choice.columns["share"]
    if (cells := table.cells[column]).dtype == object:
        table.cells[column] = np.array([cell.rstrip("% ") for cell in cells], dtype=object)
    weights = np.nan_to_num(table.numbers(column))
    if weights.min() < 0 or weights.sum() <= 0:
        raise InputError(f"{table.path}: {table.label(column)} is negative, or all 0. Check it.")
    if _OF_A_WHOLE.search(choice.labels[column].name) and falls_short(weights.sum(), 100):
        raise InputError(
            f"{table.path}: {table.label(column)} adds up to {weights.sum():.4g}, which is not all "
            'the time. Add the seas that are missing, or head it "weight" to judge these alone.'
        )
    return weights
