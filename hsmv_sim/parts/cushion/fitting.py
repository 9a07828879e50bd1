"""Estimate what a vessel file leaves out of its cushion, and check the fans, places and seals."""

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import ATMOSPHERE, HEAT_RATIO
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.parts.cushion.bag import bag_volume
from hsmv_sim.parts.cushion.fans import fan_curve, fan_flow
from hsmv_sim.parts.cushion.schema import CushionSpec
from hsmv_sim.schema import given
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.schema import VesselSpec
from hsmv_sim.vessel.vessel import Vessel

_DUCT_SPEED = 40.0  # m/s
_SHUT_OFF = 1.5  # shut-off pressure of fans without a curve, over the calm-water pressure

_ESTIMATES = {
    "centre_x_m": "its centre at x = {:.4g} m",
    "fan_x_m": "its fans at x = {:.4g} m",
    "louvre_x_m": "its louvres at x = {:.4g} m",
    "air_density_kg_m3": "air of {:.4g} kg/m³",
    "fan_slope_m3_s_pa": "a slope of the fans' curve of {:.4g} m³/s per Pa",
    "duct_length_m": "a duct {:.4g} m long",
    "duct_area_m2": "a duct of {:.4g} m²",
    "bow_immersion_m": "a bow seal {:.4g} m deep in the water",
    "stern_immersion_m": "a stern seal {:.4g} m deep in the water",
    "bag_volume_m3": "a bag of {:.4g} m³",
}


def fit(vessel: Vessel) -> VesselSpec:
    """Return the vessel's keys with every estimate of its cushion made and noted."""
    spec, lines, rest = vessel.spec, vessel.lines, vessel.rest
    cushion = spec.cushion
    if cushion is None:
        return spec
    if not cushion.on:
        note("The craft is off its cushion: the side hulls carry all its weight.")
        return spec
    centre = given(spec.mass.lcg_m if cushion.centre_x_m is None else cushion.centre_x_m)
    squeeze = (1 + cushion.pressure_pa / ATMOSPHERE) ** (1 / HEAT_RATIO)
    estimates = {
        "centre_x_m": centre,
        "fan_x_m": (centre,),
        "louvre_x_m": (centre + cushion.length_m / 2,),
        "air_density_kg_m3": spec.resistance.air.density_kg_m3 * squeeze,
    }
    if cushion.fan_curve is None:
        slope = -given(cushion.flow_m3_s) / ((_SHUT_OFF - 1) * cushion.pressure_pa)
        estimates["fan_slope_m3_s_pa"] = slope
    else:
        cushion = cushion.model_copy(update={"flow_m3_s": _working_flow(cushion)})
        area = given(cushion.flow_m3_s) / _DUCT_SPEED
        estimates |= {"duct_length_m": cushion.height_m, "duct_area_m2": area}
    if cushion.seals == "flexible":
        immersion = _seal_immersion(cushion, spec.water.density_kg_m3, lines, rest, centre)
        estimates |= {"bow_immersion_m": immersion, "stern_immersion_m": immersion}
        estimates["bag_volume_m3"] = bag_volume(cushion)
    estimates = {key: value for key, value in estimates.items() if getattr(cushion, key) is None}
    if estimates:
        listed = (_ESTIMATES[key].format(np.ravel(own)[0]) for key, own in estimates.items())
        note(
            f"The cushion is assumed to have {', '.join(listed)}. Set [cushion] "
            f"{', '.join(estimates)} to change that."
        )
    cushion = cushion.model_copy(update=estimates)
    _check_places(cushion, lines)
    if spec.control.gains == "own" and cushion.louvre.gain is None and not spec.surfaces:
        raise InputError(
            '[control] gains = "own", but [cushion.louvre] has no gain. Add one, such as gain = 1, '
            'or set gains = "auto".'
        )
    return spec.model_copy(update={"cushion": cushion})


def _working_flow(cushion: CushionSpec) -> float:
    flows, pressures = fan_curve(cushion)
    flow, asked = fan_flow(cushion, cushion.pressure_pa), cushion.flow_m3_s
    start = f"[cushion] the fans cannot hold pressure_pa = {cushion.pressure_pa:g}"
    if flow <= 0:
        most = max(np.interp(0.0, flows, pressures), pressures[flows > 0].max(initial=0.0))
        raise InputError(
            f"{start}: fan_curve gives at most {most:.0f} Pa. Lower the pressure, or choose "
            "stronger fans. Each pair of the curve is [flow, pressure]."
        )
    if asked is not None and asked > 1.02 * flow:
        raise InputError(
            f"{start} at flow_m3_s = {asked:g}: at that pressure fan_curve gives {flow:.4g} m³/s. "
            "Lower the flow or the pressure, or choose stronger fans."
        )
    if asked is None or asked < 0.98 * flow:
        note(
            f"The fans deliver {flow:.4g} m³/s, which their curve gives at the cushion's pressure. "
            "Change [cushion] fan_curve, not flow_m3_s, for another flow."
        )
    return flow


def keel_depths(lines: Lines, attitude: Attitude, x: Array) -> Array:
    """Return the depth of the side hulls' keels below the outer water; NaN where there is none."""
    depths = np.full(len(lines.x), np.nan)
    for hull in lines.hulls:
        for i, loops in enumerate(hull.sections):
            if loops:
                upright = attitude.upright(np.vstack(loops), lines.x[i] - lines.midship_x)
                depths[i] = np.fmax(depths[i], -upright[:, 1].min())
    return np.asarray(np.interp(x, lines.x, depths))


def _seal_immersion(
    cushion: CushionSpec, density: float, lines: Lines, rest: Attitude, centre: float
) -> float:
    inner = cushion.depression(density)
    if not lines.hulls:
        return inner
    x = centre + cushion.length_m * np.linspace(-0.5, 0.5, 41)
    depths = np.nan_to_num(keel_depths(lines, rest, x))
    if depths.max() <= inner:
        raise InputError(
            f"[cushion] the fans cannot hold pressure_pa = {cushion.pressure_pa:g}: it pushes the "
            f"water down by {inner:.3g} m, and the side hulls then draw only {depths.max():.3g} m, "
            "so the air escapes under them. Lower the pressure, or make the hulls narrower."
        )
    if (share := np.mean(depths < inner)) > 0.25:
        warn(
            f"Along {share:.0%} of the cushion (limit 25 %) the side hulls draw less than the "
            f"{inner:.3g} m by which it pushes the water down. They are taken as just sealing "
            "there. Shorten the cushion, or lower its pressure."
        )
    return float(max(np.median(depths) - inner, 0.2 * inner))


def _check_places(cushion: CushionSpec, lines: Lines) -> None:
    half, centre = cushion.length_m / 2, given(cushion.centre_x_m)
    sensors, louvres = cushion.louvre.sensor_x_m, given(cushion.louvre_x_m)
    places = {"fan_x_m": cushion.fan_x_m, "louvre_x_m": louvres, "louvre.sensor_x_m": sensors}
    for key, values in places.items():
        for x in values or ():
            if abs(x - centre) > 1.1 * half:
                raise InputError(
                    f"[cushion] {key} = {x:g} lies outside the cushion, which reaches from x = "
                    f"{centre - half:.4g} to {centre + half:.4g} m. Move it, or set centre_x_m."
                )
    if sensors is not None and len(sensors) not in (1, len(louvres)):
        raise InputError(
            f"[cushion.louvre] sensor_x_m has {len(sensors)} places for {len(louvres)} louvres. "
            "Give one for each, or one for all."
        )
    if not lines.hulls:
        return
    length = float(lines.dx.sum())
    if centre - half < -0.05 * length or centre + half > 1.05 * length:
        warn(
            f"The cushion reaches from x = {centre - half:.4g} to {centre + half:.4g} m, beyond "
            f"the hulls' 0 to {length:.4g} m. Check [cushion] length_m and centre_x_m."
        )
