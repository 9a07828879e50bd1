"""The titles and footnotes of a small table, and the units that they give its numbers."""

import re
from collections.abc import Iterator, Sequence

from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import Row, Sheet, is_figure
from hsmv_sim.formats.units import unit_named

_ENDS = 200  # rows at either end of a table among which they are looked for
_CLAUSES = re.compile(r"[,;]|\. ")
_OF_ALL = re.compile(r"(?i)\bunits?\b|^\W*(all (values |figures )?(are )?)?in\b|^[(\[][^()]*[)\]]$")
_OF_WEATHER = re.compile(r"(?i)\b(wind|current|waves?)\b")
_BEFORE_UNIT = re.compile(r"(?i)^|\b(in|units?|are|and)\s|[:=(\[]")
_ALIKE = {"speed": "kN", "force": "kn"}  # the spelling that belongs to the other dimension


def text_of(sheet: Sheet, row: Row) -> str:
    """A line of prose, put together again from the cells that it was split into."""
    return (", " if sheet.aligned else " ").join(filter(None, row.cells))


def titles_of(sheet: Sheet, header: Row | None) -> list[str]:
    """The comments, and the lines that are neither the header nor a row of numbers."""
    rows = {row.line: row for row in (*sheet.rows[:_ENDS], *sheet.rows[-_ENDS:])}
    prose = [row for row in rows.values() if sum(map(is_figure, row.cells)) < 2]
    lines = sorted(prose + sheet.comments[:_ENDS])
    return [text_of(sheet, row) for row in lines if not header or row.line != header.line]


def titles_above(table: Columns) -> list[str]:
    """The lines above a table's numbers, other than its header."""

    def is_header(cells: list[str]) -> bool:
        return len(cells) > 1 and bool(table.names) and all(map(str.startswith, table.names, cells))

    return [text_of(table.sheet, row) for row in table.above if not is_header(row.cells)]


def clauses_of(line: str) -> list[str]:
    return [clause.strip() for clause in _CLAUSES.split(line)]


def units_in(titles: Sequence[str], dimension: str, subjects: str) -> set[str]:
    """The units that titles give, as "Units: feet" or "Speeds in knots" do.

    subjects : a pattern of the words for the table's quantities of that dimension.

    The unit of a single value, as in "a 40 ft launch" or "Length (m): 24", does not count.
    """
    units: set[str] = set()
    for line in titles:
        for clause in clauses_of(re.sub(r",\s*(?=[\d(\[]|in\b)", " ", line)):
            about = _OF_ALL.search(line) or re.search(rf"(?i)\b({subjects})s?\b", clause)
            if about and not _OF_WEATHER.search(clause):
                units.update(_units(clause, dimension))
    return units


def _units(clause: str, dimension: str) -> Iterator[str]:
    for before in _BEFORE_UNIT.finditer(clause):
        words = re.sub(r"(?i)^\s*decimal", "", clause[before.end() :]).split()
        for count in (3, 2, 1):
            spelled, after = " ".join(words[:count]), " ".join(words[count:])
            if spelled.lower() == "in" and after:
                continue  # the preposition
            unit = unit_named(spelled, dimension)
            if unit and spelled.strip("()[].") != _ALIKE.get(dimension):
                if not re.match(r"[\s:=]*\d", after):
                    yield unit
                break
