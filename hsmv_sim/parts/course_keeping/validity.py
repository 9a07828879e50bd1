"""The check that heave, roll and pitch do not depend on how tightly the course is kept."""

import numpy as np

from hsmv_sim.arrays import Complex
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import warn
from hsmv_sim.dynamics.doubts import doubt_motion
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint, variances
from hsmv_sim.dynamics.validity import significant_rms
from hsmv_sim.parts.course_keeping.part import CourseKeeping
from hsmv_sim.sea.waves import Waves

_HELM_EFFECT = 0.1


def check_helm(craft: OperatingPoint, model: Model, waves: Waves, transfer: Complex) -> None:
    """Warn if a quicker helm would change heave, roll or pitch in these waves."""
    omega_e = craft.path.encounter(waves)
    models = (model, quicker_helm(model))
    compare_helms(
        craft, waves, *(craft.linearise(each).response(omega_e, transfer) for each in models)
    )


def quicker_helm(model: Model) -> Model:
    """Return `model` with soft springs of twice the natural frequencies."""
    part = next(part for part in model.parts if isinstance(part, CourseKeeping))
    return model.with_part(part, model.parameters[part].quickened(2.0))


def compare_helms(craft: OperatingPoint, waves: Waves, *motions: Complex) -> None:
    """Warn if the motions (waves, 6) with the usual helm and with the quicker one differ."""
    least, quicker = (np.sqrt(variances(waves, each)) for each in motions)
    change = (np.abs(quicker - least) / significant_rms(craft, least))[2:5]
    if change.max() > _HELM_EFFECT:
        name = MOTIONS[2 + change.argmax()]
        warn(
            f"Course keeping matters here: a helm twice as quick changes {name} by "
            f"{100 * change.max():.0f} % (limit {100 * _HELM_EFFECT:.0f} %). Soft springs hold "
            'this vessel. Compare with restrain = ["sway", "yaw"] to bound the answer.'
        )
    for name, share in zip(MOTIONS[2:5], change.tolist(), strict=True):
        if share > _HELM_EFFECT:
            doubt_motion(name, f"another helm changes {name} by {100 * share:.0f} %", share)
