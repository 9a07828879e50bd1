"""Tables in long form, with a row for each value and a column that says what it is of."""

import re
from dataclasses import replace

import numpy as np

from hsmv_sim.formats.quantities.headings import Label, plain_word, recognise, split_words
from hsmv_sim.formats.quantities.table import Quantity
from hsmv_sim.formats.tables.columns import Columns, is_data
from hsmv_sim.formats.tables.table import Row, Sheet

_VALUE = re.compile(r"(numeric|observed|result)?(value|waarde|wert|valeur|valor)|numeriekewaarde")
_SUBJECT = re.compile(r"(param(eter|etre)?|variable|quantity|grootheid|measurand)(name|code|id)?")
_UNIT = re.compile(r"(units?|eenheid|einheit|unité|unidad)(code|name)?")
_MOST_SUBJECTS = 100


def _column(names: list[str], pattern: re.Pattern[str]) -> int | None:
    return next(
        (i for i, n in enumerate(names) if pattern.fullmatch("".join(split_words(n)))), None
    )


def long_header(sheet: Sheet, quantities: tuple[Quantity, ...]) -> Row | None:
    """The header of a table in long form that holds any of the quantities."""
    for n, row in enumerate(sheet.rows[:50]):
        subject = None if is_data(row) else _column(row.cells, _SUBJECT)
        if subject is not None and _column(row.cells, _VALUE) is not None:
            names = {below.cell(subject) for below in sheet.rows[n + 1 :]}
            return row if any(recognise(Label(name), quantities) for name in names) else None
    return None


def widened(table: Columns, keys: list[int]) -> Columns:
    """The table with a column for each subject and its flags, and a row for each of the `keys`.

    keys : the columns that tell one observation from another, such as those of its time and place.
    """
    subject, value, unit = (_column(table.names, own) for own in (_SUBJECT, _VALUE, _UNIT))
    assert subject is not None and value is not None
    flag = next(
        (i for i, n in enumerate(table.names) if "flag" in map(plain_word, split_words(n))), None
    )
    units = table.texts(unit) if unit is not None else [""] * len(table)
    subjects = np.array(table.texts(subject))
    headings = np.array([f"{a} ({b})" if b else a for a, b in zip(subjects, units, strict=True)])
    observations = ["\t".join(own) for own in zip(*map(table.texts, keys), strict=True)]
    _, first, row = np.unique(observations, return_index=True, return_inverse=True)
    names, cells = [table.names[i] for i in keys], [table.cells[i][first] for i in keys]
    for heading in list(dict.fromkeys(headings))[:_MOST_SUBJECTS]:
        own = np.flatnonzero(headings == heading)
        for column, name in ((value, str(heading)), (flag, f"{subjects[own[0]]} QC")):
            if column is not None:
                stored = table.cells[column]
                wide = np.full(len(first), "" if stored.dtype == object else np.nan, stored.dtype)
                wide[row[own]] = stored[own]
                names.append(name)
                cells.append(wide)
    return replace(table, names=names, cells=cells, lines=table.lines[first])
