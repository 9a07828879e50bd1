"""Fourth-order integration at a fixed step.

The classical Runge-Kutta method takes four evaluations a step. Where the step is short only for the
sake of impacts, the Adams-Bashforth method takes one, as long as the accelerations are smooth.

A user's force may be stiff or jump where no linear model shows it, as a fender's does. A step over
which such a force is far from smooth is halved, as often as it takes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.compiled import Kernel, inner
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.equations import RIGID, Model, System, set_rates
from hsmv_sim.parts.base.body import Body
from hsmv_sim.parts.base.views import body_in

CAPSIZE_ROLL, CAPSIZE_PITCH = math.radians(90), math.radians(75)
DIVING_PITCH = math.radians(45)  # bow down; the vessel has then been driven under
MARGIN = 2  # samples that interpolation needs before the first time, and after the last
COLUMNS = 18  # of a step's row before the parts' outputs: motions, rates and accelerations
_PAST = 4  # steps whose rates are kept
_ADAMS = (55 / 24, -59 / 24, 37 / 24, -9 / 24)  # the weights of those rates, the latest first
_SMOOTH = 0.004 * GRAVITY  # the largest third difference of the accelerations that is smooth
_PIECES = 1024  # into which a step may be cut
# A step is halved if the second difference of a user's force over it exceeds this share of the
# force, and would change a velocity by more than this share of sqrt(g * radius of gyration).
_ROUGH_SHARE, _ROUGH_VELOCITY = 0.1, 1e-4
_RECORDED, _BETWEEN = 4, 5  # rows for the peaks of users' forces, after those for the four stages


def growth_per_step(roots: Complex, step: float) -> Array:
    """Return the factor by which one Runge-Kutta step multiplies each mode exp(root * t)."""
    z = roots * step
    return np.asarray(np.abs(1 + z * (1 + z / 2 * (1 + z / 3 * (1 + z / 4)))))


def is_stable_by_adams(roots: Complex, step: float) -> bool:
    """Return whether every decaying mode exp(root * t) also decays by the multistep method."""
    z = roots[roots.real < 0] * step
    companions = np.tile(np.eye(_PAST, k=-1, dtype=complex), (len(z), 1, 1))
    companions[:, 0] = np.outer(z, _ADAMS) + np.eye(_PAST)[0]
    return bool(np.abs(np.linalg.eigvals(companions)).max(initial=0.0) <= 1 + 1e-9)


def spline_gain(turn: Array, stride: int) -> Array:
    """Return the gain of the interpolation, for a wave whose phase `turn`s so far in a sample."""
    return np.asarray(np.sinc(turn / (2 * np.pi)) ** (4 if stride > 1 else 0))


class Integrator:
    """Advances the `state` of a model through blocks of wave channels.

    stride : half steps between two samples of the channels.
    bound : a translation beyond it ends the steps, as do a capsize and a state that is not finite.
    """

    def __init__(
        self, model: Model, step: float, stride: int, bound: float, multistep: bool = False
    ) -> None:
        self.model, self.system = model, model.system()
        self.state = np.zeros(model.states)
        self.settings = float(step), int(stride), float(bound)
        self._past = np.full((_PAST * multistep, model.states), np.nan)
        self._scratch = np.zeros((3, model.states))
        self._users = np.zeros((6 * any(part.is_users for part in model.parts), 6))
        limited = [
            (RIGID + n, *state.limits, state.rate_limit)
            for n, state in enumerate(model.part_states)
            if np.isfinite([*state.limits, state.rate_limit]).any()
        ]
        self._limits = np.array(limited, float).reshape(-1, 4)

    def forget_past(self) -> None:
        """Restart the multistep method, after a jump of the state."""
        self._past[:] = np.nan

    def forget_peaks(self) -> None:
        self._users[:] = 0.0

    @property
    def users_peaks(self) -> Array:
        """The largest of the users' forces (2, 6): at the recorded steps, and between them."""
        return self._users[_RECORDED:] if len(self._users) else np.zeros((2, 6))

    def advance(
        self, grid: Array, first: int, rows: Array, recorded: Array, start: int, stop: int
    ) -> int:
        """Take the steps of `rows[start:stop]`, and return the row at which they ended.

        With `start` equal to `stop`, that row is filled in, and no step is taken. The result is
        then -1 if the state is out of bounds.

        grid : (samples, channels) whose row `MARGIN` is at the time of row 0.
        first : the number of the step of row 0, counted from time zero.
        rows : (steps, COLUMNS + outputs) receives the motions and the outputs before each step.
        recorded : (steps, n) receives the last n channels at the same times.
        """
        block = grid, first, rows, recorded, start, stop
        with self.model.naming_faults(self.system):
            return int(take_steps(*self.system, self.work(grid.shape[1]), *self.settings, *block))

    def work(self, channels: int) -> "Work":
        memory = self.state, self._past, self._limits, self._scratch, self._users
        return Work(*memory, np.empty(channels), np.zeros(self.model.outputs))


class Work(NamedTuple):
    """The memory of the integration."""

    state: Array
    # (_PAST, states) the rates at the latest steps, in a ring; NaN where they are not known. With
    # no rows, every step is by Runge-Kutta.
    past: Array
    limits: Array
    scratch: Array  # (3, states), of which the first row holds the latest rates
    # (6, 6) users' forces at each stage, and then their peaks. With no rows, no step is cut.
    users: Array
    channels: Array
    outputs: Array


@inner
def _sample(grid: Array, half_steps: float, stride: int, values: Array) -> None:
    """Set the channels at a time in half steps. With a stride, the grid holds B-spline nodes."""
    whole = int(half_steps) // stride
    row, u = whole + MARGIN, (half_steps - whole * stride) / stride
    if stride == 1:
        for i in range(len(values)):
            values[i] = grid[row, i]
        for i in range(len(values) if u else 0):
            values[i] += u * (grid[row + 1, i] - grid[row, i])
        return
    v = 1 - u
    a, b, c, d = (
        v * v * v / 6,
        2 / 3 - u * u * (1 - u / 2),
        2 / 3 - v * v * (1 - v / 2),
        u * u * u / 6,
    )
    before, left, right, after = grid[row - 1], grid[row], grid[row + 1], grid[row + 2]
    for i in range(len(values)):
        values[i] = a * before[i] + b * left[i] + c * right[i] + d * after[i]


@inner
def _adams_step(
    body: Body, limits: Array, state: Array, past: Array, latest: int, step: float
) -> bool:
    """Advance `state` by the rates in `past`, and return whether that was allowed.

    It is not if the rates are rough or not all known, or would carry a state past its limits.
    """
    a, b = past[latest], past[(latest - 1) % _PAST]
    c, d = past[(latest - 2) % _PAST], past[(latest - 3) % _PAST]
    roughness = 0.0
    for i in range(6, 12):
        lever = 1.0 if i < 9 else math.sqrt(body.inertia[i - 9, i - 9] / body.rigid_mass)
        roughness += lever * abs(a[i] - 3 * b[i] + 3 * c[i] - d[i])
    if not roughness < _SMOOTH:
        return False
    wa, wb, wc, wd = _ADAMS
    for n in range(len(limits)):
        i = int(limits[n, 0])
        rate = wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i]
        inside = limits[n, 1] <= state[i] + step * rate <= limits[n, 2]
        if not (inside and abs(rate) <= limits[n, 3] * (1 + 1e-12)):
            return False
    for i in range(len(state)):
        state[i] += step * (wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i])
    return True


@inner
def _record(
    state: Array, rates: Array, outputs: Array, channels: Array, row: Array, recorded: Array
) -> None:
    for i in range(RIGID):
        row[i] = state[i]
    for i in range(6):
        row[RIGID + i] = rates[6 + i]
    for i in range(len(outputs)):
        row[COLUMNS + i] = outputs[i]
    for i in range(len(recorded)):
        recorded[i] = channels[len(channels) - len(recorded) + i]


@inner
def _is_rough(body: Body, users: Array, step: float) -> bool:
    """Return whether the users' forces at the four stages of a step are too far from smooth."""
    radius = math.sqrt(body.inertia[0, 0] / body.rigid_mass)
    for i in range(6):
        a, b, c, d = users[0, i], users[1, i], users[2, i], users[3, i]
        bend, size = abs(a - b - c + d), max(max(abs(a), abs(b)), max(abs(c), abs(d)))
        mass = body.rigid_mass if i < 3 else math.sqrt(body.rigid_mass * body.inertia[i - 3, i - 3])
        matters = bend * step / mass > _ROUGH_VELOCITY * math.sqrt(GRAVITY * radius)
        if body.free[i] and matters and bend > _ROUGH_SHARE * size:
            return True
    return False


@Kernel
def take_steps(
    entries: Any,
    values: Array,
    starts: Index,
    frame: Array,
    commands: Array,
    work: Work,
    step: float,
    stride: int,
    bound: float,
    grid: Array,
    first: int,
    rows: Array,
    recorded: Array,
    start: int,
    stop: int,
) -> int:
    """Do the work of `Integrator.advance`."""
    system, body = System(entries, values, starts, frame, commands), body_in(frame)
    return steps_on_grid(
        system, body, work, step, stride, bound, grid, 0, first, rows, recorded, start, stop
    )


@inner
def is_within_bounds(body: Body, state: Array, bound: float) -> bool:
    """Return whether the state is finite, and the vessel has not capsized or buried its bow."""
    roll_limit = CAPSIZE_ROLL if body.exact else bound
    bow_up, bow_down = (-CAPSIZE_PITCH, DIVING_PITCH) if body.exact else (-bound, bound)
    moved = abs(state[0]) + abs(state[1]) + abs(state[2]) + abs(state[5])
    return bool(moved < bound and abs(state[3]) <= roll_limit and bow_up <= state[4] <= bow_down)


@inner
def steps_on_grid(
    system: System,
    body: Body,
    work: Work,
    step: float,
    stride: int,
    bound: float,
    grid: Array,
    origin: int,
    first: int,
    rows: Array,
    recorded: Array,
    start: int,
    stop: int,
) -> int:
    """Take steps as `Integrator.advance` does, on a grid whose row `MARGIN` is at row `origin`."""
    state, past, limits, scratch, users, channels, outputs = work
    size, rates, trial, total = len(state), scratch[0], scratch[1], scratch[2]
    sampled = -1.0
    for n in range(start, max(stop, start + 1)):
        if not is_within_bounds(body, state, bound):
            return n if n < stop else -1
        done, span = 0, _PIECES
        while done < _PIECES:
            h = step * span / _PIECES
            for i in range(size):  # Subnormal numbers would slow the processor.
                trial[i] = state[i] = 0.0 if abs(state[i]) < 1e-100 else state[i]
            for stage in range(4):
                half_steps = 2 * n + (2 * done + (stage + 1) // 2 * span) / _PIECES
                if half_steps != sampled:
                    _sample(grid, half_steps - 2 * origin, stride, channels)
                    sampled = half_steps
                body.time = (first + half_steps / 2) * step
                set_rates(system, body, trial, channels, rates, outputs)
                for i in range(len(users)):
                    users[stage, i] = body.users_force[i]
                if stage == 0 and done == 0:
                    _record(state, rates, outputs, channels, rows[n], recorded[n])
                    if n == stop:
                        return n
                    if len(past):
                        latest = (first + n) % _PAST
                        for i in range(size):
                            past[latest, i] = rates[i]
                        if _adams_step(body, limits, state, past, latest, step):
                            done = _PIECES
                            break
                if stage == 0:
                    for i in range(size):
                        total[i], trial[i] = rates[i], state[i] + h / 2 * rates[i]
                elif stage < 3:
                    ahead = h if stage == 2 else h / 2
                    for i in range(size):
                        total[i] += 2 * rates[i]
                        trial[i] = state[i] + ahead * rates[i]
                elif len(users) and span > 1 and _is_rough(body, users, h):
                    span //= 2
                else:
                    for i in range(size):
                        state[i] += h / 6 * (total[i] + rates[i])
                    for i in range(len(users)):
                        peak = _BETWEEN if done else _RECORDED
                        users[peak, i] = max(users[peak, i], abs(users[0, i]))
                    done += span
                    span *= 2 if done % (2 * span) == 0 else 1
    return stop
