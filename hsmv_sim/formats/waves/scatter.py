"""Scatter diagrams as a matrix of height by period."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.formats.tables.table import Row, Sheet
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.scatter_axes import find_axes
from hsmv_sim.sea.climate import Climate

_TOTAL = re.compile(r"(total|sum|all|cum|σ|Σ|∑)", re.IGNORECASE)
_ROUNDING = 1.05  # the largest ratio of a stated total to the sum of its rounded entries
_NUMBER = r"(\d*[.,]?\d+(?:[eE][-+]?\d\d?)?)\s*(?:m|cm|s|sec|ft)?"
_CLASS = re.compile(
    rf"[\[(]?\s*(<=?|>=?|≤|≥)?\s*{_NUMBER}"
    rf"(?:\s*(?:-|–|—|to|\.\.|;|, )\s*<?{_NUMBER})?\s*(\+)?[\])]?"
)


@dataclass(frozen=True, eq=False)
class Scatter:
    """A wave scatter diagram: the joint probability of Hs and wave period."""

    hs: Array  # midpoints of the Hs classes, ascending, m
    period: Array  # midpoints of the period classes, s
    probability: Array  # (hs, period)
    total: float  # the sum of the entries as the file gives them
    kind: str | None  # which period it is (tp, tz, t1 or te), if the file says
    climate: Climate
    sense_known: bool = True  # whether directions are known to mean "from" or "to"
    account: Account = field(default_factory=Account)


def class_of(cell: str) -> tuple[float, float] | None:
    """The bounds of a class such as "1-2" or ">6": equal for a midpoint, NaN at an open end."""
    found = _CLASS.fullmatch(unicodedata.normalize("NFKC", cell).partition("|")[0].strip())
    if found is None:
        return None
    first, last = (float(text.replace(",", ".")) for text in (found[2], found[3] or found[2]))
    if found[1] and found[1][0] in "<≤":
        return np.nan, first
    return (first, np.nan) if found[1] or found[4] else (first, last)


def _edges(classes: list[tuple[float, float]]) -> Array:
    """The bounds (n, 2) of ascending classes. A midpoint's class reaches halfway to the next."""
    ends = np.array(classes)
    if np.isnan(ends[:, 0]).all():  # upper limits alone
        return np.column_stack(
            [np.append(max(2 * ends[0, 1] - ends[1, 1], 0), ends[:-1, 1]), ends[:, 1]]
        )
    middles = np.nanmean(ends, axis=1)
    steps = np.diff(middles) if len(middles) > 1 else np.zeros(1)
    widths = ends[:, 1] - ends[:, 0]
    usual = np.median(widths[widths > 0]) if (widths > 0).any() else np.median(steps)
    points = widths == 0
    ends[points, 0] -= np.append(steps[0], steps)[: len(ends)][points] / 2
    ends[points, 1] += np.append(steps, steps[-1])[: len(ends)][points] / 2
    ends = np.where(np.isnan(ends), ends[:, ::-1] + [-usual, usual], ends)
    ends[:, 0] = np.where(points & (ends[:, 0] < 0), 0.0, np.maximum(ends[:, 0], 0.0))
    return ends


class Matrix(NamedTuple):
    """A table with classes along its top and its side."""

    header: Row
    columns: list[int]  # those under a class
    body: list[Row]
    around: list[str]  # its titles and remarks

    @property
    def corner(self) -> list[str]:
        return self.header.cells[: self.columns[0]]


def find_matrix(sheet: Sheet) -> Matrix | None:
    rows = sorted([*sheet.rows, *sheet.comments], key=lambda row: row.line)[:2000]
    for n, header in enumerate(rows[:60]):
        columns = [i for i, cell in enumerate(header.cells) if class_of(cell)]
        values = np.array([np.nanmean(class_of(header.cells[i]) or 0) for i in columns])
        if len(columns) < 2 or abs(np.sign(np.diff(values)).sum()) != len(columns) - 1:
            continue
        body = [row for row in rows[n + 1 :] if row not in sheet.comments]
        if columns[0] == 0:  # no corner cell
            if sheet.aligned or not body or len(body[0].cells) <= len(header.cells):
                return None
            header, columns = Row(header.line, ["", *header.cells]), [i + 1 for i in columns]
        around = [" ".join(row.cells) for row in rows[:n]]
        around += [" ".join(row.cells[: columns[0]]) for row in body if not class_of(row.cell(0))]
        classed = (any(map(class_of, row.cells[: columns[0]])) for row in body)
        return Matrix(header, columns, body, around) if any(classed) else None
    return None


def read_matrix(sheet: Sheet, options: ClimateOptions) -> Scatter | None:
    """Read a scatter diagram with classes along its top and side; None if the sheet has none."""
    if (matrix := find_matrix(sheet)) is None:
        return None
    header, columns, body, around = matrix
    labels: list[tuple[float, float]] = []
    numbers, counted_rows = [], []
    totals = []
    for row in body:
        own = [class_of(row.cell(i)) for i in range(columns[0])]
        given = [each for each in own if each]
        if not given:
            counted = labels and any(row.cells[: columns[0]]) and class_of(row.cell(columns[0]))
            if counted and not _TOTAL.match("".join(row.cells)):
                raise sheet.error(row, f"{row.cells[0]!r} is not a class or a total. Correct it.")
            if counted and not "".join(row.cells).lower().startswith("cum"):
                totals.append(row)
            continue
        if not sheet.aligned and len(row.cells) <= columns[-1]:
            raise sheet.error(
                row, "this row is short, and spaces cannot mark a blank. Write 0 there."
            )
        if len(row.cells) > max(len(header.cells), columns[-1] + 2):
            raise sheet.error(
                row, "this row is longer than the row of classes. Check its separators."
            )
        labels.append((given[0][0], given[-1][1]))
        counted_rows.append(row)
        cells = Row(row.line, [cell.rstrip("% ") for cell in row.cells])
        numbers.append([sheet.number(cells, i, "a count") or 0.0 for i in columns])
    _check_other_columns(sheet, header, columns, counted_rows, np.sum(numbers, axis=1))
    counts, across = np.array(numbers), [class_of(header.cells[i]) or (0, 0) for i in columns]
    middles = np.nanmean(labels, axis=1)
    if len(set(middles)) < len(middles):
        raise InputError(f"{sheet.path} lists a class twice. Keep one diagram in the file.")
    if counts.min() < 0 or counts.sum() <= 0:
        raise InputError(f"{sheet.path} has a negative count, or only zeros. Check its cells.")
    if totals:
        _check_total(sheet, totals[0], columns, counts.sum())

    _check_thousands(sheet, counted_rows, columns)

    classes = np.nanmean(labels, axis=1), np.nanmean(across, axis=1)
    texts = [row.cell(columns[0] - 1) for row in counted_rows], header.cells[columns[0] :]
    axes = find_axes(sheet, header, columns[0], around, classes, texts, counts, options)
    if axes.transposed:
        counts, labels, across = counts.T, across, labels
    down, along = (np.argsort(np.nanmean(each, axis=1)) for each in (labels, across))
    hs = _edges([labels[i] for i in down]) * axes.metres
    ends = np.array([across[i] for i in along])
    periods = np.where(
        ends[:, 0] == ends[:, 1], ends[:, 0], _edges([across[i] for i in along]).mean(axis=1)
    )
    unbounded = np.isnan([labels[i][1] for i in down]) & (down == down[-1])
    scatter = _of_cells(hs, unbounded, periods, counts[np.ix_(down, along)], axes.kind)
    return replace(scatter, account=axes.account)


def _check_thousands(sheet: Sheet, rows: list[Row], columns: list[int]) -> None:
    """Refuse counts such as 1.250 among whole numbers, where the point may mark thousands."""
    cells = [(row, row.cell(i)) for row in rows for i in columns if row.cell(i)]
    broken = [(row, cell) for row, cell in cells if not cell.isdigit()]
    hundreds = any(cell.isdigit() and len(cell) == 3 for _, cell in cells)
    if hundreds and broken and all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", c) for _, c in broken):
        row, cell = broken[0]
        raise sheet.error(
            row,
            f"{cell!r} may be a fraction, or have a thousands mark, since the other counts are "
            "whole. Save the counts with no thousands mark.",
        )


def falls_short(found: float, whole: float) -> bool:
    """Whether a sum is too small for rounding to explain, and is not merely in another unit."""
    ratio = whole / found
    return ratio > _ROUNDING and abs(np.log(ratio / 10 ** round(np.log10(ratio)))) > _ROUNDING - 1


def _check_total(sheet: Sheet, row: Row, columns: list[int], found: float) -> None:
    stated = sum((class_of(row.cell(i).rstrip("% ")) or (0, 0))[0] for i in columns)
    if falls_short(found, stated):
        raise sheet.error(
            row,
            f"these totals add up to {stated:.6g}, and the cells to {found:.6g}. Add the seas "
            "that are missing, or remove this row if the totals are in another unit.",
        )


def _check_other_columns(
    sheet: Sheet, header: Row, columns: list[int], rows: list[Row], sums: Array
) -> None:
    """Refuse numbers under no class heading, unless they are the rows' class bounds or totals."""
    starts = None
    for i in sorted(set(range(max(len(row.cells) for row in rows))) - set(columns)):
        own = np.array([np.nanmean(class_of(row.cell(i).rstrip("% ")) or 0.0) for row in rows])
        if not own.any() or _TOTAL.match(header.cell(i)):
            continue
        if i < columns[0] and starts is None:
            starts, fits = own, True
        elif i < columns[0] and starts is not None:  # no class reaches into the next
            ends, lower = own[np.argsort(starts)], np.sort(starts)
            fits = bool(np.all((ends[:-1] >= lower[:-1]) & (ends[:-1] <= lower[1:] + 1e-9)))
        else:
            fits = i > columns[-1] and np.allclose(own / own.sum(), sums / sums.sum(), atol=0.01)
        if not fits:
            raise sheet.error(
                header,
                f"column {i + 1} is headed {header.cell(i)!r}, which is not a class or a total. "
                "Correct that cell, or remove the column.",
            )


def _of_cells(
    hs: Array, unbounded: np.ndarray, periods: Array, counts: Array, kind: str | None
) -> Scatter:
    i, j = np.nonzero(counts)
    shares = counts / counts.sum()
    climate = Climate.of_points(hs[i, 0], periods[j], shares[i, j])
    climate = replace(climate, hs_high=hs[i, 1], unbounded=unbounded[i].astype(float))
    return Scatter(hs.mean(axis=1), periods, shares, float(counts.sum()), kind, climate)
