"""Whether the rows of a resistance table are one curve, or those of several conditions."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hsmv_sim.formats.tables.table import Row, Sheet
from hsmv_sim.formats.tables.titles import text_of

_CONDITION = re.compile(
    r"(?i)(?<![a-z])(disp(l|lacement)?|mass|weight|load(ing|case)?|cond(ition)?|case|lcg|draught"
    r"|draft|config\w*|variant|(static|initial) trim|depth|(light|full) ?(ship|load)|verdrängung"
    r"|[Δ∇])(?![a-z])"
)
_MEASURED = re.compile(r"(?i)dynamic|running|change|froude|coeff|ratio|^f_?[nr]|/")
_APART = 1.1  # repeated runs agree within a few per cent, and so does interpolation between them
_CURE = "Keep the rows of the vessel's own condition, and remove the others."


class Point(NamedTuple):
    row: Row
    speed: float
    force: float


def check_one_curve(
    sheet: Sheet, header: Row, used: Collection[int], points: Sequence[Point]
) -> None:
    """Refuse points that a column, a subtitle or their own values divide among conditions."""
    for column, heading in enumerate(header.cells):
        if column in used or not _CONDITION.search(heading) or _MEASURED.search(heading):
            continue
        above = ""
        filled = [above := point.row.cell(column) or above for point in points]
        values = list(dict.fromkeys(filter(None, filled)))
        runs = {(cell, point.speed) for cell, point in zip(filled, points, strict=True)}
        if 1 < len(values) <= len(runs) / 2:  # what changes with every speed is a result
            listed = ", ".join(values[:6])
            raise sheet.error(header, f"there is a curve for each {heading!r} ({listed}). {_CURE}")
    lines = {point.row.line for point in points}
    for row in sheet.rows + sheet.comments:
        between = points[0].row.line < row.line < points[-1].row.line and row.line not in lines
        is_title = between and row.cells != header.cells and not row.cells[0][:1].isdigit()
        if is_title and _CONDITION.search(title := text_of(sheet, row)):
            raise sheet.error(row, f"{title[:60]!r} starts another curve. {_CURE}")
    _check_sweeps(sheet, [point for point in points if point.speed > 0])


def _check_sweeps(sheet: Sheet, points: list[Point]) -> None:
    """Refuse a table that runs through the speeds again, with other forces throughout."""
    logs = np.log([point[1:] for point in points])
    steps = np.sign(np.diff(logs[:, 0]))
    starts = np.flatnonzero(steps * np.sign(steps.sum()) < 0) + 1
    sweeps = [own[np.argsort(own[:, 0])] for own in np.split(logs, starts)]
    if min(map(len, sweeps)) < 3:
        return  # the rows are in no order
    for start, (first, second) in zip(starts, pairwise(sweeps), strict=True):
        gaps = second[:, 1] - np.interp(second[:, 0], first[:, 0], first[:, 1], np.nan, np.nan)
        gaps = gaps[np.isfinite(gaps)]
        if len(gaps) > 1 and max(gaps.min(), -gaps.max()) > np.log(_APART):
            raise sheet.error(
                points[start].row,
                f"the speeds start again here, with resistances that all differ by over "
                f"{_APART - 1:.0%}, as those of another condition do. {_CURE}",
            )
