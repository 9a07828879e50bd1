"""How far the validation says to trust a result, for each kind of craft.

The sentences follow docs/validation.md. A test holds `SCORES` to the recorded results.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hsmv_sim.calm_water.chine import measure_chines
from hsmv_sim.calm_water.planing_onset import planing_weight
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import quiet
from hsmv_sim.parts.hull.validity import SLAMMING_FROUDE
from hsmv_sim.report.content import Items, Section
from hsmv_sim.vessel.vessel import Vessel


class Score(NamedTuple):
    case: str
    name: str
    percent: int


_PLANING, _BEFORE_PLANING = "V/√L 4 and 6, mean peak at the", "V/√L 2, mean peak at the"
SCORES = {
    "cat_heave": Score("delft_head", "heave, mean absolute error", 10),
    "cat_pitch": Score("delft_head", "pitch, mean absolute error", 8),
    "cat_peak": Score("delft_head", "heave peak's height, Fn 0.75, tested waves", -12),
    "cat_oblique": Score("delft_oblique", "heave, mean absolute error, all runs", 22),
    "mono_heave": Score("wigley_motions", "heave, mean absolute error", 6),
    "mono_pitch": Score("wigley_motions", "pitch, mean absolute error", 11),
    "ferry_acceleration": Score("mestral", "RMS vertical acceleration, error", -5),
    "ferry_pitch": Score("mestral", "RMS pitch, error", -47),
    "planing_centre": Score("fridsma_irregular", f"{_PLANING} CG, median error", 19),
    "planing_bow": Score("fridsma_irregular", f"{_PLANING} bow, median error", 16),
    "planing_bias": Score("fridsma_irregular", f"{_PLANING} bow, median bias", -12),
    "planing_regular": Score("fridsma_regular", "V/√L 4 and 6, peak at the CG, median bias", -19),
    "chine_error": Score("fridsma_irregular", f"{_BEFORE_PLANING} bow, median error", 25),
    "chine_bias": Score("fridsma_irregular", f"{_BEFORE_PLANING} bow, median bias", -21),
    "ses_first": Score("ses_35m", "first natural frequency, error", -14),
    "ses_second": Score("ses_35m", "second natural frequency, error", 9),
    "ses_book": Score(
        "ses", "Table 5.2 at his speeds: RMS acceleration, mean absolute difference", 27
    ),
}
# The Froude numbers at which the motions of each kind of craft were compared with a tank's.
TESTED = {"monohull": (0, 0.41), "catamaran": (0.3, 0.75), "planing boat": (0.6, 1.79)}
_FINDINGS = {
    "monohull": (
        "For monohulls, the simulator has been compared with towing-tank tests. On slender models "
        "in head seas, its mean error was {mono_heave} of the wave's amplitude in heave, and "
        "{mono_pitch} of the wave's slope in pitch. For one fast ferry, whose lines had to be "
        "assumed, the vertical acceleration was {ferry_acceleration} and the pitch {ferry_pitch}."
    ),
    "catamaran": (
        "For catamarans, the simulator has been compared with towing-tank tests of one hull. In "
        "head seas, its mean error was {cat_heave} of the wave's amplitude in heave, and "
        "{cat_pitch} of the wave's slope in pitch; at the highest speed the worst heave was "
        "{cat_peak}. In a second tank, with head and bow seas, the error in heave was "
        "{cat_oblique}."
    ),
    "planing boat": (
        "For planing boats, the simulator has been compared with towing-tank tests in head seas, "
        "of simple hulls with 10° to 30° of deadrise. In irregular seas, the mean peak of "
        "acceleration was typically out by {planing_centre} at the centre of gravity and by "
        "{planing_bow} at the bow, where it tended to be {planing_bias}. In regular waves, the "
        "peak at the centre of gravity tended to be {planing_regular}."
    ),
    "surface effect ship": (
        "For surface effect ships, the size of the motions has not been checked against any "
        "measurement, so take the figures as estimates. Against the trials of one ship, the "
        "cushion's first natural frequency was {ses_first} and its second {ses_second}. The "
        "accelerations differ by {ses_book} on average from a published calculation."
    ),
    "hydrofoil": (
        "For hydrofoils, the motions have not been checked against any measurement, so take the "
        "figures as estimates. Only the steady forces on one strut and one foil have been."
    ),
    "multihull": (
        "For vessels of three or more hulls, the motions have not been checked against any "
        "measurement, so take the figures as estimates. The method has been checked on monohulls "
        "and on one catamaran."
    ),
}
_EARLY_SLAMS = (
    "On hard-chine models that were not yet planing, the peaks of acceleration at the bow were "
    "typically out by {chine_error}, and tended to be {chine_bias}."
)
_SIGNED = {name for name, score in SCORES.items() if score.percent < 0} | {"ses_second"}
_FIGURES = {
    name: f"{abs(percent)} %" + f" too {'low' if percent < 0 else 'high'}" * (name in _SIGNED)
    for name, (_, _, percent) in SCORES.items()
}
_MOSTLY = 0.5  # the share of the hull's forces from which a vessel counts as planing


def kind_of(vessel: Vessel, speed_kn: float) -> str:
    """The kind of craft that a vessel is at this speed, as the validation tells them apart."""
    hulls = len(vessel.lines.hulls)
    if vessel.cushion is not None:
        return "surface effect ship"
    if vessel.spec.foil and (not hulls or vessel.spec.control.flying_height_m is not None):
        return "hydrofoil"
    if hulls > 1:
        return "catamaran" if hulls == 2 else "multihull"
    with quiet():
        return "planing boat" if planing_weight(vessel, speed_kn * KNOT) >= _MOSTLY else "monohull"


def trust(
    vessels: Sequence[Vessel],
    speeds_kn: Sequence[float],
    headings_deg: Sequence[float],
    *,
    paired: bool = False,
) -> Section:
    """Say what has been checked of such vessels, and what in this case goes beyond that.

    paired : whether each vessel has one speed of its own, and not all of them.
    """
    found: dict[str, list[float]] = {}
    limits = []
    for n, vessel in enumerate(vessels):
        own = [speeds_kn[n]] if paired else speeds_kn
        for speed in sorted({min(own), max(own)}):
            kind, froude = kind_of(vessel, speed), speed * KNOT / math.sqrt(GRAVITY * vessel.length)
            if kind != "monohull" or kind_of(vessel, max(own)) == kind:
                found.setdefault(kind, []).append(froude)  # A boat that planes is told as such.
            if kind == "monohull" and froude >= SLAMMING_FROUDE and measure_chines(vessel):
                limits.append(_EARLY_SLAMS.format(**_FIGURES))
        limits += _unmeasured_parts(vessel)
    limits = [*_beyond_the_tests(found), *limits, *_unmeasured_seas(headings_deg)]
    limits.append(
        "The comparisons were not blind tests, so expect larger errors on other hulls. A result "
        "that is nearer to its limit than these errors could lie on either side of it."
    )
    findings = [_FINDINGS[kind].format(**_FIGURES) for kind in found]
    return Section("How far to trust it", [*findings, Items(limits)])


def _beyond_the_tests(found: dict[str, list[float]]) -> Iterator[str]:
    for kind, froudes in found.items():
        low, high = TESTED.get(kind, (0, math.inf))
        worst = max(froudes) if max(froudes) > high else min(froudes)
        if not low <= round(worst, 2) <= high:
            yield (
                f"This vessel goes {'faster' if worst > high else 'slower'} for its length than "
                f"the {kind}s in the tank: its Froude number is {worst:.2f}, and theirs {low:g} to "
                f"{high:g}."
            )


def _unmeasured_parts(vessel: Vessel) -> Iterator[str]:
    spec = vessel.spec
    if (spec.surfaces and spec.control.gains != "off") or spec.gyro:
        yield "The effect of stabilisers and ride control has not been checked by measurement."
    if spec.wetdeck:
        yield "Slams on the deck between the hulls are known only in their order of magnitude."


def _unmeasured_seas(headings_deg: Sequence[float]) -> Iterator[str]:
    off_the_bow = max((abs(heading % 360 - 180) for heading in headings_deg), default=0.0)
    if off_the_bow > 0:
        yield "Roll and sideways motions have been checked in few cases, and are less certain."
    if off_the_bow > 90:
        yield "Surf-riding, broaching and bow diving have not been checked by measurement."
