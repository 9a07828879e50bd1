"""Quality flags: which columns or variables are flags, of what, and which values are bad."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.headings import Label, plain_word, recognise, split_words
from hsmv_sim.formats.quantities.table import Quantity
from hsmv_sim.formats.tables.table import is_missing

_PLAIN = re.compile(
    r"data|code|control|primary|overall|aggregate|agg|record|row|value|is|of|ok|time|bad|suspect|error|good"
)
_GOOD = re.compile(
    r"(probably )?(good|ok|pass(ed)?|valid(ated)?|accepted|approved|checked|verified)( data)?"
    r"|[gpa]|not evaluated|unchecked|provisional"
)
_BAD = re.compile(
    r"bad|fail|suspect|question|doubt|invalid|reject|missing|error|spike|poor|^[bfs]$"
    r"|not?.(good|valid|ok|usable)|unusable|out.of.range"
)
_LEGEND = re.compile(r"(?<![\w.])(\d|[a-z])\s*(?:=|:| - )\s*([a-z][a-z _]*)")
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
    if "valid" in words and "time" in words:
        return None  # the time for which a forecast is valid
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


def bad_by_attributes(flags: np.ndarray, attributes: Mapping[str, Any]) -> np.ndarray | None:
    """Where flags are bad by a NetCDF variable's `flag_meanings`; None if it has none."""
    meanings = str(attributes.get("flag_meanings", "")).lower().replace("_", "-").split()
    codes = attributes.get("flag_values", attributes.get("flag_masks", ()))
    codes = np.array(re.findall(r"-?\d+", codes) if isinstance(codes, str) else codes, int).ravel()
    if not meanings or len(codes) != len(meanings):
        return None
    if "flag_values" in attributes:
        return np.isin(flags, codes[[bool(_BAD.search(meaning)) for meaning in meanings]])
    # Each bit marks a fault, unless it is said to be good.
    faults = codes[[not _GOOD.fullmatch(meaning.replace("-", " ")) for meaning in meanings]]
    return np.asarray(np.nan_to_num(flags).astype(int) & np.bitwise_or.reduce(faults) != 0)


def good_by_remarks(heading: str, lines: Sequence[str]) -> list[str] | None:
    """The good flags by a legend such as "0 = good, 1 = bad", or by a heading such as "is_bad"."""
    pairs = [pair for line in lines for pair in _LEGEND.findall(line.lower())]
    if any(_BAD.search(meaning) for _, meaning in pairs) and any(_GOOD.match(m) for _, m in pairs):
        return [flag for flag, meaning in pairs if not _BAD.search(meaning)]
    return ["0"] if any(map(_BAD.fullmatch, split_words(heading))) else None


def bad_flags(flags: np.ndarray, good: Sequence[int | str] | None, where: str) -> np.ndarray:
    """Where flags, as numbers or words, mark a value as bad. A blank marks nothing.

    good : the flags to accept, if the user or the file lists them. Otherwise the commoner of 0 and
        1 is good: some services count faults from 0 or a blank, and others give 1 for good, 2 for
        probably good or not evaluated, and 3, 4 and 9 for suspect, bad and missing.
    where : the file and the column, for the message that asks for `good_flags`.
    """
    distinct, which, counts = np.unique(flags.astype(str), return_inverse=True, return_counts=True)
    words = np.array([_word(flag) for flag in distinct])
    if good is not None:
        accepted = {_word(str(flag)) for flag in good}
    else:
        zeros, ones = (counts[np.isin(words, own)].sum() for own in (["0", ""], "1"))
        accepted = {"0"} if zeros > ones else {"1", "2"}
        if zeros <= ones and set(words) - {"0", "1", ""}:
            accepted.add("0")  # in that scheme, "no check was made"
        accepted |= {word for word in words if _GOOD.fullmatch(word)}
        unknown = [w for w in words if w and not (w in accepted or w.isdigit() or _BAD.search(w))]
        unclear = not {"0", "1"} <= accepted and min(zeros, ones) > (1 - _CLEAR) * (zeros + ones)
        if unknown or unclear or not np.isin(words, ["", *accepted]).any():
            listed = ", ".join(filter(None, words[np.argsort(-counts)][:8]))
            raise InputError(
                f"{where} holds the flags {listed}, and does not say which are good. List those, "
                'as good_flags = [1, 2] or ["A"] (--good-flags), or set map = { flag = "none" }.'
            )
    return np.asarray(~np.isin(words, ["", *accepted])[which].reshape(flags.shape))


def _word(flag: str) -> str:
    word = re.sub(r"[.,]0*$", "", flag.strip().lower()).replace("_", " ")
    return "" if is_missing(word) else _YES_NO.get(word, word)
