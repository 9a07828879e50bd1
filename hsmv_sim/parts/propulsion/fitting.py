"""Put the propulsors aboard: one entry for each, named, with a point where it takes its water."""

import numpy as np

from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.display import position
from hsmv_sim.parts.propulsion.inflow import layer_at
from hsmv_sim.parts.propulsion.schema import PropulsorSpec, WaterjetSpec
from hsmv_sim.parts.propulsion.waterjet import Waterjet
from hsmv_sim.schema import given
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.mounting import bottom_at, named, with_image
from hsmv_sim.vessel.schema import PointSpec, VesselSpec
from hsmv_sim.vessel.vessel import Vessel

Triple = tuple[float, float, float]

_INLET_AHEAD = 7.0  # the default distance of the inlet ahead of the nozzle, in jet diameters


def fit(vessel: Vessel) -> VesselSpec:
    """Return the vessel's keys with every propulsor listed, its inlet placed, and a point there."""
    spec, lines, rest = vessel.spec, vessel.lines, vessel.rest
    points = {point.name: point for point in spec.point}
    fitted: dict[str, list[PropulsorSpec]] = {"waterjet": [], "propeller": []}
    for kind, entries in (("waterjet", spec.waterjet), ("propeller", spec.propeller)):
        for entry, label in named(kind, entries):
            if isinstance(entry, WaterjetSpec) and entry.jet_diameter_m is None:
                entry = entry.model_copy(update={"jet_diameter_m": _diameter(vessel, entry, label)})
            if isinstance(entry, WaterjetSpec) and entry.inlet_m is None:
                entry = entry.model_copy(update={"inlet_m": _inlet(entry, lines, label)})
            for each in with_image(entry, label):
                place = intake(each)
                if (height := rest.height(np.array(place), lines.midship_x)) >= 0:
                    raise InputError(
                        f"{label} takes its water {height:.3g} m above the surface at rest. Lower "
                        "it; z is measured up from the baseline."
                    )
                if each.name in points:
                    raise InputError(f"{label}: the name {each.name!r} is taken. Choose another.")
                points[each.name] = PointSpec(name=each.name, at_m=place, role="inlet")
                fitted[kind].append(each)
    idle = type(spec.engine)(reversing_time_s=spec.engine.reversing_time_s)
    if not any(fitted.values()) and spec.engine != idle:
        raise InputError("[engine] drives nothing. Add a [[waterjet]] or a [[propeller]].")
    update = {kind: tuple(entries) for kind, entries in fitted.items()}
    return spec.model_copy(update={**update, "point": tuple(points.values())})


def intake(propulsor: PropulsorSpec) -> Triple:
    """Return where a propulsor takes in its water, in vessel axes."""
    inlet = propulsor.inlet_m if isinstance(propulsor, WaterjetSpec) else None
    return inlet or propulsor.at_m


def installed(vessel: Vessel, jet: WaterjetSpec) -> Waterjet:
    """Return a waterjet at its height above the water, and behind its stretch of the hull."""
    height = float(vessel.rest.height(np.array(jet.at_m), vessel.lines.midship_x))
    return Waterjet(jet, vessel.density, max(height, 0.0), layer_at(vessel, intake(jet)))


def _diameter(vessel: Vessel, jet: WaterjetSpec, label: str) -> float:
    """Return the assumed diameter of a waterjet, for its share of the engines' power."""
    from hsmv_sim.parts.propulsion.sizing import sized, top_speed

    spec, unit = vessel.spec, installed(vessel, jet)
    if spec.engine.power_kw is None:
        raise InputError(
            f"{label} has no size. Give jet_diameter_m, or [engine] power_kw to size it for."
        )
    if jet.design_speed_kn is None and (spec.control.flying_height_m or not spec.hull):
        raise InputError(
            f"{label} has no size, and the top speed of a craft that runs clear of the water is "
            "not estimated. Give jet_diameter_m or design_speed_kn."
        )
    units = (*spec.waterjet, *spec.propeller)
    share = jet.power_share / sum(each.power_share * (1 + each.mirror) for each in units)
    power = 1e3 * spec.engine.power_kw * spec.engine.transmission_efficiency
    speed = KNOT * (jet.design_speed_kn or 0.0) or top_speed(vessel, unit, power, share)
    diameter = max(float(f"{2 * sized(unit, speed, share * power).radius:.3g}"), 1e-3)
    note(
        f"The jet of {jet.name!r} is assumed to be {diameter:g} m across, which suits "
        f"{share * spec.engine.power_kw:.4g} kW at {speed / KNOT:.3g} kn. Set jet_diameter_m to "
        "change it."
    )
    return diameter


def _inlet(jet: WaterjetSpec, lines: Lines, label: str) -> Triple:
    """Return the assumed place of a waterjet's inlet: on the bottom, ahead of the nozzle."""
    x, y = jet.at_m[0] + _INLET_AHEAD * given(jet.jet_diameter_m), jet.at_m[1]
    if (bottom := bottom_at(lines, x, y)) is None:
        raise InputError(
            f"{label}: there is no hull at x = {x:.4g} m, y = {y:.4g} m to hold its inlet. Correct "
            "at_m, or give inlet_m."
        )
    place = (float(x), y, bottom)
    note(
        f"The inlet of {jet.name!r} is assumed on the bottom, {_INLET_AHEAD:g} jet diameters ahead "
        f"of the nozzle, at {position(place)}. Set inlet_m to move it."
    )
    return place
