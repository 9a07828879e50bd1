"""How reasons, warnings and notes reach a page: without their cures or keys, and each once.

Results of earlier releases store their messages as they were then worded, with the names of keys.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from hsmv_sim.assess.nordforsk import NO_CATEGORY
from hsmv_sim.assess.terms import CRITERIA
from hsmv_sim.assess.wording import capital, cause, point_name
from hsmv_sim.diagnostics import with_ranges
from hsmv_sim.display import number
from hsmv_sim.report.phrases import moment
from hsmv_sim.schema import Table

_QUOTED = r"""(?<!\w)(?<!= )(?:"[^"]*"|'[^']*'(?!\w))"""  # a user's name
_FIRST_MARK = 0xF0000  # Characters for private use stand in for names while a text is reworded.
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z\[\U000F0000-\U000FFFFD]|[a-z_]+ = )")
_NUMBER = r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_RANGE = f"({_NUMBER}) to ({_NUMBER})"
_COORDINATE = rf"(?<!\w)([xyz]) = ({_NUMBER}(?: (?:to|and) {_NUMBER})?)(?: m\b)?"
_POSITION = rf"\b(at|at_m =|inlet_m =) \[({_NUMBER}), ({_NUMBER}), ({_NUMBER})\](?: m\b)?"
_AXES = {"x": "from the stern", "y": "to port", "z": "above the baseline"}
_STAMP = r"\b\d{4}-(?:0[1-9]|1[0-2])-\d\dT\d\d:\d\d(?::\d\d)?Z"
_TABLE = r"\[\[?(?P<table>[a-z_.]+)\]\]?"
_KEY = r"(?<![\w./\\-])[a-z][a-z0-9]*(?:_[a-z0-9]+)*(?!\w|\.\w)"
_SETTING = re.compile(
    rf'(?:{_TABLE} )?(?P<key>{_KEY}) = (?P<value>"[^"]*"|\[[^\]]*\]|{_NUMBER}|\w+)'
)
_CURE = re.compile(
    r"(?:Set|Give|Use|Add|Raise|Lower|Remove|Check|Try|Choose|Enter|Put|Leave|Compare|Run|Name|"
    r"Change|Extend|Repeat|Fill|For these speeds give|To make it, set|They need|"
    r"To compare designs|A point needs a role|If it is at sea, give|An \[unconfirmed\] table)\b"
)
_CLAUSE_OF_CURE = re.compile(r"[;:] (?:(?:give|set|try|use) [^.]*|--.*|0 gives none)(?=\.$)")
_OF_THE_PROGRAM = re.compile(r"Overrides: |From .*: .*=|\d+ of \d+ cases were taken from ")
_LABEL = re.compile(
    f"(?:{'|'.join(map(re.escape, sorted(CRITERIA, key=len, reverse=True)))})(?: \\([^()]*\\))?"
)
_UNITS = {
    "_m3_s": "m³/s", "_m_s2": "m/s²", "_m_s": "m/s", "_g_kwh": "g/kWh", "_m2": "m²", "_m3": "m³",
    "_m": "m", "_kg": "kg", "_kn": "kn", "_kw": "kW", "_pa": "Pa", "_deg": "degrees", "_s": "s",
    "_h": "h", "_min": "min", "_hz": "Hz", "_g": "g", "_percent": "%",
}  # fmt: skip
_WORDS = {
    "acc_x": "fore-and-aft acceleration",
    "acc_y": "lateral acceleration",
    "acc_z": "vertical acceleration",
    "at_m": "position",
    "design_hs_m": "significant wave height",
    "design_tp_s": "peak period",
    "exposure_h": "time on board",
    "fuel_g_kwh": "fuel consumption",
    "gamma": "peak enhancement factor",
    "gyradii_m": "set of radii of gyration",
    "hs_m": "significant wave height",
    "inlet_m": "position of the inlet",
    "lateral_with_gravity": "convention",
    "lcg_m": "centre of gravity, from the stern,",
    "heel_yaw_limit": "limit on that moment",
    "max_hs_m": "limit on the wave height",
    "max_wind_m_s": "limit on the wind",
    "required_percent": "required operability",
    "tcg_m": "centre of gravity, to port,",
    "tp_s": "peak period",
    "vcg_m": "height of the centre of gravity",
}
_SYMBOLS = {"Hs": "significant wave height", "Tp": "peak period", "Fn": "Froude number"}


def plain(text: str) -> str:
    """A message for a reader who has no input files. It is empty if it only concerns those."""
    if _OF_THE_PROGRAM.match(text):
        return ""
    text = text.replace(NO_CATEGORY, "the vessel's category is not given")
    text = re.sub(r"""(?:the point )?(["'])cog\1""", f"the {point_name('cog')}", text)
    text = re.sub(r": the runs differ in .*?(?=\. [A-Z])", "", text)  # a list of keys
    names: dict[int, str] = {}

    def set_aside(found: re.Match[str]) -> str:
        names[mark := _FIRST_MARK + len(names)] = found[0]
        return chr(mark)

    kept = []
    for n, sentence in enumerate(_SENTENCE_END.split(re.sub(_QUOTED, set_aside, text))):
        if not (n and _CURE.match(sentence)):
            words = _in_words(_CLAUSE_OF_CURE.sub("", sentence))
            kept.append(words if words[:1] == sentence[:1] else capital(words))
    return " ".join(kept).translate(names)


def each_once(texts: Iterable[str]) -> list[str]:
    """The messages in plain words. Those that differ only in their figures become one."""
    return [
        re.sub(_RANGE, _narrowed, text) for text in with_ranges(filter(None, map(plain, texts)))
    ]


def _narrowed(found: re.Match[str]) -> str:
    """A range whose ends agree to three digits is one figure."""
    return found[1] if number(float(found[1])) == number(float(found[2])) else found[0]


def _in_words(sentence: str) -> str:
    sentence = _LABEL.sub(lambda found: cause(found[0]), sentence)
    sentence = re.sub(_COORDINATE, lambda found: f"{found[2]} m {_AXES[found[1]]}", sentence)
    sentence = re.sub(_POSITION, _position, sentence)
    sentence = re.sub(_STAMP, lambda found: f"{moment(found[0])} UTC", sentence)
    sentence = re.sub(r"\b\d(?:\.\d+)?e\+0\d\b", lambda found: f"{float(found[0]):.0f}", sentence)
    sentence = _SETTING.sub(_setting, sentence)
    sentence = re.sub(rf"{_TABLE} (?P<key>{_KEY})", _key_alone, sentence)
    sentence = re.sub(
        _TABLE, lambda m: f"the {m['table'].replace('_', ' ').replace('.', ' ')}", sentence
    )
    sentence = re.sub(
        _KEY, lambda m: f"the {_named(m[0])[0]}" if m[0] in _keys() else m[0], sentence
    )
    sentence = re.sub(r"\b(a|an|the|no|its|own|\w+'s?) the ", r"\1 ", sentence, flags=re.IGNORECASE)
    sentence = re.sub(r"(\w+s') an? ", r"\1 ", sentence)
    sentence = re.sub(r"\b(Hs|Tp|Fn)(?= \d)", lambda found: _SYMBOLS[found[0]], sentence)
    sentence = re.sub(r"\bHs(?= is )", f"the {_SYMBOLS['Hs']}", sentence)
    return re.sub(r"(?<=\d) L\b", " lengths", sentence).replace("`", "")


def _position(found: re.Match[str]) -> str:
    lead = {"at": "at", "at_m =": "a position at", "inlet_m =": "an inlet at"}[found[1]]
    x, y, z = map(float, found.groups()[1:])
    side = f"{number(abs(y))} m to {'port' if y > 0 else 'starboard'}" if y else "on the centreline"
    height = f"{number(abs(z))} m {'below' if z < 0 else 'above'} the baseline"
    return f"{lead} {number(x)} m from the stern, {side} and {height}"


def _key_alone(found: re.Match[str]) -> str:
    """A key needs no mention of its table."""
    return found["key"] if found["key"] in _keys() else found[0]


def _setting(found: re.Match[str]) -> str:
    (words, unit), value = _named(found["key"]), found["value"].replace("[", "(").replace("]", ")")
    return f"{'an' if words[0] in 'aeiou' else 'a'} {words} of {value} {unit}".rstrip()


def _named(key: str) -> tuple[str, str]:
    """The words for a key, and its unit."""
    suffix = next(filter(key.endswith, _UNITS), "")
    return _WORDS.get(key, key.removesuffix(suffix).replace("_", " ")), _UNITS.get(suffix, "")


@cache
def _keys() -> frozenset[str]:
    """The keys that are not words by themselves."""

    def of(table: type[Table]) -> Iterator[str]:
        yield from table.model_fields
        yield from (key for own in table.__subclasses__() for key in of(own))

    return frozenset(key for key in (*of(Table), *_WORDS) if "_" in key)
