"""A simulation in given waves, as a stream of blocks of named time series."""

import math
import pickle
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import GRAVITY, MOTIONS
from hsmv_sim.diagnostics import ComputationError, Doubt, cast_doubt, warn
from hsmv_sim.dynamics.control import Control, Controller, Signals
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.integrator import (
    COLUMNS,
    DIVING_PITCH,
    Integrator,
    growth_per_step,
)
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.points import QUANTITIES, point_histories
from hsmv_sim.dynamics.slams import SlamLog
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.parts.base.body import PITCH
from hsmv_sim.parts.base.part import IMPACT, Block
from hsmv_sim.sea.channels import BLOCK
from hsmv_sim.sea.waves import Waves

_MISSED_PEAK, _FELT = 1.15, 0.005 * GRAVITY  # a ratio, and an acceleration, that matter
_PAUSE = 0.15  # between two slams, times sqrt(L / g)
_UNITS = np.tile(np.repeat([1.0, 180 / np.pi], 3), 3)
_NAMES = [f"motion/{kind}{name}" for kind in ("", "velocity/", "acceleration/") for name in MOTIONS]

# Fills the rows from one index to another, and returns the index that it reached.
Stepper = Callable[[int, int], int]


class Simulation(ABC):
    """One run of a model. Time zero is its first recorded sample, and the origin of the phases.

    model : the craft's own or its equivalent, to which further parts may be appended.
    transfer : the craft's transfer functions for `waves`.
    controllers : by default, fresh copies of the craft's.
    """

    runs_free = False
    _water_channels = 2  # of each point: the wave's height, and its rate

    def __init__(
        self,
        craft: OperatingPoint,
        model: Model,
        waves: Waves,
        transfer: Any,
        timing: Timing,
        controllers: Sequence[Controller] | None = None,
    ) -> None:
        self._free = any(part.frees_speed for part in model.parts)
        model = self._freed(model) if self._free else model
        self.craft, self.model, self.timing, self.pieces = craft, model, timing, [craft.path]
        self.capsize_time: float | None = None
        self._samples, self._drag = 0, 0.0

        vessel, level = craft.vessel, craft.running.attitude.rotation
        self._outputs = {part: model.offsets(part).outputs for part in model.parts}
        places = [(place, part) for part in model.parts for place in part.slam_places]
        firsts = np.array([self._outputs[part].start + place.output for place, part in places], int)
        self._impacts = COLUMNS + (firsts[:, None] + np.arange(len(IMPACT))).ravel()
        self.slams = SlamLog(
            [place.name for place, _ in places],
            [place.threshold * model.body.weight for place, _ in places],
            _PAUSE * math.sqrt(vessel.length / GRAVITY),
        )

        self._arms = point_arms(craft)
        self._point_names = [f"points/{p.name}/{q}" for p in vessel.spec.point for q in QUANTITIES]
        self._to_vessel = np.ascontiguousarray(level.T)
        self._waves, self._bound = waves, 1e4 * vessel.length
        self.integrator = self._meet_waves(transfer)
        self.state = self.integrator.state
        controllers = _copied(craft.controllers) if controllers is None else controllers
        commands = self.integrator.system.commands
        self._control = Control(controllers, model, commands, timing.step) if controllers else None

        roots = craft.linear.roots
        self._unsteady = bool(
            np.any(growth_per_step(roots[roots.real < 0], timing.step) > 1 + 1e-9)
        )
        self._safe_step = 1.8 / np.abs(roots).max()

    def _freed(self, model: Model) -> Model:
        own = model.parameters.items()
        return replace(model, parameters={part: part.with_free_speed(p) for part, p in own})

    @abstractmethod
    def _meet_waves(self, transfer: Any) -> Integrator:
        """Prepare the waves, and return an integrator that takes them."""

    @abstractmethod
    def _stepper(self, first: int, rows: Array, water: Array) -> Stepper:
        """Return what fills the rows of a block that begins with the step `first`."""

    @abstractmethod
    def mean_speed(self, time: float) -> float:
        """Return the mean forward speed since time zero; `time` is the latest simulated."""

    @property
    def _steps_at_once(self) -> int:
        return BLOCK

    @property
    def bow_is_buried(self) -> bool:
        """Whether a run that ended at `capsize_time` did so by diving, and not by rolling over."""
        return self.capsize_time is not None and bool(self.state[PITCH] > DIVING_PITCH * 2 / 3)

    @property
    def drag_series(self) -> tuple[str, ...]:
        """The names of the series that make up `resistance`."""
        return tuple(part.drag_series for part in self.model.parts if part.drag_series)

    @property
    def resistance(self) -> float:
        """The mean so far of the added resistance that linear theory lacks."""
        if not self._samples:
            return 0.0
        return float(self._drag / self._samples - sum(p.calm_drag for p in self.model.parts))

    def blocks(self, duration: float, initial: Sequence[float] = ()) -> Iterator[dict[str, Array]]:
        """Yield the series from time zero to `duration`, with the run file's names and units.

        `initial` is added to the six motions at time zero. A capsize or a buried bow ends it early.
        """
        step = self.timing.step
        for _ in self._steps(-round(self.timing.start_up / step), 0):
            pass
        if self.capsize_time is not None:
            return
        self._begin(duration, initial)
        largest = 0.0
        for rows, water in self._steps(0, math.floor(duration / step + 1e-6) + 1):
            largest = max(largest, np.abs(rows[:, 3:5]).max(initial=0.0))
            series = {
                name: own for group in self._groups(rows, water) for name, own in group.items()
            }
            self._drag += sum(float(series[name].sum()) for name in self.drag_series)
            times = (self._samples + np.arange(len(rows), dtype=float)) * step
            self.slams.add(times, rows[:, self._impacts])
            self._samples += len(rows)
            yield series
        if self._unsteady:
            raise self._divergence(duration)
        self._check_users_peaks()
        if not self.model.body.exact and largest > math.radians(20):
            warn(
                f"Roll or pitch reaches {math.degrees(largest):.0f}°, and a linear hull is good to "
                "about 20°. It cannot capsize. Remove nonlinear = false."
            )

    def _begin(self, duration: float, initial: Sequence[float]) -> None:
        """Pass from the start-up to the recorded time."""
        self.state[: len(initial)] += initial
        self.integrator.forget_past()
        self.integrator.forget_peaks()

    def _steps(self, first: int, last: int) -> Iterator[tuple[Array, Array]]:
        """Yield the integrator's rows, and the water at the points, of steps `first` to `last`."""
        at_once = self._steps_at_once
        for start in range(first, last, at_once):
            yield from self._block(start, min(at_once, last - start), start + at_once >= last)
            if self.capsize_time is not None:
                return

    def _block(self, start: int, count: int, is_last: bool) -> Iterator[tuple[Array, Array]]:
        rows = np.empty((count, COLUMNS + self.model.outputs))
        water = np.empty((count, self._water_channels * len(self._arms)))
        done = self._advance(start, rows, water)
        time = (start + done) * self.timing.step
        if done < count and (self._unsteady or not self._is_overturned):
            raise self._divergence(time)
        for n in range(0, max(done, 1), BLOCK):  # as much as stays in the processor's cache
            yield rows[:done][n : n + BLOCK], water[:done][n : n + BLOCK]
        if done < count:
            self.capsize_time = time

    @property
    def _is_overturned(self) -> bool:
        """Whether steps that ended early did so at a capsize or a dive, and not by diverging."""
        return bool(np.abs(self.state[:6]).max() < self._bound and self.model.body.exact)

    def _advance(self, first: int, rows: Array, water: Array) -> int:
        """Fill `rows`, stopping to sample the controllers, and return how many were filled."""
        advance, control, done = self._stepper(first, rows, water), self._control, 0
        if control is None:
            return advance(0, len(rows))
        while done < len(rows):
            if not (phase := (first + done) % control.period):
                if advance(done, done) < 0:
                    break
                now = np.s_[done : done + 1]
                control.sample(
                    first + done, Signals(self._groups(rows[now].copy(), water[now].copy()))
                )
            stop = min(done + control.period - phase, len(rows))
            if (done := advance(done, stop)) < stop:
                break
        return done

    def _groups(self, rows: Array, water: Array) -> Iterator[dict[str, Array]]:
        """Yield the named series of some rows: of the motions, the points, and then each part."""
        motions, outputs = rows[:, :COLUMNS], rows[:, COLUMNS:]
        series = {"wave/elevation": water[:, 0]}  # The first point is the centre of gravity.
        series.update(zip(_NAMES, (motions * _UNITS).T, strict=True))
        yield series
        height, exact = self.craft.running.cog_height, bool(self.model.body.exact)
        points = point_histories(rows, water, self._arms, height, self._to_vessel, exact)
        at_points = points.reshape(len(self._point_names), len(rows))
        yield (series := series | dict(zip(self._point_names, at_points, strict=True)))
        for part, own in self._outputs.items():
            added = part.series(Block(outputs[:, own], motions, self.pieces[-1].speed, series))
            series.update(added)
            yield added
        forces = zip(self.slams.places, self._impacts[:: len(IMPACT)], strict=True)
        yield {f"impacts/{name}/force": rows[:, column] for name, column in forces}

    def _check_users_peaks(self) -> None:
        """Doubt the accelerations if the users' forces peak between the recorded samples."""
        body, (recorded, between) = self.model.body, self.integrator.users_peaks
        masses = np.sqrt(body.mass * np.append(np.full(3, body.mass), np.diag(body.inertia)))
        missed = (between > _MISSED_PEAK * recorded) & (between - recorded > _FELT * masses)
        if missed.any():
            step = self.timing.step
            text = "your forces peak between the recorded samples"
            warn(
                f"Your forces reach {between[missed].max():.3g} N or N m between two samples, more "
                f"than {_MISSED_PEAK:g} times the largest that is recorded. The motions allow for "
                f"that, but the stored peaks of force and acceleration are too low. Set "
                f"time_step_s or max_step_s to {step / 5:.2g} or less."
            )
            cast_doubt(Doubt(text, ("acc_x", "acc_y", "acc_z")))

    def _divergence(self, time: float) -> ComputationError:
        if self._unsteady:
            cause = (
                f"time_step_s = {self.timing.step:g} is too long for this vessel. Use at most "
                f"{self._safe_step:.2g} s, or leave the step out"
            )
        elif self.craft.linear.growing.size:
            cause = "The vessel is unstable at this speed; `hsmv modes` names the mode that grows"
        elif not len(self._waves) and self.craft.vessel.spec.manoeuvring.reference_area:
            cause = "Check the signs and the scale of the derivatives in [manoeuvring]"
        else:
            cause = f"The sea may be too high for a step of {self.timing.step:g} s; try half of it"
        if self._control or any(part.is_users for part in self.model.parts):
            cause += ". Check the signs and sizes in your own forces, controllers and parts too"
        when = f"by {time:.4g} s" if time >= 0 else f"in the start-up, {-time:.4g} s before time 0"
        return ComputationError(f"The run diverged {when}. {cause}.")


def point_arms(craft: OperatingPoint) -> Array:
    """Return the vessel's points (points, 3) from the centre of gravity, in level axes."""
    places = np.array([point.at_m for point in craft.vessel.spec.point])
    return np.asarray((places - craft.vessel.cog) @ craft.running.attitude.rotation.T)


def _copied(controllers: Sequence[Controller]) -> Sequence[Controller]:
    """Return copies with a state of their own, even where that state is held in a closure."""
    if not controllers:
        return ()
    import cloudpickle

    return tuple(pickle.loads(cloudpickle.dumps(controllers)))
