"""Name, mirror and size the wetdecks of a vessel file, each with a point for its slams."""

import numpy as np

from hsmv_sim.constants import ATMOSPHERE, GRAVITY, HEAT_RATIO
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.parts.slamming.schema import WetdeckSpec
from hsmv_sim.parts.slamming.wetting import LEAST_SLOPE
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.mounting import named
from hsmv_sim.vessel.schema import PointSpec, VesselSpec
from hsmv_sim.vessel.vessel import Vessel

# The shortest time, over sqrt(L / g), in which a hull is taken to respond as a rigid body.
SHORTEST_IMPACT = 0.0125


def cushioning_time(width: float, density: float) -> float:
    """Return the time in which the air that a flat deck traps sets the water in motion.

    It is 1 / ω of the water under the deck on a spring of air (Bagnold 1939). The air fills the
    gap beside a wedge of 3°, the steepest that traps any (Chuang 1967).
    """
    air, water = width / 4 * LEAST_SLOPE, np.pi / 8 * width
    return float(np.sqrt(density * water * air / (HEAT_RATIO * ATMOSPHERE)))


def fit(vessel: Vessel) -> VesselSpec:
    """Return the vessel's keys with every wetdeck named and sized, and a point at its fore end."""
    spec, lines, rest = vessel.spec, vessel.lines, vessel.rest
    decks: list[WetdeckSpec] = []
    points, length = list(spec.point), float(lines.dx.sum())
    shortest = SHORTEST_IMPACT * float(np.sqrt(length / GRAVITY))
    for deck, label in named("wetdeck", spec.wetdeck):
        if deck.from_x_m < -0.2 * length or deck.to_x_m > 1.2 * length:
            raise InputError(
                f"{label} reaches from x = {deck.from_x_m:g} to {deck.to_x_m:g} m, and the hulls "
                f"from 0 to {length:.4g} m. Give metres from the aftmost point."
            )
        x = deck.to_x_m if deck.ramp_from_x_m is None else deck.ramp_from_x_m
        ends = np.array([[deck.from_x_m, deck.y_m, deck.z_m], [x, deck.y_m, deck.z_m]])
        if (clearance := rest.height(ends, lines.midship_x).min()) <= 0:
            raise InputError(
                f"{label}: z_m = {deck.z_m:g} lies {-clearance:.3g} m under water at rest. It is "
                f"the height above the baseline, and the draught is {rest.draught:.3g} m."
            )
        width = deck.width_m or _gap(deck, label, lines)
        rise_time = deck.rise_time_s or max(cushioning_time(width, vessel.density), shortest)
        sized = {"width_m": width, "rise_time_s": rise_time}
        sides = [(" port", abs(deck.y_m)), (" starboard", -abs(deck.y_m))]
        for side, y in sides if deck.mirror else [("", deck.y_m)]:
            name = f"{deck.name}{side}"
            if name in ("bow", "hull") or name in [p.name for p in points]:
                raise InputError(f"{label}: the name {name!r} is taken. Choose another.")
            decks.append(deck.model_copy(update={**sized, "name": name, "y_m": y, "mirror": False}))
            points.append(PointSpec(name=name, at_m=(x, y, deck.z_m), role="slam"))
    return spec.model_copy(update={"wetdeck": tuple(decks), "point": tuple(points)})


def _gap(deck: WetdeckSpec, label: str, lines: Lines) -> float:
    gaps = []
    for i in np.flatnonzero((lines.x > deck.from_x_m) & (lines.x < deck.to_x_m)):
        sides = []
        for start in (loop for hull in lines.hulls for loop in hull.sections[i]):
            end, z = np.roll(start, -1, axis=0), min(deck.z_m, start[:, 1].max() - 1e-6)
            cut = (start[:, 1] <= z) != (end[:, 1] <= z)
            share = (z - start[cut, 1]) / (end - start)[cut, 1]
            sides.append(start[cut, 0] + share * (end - start)[cut, 0] - deck.y_m)
        y = np.concatenate([np.zeros(0), *sides])
        if (y > 0).any() and (y < 0).any() and np.count_nonzero(y > 0) % 2 == 0:
            gaps.append(y[y > 0].min() - y[y < 0].max())
    if not gaps:
        raise InputError(f"{label} has no hull on each side of y_m = {deck.y_m:g}. Give width_m.")
    note(
        f"The width of {deck.name!r} is taken as the gap between the hulls, {np.median(gaps):.3g} "
        "m. Set [[wetdeck]] width_m to change it."
    )
    return float(np.median(gaps))
