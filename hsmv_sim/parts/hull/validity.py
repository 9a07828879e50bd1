"""Checks of the hulls against the range of strip theory and 2.5D theory."""

import numpy as np

from hsmv_sim.calm_water.chine import measure_chines
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import VERTICAL_SHOCKS, Doubt, cast_doubt, out_of_range, remark, warn
from hsmv_sim.hydro.running import RunningAttitude

STRIP_MAX_FROUDE = 0.4
HIGH_SPEED_FROUDE = (0.2, 1.2)  # the range of 2.5D theory; beyond it a hull planes
MIN_SLENDERNESS = 4.0  # length over beam of one hull
MIN_DEPTH = 4.0  # draughts of water, for radiation as in deep water
# Far outside those ranges, no verdict is given.
_FAR_STRIP_FROUDE, _FAR_HIGH_SPEED_FROUDE, _FAR_SLENDERNESS, _FAR_DEPTH = 0.8, 1.5, 2.0, 1.5
_PLANING_SHARE = 0.5
SLAMMING_FROUDE = 0.5  # the Froude number from which a hard-chine bottom slams as a planing one
# Without the planing part, mean peaks differ by about this share from Fridsma's (1971).
_MISSED = 0.25


def check_hulls(running: RunningAttitude, depth: float, planes: float) -> None:
    """Warn of hulls outside their theory. `planes` is the planing part's share of their forces."""
    hulls, froude = running.hulls, running.froude
    if "strip" in hulls.methods and froude > STRIP_MAX_FROUDE + 1e-3:
        warn(
            f"Fn {froude:.2f} exceeds {STRIP_MAX_FROUDE}, the limit of strip theory. Heave and "
            'pitch near resonance may be wrong. Set method = "auto" or "2.5d".'
        )
        if froude > _FAR_STRIP_FROUDE:
            out_of_range(f"Fn {froude:.2f} is far above the {STRIP_MAX_FROUDE} of strip theory")
    if "2.5d" in hulls.methods and froude < HIGH_SPEED_FROUDE[0]:
        warn(
            f"Fn {froude:.2f} is below {HIGH_SPEED_FROUDE[0]}, the limit of 2.5D theory; below Fn "
            '0.15 strip theory takes its place. Set method = "auto" or "strip".'
        )
    floats = running.fast.any() and planes < _PLANING_SHARE and not running.vessel.cushion
    if floats and froude > HIGH_SPEED_FROUDE[1]:
        warn(
            f"Fn {froude:.2f} exceeds {HIGH_SPEED_FROUDE[1]}, where a hull begins to plane. Spray "
            "is left out, so attitude and peaks are unsure. Compare with a tank test."
        )
        if froude > _FAR_HIGH_SPEED_FROUDE:
            out_of_range(f"Fn {froude:.2f} is far above the {HIGH_SPEED_FROUDE[1]} of 2.5D theory")
    widest = int(np.argmax(hulls.beam.max(axis=0)))
    slenderness = hulls.dx @ (hulls.area[:, widest] > 0) / hulls.beam.max()
    if slenderness < MIN_SLENDERNESS and planes < _PLANING_SHARE:
        warn(
            f"The hull is {slenderness:.1f} beams long, and the theory needs {MIN_SLENDERNESS:g} "
            "or more. Flow round the ends is left out. Compare with a three-dimensional method."
        )
        if slenderness < _FAR_SLENDERNESS:
            out_of_range(f"a hull {slenderness:.1f} beams long is far from slender")
    draught = hulls.draught.max()
    if depth < MIN_DEPTH * draught:
        warn(
            f"The depth of {depth:g} m is less than {MIN_DEPTH:g} draughts "
            f"({MIN_DEPTH * draught:.3g} m). The waves feel the bottom, but added mass and damping "
            "are those of deep water, so natural periods come out too short, and motions near "
            "resonance are rough. Check depth_m."
        )
        if depth < _FAR_DEPTH * draught:
            out_of_range(f"water {depth / draught:.2g} draughts deep is far from deep")
    elif 0.7 < running.speed / np.sqrt(GRAVITY * depth) < 1.3:
        warn(
            f"The depth Froude number is {running.speed / np.sqrt(GRAVITY * depth):.2f}; between "
            "0.7 and 1.3 the bottom changes sinkage and trim, which here are those of deep water. "
            "Treat keel and deck clearances as rough."
        )
        remark("Near the critical speed of this depth, slamming and deck wetness are rough.")


def doubt_early_slams(running: RunningAttitude, planes: float) -> None:
    """Record that the peak accelerations of a fast, semi-planing hard-chine hull may be too low."""
    if running.froude < SLAMMING_FROUDE or running.vessel.cushion or planes == 1:
        return
    chines = measure_chines(running.vessel)
    if chines is not None and not chines.soft:
        error = (1 - planes) * _MISSED
        text = (
            f"the slams of a hard-chine hull that does not yet plane may be {1 + error:.2g} times "
            "as hard as they are computed"
        )
        cast_doubt(Doubt(text, (VERTICAL_SHOCKS,), error))
