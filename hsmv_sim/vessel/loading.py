"""Put the mass aboard and float the vessel. Errors name the key, but not the file."""

from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.display import position
from hsmv_sim.vessel import plausibility
from hsmv_sim.vessel.estimates import Afloat
from hsmv_sim.vessel.hydrostatics import Attitude, Hydrostatics
from hsmv_sim.vessel.layout import build_lines, check_apart, is_symmetric
from hsmv_sim.vessel.schema import MassSpec, PointSpec, VesselSpec
from hsmv_sim.vessel.surface import Surface
from hsmv_sim.vessel.vessel import Vessel, hull_load

_LEAST_DRAUGHT = 0.01  # a loading that immerses less of the hulls' height than this is refused


def launch(spec: VesselSpec, surfaces: Sequence[Surface]) -> Vessel:
    """Return the vessel at rest, with its loading and points estimated but no part fitted."""
    lines = build_lines(spec.hull, surfaces)
    check_apart(lines)
    hydrostatics = Hydrostatics(lines)
    symmetric = is_symmetric(lines)
    mass, draught = _mass_and_draught(spec, surfaces, hydrostatics)
    level = Afloat(hydrostatics, Attitude(draught))
    plausibility.check_gyradii(spec, lines, level.buoyancy.length, level.buoyancy.waterline_beam)
    plausibility.check_heights(spec, lines, hydrostatics.bottom, draught, level.buoyancy.centre[2])
    loading = _loading(spec.mass, mass, level, symmetric, _level_lcg(spec, level))
    spec = spec.model_copy(update={"mass": loading})
    cog = np.array([loading.lcg_m, loading.tcg_m, loading.vcg_m], dtype=float)
    load = hull_load(spec, draught)[1]
    rest = _rest(hydrostatics, draught, cog, load, upright=symmetric and loading.tcg_m == 0)
    points = _points(spec.point, cog, Afloat(hydrostatics, rest))
    return Vessel(spec.model_copy(update={"point": points}), lines, rest)


def _on_cushion(spec: VesselSpec) -> float:
    """The mass that a cushion carries."""
    return spec.cushion_mass() if spec.cushion and spec.cushion.on else 0.0


def _off_hulls(spec: VesselSpec) -> float:
    """The mass that a cushion and the fittings carry."""
    return _on_cushion(spec) + spec.water.density_kg_m3 * sum(f.volume_m3 for f in spec.fitting)


def _level_lcg(spec: VesselSpec, level: Afloat) -> float:
    """The x of the combined centre of buoyancy and cushion lift, at level trim."""
    density = spec.water.density_kg_m3
    lifts = [(density * level.buoyancy.volume, level.buoyancy.centre[0])]
    lifts += [(density * fitting.volume_m3, fitting.at_m[0]) for fitting in spec.fitting]
    if spec.cushion is not None and spec.cushion.centre_x_m is not None:
        lifts.append((_on_cushion(spec), spec.cushion.centre_x_m))
    masses, places = np.transpose(lifts)
    return float(places[0] + masses @ (places - places[0]) / masses.sum())


def _size(spec: VesselSpec, hydrostatics: Hydrostatics) -> str:
    lines = hydrostatics.lines
    y = np.concatenate([loop[:, 0] for h in lines.hulls for s in h.sections for loop in s])
    height = hydrostatics.top - hydrostatics.bottom
    text = f"As read, the vessel is {lines.dx.sum():.4g} m long, {np.ptp(y):.4g} m wide and "
    text += f"{height:.4g} m high."
    if any(hull.file for hull in spec.hull):
        text += " If that is wrong, set unit or up_axis under [[hull]]."
    return text


def _mass_and_draught(
    spec: VesselSpec, surfaces: Sequence[Surface], hydrostatics: Hydrostatics
) -> tuple[float, float]:
    """The mass, and the draught at which it floats level."""
    density, mass, draught = spec.water.density_kg_m3, spec.mass.mass_kg, spec.mass.draught_m
    bottom, top = hydrostatics.bottom, hydrostatics.top
    may_lack_topsides = any(h.file and s.flat_top for h, s in zip(spec.hull, surfaces, strict=True))
    cure = " If the hull file stops below the deck, give depth_m." if may_lack_topsides else ""
    if mass is not None:
        key = f"[mass] mass_kg = {mass:g}"
        greatest = hydrostatics.greatest_volume * density + _off_hulls(spec)
        if mass >= greatest * (1 - 1e-9):
            raise InputError(
                f"{key} sinks the vessel, which cannot float more than {greatest:.5g} kg with its "
                f"deck awash. Lower the mass or enlarge the hull.{cure} {_size(spec, hydrostatics)}"
            )
        if mass <= _off_hulls(spec):
            raise InputError(f"{key} is carried by the fittings alone. Check it and their volumes.")
        draught = hydrostatics.draught_for((mass - _off_hulls(spec)) / density)
    else:
        if draught is None:
            hull, surface = max(zip(spec.hull, surfaces, strict=True), key=lambda p: p[1].length)
            if surface.waterline is None:
                raise InputError("[mass] needs mass_kg or draught_m; add one of them.")
            draught = hull.z_m + surface.waterline
            note(
                f"No loading is given, so the hull's own draught of {draught:.4g} m is used. Set "
                "[mass] mass_kg or draught_m to change it."
            )
        key = f"[mass] draught_m = {draught:g}"
        if not bottom < draught < top:
            raise InputError(
                f"{key} is not between the keel and the deck, {bottom:.4g} and {top:.4g} m above "
                f"the baseline. Correct it.{cure} {_size(spec, hydrostatics)}"
            )
        mass = hydrostatics.volume(Attitude(draught)) * density + _off_hulls(spec)
        note(
            f"The mass is taken as {mass:.6g} kg, which floats the vessel level at a draught of "
            f"{draught:.4g} m. Set mass_kg to change it."
        )
    share = (draught - bottom) / (top - bottom)
    if plausibility.is_too_light(share, float(hydrostatics.lines.dx.sum()), mass / density):
        text = (
            f"{key} immerses only {share:.1%} of the hull's height. Check that value and its "
            f"unit. {_size(spec, hydrostatics)}"
        )
        if share < _LEAST_DRAUGHT:
            raise InputError(text)
        if any(surface.unit_assumed for surface in surfaces):
            raise InputError(f'{text} If it is right, confirm it with unit = "m".')
        warn(text)
    return mass, draught


def _loading(given: MassSpec, mass: float, level: Afloat, symmetric: bool, lcb: float) -> MassSpec:
    tcb = float(level.buoyancy.centre[1])
    lcg, tcg, vcg, gyradii = given.lcg_m, given.tcg_m, given.vcg_m, given.gyradii_m
    if lcg is None:
        lcg = lcb
        note(
            f"The centre of gravity is assumed {lcg:.4g} m from the stern, above the centre of "
            "buoyancy at level trim. Set lcg_m to move it."
        )
    if tcg is None:
        tcg = 0.0 if symmetric else tcb
        if not symmetric:
            note(
                f"The centre of gravity is assumed {tcg:.4g} m to port, above the centre of "
                "buoyancy when upright. Set tcg_m to move it."
            )
    if vcg is None:
        vcg, rule = level.vcg()
        note(
            f"The centre of gravity is estimated {vcg:.4g} m above the baseline ({rule}), and roll "
            "depends on it. Set vcg_m to the real value."
        )
    if gyradii is None:
        gyradii = level.gyradii(vcg)
        note(
            f"The radii of gyration are estimated from the main dimensions: {gyradii[0]:.4g} m in "
            f"roll, {gyradii[1]:.4g} m in pitch and {gyradii[2]:.4g} m in yaw. Set gyradii_m to "
            "change them."
        )
    return given.model_copy(
        update={
            "mass_kg": mass,
            "draught_m": None,
            "lcg_m": lcg,
            "tcg_m": tcg,
            "vcg_m": vcg,
            "gyradii_m": gyradii,
        }
    )


def _rest(
    hydrostatics: Hydrostatics, draught: float, cog: Array, load: Array, *, upright: bool
) -> Attitude:
    """Find the attitude at rest, and refuse one that is unstable in pitch or immerses the deck.

    `load` is the centre of the weight that the hulls carry.
    """
    level = hydrostatics.at(Attitude(draught))
    cure = (
        f"At level trim the centre of buoyancy is at x = {level.centre[0]:.4g} m (from the aftmost "
        f"point), y = {round(level.centre[1], 6) + 0.0:.4g} m. Move the centre of gravity towards "
        "it, lower it, or lighten the vessel."
    )
    keys = f"[mass] lcg_m = {cog[0]:.4g}, tcg_m = {cog[1]:.4g}, vcg_m = {cog[2]:.4g}"
    try:
        rest = hydrostatics.float_freely(level.volume, load, upright=upright)
    except InputError as error:
        raise InputError(f"{keys}: {error}. {cure}") from None
    if hydrostatics.metacentric_heights(rest, load)[1] <= 0:
        raise InputError(f"{keys}: the vessel is unstable in pitch. Check vcg_m and its unit.")
    edges = _deck_edges(hydrostatics, draught)
    heights = rest.height(edges, hydrostatics.midship_x)
    if heights.size and heights.min() < 0:
        raise InputError(
            f"{keys}: at rest the deck is {-heights.min():.3g} m under water at x = "
            f"{edges[heights.argmin(), 0]:.4g} m (draught {rest.draught:.4g} m, trim "
            f"{np.degrees(rest.trim):.1f}°, heel {np.degrees(rest.heel):.1f}°). {cure}"
        )
    return rest


def _deck_edges(hydrostatics: Hydrostatics, draught: float) -> Array:
    """Points on the decks, (n, 3). The top of a bulb, a step or a submerged body is no deck."""
    lines, found = hydrostatics.lines, [np.empty((0, 3))]
    for hull in lines.hulls:
        loops = [(x, loop) for x, own in zip(lines.x, hull.sections, strict=True) for loop in own]
        tops = [loop[:, 1].max() for _, loop in loops]
        if max(tops) < draught and hull.method == "none":
            continue
        usual = float(np.median(tops))
        lowest = min((draught + usual) / 2, usual - 1e-9 * abs(usual))
        for x, loop in loops:
            dy, dz = (np.roll(loop, -1, axis=0) - loop).T
            faces_up = np.abs(dz) < -0.3 * dy
            deck = loop[(faces_up | np.roll(faces_up, 1)) & (loop[:, 1] >= lowest)]
            found.append(np.column_stack([np.full(len(deck), x), deck]))
    return np.vstack(found)


def _points(given: Sequence[PointSpec], cog: Array, rest: Afloat) -> tuple[PointSpec, ...]:
    """The vessel's points: "cog" first, then those given, then estimates for the missing roles."""
    size = float(rest.lines.dx.sum())
    points = {"cog": PointSpec(name="cog", at_m=tuple(cog))}
    for point in given:
        if point.name == "cog" and not np.allclose(point.at_m, cog, rtol=0, atol=1e-3 * size):
            raise InputError(
                f'[[point]] "cog" is the centre of gravity, at {_listed(cog)}, and always exists. '
                "Give this point another name, or move the centre of gravity under [mass]."
            )
        if np.linalg.norm(point.at_m - cog) > 1.2 * size:
            warn(
                f"Point {point.name!r} at {position(point.at_m)} lies far outside the vessel, "
                f"which is {size:.4g} m long. Give at_m in metres from the aftmost point and the "
                "baseline."
            )
        at_cog = {"at_m": points["cog"].at_m} if point.name == "cog" else {}
        points[point.name] = point.model_copy(update=at_cog)
    for role, (place, rule) in rest.points().items():
        if any(point.role == role for point in points.values()):
            continue
        if role in points and points[role].role is None:
            points[role] = points[role].model_copy(update={"role": role})
            note(f"Point {role!r} has no role, and takes that of its name.")
            continue
        name: str = role
        while name in points:
            name += "-estimated"
        points[name] = PointSpec(name=name, at_m=place, role=role)
        note(f"Point {name!r} is estimated at {position(place)}: {rule}.")
    return tuple(points.values())


def _listed(values: Sequence[float] | Array) -> str:
    return "[" + ", ".join(f"{value:.4g}" for value in values) + "]"
