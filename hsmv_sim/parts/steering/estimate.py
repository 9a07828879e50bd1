"""The rudders that are assumed for a vessel whose file gives it no steering."""

import math

import numpy as np

from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.hull.part import LEAST_MODELLED
from hsmv_sim.parts.steering.fitting import ASPECT_RATIO
from hsmv_sim.parts.steering.schema import RudderSpec
from hsmv_sim.vessel.lines import HullLines
from hsmv_sim.vessel.polygons import chains_below
from hsmv_sim.vessel.vessel import Vessel

_COVER = 0.25  # the least water over a blade at rest, in spans


def estimated_rudders(craft: OperatingPoint, factor: float = 1.0) -> list[RudderSpec]:
    """Return one rudder behind each propeller, or else one at the stern of each main hull.

    Together they have `factor` times the area of Det Norske Veritas' rule, L T (1 + 25 (B / L)²)
    / 100 for each of those hulls (quoted, not confirmed).
    """
    vessel, spec = craft.vessel, craft.vessel.spec
    lengths = {hull: len(_immersed(vessel, hull)) for hull in vessel.lines.hulls}
    mains = [hull for hull, own in lengths.items() if own > 0.9 * max(lengths.values())]
    count = len(spec.propeller or mains)
    area = factor * sum(_rule_area(vessel, hull) for hull in mains) / count
    span = math.sqrt(ASPECT_RATIO * area)
    chord, highest = area / span, vessel.rest.draught - (0.5 + _COVER) * span
    if spec.propeller:
        places = [np.add(each.at_m, (-chord, 0.0, 0.0)) for each in spec.propeller]
    else:
        places = [_at_stern(vessel, hull, span) for hull in mains]
    if spec.foil and (spec.control.flying_height_m is not None or craft.afloat < LEAST_MODELLED):
        highest = min(highest, min(foil.at_m[2] for foil in spec.foil) + _COVER * span)
    return [
        RudderSpec(at_m=(x, y, min(z, highest)), area_m2=max(area, 1e-6), span_m=max(span, 1e-3))
        for x, y, z in places
    ]


def _immersed(vessel: Vessel, hull: HullLines) -> list[tuple[float, np.ndarray]]:
    """Return the x and the wetted outline at rest, of each section that has one."""
    waterline, found = np.array([0.0, vessel.rest.draught]), []
    for x, loops in zip(vessel.lines.x, hull.sections, strict=True):
        if chains := [chain for loop in loops for chain in chains_below(loop - waterline)]:
            found.append((float(x), np.vstack(chains) + waterline))
    return found


def _rule_area(vessel: Vessel, hull: HullLines) -> float:
    points = np.vstack([own for _, own in _immersed(vessel, hull)])
    draught, beam = vessel.rest.draught - points[:, 1].min(), np.ptp(points[:, 0])
    return float(vessel.length * draught * (1 + 25 * (beam / vessel.length) ** 2) / 100)


def _at_stern(vessel: Vessel, hull: HullLines, span: float) -> tuple[float, float, float]:
    """Return the centre of a blade that hangs under a transom, or behind a pointed stern."""
    sections = _immersed(vessel, hull)
    (x, stern), beam = sections[0], max(np.ptp(own[:, 0]) for _, own in sections)
    blunt = min(2 * np.ptp(stern[:, 0]) / beam, 1.0)
    y = (stern[:, 0].min() + stern[:, 0].max()) / 2
    return x, float(y), float(stern[:, 1].min() + (0.5 - blunt) * span)
