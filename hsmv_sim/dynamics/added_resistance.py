"""The added resistance that linear theory lacks, as of a planing hull or a leaking cushion."""

import numpy as np

from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.linear_response import LinearResponse
from hsmv_sim.dynamics.timing import choose_timing

_ENCOUNTERS = {True: 10, False: 200}  # that are simulated, by whether the waves are regular
_LONGEST = 100_000  # steps


def estimate_added_resistance(response: LinearResponse) -> LinearResponse:
    """Return `response` with the resistance and the inlets' immersion of a short simulation.

    The speed is held in it, and the vessel's own control stands in for the user's controllers.
    """
    craft, waves, transfer = response.craft, response.waves, response.transfer
    if not len(waves) or not any(part.has_large_drag for part in craft.parts):
        return response
    timing = choose_timing(craft, waves, response.shares, response.regular, transfer=transfer)
    rate = max(np.average(np.abs(craft.path.encounter(waves)), weights=waves.amplitude**2), 1e-9)
    duration = min(_ENCOUNTERS[response.regular] * 2 * np.pi / rate, _LONGEST * timing.step)
    simulation = HeldSimulation(craft, craft.model, waves, transfer, timing, controllers=())
    inlets = [point.name for point in craft.vessel.spec.point if point.role == "inlet"]
    blocks = [
        {name: block[f"points/{name}/relative_elevation"].copy() for name in inlets}
        for block in simulation.blocks(duration)
    ]
    if blocks:
        response.simulated_depths = {n: np.hstack([own[n] for own in blocks]) for n in inlets}
    response.simulated_resistance = simulation.resistance
    return response
