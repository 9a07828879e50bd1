"""The check that a vessel kept near the speed for which its hull's coefficients were computed."""

from hsmv_sim.assess.schema import QUANTITY_UNITS
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import Doubt, cast_doubt, out_of_range, warn
from hsmv_sim.dynamics.simulation import Simulation

_SPEED_DRIFT, _FAR_SPEED_DRIFT = 0.07, 0.2  # relative errors in speed: for a doubt, for no pass


def check_speed(simulation: Simulation, duration: float) -> None:
    """Warn if the mean speed differs from that of the hull's coefficients. Far off, bar a pass."""
    planned, mean = simulation.craft.path.speed, simulation.mean_speed(duration)
    if abs(mean - planned) > _SPEED_DRIFT * planned + 1e-9:
        warn(
            f"The mean speed is {mean / KNOT:.3g} kn, and the hull's forces are those of the "
            f"{planned / KNOT:.3g} kn that were expected (limit {_SPEED_DRIFT:.0%} "
            f"apart). For the motions, repeat the run with speed_kn = {mean / KNOT:.3g}."
        )
        text = (
            f"the mean speed is {mean / KNOT:.3g} kn, and the hull's forces are those of "
            f"{planned / KNOT:.3g} kn"
        )
        if abs(mean - planned) > _FAR_SPEED_DRIFT * planned:
            out_of_range(text)
        else:
            cast_doubt(Doubt(text, tuple(QUANTITY_UNITS), abs(mean / planned - 1)))
