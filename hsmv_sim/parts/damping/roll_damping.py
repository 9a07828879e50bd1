"""An estimate of viscous roll damping from the wetted sections, by Ikeda's components."""

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import warn
from hsmv_sim.hydro.panels import WetHulls
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.damping.roll_eddies import eddy_moments
from hsmv_sim.parts.damping.roll_plates import LEAST_KC, Plates
from hsmv_sim.parts.damping.roll_sections import AMPLITUDES, SINUSOID, Sections
from hsmv_sim.vessel.vessel import Vessel

_TYPICAL = 3  # index of the amplitude, 10°, at which ranges and shares are judged
_MATTERS = 1 / 3  # a formula outside its range is reported if it gives this share of the damping
_BULB = 1.25  # greatest breadth of a section over that at its waterline
_CURE = "The estimate of roll damping is unsure: give [damping] roll_ratio from a decay test."


def roll_damping(running: RunningAttitude, omega: float) -> dict[str, tuple[float, float]]:
    """The linear and quadratic roll damping coefficients of each of Ikeda's components.

    The moment is -(linear + quadratic |rate|) rate.

    They are in N m s and N m s², about the centre of gravity, for rolling at `omega` rad/s.
    """
    if not omega > 0:
        raise ValueError(f"the frequency of roll must be positive, not {omega}")
    vessel, hulls, sections = running.vessel, running.hulls, Sections.of(running.hulls)
    names = ("friction", "eddies", "lift", "bilge keels", "skegs")
    parts = {name: np.zeros(len(AMPLITUDES)) for name in names}

    eddies = eddy_moments(running, sections) * hulls.dx[sections.strip]
    for body, method in enumerate(hulls.methods):
        if method != "none":
            own = sections.body == body
            swept = (0.04 * omega * hulls.dx[sections.strip[own]].sum()) ** 2
            fading = swept / (swept + running.speed**2)
            parts["friction"] += _friction(running, sections, body, omega)
            parts["eddies"] += fading * SINUSOID * omega * AMPLITUDES * eddies[:, own].sum(axis=1)
            parts["lift"] += _lift(running, sections, body)

    broad: list[tuple[float, str, float]] = []
    if vessel.spec.bilge_keel or vessel.spec.skeg:
        plates = Plates(running, sections)
        if running.attitude == vessel.rest:
            plates.check_wet()
        else:
            check_appendages(vessel)
        for name, group in (("bilge keels", plates.bilge_keels), ("skegs", plates.skegs)):
            for plate in group:
                damping = plates.damping(plate, omega)
                parts[name] += damping
                if plate.length.any():
                    numbers = plate.keulegan_carpenter(AMPLITUDES[_TYPICAL])
                    number = float(np.average(numbers, weights=plate.length))
                    if number < LEAST_KC:
                        broad.append((number, plate.label, damping[_TYPICAL]))

    _check_ranges(running, sections, {name: parts[name][_TYPICAL] for name in names}, broad)
    return {name: _pair(vessel.density * parts[name], omega) for name in names}


def check_appendages(vessel: Vessel) -> None:
    """Raise an `InputError` if a bilge keel or a skeg is off the hull or out of the water."""
    if vessel.spec.bilge_keel or vessel.spec.skeg:
        at_rest = RunningAttitude(vessel, 0.0, vessel.rest)
        Plates(at_rest, Sections.of(at_rest.hulls)).check_wet()


def _friction(running: RunningAttitude, sections: Sections, body: int, omega: float) -> Array:
    """Skin-friction damping by Kato (1957), with the speed factor of Tamiya and Komura (1972).

    The sides of a body that lies off centre also slide up and down, under the same law.
    """
    hulls, own = running.hulls, sections.body == body
    dx = hulls.dx[sections.strip[own]]
    length, volume = dx.sum(), dx @ sections.area[own]
    block = volume / (length * sections.width[own].max() * _main_draught(hulls, sections, body))
    panels = hulls.body == body
    step, panel_dx = (hulls.end - hulls.start)[panels], hulls.dx[hulls.strip[panels]]
    surface, sides = panel_dx @ np.abs(step), panel_dx @ (step.imag**2 / np.abs(step))
    radius = max((0.887 + 0.145 * block) * surface / length + 2 * hulls.cog_height, 0.0) / np.pi
    offset = abs(dx @ (sections.area * sections.middle)[own]) / volume

    viscosity = running.vessel.spec.water.viscosity_m2_s
    total = np.zeros(len(AMPLITUDES))
    for area, lever in ((surface, radius), (sides, offset)):
        turbulent = 0.00814 * ((lever * AMPLITUDES) ** 2 * omega / viscosity) ** 0.386
        total += 0.787 * area * lever**2 * np.sqrt(omega * viscosity) * (1 + turbulent)
    return np.asarray(total * (1 + 4.1 * running.speed / (omega * length)))


def hull_lift_damping(running: RunningAttitude) -> float:
    """Return the part of the estimate that is due to the lift of the bare hulls, in N m s."""
    sections, methods = Sections.of(running.hulls), running.hulls.methods
    lifts = (_lift(running, sections, n) for n, method in enumerate(methods) if method != "none")
    return running.vessel.density * sum(lifts)


def _lift(running: RunningAttitude, sections: Sections, body: int) -> float:
    """Ikeda's lift damping of a hull, less the share that potential flow has at a dry transom.

    A slender body's side force goes with the square of the draught at which the flow leaves it.
    """
    hulls, own = running.hulls, sections.body == body
    length, height = hulls.dx[sections.strip[own]].sum(), hulls.cog_height
    beam, draught = sections.width[own].max(), _main_draught(hulls, sections, body)
    fullness = sections.area[own].max() / (beam * draught)
    bluffness = np.interp(fullness, [0.92, 0.945, 0.98], [0.0, 0.1, 0.3])
    slope = 2 * np.pi * draught / length + bluffness * max(4.1 * beam / length - 0.045, 0.0)
    levers = 0.15 * draught**2 + 0.42 * draught * height + 0.7 * height**2
    counted = running.relief.dry[body] * min(sections.draught[own][0] / draught, 1.0) ** 2
    return float(0.5 * running.speed * length * draught * slope * levers * (1 - counted))


def _main_draught(hulls: WetHulls, sections: Sections, body: int) -> float:
    """The draught of a body's largest sections, and so not that of a sonar dome."""
    own = sections.body == body
    weights = hulls.dx[sections.strip[own]] * (sections.area[own] / sections.area[own].max()) ** 8
    return float(np.average(sections.draught[own], weights=weights))


def _pair(equivalent: Array, omega: float) -> tuple[float, float]:
    """The linear and quadratic damping, neither negative, that best give `equivalent`."""
    if np.ptp(equivalent) == 0:
        return float(equivalent[0]), 0.0
    # Damping grows with amplitude, so these weights make the errors relative.
    basis = np.column_stack([1 / AMPLITUDES, np.ones_like(AMPLITUDES)])
    target = equivalent / AMPLITUDES
    fit = np.linalg.lstsq(basis, target, rcond=None)[0]
    if fit.min() < 1e-12 * fit.max():
        kept = basis[:, fit.argmax()]
        fit = (fit == fit.max()) * (kept @ target) / (kept @ kept)
    return float(fit[0]), float(fit[1] / (SINUSOID * omega))


def _check_ranges(
    running: RunningAttitude,
    sections: Sections,
    parts: dict[str, float],
    broad: list[tuple[float, str, float]],
) -> None:
    """Warn where much of the damping comes from formulas that are outside their range.

    `broad` has the Keulegan-Carpenter number, label and damping of each plate out of range.
    """
    hulls, enough = running.hulls, _MATTERS * sum(parts.values())
    if sum(damping for *_, damping in broad) > enough:
        number, label, _ = min(broad)
        warn(
            f"{label} is broad for its travel: its Keulegan-Carpenter number in a 10° roll is "
            f"{number:.1f}, and Ikeda's tests start at {LEAST_KC:g}. {_CURE}"
        )
    volumes = hulls.dx[sections.strip] * sections.area
    bulbous = sections.width > _BULB * hulls.beam[sections.strip, sections.body]
    share = volumes @ bulbous / volumes.sum()
    if share > _MATTERS and parts["eddies"] + parts["lift"] > enough:
        warn(
            f"{share:.0%} of the displacement is in sections over {_BULB:g} times as wide as their "
            f"waterline; Ikeda's formulas serve up to {_MATTERS:.0%}. {_CURE}"
        )
