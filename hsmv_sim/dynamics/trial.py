"""A trial in calm water: a free run under orders, which can be halted at an exact instant."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.dynamics.free_simulation import FreeSimulation, velocity_aboard
from hsmv_sim.dynamics.integrator import COLUMNS
from hsmv_sim.parts.base.body import ROLL, SURGE, SWAY, YAW

_AT_ONCE = 100  # steps between two looks at whether an event has come


class Track(NamedTuple):
    """Histories of the centre of gravity, in SI and degrees. It starts at the origin, along x."""

    time: Array
    x: Array
    y: Array
    heading: Array
    rate: Array  # of turn
    speed: Array  # along the track
    forward: Array  # the speed along the heading
    drift: Array  # of the heading, to port of the track
    heel: Array
    helm: Array  # the steering's actual angle

    @property
    def distance(self) -> Array:
        """The distance along the track from the first sample."""
        legs = np.diff(self.time) * (self.speed[1:] + self.speed[:-1]) / 2
        return np.append(0.0, np.cumsum(legs))

    def since(self, time: float) -> "Track":
        return Track(*np.array(self)[:, self.time >= time])


class Mark(NamedTuple):
    """A moment of a trial, to which it can return."""

    state: Array
    time: float
    pieces: int


class Trial:
    """Sails a free `simulation` without waves. Its step must not be a multistep method's."""

    def __init__(self, simulation: FreeSimulation) -> None:
        self._simulation, self._integrator = simulation, simulation.integrator
        self.craft, self.time, self.overturned = simulation.craft, 0.0, False
        self._pieces: list[Array] = []
        self._helm = COLUMNS + self._slot("steering/angle", "outputs")[0]
        self._pieces.append(self._samples(0, simulation.timing.step))

    @property
    def length_time(self) -> float:
        """The time in which the vessel travels its length, at the approach speed."""
        return self.craft.vessel.length / self.craft.path.speed

    @property
    def track(self) -> Track:
        return Track(*np.hstack(self._pieces))

    @property
    def bow_is_buried(self) -> bool:
        return self._simulation.bow_is_buried

    def order(self, name: str, value: float) -> None:
        """Give a command, by the name and in the unit that a controller would."""
        slot, scale = self._slot(name, "commands")
        self._integrator.system.commands[slot] = scale * value

    def mark(self) -> Mark:
        return Mark(self._integrator.state.copy(), self.time, len(self._pieces))

    def return_to(self, mark: Mark) -> None:
        self._integrator.state[:], self.time = mark.state, mark.time
        self.overturned, self._simulation.capsize_time = False, None
        del self._pieces[mark.pieces :]

    def sail(self, duration: float) -> Track:
        """Go on for about this time, or until the vessel overturns, and return that stretch."""
        step = self._simulation.timing.step
        return self._take(max(round(duration / step), 1), step)

    def sail_until(self, event: Callable[[Track], Array], longest: float) -> bool:
        """Go on to the instant at which `event` rises to zero. Return whether it did in time."""
        step, end = self._simulation.timing.step, self.time + longest
        while self.time < end and not self.overturned:
            start = self.mark()
            values = event(self._take(_AT_ONCE, step))
            if values.max() < 0:
                continue
            after = int(np.argmax(values >= 0))
            self.return_to(start)
            if after:
                self._take(after - 1, step)
                share = values[after - 1] / (values[after - 1] - values[after])
                self._take(1, max(share, 1e-6) * step)
            return True
        return False

    def _take(self, count: int, step: float) -> Track:
        """Take steps, and return their track with the sample from which they began."""
        before = self._pieces[-1][:, -1:]
        samples = before if self.overturned else self._samples(count, step)
        if samples.shape[1] > 1:
            self._pieces.append(samples[:, 1:])
            self.time = float(samples[0, -1])
        return Track(*samples)

    def _samples(self, count: int, step: float) -> Array:
        rows = self._simulation.calm_steps(self.time, count, step)
        self.overturned = len(rows) <= count
        time, speed = self.time + step * np.arange(len(rows)), self.craft.path.speed
        along, across, yaw = speed + rows[:, 6 + SURGE], rows[:, 6 + SWAY], rows[:, YAW]
        forward = velocity_aboard(rows, speed).real
        track = Track(
            time=time,
            x=speed * time + rows[:, SURGE],
            y=rows[:, SWAY],
            heading=np.degrees(yaw),
            rate=np.degrees(rows[:, 6 + YAW]),
            speed=np.hypot(along, across),
            forward=forward,
            drift=np.degrees(np.arctan2(along * np.sin(yaw) - across * np.cos(yaw), forward)),
            heel=np.degrees(rows[:, ROLL]),
            helm=rows[:, self._helm] * 180 / math.pi,
        )
        return np.array(track)

    def _slot(self, name: str, kind: str) -> tuple[int, float]:
        """Return the place of a part's command or output among the model's, and its scale."""
        model = self._simulation.model
        for part in model.parts:
            first = getattr(model.offsets(part), kind).start
            for slot, each in enumerate(getattr(part, kind), first):
                if f"{part.group}/{each.name}" == name:
                    return slot, getattr(each, "scale", 1.0)
        raise KeyError(name)
