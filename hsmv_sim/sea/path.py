"""The reference path that the wave channels follow, in segments of constant speed and course."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hsmv_sim.sea.dispersion import encounter_frequency
from hsmv_sim.sea.waves import Array, Waves


@dataclass(frozen=True)
class PathSegment:
    """A straight run at constant speed, from (x, y) in the waves' axes at time `start`.

    SI units and radians.
    """

    speed: float
    course: float = 0.0  # from +x towards +y
    start: float = 0.0
    x: float = 0.0
    y: float = 0.0

    def then(self, time: float, speed: float, course: float) -> "PathSegment":
        """The next segment, which starts at `time` from the position that this one has reached."""
        run = self.speed * (time - self.start)
        x, y = self.x + run * math.cos(self.course), self.y + run * math.sin(self.course)
        return PathSegment(speed, course, time, x, y)

    def relative(self, waves: Waves) -> Waves:
        """The waves with their headings measured from the bow."""
        return replace(waves, heading=waves.heading - self.course) if self.course else waves

    def encounter(self, waves: Waves) -> Array:
        """The signed encounter frequency of each wave component, rad/s."""
        heading = waves.heading - self.course
        return encounter_frequency(waves.omega, waves.wavenumber, self.speed, heading)

    def phase(self, waves: Waves, time: float) -> Array:
        """Each component's phase on the path at `time`, which is continuous between segments."""
        here = self.then(time, self.speed, self.course)
        ahead = here.x * np.cos(waves.heading) + here.y * np.sin(waves.heading)
        return np.asarray(waves.omega * time - waves.wavenumber * ahead + waves.phase)
