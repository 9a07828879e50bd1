"""The damping beyond potential flow: the user's own from a decay test, or else an estimate."""

import math
from contextlib import nullcontext
from functools import lru_cache
from typing import Self

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.constants import KNOT, MOTIONS
from hsmv_sim.diagnostics import ComputationError, InputError, note, quiet
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.linear import LinearModel
from hsmv_sim.dynamics.modes import find_mode
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import ROLL
from hsmv_sim.parts.base.part import Part, Tuning
from hsmv_sim.parts.damping import decay_test
from hsmv_sim.parts.damping.estimate import estimate, is_afloat
from hsmv_sim.parts.damping.kernel import Viscous, viscous_forces
from hsmv_sim.parts.damping.lessening import least_damping, with_damping
from hsmv_sim.parts.damping.roll_sections import SINUSOID
from hsmv_sim.vessel.vessel import Vessel


class Damping(Part):
    """Viscous damping in heave, roll and pitch, which is zero until the part is tuned.

    test : what the user's decay test gave, once the part is tuned.
    """

    name, kernel = "damping", staticmethod(viscous_forces)
    tuning, is_device, is_nearly_linear = Tuning.DAMPING, False, True
    linear_runs_use_equivalent = True
    test: decay_test.DecayTest

    def __init__(self) -> None:
        self.parameters = Viscous.none()

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        spec = craft.vessel.spec.damping
        return cls() if spec.viscous and (is_afloat(craft) or decay_test.tested(spec)) else None

    def tune(self, craft: OperatingPoint, model: Model) -> Model:
        spec, trial = craft.vessel.spec.damping, self._trial(craft, model.without_devices)
        if not any(model.body.free[motion] for motion in decay_test.tested(spec)):
            return model.with_part(self, trial.estimate.whole)
        if math.isclose(craft.path.speed, spec.test_speed_kn * KNOT):
            self.test = decay_test.meet_test(trial)
            viscous = self.test.viscous
        else:
            locked = tuple(np.array(MOTIONS)[~model.body.free].tolist())
            self.test = _test_of(craft.vessel, locked, craft.nonlinear)
            viscous = decay_test.at_speed(self.test, trial)
            linear = trial.linear(viscous)
            for motion in self.test.totals:
                note(
                    f"The damping ratio given for {MOTIONS[motion]} is that of a test at "
                    f"{spec.test_speed_kn:g} kn; at {craft.path.speed / KNOT:.3g} kn it is "
                    f"{find_mode(linear, motion).damping_ratio:.2g}. Set [damping] test_speed_kn "
                    "if the test had another speed."
                )
        decay_test.report_misses(self.test, spec)
        return with_damping(craft, model, self, viscous)

    def _trial(self, craft: OperatingPoint, model: Model) -> decay_test.Trial:
        """Return the vessel with its estimated damping, which is reported if roll is untested."""

        def linear(viscous: Viscous) -> LinearModel:
            return craft.linearise(with_damping(craft, model, self, viscous))

        rolls = model.body.free[ROLL] and craft.hull_replaced < 1 and is_afloat(craft)
        omega = find_mode(craft.linearise(model), ROLL).omega if rolls else 0.0
        is_tested = craft.vessel.spec.damping.roll_ratio is not None
        with quiet() if is_tested else nullcontext():
            found = estimate(craft, omega)
        if omega and not is_tested:
            viscous = found.whole
            rates = np.array([viscous.floor[ROLL], SINUSOID * omega * np.radians(10)])
            shares = viscous.linear[ROLL] + viscous.quadratic[ROLL] * rates
            small, large = 100 * shares / (2 * model.inertia[ROLL] * omega)
            note(
                f"Viscous roll damping is estimated: {small:.2g} % of critical in small rolls and "
                f"{large:.2g} % at 10°. Give [damping] roll_ratio if a decay test has been made."
            )
        return decay_test.Trial(craft, linear, least_damping(craft, model), model.inertia, found)

    def nonlinear_signals(
        self, parameters: Viscous, omega_e: Array, motions: Complex, channels: Complex
    ) -> Complex:
        """Return the rates of the motions that have quadratic damping."""
        return np.asarray((motions * omega_e[:, None])[:, parameters.quadratic > 0])

    def equivalent(self, parameters: Viscous, rms: Array, regular: bool) -> Viscous:
        rates = np.zeros(6)
        rates[parameters.quadratic > 0] = rms
        return parameters.equivalent(rates, regular)


@lru_cache(maxsize=4)
def _test_of(vessel: Vessel, locked: tuple[str, ...], nonlinear: bool) -> decay_test.DecayTest:
    """Return the decay test, met by the vessel at the speed at which it was made."""
    speed_kn = vessel.spec.damping.test_speed_kn
    try:
        with quiet():
            part = OperatingPoint(vessel, speed_kn * KNOT, locked, nonlinear).find(Damping)
    except (ComputationError, InputError) as error:
        raise type(error)(
            f"The decay test cannot be matched at [damping] test_speed_kn = {speed_kn:g}. {error}"
        ) from None
    assert part is not None
    return part.test


PART = Damping
