"""Name and mirror the lifting surfaces of a vessel file, and check where they lie."""

import numpy as np
import shapely

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.parts.foils.schema import FoilSpec, SurfaceSpec
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.mounting import hull_places, is_under_hull, named, with_image
from hsmv_sim.vessel.schema import VesselSpec
from hsmv_sim.vessel.vessel import Vessel

KINDS = ("foil", "tab", "interceptor")
# These distances are fractions of the vessel's length.
_LONGEST_STRUT = 0.25  # the longest strut, from a hull down to its foil, that may be left out
_BESIDE, _BEYOND_END = 0.015, 0.1  # how far beside a hull, and beyond its end, its foil may lie


def fit(vessel: Vessel) -> VesselSpec:
    """Return the vessel's keys with every surface named, and every mirror image listed."""
    spec, size = vessel.spec, float(vessel.lines.dx.sum())
    if not spec.hull:
        size += float(np.abs([foil.at_m for foil in spec.foil]).max(initial=0.0))
    fitted: dict[str, list[SurfaceSpec]] = {kind: [] for kind in KINDS}
    names = set()
    for kind in KINDS:
        for entry, label in named(kind, getattr(spec, kind)):
            if np.abs(entry.at_m).max() > 2 * size or entry.span_m > 2 * size:
                raise InputError(
                    f"{label} lies far outside the vessel, which is {size:.4g} m long. at_m and "
                    "span_m are in metres, from the aftmost point and the baseline."
                )
            for each in with_image(entry, label):
                if each.name in names:
                    raise InputError(f"{label}: the name {each.name!r} is taken. Choose another.")
                names.add(each.name)
                fitted[kind].append(each)
    spec = spec.model_copy(update={kind: tuple(entries) for kind, entries in fitted.items()})
    movable, control = [each for each in spec.surfaces if each.is_movable], spec.control
    if control.flying_height_m is not None and not (movable and spec.hull):
        raise InputError(
            "[control] flying_height_m needs a hull, and flaps to hold it there. Give the foils "
            "flap_chord_ratio, or remove it and let the craft find its own height."
        )
    own_louvres = spec.cushion is not None and spec.cushion.louvre.gain is not None
    if control.gains != "off" and not movable:
        if spec.cushion is None:
            note(
                "The ride control has no flap, tab or interceptor to move. Remove [control] gains."
            )
    elif control.gains == "own" and not (own_louvres or any(each.gains for each in movable)):
        raise InputError(
            '[control] gains = "own", but no surface has gains. Add [foil.gains] under each foil '
            'that is to move, or set gains = "auto".'
        )
    elif control.gains != "own" and any(surface.gains for surface in movable):
        note(
            'The gains given for each surface are not used. Set [control] gains = "own", in place '
            f'of "{control.gains}", to use them.'
        )
    if spec.hull:
        _check_attached(spec, vessel.lines)
        _check_plates(spec, vessel.lines)
    return spec


def _check_attached(spec: VesselSpec, lines: Lines) -> None:
    """Refuse a foil that neither touches nor lies below a hull, a wetdeck or an attached foil."""
    length = float(lines.dx.sum())
    spans = [_span(foil) for foil in spec.foil]
    held = [
        foil.supported or _held(foil, span, spec, lines)
        for foil, span in zip(spec.foil, spans, strict=True)
    ]
    for _ in spec.foil:
        for i, j in np.ndindex(len(held), len(held)):
            one, other = spec.foil[i], spec.foil[j]
            abreast = abs(one.at_m[0] - other.at_m[0]) < one.chord_m + other.chord_m
            if held[j] and abreast and spans[i].dwithin(spans[j], _BESIDE * length):
                held[i] = True
    for foil, attached in zip(spec.foil, held, strict=True):
        if not attached:
            raise InputError(
                f"[[foil]] {foil.name!r} at {list(foil.at_m)} is attached to nothing: no hull lies "
                f"above it or beside it, and no strut reaches it. {hull_places(lines)} Correct "
                "at_m or the hulls' y_m, or add its strut as a [[foil]]. If it hangs from a strut "
                "that is left out, add supported = true."
            )


def _check_plates(spec: VesselSpec, lines: Lines) -> None:
    """Refuse a tab or an interceptor that has no hull to stand on."""
    for kind in KINDS[1:]:
        for plate in getattr(spec, kind):
            x, y, _ = plate.at_m
            ends = y - plate.span_m / 2, y + plate.span_m / 2
            if not (plate.supported or _is_carried(lines, x, y, ends)):
                raise InputError(
                    f"[[{kind}]] {plate.name!r} at {list(plate.at_m)} is attached to nothing. "
                    f"{hull_places(lines)} Correct at_m or the hulls' y_m. If it stands on a "
                    "structure that is left out, add supported = true."
                )


def _is_carried(lines: Lines, x: float, middle: float, ends: tuple[float, float]) -> bool:
    """Whether a hull lies over the middle of a span, or one over each of its ends."""
    beside = _BESIDE * float(lines.dx.sum())
    bridges = ends[1] - ends[0] > 2 * beside and all(
        is_under_hull(lines, x, y, beside) for y in ends
    )
    return bridges or is_under_hull(lines, x, middle)


def _span(foil: FoilSpec) -> shapely.LineString:
    """Return the line of the foil's span in the y-z plane."""
    _, y, z = foil.at_m
    angle = np.radians(foil.dihedral_deg)
    across, up = foil.span_m / 2 * np.array([np.copysign(np.cos(angle), y), np.sin(angle)])
    vee = y == 0 and abs(foil.dihedral_deg) < 80
    return shapely.LineString(
        [(y - across, z + (up if vee else -up)), (y, z), (y + across, z + up)]
    )


def _held(foil: FoilSpec, span: shapely.LineString, spec: VesselSpec, lines: Lines) -> bool:
    length, x = float(lines.dx.sum()), foil.at_m[0]
    low_y, low_z, high_y, high_z = span.buffer(_BESIDE * length).bounds
    overhead = shapely.box(low_y, low_z, high_y, high_z + _LONGEST_STRUT * length)
    near = np.flatnonzero(np.abs(lines.x - x) < _BEYOND_END * length + foil.chord_m)
    loops = [loop for hull in lines.hulls for i in near for loop in hull.sections[i]]
    rings = [shapely.LinearRing(loop) for loop in loops]
    if any(deck.from_x_m <= x <= deck.to_x_m and high_z >= deck.z_m for deck in spec.wetdeck):
        return True
    if not any(overhead.intersects(ring) for ring in rings):
        return False
    # Hulls that have moved may still lie over the tip of a foil that they have left behind.
    if len(lines.hulls) == 1 or _is_carried(lines, x, foil.at_m[1], span.bounds[::2]):
        return True
    return any(span.dwithin(ring, _BESIDE * length) for ring in rings)
