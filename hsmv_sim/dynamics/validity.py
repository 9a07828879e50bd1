"""Checks of a case against the range of the methods.

Just outside that range there is a warning. Far outside it, or for an unstable vessel, there is
also a finding, which bars a pass. Where the error can be measured, a pass must leave room for it.
"""

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import KNOT, MOTIONS
from hsmv_sim.diagnostics import (
    Doubt,
    Finding,
    bar_pass,
    cast_doubt,
    remark,
    warn,
)
from hsmv_sim.dynamics.doubts import doubt_motion
from hsmv_sim.dynamics.held_path import SURF_RIDING_FROUDE
from hsmv_sim.dynamics.modes import natural_modes
from hsmv_sim.dynamics.operating_point import OperatingPoint, variances
from hsmv_sim.sea.waves import Waves

_DISCRETE_ERROR = 0.02
_UNDAMPED, _CLEARLY_DAMPED = 1e-6, 1e-3  # of critical damping


def check_craft(craft: OperatingPoint) -> None:
    """Warn of what lies beyond the theory of the parts, and of a vessel that is unstable."""
    for part in craft.parts:
        part.check(craft)
    if craft.linear.growing.size:
        _report_instability(craft)
    elif undamped := _undamped(craft):
        warn(
            f"Nothing damps {', '.join(undamped)}, so the motion at resonance has no bound and "
            f'no start-up dies out. Give [damping] {undamped[0]}_ratio, or use method = "auto".'
        )
        for name in undamped:
            doubt_motion(name, f"nothing damps {name}")


def _report_instability(craft: OperatingPoint) -> None:
    growing = [mode.name for mode in natural_modes(craft.linear) if mode.damping_ratio < 0]
    advice = [found for part in craft.parts if (found := part.instability(craft, growing))]
    grows = f"{', '.join(growing)} grows"
    symptom = next((each.symptom for each in advice if each.symptom), grows)
    cure = advice[0].cure if advice else "Check the loading, or lower the speed"
    if any(part.is_users for part in craft.parts):
        cure += ". Check the signs in your own forces and parts too"
    unstable = f"At {craft.path.speed / KNOT:.3g} kn the vessel is unstable in calm water"
    if craft.controllers:
        unstable += " without your controllers"
        text = f"{unstable} ({symptom}), and the linear model cannot show that they cure it."
        bar_pass(Finding("out of range", text))
    else:
        bar_pass(Finding("unstable", f"{unstable}: {symptom}."))
    warn(f"{unstable}: {grows}. Transfer functions have no meaning. {cure}.")


def _undamped(craft: OperatingPoint) -> list[str]:
    roots = craft.linear.roots[craft.linear.roots.imag > 0]
    if np.all(-roots.real > _CLEARLY_DAMPED * np.abs(roots)):  # naming the modes takes longer
        return []
    swinging = [mode for mode in natural_modes(craft.linear) if mode.frequency_hz > 0]
    return [mode.name for mode in swinging if mode.damping_ratio < _UNDAMPED]


def keeping_pace(craft: OperatingPoint, waves: Waves) -> Array:
    """Return 1 for each wave whose encounter frequency is too low for the theory, else 0."""
    omega_e = np.abs(craft.path.encounter(waves))
    limit = np.minimum(2 * craft.path.speed / craft.vessel.length, 0.5 * waves.omega)
    return np.asarray(omega_e < limit, dtype=float)


def check_regular_pace(craft: OperatingPoint, waves: Waves) -> None:
    """Give one warning for all the waves of a sweep that nearly keep pace with the vessel."""
    slow = 2 * np.pi / waves.wavenumber[keeping_pace(craft, waves) > 0]
    if slow.size:
        span = f"{slow.min():.4g}" + (f" to {slow.max():.4g}" if slow.size > 1 else "")
        _warn_of_pace(craft, f"Waves {span} m long")


def check_sea_pace(craft: OperatingPoint, waves: Waves) -> str | None:
    """Doubt the held path where waves keep pace. Return a clause if the vessel may surf-ride."""
    share = variances(waves, keeping_pace(craft, waves)[:, None].astype(complex))[0]
    if share > 0.1 * waves.variance:
        percent = 100 * share / waves.variance
        _warn_of_pace(craft, f"Waves with {percent:.0f} % of the sea's energy")
        text = f"waves with {percent:.0f} % of the sea's energy nearly keep pace with the vessel"
        cast_doubt(Doubt(text, ("surge", "sway", "yaw")))
        if craft.running.froude > SURF_RIDING_FROUDE:
            remark(f"On a held path surf-riding and broaching are not judged, though {text}.")
            return text
    return None


def _warn_of_pace(craft: OperatingPoint, subject: str) -> None:
    limit = 2 * craft.path.speed / craft.vessel.length
    risk = " Surf-riding and broaching may occur, which only free running shows."
    warn(
        f"{subject} nearly keep pace with the vessel: the encounter frequency is below 2U/L = "
        f"{limit:.2g} rad/s and half their own. There a held path sets surge, sway and yaw, which "
        "cannot be trusted, and heave, roll and pitch are rough."
        f"{risk if craft.running.froude > SURF_RIDING_FROUDE else ''} Try another speed, or a run "
        "with free_running = true."
    )


def check_band(shortest: float, period: float) -> None:
    """Warn if the `shortest` waves, near `period`, hold much of the variance of acceleration."""
    if shortest > 0.05:
        warn(
            f"The shortest waves of this sea, near {period:.2g} s, give "
            f"{100 * shortest:.0f} % of the variance of acceleration (limit 5 %), so still shorter "
            "ones would add to it. Add a [[sea]] with the local wind sea."
        )
        text = f"waves shorter than {period:.2g} s are left out, and add to the acceleration"
        cast_doubt(Doubt(text, ("acc_x", "acc_y", "acc_z"), shortest))


def check_components(craft: OperatingPoint, discrete: Array, continuous: Array) -> None:
    """Compare the variances (6,) of the motions over the components and over the spectrum."""
    error = (np.abs(discrete - continuous) / significant_rms(craft, np.sqrt(continuous)) ** 2)[2:5]
    if error.max() > _DISCRETE_ERROR and not _undamped(craft):
        warn(
            f"The wave components give a variance of {MOTIONS[2 + error.argmax()]} that is "
            f"{100 * error.max():.1f} % off the spectrum's (limit {100 * _DISCRETE_ERROR:.0f} %): "
            "its resonance is sharp. Raise `components` in [sea], or pool several seeds."
        )
        for name, share in zip(MOTIONS[2:5], error.tolist(), strict=True):
            if share > _DISCRETE_ERROR:  # of the variance, and so twice that of the motion
                text = f"too few wave components put the variance of {name} {100 * share:.0f} % off"
                doubt_motion(name, text, share / 2)


def significant_rms(craft: OperatingPoint, rms: Array) -> Array:
    """Return each motion's RMS (6,), raised where it is too small beside the others to matter."""
    arms = np.append(np.ones(3), craft.vessel.gyradii)
    return np.asarray(np.maximum(rms, max(0.05 * (rms * arms)[2:5].max(), 1e-100) / arms))
