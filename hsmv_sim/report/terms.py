"""The abbreviations and terms of the trade, of which a report explains those that it uses."""

import re

from hsmv_sim.report.content import Grid

# For each term: the pattern that finds it, if that is not the term itself, and what it means.
_TERMS = {
    "2.5D theory": ("2\\.5D", "A theory of fast slender hulls, in which the waves made at each "
        "cross-section act on those behind it."),
    "95 % interval": ("interval", "The range in which the true value lies, 19 times in 20, given "
        "that only a sample of the sea was met. It does not include the errors of the method."),
    "A(8)": ("", "The day's exposure to vibration, as the steady level that would give it in 8 h."),
    "ABS": ("", "American Bureau of Shipping, a classification society."),
    "broaching": ("[Bb]roach\\w*", "Being swung off course by a sea from astern, against the helm."),
    "CO₂": ("", "Carbon dioxide."),
    "deck wetness": ("[Dd]eck wetness", "The sea rising above the edge of the deck."),
    "DNV": ("", "Det Norske Veritas, a classification society."),
    "EU, EC": ("EU|EC", "European Union, and the European Community before it."),
    "Froude number": ("", "The speed over the square root of gravity times length. Hulls of any "
        "size behave alike at the same number."),
    "g": ("", "The acceleration of gravity, 9.81 m/s²."),
    "heave, roll, pitch": ("[Hh]eave|[Rr]oll|[Pp]itch", "The vessel's rise and fall, its leaning "
        "from side to side, and its nodding."),
    "Hs": ("Hs|[Ss]ignificant wave height", "Significant wave height: the mean height of the "
        "highest third of the waves, as forecasts give it. Single waves reach nearly twice that."),
    "HSC Code": ("HSC", "The International Code of Safety for High-Speed Craft."),
    "Hz": ("", "Hertz: cycles a second."),
    "IMO": ("", "International Maritime Organization."),
    "ISO": ("", "International Organization for Standardization."),
    "ITTC": ("", "International Towing Tank Conference."),
    "JONSWAP": ("", "The wave spectrum of the Joint North Sea Wave Project, for a growing sea."),
    "kn": ("", "Knots: nautical miles an hour."),
    "linear model": ("[Ll]inear (?:model|estimates?)", "A quick calculation that takes the motions "
        "as proportional to the wave height. It leaves out slams and capsizes."),
    "MII": ("", "Motion-induced interruption: a person must hold on or step to keep their balance."),
    "MSDV": ("", "Motion sickness dose value, which grows with the motion and the time on board."),
    "MSI": ("", "Motion sickness incidence: the share of people who vomit."),
    "MTVV": ("", "Maximum transient vibration value: the worst second of weighted vibration."),
    "NATO, STANAG": ("NATO|STANAG", "The North Atlantic Treaty Organization, and one of its "
        "standardization agreements."),
    "nmi": ("", "Nautical miles, of 1,852 m."),
    "NORDFORSK": ("", "The Nordic co-operative organisation for applied research, whose limits "
        "for seakeeping are in wide use."),
    "peak period": ("[Pp]eak periods?|Tp", "The period (Tp) of the waves that carry most energy, as "
        "seen from a fixed point."),
    "RMS": ("", "Root mean square: the typical size of a quantity that swings about its mean. "
        "Peaks are often three or four times as large."),
    "slam": ("[Ss]lam\\w*", "A blow from the sea as the hull comes down on it."),
    "surf-riding": ("[Ss]urf-riding", "Being carried along on the face of a wave from astern."),
    "surge, sway, yaw": ("[Ss]urge|[Ss]way|[Yy]aw", "The vessel's motion fore and aft, its motion "
        "sideways, and the swinging of its heading."),
    "UTC": ("", "Coordinated Universal Time."),
    "VDV": ("", "Vibration dose value: a measure of vibration that stresses shocks."),
    "weighted": ("[Ww]eighted", "Filtered so that each frequency counts as people feel it."),
}  # fmt: skip


def terms_in(text: str) -> Grid:
    """Explain the terms that occur in `text`."""
    rows = [
        [term, meaning]
        for term, (pattern, meaning) in _TERMS.items()
        if re.search(rf"(?<![\w/])(?:{pattern or re.escape(term)})(?![\w/])", text)
    ]
    return Grid("", ("term", "meaning"), rows)
