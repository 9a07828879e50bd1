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


def shed_by_hulls(hull: HullPart, separation: float | None) -> Shed:
    """Return what the hulls shed, less what the potential flow sheds at a dry transom.

    In potential flow a hull whose keel rises aft takes back the momentum that it gave the water. A
    share of that stays in the wake, as behind a wing of low aspect ratio (Jones 1946). The share
    grows with the keel's slope, and is whole from the angle `separation`; None gives no share. All
    that reaches the stern stays there too.
    """
    running = hull.running
    # The keel sheds and the steady wave does not, so the draughts are those in flat water, unless
    # that wave wets another hull.
    hulls, relief = (running.wave_of or running).hulls, running.relief
    if hulls.area.shape != relief.share.shape:
        hulls = running.hulls
    draught, strips = hulls.draught, np.arange(len(hulls.x))[:, None]
    astern = np.vstack([np.zeros_like(draught[:1]), draught[:-1]])
    slope = np.arctan2(np.maximum(draught - astern, 0.0), hulls.dx[:, None])
    share = 0.0 if separation is None else np.minimum(slope / separation, 1.0)
    moves_water = np.array([method != "none" for method in hulls.methods])
    lost = running.vessel.density * np.pi / 2 * (draught**2 - astern**2) * moves_water
    stern = running.hulls.stern
    at_stern = (strips == stern) * (1 - relief.dry) * np.maximum(hull.drift_momentum, 0.0)
    mass = hull.share * np.where(strips > stern, share * lost * relief.share, at_stern)
    strip, body = np.nonzero(mass)
    depth = draught[strip, body] / 2  # as in Ikeda's lift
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
