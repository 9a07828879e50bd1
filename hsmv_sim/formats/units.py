"""The units that data files state, each with its value in SI units."""

import re
import unicodedata
from functools import lru_cache
from math import tau

from hsmv_sim.constants import KNOT, STANDARD_GRAVITY

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "day": 86400.0}
ACCELERATIONS = {
    "m/s2": 1.0,
    "g": STANDARD_GRAVITY,
    "mg": STANDARD_GRAVITY / 1000,
    "cm/s2": METRES["cm"],
    "ft/s2": METRES["ft"],
}

# Every spelling of a unit of length, with its key in `METRES`.
LENGTH_NAMES = {
    spelling: unit
    for unit, spellings in {
        "m": "m metre metres meter meters",
        "cm": "cm centimetre centimetres centimeter centimeters",
        "mm": "mm millimetre millimetres millimeter millimeters",
        "ft": "ft foot feet",
        "in": "in inch inches",
    }.items()
    for spelling in spellings.split()
}

# The units of each dimension, by the name that users type: its SI value (degrees for an angle),
# and a pattern of its spellings as `words_of` gives them.
_PER_S = r" ?(per |p)?(s|sec|second)"
_PER_S2 = rf"{_PER_S} ?(2|s|s 2|sq|squared)"
_METRE, _CM, _FOOT = "(m|met(er|re)s?)", "(cm|centimet(er|re)s?)", "(ft|foot|feet)"
_PER_H = r" ?(per |p)?(h|hr|hour)( ?1)?"
UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "length": {
        **{
            unit: (size, "|".join(name for name, own in LENGTH_NAMES.items() if own == unit))
            for unit, size in METRES.items()
        },
        "dm": (0.1, "dm|decimet(er|re)s?"),
        "fathom": (6 * METRES["ft"], "fm|fathoms?"),
    },
    "time": {
        "s": (SECONDS["s"], "s|secs?|seconds?|sek"),
        "ms": (SECONDS["ms"], "ms|msec|millis?|milli ?seconds?"),
        "us": (SECONDS["us"], "us|μs|usec|micros|micro ?seconds?"),
        "ns": (SECONDS["ns"], "ns|nanos|nano ?seconds?"),
        "min": (SECONDS["min"], "mins?|minutes?"),
        "h": (3600.0, "h|hrs?|hours?"),
        "day": (SECONDS["day"], "days?"),
    },
    "frequency": {"Hz": (1.0, "hz|hertz|s 1|1 s"), "rad/s": (1 / tau, f"rad{_PER_S}( ?1)?")},
    "speed": {
        "m/s": (1.0, f"{_METRE}{_PER_S}( ?1)?"),
        "kn": (KNOT, "kn|kts?|knts?|knots?|knoten|knop|noeuds?"),
        "km/h": (1 / 3.6, f"(km|kilomet(er|re)s?){_PER_H}|kph"),
        "mph": (0.44704, f"(m|mi|miles?){_PER_H}"),
        "cm/s": (METRES["cm"], f"{_CM}{_PER_S}( ?1)?"),
        "mm/s": (METRES["mm"], f"mm{_PER_S}( ?1)?"),
        "ft/s": (METRES["ft"], f"{_FOOT}{_PER_S}( ?1)?|fps"),
    },
    "acceleration": {
        "m/s2": (ACCELERATIONS["m/s2"], f"{_METRE}{_PER_S2}"),
        "g": (ACCELERATIONS["g"], "g|g ?s|g force"),
        "mg": (ACCELERATIONS["mg"], "mg|milli ?g"),
        "cm/s2": (ACCELERATIONS["cm/s2"], f"{_CM}{_PER_S2}|gal"),
        "ft/s2": (ACCELERATIONS["ft/s2"], f"{_FOOT}{_PER_S2}"),
    },
    "angle": {
        "deg": (1.0, "(decimal )?(deg|degs|degr|degrees?|grad|graden)( ?(t|true|n|m))?"),
        "rad": (360 / tau, "rad|radians?"),
    },
    "force": {
        "N": (1.0, "n|newtons?"),
        "kN": (1e3, "k ?n|kilo ?newtons?"),
        "kgf": (STANDARD_GRAVITY, "kgf?|kp"),
        "lbf": (4.4482216152605, "lbf?|lbs"),
    },
    "share": {"fraction": (1.0, "fraction|0 1|proportion"), "%": (0.01, "percent")},
    # These start or end like one of the others, and must not be taken for it.
    "other": {"other": (1.0, f"(deg|degrees?) ?([cfk]|celsius)|deg{_PER_S}|(m|cm|ft) 2")},
}


def words_of(text: str) -> list[str]:
    """The lower-case words and numbers of a text, with its degree and percent signs as words."""
    text = unicodedata.normalize("NFKC", re.sub("[°º˚]", " deg ", text))
    return re.findall(r"[^\W_]+", text.replace("%", " percent ").lower())


@lru_cache(maxsize=4096)
def units_spelled(words: tuple[str, ...]) -> dict[str, str]:
    """The unit that some words spell in each dimension: "kn" is both a speed and a force."""
    text = " ".join(words)
    return {
        dimension: name
        for dimension, units in UNITS.items()
        for name, (_, spellings) in units.items()
        if re.fullmatch(spellings, text)
    }


def unit_named(text: str, dimension: str) -> str | None:
    """The name in `UNITS` of the unit that a whole text spells, if it is of that dimension."""
    return units_spelled(tuple(words_of(text))).get(dimension)
