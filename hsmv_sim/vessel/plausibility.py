"""Refuse a loading that looks like a mistake in the input, unless a key confirms it."""

from collections.abc import Iterable

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, warn
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.schema import VesselSpec

_MEANT = "If it is meant, add unusual = true under [mass]."
_SHALLOW = 0.06  # any loading that immerses less of the hulls' height than this is doubted
# A hull in feet that is read in metres is 3.3 times too slender for its mass. Ships have a length
# of 5 to 10 times the cube root of their displaced volume.
_SLENDER, _SLENDER_DRAUGHT = 12.0, 0.15
# A gyradius that lies in the range of `_SHARES`, and in metres would be less than these parts of
# the beam or the length, was meant as a share. Ships have about 0.35 in roll, and 0.25 otherwise.
_SHARES, _LEAST_ROLL, _LEAST = (0.15, 0.6), 0.2, 0.1
_OVERHANG = 0.15  # of the length or the draught; drives and platforms reach no further from a hull


def is_too_light(immersed: float, length: float, volume: float) -> bool:
    """Whether a loading that immerses this share of the hulls' height hints at a wrong unit."""
    slender = length > _SLENDER * np.cbrt(volume)
    return bool(immersed < (_SLENDER_DRAUGHT if slender else _SHALLOW))


def check_gyradii(spec: VesselSpec, lines: Lines, length: float, beam: float) -> None:
    """Refuse or warn of implausible radii of gyration; `length` and `beam` are at the waterline."""
    if (gyradii := spec.mass.gyradii_m) is None:
        return
    given, size = f"[mass] gyradii_m = {_listed(gyradii)}", max(float(lines.dx.sum()), beam)
    if max(gyradii) > size:
        raise InputError(
            f"{given} exceed the vessel's size, {size:.4g} m. Give radii in metres, not moments of "
            "inertia; that of pitch is near 0.25 L."
        )
    if spec.mass.unusual:
        return
    radii, scales = np.array(gyradii), np.array([beam, length, length])
    # Slender side hulls add much to the beam, and little to the gyradius.
    small = radii < scales * [_LEAST_ROLL if len(lines.hulls) == 1 else _LEAST, _LEAST, _LEAST]
    shares = small & (radii >= _SHARES[0]) & (radii <= _SHARES[1])
    if shares.any():
        which = " and ".join(np.array(["roll", "pitch", "yaw"])[shares])
        raise InputError(
            f"{given}: in {which} these seem to be shares of the beam and the length, which are "
            f"{beam:.4g} and {length:.4g} m at the waterline. In metres they are gyradii_m = "
            f"{_listed(np.where(shares, radii * scales, radii))}. {_MEANT}"
        )
    cure = (
        f"Give roll, pitch and yaw in that order and in metres; {0.25 * length:.3g} m would be "
        "usual in pitch."
    )
    if fault := _impossibility(radii, lines, size, beam, length):
        raise InputError(f"{given}: {fault}. {cure} {_MEANT}")
    if small[1]:
        warn(f"{given} has a radius in pitch under a tenth of the length. {cure}")


def _impossibility(radii: Array, lines: Lines, size: float, beam: float, length: float) -> str:
    """Return a clause that says why no such vessel has these gyradii, or an empty one."""
    roll, pitch, yaw = radii
    corners = np.vstack([loop for hull in lines.hulls for own in hull.sections for loop in own])
    across = float(np.hypot(*np.ptp(corners, axis=0)))  # the diagonal of the body plan
    if pitch > 0.5 * size or yaw > 0.5 * np.hypot(size, beam):
        return f"the mass would lie beyond the ends of a vessel of {size:.4g} m"
    if roll > max(1.5 * across, _SHARES[1]):
        return f"in roll the mass would lie far outside hulls that measure {across:.3g} m across"
    if roll < 0.05 * beam or min(pitch, yaw) < 0.05 * length:
        return f"the mass would be a point in a vessel of {length:.4g} by {beam:.4g} m"
    # No moment of inertia exceeds the sum of the other two. Rounded estimates may, by a little.
    if radii.max() > 1.25 * np.hypot(*np.sort(radii)[:2]):
        return "no body has one moment of inertia so far above the sum of the other two"
    return ""


def _listed(radii: Iterable[float]) -> list[float]:
    return [float(f"{radius:.4g}") for radius in radii]


def check_heights(spec: VesselSpec, lines: Lines, keel: float, draught: float, vcb: float) -> None:
    """Refuse or warn of places that seem to count from the waterline, or from amidships.

    `draught` and `vcb`, the height of the centre of buoyancy, are those at level trim.
    """
    length = float(lines.dx.sum())
    below = [foil.at_m[2] for foil in spec.foil] + [own.at_m[2] for own in spec.fitting]
    below += [keel - skeg.depth_m for skeg in spec.skeg]
    lowest = min([keel, *below]) - 1e-4 * length

    def cure(z: float) -> str:
        return (
            "Heights count up from the baseline, not from the waterline or the hull file's "
            f"origin: {z:g} m from the waterline is z = {z + draught:.4g} m."
        )

    if (vcg := spec.mass.vcg_m) is not None and not spec.mass.unusual:
        start = f"[mass] vcg_m = {vcg:g} lies below the"
        if vcg < lowest:
            raise InputError(f"{start} keel, which is at z = {keel:.4g} m. {cure(vcg)} {_MEANT}")
        # A narrow hull may need it just below the centre of buoyancy, but not in its lower half.
        if vcg < min(vcb, (keel + draught) / 2) - 1e-4 * length and not spec.foil:
            warn(
                f"{start} centre of buoyancy, at z = {vcb:.3g} m, as only ballast would put it. "
                f"{cure(vcg)} {_MEANT}"
            )
    dry = {
        "[windage] centre_z_m": spec.windage.centre_z_m,
        "[resistance.air] centre_z_m": spec.resistance.air.centre_z_m,
    }
    for point in spec.point:
        (x, _, z), name = point.at_m, f"Point {point.name!r}"
        if point.name == "cog":
            continue
        if point.role in ("bridge", "deck"):
            dry[f'{name}, with role = "{point.role}",'] = z
        elif z < lowest - _OVERHANG * (draught - keel):
            warn(f"{name} lies below the keel, at z = {z:g} m. {cure(z)}")
        if x < lines.x[0] - _OVERHANG * length:
            warn(
                f"{name} lies {lines.x[0] - x:.3g} m behind the hulls, at x = {x:g} m. x counts "
                "forward from the aftmost point, not from amidships."
            )
    for name, height in dry.items():
        if height is not None and height < draught:
            warn(f"{name} lies under water, at a draught of {draught:.3g} m. {cure(height)}")
