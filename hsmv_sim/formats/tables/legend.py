"""What the lines above a table say of its columns: their meaning, units and directions' sense."""

import re
from collections.abc import Sequence
from dataclasses import replace

from hsmv_sim.formats.quantities.headings import (
    Label,
    Match,
    direction_convention,
    has_word,
    plain_word,
    words_and_unit,
)
from hsmv_sim.formats.tables.table import Row, Sheet

_SUBJECTS = {"wave", "wind", "current"}
_NOUNS = {"length": {"height", "hs", "hm0"}, "speed": {"speed"}, "angle": {"direction"}}
_ENTRY = re.compile(r"(?:\s*[:=,]|\s+-\s|\s(?=[^\W\d]))[\s,:=-]*(.{4,})")
# In a sentence, "to" and "from" alone need not be about the sense.
_SENSE_WORDS = (
    r"(com(e|es|ing)|are|is) \W?from|(go|goes|going|travel\w*|are|is) \W?to|toward|nautical"
    r"|meteorological|oceanographic|cartesian|(from|to) which|[:=(]\W*(from|to)\W*$"
)


def lines_above(sheet: Sheet, header: Row | None) -> list[str]:
    """The titles and comments before a header."""
    rows = sorted(sheet.rows[:200] + sheet.comments[:200])
    joint = ", " if sheet.aligned else " "
    return [
        joint.join(filter(None, row.cells)) for row in rows if header and row.line < header.line
    ]


def labels_of(headings: Sequence[str], lines: Sequence[str]) -> list[Label]:
    """The label of each column, described by a line that starts with its heading."""
    labels = []
    for name in headings:
        own = (line.removeprefix(name) for line in lines if name and line.startswith(name))
        found = next(filter(None, map(_ENTRY.fullmatch, own)), None)
        labels.append(Label(name, long_name=found[1] if found else ""))
    return labels


def with_remarks(match: Match, label: Label, lines: Sequence[str]) -> Match:
    """A match with the unit and the sense that the lines above give, where it has none.

    Besides the column's own line, a remark counts such as "Heights in feet, wind in knots".
    """
    quantity = match.quantity
    subject = next((word for word in _SUBJECTS if quantity.key.startswith(word)), "wave")
    nouns = _NOUNS.get(quantity.dimension, set())
    nouns = nouns | {subject} if quantity.dimension == "speed" else nouns
    clauses = [part for line in lines for part in re.split(r"[,;]|\. ", line)]
    for text in (label.long_name, *clauses):
        words, unit = words_and_unit(text, quantity.dimension)
        plain = set(map(plain_word, words))
        about = plain & nouns and (subject in plain or not plain & _SUBJECTS)
        if text is not label.long_name and (not about or has_word(words, "foreign")):
            continue
        if unit and not match.stated_unit and not (words and words[-1].isdigit()):
            match = replace(match, stated_unit=unit)
        if quantity.is_direction and not match.sense:
            _, sense, cartesian = direction_convention(words)
            said = text is label.long_name or re.search(_SENSE_WORDS, text.lower())
            match = replace(match, sense=sense, cartesian=cartesian) if said else match
    return match
