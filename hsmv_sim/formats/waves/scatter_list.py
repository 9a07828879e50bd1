"""Scatter diagrams as a list of sea states, each with its share of the time."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.choice import PASS_OVER, Choice
from hsmv_sim.formats.quantities.headings import Label, Match, recognise, split_words
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import is_missing
from hsmv_sim.formats.tables.titles import titles_above
from hsmv_sim.formats.waves import scatter_titles, sea_states
from hsmv_sim.formats.waves.scatter import Scatter, class_of
from hsmv_sim.formats.waves.sea_states import KINDS, PERIODS, WAVES
from hsmv_sim.formats.waves.wave_columns import column_values
from hsmv_sim.sea.climate import Climate

_OF_A_WHOLE = re.compile(r"percent|prob|%", re.IGNORECASE)
_OF_ALL = re.compile(r"(?i)all([ _-]\w+)?|annual|(whole |full )?year(ly)?|total|omni\S*")
_MOST_CELLS = 4e6
_ENDS = (
    {"from", "min", "lower", "low", "lo", "start", "left"},
    {"to", "max", "upper", "high", "hi", "end", "right"},
)
_OF_CLASSES = {"bin", "class", "limit", "bound", "edge"}


def _pairs(labels: Sequence[Label]) -> dict[tuple[int, int], Match]:
    """The columns of classes' lower and upper limits, as "Hs from" and "Hs to"; and of what."""
    ends: list[dict[tuple[str, ...], int]] = [{}, {}]
    for column, label in enumerate(labels):
        words = split_words(label.name)
        for own, marks in zip(ends, _ENDS, strict=True):
            if marks & set(words):
                own[tuple(word for word in words if word not in marks | _OF_CLASSES)] = column
    named = {words: recognise(Label(" ".join(words)), WAVES) for words in ends[0].keys() & ends[1]}
    return {
        (ends[0][words], ends[1][words]): match
        for words, match in named.items()
        if match and match.key.endswith(("hs", *PERIODS))
    }


def with_classes(labels: Sequence[Label], found: list[Match | None]) -> list[Match | None]:
    """What a list's columns name, with a pair of limits as one column, unless another has it."""
    found = list(found)
    for (lower, upper), match in _pairs(labels).items():
        found[lower] = found[upper] = None
        if not any(other and other.key == match.key for other in found):
            found[lower] = match
    return found


def read_list(table: Columns, choice: Choice, sense_known: bool, asked: str | None) -> Scatter:
    """Read a list of sea states. `asked` is the kind of period to take, if it has several.

    Evenly spaced heights are taken as the midpoints of classes, and others as exact values.
    """
    titles = titles_above(table)
    scatter_titles.check_whole_sea(table.sheet, titles, choice.mapping)
    pairs: dict[str, tuple[int, ...]] = {
        k: pair for pair in _pairs(choice.labels) for k, i in choice.columns.items() if i in pair
    }
    _check_one_climate(table, choice)
    weights = _weights(table, choice, [column for pair in pairs.values() for column in pair])
    classed = [key for key in choice.columns if key.endswith(("hs", *PERIODS))]
    ends = {key: _ends(table, choice, key, pairs.get(key), titles) for key in classed}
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
    if "hs" in ends and (ranged := ends["hs"][:, 0] < ends["hs"][:, 1]).any():
        low, high = np.where(ranged, ends["hs"].T, [climate.hs_low, climate.hs_high])
        climate = replace(climate, hs_low=low, hs_high=high)
    climate = replace(climate, direction=values.get("direction", climate.direction))
    for key in [key for key in choice.columns if key.startswith(("wind", "current", "ice"))]:
        choice.drop(key)
    if asked and asked != kind and kind in KINDS and kind in choice:
        choice.rename(kind, asked)
        pairs[asked] = pairs.pop(kind, ())
    total = float(weights.sum())
    return Scatter(
        heights,
        distinct,
        counts / total,
        total,
        kind if kind in KINDS else None,
        climate.select(weights > 0),
        sense_known,
        choice.account(pairs),
    )


def _check_one_climate(table: Columns, choice: Choice) -> None:
    """Refuse a list that has the whole year or all directions, and some of their parts again."""
    for column in set(range(len(table.cells))) - set(choice.columns.values()):
        groups = set(table.texts(column)) - {""}
        if len(groups) > 1 and (whole := next(filter(_OF_ALL.fullmatch, sorted(groups)), None)):
            raise InputError(
                f"{table.path}: {table.label(column)} has {whole!r} beside "
                f"{min(groups - {whole})!r}, so some seas would count twice. Keep the rows of one."
            )


def _ends(
    table: Columns, choice: Choice, key: str, pair: tuple[int, ...] | None, titles: list[str]
) -> Array:
    """The ends (rows, 2) of the class or the value in each row, in SI units."""
    column = choice.columns[key]
    if pair:
        limits = zip(*map(table.texts, pair), strict=True)
        texts = [
            f">{a}" if _is_open(b) else f"<{b}" if _is_open(a) else f"{a}-{b}" for a, b in limits
        ]
        return _classes(table, choice, key, texts)
    ends = _classes(table, choice, key, table.texts(column))
    if not (ends[:, 0] == ends[:, 1]).any():
        return ends
    words = set(split_words(choice.labels[column].name))
    headed = [f"{side} limit" for side in ("lower", "upper") if side in words]
    axis = "hs" if key.endswith("hs") else "period"
    limit = scatter_titles.stated_limit(table.sheet, headed or titles, axis)
    return scatter_titles.bounded(ends, limit)


def _is_open(limit: str) -> bool:
    return is_missing(limit) or limit.lower().lstrip("+") in ("inf", "infinity", "∞")


def _classes(table: Columns, choice: Choice, key: str, texts: list[str]) -> Array:
    column = choice.columns[key]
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


def _weights(table: Columns, choice: Choice, limits: list[int]) -> Array:
    """Each row's share of the time. Without a column of them, the rows are equally likely."""
    if "share" not in choice:
        unread = sorted(set(range(len(table.cells))) - {*choice.columns.values(), *limits})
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
    said = _OF_A_WHOLE.findall(choice.labels[column].name.lower())
    if said and not scatter_titles.is_whole(weights.sum(), percent=said != ["prob"]):
        raise InputError(
            f"{table.path}: {table.label(column)} adds up to {weights.sum():.4g}, which is not all "
            'the time. List each sea of one climate once, or head the column "weight" to judge '
            "these as they are."
        )
    return weights
