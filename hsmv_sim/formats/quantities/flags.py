"""Quality flags: which columns or variables are flags, of what, and which values are bad."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.headings import Label, plain_word, recognise, split_words
from hsmv_sim.formats.quantities.table import Quantity
from hsmv_sim.formats.tables.table import is_missing

_PLAIN = re.compile(r"data|code|control|primary|overall|aggregate|agg|record|row|value|is|of|ok")
_GOOD = re.compile(
    r"(probably )?(good|ok|pass(ed)?|valid(ated)?|accepted|approved|checked|verified)( data)?"
    r"|[gpa]|not evaluated|unchecked|provisional"
)
_BAD = re.compile(
    r"bad|fail|suspect|question|doubt|invalid|reject|missing|error|spike|poor|^[bfs]$"
)
_YES_NO = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}
_CLEAR = 2 / 3  # the share of the flags 0 and 1 that one of them needs, to be taken as "good"


def flagged(
    label: Label, quantities: tuple[Quantity, ...], names: Mapping[str, str]
) -> list[str] | None:
    """The keys of the quantities that a column or variable flags; None if it is no flag.

    names : the file's name of each quantity that is read. A flag without a subject is of them all.
    """
    words = split_words(label.name)
    rest = [word for word in words if plain_word(word) != "flag"]
    if len(rest) == len(words) and not label.standard_name.endswith("flag"):
        return None
    rest = [word for word in rest if not _PLAIN.fullmatch(word)]
    if not rest:
        return list(names)
    if rest in (["wave"], ["waves"], ["wind"], ["current"]):
        subject = "" if rest[0].startswith("wave") else rest[0]
        return [key for key in names if "".join(re.findall("^wind|^current", key)) == subject]
    own = [key for key, name in names.items() if split_words(name.split("(")[0]) == tuple(rest)]
    subject_of = Label(" ".join(rest), standard_name=label.standard_name.partition(" ")[0])
    match = recognise(subject_of, quantities)
    return own or [key for key in names if match and key == match.key]


def bad_by_meaning(flags: np.ndarray, values: Any, meanings: str) -> np.ndarray:
    """Where flags are bad, by a NetCDF variable's `flag_values` and `flag_meanings`."""
    pairs = zip(np.ravel(values), meanings.lower().split(), strict=False)
    return np.isin(flags, [value for value, meaning in pairs if _BAD.search(meaning)])


def bad_flags(flags: np.ndarray, good: Sequence[int | str] | None, where: str) -> np.ndarray:
    """Where flags, as numbers or words, mark a value as bad. A blank marks nothing.

    good : the user's list of the flags to accept. Without it, the commoner of 0 and 1 is good:
        some services count faults from 0, and others give 1 for good, 2 for probably good or not
        evaluated, and 3, 4 and 9 for suspect, bad and missing.
    where : the file and the column, for the message that asks for `good_flags`.
    """
    distinct, which, counts = np.unique(flags.astype(str), return_inverse=True, return_counts=True)
    words = np.array([_word(flag) for flag in distinct])
    if good is not None:
        accepted = {_word(str(flag)) for flag in good}
    else:
        zeros, ones = (counts[words == flag].sum() for flag in "01")
        accepted = {"0"} if zeros > ones else {"1", "2"}
        if zeros <= ones and set(words) - {"0", "1", ""}:
            accepted.add("0")  # in that scheme, "no check was made"
        accepted |= {word for word in words if _GOOD.fullmatch(word)}
        unknown = [w for w in words if w and not (w in accepted or w.isdigit() or _BAD.search(w))]
        unclear = not {"0", "1"} <= accepted and min(zeros, ones) > (1 - _CLEAR) * (zeros + ones)
        if unknown or unclear or not np.isin(words, ["", *accepted]).any():
            listed = ", ".join(filter(None, words[np.argsort(-counts)][:8]))
            commonest = words[counts.argmax()]
            example = commonest if commonest.isdigit() else f'"{commonest}"'
            raise InputError(
                f"{where} holds the flags {listed}, and does not say which are good. List those, "
                f"as good_flags = [{example}] (--good-flags)."
            )
    return np.asarray(~np.isin(words, ["", *accepted])[which].reshape(flags.shape))


def _word(flag: str) -> str:
    word = re.sub(r"[.,]0*$", "", flag.strip().lower()).replace("_", " ")
    return "" if is_missing(word) else _YES_NO.get(word, word)
