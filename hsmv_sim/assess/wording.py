"""Phrases and sentences on criteria and causes, made from the names in `terms`.

A criterion is given by its `name` and `point`, or by the label "name (point)" under which studies
and voyages store it. Phrases start in lower case; `capital` starts a sentence with one.
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hsmv_sim.assess.terms import CAUSES, CRITERIA, OWN_LIMIT, QUANTITIES, STATISTICS
from hsmv_sim.display import number, shown_unit

PROBABILITY = "per cycle"  # the unit of a probability

_POINT = r"(?: \((?P<point>.*)\))?'*"  # primes tell equal labels apart
_BUILT_IN = re.compile(f"(?P<name>{'|'.join(map(re.escape, CRITERIA))}){_POINT}", re.DOTALL)
_OWN = re.compile(
    f"(?P<set>.+?) (?P<quantity>{'|'.join(QUANTITIES)}) (?P<statistic>{'|'.join(STATISTICS)})"
    + _POINT,
    re.DOTALL,
)
# A point whose name is plain words that end in one of these nouns needs no quotation marks.
_PREPOSITIONS = {
    **dict.fromkeys(("saloon", "lounge", "cabin", "wheelhouse", "cockpit", "galley"), "in"),
    **dict.fromkeys(("bridge", "deck", "foredeck", "wetdeck"), "on"),
    "passengers": "among",
    **dict.fromkeys(("bow", "stern", "helm", "keel", "seat", "inlet", "mast"), "at"),
}
_SAID_ALREADY = (
    ("slamming", "slam"),
    ("deck wetness", "deck"),
)  # the points that every vessel gets
_OF_THE_VESSEL = ("surge", "sway", "heave", "roll", "pitch", "yaw")


class Named(NamedTuple):
    """A criterion or a cause in plain words.

    what : as "RMS vertical acceleration".
    point : the user's name of the point; None for the vessel as a whole.
    source : whose limit it is, as "NORDFORSK" or the name of the user's set; "" for an event.
    """

    what: str
    point: str | None = None
    source: str = ""

    @property
    def phrase(self) -> str:
        """What is limited and where, as "seasickness in the saloon"."""
        if self.point is None or (self.what, self.point) in _SAID_ALREADY:
            return self.what
        return f"{self.what} {place(self.point)}"

    @property
    def authority(self) -> str:
        """The source without its activity or level, for a narrow column."""
        is_built_in = any(self.source == source for _, source in CRITERIA.values())
        return self.source.partition(",")[0] if is_built_in else self.source

    @property
    def credit(self) -> str:
        """The source in brackets, to follow a phrase or a limit; nothing for a bare own limit."""
        return "" if self.source in ("", OWN_LIMIT) else f" ({self.source})"


def named(label: str, point: str | None = None) -> Named:
    """The words for a criterion's name or label, or for a cause. Unknown text is kept as it is."""
    if found := _BUILT_IN.fullmatch(label):
        what, source = CRITERIA[found["name"]]
    elif found := _OWN.fullmatch(label):
        what = measure(found["quantity"], found["statistic"])
        source = OWN_LIMIT if found["set"] == "limit" else found["set"]
    else:
        return Named(CAUSES.get(label, label), point)
    point = point or found["point"]
    return Named(what, None if point == "cog" and what.endswith(_OF_THE_VESSEL) else point, source)


def cause(label: str, point: str | None = None) -> str:
    """What governs, as "slamming at the keel (NORDFORSK)" or "loss of speed"."""
    words = named(label, point)
    return words.phrase + words.credit


def measure(quantity: str, statistic: str) -> str:
    """The name of a statistic of a quantity, as "largest roll"."""
    return STATISTICS[statistic].name.format(QUANTITIES[quantity])


def point_name(point: str) -> str:
    """A point's name for a table: the user's own, with "cog" spelled out."""
    return "centre of gravity" if point == "cog" else point


def place(point: str) -> str:
    """Where a point is, as 'in the saloon' or 'at "seat 12"'."""
    if point == "cog":
        return "at the centre of gravity"
    noun = re.fullmatch(r"(?!the )(?:[a-z]+[ -])*([a-z]+)", point)
    if noun and noun[1] in _PREPOSITIONS:
        return f"{_PREPOSITIONS[noun[1]]} the {point}"
    return f'at "{point}"'


def amount(value: float | None, unit: str, digits: int = 3) -> str:
    """A value with its unit. A probability per cycle is given as a share of the waves."""
    if value is None:
        return number(None)
    scale, shown = scaled_unit(unit)
    text = number(scale * value) if digits == 3 else f"{scale * value:.{digits}g}"
    return f"{text}°" if shown == "deg" else f"{text} {shown}".rstrip()


def scaled_unit(unit: str) -> tuple[float, str]:
    """The factor on a criterion's value, and the unit in which people are shown it."""
    if unit == PROBABILITY:
        return 100.0, "% of waves"
    return 1.0, "a minute" if unit == "1/min" else shown_unit(unit)


def told_apart(value: float, limit: float, unit: str) -> tuple[str, str]:
    """A value and its limit, in enough digits to tell them apart."""
    apart = (n for n in range(3, 9) if amount(value, unit, n) != amount(limit, unit, n))
    digits = next(apart, 3)
    return amount(value, unit, digits), amount(limit, unit, digits).removesuffix(" of waves")


def against_limit(
    words: Named, value: float, limit: float, unit: str, measured: bool = False
) -> str:
    """A clause with a value and its limit."""
    verb = "was" if measured else "would be"
    if unit == PROBABILITY:
        verb = "occurred in" if measured else "would occur in"
    shown, most = told_apart(value, limit, unit)
    return f"{words.phrase} {verb} {shown}; the limit is {most}{words.credit}"


def statement(criterion: Mapping[str, Any], measured: bool = False) -> str:
    """A sentence on one of a result's `criteria`, whether it passes, fails or is not judged.

    measured : whether the record was measured on board, and not simulated.
    """
    words = named(criterion["name"], criterion["point"])
    if "event" in criterion["details"]:
        return str(criterion["details"]["event"])
    if criterion["reason"]:
        return f"{capital(words.phrase)} could not be judged, because {criterion['reason']}."
    value, limit, unit = (criterion[key] for key in ("value", "limit", "unit"))
    return f"{capital(against_limit(words, value, limit, unit, measured))}."


def share_of_limit(used: float) -> str:
    """A utilisation, as "177 % of its limit". One above the limit is never rounded to 100 %."""
    return f"{max(round(100 * used), 101) if used > 1 else round(100 * used)} % of its limit"


def usage(label: str, used: float) -> str:
    """A clause on a criterion of which only the utilisation is known."""
    words = named(label)
    share = share_of_limit(used) if math.isfinite(used) else "far beyond its limit"
    return f"{words.phrase} would be {share}{words.credit}"


def event_rate(details: Mapping[str, Any]) -> str:
    """The one rate of slams or wettings at a point: that on which its criterion is judged."""
    rate, count = f"{number(details['per_hour'])} an hour", details["counted"]
    if details["method"] == "counted":
        return f"{rate}, from {count} counted"
    return f"{rate}, estimated from the motion ({count or 'none'} counted)"


def uncovered(names: Sequence[str], by: str = "criterion") -> str:
    """The remark on the points, in quotation marks, that nothing judges."""
    cure = "Give a point a role that the criteria judge, or a [[limit]]."
    return f"No {by} covers {joined(names, 'or')}. {cure}"


def capital(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def joined(items: Sequence[str], word: str = "and") -> str:
    """A list in prose: "a, b and c"."""
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)
