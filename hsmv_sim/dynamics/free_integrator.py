"""Integration in waves that are met at the vessel's true position and heading.

The channels are a cubic B-spline in time, as on a held path. Each node is summed two intervals
ahead, at the position to which the vessel's present velocity and acceleration will take it.
"""

from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array, Index
from hsmv_sim.compiled import Kernel, inner
from hsmv_sim.dynamics.equations import Model, System
from hsmv_sim.dynamics.integrator import MARGIN, Integrator, Work, is_within_bounds, steps_on_grid
from hsmv_sim.dynamics.timing import Timing, risen
from hsmv_sim.parts.base.body import SURGE, SWAY, YAW, Body
from hsmv_sim.parts.base.views import body_in
from hsmv_sim.sea.true_position import FreeSea, Synthesis, set_phasors, sum_channels

_NODES = MARGIN + 4  # rows of the grid; the first and the last have no weight
_NONE = -(2.0**62)  # the number of the latest node, before there is any


class Nodes(NamedTuple):
    grid: Array  # (_NODES, channels) whose row `MARGIN` is at the start of the present interval
    # The number of the latest node, counted from time zero; 1 if the table lacked a cell for the
    # next, and the heading at which it did.
    progress: Array
    start_up: float
    ramp: float


class FreeIntegrator(Integrator):
    """An `Integrator` that sums its own wave channels, once in every `steps` steps."""

    def __init__(
        self, model: Model, timing: Timing, sea: FreeSea, steps: int, bound: float
    ) -> None:
        super().__init__(model, timing.step, 2 * steps, bound, timing.multistep)
        channels = len(sea.synthesis.sums)
        grid, progress = np.zeros((_NODES, channels)), np.array([_NONE, 0.0, 0.0])
        self._sea, self._work = sea, self.work(channels)
        self._nodes = Nodes(grid, progress, float(timing.start_up), float(timing.ramp))

    def forget_past(self) -> None:
        super().forget_past()
        self._nodes.progress[0] = _NONE

    def advance_freely(
        self, first: int, rows: Array, recorded: Array, start: int, stop: int
    ) -> int:
        """As `advance`, with the waves summed on the way."""
        progress = self._nodes.progress
        while True:
            waves, block = (self._sea.synthesis, self._nodes), (first, rows, recorded, start, stop)
            with self.model.naming_faults(self.system):
                start = _free_steps(*self.system, self._work, *self.settings, *waves, *block)
            if not progress[1]:
                return int(start)
            self._sea.extend(progress[2])


@inner
def _add_node(
    body: Body, work: Work, sea: Synthesis, nodes: Nodes, now: float, interval: float
) -> bool:
    """Sum the next node, and move the grid on. Return False if the table lacks a cell for it."""
    state, rates, grid = work.state, work.scratch[0], nodes.grid
    time = (nodes.progress[0] + 1) * interval
    ahead = time - now
    u, v = body.speed + state[6 + SURGE], state[6 + SWAY]
    x = body.speed * now + state[SURGE] + ahead * (u + ahead / 2 * rates[6 + SURGE])
    y = state[SWAY] + ahead * (v + ahead / 2 * rates[6 + SWAY])
    yaw = state[YAW] + ahead * (state[6 + YAW] + ahead / 2 * rates[6 + YAW])
    if not abs(x) + abs(y) + abs(yaw) < 1e15:  # The steps will end at this state.
        x = y = yaw = 0.0
    set_phasors(sea, time, x, y, (interval, interval * u, interval * v))
    height = risen((time + nodes.start_up) / nodes.ramp) if nodes.ramp > 0 else 1.0
    if not sum_channels(sea, yaw, height, grid[_NODES - 1]):
        nodes.progress[1], nodes.progress[2] = 1.0, yaw
        return False
    for row in range(1, _NODES - 1):
        for c in range(grid.shape[1]):
            grid[row, c] = grid[row + 1, c]
    nodes.progress[0] += 1
    return True


@Kernel
def _free_steps(
    entries: Any,
    values: Array,
    starts: Index,
    frame: Array,
    commands: Array,
    work: Work,
    step: float,
    stride: int,
    bound: float,
    sea: Synthesis,
    nodes: Nodes,
    first: int,
    rows: Array,
    recorded: Array,
    start: int,
    stop: int,
) -> int:
    system, body = System(entries, values, starts, frame, commands), body_in(frame)
    steps, progress, n = stride // 2, nodes.progress, start
    progress[1] = 0.0
    while True:
        if not is_within_bounds(body, work.state, bound):
            return n if n < stop else -1
        node = (first + n) // steps
        progress[0] = max(progress[0], node - 2)
        while progress[0] < node + 2:
            if not _add_node(body, work, sea, nodes, (first + n) * step, steps * step):
                return n
        origin = node * steps - first
        end = min(origin + steps, stop)
        n = steps_on_grid(
            system,
            body,
            work,
            step,
            stride,
            bound,
            nodes.grid,
            origin,
            first,
            rows,
            recorded,
            n,
            end,
        )
        if n < end or n == stop:
            return n
