"""Where the hulls and skegs leave sideways momentum in their wake, which is their lift."""

import math
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.hull.part import HullPart
from hsmv_sim.vessel.mounting import bottom_at


class Shed(NamedTuple):
    """Places from the centre of gravity, in level axes, and the added mass that is shed at each.

    In a drift v at the speed u, the side force there is -u v times that mass per length.
    """

    x: Array
    y: Array
    z: Array  # the height of the line along which the force acts
    depth: Array  # below the water, at which the waves' flow counts
    mass: Array

    @classmethod
    def joined(cls, parts: list["Shed"]) -> "Shed":
        return cls(*np.hstack([np.zeros((5, 0)), *map(np.array, parts)]))

    @property
    def shapes(self) -> Array:
        """The sideways velocity (places, 3) for a unit rate of sway, roll and yaw."""
        return np.column_stack([np.ones_like(self.x), -self.z, self.x])


def shed_by_hulls(hull: HullPart, separated: float) -> Shed:
    """Return what the hulls shed, less what the potential flow sheds at a dry transom.

    In potential flow a hull that becomes shallower aft takes back the momentum that it gave the
    water. The share `separated` of that stays in the wake. So does all that reaches the stern.
    """
    hulls, (sideways, shape) = hull.running.hulls, hull.drift_momentum
    astern = np.vstack([np.zeros_like(shape[:1]), shape[:-1]])
    kept = np.minimum(astern / np.maximum(shape, 1e-300), 1.0)
    strips = np.arange(len(hulls.x))[:, None]
    relief = hull.running.relief
    at_stern = (strips == hulls.stern) * (1 - relief.dry)
    share = np.where(strips > hulls.stern, separated * (1 - kept) * relief.share, at_stern)
    mass = hull.share * share * np.maximum(sideways, 0.0)
    strip, body = np.nonzero(mass)
    depth = hulls.draught[strip, body] / 2  # as in Ikeda's lift
    return Shed(
        x=hulls.x[strip] - hulls.dx[strip] / 2,
        y=hulls.sides.mean(axis=1)[body],
        z=-depth - hulls.cog_height,
        depth=depth,
        mass=mass[strip, body],
    )


def shed_by_skegs(running: RunningAttitude) -> Shed:
    """Return what the skegs shed, each as a slender fin on a round body (Nielsen 1960)."""
    vessel, rows = running.vessel, []
    for skeg, y in ((each, y) for each in vessel.spec.skeg for y in each.y_m):
        chord = skeg.to_x_m - skeg.from_x_m
        x = skeg.to_x_m - chord / 4
        bottom = bottom_at(vessel.lines, x, y)
        root = np.array([x, y, vessel.hydrostatics.bottom if bottom is None else bottom])
        draught = -float(running.attitude.height(root, vessel.lines.midship_x))
        if (tip := draught + skeg.depth_m) <= 0:
            continue
        span = tip - max(draught, 0.0) ** 2 / tip
        finite = 2 / (1 + math.hypot(1, skeg.depth_m / chord))  # by Helmbold's formula
        place = running.attitude.rotation @ (root - [0.0, 0.0, skeg.depth_m / 2] - vessel.cog)
        rows.append(
            [*place, tip - skeg.depth_m / 2, vessel.density * math.pi / 2 * span**2 * finite]
        )
    return Shed(*np.reshape(rows, (-1, 5)).T)
