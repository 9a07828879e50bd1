"""A vessel at one speed and heading: its linear model, and its simulation in any sea state."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Complex
from hsmv_sim.assess.criterion import CAPSIZE
from hsmv_sim.assess.duration import needed_s
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.cache import Arrays, disk_cache, memory_cache
from hsmv_sim.calm_water.air import Wind, wind_of_sea
from hsmv_sim.constants import BOW_BURIED
from hsmv_sim.diagnostics import ComputationError, Doubt, Finding, Messages, collect, quiet
from hsmv_sim.dynamics import validity
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.held_path import has_left_path, track_findings
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.simulation import Simulation
from hsmv_sim.dynamics.timing import Timing, accelerations, choose_timing, wave_band
from hsmv_sim.execution.free_running import FreeRunner, may_run_free, runs_free
from hsmv_sim.execution.speed_drift import better_speed, check_speed
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.screening import LINEAR_ANGLE_DEG, History, LinearSea
from hsmv_sim.parts.base.body import YAW
from hsmv_sim.parts.course_keeping.validity import compare_helms, quicker_helm
from hsmv_sim.sea.waves import Waves

OFF_COURSE, RANGE = "broaching or surf-riding", "range of the model"
# Waves that keep pace with the vessel have very long encounter periods and cause small motions. A
# run is planned for at most this period, and is lengthened only for a statistic that needs it.
_LONGEST_ENCOUNTER_S = 9.0
# As in a run, a free vessel that gains or loses more than this share of its speed is set up at the
# new one. That is rounded to a multiple of this share, so that several seas use the same set-up.
_SPEED_STEP = 0.05


class Trial(NamedTuple):
    """The outcome of one simulation.

    history : the time series; None if the run ended badly.
    drag : the mean added resistance beyond that of linear theory, in N.
    lost_by : why the run ended badly: CAPSIZE, BOW_BURIED, OFF_COURSE or RANGE.
    largest_deg : the largest angle of roll, pitch or yaw.
    drag_series : the names of the series that contribute to `drag`.
    mean_speed : that of a vessel that ran free, in m/s; None on a held path.
    doubts, findings : what a run would report of a mean speed far from that of its coefficients.
    """

    history: History | None
    drag: float = 0.0
    lost_by: str | None = None
    largest_deg: float = 0.0
    drag_series: tuple[str, ...] = ()
    mean_speed: float | None = None
    doubts: tuple[Doubt, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def ran_free(self) -> bool:
        return self.mean_speed is not None

    def drag_until(self, duration: float) -> float:
        """The mean added resistance `drag`, taken over the first `duration` seconds only."""
        assert self.history is not None
        start, series = self.history.start, self.history.series
        parts = self.drag_series
        return self.drag + sum(float(start(n, duration).mean() - series[n].mean()) for n in parts)


def components_and_timing(
    craft: OperatingPoint, waves: Waves, transfer: Complex, free: bool = False
) -> tuple[np.ndarray, Timing]:
    """A mask of the wave components worth simulating, and the time step and start-up for them."""
    shares = accelerations(craft, waves, transfer)
    kept = wave_band(craft, waves, shares) & (waves.amplitude > 1e-4 * waves.amplitude.max())
    return kept, choose_timing(
        craft, waves.select(kept), shares[kept], False, transfer=transfer[kept], free=free
    )


@dataclass(frozen=True, eq=False)
class SpeedHeadingCase:
    """One speed (m/s) and relative wave heading. Its transfer functions serve every sea state."""

    inputs: StudyInputs
    speed: float
    heading_deg: float

    @classmethod
    def of(cls, inputs: StudyInputs, speed: float, heading_deg: float) -> "SpeedHeadingCase":
        key = inputs.key, speed, heading_deg
        return memory_cache("heading", key, lambda: cls(inputs, speed, heading_deg))

    @property
    def craft(self) -> OperatingPoint:
        return self.inputs.craft(self.speed)

    @cached_property
    def unit(self) -> Waves:
        """The study's wave components at this heading, with unit amplitude."""
        return self.inputs.basis.unit(self.heading_deg, self.inputs.depth)

    @cached_property
    def transfer(self) -> Complex:
        key = self.inputs.vessel_key, repr(self.inputs.basis), self.speed, self.heading_deg
        stored = disk_cache(
            "transfer", key, lambda: {"all": self.craft.transfer(self.unit).astype("c8")}
        )
        return stored["all"].astype(complex)

    def _linear(self, model: Model) -> Arrays:
        craft = self.craft
        return {
            "motions": craft.linearise(model).response(
                craft.path.encounter(self.unit), self.transfer
            ),
            "rotation": craft.running.attitude.rotation,
            "cog_height": np.array(craft.running.cog_height),
        }

    @cached_property
    def equivalent(self) -> Model:
        """The model with its nonlinear damping replaced by equivalent linear damping.

        It is linearised in a sea of the study's middle period, at that sea's limiting height.
        """
        basis = self.inputs.basis
        tp = math.sqrt(basis.shortest * basis.longest)
        first = LinearSea(self.inputs, self.speed, self.heading_deg, self._linear(self.craft.model))
        hs = min([*first.screen(tp)[0].values(), tp**2 / 12])
        waves = basis.sea(self.unit, hs, tp, 0)
        kept = waves.amplitude > 0.03 * waves.amplitude.max()
        return self.craft.equivalent(waves.select(kept), self.transfer[kept], regular=False)

    def linear(self) -> LinearSea:
        """The linear frequency-domain model: RAOs and added resistance for each wave component."""

        def solve() -> Arrays:
            arrays = self._linear(self.equivalent)
            drag = self.craft.sampled_resistance(self.unit, arrays["motions"])
            quicker = self._linear(quicker_helm(self.equivalent))["motions"]
            return arrays | {"resistance": drag, "quicker_helm": quicker}

        def make() -> LinearSea:
            arrays = disk_cache("linear", key, solve)
            return LinearSea(self.inputs, self.speed, self.heading_deg, arrays)

        key = self.inputs.key, self.speed, self.heading_deg
        return memory_cache("linear", key, make)

    @cached_property
    def craft_messages(self) -> Messages:
        """The findings, doubts and remarks that setting the vessel up at this speed raises."""
        with quiet(), collect() as messages:
            self.inputs.craft(self.speed)
        return messages

    def doubts(self, tp: float) -> list[Doubt]:
        """The known errors that a held run would report in seas of peak period `tp`."""
        arrays, waves = self.linear().arrays, self.inputs.basis.sea(self.unit, 1.0, tp, 0)
        with quiet(), collect() as messages:
            validity.check_sea_pace(self.craft, waves)
            compare_helms(self.craft, waves, arrays["motions"], arrays["quicker_helm"])
        return [*self.craft_messages.doubts, *messages.doubts]

    @property
    def model(self) -> Model:
        """The equations of motion that are integrated in time."""
        return self.craft.simulated_model(lambda: self.equivalent)

    def duration(self, tp: float, judging: JudgingSpec | None = None) -> float:
        """The run length, in s, that every statistic of `judging` needs; by default the study's."""
        omega_e = np.abs(self.craft.path.encounter(self.unit))
        mean = np.average(omega_e, weights=self.inputs.basis.amplitudes(1.0, tp) ** 2)
        period = min(2 * np.pi / mean, _LONGEST_ENCOUNTER_S)
        return needed_s(judging or self.inputs.judging, period)

    @property
    def may_run_free(self) -> bool:
        return may_run_free(self.craft, self.inputs.free_running)

    def runs_free(self, waves: Waves) -> bool:
        """Whether a run in `waves`, a sea of the study's components, would start free."""
        motions = self.linear().arrays["motions"]
        return runs_free(self.craft, self.inputs.free_running, waves, motions)

    def runner(self, steps: int = 0) -> FreeRunner:
        """The free model at this speed's power, set up at a speed `steps` of 5 % higher."""

        def make() -> FreeRunner:
            speed = self.speed * (1 + _SPEED_STEP * steps)
            own = SpeedHeadingCase(self.inputs, speed, self.heading_deg) if steps else self
            return FreeRunner(own.craft, own.equivalent, self.unit, calm_speed=self.speed)

        return memory_cache("runner", (self.inputs.key, self.speed, self.heading_deg, steps), make)

    def runner_in(self, added_resistance: float, wind: Wind) -> FreeRunner:
        """The free model, set up near the speed that it attains against the waves and the wind."""
        runner = self.runner()
        if not self.speed or "surge" in self.inputs.restrain:
            return runner
        steps = (runner.attained_speed(added_resistance, wind) / self.speed - 1) / _SPEED_STEP
        return self.runner(round(steps)) if abs(steps) > 1 else runner

    def better_runner(self, simulation: Simulation, duration: float) -> FreeRunner | None:
        """The free model at the mean speed of this simulation, if that is far from its own."""
        speed = better_speed(simulation, duration)
        return self.runner(round((speed / self.speed - 1) / _SPEED_STEP)) if speed else None

    def free_simulation(self, waves: Waves, runner: FreeRunner | None = None) -> Simulation:
        """The simulation of the vessel running free in `waves` and the wind that raises them."""
        wind = Wind(wind_of_sea(4 * math.sqrt(waves.variance)), math.radians(self.heading_deg))
        added = float(waves.amplitude**2 @ self.linear().arrays["resistance"])
        runner = runner or self.runner_in(added, wind)
        kept, timing = components_and_timing(runner.craft, waves, self.transfer, free=True)
        return runner.simulation(waves.select(kept), with_short_start_up(timing), wind)

    def held_simulation(self, waves: Waves) -> Simulation:
        kept, timing = components_and_timing(self.craft, waves, self.transfer)
        sea = waves.select(kept), self.transfer[kept]
        return HeldSimulation(self.craft, self.model, *sea, with_short_start_up(timing))

    def simulate(self, waves: Waves, duration: float) -> Trial:
        """Simulate `duration` seconds in `waves`: free, or held if a run would be so to the end."""
        if not self.runs_free(waves):
            with suppress(_LeftPath):
                return self._trial(self.held_simulation(waves), duration)
        with quiet(), collect() as messages:  # It may be set up at a speed that is out of range.
            simulation = self.free_simulation(waves)
        trial = self._trial(simulation, duration)
        with quiet(), collect() as reset:
            runner = self.better_runner(simulation, duration) if trial.history else None
            if runner:
                simulation, messages = self.free_simulation(waves, runner), reset
        trial = self._trial(simulation, duration) if runner else trial
        return trial._replace(findings=(*messages.findings, *trial.findings))

    def _trial(self, simulation: Simulation, duration: float) -> Trial:
        free, blocks = simulation.runs_free, []
        may_be_freed = not free and self.may_run_free

        def check_path(yaw_deg: Any, surge_velocity: Any) -> None:
            if may_be_freed and has_left_path(yaw_deg, surge_velocity, self.speed):
                raise _LeftPath

        try:
            for block in simulation.blocks(duration):
                check_path(block["motion/yaw"], block["motion/velocity/surge"])
                blocks.append(block)
        except ComputationError:  # it diverged
            return Trial(None, lost_by=RANGE)
        if simulation.capsize_time is not None:
            check_path(np.degrees(simulation.state[YAW]) * (not blocks), 0.0)
            return Trial(None, lost_by=BOW_BURIED if simulation.bow_is_buried else CAPSIZE)
        series = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
        track = series["motion/yaw"], series["motion/velocity/surge"]
        if not free and track_findings(*track, self.speed, self.inputs.vessel.length):
            return Trial(None, lost_by=OFF_COURSE)
        angles = [
            float(np.abs(series[f"motion/{name}"]).max()) for name in ("roll", "pitch", "yaw")
        ]
        if not simulation.model.body.exact and max(angles[:2]) > LINEAR_ANGLE_DEG:
            return Trial(None, lost_by=RANGE)
        history = History(self.inputs, series, 1 / simulation.timing.step)
        trial = Trial(history, simulation.resistance, None, max(angles), simulation.drag_series)
        if not free:
            return trial
        with quiet(), collect() as drift:
            check_speed(simulation, duration)
        return trial._replace(
            mean_speed=simulation.mean_speed(duration),
            doubts=tuple(drift.doubts),
            findings=tuple(drift.findings),
        )


class _LeftPath(Exception):
    """The vessel did not stay near its held path, and is to run free instead."""


def with_short_start_up(timing: Timing) -> Timing:
    """Shorten the start-up: it lets the motions settle, but not the helm's slow drift."""
    return replace(
        timing,
        start_up=timing.step * math.ceil(min(timing.start_up, 3 * timing.ramp) / timing.step),
    )
