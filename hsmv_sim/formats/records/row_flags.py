"""The columns of flags or of status by which a logger marks its own readings as bad."""

from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Mask
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.flags import bad_flags, flagged
from hsmv_sim.formats.quantities.headings import Label, plain_word
from hsmv_sim.formats.records.record_words import AXES, acceleration_words, says
from hsmv_sim.formats.tables.columns import Columns

_MOST = 255  # distinct values; a column with more holds a measure, and not flags
_SUBJECTS = ("acceleration", "sensor", *AXES)


class RowFlags:
    """Gathers the flags of a table's blocks, since all are needed to tell which are good."""

    def __init__(self, table: Columns, good: Sequence[int | str] | None) -> None:
        self.table, self.good = table, good
        self.columns = [i for i, name in enumerate(table.names) if _flags_the_readings(name)]
        self._known: dict[int, dict[str, int]] = {column: {} for column in self.columns}
        self._codes: dict[int, list[np.ndarray]] = {column: [] for column in self.columns}

    def read(self, block: Columns) -> None:
        for column in list(self.columns):
            cells, known = block.cells[column], self._known[column]
            distinct, which = np.unique(cells, return_inverse=True)
            words = (own if isinstance(own, str) else f"{own:.15g}" for own in distinct)
            codes = np.array([known.setdefault(word, len(known)) for word in words], int)
            self._codes[column].append(codes[which].astype(np.uint8))
            if len(known) > _MOST:
                self.columns.remove(column)

    def bad(self, rows: int) -> Mask:
        found = np.zeros(rows, bool)
        for column in self.columns:
            words, codes = np.array(list(self._known[column])), np.concatenate(self._codes[column])
            if len(words) == 1 and words[0].isdigit() and self.good is None:
                continue  # Makers number their states as they please, so one alone says nothing.
            where = f"{self.table.path}: {self.table.label(column)}"
            good = self.good
            if good is None and "valid" in acceleration_words(self.table.names[column])[0]:
                good = [1] if set(words) <= {"0", "1"} else None
            sample = words[codes[:: len(codes) // 20_000 | 1]]
            bad = bad_flags(np.append(words, sample), good, where)[: len(words)][codes]
            if good is None and bad.mean() > 0.5:
                commonest = np.bincount(codes).argmax()
                raise InputError(
                    f"{where} holds the flags {', '.join(words[:8])}, and does not say which are "
                    f"good. List those, as with --good-flags {words[commonest]}."
                )
            found |= bad
        return found


def _flags_the_readings(name: str) -> bool:
    """Whether a heading is of a flag on the whole row or the accelerometer, and not on the GPS."""
    words = acceleration_words(name)[0]
    rest = [w for w in words if w != "mru" and not any(says([w], kind) for kind in _SUBJECTS)]
    is_flag = any(plain_word(word) == "flag" for word in rest)
    return is_flag and bool(flagged(Label(" ".join(rest)), (), {"acceleration": ""}))
