"""Reading a resistance curve from a table with a column of speeds and a column of forces."""

import re
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats import archive
from hsmv_sim.formats.quantities.choice import Account, Choice, ColumnMap
from hsmv_sim.formats.quantities.headings import Match
from hsmv_sim.formats.tables.resistance_columns import (
    KEYS,
    choose_columns,
    find_header,
    names_resistance,
)
from hsmv_sim.formats.tables.table import Row, Sheet, first_rows, is_figure, read_sheets

_LIMIT = 5_000_000  # bytes


class Curve(NamedTuple):
    speeds: tuple[float, ...]  # ascending, m/s
    forces: tuple[float, ...]  # N


def looks_like_resistance(path: Path) -> bool:
    """Whether a table's headings speak of resistance, even if they name no usable total."""
    try:
        return any(map(names_resistance, first_rows(path, _LIMIT)))
    except InputError:
        return False


def read_curve(path: Path, mapping: ColumnMap | None = None, *, scaled: bool = False) -> Curve:
    """The curve in a table. `scaled` says that it is a model's. Repeats are averaged."""
    return read_with_account(path, mapping or ColumnMap(), scaled=scaled)[0]


def read_with_account(
    path: Path, mapping: ColumnMap, *, scaled: bool | None = None
) -> tuple[Curve, Account]:
    """The curve, and the columns that it is read from. `scaled` is None without a vessel."""
    path = archive.content(path, looks_like_resistance)
    sheets = read_sheets(path, _LIMIT)
    found = [(sheet, header) for sheet in sheets if (header := find_header(sheet, mapping))]
    if not found:
        both = ColumnMap({"speed": "1 in kn"}, mapping.key).line("resistance", "2 in kN")
        raise InputError(
            f"{path} has no row of headings that names a speed and a resistance. Head the columns "
            f'as "speed_kn" and "resistance_kn", or number them, as with {both}.'
        )
    best = max(header.named for _, header in found)
    found = [(sheet, header) for sheet, header in found if header.named == best]
    if len(found) > 1 and best >= len(KEYS):
        raise InputError(f"{path} has a curve on {len(found)} sheets. Keep one, or hide the rest.")
    sheet, header = found[0]
    choice = choose_columns(sheet, header, mapping, scaled)
    runs = _runs(sheet, header.row, choice)
    if sum(speed > 0 for speed in runs) < 2:
        raise InputError(f"{path} has fewer than two speeds above zero. Add more points.")
    if any(len(set(forces)) > 1 for forces in runs.values()):
        note(f"{path.name}: where a speed is repeated, the mean of its resistances is used.")
    speeds = tuple(sorted(runs))
    return Curve(speeds, tuple(fmean(runs[speed]) for speed in speeds)), choice.account()


def _runs(sheet: Sheet, header: Row, choice: Choice) -> dict[float, list[float]]:
    """The resistances measured at each speed."""
    rows = [row for row in sheet.rows if row.line > header.line]
    if not rows:
        raise sheet.error(header, "no numbers follow these headings. Add the points.")
    runs: dict[float, list[float]] = defaultdict(list)
    for row in rows:
        cells = [row.cell(choice.columns[key]) for key in KEYS]
        remark = len(row.cells) == 1 and re.match(r"[^\W\d]", row.cells[0])
        total = re.match(r"(grand )?(totals?|sum|mean|average)\b", row.cells[0], re.IGNORECASE)
        if remark or total or not any(re.match(r"\W*\d", cell) for cell in cells):
            continue
        too_many = len(row.cells) > len(header.cells) and is_figure(row.cells[-1])
        if too_many or (not sheet.aligned and len(row.cells) < len(header.cells)):
            raise sheet.error(
                row,
                f"this row has {len(row.cells)} cells under {len(header.cells)} headings. Give "
                "one number for each heading, with a decimal point.",
            )
        speed, force = (_value(sheet, row, choice.columns[k], choice.matches[k]) for k in KEYS)
        if speed is None or force is None:
            note(f"{sheet.path.name}, line {row.line}: a value is missing, so the row is left out.")
        elif (speed == 0) != (force == 0):
            raise sheet.error(
                row, "resistance is zero at rest, and only there. Correct or remove this row."
            )
        else:
            runs[speed].append(force)
    return runs


def _value(sheet: Sheet, row: Row, column: int, match: Match) -> float | None:
    value = sheet.number(row, column, f"the {match.key}")
    if value is not None and not 0 <= value * match.size <= match.quantity.range[1]:
        fault = "negative" if value < 0 else "too large"
        raise sheet.error(row, f"the {match.key} {value:g} is {fault}. Correct that cell.")
    return None if value is None else value * match.size
