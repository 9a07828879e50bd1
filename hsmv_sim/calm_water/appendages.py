"""The drag of rudders, struts, shafts, bilge keels, skegs and other fittings."""

from collections.abc import Iterator

import numpy as np

from hsmv_sim.calm_water.drag import Drag
from hsmv_sim.calm_water.friction import friction_coefficient
from hsmv_sim.calm_water.summing import combined
from hsmv_sim.diagnostics import InputError
from hsmv_sim.schema import given
from hsmv_sim.vessel.appendages import FittingSpec, PlateSpec
from hsmv_sim.vessel.lines import HullLines
from hsmv_sim.vessel.vessel import Vessel


def appendage_drag(vessel: Vessel, speed: float) -> Drag:
    """Total drag of the appendages, each taken as fully immersed in a stream at `speed`."""
    pressure = vessel.density * speed**2 / 2
    parts = _drag_areas(vessel, speed)
    return combined(Drag(pressure * area, z - vessel.cog[2]) for area, z in parts)


def _drag_areas(vessel: Vessel, speed: float) -> Iterator[tuple[float, float]]:
    """Each appendage's drag area (drag / dynamic pressure) and height above the baseline."""
    spec = vessel.spec.resistance

    def both_sides(plate: PlateSpec, span: float, form_factor: float) -> float:
        length = plate.to_x_m - plate.from_x_m
        return 2 * length * span * friction_coefficient(vessel, speed, length, form_factor)

    for one in spec.appendage:
        area = one.drag_area_m2 or 0.0
        if one.wetted_area_m2 and one.length_m:
            friction = friction_coefficient(vessel, speed, one.length_m, one.form_factor)
            area += one.wetted_area_m2 * friction
        yield one.count * area, one.z_m

    for fitting in vessel.spec.fitting:
        if fitting.chord_m:
            yield _fitting_drag_area(vessel, fitting, speed), fitting.at_m[2]

    for rudder in vessel.spec.rudder:
        chord = rudder.area_m2 / given(rudder.span_m)
        friction = friction_coefficient(vessel, speed, chord, rudder.form_factor)
        yield 2 * rudder.area_m2 * friction, rudder.at_m[2]

    names = [str(hull.name) for hull in vessel.spec.hull for _ in hull.y_m]
    for number, keel in enumerate(vessel.spec.bilge_keel, 1):
        label = f"[[bilge_keel]] {number}"
        if unknown := set(keel.hulls or ()) - set(names):
            raise InputError(
                f"{vessel.spec.name}: {label} names the hull {min(unknown)!r}, but the hulls are "
                f"{', '.join(map(repr, dict.fromkeys(names)))}. Correct hulls."
            )
        hulls = zip(names, vessel.lines.hulls, strict=True)
        bottoms = [
            _bottom(vessel, hull, keel) for name, hull in hulls if name in (keel.hulls or names)
        ]
        area = 2 * both_sides(keel, keel.breadth_m, spec.bilge_keel_form_factor)
        for bottom in _submerged(vessel, bottoms, label):
            yield area, (bottom + vessel.rest.draught) / 2  # the bilge, at half the local draught

    for number, skeg in enumerate(vessel.spec.skeg, 1):
        area = both_sides(skeg, skeg.depth_m, spec.skeg_form_factor)
        for y in skeg.y_m:
            bottom = min(_bottom(vessel, hull, skeg, y) for hull in vessel.lines.hulls)
            for z in _submerged(vessel, [bottom - skeg.depth_m / 2], f"[[skeg]] {number}"):
                yield area, z


def _fitting_drag_area(vessel: Vessel, fitting: FittingSpec, speed: float) -> float:
    """Drag area, m², of a fitting, treated as a streamlined strut of its chord and thickness."""

    def friction(form_factor: float) -> float:
        coefficient = friction_coefficient(vessel, speed, fitting.chord_m, form_factor)
        return fitting.wetted_area_m2 * coefficient

    if (given := vessel.spec.resistance.fitting_form_factor) is not None:
        return friction(given)
    ratio = fitting.thickness_m / fitting.chord_m
    return min(friction(1 + 2 * ratio + 60 * ratio**4), friction(1.0) + fitting.frontal_area_m2)


def _bottom(vessel: Vessel, hull: HullLines, plate: PlateSpec, y: float | None = None) -> float:
    """The mean height of a hull's keel along a plate; infinite if the hull is not there."""
    keel = [
        loop[:, 1].min()
        for strip in np.flatnonzero(plate.lengths(vessel.lines))
        for loop in hull.sections[strip]
        if y is None or loop[:, 0].min() <= y <= loop[:, 0].max()
    ]
    return float(np.mean(keel)) if keel else np.inf


def _submerged(vessel: Vessel, heights: list[float], label: str) -> list[float]:
    """The `heights` that lie below the waterline. Raises `InputError` if none does."""
    if wet := [z for z in heights if z < vessel.rest.draught]:
        return wet
    raise InputError(
        f"{vessel.spec.name}: {label} is off the hull or out of the water. Correct its place."
    )
