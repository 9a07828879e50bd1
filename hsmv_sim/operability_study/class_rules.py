"""The vertical acceleration for which class rules have a fast craft designed, in g.

It is that of the centre of gravity in head seas, as the mean of the highest hundredth of the peaks.
The rules themselves were not at hand: DNV's least value (2011) and ABS's formula were read in
secondary sources, and no source confirms DNV's formula for a given sea.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.vessel.polygons import chains_below
from hsmv_sim.vessel.vessel import Vessel

FAST = 3.0  # the speed in knots over the root of the length in metres, from which a craft is fast
DEADRISE_DEG = (10.0, 30.0)  # the formulas take no less and no more
LEAST_TRIM_DEG = 4.0
_SUBMERGED = 1.5  # a hull this much wider below the water than at it is that of a SWATH


@dataclass(frozen=True)
class Particulars:
    """What the formulas need to know of a craft.

    beam : the sum of the hulls' waterline breadths amidships, m.
    deadrise_deg : at the centre of gravity.
    unlike : the kind of craft, if it is none that the formulas are for.
    """

    length: float
    beam: float
    tonnes: float
    deadrise_deg: float
    hulls: int = 1
    unlike: str | None = None

    @classmethod
    def of(cls, vessel: Vessel) -> "Particulars | None":
        """Measure the vessel at rest; None if no hull cuts the water amidships."""
        if not vessel.lines.hulls:
            return None
        middle = _wet_sections(vessel, float(np.mean(vessel.buoyancy.waterline_x)))
        beams = [abs(float(own[-1, 0] - own[0, 0])) for own in middle]
        if not sum(beams):
            return None
        deadrise = vessel.spec.planing.deadrise_deg
        if deadrise is None:
            sections = _wet_sections(vessel, float(vessel.cog[0])) or middle
            deadrise = _deadrise_deg(max(sections, key=lambda own: float(np.ptp(own[:, 0]))))
        widths = sum(float(np.ptp(own[:, 0])) for own in middle)
        hulls = max(len(_wet_sections(vessel, x)) for x in vessel.lines.x[1::3])
        kinds = {
            "a craft with an air cushion": vessel.cushion is not None,
            "a craft with foils or fins": bool(vessel.spec.foil),
            "a craft with more than two hulls": hulls > 2,
            "a craft with submerged hulls": widths > _SUBMERGED * sum(beams),
        }
        unlike = next((kind for kind, holds in kinds.items() if holds), None)
        return cls(vessel.length, sum(beams), vessel.mass / 1000, deadrise, len(middle), unlike)

    def speed_ratio(self, knots: float) -> float:
        return knots / math.sqrt(self.length)

    def _impact(self, knots: float) -> float:
        """The factor that both formulas for fast craft share."""
        deadrise = float(np.clip(self.deadrise_deg, *DEADRISE_DEG))
        return (50 - deadrise) * (knots * self.beam) ** 2 / self.tonnes

    def dnv_g(self, knots: float, hs: float) -> float:
        if (ratio := self.speed_ratio(knots)) < FAST:
            return 6 * hs / self.length * (0.85 + 0.35 * ratio)
        return (hs / self.beam + 0.084) * self._impact(knots) / 1650

    def dnv_least_g(self, knots: float, service_factor: float) -> float:
        """DNV's least design acceleration, whatever the sea."""
        ratio = min(self.speed_ratio(knots), FAST)
        return max(float(3.2 * service_factor * ratio / self.length**0.76), 1.0)

    def abs_g(self, knots: float, hs: float, trim_deg: float = LEAST_TRIM_DEG) -> float:
        found = 0.0078 * (12 * hs / self.beam + 1) * trim_deg * self._impact(knots) / 1000
        return min(found, 1.39 + 0.256 * self.speed_ratio(knots))


def _wet_sections(vessel: Vessel, x: float) -> list[Array]:
    """The wetted outlines, (points, 2) each, of the strip nearest to `x`. The water is z = 0."""
    lines = vessel.lines
    strip = int(np.abs(lines.x - x).argmin())
    loops = (loop for hull in lines.hulls for loop in hull.sections[strip])
    ahead = lines.x[strip] - lines.midship_x
    return [own for loop in loops for own in chains_below(vessel.rest.upright(loop, ahead))]


def _deadrise_deg(outline: Array) -> float:
    """The slope from the keel to the bottom half way out to each side: exact for a V."""
    (y0, z0), (y1, z1) = outline[:-1].T, outline[1:].T
    quarter, rises = float(np.ptp(outline[:, 0])) / 4, []
    for y in outline[:, 0].min() + quarter * np.array([1, 3]):
        cut = (y0 <= y) != (y1 <= y)
        heights = z0[cut] + (y - y0[cut]) / (y1[cut] - y0[cut]) * (z1[cut] - z0[cut])
        rises.append(heights.min(initial=0.0) - outline[:, 1].min())
    return math.degrees(math.atan2(float(np.mean(rises)), quarter))


def design_accelerations(
    craft: Particulars | None, knots: float, hs: float, trim_deg: float, service_factor: float
) -> dict[str, Any]:
    """The rules' figures at one row of a permit, and whether each is within its range."""
    if craft is None:
        figures = dict.fromkeys(("dnv_g", "dnv_least_g", "abs_g"))
        return figures | {"dnv_applies": False, "abs_applies": False}
    planes = craft.hulls == 1 and craft.speed_ratio(knots) >= FAST
    return {
        "dnv_g": craft.dnv_g(knots, hs),
        "dnv_least_g": craft.dnv_least_g(knots, service_factor),
        "abs_g": craft.abs_g(knots, hs, max(trim_deg, LEAST_TRIM_DEG)),
        "dnv_applies": craft.unlike is None,
        "abs_applies": craft.unlike is None and planes,
    }


def rule_notes(craft: Particulars | None, service_factor: float) -> list[dict[str, Any]]:
    """For each rule: how far its formula is confirmed, what it was given, and its range."""
    dnv = "DNV's formula is unconfirmed: it could not be checked against the rules."
    american = "ABS's formula was read at second hand, and not checked against the rules."
    if craft is None:
        dnv, american = (
            f"{own} It needs a hull, and has no value here." for own in (dnv, american)
        )
    else:
        deadrise = float(np.clip(craft.deadrise_deg, *DEADRISE_DEG))
        dnv += (
            f" It is given a length of {craft.length:.3g} m, a waterline breadth amidships of "
            f"{craft.beam:.3g} m for all hulls together, {craft.tonnes:.4g} t and a deadrise of "
            f"{deadrise:.0f}°"
        )
        if deadrise != craft.deadrise_deg:
            dnv += f", the nearest that it takes to the hull's {craft.deadrise_deg:.0f}°"
        dnv += (
            f". Its least design value, read at second hand, has a service factor of "
            f"{service_factor:g}, {'as for' if service_factor == 1 else 'against 1 for'} "
            "a passenger craft."
        )
        american += (
            f" It is given the same, and the running trim or at least {LEAST_TRIM_DEG:g}°. It "
            "describes a planing monohull, so it is marked for other craft and below "
            f"{FAST * math.sqrt(craft.length):.0f} kn."
        )
        dnv += f" It is not meant for {craft.unlike}, as this is." * (craft.unlike is not None)
    texts = {"DNV": dnv, "ABS": american}
    return [{"name": name, "confirmed": False, "text": text} for name, text in texts.items()]
