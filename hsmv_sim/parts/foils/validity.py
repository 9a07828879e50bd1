"""Warnings about lifting surfaces that are outside their working range even in calm water."""

import numpy as np

from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import out_of_range, warn
from hsmv_sim.parts.foils.flight import take_off_speed, wanted_of_flaps
from hsmv_sim.parts.foils.schema import FoilSpec
from hsmv_sim.parts.foils.surfaces import Surfaces
from hsmv_sim.vessel.vessel import Vessel

_NEAR_STALL = 0.8
_UNBALANCED = 0.02  # as a share of the weight; for a moment, of the weight times L / 4


def check_flight(part: Surfaces) -> None:
    """Warn if the flaps cannot hold a craft at the height and trim that it is asked to fly at."""
    vessel = part.vessel
    if vessel.spec.control.flying_height_m is None or part.speed < take_off_speed(vessel):
        return
    missing = part.steady_force[2:5] - wanted_of_flaps(part)
    missing *= np.array([1.0, 4 / vessel.length, 4 / vessel.length]) / (vessel.mass * GRAVITY)
    if (worst := np.abs(missing).max()) > _UNBALANCED:
        warn(
            f"At {part.speed / KNOT:.3g} kn the flaps cannot hold the flying height and trim: "
            f"{worst:.0%} of the weight is unbalanced (limit {_UNBALANCED:.0%}), so the results "
            "are not those of a real craft. Change flying_height_m, flying_trim_deg, the speed or "
            "the foils' incidence, or give the flaps more travel."
        )
        out_of_range(f"the flaps leave {worst:.0%} of the weight unbalanced in calm water")


def check_foils(part: Surfaces, depth: float) -> None:
    """Warn of each foil that is dry, ventilates, cavitates, nearly stalls or nears the bottom."""
    if part.speed == 0:
        return
    at = f"In calm water at {part.speed / KNOT:.3g} kn"
    wet, lift = part.steady("wet"), np.abs(part.steady("lift_coefficient"))
    for s, spec in enumerate(part.layout.specs):
        if not isinstance(spec, FoilSpec):
            continue
        if wet[s] == 0:
            warn(
                f"{at} {spec.name!r} is out of the water. Check its at_m; z is up from the "
                "baseline."
            )
        elif part.steady("ventilated")[s]:
            warn(
                f"{at} {spec.name!r} draws air and loses lift. Lower its incidence, or raise "
                "ventilation_factor if it has fences."
            )
        elif part.steady("cavitating")[s]:
            warn(
                f"{at} {spec.name!r} cavitates, at a lift coefficient of {lift[s]:.2f}. Its lift "
                "is then only rough. Lower the speed, or make the foil thinner, larger or deeper."
            )
        elif spec.lift_table is None and lift[s] > _NEAR_STALL * spec.max_lift_coefficient * wet[s]:
            warn(
                f"{at} {spec.name!r} has a lift coefficient of {lift[s]:.2f}, and stalls at "
                f"{spec.max_lift_coefficient:g}. Give it more area or less incidence."
            )
        own = part.depths[part.layout.owner == s]
        if own.max() + spec.chord_m > depth:
            warn(
                f"{spec.name!r} runs {own.max():.3g} m down, within a chord of the bottom at "
                f"{depth:g} m, whose effect on lift is left out. Check depth_m."
            )


def check_take_off(vessel: Vessel, speed: float) -> None:
    """Warn if a craft that is meant to fly cannot do so at `speed`."""
    if vessel.spec.control.flying_height_m is None or speed == 0:
        return
    needed = take_off_speed(vessel)
    if speed < needed:
        warn(
            f"At {speed / KNOT:.3g} kn the foils cannot carry the {vessel.mass:.4g} kg, and the "
            f"craft is hullborne. Take-off would need {needed / KNOT:.3g} kn. To fly sooner, give "
            "the foils more area, incidence or flap."
        )
