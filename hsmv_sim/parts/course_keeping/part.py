"""The weakest springs that hold a vessel to its speed, track and course."""

from typing import Self

import numpy as np

from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import SURGE, SWAY, YAW
from hsmv_sim.parts.base.part import Part, Tuning
from hsmv_sim.parts.course_keeping.kernel import SoftSprings, spring_forces
from hsmv_sim.parts.steering.part import SteeringPart

_LADDER = 1.15 ** np.arange(45)  # yaw frequencies to try, as multiples of that in surge and sway
_PLANING_QUICKNESS = 5.0
_LEAST_RATIO = 0.4  # the least damping ratio in sway and yaw


class CourseKeeping(Part):
    """Soft springs that stand in for the throttle, and for the helm without steerage way."""

    name, kernel = "course keeping", staticmethod(spring_forces)
    tuning, is_device, is_nearly_linear = Tuning.COURSE_KEEPING, False, True
    in_path_axes = True

    def __init__(self) -> None:
        self.parameters = SoftSprings(np.zeros((6, 6)), np.zeros(6))
        self._choices: list[SoftSprings] = []

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self:
        return cls()

    def tune(self, craft: OperatingPoint, model: Model) -> Model:
        steering, bare = craft.find(SteeringPart), model.without_devices
        left = 1 - steering.steerage if steering else 1.0
        bare = bare.only(part for part in bare.parts if part is not steering)
        shares = np.where(np.arange(6) == SURGE, 1.0, left)
        self._choices = [
            own.weighted(shares) for own in _design_springs(craft, bare, self, left > 0)
        ]
        return model.with_part(self, self._choices[0])

    def retune(self, craft: OperatingPoint, model: Model) -> Model:
        """Choose the weakest springs that leave the whole vessel stable, or else keep the first."""
        if len(self._choices) == 1:
            return model
        trials = (model.with_part(self, springs) for springs in self._choices)
        return next((each for each in trials if not craft.linearise(each).growing.size), model)

    def with_free_speed(self, parameters: SoftSprings) -> SoftSprings:
        return parameters.weighted(1.0 * (np.arange(6) != SURGE))

    def with_free_course(self, parameters: SoftSprings) -> SoftSprings:
        return parameters.weighted(np.zeros(6))


def _design_springs(
    craft: OperatingPoint, model: Model, part: Part, steers: bool
) -> list[SoftSprings]:
    """Return the weakest springs under which sway and yaw alone die away, then a few stronger ones.

    Surge and sway hang on critically damped springs far slower than the waves. In yaw a bare hull
    under way turns from its course (Munk's moment), so that spring is as quick as it has to be.
    It also steers back to the track. A planing hull rolls as it yaws, and the weakest spring would
    take the damping from that roll, so it gets a quicker one.
    """
    from scipy.optimize import brentq

    length, body, speed = craft.vessel.length, model.body, craft.path.speed
    slow = 0.02 * np.sqrt(GRAVITY / length) + 0.1 * speed / length
    inertia = model.inertia

    def springs(quickness: float) -> SoftSprings:
        omega = np.zeros(6)
        omega[[SURGE, SWAY, YAW]] = slow, slow, slow * quickness
        stiffness = np.diag(inertia * omega**2)
        stiffness[YAW, SWAY] = (
            stiffness[YAW, YAW] * slow * speed / (speed**2 + (slow * length) ** 2)
        )
        return SoftSprings(stiffness, 2 * inertia * omega)

    steering = model.with_body(free=body.free & np.isin(np.arange(6), [SWAY, YAW]))
    if not (steers and body.free[YAW]):
        return [springs(1.0)]

    def margin(quickness: float) -> float:
        roots = craft.linearise(steering.with_part(part, springs(quickness))).slow_roots()
        return float(np.min(-roots.real - np.maximum(_LEAST_RATIO * np.abs(roots), 0.25 * slow)))

    quickness = next((each for each in _LADDER if margin(each) >= 0), _LADDER[-1])
    if _LADDER[0] < quickness < _LADDER[-1]:  # between the rungs, or motions would jump with speed
        quickness = brentq(margin, _LADDER[quickness > _LADDER][-1], quickness, rtol=1e-6)
    quickness *= 1 + (_PLANING_QUICKNESS - 1) * craft.hull_replaced
    return [springs(quickness * more) for more in (1.0, 1.3, 1.7, 2.5)]


PART = CourseKeeping
