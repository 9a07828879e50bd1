"""The check that a vessel kept near the speed for which its hull's coefficients were computed."""

import math

from hsmv_sim.assess.schema import QUANTITY_UNITS
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import Doubt, cast_doubt, out_of_range, warn
from hsmv_sim.dynamics.simulation import Simulation
from hsmv_sim.parts.hull.part import LEAST_MODELLED

_SPEED_DRIFT, _FAR_SPEED_DRIFT = 0.07, 0.2  # relative errors in speed: for a doubt, for no pass
_LOST = 0.4  # the share of its speed below which a vessel no longer makes its passage
_SLOW_FROUDE = 0.3


def better_speed(simulation: Simulation, duration: float) -> float | None:
    """Return the mean speed of a free run so far, if the vessel should be set up again at it.

    A craft on foils keeps the set-up in which it flies. So does one with users' additions, which
    may be what changes its speed.
    """
    craft = simulation.craft
    if not simulation.runs_free or simulation.capsize_time is not None:
        return None
    flies = craft.afloat < LEAST_MODELLED and not craft.hull_replaced
    if flies or craft.controllers or any(p.is_users for p in craft.parts):
        return None
    planned, mean = craft.path.speed, simulation.mean_speed(duration)
    is_off = abs(mean - planned) > _SPEED_DRIFT * _yardstick(simulation)
    return mean if is_off and mean > _LOST * planned > 0 else None


def _yardstick(simulation: Simulation) -> float:
    """The speed against which a change counts. A slow hull's forces hardly depend on its speed."""
    craft = simulation.craft
    slow = _SLOW_FROUDE * math.sqrt(GRAVITY * craft.vessel.length) * simulation.runs_free
    return max(craft.path.speed, slow)


def check_speed(simulation: Simulation, duration: float) -> None:
    """Warn if the mean speed differs from that of the hull's coefficients. Far off, bar a pass."""
    planned, mean = simulation.craft.path.speed, simulation.mean_speed(duration)
    if abs(mean - planned) > _SPEED_DRIFT * _yardstick(simulation) + 1e-9:
        error = abs(mean - planned) / _yardstick(simulation)
        cure = f"For the motions, repeat the run with speed_kn = {mean / KNOT:.3g}"
        if simulation.runs_free:
            cure = "Take the motions as rough, or choose a speed that the vessel keeps in this sea"
        warn(
            f"The mean speed is {mean / KNOT:.3g} kn, and the hull's forces are those of the "
            f"{planned / KNOT:.3g} kn that were expected (limit {_SPEED_DRIFT:.0%} "
            f"apart). {cure}."
        )
        text = (
            f"the mean speed is {mean / KNOT:.3g} kn, and the hull's forces are those of "
            f"{planned / KNOT:.3g} kn"
        )
        if error > _FAR_SPEED_DRIFT:
            out_of_range(text)
        else:
            cast_doubt(Doubt(text, tuple(QUANTITY_UNITS), error))
