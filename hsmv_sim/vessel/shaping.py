"""Finish the hulls whose shape depends on the loading: fitted forms, and hulls without topsides."""

from collections.abc import Sequence

from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.vessel.forms import FITTED_FORMS, form_surface
from hsmv_sim.vessel.hydrostatics import Attitude, Hydrostatics
from hsmv_sim.vessel.layout import build_lines
from hsmv_sim.vessel.schema import HullSpec, VesselSpec
from hsmv_sim.vessel.surface import Surface

USUAL_BLOCK_COEFFICIENT = 0.42

# A flat top is taken for the waterline when the level draught, over the top's height, lies above
# the first figure and below the one for its kind. Deeper than that, the hull is overloaded.
_AWASH = 0.95
_DEEPEST_STATED = 1.25  # the file says that it ends at the waterline
_DEEPEST_OPEN = 1.10
_DEEPEST_DECKED = 1.02


def shape_hulls(spec: VesselSpec, read: Sequence[Surface | None]) -> list[Surface]:
    """The surface of each hull of `spec`, given those that come from files."""
    surfaces = _with_forms(spec, read)
    return _with_topsides(spec, surfaces)


def _hull_volume(spec: VesselSpec, mass: float) -> float:
    """The volume that the bare hulls must displace to float `mass`."""
    fittings = sum(fitting.volume_m3 for fitting in spec.fitting)
    return (mass - spec.cushion_mass()) / spec.water.density_kg_m3 - fittings


def _form(hull: HullSpec, cause: str = "") -> Surface:
    try:
        return form_surface(hull)
    except InputError as error:
        cause = cause if "block_coefficient" in str(error) else ""
        raise InputError(f"[[hull]] {hull.name!r}: {cause}{error}") from None


def _with_forms(spec: VesselSpec, read: Sequence[Surface | None]) -> list[Surface]:
    """Generate the parametric forms. Those without a block coefficient share one that floats the
    vessel's mass.
    """
    free = [h for h in spec.hull if h.form in FITTED_FORMS and h.block_coefficient is None]
    fixed = [
        surface or (None if hull in free else _form(hull))
        for hull, surface in zip(spec.hull, read, strict=True)
    ]

    def shaped(block: float, cause: str = "") -> list[Surface]:
        return [
            surface or _form(hull.model_copy(update={"block_coefficient": block}), cause)
            for hull, surface in zip(spec.hull, fixed, strict=True)
        ]

    if not free:
        return shaped(0.0)
    names = ", ".join(repr(hull.name) for hull in free)
    if spec.mass.mass_kg is None:
        note(
            f"The block coefficient of the hull {names} is assumed to be "
            f"{USUAL_BLOCK_COEFFICIENT}. Set block_coefficient to change it."
        )
        return shaped(USUAL_BLOCK_COEFFICIENT)

    boxes = [len(h.y_m) * (h.length_m or 0) * (h.beam_m or 0) * (h.draught_m or 0) for h in free]
    main = free[boxes.index(max(boxes))]
    waterline = main.z_m + (main.draught_m or 0)
    for hull in free:
        if abs(hull.z_m + (hull.draught_m or 0) - waterline) > 0.01 * (main.draught_m or 0):
            warn(
                f"Hull {hull.name!r} does not float at its own draught, since the water stands "
                f"{waterline:.4g} m above the baseline. Set its z_m = "
                f"{waterline - (hull.draught_m or 0):.4g} to float it at its draught_m."
            )

    def displaced(pairs: list[tuple[HullSpec, Surface]]) -> float:
        if not pairs:
            return 0.0
        lines = build_lines([hull for hull, _ in pairs], [surface for _, surface in pairs])
        return Hydrostatics(lines).volume(Attitude(waterline))

    volume = _hull_volume(spec, spec.mass.mass_kg)
    others = displaced([(h, s) for h, s in zip(spec.hull, fixed, strict=True) if s])
    if others >= volume:
        raise InputError(
            f"[mass] mass_kg = {spec.mass.mass_kg:g} is carried by the other hulls alone, before "
            f"{names} is counted. Check the mass, or give that hull a block_coefficient."
        )
    block = (volume - others) / sum(boxes)
    cause = f"[mass] mass_kg = {spec.mass.mass_kg:g} sets the block coefficient, and "
    for _ in range(8):  # more than once only where a hull lies off its design waterline
        surfaces = shaped(block, cause)
        miss = volume - displaced(list(zip(spec.hull, surfaces, strict=True)))
        if abs(miss) < 2e-4 * volume:
            break
        block += miss / sum(boxes)
    note(
        f"The block coefficient of the hull {names} is taken as {block:.3f}, which floats the mass "
        "at its draught. Set block_coefficient to change it."
    )
    return surfaces


def _with_topsides(spec: VesselSpec, surfaces: list[Surface]) -> list[Surface]:
    """Continue with vertical sides each hull that its file gives only up to the waterline."""
    doubtful = [
        i
        for i, (hull, surface) in enumerate(zip(spec.hull, surfaces, strict=True))
        if hull.file and hull.depth_m is None and surface.flat_top
    ]
    if not doubtful:
        return surfaces
    walled = list(surfaces)
    for i in doubtful:
        bottom, top = surfaces[i].heights
        depth = top + max(top - bottom, 0.04 * surfaces[i].length)
        walled[i] = surfaces[i].continued(depth, deck_known=False)

    draught = spec.mass.draught_m
    if spec.mass.mass_kg is not None:
        hydrostatics = Hydrostatics(build_lines(spec.hull, walled))
        volume = _hull_volume(spec, spec.mass.mass_kg)
        if volume >= hydrostatics.greatest_volume:
            return surfaces
        draught = hydrostatics.draught_for(volume)

    result = list(surfaces)
    for i in doubtful:
        hull, surface = spec.hull[i], surfaces[i]
        bottom, top = surface.heights
        stated = surface.waterline is not None and top - surface.waterline < 0.05 * (top - bottom)
        deepest = _DEEPEST_DECKED if surface.decked else _DEEPEST_OPEN
        band = (-float("inf"), _DEEPEST_STATED) if stated else (_AWASH, deepest)
        filled = 0.0 if draught is None else (draught - hull.z_m - bottom) / (top - bottom)
        if not band[0] < filled <= band[1]:
            continue
        result[i] = walled[i]
        note(
            f"Hull {hull.name!r} ends at about its waterline, {top:.4g} m above its baseline. It "
            f"is continued with vertical sides to an assumed {walled[i].heights[1]:.4g} m. Give "
            "depth_m to have deck wetness judged."
        )
        if filled > _DEEPEST_DECKED:
            warn(
                f"Hull {hull.name!r} floats {(filled - 1) * (top - bottom):.3g} m deeper than the "
                f"top of {hull.file}, on assumed vertical sides. If that top is the deck, the hull "
                "is overloaded. Give depth_m to confirm the loading."
            )
    return result
