"""What the lines above a table say of its columns: their meaning, units and directions' sense."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hsmv_sim.formats.quantities.headings import (
    Label,
    Match,
    direction_convention,
    has_word,
    plain_word,
    split_words,
    words_and_unit,
)
from hsmv_sim.formats.quantities.table import Quantity
from hsmv_sim.formats.tables.table import Row, Sheet
from hsmv_sim.formats.tables.titles import text_of
from hsmv_sim.formats.units import unit_named

_SUBJECTS = {"wave", "wind", "current"}
_NOUNS = {
    "length": {"height", "hs", "hm0"},
    "speed": {"speed"},
    "angle": {"direction", "directional"},
}
_ENTRY = re.compile(r"(?:\s*[:=,]|\s+-\s|\s(?=[^\W\d]))[\s,:=-]*(.{4,})")
_UNITS = re.compile(r"\W*(?:all )?units?\b(?: are| in)*\W*(.*)", re.IGNORECASE)
_NUMBER = r"([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_ABSENT = r"(?:missing|no.?data|fill.?value|delete.value)"
_MISSING = re.compile(
    rf"{_ABSENT}(?:[ _](?:values?|data|code|is|are|marked|given|as|by))*\s*[:=,]?\s*{_NUMBER}\.?$"
    rf"|{_NUMBER}\s*(?:=|means|is|for|denotes|indicates)\s*(?:a )?{_ABSENT}",
    re.IGNORECASE,
)
# In a sentence, "to" and "from" alone need not be about the sense.
_SENSE_WORDS = (
    r"(com(e|es|ing)|are|is) \W?from|(go|goes|going|travel\w*|are|is) \W?to|toward|nautical"
    r"|meteorological|oceanographic|cartesian|(from|to) which|[:=(]\W*(from|to)\W*$"
)


def lines_above(sheet: Sheet, header: Row | None) -> list[str]:
    """The titles and comments before a header."""
    rows = sorted(sheet.rows[:200] + sheet.comments[:200])
    return [text_of(sheet, row) for row in rows if header and row.line < header.line]


def labels_of(headings: Sequence[str], lines: Sequence[str]) -> list[Label]:
    """The label of each column, described by a line that starts with its heading."""
    labels = []
    for name in headings:
        own = (line.removeprefix(name) for line in lines if name and line.startswith(name))
        found = next(filter(None, map(_ENTRY.fullmatch, own)), None)
        labels.append(Label(name, long_name=found[1] if found else ""))
    return labels


def with_remarks(match: Match, label: Label, lines: Sequence[str]) -> Match:
    """A match with the unit, the sense and the missing marks that the lines above give.

    Besides the column's own line, a remark counts such as "Heights in feet, wind in knots".
    """
    quantity, about = match.quantity, [label.long_name, *_remarks_on(match.quantity, lines)]
    listed = [own for line in lines if (m := _UNITS.match(line)) for own in re.split("[,;]", m[1])]
    units = [
        *(words_and_unit(text, quantity.dimension) for text in about),
        *(((), unit_named(text, quantity.dimension)) for text in listed),
    ]
    # After a number, a unit is that of a mast's height or of a depth.
    stated = (unit for words, unit in units if unit and not "".join(words[-1:]).isdigit())
    marks = [a or b for line in lines for a, b in _MISSING.findall(line)]
    match = replace(
        match, stated_unit=match.stated_unit or next(stated, None), marks=tuple(map(float, marks))
    )
    for text in about if quantity.is_direction else ():
        _, sense, cartesian = direction_convention(split_words(text))
        if cartesian:
            return replace(match, sense=sense, cartesian=True)
        if not match.sense and (text is label.long_name or re.search(_SENSE_WORDS, text.lower())):
            match = replace(match, sense=sense)
    return match


def _remarks_on(quantity: Quantity, lines: Sequence[str]) -> Iterator[str]:
    """The lines or clauses that speak of a quantity, or of all of its dimension."""
    subject = next((word for word in _SUBJECTS if quantity.key.startswith(word)), "wave")
    nouns = _NOUNS.get(quantity.dimension, set())
    nouns = nouns | {subject} if quantity.dimension == "speed" else nouns
    for line in lines:
        subjects = _SUBJECTS & {*map(plain_word, split_words(line))}
        is_whole = quantity.is_direction and len(subjects) < 2
        for text in [line] if is_whole else re.split(r"[,;]|\. ", line):
            words = split_words(text)
            plain = set(map(plain_word, words))
            is_of_it = plain & nouns and (subject in plain or not plain & _SUBJECTS)
            if is_of_it and not has_word(words, "foreign"):
                yield text
