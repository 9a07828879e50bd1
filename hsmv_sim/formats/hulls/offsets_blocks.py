"""The curves that FREE!ship and DELFTship export: blocks of x, y, z, each under its title."""

import re

import numpy as np

from hsmv_sim.formats.tables.table import Row, Sheet, is_figure

_TITLE = re.compile(
    r"(?P<station>station|frame|section)s?\b|(waterline|buttock|diagonal|(knuckle|control) ?\w+)"
)
_SEGMENT = re.compile(r"segment \d+|\d+ segments\.?")
_MOST_TITLES = 20  # rows above the first curve


def station_blocks(sheet: Sheet) -> list[list[list[Row]]]:
    """The rows of each piece of each station; none unless the table consists of titled curves."""
    stations: list[list[list[Row]]] = []
    pieces: list[list[Row]] | None = None
    for number, row in enumerate(sheet.rows):
        text, figures = " ".join(row.cells).lower(), sum(map(is_figure, row.cells))
        if (title := _TITLE.match(text)) and figures < 2:
            pieces = [[]]
            stations += [pieces] if title["station"] else []
        elif figures > 3 or (pieces is None and (figures > 2 or number > _MOST_TITLES)):
            return []
        elif pieces is not None and _SEGMENT.fullmatch(text):
            pieces.append([])
        elif pieces is not None and figures:
            pieces[-1].append(row)
    stations = [own for pieces in stations if (own := list(filter(None, pieces)))]
    first = stations[0][0][0].cells if stations else []
    return stations if len(first) > 2 and all(map(is_figure, first[:3])) else []


def joined(sheet: Sheet, pieces: list[list[Row]]) -> list[Row]:
    """A station's rows as one outline. Its pieces come in any order, and run either way."""

    def place(row: Row) -> complex:
        y, z = (sheet.number(row, i, axis) or 0.0 for i, axis in enumerate("yz", 1))
        return complex(y, z)

    outline, *others = pieces
    while others:
        ways = [
            (abs(place(own[-1]) - place(other[0])), i, own + other)
            for own in (outline, outline[::-1])
            for i, piece in enumerate(others)
            for other in (piece, piece[::-1])
        ]
        _, nearest, outline = ways[int(np.argmin([way[0] for way in ways]))]
        del others[nearest]
    return outline


def surface_file_unit(sheet: Sheet) -> str | None:
    """The unit of the list of curves that these programs import: 0 or 1 first, and EOF last."""
    ends = [" ".join(row.cells).upper() for row in (*sheet.rows[:1], *sheet.rows[-1:])]
    return {("0", "EOF"): "m", ("1", "EOF"): "ft"}.get((ends[0], ends[1])) if ends else None
