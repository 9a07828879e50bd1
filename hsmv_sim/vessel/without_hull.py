"""The ideal craft of the textbooks, which has foils or a cushion and no hull."""

from typing import Any

import numpy as np

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.schema import PointSpec, VesselSpec
from hsmv_sim.vessel.vessel import Vessel

_ESTIMATES = {
    "lcg_m": "The centre of gravity is assumed at x = {:.4g} m.",
    "vcg_m": "The centre of gravity is assumed at z = {:.4g} m.",
    "gyradii_m": "Each radius of gyration is assumed to be {:.4g} m.",
}


def without_hull(spec: VesselSpec) -> Vessel:
    """Return the vessel with its loading estimated. The water stands at z = 0."""
    mass = spec.mass
    if mass.mass_kg is None:
        raise InputError("[mass] needs mass_kg, since the vessel has no hull to float it.")
    if (
        spec.waterjet
        or spec.propeller
        or spec.bilge_keel
        or spec.skeg
        or spec.wetdeck
        or spec.rudder
    ):
        raise InputError(
            "Propulsors, rudders, bilge keels, skegs and wetdecks need a hull. Add [[hull]]."
        )
    middles = np.array([foil.at_m[0] - foil.chord_m / 4 for foil in spec.foil])
    areas = [foil.span_m * foil.chord_m for foil in spec.foil]
    if (cushion := spec.cushion) is not None:
        spec.cushion_mass()
        places = (cushion.centre_x_m, mass.lcg_m, cushion.length_m / 2)
        middles, areas = np.array([next(x for x in places if x is not None)]), [cushion.area]
        length = cushion.length_m
    else:
        length = float(max(np.ptp(middles), *(foil.span_m for foil in spec.foil)))
    estimates: dict[str, Any] = {
        "lcg_m": float(np.average(middles, weights=areas)),
        "vcg_m": 0.0,
        "gyradii_m": (length / 4,) * 3,
    }
    estimates = {key: value for key, value in estimates.items() if getattr(mass, key) is None}
    for key, value in estimates.items():
        note(f"{_ESTIMATES[key].format(np.ravel(value)[0])} Set {key} to change that.")
    mass = mass.model_copy(update={**estimates, "tcg_m": mass.tcg_m or 0.0})
    note("The vessel has no hull: it moves in heave and pitch only, about the water at z = 0.")
    cog = PointSpec(name="cog", at_m=(mass.lcg_m, mass.tcg_m, mass.vcg_m))
    points = (cog, *(point for point in spec.point if point.name != "cog"))
    spec = spec.model_copy(update={"mass": mass, "point": points})
    lines = Lines(np.array([middles.mean()]), np.array([length]), ())
    return Vessel(spec, lines, Attitude(0.0))
