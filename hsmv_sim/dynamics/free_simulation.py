"""A simulation in which surge, sway and yaw are free, and the waves are met where the vessel is.

The motions are still counted from one straight path, which passes the origin at time zero.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.free_integrator import FreeIntegrator
from hsmv_sim.dynamics.integrator import COLUMNS
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.simulation import Simulation, Stepper, point_arms
from hsmv_sim.dynamics.timing import FREE_TURN, fastest_encounter
from hsmv_sim.parts.base.body import HEAVE, SURGE, SWAY, YAW
from hsmv_sim.sea.channels import across, elevation_transfer
from hsmv_sim.sea.polar_table import PolarTable
from hsmv_sim.sea.true_position import FreeSea
from hsmv_sim.sea.waves import Waves

_REGULAR_TURN, _MANY = 0.5, 100  # as `FREE_TURN`, where there are no more waves than this
_LONGEST_INTERVAL = 0.08  # times sqrt(L / g); the track is extrapolated over two of them
_ANYWHERE = 1e12  # m; the vessel may end far from its path
_SLOWEST_FROUDE = 0.3  # below it, the flow along a hull remembers the waves no longer


def polar_table(
    craft: OperatingPoint, channels: int, transfer: Callable[[Waves], Complex], waves: Waves
) -> PolarTable:
    """Return the table of a model's channels, followed by those of the water at the points.

    It serves every sea whose frequencies are among those of `waves`.
    """
    vessel, arms = craft.vessel, point_arms(craft)

    def with_points(waves: Waves) -> Complex:
        water = elevation_transfer(waves, *arms.T[:2])
        along = waves.wavenumber * np.cos(waves.heading)
        factors = craft.path.encounter(waves), -along, -across(waves)
        return np.hstack([transfer(waves), water, *(1j * own[:, None] * water for own in factors)])

    ends = vessel.lines.x[[0, -1]] - vessel.cog[0]
    sides = [own[:, 0] for hull in vessel.lines.hulls for loops in hull.sections for own in loops]
    sides += [np.array([abs(each.at_m[1]) + each.span_m / 2]) for each in vessel.spec.surfaces]
    corner = math.hypot(np.abs(ends).max(), np.abs(np.concatenate(sides) - vessel.cog[1]).max())
    reach = max(corner, np.hypot(*arms.T[:2]).max())
    speed = max(craft.path.speed, _SLOWEST_FROUDE * math.sqrt(GRAVITY * vessel.length))
    count = channels + FreeSimulation._water_channels * len(arms)
    return PolarTable(with_points, count, waves.omega, waves.depth, reach, vessel.length / speed)


class FreeSimulation(Simulation):
    """One run of a model that has its drive, with a `polar_table` in the place of `transfer`."""

    integrator: FreeIntegrator
    runs_free = True
    _water_channels = 4  # the last two are the wave's slopes, forward and to port
    _speeds = 0.0  # the sum of the forward speed over the samples so far

    def _freed(self, model: Model) -> Model:
        own = super()._freed(model).parameters.items()
        freed = {part: part.with_free_course(parameters) for part, parameters in own}
        return replace(model, parameters=freed).with_body(turns=True)

    def _meet_waves(self, transfer: PolarTable) -> FreeIntegrator:
        turn = FREE_TURN if len(self._waves) > _MANY else _REGULAR_TURN
        longest = _LONGEST_INTERVAL * math.sqrt(self.craft.vessel.length / GRAVITY)
        interval = min(turn / fastest_encounter(self.craft, self._waves), longest)
        steps, sea = max(int(interval / self.timing.step), 1), FreeSea(self._waves, transfer)
        return FreeIntegrator(self.model, self.timing, sea, steps, _ANYWHERE)

    def _stepper(self, first: int, rows: Array, water: Array) -> Stepper:
        return partial(self.integrator.advance_freely, first, rows, water)

    def blocks(self, duration: float, initial: Sequence[float] = ()) -> Iterator[dict[str, Array]]:
        for series in super().blocks(duration, initial):
            self._speeds += float(series["free_running/speed"].sum())
            yield series

    def calm_steps(self, time: float, count: int, step: float) -> Array:
        """Take steps of any length in calm water, and return the rows before, between and after.

        There are fewer than `count` + 1 if the vessel overturns.
        """
        integrator, first = self.integrator, round(time / step)
        integrator.settings = float(step), *integrator.settings[1:]
        integrator.forget_past()
        rows = np.empty((count + 1, COLUMNS + self.model.outputs))
        advance = self._stepper(first, rows, np.empty((count + 1, 0)))
        done = advance(0, count) if count else 0
        if done == count and advance(count, count) >= 0:
            return rows
        done = count if done < 0 else done
        if not self._is_overturned:
            raise self._divergence(time + done * step)
        self.capsize_time = time + done * step
        return rows[:done]

    def mean_speed(self, time: float) -> float:
        return self._speeds / max(self._samples, 1)

    @property
    def _is_overturned(self) -> bool:
        sane = np.abs(self.state[HEAVE:12]).max() < self._bound
        return bool(sane and self.model.body.exact)

    def _groups(self, rows: Array, water: Array) -> Iterator[dict[str, Array]]:
        """The rate of the wave's height is corrected from the path's velocity to the true one."""
        height, rate, forward, aside = np.hsplit(water, self._water_channels)
        speed = self.craft.path.speed
        moving = velocity_aboard(rows, speed)
        rate = rate + (moving.real - speed)[:, None] * forward + moving.imag[:, None] * aside
        return super()._groups(rows, np.hstack([height, rate]))


def velocity_aboard(motions: Array, path_speed: float) -> Complex:
    """Return the velocity ahead (real) and to port, from rows of the motions and their rates."""
    velocity = path_speed + motions[:, 6 + SURGE] + 1j * motions[:, 6 + SWAY]
    return np.asarray(velocity * np.exp(-1j * motions[:, YAW]))
