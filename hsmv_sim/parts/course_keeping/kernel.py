"""The forces of soft springs and dampers at the centre of gravity, as in a towing tank."""

from typing import NamedTuple

from hsmv_sim.arrays import Array
from hsmv_sim.parts.base.body import Body, Own


class SoftSprings(NamedTuple):
    """The gains on the motions and on their rates. Those of heave, roll and pitch are zero."""

    stiffness: Array  # (6, 6)
    damping: Array  # (6,)

    def weighted(self, shares: Array) -> "SoftSprings":
        """Return springs that give these shares (6,) of the force in each motion."""
        return SoftSprings(self.stiffness * shares[:, None], self.damping * shares)

    def quickened(self, factor: float) -> "SoftSprings":
        """Return springs whose natural frequencies are `factor` times as high."""
        return SoftSprings(self.stiffness * factor**2, self.damping * factor)


def spring_forces(p: SoftSprings, body: Body, own: Own) -> None:
    force, position, velocity = body.force, body.position, body.velocity
    for motion in range(6):
        total = p.damping[motion] * velocity[motion]
        for other in range(6):
            total += p.stiffness[motion, other] * position[other]
        force[motion] -= total
