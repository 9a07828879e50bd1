"""Resistance of displacement and semi-displacement hulls, by the method of Doctors (2006).

His form factors were fitted with the hulls at their attitude of rest, so they include the effects
of sinkage and trim.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.calm_water.cushion import pressure_patch
from hsmv_sim.calm_water.drag import Drag
from hsmv_sim.calm_water.friction import friction_coefficient
from hsmv_sim.calm_water.michell import Patch, WaveSpectrum, wave_spectrum
from hsmv_sim.calm_water.summing import combined
from hsmv_sim.calm_water.underwater import Underwater, underwater, wetted_edges
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import InputError, warn
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.hydro.transom import dry_fraction
from hsmv_sim.vessel.vessel import Vessel

CRITICAL_DEPTH_FROUDE = (0.8, 1.2)  # between these, squat and solitary waves matter
LEAST_LENGTH_OVER_BEAM = 4.0  # the least among the models to which Doctors (2006) fitted
FROUDE_RANGE = (0.4, 1.0)  # in which the method agrees with the towing tank


def hull_drag(
    running: RunningAttitude, depth: float = np.inf, pressed: Sequence[Patch] = ()
) -> dict[str, Drag]:
    """The hulls' resistance components "friction", "wave", "transom" and "spray".

    `pressed` is the pressure that tabs and interceptors put on the water.
    """
    drags = resting_drag(running.vessel, running.speed, depth, pressed)
    return drags | {"spray": _spray(running) if running.speed > 0 else Drag(0.0, 0.0)}


def resting_drag(
    vessel: Vessel, speed: float, depth: float = np.inf, pressed: Sequence[Patch] = ()
) -> dict[str, Drag]:
    """The friction, wave and transom resistance, which do not depend on the running attitude."""
    check_depth(vessel, depth)
    if speed <= 0:
        return dict.fromkeys(("friction", "wave", "transom"), Drag(0.0, 0.0))
    hulls = underwater(vessel)
    return {
        "friction": combined(_friction(vessel, hull, speed) for hull in hulls),
        "wave": _wave(vessel, speed, depth, pressed),
        "transom": combined(_transom(vessel, hull, speed) for hull in hulls),
    }


def steady_waves(
    vessel: Vessel,
    speed: float,
    depth: float = np.inf,
    hull_factor: float = 1.0,
    pressed: Sequence[Patch] = (),
) -> WaveSpectrum:
    """Michell's steady wave spectrum of the hulls, their transom hollows and any air cushion."""
    wet = underwater(vessel) if vessel.lines.hulls else ()
    hulls = [hull.closed(transom_hollow(vessel, hull, speed)) for hull in wet]
    return wave_spectrum(hulls, speed, depth, pressure_patch(vessel), hull_factor, pressed)


def transom_hollow(vessel: Vessel, hull: Underwater, speed: float) -> float:
    """Length, m, of the hollow behind a transom, plus the dead water behind its wetted part."""
    spec, draught, breadth = vessel.spec.resistance.hollow, hull.transom_draught, hull.transom_beam
    froude = speed / np.sqrt(GRAVITY * draught)
    fit = spec.factor * froude**spec.speed_exponent * (breadth / draught) ** spec.breadth_exponent
    wet = draught * (1 - dry_fraction(speed, draught, vessel.spec.transom))
    return float(fit * draught + spec.dead_water_steps * min(wet, breadth / 2))


def check_depth(vessel: Vessel, depth: float) -> None:
    """Raise `InputError` if the water is so shallow that the vessel is aground."""
    draught = max(hull.draught for hull in underwater(vessel))
    if not depth > draught:
        raise InputError(
            f"{vessel.spec.name}: the water is {depth:g} m deep, but the vessel draws "
            f"{draught:.3g} m at rest. Give a greater depth, or none for deep water."
        )


def check_sweep(vessel: Vessel, speeds: Iterable[float], depth: float = np.inf) -> None:
    """Warn once for each validity limit of `hull_drag` that the hulls or `speeds` exceed."""
    check_depth(vessel, depth)
    moving = np.array([speed for speed in speeds if speed > 0])
    if not moving.size:
        return

    def span(chosen: Array) -> str:
        ends = dict.fromkeys(f"{speed / KNOT:.3g}" for speed in (chosen.min(), chosen.max()))
        return f"At {' to '.join(ends)} kn"

    critical, (low, high) = np.sqrt(GRAVITY * depth), CRITICAL_DEPTH_FROUDE
    if (near := moving[(moving > low * critical) & (moving < high * critical)]).size:
        warn(
            f"{span(near)} the depth Froude number is between {low} and {high}: the critical "
            f"speed in {depth:g} m of water is {critical / KNOT:.3g} kn. Linear theory leaves out "
            "the squat and the solitary waves that arise there, so the wave resistance is only a "
            "guide. Keep clear of that speed, or test a model."
        )
    froude, (low, high) = moving / np.sqrt(GRAVITY * vessel.length), FROUDE_RANGE
    if (slow := moving[froude < low * 0.99]).size:
        warn(
            f"{span(slow)} the Froude number is below {low}, where the thin-ship method "
            "overstates the resistance of tank models: by up to 35 % at 0.35 and 80 % at 0.2. "
            "Give a measured curve for these speeds under [resistance.table]."
        )
    if (fast := moving[froude > high * 1.01]).size and vessel.cushion is None:
        warn(
            f"{span(fast)} the Froude number is above {high} (highest: {froude.max():.2f}), "
            "beyond the tests behind the thin-ship method, which leaves out planing lift. Give "
            "a measured curve for these speeds under [resistance.table]."
        )
    ratio = min(hull.length / hull.beam for hull in underwater(vessel))
    if ratio < LEAST_LENGTH_OVER_BEAM * 0.99:
        warn(
            f"A hull is only {ratio:.2g} times as long as it is wide; the thin-ship method has "
            f"been tested down to {LEAST_LENGTH_OVER_BEAM:g}, and may overstate the wave "
            "resistance. Give a measured curve under [resistance.table]."
        )


def _friction(vessel: Vessel, hull: Underwater, speed: float) -> Drag:
    factor = friction_coefficient(vessel, speed, hull.length, vessel.spec.resistance.form_factor)
    area = hull.wetted_area
    if (patch := pressure_patch(vessel)) is not None:  # the cushion dries a band of the inner side
        area -= min(min(patch.depression, hull.draught) * min(patch.length, hull.length), area / 2)
    force = vessel.density * speed**2 / 2 * area * factor
    return Drag(force, hull.surface_z + hull.wetted_z)


def _wave(vessel: Vessel, speed: float, depth: float, pressed: Sequence[Patch]) -> Drag:
    waves = steady_waves(vessel, speed, depth, vessel.spec.resistance.wave_factor, pressed)
    height = vessel.rest.height(vessel.buoyancy.centre, vessel.lines.midship_x)
    return Drag(
        float(vessel.density * waves.force.sum()),
        float(height + underwater(vessel)[0].surface_z),
    )


def _transom(vessel: Vessel, hull: Underwater, speed: float) -> Drag:
    """The hydrostatic force that the transom loses as the water behind it falls."""
    fall = hull.transom_draught * dry_fraction(speed, hull.transom_draught, vessel.spec.transom)
    z = (hull.levels[1:] + hull.levels[:-1]) / 2
    forces = vessel.density * GRAVITY * np.minimum(-z, fall) * np.diff(hull.transom)
    return combined(map(Drag, forces, z + hull.surface_z))


def _spray(running: RunningAttitude) -> Drag:
    """Friction on the area that the steady wave wets beyond that under the calm water."""
    vessel, speed = running.vessel, running.speed
    if not running.fast.any():
        return Drag(0.0, 0.0)
    extra = max(_wetted_area(running.in_own_wave) - _wetted_area(running), 0.0)
    hulls = underwater(vessel)
    factor = np.average(
        [friction_coefficient(vessel, speed, hull.length) for hull in hulls],
        weights=[hull.length for hull in hulls],
    )
    return Drag(float(vessel.density * speed**2 / 2 * extra * factor), -running.hulls.cog_height)


def _wetted_area(running: RunningAttitude) -> float:
    start, end, outline = wetted_edges(running.outlines)
    dx = running.vessel.lines.dx[[one.strip for one in running.outlines]]
    return float(np.hypot(*(end - start).T) @ dx[outline])
