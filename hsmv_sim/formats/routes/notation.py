"""What a heading or a title says of how positions are written: their sign, and DD.MM."""

import re
from collections.abc import Iterator
from itertools import groupby

from hsmv_sim.formats.tables.titles import clauses_of

_TOKEN = re.compile(
    r"(?i:\b(?P<side>north|south|east|west)(?:wards?|erly|ern)?\b)|\b(?P<letter>[NSEW])\b"
    r"|(?P<plus>(?i:\bpositive\b)|\+(?!\s*\d))|(?P<minus>(?i:\bnegative\b|-ve\b))"
)
_OF_FLOWS = re.compile(r"(?i)\b(wind|waves?|current|course|heading|variation|zones?)\b")
_DOTTED = re.compile(r"(?i)\b(?:d{1,3}[.,]mm+(s*)|deg(?:rees)?\.min(?:utes)?)\b(?![.,/-]\w)")


def signs_in(text: str) -> Iterator[tuple[str, int]]:
    """The initial of each side that a text gives a sign, as "positive west" does, and that sign."""
    for clause in clauses_of(text.replace("_", " ")):
        tokens = () if _OF_FLOWS.search(clause) else _TOKEN.finditer(clause)
        runs = [list(run) for _, run in groupby(tokens, lambda t: bool(t["plus"] or t["minus"]))]
        for pair in zip(runs[::2], runs[1::2], strict=False):
            signs, sides = pair if pair[0][0].lastgroup in ("plus", "minus") else pair[::-1]
            yield from ((side[0][0].upper(), 1 if signs[0]["plus"] else -1) for side in sides)


def counts_towards(title: str, key: str, side: str) -> bool:
    """Whether a title says, for instance, "Longitudes in degrees west"."""
    form = rf"(?i)\b{key[:3]}\w*\W+((are|is|in|all|given|decimal|deg\w*)\W+)*{side}\W*$"
    return any(re.search(form, clause) for clause in clauses_of(title))


def dotted_form(text: str) -> str | None:
    """What a text says that the decimals are: "mm" for minutes, or "mmss" with seconds."""
    found = _DOTTED.search(text.replace("_", " "))
    return found and ("mmss" if found[1] else "mm")
