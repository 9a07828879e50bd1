"""Which quantity a column's heading or a variable's attributes name, in what unit and sense.

A heading is split into words, and names a quantity only if all of them are understood. Among words
that are not, it takes a name that nothing else has and a stated unit of the right dimension.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from hsmv_sim.formats.quantities.table import WORDS, Quantity
from hsmv_sim.formats.units import UNITS, units_spelled, words_of

Words = tuple[str, ...]

_LONGEST = 30  # words in a heading; more make a sentence
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_HUMP = re.compile(r"(?<=[a-z]{2}|Hs|Tp)(?=[A-Z])|(?<=[A-Za-z])(?=[A-Z][a-z]{2})")
_STEMS = re.compile(  # words that are often joined to others
    r"(significant|wave(?:s\b)?|(?:height|period(?![eo]\b)|direction(?!al)|wind|swell|current)"
    r"(?:s\b)?|speed|peak|mean|zero|crossing|wellen|richtung|geschwindigkeit|bølge|golf"
    r"|\b(?:wnd|cur)(?=dir|spd)|\b(?:hs|tp)(?=sea\b))"
)
_MINUS_ONE = re.compile(r"(?i)(?<![a-z])t_?m?_?0 ?,? ?[-−]1")  # Tm0,-1 is not Tm0,1
_SOUTH = re.compile(r"([°º]|[dD]eg(rees)?)[ _]?S\b")  # which are not degrees per second
_NO_UNIT = {(), ("1",), ("unknown",), ("none",), ("n", "a")}
_SYSTEMS = (
    ("", r"(combined )?(wind wave|wind sea|sea) and swell( wave)?|combined|total sea"),
    *((f"swell{n}_", rf"swell( wave| partition)? ?0?{n}|sw{n}") for n in (5, 4)),
    ("swell3_", r"(third|tertiary) swell|swell( wave| partition)? ?0?3|sw3"),
    ("swell2_", r"(second|secondary) swell|swell( wave| partition)? ?0?2|sw2"),
    ("swell1_", r"(first|primary) swell|swell( wave| partition)? ?0?1|sw1"),
    ("swell_", r"swell"),
    (
        "sea_",
        r"wind (wave|sea)|wind(?=.* (hs|hm0|tp)\b)|(?<=hs )wind|ww|sea(?! level)",
    ),
)
_CF_SYSTEMS = {
    "wind": "sea_",
    "swell": "swell_",
    "primary_swell": "swell1_",
    "secondary_swell": "swell2_",
    "tertiary_swell": "swell3_",
}
_NORTH = r"((the|true|geographic|magnetic|grid) )*(north|n)"
# These say where a direction is counted from, and not which way the flow goes.
_AXIS = re.compile(
    rf"\b(((relative|rel|referenced|referred|ref|with respect) to|from|wrt|re) {_NORTH}"
    rf"|(from )?0( to)? 360|clockwise|cw|compass|magnetic|{_NORTH}( 0)?)\b"
)
_CARTESIAN = re.compile(
    r"\b(cartesian|((anti|counter) ?clockwise|ccw)( from| relative to)? (east|x)( axis)?)\b"
)


class Evidence(IntEnum):
    """How surely a column is known, in rising order."""

    WEAK = 1  # by a name that other quantities have too, or among words that are not understood
    NAMED = 2
    STANDARD = 3  # by its CF standard name
    MAPPED = 4  # by the user


class Label(NamedTuple):
    """What a file says of a column or a variable. A heading holds its unit in its `name`."""

    name: str
    unit: str = ""
    long_name: str = ""
    standard_name: str = ""


@dataclass(frozen=True)
class Match:
    """A label that names a quantity."""

    quantity: Quantity
    evidence: Evidence
    system: str = ""  # the prefix of a wave system
    stated_unit: str | None = None  # its name in `UNITS`
    sense: str | None = None  # "from" or "to", if the label says so
    defined_sense: str | None = None  # that which its abbreviation has where it comes from
    cartesian: bool = False  # whether a direction is counted anticlockwise from east
    choice: int = 0  # among matches on the same evidence, the lower is preferred
    marks: tuple[float, ...] = ()  # the numbers that the file declares to mean "missing"

    @property
    def key(self) -> str:
        return self.system + self.quantity.key

    @property
    def unit(self) -> str | None:
        return self.stated_unit or self.quantity.unit

    @property
    def size(self) -> float:
        """The value of its unit, in SI units or degrees."""
        return UNITS[self.quantity.dimension][self.unit][0] if self.unit else 1.0

    @property
    def merit(self) -> tuple[int, int]:
        return self.evidence, -self.choice


@cache
def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text or "(?!)")


@lru_cache(maxsize=8192)
def plain_word(word: str) -> str:
    """A word as the table's phrases spell it."""
    spellings = WORDS["spellings"].items()
    return next((plain for plain, own in spellings if _pattern(own).fullmatch(word)), word)


@lru_cache(maxsize=8192)
def split_words(text: str) -> Words:
    """The words of a name, however they are joined, with abbreviated wave systems written out."""
    text = re.sub(r"[^\W_]+", lambda word: WORDS["cased"].get(word[0], word[0]), text)
    words = words_of(_HUMP.sub(" ", _MINUS_ONE.sub("te", text)))
    return tuple(_STEMS.sub(r" \1 ", " ".join(WORDS["short"].get(w, w) for w in words)).split())


def has_word(words: Words, kind: str) -> bool:
    """Whether any of the words is in one of the table's lists, such as "foreign"."""
    return any(_pattern(WORDS[kind]).fullmatch(plain_word(word)) for word in words)


def _leading_unit(words: Words, dimension: str) -> tuple[str | None, Words]:
    """The unit that words start with, if it is of that dimension, and the words after it."""
    own = words[1:] if words[:1] == ("in",) and len(words) > 1 else words
    for count in range(min(len(own), 5), 0, -1):
        if units := units_spelled(own[:count]):
            return (units[dimension], own[count:]) if dimension in units else (None, words)
    return None, words


def _trailing_unit(words: Words, dimension: str) -> tuple[str | None, Words]:
    """The unit that words end with, if it is of that dimension, and the words before it."""
    for first in range(max(len(words) - 5, 1), len(words)):
        if units := units_spelled(words[first:]):
            return (units[dimension], words[:first]) if dimension in units else (None, words)
    return None, words


@lru_cache(maxsize=8192)
def words_and_unit(heading: str, dimension: str) -> tuple[Words, str | None]:
    """A heading's words, and the unit of that dimension that it states, in brackets or last."""
    heading = _SOUTH.sub(" deg south", heading)
    words, unit, remarks = split_words(_BRACKETS.sub(" ", heading)), None, list[str]()
    for inside in _BRACKETS.findall(heading):
        own, rest = _leading_unit(tuple(words_of(inside)), dimension)
        if own is None:
            own, rest = (
                _trailing_unit(rest, dimension) if re.search(",|^0", inside) else (None, rest)
            )
        unit = unit or own
        remarks += rest if own else split_words(inside)
    if unit is None and words[-2:] not in (("h", "s"), ("t", "s"), ("r", "t")):
        unit, words = _trailing_unit(words, dimension)
        if unit is None and "deg" in words[1:] and dimension == "angle":
            at = words.index("deg")
            unit, rest = _leading_unit(words[at:], dimension)
            words = words[:at] + rest
    return (*words, *remarks), unit


def direction_convention(words: Words) -> tuple[Words, str | None, bool]:
    """A direction's words less those on its convention; its sense; and whether it is Cartesian."""
    text, cartesian = _CARTESIAN.subn(" ", " ".join(words))
    rest = _AXIS.sub(" ", text).split()
    said = {plain_word(word) for word in rest} & {"from", "to"}
    others = r"from|to|which|where|are|comes?|goes|go|blowing|convention"
    rest = [word for word in rest if not re.fullmatch(others, plain_word(word))]
    sense = said.pop() if len(said) == 1 else None
    return tuple(rest), sense or ("to" if cartesian else None), bool(cartesian)


@lru_cache(maxsize=8192)
def _system(words: Words) -> tuple[str, Words]:
    """The wave system that words name, and the words with "wave" in its place."""
    plain = " ".join(
        plain_word(w) if plain_word(w) in ("wind", "wave", "swell") else w for w in words
    )
    plain = re.sub(r"\bsea (surface|state)\b", "", plain)
    for prefix, pattern in _SYSTEMS:
        text, count = re.subn(rf"\b({pattern})\b", "wave", plain)
        if count:
            return prefix, tuple(text.split())
    return "", tuple(plain.split())


def _without_symbols(words: Words, symbols: str) -> tuple[list[str], list[str]]:
    """The symbols that runs of words spell, such as "tm", "10"; and the other words."""
    found, rest, at, pattern = [], [], 0, _pattern(symbols)
    while at < len(words):
        ends = range(min(at + 4, len(words)), at, -1)
        end = next((end for end in ends if pattern.fullmatch("".join(words[at:end]))), None)
        if end:
            found.append("".join(words[at:end]))
        else:
            rest.append(words[at])
        at = end or at + 1
    return found, rest


def _says(words: list[str], phrase: str) -> bool:
    return all(any(map(_pattern(part).fullmatch, words)) for part in phrase.split())


@cache
def _vocabulary(quantity: Quantity) -> re.Pattern[str]:
    """The words that are understood in a name of the quantity."""
    own = " ".join([*quantity.names, *quantity.weak]).split()
    return re.compile("|".join(filter(None, [*own, quantity.also, WORDS["neutral"]])))


def _match(text: str, quantity: Quantity, unit: str | None) -> Match | None:
    """Match one text to one quantity. `unit` is one that is stated apart from the text."""
    words, own_unit = words_and_unit(text, quantity.dimension)
    if len(words) > _LONGEST:
        return None
    unit, sense, cartesian = own_unit or unit, None, False
    if quantity.is_direction:
        words, sense, cartesian = direction_convention(words)
    system, words = _system(words) if quantity.systems else ("", words)
    symbols, rest = _without_symbols(words, quantity.symbols)
    weak = [name for name in quantity.weak if " " not in name]
    spelled, rest = _without_symbols(tuple(rest), "|".join(weak))
    plain = [*spelled, *map(plain_word, rest)]
    unknown = tuple(word for word in plain if not _vocabulary(quantity).fullmatch(word))
    is_defined = any(map(_pattern(quantity.defined).fullmatch, [*symbols, *words]))
    match = Match(
        quantity, Evidence.NAMED, system, unit, sense, "from" if is_defined else None, cartesian
    )
    if symbols or any(_says(plain, phrase) for phrase in quantity.names):
        if not unknown:
            return match
        if quantity.exact:
            return None
        if unit and not has_word(unknown, "statistics") and not has_word(unknown, "foreign"):
            return replace(match, evidence=Evidence.WEAK)
    elif not unknown:
        for choice, phrase in enumerate(quantity.weak):
            if _says(plain, phrase):
                return replace(match, evidence=Evidence.WEAK, choice=choice)
    return None


def _by_standard_name(name: str, quantity: Quantity, unit: str | None) -> Match | None:
    system = ""
    found = re.match(rf"sea_surface_({'|'.join(_CF_SYSTEMS)})_wave_", name)
    if found and quantity.systems:
        system, name = _CF_SYSTEMS[found[1]], f"sea_surface_wave_{name[found.end() :]}"
    if not _pattern(quantity.standard).fullmatch(name):
        return None
    sense = re.search(r"_(from|to)_direction", name)
    return Match(quantity, Evidence.STANDARD, system, unit, sense[1] if sense else None)


def _among_namesakes(match: Match, label: Label, by_name: Match | None) -> Match:
    """Rank a standard name by the variable's own, since H1/3 or a maximum may share it."""
    if by_name and by_name.evidence is Evidence.NAMED:
        return match
    if has_word(split_words(label.name), "statistics"):
        return replace(match, evidence=Evidence.WEAK)
    return replace(match, choice=1 if by_name else 2)


def matches(label: Label, quantity: Quantity) -> Match | None:
    """Whether a label names a quantity, in a unit of its dimension or in none."""
    unit, remark = _leading_unit(stated := tuple(words_of(label.unit)), quantity.dimension)
    if unit is None and quantity.dimension and stated not in _NO_UNIT:
        return None
    texts = [label.long_name, label.standard_name, label.name]
    found = [_by_standard_name(label.standard_name.strip(), quantity, unit)]
    if not label.standard_name and label.name.count("_") > 3:  # a heading that is a standard name
        name = re.split(r"[\s(\[{]", label.name.strip().lower())[0]
        own = words_and_unit(label.name, quantity.dimension)[1] or unit
        if own or not _BRACKETS.search(label.name):
            found = [_by_standard_name(name, quantity, own)]
    described = split_words(" ".join(texts[:2]))
    if not has_word(
        tuple(w for w in described if not _vocabulary(quantity).fullmatch(w)), "foreign"
    ):
        found += [_match(text, quantity, unit) for text in texts if text]
    known = [match for match in found if match]
    if not known:
        return None
    best = max(known, key=lambda match: (match.evidence, bool(match.system), -match.choice))
    if best.evidence is Evidence.STANDARD and label.standard_name not in ("", label.name):
        best = _among_namesakes(best, label, _match(label.name, quantity, unit))
    if not quantity.is_direction:
        return best
    # The sense may stand in any of the attributes, the unit included.
    conventions = [
        direction_convention(split_words(text))[1:] for text in (*texts[:2], " ".join(remark))
    ]
    conventions += [(match.sense, match.cartesian) for match in known]
    sense = found[0].sense if found[0] else None
    sense = sense or next((own for own, _ in conventions if own), None)
    defined = next((match.defined_sense for match in known if match.defined_sense), None)
    cartesian = any(own for _, own in conventions)
    return replace(best, sense=sense, defined_sense=defined, cartesian=cartesian)


@lru_cache(maxsize=8192)
def recognise(label: Label, quantities: tuple[Quantity, ...]) -> Match | None:
    """The one of `quantities` that a label names; None if it names none, or two alike."""
    if not re.search(r"[^\W\d_]|%", label.name + label.long_name + label.standard_name):
        return None
    found = [match for quantity in quantities if (match := matches(label, quantity))]
    if len(found) > 1 and label.name and (label.long_name or label.standard_name):
        # Where a short name and a description disagree, the description holds, unless it is vague.
        described = recognise(label._replace(name=""), quantities)
        if described and described.evidence > Evidence.WEAK:
            found = [match for match in found if match.quantity is described.quantity]
    found.sort(key=lambda match: match.evidence, reverse=True)
    best = [match for match in found if match.evidence == found[0].evidence]
    return best[0] if len(best) == 1 else None


def as_mapped(label: Label, quantity: Quantity, system: str, unit: str | None) -> Match:
    """A label that the user says is a quantity, with the unit and the sense that it states."""
    words, stated = words_and_unit(f"{label.name} ({label.unit})", quantity.dimension)
    own = matches(label, quantity)
    _, sense, cartesian = (
        direction_convention(words) if quantity.is_direction else (words, None, False)
    )
    own = own or Match(quantity, Evidence.MAPPED, sense=sense, cartesian=cartesian)
    return replace(own, evidence=Evidence.MAPPED, system=system, stated_unit=unit or stated)
