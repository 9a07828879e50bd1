"""The manoeuvring derivatives of a vessel, and the scales that make them dimensionless."""

from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.dynamics.equations import RIGID, Model
from hsmv_sim.parts.base.body import SWAY, YAW
from hsmv_sim.vessel.vessel import Vessel

_NUDGE = 1e-6


class Scales(NamedTuple):
    """The scales of the prime system, by the keys of `[manoeuvring]`."""

    force: float  # per square of the speed
    length: float
    origin: float  # from the centre of gravity

    @classmethod
    def of(cls, vessel: Vessel) -> "Scales":
        spec = vessel.spec.manoeuvring
        length = spec.reference_length_m or vessel.length
        draught = spec.reference_draught_m or vessel.rest.draught
        origin = (
            sum(vessel.buoyancy.waterline_x) / 2 if spec.origin_x_m is None else spec.origin_x_m
        )
        area = length * (draught if spec.reference_area == "LT" else length)
        return cls(vessel.density / 2 * area, length, origin - float(vessel.cog[0]))

    @property
    def _shapes(self) -> Array:
        """The drift at the origin, and the rate of turn times the length, from those at the CG."""
        return np.array([[1.0, self.origin], [0.0, self.length]])

    def to_prime(self, per_speed: Array) -> Array:
        """Return [[Yv, Yr], [Nv, Nr]] without dimensions, from `steady_derivatives` over U."""
        inverse = np.linalg.inv(self._shapes)
        return np.asarray(inverse.T @ per_speed @ inverse / self.force)

    def from_prime(self, prime: Array) -> Array:
        return np.asarray(self.force * self._shapes.T @ prime @ self._shapes)


def steady_derivatives(model: Model) -> Array:
    """Return the parts' forces (6, 2) for a unit of steady drift, and of steady rate of turn.

    They are about the centre of gravity, with the parts' states settled and the other motions
    held. They include the added mass in the turn, but not the vessel's own.
    """
    count = model.states - RIGID
    nudges = _NUDGE * np.eye(model.states)[[6 + SWAY, 6 + YAW, *range(RIGID, model.states)]]
    found = model.evaluate(np.vstack([nudges, -nudges]))
    force, rates = (
        (each[: len(nudges)] - each[len(nudges) :]).T / (2 * _NUDGE)
        for each in (found.force, found.rates[:, RIGID:])
    )
    settled = np.linalg.solve(rates[:, 2:], -rates[:, :2]) if count else np.zeros((0, 2))
    derivatives = force[:, :2] + force[:, 2:] @ settled
    added = found.mass[0, :, SWAY] - model.body.mass * np.eye(6)[SWAY]
    derivatives[:, 1] -= model.body.speed * added
    return np.asarray(derivatives)
