"""What later formats store by name, read from a run of format 1."""

import re
from collections.abc import Iterable, Iterator

from hsmv_sim.diagnostics import Finding

_UNSTABLE = re.compile(r"At \S+ kn the vessel is unstable in calm water: .* grows\.")
# By the words of a warning: the range of its number outside which it is far from the method's.
_RANGES = {
    r"Fn (\S+) exceeds 0.4, the limit of strip theory": (0.0, 0.8),
    r"Fn (\S+) exceeds 1.2, where a hull begins to plane": (0.0, 1.5),
    r"The hull is (\S+) beams long, and the theory needs 4 or more": (2.0, 4.0),
}


def findings_in(warnings: Iterable[str], planes: bool) -> Iterator[Finding]:
    """The findings that format 1 holds only as warnings. `planes` is true of a planing hull."""
    for text in warnings:
        if found := _UNSTABLE.match(text):
            yield Finding("unstable", found[0])
        for words, (low, high) in _RANGES.items():
            found = None if planes else re.match(words, text)
            if found and not low <= float(found[1]) <= high:
                yield Finding("out of range", f"The method is far out of range: {found[0]}.")
