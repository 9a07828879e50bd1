"""Simulating a run, storing it and judging it."""

import json
import math
import os
import time
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hsmv_sim.api.output import output_path, place_for
from hsmv_sim.api.run_result import RunResult, judge_histories
from hsmv_sim.assess.schema import check_limits
from hsmv_sim.constants import BOW_BURIED, CAPSIZED
from hsmv_sim.diagnostics import (
    InputError,
    Messages,
    collect,
    note,
    raising_callers_errors,
    warn,
)
from hsmv_sim.dynamics.attitude import sinkage
from hsmv_sim.dynamics.control import Controller
from hsmv_sim.dynamics.held_path import has_left_path
from hsmv_sim.execution.additions import NOTE, Additions
from hsmv_sim.execution.planning import Plan, plan
from hsmv_sim.execution.preparation import Progress, silent
from hsmv_sim.execution.speed_drift import better_speed, check_speed
from hsmv_sim.formats.stored.in_memory import Image, Stored
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.formats.stored.run_layout import Outcome, is_run_file
from hsmv_sim.formats.stored.run_reader import open_run
from hsmv_sim.formats.stored.run_writer import RunWriter
from hsmv_sim.formats.toml.document import Document, Input, document_of
from hsmv_sim.formats.toml.loaded_vessel import stored_name, vessel_of_job
from hsmv_sim.formats.toml.overrides import Overrides
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.parts.base.body import YAW
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.free_running.events import LOST_DEG
from hsmv_sim.parts.user.force import Force
from hsmv_sim.parts.wind.force import WindPart, check_wind_heel
from hsmv_sim.postprocess.question import Question, with_sets_read
from hsmv_sim.vessel.vessel import Vessel

_SPEED_KNOWN_S = 1200.0  # after which a free vessel's mean speed is checked
MAX_STEPS = 2e8  # about 50 GB of histories


def run(
    file: Input | RunResult,
    output: str | Path | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    forces: Sequence[Force] = (),
    controllers: Sequence[Controller] = (),
    parts: Sequence[Part] = (),
    progress: Progress | None = None,
) -> RunResult:
    """Simulate a vessel at one speed in one sea, and judge the result.

    file : a run file, a mapping with its keys, or a stored run or a result to repeat.
    output : the file to store it in. By default a file's run is stored in the current folder,
        under its name with .h5, and any other stays in memory. Only an earlier run of the same
        input is replaced; all mappings count as one input.
    overrides : new values for keys of the run or of its vessel, as {"sea.hs_m": 4,
        "vessel.mass.vcg_m": 3}; None removes a key.
    forces : functions f(t, position, velocity) that return six forces and moments at the centre
        of gravity, in SI units and radians.
    controllers : functions c(t, signals) that return commands for flaps, louvres or power.
    parts : instances of the user's own subclasses of `Part`.
    progress : called with the name of a stage and the fraction of it that is done, or None.

    On Ctrl-C, a run with an output stores what was simulated, marked incomplete.
    """
    progress = progress or silent
    source = Path(file) if isinstance(file, str | os.PathLike) else None
    target = output_path(output, source)
    # The matrices are small: more threads only wait for each other.
    with collect() as messages, threadpool_limits(1), raising_callers_errors():
        additions = Additions.checked(forces, controllers, parts)
        changes = Overrides(overrides, RunSpec)
        if stored := _stored_run(file):
            document, spec, vessel, label = _repeated(stored, changes, target, additions)
        else:
            document, spec, vessel, label = _read(file, changes)
        try:
            check_limits(spec, [point.name for point in vessel.spec.point])
        except InputError as error:
            raise InputError(f"{document}: {error}") from None
        place = place_for(target, "run", source)
        locked = dict.fromkeys([*spec.restrain, *vessel.always_restrained])
        spec = spec.model_copy(
            update={"restrain": tuple(locked), "vessel": stored_name(spec.vessel)}
        )
        earlier, again, started = deepcopy(messages), _Restart(False, None), math.inf
        while True:
            labels = label, str(document)
            planned = plan(vessel, spec, labels, progress, additions, again.freed, again.speed)
            planned = replace(planned, may_reset=again.speed is None)
            started = min(started, planned.started)
            try:
                pin = _simulated(planned, spec, place, additions, messages, progress, str(document))
                break
            except _Restart as restart:
                vars(messages).update(vars(deepcopy(earlier)))
                if restart.speed is None:
                    note("The vessel left its held path, and so was started again to run free.")
                earlier, again = deepcopy(messages), restart
        cpu_s = time.process_time() - started
        progress("Judging", None)
        return replace(judge_histories((pin,), Question()), cpu_s=cpu_s)


class _Restart(Exception):
    """The run must start again: free, and set up at the mean `speed` if one is given."""

    def __init__(self, freed: bool, speed: float | None) -> None:
        self.freed, self.speed = freed, speed


def _simulated(
    planned: Plan,
    spec: RunSpec,
    place: Any,
    additions: Additions,
    messages: Messages,
    progress: Progress,
    label: str,
) -> Pin:
    simulation, step = planned.simulation, planned.simulation.timing.step
    if (spec.duration_s + simulation.timing.start_up) / step > MAX_STEPS:
        raise InputError(
            f"{label}: duration_s = {spec.duration_s:g} at a step of {step:g} s is more than the "
            f"limit of {MAX_STEPS:.0e} steps. Shorten duration_s or lengthen time_step_s."
        )
    vessel = simulation.craft.vessel
    with RunWriter(place, vessel, spec, planned.waves, step, additions.for_file()) as writer:
        return Pin(_store(writer, planned, spec, messages, progress))


def _stored_run(file: Input | RunResult) -> Stored | None:
    """Return the earlier run that is to be repeated, or None if `file` holds a run's keys."""
    if isinstance(file, RunResult):
        if len(file._pins) > 1:
            raise InputError("Pooled runs cannot be repeated together. Repeat each of them.")
        return file._pins[0].content()
    return Path(file) if isinstance(file, str | os.PathLike) and is_run_file(Path(file)) else None


def _read(file: Any, overrides: Overrides) -> tuple[Document, RunSpec, Vessel, str]:
    """Return a run's document, its spec, its vessel, and the vessel's label for messages."""
    document = document_of(file, "run")
    spec = with_sets_read(overrides.read(document, RunSpec), document)
    if any(sea.file for sea in spec.sea):
        from hsmv_sim.formats.waves.spectra.sea_of_run import with_spectrum

        seas = tuple(with_spectrum(sea, document.folder) for sea in spec.sea)
        spec = spec.model_copy(update={"sea": seas})
    return document, spec, *vessel_of_job(spec.vessel, document, overrides)


def _repeated(
    stored: Stored, overrides: Overrides, target: Path | None, additions: Additions
) -> tuple[Document, RunSpec, Vessel, str]:
    """Return the same as `_read`, from the inputs that an earlier run holds."""
    file = stored if isinstance(stored, Path) else None
    if overrides and file and target and target.exists() and target.samefile(file):
        raise InputError(
            f"{file} would be overwritten by a run with other inputs. Name another output with -o."
        )
    with open_run(stored) as earlier:
        if "voyage" in earlier.attributes:
            raise InputError(f"{stored} is a stored voyage. Repeat it with `hsmv voyage`.")
        additions.check_repeats(earlier.additions, str(stored))
        tables = earlier.spec.model_dump(mode="json", exclude_none=True)
        document = Document(tables, "run", str(stored), file.parent if file else Path(), file)
        spec = overrides.read(document, RunSpec)
        if overrides.new_vessel:
            return document, spec, *vessel_of_job(spec.vessel, document, overrides)
        if overrides.of_vessel:
            raise InputError(
                f"{overrides.of_vessel[0]}: the vessel stored in {stored} cannot be changed, since "
                "its shape and its estimates are fixed. Start from the run's own input, or add "
                f"{overrides.spelling.quote('vessel', 'PATH')} with the path of its vessel file."
            )
        for text in (each for each in earlier.notes if not each.startswith(NOTE)):
            note(f"From {file.name if file else stored}: {text}" if overrides else text)
        return document, spec, earlier.vessel, str(stored)


def _store(
    writer: RunWriter, planned: Plan, spec: RunSpec, messages: Messages, progress: Progress
) -> Stored:
    """Simulate the run into `writer`, and return where it is stored."""
    simulation = planned.simulation
    craft, timing = simulation.craft, simulation.timing
    attributes = {
        "time_step_s": timing.step,
        "start_up_s": timing.start_up,
        "running_trim_deg": np.degrees(craft.running.attitude.trim),
        "running_heel_deg": np.degrees(craft.running.attitude.heel),
        "exact_kinematics": simulation.model.body.exact,
        "running_sinkage_m": sinkage(craft.running),
    }

    def finish(outcome: Outcome) -> Stored:
        attributes["added_resistance_n"] = planned.added_resistance + simulation.resistance
        for kind in ("findings", "doubts", "remarks"):
            attributes[kind] = json.dumps(getattr(messages, kind))
        start, x, y, speed, course = np.transpose(
            [
                (piece.start, piece.x, piece.y, piece.speed, piece.course)
                for piece in simulation.pieces
            ]
        )
        path = {"start_s": start, "x_m": x, "y_m": y, "speed_m_s": speed}
        path["course_deg"] = np.degrees(course)
        if simulation.slams.places:
            writer.add_slams(simulation.slams.places, simulation.slams.table(craft.vessel.cog[0]))
        return writer.finish(outcome, path, messages.warnings, messages.notes, attributes)

    def check_path(yaw_deg: Any, surge_velocity: Any) -> None:
        given = abs(spec.initial.yaw_deg)
        if planned.may_run_free and has_left_path(yaw_deg, surge_velocity, craft.path.speed, given):
            raise _Restart(True, None)

    try:
        progress("Simulating", 0.0)
        heel = 0.0  # the sum over the samples
        look_at = min(spec.duration_s, _SPEED_KNOWN_S) if planned.may_reset else math.inf
        for block in simulation.blocks(spec.duration_s, spec.initial.displacement):
            check_path(block["motion/yaw"], block["motion/velocity/surge"])
            writer.append(block)
            heel += float(block["motion/roll"].sum())
            if (done := writer.samples * timing.step) >= look_at:
                look_at = math.inf
                if speed := better_speed(simulation, done):
                    raise _Restart(True, speed)
            progress("Simulating", min(1.0, writer.samples * timing.step / spec.duration_s))
    except KeyboardInterrupt:
        if isinstance(kept := finish("interrupted"), Image):
            raise
        seconds = max(writer.samples - 1, 0) * timing.step
        raise KeyboardInterrupt(
            f"Interrupted. The first {seconds:g} s are in {kept}, marked incomplete."
        ) from None
    if simulation.capsize_time is None:
        check_speed(simulation, spec.duration_s)
        if any(isinstance(p, WindPart) and p.parameters.speed for p in simulation.model.parts):
            check_wind_heel(heel / writer.samples)
        return finish("finished")
    if not writer.samples:
        check_path(np.degrees(simulation.state[YAW]), 0.0)
    attributes["capsize_time_s"] = simulation.capsize_time
    when = (
        f"at {simulation.capsize_time:.4g} s" if writer.samples else "while the waves were rising"
    )
    if simulation.bow_is_buried:
        warn(
            f"The vessel buried its bow and was driven under {when}, and the run ends there. Lower "
            "the speed, or give the bow more freeboard."
        )
        return finish(BOW_BURIED)
    cure = "Check vcg_m and the deck's height."
    if abs(simulation.state[YAW]) > np.radians(LOST_DEG) and simulation.runs_free:
        cure = "It had broached: lower the speed, or change the course."
    warn(f"The vessel capsized {when}, and the run ends there. {cure}")
    return finish(CAPSIZED)
