"""A planing hull as a part, balanced at the running attitude."""

import math
from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.calm_water.chine import measure_chines
from hsmv_sim.calm_water.drag import Drag
from hsmv_sim.calm_water.friction import friction_coefficient
from hsmv_sim.calm_water.planing import ThrustLine, check_step
from hsmv_sim.calm_water.planing_onset import planing_weight
from hsmv_sim.calm_water.thrust_line import driving_forces, other_drags, thrust_line
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import note, remark, warn
from hsmv_sim.dynamics.equations import Model, RigidBody
from hsmv_sim.dynamics.modes import natural_modes
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.steady_state import calm_water
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.base.body import HEAVE, PITCH, ROLL, SURGE, YAW
from hsmv_sim.parts.base.part import IMPACT, Block, Instability, SlamPlace
from hsmv_sim.parts.hull.validity import SLAMMING_FROUDE
from hsmv_sim.parts.planing.kernel import OUTPUTS, Planing
from hsmv_sim.parts.planing.strips import PlaningStrips

# The usual limits of the balancing force, over the weight, and of its moment, over that times the
# length.
USUAL_BALANCE = (0.5, 0.1)
_SLAM_THRESHOLD = (
    2.0  # in weights of the vessel, as the impact force is most of the calm-water lift
)
_STEERED_BELOW = 0.2  # the depth under the keel at which steering acts, in half-beams
_STEPS_A_LENGTH = 50  # the fewest time steps in which the hull travels its own length
_LONGEST_STEP = 0.01  # times sqrt(L / g)


class PlaningPart(PlaningStrips):
    """A planing hull, balanced at its running attitude.

    factors : on the strips' added mass and on their buoyancy; 1 unless the user gives them.
    balance : the lift and the bow-up moment that the strips lack, as in `USUAL_BALANCE`.
    """

    is_device, needs_exact_kinematics, drag_series = False, True, "planing/drag"
    has_large_drag = is_hull = True
    slam_places = (SlamPlace("hull", _SLAM_THRESHOLD, OUTPUTS.index(IMPACT[0])),)
    factors: tuple[float, float]
    balance: tuple[float, float]

    @classmethod
    def build(cls, craft: OperatingPoint) -> "PlaningPart | None":
        # Foils may lift a hull off the plane, as they do off its waves.
        carried = float(np.clip((1 - craft.steady_lift[2] / craft.body.weight - 0.2) / 0.3, 0, 1))
        share = planing_weight(craft.vessel, craft.path.speed) * carried if craft.afloat else 0.0
        return _balanced(craft.running, craft.body, craft.steady_lift, share) if share else None

    def series(self, block: Block) -> dict[str, Array]:
        own, accelerations = block.outputs, block.motions[:, [12, 14, 16]]
        drag = own[:, 0] + np.sum(own[:, 1:4] * accelerations, axis=1)
        return {"planing/drag": drag, "planing/wetted_area": own[:, 4]}

    def with_free_speed(self, parameters: Planing) -> Planing:
        return parameters._replace(held=False)

    def change_of_drag(self, craft: OperatingPoint, speeds: Array) -> Array:
        near = craft.path.speed * np.linspace(0.1, 1.5, 29)
        unheld = (p for p in craft.parts if not (p.in_path_axes or p.is_users))
        return np.interp(speeds, near, _steady_drag(craft.model.only(unheld), near))

    def check(self, craft: OperatingPoint) -> None:
        fast = craft.afloat > 0.05 and self.running.froude >= SLAMMING_FROUDE
        if fast and not craft.vessel.cushion and (chines := measure_chines(craft.vessel)):
            check_step(chines, [self.running.speed])

    def instability(self, craft: OperatingPoint, modes: Sequence[str]) -> Instability | None:
        growing = (mode for mode in natural_modes(craft.linear) if -1 < mode.damping_ratio < 0)
        if not any(mode.name in ("heave", "pitch") for mode in growing):
            return None
        cure = "It porpoises: move the weight forward, set trim tabs, or lower the speed"
        return Instability("it porpoises", cure)


def _balanced(
    running: RunningAttitude, body: RigidBody, others: Array, share: float
) -> PlaningPart:
    """Return the part with the thrust, and the force that holds it at the running attitude.

    `others` (6,) is the steady force of foils and tabs, and `share` is the `planing_weight`.
    """
    vessel, speed, part = running.vessel, running.speed, PlaningPart(running)
    spec = vessel.spec.planing
    added_mass = 1.0 if spec.added_mass_factor is None else spec.added_mass_factor
    buoyancy = 1.0 if spec.buoyancy_factor is None else spec.buoyancy_factor
    part.factors = added_mass, buoyancy

    def force(strips: PlaningStrips, friction: float) -> Array:
        parameters = strips.with_factors(added_mass, buoyancy, friction)
        return Model(body._replace(exact=True), {strips: parameters}).unbalanced_force()

    base = force(part, 0.0)
    per_friction = force(part, 1.0) - base
    calm = calm_water(vessel, speed)
    drags = calm.components
    hull_drag = sum(drags[name] for name in ("friction", "wave", "transom", "spray"))
    friction = (drags["friction"] + drags["spray"]) / max(-per_friction[0], 1e-300)
    plate = vessel.density / 2 * friction_coefficient(vessel, speed, vessel.length)
    friction = float(np.clip(friction, 0.5 * plate, 2 * plate))

    line = thrust_line(vessel) or ThrustLine(vessel.cog[0], vessel.cog[2], 0.0)
    all_drags = [*other_drags(vessel, speed), Drag(hull_drag - others[0], 0.0)]
    driving = np.zeros(6)
    driving[2:5] = driving_forces(vessel, running.attitude, line, all_drags)
    strips_force, lacking = base + friction * per_friction, np.zeros(6)
    if spec.added_mass_factor is None:
        # A hull that is held gets the balance that it would have if it were free.
        held = astuple(running.attitude)[:2] != astuple(calm.running.attitude)[:2]
        free = force(PlaningPart(calm.running), friction) if held else strips_force
        lacking[1:] = -(free + driving + others)[1:]
    part.balance = lacking[2] / body.weight, -lacking[4] / (body.weight * vessel.length)
    _report_balance(speed, part.balance, share)
    driving += lacking
    driving[0] = -lacking[2] * part.unit.to_vessel[2, 0] - strips_force[0]

    parameters = part.with_factors(added_mass, share * buoyancy, share * friction)
    strips = parameters.strips.copy()
    strips.share *= share
    model = Model(body._replace(exact=True), {part: parameters})
    wetted = model.evaluate().outputs[0, OUTPUTS.index("wetted_area")]
    part.parameters = parameters._replace(
        strips=strips,
        driving=share * driving,
        lift=share * lacking[2],
        sprayed=spec.spray_friction * wetted,
    )
    part.replaces_hull, part.calm_drag = share, share * driving[0]
    travel = vessel.length / speed / _STEPS_A_LENGTH
    part.max_step_s = min(travel, _LONGEST_STEP * math.sqrt(vessel.length / GRAVITY))
    if vessel.spec.damping.viscous:
        part.parameters = _with_roll_damping(part, body, wetted, share)
    if body.free[YAW] and body.free[ROLL]:
        part.parameters = part.parameters._replace(heel_yaw=_excess_heel_yaw(part, body))
    return part


def _excess_heel_yaw(part: PlaningPart, body: RigidBody) -> float:
    """Return the yaw moment per heel that lies beyond `heel_yaw_limit`.

    Steering heels a planing hull into the turn, and the strips of a heeled hull yaw it to the
    other side. On a deep V at a low trim they would do so enough to reverse the helm.
    """
    vessel, model = part.running.vessel, Model(body._replace(exact=True), {part: part.parameters})
    forces = model.evaluate(np.outer([-1e-4, 1e-4], np.arange(model.states) == ROLL)).force
    slopes, strips = (forces[1] - forces[0]) / 2e-4, part.parameters.strips
    levers = strips.x[0] / (strips.z[0] - _STEERED_BELOW * strips.half_beam.max())
    allowed = vessel.spec.planing.heel_yaw_limit * max(-slopes[ROLL], 0.0) * abs(levers)
    if slopes[YAW] > 1.1 * allowed > 0:
        note(
            f"The planing hull's yaw moment in a small heel is cut to {allowed / slopes[YAW]:.0%}, "
            "so that the boat answers its helm. Set [planing] heel_yaw_limit to change it."
        )
    return float(max(slopes[YAW] - allowed, 0.0))


def _with_roll_damping(part: PlaningPart, body: RigidBody, wetted: float, share: float) -> Planing:
    """Return the parameters with the roll damping that Brown and Klosinski (1995) measured.

    The strips make no waves and no eddies, so by themselves they damp roll less than that.
    """
    vessel, parameters = part.running.vessel, part.parameters
    chines = parameters.strips[: vessel.spec.planing.strips // 2]
    beam = 2 * chines.half_beam[:, 0].max()
    deadrise = np.arctan(chines.deadrise[:, 0].mean())
    ratios = body.speed / np.sqrt(GRAVITY * beam), wetted * np.cos(deadrise) / beam**2
    measured = vessel.density * np.sqrt(GRAVITY * beam**9) * (1 - np.sin(deadrise))
    measured *= share * np.dot(vessel.spec.planing.roll_damping_coefficients, ratios)

    def slowing(damping: float) -> float:
        rolling = body._replace(free=np.arange(6) == 3, exact=True)
        model = Model(rolling, {part: parameters._replace(roll_damping=damping / wetted)})
        states = np.outer([-1e-6, 1e-6], np.arange(model.states) == 9)
        return float(-np.diff(model.evaluate(states).rates[:, 9])[0])

    own = measured * slowing(0.0) / (slowing(measured) - slowing(0.0)) if measured else 0.0
    return parameters._replace(roll_damping=max(measured - own, 0.0) / wetted)


def _report_balance(speed: float, balance: tuple[float, float], share: float) -> None:
    """Note the force that holds the hull at its running attitude, and warn if it is unusual."""
    found = (
        f"a lift of {balance[0]:+.0%} of the weight, and a bow-up moment of {balance[1]:+.1%} of "
        "weight times length"
    )
    part = "" if share == 1 else f", for {share:.0%} of its forces"
    added = f" To run at its attitude in calm water, it is given {found}." if any(balance) else ""
    note(f"At {speed / KNOT:.3g} kn the hull is taken as planing{part}.{added}")
    if share > 0.5 and np.any(np.abs(balance) > USUAL_BALANCE):
        warn(
            f"At {speed / KNOT:.3g} kn the planing strips need {found} to run as `resistance` has "
            f"it; up to {USUAL_BALANCE[0]:.0%} and {USUAL_BALANCE[1]:.0%} is usual. The two "
            "theories disagree on this hull, so its motions are rough. Check lcg_m and the "
            "bottom's shape, or compare with a tank test."
        )
        remark("The motions are rough: the two theories of planing disagree on this hull's lift.")


def _steady_drag(model: Model, speeds: Array) -> Array:
    """Return the drag at each steady speed, free to heave and trim, less that at its own speed."""
    free = model.body.free & np.isin(np.arange(6), [HEAVE, PITCH])
    model = model.with_body(free=free | (np.arange(6) == SURGE))
    steps = 1e-6 * np.array([[0, 0], [1, 0], [0, 1]])
    surge_mass = model.inertia[0]
    drags = np.zeros(len(speeds))
    for order in (
        np.flatnonzero(speeds >= model.body.speed),
        np.flatnonzero(speeds < model.body.speed)[::-1],
    ):
        attitude = np.zeros(2)
        for n in order:
            states = np.zeros((3, model.states))
            states[:, 6] = speeds[n] - model.body.speed
            for _ in range(6):
                states[:, [2, 4]] = attitude + steps
                rates = model.evaluate(states).rates
                slopes = (rates[1:] - rates[0])[:, [8, 10]].T / 1e-6
                change = np.linalg.lstsq(slopes, -rates[0, [8, 10]])[0]
                attitude += change / max(1.0, abs(change[1]) / 0.01)
            drags[n] = -surge_mass * rates[0, 6]
    return drags


PART = PlaningPart
