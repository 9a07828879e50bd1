"""A simulation on a reference path, along which the waves are known beforehand."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.dynamics.integrator import MARGIN, Integrator, spline_gain
from hsmv_sim.dynamics.simulation import Simulation, Stepper
from hsmv_sim.dynamics.timing import risen
from hsmv_sim.parts.base.body import BODY
from hsmv_sim.sea.channels import BLOCK, Channels, elevation_transfer
from hsmv_sim.sea.path import PathSegment

# The phase of the fastest wave between two samples that are interpolated, in radians. That wave is
# then 0.005 % off among a few, and 0.13 % off as the faint top of a spectrum.
_GRID_TURN, _SPECTRUM_TURN, _MANY = 0.5, 1.0, 100
_DENSE = 2000  # wave components; each costs the same for a block of any size
_MAX_STRIDE = 16
_LARGEST_SHIFT = 0.25  # of the length, between the vessel and its path


class HeldSimulation(Simulation):
    """One run on a straight path. If the vessel's speed is free, the path is renewed to follow."""

    _origin = 0.0  # the surge at time zero

    def _meet_waves(self, transfer: Any) -> Integrator:
        """Prepare the wave channels, and return an integrator that takes them."""
        craft, waves, timing = self.craft, self._waves, self.timing
        relative = craft.path.relative(waves)
        self._water = elevation_transfer(relative, *self._arms.T[:2])
        appended = [part.transfer(relative) for part in self.model.parts if part not in craft.parts]
        self._transfer = np.hstack([transfer, *appended])
        turn = np.abs(craft.path.encounter(waves)).max(initial=1e-9) * timing.step / 2
        allowed = _SPECTRUM_TURN if len(waves) > _MANY else _GRID_TURN
        self._stride = int(np.clip(allowed / turn, 1, _MAX_STRIDE))
        self._interval = self._stride * timing.step / 2
        self._channels = self._along(craft.path)
        return Integrator(self.model, timing.step, self._stride, self._bound, timing.multistep)

    def _along(self, piece: PathSegment, size: int = BLOCK) -> Channels:
        """Return the parts' channels, then the wave's height at each point, then its rate."""
        omega_e = piece.encounter(self._waves)[:, None]
        transfer = np.hstack([self._transfer, self._water, 1j * omega_e * self._water])
        transfer /= spline_gain(omega_e * self._interval, self._stride)
        return Channels(self._waves, transfer, piece, self._interval, size)

    def _follow(self, time: float, span: float, gain: float) -> None:
        """Start a new segment of the reference path if the vessel is too far from this one.

        The vessel gained `gain` on the path in the last `span`. The new segment closes the gap in
        two more.
        """
        piece, surge = self.pieces[-1], self.state[0]
        if abs(surge) > _LARGEST_SHIFT * self.craft.vessel.length:
            change = (gain + surge / 2) / span
            self.pieces.append(piece.then(time, piece.speed + change, piece.course))
            self._channels = self._along(self.pieces[-1])
            self.state[6] -= change
            self.integrator.forget_past()
            self.integrator.system.frame.view(BODY)["speed"] = self.pieces[-1].speed

    def distance(self, time: float) -> float:
        """Return how far the vessel has gone since time zero; `time` is the latest simulated."""
        last, gained = self.pieces[-1], self._free * float(self.state[0] - self._origin)
        return last.x + last.speed * (time - last.start) + gained

    def mean_speed(self, time: float) -> float:
        return self.distance(time) / time

    def _begin(self, duration: float, initial: Sequence[float]) -> None:
        if self._free:
            self.state[0] = 0.0
        elif len(self._waves) > _DENSE and duration > 8 * BLOCK * self._interval:
            self._channels = self._along(self.pieces[-1], 4 * BLOCK)
        super()._begin(duration, initial)
        self._origin = self.state[0]

    def _block(self, start: int, count: int, is_last: bool) -> Iterator[tuple[Array, Array]]:
        surge, step = self.state[0], self.timing.step
        yield from super()._block(start, count, is_last)
        if self._free and start >= 0 and not is_last and self.capsize_time is None:
            self._follow((start + count) * step, count * step, self.state[0] - surge)

    @property
    def _steps_at_once(self) -> int:
        steps = (self._channels.size - 2 * MARGIN - 1) * self._stride // 2
        return min(steps, 2048) if self._free else steps  # The path is renewed between blocks.

    def _stepper(self, first: int, rows: Array, water: Array) -> Stepper:
        begin = first * self.timing.step - MARGIN * self._interval
        grid = self._channels.block(begin)
        if first < 0:
            times = begin + self._interval * np.arange(len(grid))
            grid *= risen((times + self.timing.start_up) / self.timing.ramp)[:, None]
        return partial(self.integrator.advance, grid, first, rows, water)
