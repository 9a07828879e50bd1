"""The abbreviations and terms of the trade, of which a report explains those that it uses."""

import re

from hsmv_sim.report.content import Grid

_TERMS = {
    "2.5D theory": "A theory of fast slender hulls, in which the waves made at each cross-section "
    "act on those behind it.",
    "95 % interval": "The range in which the true value lies, 19 times in 20, given that only a "
    "sample of the sea was met. It does not include the errors of the method.",
    "A(8)": "The day's exposure to vibration, as the steady level that would give it in 8 hours.",
    "ABS": "American Bureau of Shipping, a classification society.",
    "broaching": "Being swung off course by a sea from astern, against the helm.",
    "cavitating, ventilated": "A foil losing lift, as vapour forms on it or air is drawn down it.",
    "CO₂": "Carbon dioxide.",
    "deadrise": "The angle at which the bottom rises from the keel, as a V.",
    "deck wetness": "The sea rising above the edge of the deck.",
    "DNV": "Det Norske Veritas, a classification society.",
    "EU, EC": "The European Union, and the European Community before it.",
    "Froude number": "Speed in proportion to the square root of the hull's length.",
    "g": "The acceleration of gravity, 9.81 m/s².",
    "heave, roll, pitch": "The vessel's rise and fall, its leaning to the side, and its nodding.",
    "HSC Code": "The International Code of Safety for High-Speed Craft.",
    "Hz": "Hertz: cycles a second.",
    "IMO": "International Maritime Organization.",
    "ISO": "International Organization for Standardization.",
    "ITTC": "International Towing Tank Conference.",
    "JONSWAP": "The wave spectrum of the Joint North Sea Wave Project, for a growing sea.",
    "kn": "Knots: nautical miles an hour.",
    "linear model": "A quick calculation that takes the motions as proportional to the wave "
    "height, and leaves out the blows of slams, and capsizes.",
    "metacentric height": "A measure of stability: the larger it is, the stiffer the vessel.",
    "NATO, STANAG": "The North Atlantic Treaty Organization, and one of its agreed standards.",
    "nmi": "Nautical miles, of 1,852 m.",
    "NORDFORSK": "A Nordic research body, whose limits on ships' motions are in wide use.",
    "peak period (Tp)": "The period of the waves with the most energy, seen from a fixed point.",
    "radii of gyration": "How widely the mass is spread about the centre of gravity.",
    "RMS": "Root mean square: the typical size of a motion. Its peaks are several times as large.",
    "saturation": "A fin, flap or louvre reaching the end of its travel, or its top speed.",
    "significant wave height (Hs)": "The mean of the highest third of the waves, as forecasts give "
    "it. Single waves reach nearly twice that.",
    "slam": "The hull coming down hard on the sea.",
    "strip theory": "The usual theory of ships' motions, which treats each cross-section alone.",
    "surf-riding": "Being carried along on the face of a wave from astern.",
    "surge, sway, yaw": "Motion fore and aft, motion sideways, and the swinging of the heading.",
    "UTC": "Coordinated Universal Time.",
}
# How a term is found, where its own words are not enough.
_PATTERNS = {
    "95 % interval": "interval",
    "broaching": r"broach\w*",
    "HSC Code": "HSC",
    "linear model": "linear (?:model|estimates?)",
    "saturation": "saturat(?:ion|ed)",
    "slam": r"slam\w*",
}
_FOR_THE_FIRST_PAGE = (
    *("Froude number", "g", "heave, roll, pitch", "ISO", "linear model", "NORDFORSK", "RMS"),
    "significant wave height (Hs)",
)


def terms_in(text: str) -> Grid:
    """Explain the terms that occur in `text`."""
    rows = [[term, meaning] for term, meaning in _TERMS.items() if _occurs(term, text)]
    return Grid("", ("term", "meaning"), rows)


def first_page_terms(text: str) -> list[tuple[str, str]]:
    """Those of the commonest terms that occur in `text`, for the foot of the first page."""
    used = (term for term in _FOR_THE_FIRST_PAGE if _occurs(term, text))
    return [(term.partition(" (")[0], _TERMS[term]) for term in used]


def _occurs(term: str, text: str) -> bool:
    """Whether a term, or one of the words that it lists, is used. It may start a sentence."""
    words = re.split(r", | \(", term.removesuffix(")") if " (" in term else term)
    pattern = _PATTERNS.get(term, "|".join(map(re.escape, words)))
    flags = re.IGNORECASE if len(term) > 3 and not term.isupper() else re.NOFLAG
    return bool(re.search(rf"(?<![\w/])(?:{pattern})(?!\w)", text, flags))
