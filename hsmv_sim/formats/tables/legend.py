"""What the lines above a table say of its columns: their meaning, units and directions' sense."""

import re
from dataclasses import replace

from hsmv_sim.formats.quantities.headings import (
    Label,
    Match,
    direction_convention,
    has_word,
    plain_word,
    words_and_unit,
)
from hsmv_sim.formats.tables.columns import Columns

_SUBJECTS = {"wave", "wind", "current"}
_NOUNS = {"length": {"height", "hs", "hm0"}, "speed": {"speed"}, "angle": {"direction"}}


def _lines(table: Columns) -> list[str]:
    """The titles and comments, without the header and its row of units."""
    joint = ", " if table.sheet.aligned else " "
    heads = {name.split(" (")[0] for name in table.names}
    return [
        joint.join(filter(None, row.cells))
        for row in table.above
        if sum(cell.split(" (")[0] in heads for cell in row.cells) < max(len(heads) / 2, 2)
    ]


def labels_of(table: Columns) -> list[Label]:
    """The label of each column, described by a line above that starts with its heading."""
    lines, labels = _lines(table), []
    for name in table.names or [""] * len(table.cells):
        entry = re.compile(rf"{re.escape(name)}(?:\s*[:=,]|\s+-\s|\s(?=[^\W\d]))[\s,:=-]*(.{{4,}})")
        found = next(filter(None, map(entry.fullmatch, lines)), None) if name else None
        labels.append(Label(name, long_name=found[1] if found else ""))
    return labels


def with_remarks(match: Match, label: Label, table: Columns) -> Match:
    """A match with the unit and the sense that the lines above give, where it has none.

    Besides the column's own line, a remark counts such as "Heights in feet, wind in knots".
    """
    quantity = match.quantity
    subject = next((word for word in _SUBJECTS if quantity.key.startswith(word)), "wave")
    nouns = _NOUNS.get(quantity.dimension, set())
    nouns = nouns | {subject} if quantity.dimension == "speed" else nouns
    clauses = [part for line in _lines(table) for part in re.split(r"[,;]|\. ", line)]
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


# In a sentence, "to" and "from" alone need not be about the sense.
_SENSE_WORDS = (
    r"(com(e|es|ing)|are|is) \W?from|(go|goes|going|travel\w*|are|is) \W?to|toward|nautical"
    r"|meteorological|oceanographic|cartesian|(from|to) which|[:=(]\W*(from|to)\W*$"
)
