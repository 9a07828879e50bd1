"""Turning circles, zig-zags, spirals and crash stops in calm water."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from pydantic import Field
from threadpoolctl import threadpool_limits

from hsmv_sim.api.manoeuvre_result import ManoeuvreResult
from hsmv_sim.api.request import InWater, request
from hsmv_sim.arrays import Array
from hsmv_sim.assess.manoeuvrability import standards, verdict_on
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import InputError, collect, note, raising_callers_errors, warn
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.trial import Track
from hsmv_sim.execution.additions import Additions
from hsmv_sim.execution.calm_water_checks import check_states
from hsmv_sim.execution.free_running import FreeRunner
from hsmv_sim.execution.manoeuvres import calm_trial, sail
from hsmv_sim.execution.preparation import Progress, check_vessel, get_under_way, silent
from hsmv_sim.formats.toml.loaded_vessel import VesselInput, open_vessel
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.manoeuvring.schema import LINEAR
from hsmv_sim.parts.manoeuvring.stability import hull_derivatives, is_directionally_stable
from hsmv_sim.parts.propulsion.schema import PropulsorSpec
from hsmv_sim.parts.steering.part import SteeringPart
from hsmv_sim.schema import given
from hsmv_sim.vessel.vessel import Vessel

_USUAL_ANGLE_DEG = {"turning": math.inf, "zigzag": 10.0, "spiral": 15.0}
_LEAST_FROUDE = 0.02
# The losses of speed beyond which the figures are rough, with dynamic lift and without.
_ROUGH_LOSS_LIFTED, _ROUGH_LOSS = 0.2, 0.4
_SAMPLES = 1000  # of the result's histories
_SHALLOW = 4.0  # draughts of water, below which the bottom changes the lateral forces


class _Request(InWater):
    speed_kn: float = Field(gt=0, le=200)
    test: Literal["turning", "zigzag", "spiral", "stop"]
    angle_deg: float | None = Field(None, ge=-90, le=90)
    restrain: tuple[Literal["heave", "roll", "pitch"], ...]


def manoeuvre(
    vessel: VesselInput,
    speed_kn: float,
    test: str = "turning",
    angle_deg: float | None = None,
    *,
    depth_m: float | None = None,
    restrain: Collection[str] = (),
    overrides: Mapping[str, Any] | None = None,
    parts: Sequence[Part] = (),
    progress: Progress | None = None,
) -> ManoeuvreResult:
    """Sail a standard manoeuvre in calm water, at the power that gives the approach speed.

    vessel : a vessel file, a mapping with its keys, or a loaded vessel.
    test : "turning", "zigzag", "spiral" or "stop".
    angle_deg : of the steering, positive to port. By default it is the steering's limit in a turn,
        10° in a zig-zag, and up to 15° in a spiral.
    restrain : those of heave, roll and pitch that are held fixed.
    overrides : new values for the vessel's keys, as {"mass.vcg_m": 3}; None removes a key.
    parts, progress : as for `run`.
    """
    report = progress or silent
    keys = {"test": test, "angle_deg": angle_deg, "depth_m": depth_m, "restrain": restrain}
    asked = request("manoeuvre", _Request, speed_kn=speed_kn, **keys)
    speed = asked.speed_kn * KNOT
    with collect() as messages, threadpool_limits(1), raising_callers_errors():
        additions = Additions.checked((), (), parts)
        afloat, label = open_vessel(vessel, overrides)
        _check_request(afloat, label, asked)
        case = speed, asked.depth, asked.restrain
        check_vessel(afloat, label, "manoeuvre", *case)
        craft = get_under_way(afloat, *case, True, report, additions)
        limit = math.degrees(given(craft.find(SteeringPart)).parameters.gears[0].highest)
        angle = _steering_angle(asked, round(limit, 9), label)
        report("Finding resistance", None)
        try:
            trial, runner = calm_trial(craft)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        _check_approach(runner, asked.test)
        report("Manoeuvring", None)
        sailed = sail(trial, asked.test, angle)
        rough = _warn_if_rough(craft, asked.test, trial.track)
        derivatives, stable = hull_derivatives(craft), is_directionally_stable(craft)
    found = standards(asked.test, sailed.figures, angle, limit, afloat.length, speed)
    verdict = verdict_on(found, sailed.reason, rough, messages.findings)
    return ManoeuvreResult(
        test=asked.test,
        speed_kn=asked.speed_kn,
        angle_deg=angle,
        length_m=afloat.length,
        outcome=sailed.outcome,
        verdict=verdict.status,
        reasons=verdict.reasons,
        standards=tuple(found),
        derivatives=derivatives,
        directionally_stable=stable,
        histories=_histories(trial.track),
        warnings=tuple(messages.warnings),
        notes=tuple(messages.notes),
        **sailed.figures,
    )


def _check_request(vessel: Vessel, label: str, asked: _Request) -> None:
    if not vessel.lines.hulls:
        raise InputError(f"{label}: a manoeuvre needs a hull. Add a [[hull]] table.")
    if vessel.spec.autopilot.gains == "springs":
        raise InputError(
            f'{label}: [autopilot] gains = "springs" ties the vessel to its course. Set "auto" '
            "there for a manoeuvre."
        )
    if asked.speed_kn < (least := _LEAST_FROUDE * math.sqrt(GRAVITY * vessel.length) / KNOT):
        raise InputError(
            f"manoeuvre: speed_kn = {asked.speed_kn:g} gives this vessel no steerage way. Give at "
            f"least {1.01 * least:.3g}."
        )
    if asked.test == "stop" and asked.angle_deg:
        raise InputError("manoeuvre: a crash stop has the helm amidships. Remove angle_deg.")
    if asked.test != "stop" and asked.angle_deg is not None and abs(asked.angle_deg) < 0.01:
        raise InputError(
            f"manoeuvre: angle_deg = {asked.angle_deg:g} does not steer. Give an angle in degrees, "
            "positive to port, or leave it out."
        )


def _steering_angle(asked: _Request, limit: float, label: str) -> float:
    if asked.test == "stop":
        return 0.0
    if limit == 0:
        raise InputError(
            f"{label}: the steering is fixed. Give a [[rudder]] a limit_deg above 0, or a "
            "propulsor a steering_limit_deg."
        )
    if asked.angle_deg is None:
        return min(_USUAL_ANGLE_DEG[asked.test], limit)
    if abs(asked.angle_deg) > limit:
        raise InputError(
            f"manoeuvre: angle_deg = {asked.angle_deg:g} is beyond the {limit:g}° to which the "
            f"steering of {label} turns. Give less, or raise its limit_deg or steering_limit_deg."
        )
    return asked.angle_deg


def _check_approach(runner: FreeRunner, test: str) -> None:
    """Say what the test assumes, and warn of an approach that the vessel cannot make."""
    craft, drive, power = runner.craft, runner.curve.drive, runner.drive.power
    vessel, speed = craft.vessel, craft.path.speed
    check_states([runner.curve.exact(speed)], craft.depth)
    if power > drive.most_power:
        warn(
            f"An approach at {speed / KNOT:.3g} kn takes {power / 1e3:.5g} kW, more than the "
            f"engine's {drive.most_power / 1e3:g}. That power is held all the same. Lower speed_kn."
        )
    draught = vessel.rest.draught - vessel.hydrostatics.bottom
    if test != "stop" and craft.depth < _SHALLOW * draught:
        warn(
            f"The water is only {craft.depth / draught:.2g} draughts deep. Below {_SHALLOW:g}, the "
            "bottom raises the hull's lateral forces and mostly widens a turn, but the depth "
            "enters only the resistance here. Give derivatives for that depth in [manoeuvring]."
        )
    if test != "stop" and not vessel.spec.manoeuvring.gives(LINEAR):
        note(
            "The hull's derivatives are computed. In tank tests most are within a third, and a "
            "catamaran's turn is nearly twice too wide. Give measured ones in [manoeuvring]."
        )
    if test == "stop":
        share = PropulsorSpec.model_fields["astern_share"].default
        how = f"at the approach's {power / 1e3:.4g} kW"
        if not drive.units:
            how = f"to {share:.0%} of the approach's, since the vessel has no propulsors,"
        note(f"The thrust is reversed {how} in {drive.reversing_time:.3g} s.")


def _warn_if_rough(craft: OperatingPoint, test: str, track: Track) -> bool:
    """Warn if the vessel slows too much for the coefficients of its approach; return whether so."""
    lifted = craft.hull_replaced > 0 or (bool(craft.vessel.spec.foil) and craft.afloat < 0.8)
    loss = 1 - max(track.forward.min() if test == "stop" else track.speed.min(), 0) / track.speed[0]
    limit = _ROUGH_LOSS_LIFTED if lifted else _ROUGH_LOSS
    if loss <= limit or (test == "stop" and not lifted):
        return False
    what = "settles from its planing or flying attitude" if lifted else "changes its attitude"
    cure = "Allow a margin" if test == "stop" else "Use less helm, or compare a slower approach"
    warn(
        f"The vessel loses {loss:.0%} of its speed. Beyond {limit:.0%} the figures are rough, "
        f"since it {what} while its coefficients remain those of the approach. {cure}."
    )
    return True


def _histories(track: Track) -> dict[str, Array]:
    named = {
        "time_s": track.time,
        "x_m": track.x,
        "y_m": track.y,
        "heading_deg": track.heading,
        "rate_deg_s": track.rate,
        "speed_kn": track.speed / KNOT,
        "drift_deg": track.drift,
        "heel_deg": track.heel,
        "angle_deg": track.helm,
    }
    times = np.linspace(0.0, track.time[-1], _SAMPLES)
    return {name: np.interp(times, track.time, values) for name, values in named.items()}
