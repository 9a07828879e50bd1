"""Resistance and attitude of a hard-chine monohull, by Savitsky's method and the Naples series."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from hsmv_sim.calm_water import naples, planing_ranges, savitsky
from hsmv_sim.calm_water.chine import Chines, measure_chines
from hsmv_sim.calm_water.drag import Drag
from hsmv_sim.calm_water.planing_ranges import NAPLES_FROUDE, SAVITSKY_FROUDE, SAVITSKY_MOST_RATIO
from hsmv_sim.calm_water.savitsky import ThrustLine
from hsmv_sim.calm_water.summing import combined
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import InputError, note, out_of_range, warn
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.vessel import Vessel

__all__ = ["PlaningState", "ThrustLine", "check_step", "check_sweep", "planing_state"]

# Each pair is a ramp: the values at which a method's weight leaves 0 and reaches 1.
_SAVITSKY_ONSET = (SAVITSKY_FROUDE[0], 1.5)  # beam Froude number
_SAVITSKY_SHORTENING = (5.0, SAVITSKY_MOST_RATIO)  # mean wetted length in beams
# A hull without hard chines stays with the displacement method while that is within its range.
_SOFT_ONSET = (1.0, 1.3)  # length Froude number
_NAPLES_ONSET = (NAPLES_FROUDE[0], 1.4)  # volume Froude number
_NAPLES_TO_SAVITSKY = (3.0, NAPLES_FROUDE[1])
# Neither method's drag vanishes at rest, so even a forced one fades out below its range.
_FORCED_SAVITSKY_ONSET = (0.3, 0.6)
_FORCED_NAPLES_ONSET = (0.7, NAPLES_FROUDE[0])

_PLANING_FROUDE = 1.0  # length Froude number above which lift carries most of a hard-chine hull
_NOTABLE_SPRAY = 0.01  # share of the resistance
_UNLIFTED_FROUDE = 0.6  # the lowest beam Froude number at which the lift formula holds


class PlaningState(NamedTuple):
    """The blended result of the planing methods at one speed."""

    weight: float  # of the planing methods against the displacement method, in (0, 1]
    method: str  # "savitsky", "naples", or the share of each within that weight
    attitude: Attitude  # of the baseline
    drags: dict[str, Drag]  # "friction", "wave" and "spray", not multiplied by the weight


@dataclass(frozen=True)
class _Boat:
    """A vessel's measured bottom, and its description for each planing method."""

    chines: Chines
    prism: savitsky.Prism
    member: naples.Member
    like_naples: bool


_boats: WeakKeyDictionary[Vessel, _Boat | None] = WeakKeyDictionary()


def planing_state(
    vessel: Vessel, speed: float, thrust: ThrustLine | None = None, others: Iterable[Drag] = ()
) -> PlaningState | None:
    """The planing methods' result at `speed`, m/s; None if only the displacement method applies.

    `thrust` is in vessel axes; without it, the vessel is towed at its `tow_point_m`, or else driven
    along the keel through the centre of gravity. `others` are drags, such as those of air and
    appendages, that enter the balance of Savitsky's method but not the result. This function raises
    no warnings; `check_sweep` does.
    """
    # A hull that foils or tabs lighten keeps its methods, or their difference would seem a gain.
    whole, others = vessel.loaded or vessel, list(others)
    loaded = _boat(whole) if speed > 0 else None
    if loaded is None or not (shares := _shares(whole, loaded, speed)):
        return None
    boat = loaded if vessel is whole else _loaded_as(vessel, loaded.chines)
    if boat is None:
        return None
    weight = sum(shares.values())
    parts = [
        (share / weight, *_by_naples_with_lift(vessel, boat, loaded, speed))
        if name == "naples"
        else (share / weight, *_by_savitsky(vessel, boat, speed, thrust, others))
        for name, share in shares.items()
    ]
    if len(parts) == 1:
        return PlaningState(weight, next(iter(shares)), *parts[0][1:])
    percent = min(max(round(100 * parts[0][0]), 1), 99)
    attitude = Attitude(
        sum(share * own.draught for share, own, _ in parts),
        sum(share * own.trim for share, own, _ in parts),
        vessel.rest.heel,
    )
    drags = {
        name: combined(Drag(share * own[name].force, own[name].height) for share, _, own in parts)
        for name in parts[0][2]
    }
    method = f"naples {percent} %, savitsky {100 - percent} %"
    return PlaningState(min(weight, 1.0), method, attitude, drags)


def check_sweep(
    vessel: Vessel,
    speeds: Iterable[float],
    thrust: ThrustLine | None = None,
    others: Callable[[float], Iterable[Drag]] = lambda speed: (),
) -> None:
    """Raise one warning for all `speeds`, in m/s, at which a method is outside its range.

    Notes give the bottom as it was measured, and the size of the spray drag if that is left out.
    `thrust` and `others`, which gives the other drags at a speed, are as for `planing_state`.
    """
    boat = _boat(vessel)
    if boat is None:
        return
    chines, chosen = boat.chines, vessel.spec.resistance.method
    by_savitsky, by_naples, unserved, spray = {}, {}, [], 0.0
    for speed in map(float, speeds):
        shares = _shares(vessel, boat, speed)
        if "savitsky" in shares:
            line = _along_keel(vessel, chines, thrust)
            state = savitsky.solve(boat.prism, speed, line, combined(others(speed)))
            froude = boat.prism.froude(speed)
            by_savitsky[speed] = planing_ranges.savitsky_state(chines, froude, state)
            whisker = shares["savitsky"] * savitsky.whisker_spray(boat.prism, speed, state.trim)
            spray = max(spray, whisker / combined(state.drags.values()).force)
        if "naples" in shares:
            by_naples[speed] = planing_ranges.naples_state(boat.member.froude(speed))
        planes = speed > _PLANING_FROUDE * math.sqrt(GRAVITY * vessel.length)
        planes &= not chines.soft
        if not shares and speed > 0 and (planes or chosen != "auto"):
            unserved.append(speed)

    if by_savitsky or by_naples:
        note(
            f"The planing bottom has chines {chines.length:.4g} m long and {chines.beam:.4g} m "
            f"apart, and a deadrise of {math.degrees(chines.deadrise):.1f}° a quarter of that "
            "length from the transom."
        )
    if by_savitsky:
        check_step(chines, by_savitsky)
    if spray >= _NOTABLE_SPRAY and not boat.prism.whisker_spray:
        note(
            "Spray rails are assumed to throw the whisker spray off the bottom. Without them it "
            f"adds up to {spray:.0%} to the resistance. Set [resistance] whisker_spray = true to "
            "include it."
        )
    sentences = []
    if chines.soft and by_savitsky:
        sentences.append(
            "The hull has no hard chines, so the turn of its bilge is taken for one; [planing] "
            "chine_beam_m and deadrise_deg overrule that."
        )
    for name, hull, states in (
        ("Savitsky's method", planing_ranges.savitsky_hull(chines), by_savitsky),
        ("The Naples series", planing_ranges.naples_hull(chines, boat.member), by_naples),
    ):
        if states and (clauses := planing_ranges.departures(hull, states)):
            sentences.append(f"{name} is used outside its range: {'; '.join(clauses)}.")
    if unserved:
        sentences.append(
            f"The displacement method is used {planing_ranges.speed_span(unserved)}, "
            f"{_why_unserved(chosen, boat, max(unserved))}."
        )
    if sentences:
        cure = 'method = "auto"' if chosen != "auto" else 'method = "savitsky" and "michell"'
        warn(
            f"{' '.join(sentences)} Resistance and trim are uncertain there. Compare with "
            f"[resistance] {cure}, or give a tank curve."
        )


def check_step(chines: Chines, speeds: Iterable[float]) -> None:
    """Warn that a stepped bottom planing at `speeds`, m/s, is not modelled, and bar a pass."""
    if chines.step_x is not None:
        warn(
            f"The planing bottom has a step at x = {chines.step_x:.3g} m. The flow that leaves a "
            "step and meets the afterbody again is not modelled, so resistance, trim and "
            f"porpoising {planing_ranges.speed_span(speeds)} are not this hull's. Fair the step "
            "out to judge the hull without it, and rely on tests for the step's effect."
        )
        out_of_range("the planing bottom is stepped")


def _why_unserved(chosen: str, boat: _Boat, speed: float) -> str:
    """The clause of a warning that says why no planing method is used at `speed`."""
    if chosen == "naples":
        return (
            f"as the volume Froude number of {boat.member.froude(speed):.3g} is far below the "
            f"Naples series' {NAPLES_FROUDE[0]:g}"
        )
    if chosen == "savitsky":
        return (
            f"as the beam Froude number of {boat.prism.froude(speed):.3g} is far below "
            f"Savitsky's {SAVITSKY_FROUDE[0]:g}"
        )
    return (
        "where this hard-chine hull may plane, as its mean wetted length of "
        f"{savitsky.simple_ratio(boat.prism, speed):.3g} beams is above Savitsky's "
        f"{SAVITSKY_MOST_RATIO:g}"
    )


def _boat(vessel: Vessel) -> _Boat | None:
    """The vessel as a planing boat, cached; None if no planing method applies at any speed."""
    method = vessel.spec.resistance.method
    if method not in ("auto", "savitsky", "naples"):
        return None
    if vessel not in _boats:
        _boats[vessel] = _measure(vessel)
    boat = _boats[vessel]
    if boat is None and method != "auto":
        raise InputError(
            f'{vessel.spec.name}: [resistance] method = "{method}" needs a single hull with hard '
            'chines that run to an immersed transom, and this vessel has none. Set method = "auto".'
        )
    return boat


def _measure(vessel: Vessel) -> _Boat | None:
    chines = measure_chines(vessel)
    if chines is None:
        return None
    given = vessel.spec.planing
    if given.chine_beam_m is not None:
        chines = replace(chines, beam=given.chine_beam_m)
    if given.deadrise_deg is not None:
        chines = replace(chines, deadrise=math.radians(given.deadrise_deg))
    return _loaded_as(vessel, chines)


def _loaded_as(vessel: Vessel, chines: Chines) -> _Boat | None:
    """The boat that has this bottom and the vessel's loading."""
    x, _, z = vessel.cog.tolist()
    lcg, vcg = chines.along_keel(x, z)
    if lcg <= 0:
        return None
    options = vessel.spec.resistance
    water = (vessel.density, vessel.spec.water.viscosity_m2_s, options.roughness_m)
    prism = savitsky.Prism(
        vessel.mass, chines.beam, chines.deadrise, lcg, vcg, *water, options.whisker_spray
    )
    member = naples.Member(vessel.mass, chines.length, chines.beam, x - chines.transom_x, *water)
    like_naples = all(check.excess <= 0 for check in planing_ranges.naples_hull(chines, member))
    return _Boat(chines, prism, member, like_naples)


def _shares(vessel: Vessel, boat: _Boat, speed: float) -> dict[str, float]:
    """The weight of each planing method that applies at `speed`, the Naples series first."""
    method = vessel.spec.resistance.method
    on_beam, on_volume = boat.prism.froude(speed), boat.member.froude(speed)
    if method == "savitsky":
        shares = {"savitsky": _ramp(on_beam, *_FORCED_SAVITSKY_ONSET)}
    elif method == "naples":
        shares = {"naples": _ramp(on_volume, *_FORCED_NAPLES_ONSET)}
    elif boat.like_naples and not boat.chines.soft:
        handed = _ramp(on_volume, *_NAPLES_TO_SAVITSKY)
        shares = {"naples": _ramp(on_volume, *_NAPLES_ONSET) - handed, "savitsky": handed}
    else:
        share = _ramp(on_beam, *_SAVITSKY_ONSET)
        if boat.chines.soft:
            share *= _ramp(speed / math.sqrt(GRAVITY * vessel.length), *_SOFT_ONSET)
        if share > 0:
            share *= _ramp(savitsky.simple_ratio(boat.prism, speed), *_SAVITSKY_SHORTENING)
        shares = {"savitsky": share}
    return {name: share for name, share in shares.items() if share > 0}


def _ramp(value: float, start: float, end: float) -> float:
    """A smooth step from 0 at `start` to 1 at `end`, with zero slope at both."""
    t = min(max((value - start) / (end - start), 0.0), 1.0)
    return t * t * (3 - 2 * t)


def _by_savitsky(
    vessel: Vessel, boat: _Boat, speed: float, thrust: ThrustLine | None, others: Iterable[Drag]
) -> tuple[Attitude, dict[str, Drag]]:
    line = _along_keel(vessel, boat.chines, thrust)
    state = savitsky.solve(boat.prism, speed, line, combined(others))
    return _attitude(vessel, boat.chines, state.trim, state.keel_length), state.drags


def _by_naples_with_lift(
    vessel: Vessel, boat: _Boat, loaded: _Boat, speed: float
) -> tuple[Attitude, dict[str, Drag]]:
    """The Naples series' result for the `loaded` boat, changed for the lighter `boat`.

    Tabs soon take the load beyond the series' centres of gravity, so Savitsky's method gives the
    change in attitude and in each drag.
    """
    whole = vessel.loaded or vessel
    attitude, drags = _by_naples(whole, loaded, speed)
    if vessel is whole:
        return attitude, drags
    before, old = _by_savitsky(whole, loaded, speed, None, ())
    after, new = _by_savitsky(vessel, boat, speed, None, ())
    for name in ("friction", "wave"):
        force = drags[name].force + new[name].force - old[name].force
        drags[name] = Drag(max(force, 0.0), new[name].height)
    sunk, turned = after.draught - before.draught, after.trim - before.trim
    return replace(attitude, draught=attitude.draught + sunk, trim=attitude.trim + turned), drags


def _by_naples(vessel: Vessel, boat: _Boat, speed: float) -> tuple[Attitude, dict[str, Drag]]:
    """Attitude and drags by the Naples series.

    The series gives no sinkage, so the centre of gravity rises as in Savitsky's simple case.
    """
    prism, midship_x = boat.prism, vessel.lines.midship_x
    state = naples.predict(boat.member, speed)
    slow = _UNLIFTED_FROUDE * math.sqrt(GRAVITY * prism.beam)
    rise = savitsky.simple_height(prism, max(speed, slow)) - savitsky.simple_height(prism, slow)
    wanted = float(vessel.rest.height(vessel.cog, midship_x)) + rise
    turned = replace(vessel.rest, trim=float(vessel.rest.trim) + state.trim_change)
    excess = float(turned.height(vessel.cog, midship_x)) - wanted
    attitude = replace(turned, draught=turned.draught + excess / float(turned.rotation[2, 2]))
    height = prism.beam / 4 * math.tan(prism.deadrise) - prism.vcg
    forces = {"friction": state.friction, "wave": state.residuary, "spray": 0.0}
    return attitude, {name: Drag(force, height) for name, force in forces.items()}


def _attitude(vessel: Vessel, chines: Chines, keel_trim: float, keel_length: float) -> Attitude:
    """The baseline's attitude, from the keel line's trim and wetted length."""
    x = chines.transom_x + keel_length * math.cos(chines.keel_angle)
    z = chines.keel_z + keel_length * math.sin(chines.keel_angle)
    trim = keel_trim - chines.keel_angle
    return Attitude(z + (x - vessel.lines.midship_x) * math.tan(trim), trim, vessel.rest.heel)


def _along_keel(vessel: Vessel, chines: Chines, thrust: ThrustLine | None) -> ThrustLine | None:
    """The thrust line, or else the tow point, in the axes of the keel line."""
    if thrust is None:
        tow = vessel.spec.resistance.tow_point_m
        if tow is None:
            return None
        thrust = ThrustLine(tow[0], tow[2], horizontal=True)
    x, z = chines.along_keel(thrust.x, thrust.z)
    return ThrustLine(x, z, thrust.angle - chines.keel_angle, thrust.horizontal)
