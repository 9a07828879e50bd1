"""What the unit of a spectral density means, however it is spelled."""

import re
import unicodedata
from collections import Counter
from math import pi, tau

from hsmv_sim.formats.units import LENGTH_NAMES, METRES, unit_named
from hsmv_sim.formats.waves.spectra.spectra import RHO_G

_FACTOR = re.compile(r"([/()])|([a-z]+)(-?\d)?")
_SYMBOLS = {"hz": "hz", "hertz": "hz", "j": "j", "joule": "j"}


def _powers(unit: str) -> dict[str, int]:
    """The power of each factor of a unit: m², s and rad⁻¹ in "(meter * meter) s/radian"."""
    text = unicodedata.normalize("NFKC", unit.replace("°", " deg")).lower().replace("−", "-")
    text = re.sub(r"\*\*|[\^{}]", "", re.sub(r"\bper\b", "/", text))
    powers, signs, divides = Counter[str](), [1], False
    for mark, word, power in _FACTOR.findall(text):
        sign = -signs[-1] if divides else signs[-1]
        if mark == "(":
            signs.append(sign)
        elif mark == ")":
            signs = signs[:-1] or signs
        elif word:
            named = unit_named(word, "angle") or unit_named(word, "time")
            symbol = LENGTH_NAMES.get(word) or _SYMBOLS.get(word) or named or word
            powers[symbol] += sign * int(power or 1)
        divides = mark == "/"
    return {symbol: power for symbol, power in powers.items() if power}


def readings(unit: str, is_directional: bool, is_angular: bool) -> list[float]:
    """The factors to m²/Hz, or to m²/Hz/degree, that a unit may stand for; none if it is unknown.

    Since a radian is often left out, "m2 s" may be per radian or per degree of direction; and on an
    axis of angular frequency, if `is_angular`, it may be per Hz or per rad/s.
    """
    powers = _powers(unit)
    radians, degrees = (abs(powers.pop(angle, 0)) for angle in ("rad", "deg"))
    per_hertz = abs(powers.pop("hz", 0)) == 1
    sizes = [size**2 for name, size in METRES.items() if powers == {name: 2} | _per(per_hertz)]
    if powers == {"j": 1, "m": -2} | _per(per_hertz):
        sizes = [1 / RHO_G]
    if not sizes or degrees > is_directional:
        return []
    angles = [1.0]
    if is_directional and not degrees:
        angles, radians = ([pi / 180], radians - 1) if radians else ([pi / 180, 1.0], 0)
    if radians > (not per_hertz):
        return []
    bands = [tau] if radians else [1.0, tau] if is_angular and not per_hertz else [1.0]
    return [sizes[0] * angle * band for angle in angles for band in bands]


def _per(per_hertz: bool) -> dict[str, int]:
    return {} if per_hertz else {"s": 1}
