"""The equations of motion: one compiled right-hand side for a rigid body and any list of parts.

The state is the six motions, their six rates, and then the states of each part in turn.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hsmv_sim.arrays import Array, Index, Mask
from hsmv_sim.compiled import Kernel, inner
from hsmv_sim.diagnostics import CallersError, InputError
from hsmv_sim.parts.base.body import BODY, HEAVE, SURGE, SWAY, YAW, Body, Own, body_rates, trig
from hsmv_sim.parts.base.calling import (
    NotFinite,
    entry_at,
    entry_list,
    shipped_entry,
    users_entry,
)
from hsmv_sim.parts.base.frames import (
    angular_drift,
    angular_velocity,
    cross,
    dot,
    euler_trig,
    times,
)
from hsmv_sim.parts.base.part import Part, State
from hsmv_sim.parts.base.views import body_in, flattened, section

RIGID = 12  # states of the rigid body: six motions and their rates


class RigidBody(NamedTuple):
    mass: float
    weight: float
    inertia: Array  # (3, 3) in the axes that are level at the running attitude
    free: Mask  # (6,) False where a motion is locked
    exact: bool  # False keeps only the terms of first order in the angles
    speed: float  # of the reference path
    steady: Array  # (6,) a constant force, which makes the running attitude an equilibrium
    turns: bool = False  # whether the yaw may be large; a held path has it to the first order


class Offsets(NamedTuple):
    """Where one part's variables lie among the vessel's."""

    states: slice
    channels: slice
    commands: slice
    outputs: slice


class System(NamedTuple):
    """A model in the form that compiled code takes."""

    entries: Any  # the list of the parts' kernels
    values: Array  # all their parameters
    # (parts + 1, 6) the start of each part's parameters and of its `Offsets`; then 1 if its kernel
    # works in the axes of the heading, and 0 if in those of the path
    starts: Index
    frame: Array  # the memory of the `Body`
    commands: Array


class Evaluation(NamedTuple):
    """The right-hand side at several states, with a row for each."""

    rates: Array
    force: Array  # (6,) in each row: the sum of all forces, before any motion is locked
    outputs: Array
    mass: Array  # (6, 6) in each row, with the added mass


@dataclass(frozen=True, eq=False)
class Model:
    """A rigid body, its parts, and the parameters that each part has in this model."""

    body: RigidBody
    parameters: dict[Part, Any]

    @classmethod
    def of(cls, body: RigidBody, parts: Iterable[Part]) -> Self:
        return cls(body, {part: part.parameters for part in parts})

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(self.parameters)

    def with_part(self, part: Part, parameters: Any = None) -> Self:
        """Return the model with other `parameters` for `part`, which is appended if it is new."""
        given = part.parameters if parameters is None else parameters
        return replace(self, parameters=self.parameters | {part: given})

    def with_body(self, **changes: Any) -> Self:
        return replace(self, body=self.body._replace(**changes))

    def only(self, parts: Iterable[Part]) -> Self:
        return replace(self, parameters={part: self.parameters[part] for part in parts})

    @property
    def without_devices(self) -> Self:
        return self.only(part for part in self.parts if not part.is_device)

    @cached_property
    def _starts(self) -> Index:
        sizes = [(len(p.states), p.channels, len(p.commands), len(p.outputs)) for p in self.parts]
        return np.cumsum([(RIGID, 0, 0, 0), *sizes], axis=0)

    def offsets(self, part: Part) -> Offsets:
        n = self.parts.index(part)
        return Offsets(*map(slice, *self._starts[n : n + 2].tolist()))

    @property
    def states(self) -> int:
        return int(self._starts[-1, 0])

    @property
    def channels(self) -> int:
        return int(self._starts[-1, 1])

    @property
    def outputs(self) -> int:
        return int(self._starts[-1, 3])

    @property
    def part_states(self) -> list[State]:
        """The states that follow the rigid body's."""
        return [state for part in self.parts for state in part.states]

    @property
    def inertia(self) -> Array:
        """The inertia (6,) in each motion, with the added mass at infinite frequency."""
        own = np.append(np.full(3, self.body.mass), np.diag(self.body.inertia))
        return np.asarray(own + sum(part.added_inertia for part in self.parts))

    def system(self) -> System:
        entries, values = [], [np.zeros(0)]
        for part, parameters in self.parameters.items():
            layout, own = flattened(parameters)
            entries.append((users_entry if part.is_users else shipped_entry)(part.kernel, layout))
            values.append(own)
        turned = [*(not (part.in_path_axes or part.is_users) for part in self.parts), False]
        starts = np.column_stack([np.cumsum([len(own) for own in values]), self._starts, turned])
        frame = np.zeros(BODY.itemsize // 8)
        body = frame.view(BODY)
        for name, value in self.body._asdict().items():
            body["rigid_mass" if name == "mass" else name] = value
        body["throttle"] = 1.0
        commands = np.full(starts[-1, 3], np.nan)
        return System(entry_list(tuple(entries)), np.concatenate(values), starts, frame, commands)

    def evaluate(self, states: Array | None = None, channels: Array | None = None) -> Evaluation:
        """Return the right-hand side at time zero; by default, in steady running in calm water."""
        states = np.zeros((1, self.states)) if states is None else states
        channels = np.zeros((len(states), self.channels)) if channels is None else channels
        rows = [np.require(each, float, ["C", "W"]) for each in (states, channels)]
        shapes = (self.states,), (6,), (self.outputs,), (6, 6)
        found = Evaluation(*(np.zeros((len(states), *shape)) for shape in shapes))
        system = self.system()
        with self.naming_faults(system):
            _evaluate(*system, *rows, *found)
        return found

    def unbalanced_force(self) -> Array:
        """Return the sum (6,) of the weight and the parts' forces in steady running."""
        return np.asarray(self.with_body(steady=np.zeros(6)).evaluate().force[0])

    @contextmanager
    def naming_faults(self, system: System) -> Iterator[None]:
        """Say in which user's part, and at what time, an exception in compiled code arose."""
        try:
            yield
        except CallersError:
            raise
        except Exception as error:
            body = system.frame.view(BODY)[0]
            if body["part"] < 1 or not (part := self.parts[int(body["part"]) - 1]).is_users:
                raise
            where = f"The kernel of the part {part.name!r}"
            if isinstance(error, NotFinite):
                raise CallersError(
                    InputError(
                        f"{where} gave a force, a rate or an output that is not finite (NaN or "
                        f"infinity) at t = {body['time']:.6g} s. Look for a division by zero or "
                        "the root of a negative number."
                    )
                ) from None
            error.add_note(f"{where} raised this at t = {body['time']:.6g} s.")
            raise CallersError(error) from None


def alone(part: Part, speed: float) -> Model:
    """Return a model whose only forces are those of `part`."""
    weightless = RigidBody(1.0, 0.0, np.eye(3), np.ones(6, bool), True, speed, np.zeros(6))
    return Model.of(weightless, [part])


@inner
def _start_with_rigid_body(body: Body, state: Array) -> None:
    """Set the force and the mass to those of the rigid body: Euler's equations, on the angles.

    They are in the axes of the heading, with which the steady force turns.
    """
    body.heading, body.off_track = state[YAW], state[SWAY]
    body.immersed, body.afloat = 0.0, 1.0
    force, mass, inertia = body.force, body.mass, body.inertia
    for i in range(6):
        body.position[i], body.velocity[i], force[i] = state[i], state[6 + i], body.steady[i]
        body.users_force[i] = 0.0
        for j in range(6):
            mass[i, j] = 0.0
    turns = euler_trig(body.roll, body.pitch) if body.exact else (0.0, 1.0, 0.0, 1.0)
    for i in range(4):
        body.trig[i] = turns[i]
    mass[0, 0] = mass[1, 1] = mass[2, 2] = body.rigid_mass
    force[HEAVE] -= body.weight
    axes = (
        angular_velocity(turns, (1.0, 0.0, 0.0)),
        angular_velocity(turns, (0.0, 1.0, 0.0)),
        angular_velocity(turns, (0.0, 0.0, 1.0)),
    )
    omega = body_rates(body)
    drift = angular_drift(trig(body), (body.roll_rate, body.pitch_rate, body.yaw_rate))
    drift, gyroscopic = times(inertia, drift), cross(omega, times(inertia, omega))
    for i in range(3):
        if body.exact:
            force[3 + i] -= dot(axes[i], drift) + dot(axes[i], gyroscopic)
        momentum = times(inertia, axes[i])
        for j in range(3):
            mass[3 + i, 3 + j] = dot(axes[j], momentum)


@inner
def _solve(free: Array, mass: Array, force: Array) -> None:
    """Overwrite `force` with the accelerations. A mass matrix needs no pivoting."""
    for i in range(6):
        if not free[i]:
            for j in range(6):
                mass[i, j] = 0.0
            mass[i, i], force[i] = 1.0, 0.0
    for i in range(6):
        mass[i, i] = 1 / mass[i, i]
        for row in range(i + 1, 6):
            factor = mass[row, i] * mass[i, i]
            force[row] -= factor * force[i]
            for j in range(i + 1, 6):
                mass[row, j] -= factor * mass[i, j]
    for i in range(5, -1, -1):
        for j in range(i + 1, 6):
            force[i] -= mass[i, j] * force[j]
        force[i] *= mass[i, i]


@inner
def _turn_forces(body: Body, sine: float, cosine: float) -> None:
    """Turn the force and the mass about the vertical, by the angle of this sine and cosine."""
    force, mass = body.force, body.mass
    x, y = force[SURGE], force[SWAY]
    force[SURGE], force[SWAY] = cosine * x - sine * y, sine * x + cosine * y
    for i in range(6):
        x, y = mass[SURGE, i], mass[SWAY, i]
        mass[SURGE, i], mass[SWAY, i] = cosine * x - sine * y, sine * x + cosine * y
    for i in range(6):
        x, y = mass[i, SURGE], mass[i, SWAY]
        mass[i, SURGE], mass[i, SWAY] = cosine * x - sine * y, sine * x + cosine * y


@inner
def _place_in_axes(body: Body, state: Array, turned: bool, sine: float, cosine: float) -> None:
    """Set the horizontal motions, in the axes of the heading or else in those of the path."""
    if not turned:
        body.surge, body.sway, body.yaw = state[SURGE], state[SWAY], state[YAW]
        body.surge_rate, body.sway_rate = state[6 + SURGE], state[6 + SWAY]
        return
    body.surge = body.sway = body.yaw = 0.0
    along, across, speed = state[6 + SURGE], state[6 + SWAY], body.speed
    body.surge_rate = cosine * along + sine * across - (1 - cosine) * speed
    body.sway_rate = cosine * across - sine * along - speed * (sine if body.turns else state[YAW])


@inner
def _sum_forces(
    system: System, body: Body, state: Array, channels: Array, rates: Array, outputs: Array
) -> None:
    """Call every kernel. The body's force and mass are left in the axes of the path."""
    starts = system.starts
    _start_with_rigid_body(body, state)
    sine, cosine = (math.sin(state[YAW]), math.cos(state[YAW])) if body.turns else (0.0, 1.0)
    turned = True
    _place_in_axes(body, state, turned, sine, cosine)
    for n in range(len(starts)):
        if (starts[n, 5] > 0) != turned:
            turned = not turned
            _place_in_axes(body, state, turned, sine, cosine)
            if body.turns:
                _turn_forces(body, -sine if turned else sine, cosine)
        if n == len(starts) - 1:
            return
        body.part = n + 1
        first, last = starts[n], starts[n + 1]
        own = Own(
            section(state, first[1], last[1]),
            section(rates, first[1], last[1]),
            section(channels, first[2], last[2]),
            section(system.commands, first[3], last[3]),
            section(outputs, first[4], last[4]),
        )
        entry_at(system.entries, n)(section(system.values, first[0], last[0]), body, own)


@inner
def _accelerate(body: Body, state: Array, rates: Array) -> None:
    for i in range(6):
        rates[i], rates[6 + i] = state[6 + i], body.force[i]
    _solve(body.free, body.mass, section(rates, 6, RIGID))


@inner
def set_rates(
    system: System, body: Body, state: Array, channels: Array, rates: Array, outputs: Array
) -> None:
    """Set `rates` to the time derivative of `state`, and `outputs` to what the parts record."""
    _sum_forces(system, body, state, channels, rates, outputs)
    _accelerate(body, state, rates)


@Kernel
def _evaluate(
    entries: Any,
    values: Array,
    starts: Index,
    frame: Array,
    commands: Array,
    states: Array,
    channels: Array,
    rates: Array,
    force: Array,
    outputs: Array,
    mass: Array,
) -> None:
    system, body = System(entries, values, starts, frame, commands), body_in(frame)
    for n in range(len(states)):
        _sum_forces(system, body, states[n], channels[n], rates[n], outputs[n])
        for i in range(6):
            force[n, i] = body.force[i]
            for j in range(6):
                mass[n, i, j] = body.mass[i, j]
        _accelerate(body, states[n], rates[n])
