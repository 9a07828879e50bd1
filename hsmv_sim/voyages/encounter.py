"""A vessel at one speed in the seas of a stretch, simulated on a held path or running free."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.calm_water.air import Wind
from hsmv_sim.constants import BOW_BURIED, KNOT
from hsmv_sim.diagnostics import ComputationError, quiet
from hsmv_sim.dynamics.held_path import has_left_path, track_findings
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.simulation import Simulation
from hsmv_sim.dynamics.timing import Timing, choose_timing
from hsmv_sim.execution.free_running import FreeRunner, may_run_free, runs_free
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.screening import LINEAR_ANGLE_DEG
from hsmv_sim.operability_study.trials import (
    SpeedHeadingCase,
    components_and_timing,
    with_short_start_up,
)
from hsmv_sim.parts.base.body import YAW
from hsmv_sim.parts.free_running.events import LOST_DEG
from hsmv_sim.sea.channels import BLOCK, Channels
from hsmv_sim.sea.path import PathSegment
from hsmv_sim.sea.waves import Waves
from hsmv_sim.voyages.linear_ride import HEADING_STEP, linear_motions
from hsmv_sim.voyages.sailing import CAPSIZE, OUT_OF_RANGE, Bar, Sea, main_systems, total_hs

Series = dict[str, Array]

# What ends a held simulation that is to be made again, free.
LEFT_PATH = Bar("left its path", "The vessel leaves its held path.")


class Encounter:
    """A vessel at one speed in one or more wave systems, made of the study's wave components.

    speed : that of the held path; or of a vessel that runs free, in calm water.
    phases : (systems, waves) are added to those of the seed.
    """

    def __init__(
        self, inputs: StudyInputs, speed: float, seas: Sequence[Sea], phases: Array | None = None
    ) -> None:
        self.inputs, self.speed, self.seas = inputs, speed, seas
        self.craft = inputs.craft(speed)
        self.cases = [SpeedHeadingCase.of(inputs, speed, sea.heading_deg) for sea in seas]
        self._systems = []
        for n, (sea, case) in enumerate(zip(seas, self.cases, strict=True)):
            own = inputs.basis.sea(case.unit, sea.hs, sea.tp, inputs.seed, n)
            self._systems.append(
                own if phases is None else replace(own, phase=own.phase + phases[n])
            )
        self.waves = Waves.joined(self._systems, inputs.depth)
        none = np.zeros((0, self.craft.model.channels), complex)
        self.transfer: Complex = np.vstack([none, *(case.transfer for case in self.cases)])

    @property
    def may_run_free(self) -> bool:
        """Whether the vessel can run free at this speed. On site it keeps its heading."""
        return bool(self.speed) and may_run_free(self.craft, self.inputs.free_running)

    @cached_property
    def runs_free(self) -> bool:
        """Whether a run would start free in these seas together, or in a main system alone.

        So a wind sea from ahead does not hide a swell from astern.
        """
        craft, choice = self.craft, self.inputs.free_running
        if not self.may_run_free or choice is True or not self.seas:
            return self.may_run_free and choice is True
        motions = craft.linear.response(craft.path.encounter(self.waves), self.transfer)
        systems = zip(self.seas, self._systems, np.vsplit(motions, len(self.seas)), strict=True)
        alone = [(waves, own) for sea, waves, own in systems if sea in main_systems(self.seas)]
        return any(runs_free(craft, choice, *each) for each in [(self.waves, motions), *alone])

    def components_and_timing(
        self, free: bool = False, craft: OperatingPoint | None = None
    ) -> tuple[np.ndarray, Timing]:
        """A mask of the wave components worth simulating, and their time step and start-up."""
        craft = craft or self.craft
        if not self.cases:
            return np.zeros(0, bool), choose_timing(craft, self.waves, np.zeros(0), True)
        return components_and_timing(craft, self.waves, self.transfer, free)

    def held_simulation(self, kept: np.ndarray, timing: Timing) -> Simulation:
        model = self.cases[0].model if self.cases else self.craft.model
        waves, transfer = self.waves.select(kept), self.transfer[kept]
        return HeldSimulation(self.craft, model, waves, transfer, with_short_start_up(timing))

    @property
    def steered(self) -> SpeedHeadingCase:
        """The case whose free models serve these seas. Its heading is rounded, so few are built."""
        heading = max(self.seas).heading_deg if self.seas else 180.0
        node = HEADING_STEP * round(heading / HEADING_STEP) % 360
        return SpeedHeadingCase.of(self.inputs, self.speed, node)

    def free_simulation(
        self, wind: Wind, step: float | None = None, runner: FreeRunner | None = None
    ) -> Simulation:
        """The vessel at the power of its speed in calm water. Its time step divides `step`."""
        added = linear_motions(self.inputs, self.speed, self.seas).resistance
        runner = runner or self.steered.runner_in(added, wind)
        kept, timing = self.components_and_timing(True, runner.craft)
        if step is not None:
            timing = replace(timing, step=step / math.ceil(step / timing.step - 1e-9))
        return runner.simulation(self.waves.select(kept), with_short_start_up(timing), wind)

    def linear_series(self, kept: np.ndarray, duration: float) -> tuple[Series, float]:
        """The linear model's time series in the same waves, and their sampling rate in Hz."""
        signals = [case.linear().signals for case in self.cases]
        means = np.array([mean for mean, _ in signals[0].values()])
        transfer = np.vstack([np.transpose([own for _, own in each.values()]) for each in signals])
        waves, path = self.waves.select(kept), PathSegment(self.craft.path.speed)
        rate = max(2.5 * np.abs(path.encounter(waves)).max() / (2 * np.pi), 2.0)
        channels, samples = Channels(waves, transfer[kept], path, 1 / rate), round(duration * rate)
        blocks = [channels.block(start / rate) for start in range(0, samples, BLOCK)]
        values = np.ascontiguousarray((np.vstack(blocks)[:samples] + means).T)
        return dict(zip(signals[0], values, strict=True)), rate


def history(
    encounter: Encounter, simulation: Simulation, duration: float
) -> tuple[Series, Bar | None]:
    """Run a simulation, and return its series or the capsize or other event that voids them."""
    craft, free, blocks = simulation.craft, simulation.runs_free, list[Series]()
    where = f"At {encounter.speed / KNOT:.3g} kn in Hs {total_hs(encounter.seas):.2g} m"
    watched = encounter.may_run_free and not free
    try:
        with quiet():
            for block in simulation.blocks(duration):
                track = block["motion/yaw"], block["motion/velocity/surge"]
                if watched and has_left_path(*track, encounter.speed):
                    return {}, LEFT_PATH
                blocks.append(block)
    except ComputationError:
        return {}, Bar(OUT_OF_RANGE, f"{where} the simulation diverges.")
    yaw = abs(math.degrees(simulation.state[YAW]))
    if watched and not blocks and has_left_path(np.array(yaw), np.zeros(0), encounter.speed):
        return {}, LEFT_PATH
    if simulation.bow_is_buried:
        return {}, Bar(BOW_BURIED, f"{where} the vessel buries its bow.", of_speed=free)
    if simulation.capsize_time is not None:
        broached = free and yaw > LOST_DEG
        text = f"{where} the vessel {'broaches and ' * broached}capsizes."
        return {}, Bar(CAPSIZE, text, of_speed=broached)
    series = joined(blocks)
    track = series["motion/yaw"], series["motion/velocity/surge"]
    for finding in () if free else track_findings(*track, encounter.speed, craft.vessel.length):
        return {}, Bar(OUT_OF_RANGE, f"{where} {finding.text[0].lower()}{finding.text[1:]}")
    angle = max(np.abs(series[f"motion/{name}"]).max() for name in ("roll", "pitch"))
    if angle > LINEAR_ANGLE_DEG and not simulation.model.body.exact:
        text = f"{where} it rolls or pitches {angle:.0f}°, too far for linear forces."
        return {}, Bar(OUT_OF_RANGE, text)
    return series, None


def joined(blocks: Sequence[Series]) -> Series:
    """Concatenate consecutive blocks of time series."""
    names = blocks[0] if blocks else ()
    return {name: np.concatenate([block[name] for block in blocks]) for name in names}
