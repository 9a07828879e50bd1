"""A stored voyage, opened whole or judged by other criteria and limits."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Field
from threadpoolctl import threadpool_limits

from hsmv_sim.api.run_result import judge_histories
from hsmv_sim.api.voyage import VoyageResult, sail_service, stored_voyage
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.diagnostics import InputError, collect, note, quiet, warn
from hsmv_sim.execution.additions import NO_ADDITIONS
from hsmv_sim.execution.engine import Engine
from hsmv_sim.execution.preparation import Progress
from hsmv_sim.formats.records.record_options import RecordOptions
from hsmv_sim.formats.stored.in_memory import InMemory
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.formats.stored.run_reader import open_run
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.postprocess.question import Question
from hsmv_sim.schema import Table
from hsmv_sim.vessel.vessel import Vessel
from hsmv_sim.voyages.earlier_results import judged_by_results
from hsmv_sim.voyages.service import Service, states_exposure
from hsmv_sim.voyages.stored_service import read_service


class _Caps(Table):
    """The operator's own limits on the weather."""

    max_hs_m: float | None = Field(None, ge=0)
    max_wind_m_s: float | None = Field(None, ge=0)


def judge_voyage(
    given: str | os.PathLike[str] | VoyageResult,
    question: Question,
    caps: Mapping[str, Any],
    jobs: int | None,
    progress: Progress,
) -> VoyageResult:
    """Open a voyage. For other criteria or `caps`, sail it again through its stored weather."""
    pin = given._pins[0] if isinstance(given, VoyageResult) else Pin(Path(given))
    with open_run(pin.content()) as run:
        stored = JudgingSpec(**{key: getattr(run.spec, key) for key in JudgingSpec.model_fields})
        additions, old = run.additions, given
        if not isinstance(old, VoyageResult):
            old = stored_voyage(pin.path, run.attributes["voyage"], run.warnings, run.notes)
    old, label = replace(old, cpu_s=None, _pins=(pin,)), str(old.file or "the voyage")
    if question.role or question.record != RecordOptions():
        raise InputError(f"{label} is a stored voyage. Leave out the options for measured records.")
    finite = {key: value for key, value in caps.items() if value != math.inf}
    limits = validate(finite, _Caps, "post").model_dump(include=set(caps))
    limits = {key: own for key, own in limits.items() if own != (old.inputs or {}).get(key)}
    judging = question.judging(stored)
    exposed = bool(question.exposure_h) or states_exposure(question.criteria or (), Path())
    other_criteria = bool(judging != stored or exposed or question.point or question.category)
    if not (other_criteria or limits):
        return _with_its_sailing(old, getattr(old.sailing, "_question", Question()))
    if additions or (service := read_service(pin.content())) is None:
        lacking = f"the code of {', '.join(additions)}" if additions else "its weather"
        return _with_its_sailing(_unsailed(old, lacking, other_criteria, limits), question)
    service = replace(
        service,
        spec=service.spec.model_copy(update=dict(judging) | limits),
        exposure_given=service.exposure_given or exposed,
        vessels={name: _fitted(own, question, label) for name, own in service.vessels.items()},
    )
    new = _sailed_again(service, Engine(None, jobs, None, progress), label)
    return _with_its_sailing(replace(new, file=old.file, judged_again=True), Question())


def _fitted(vessel: Vessel, question: Question, label: str) -> Vessel:
    """The vessel with the points that the question adds, and with its category."""
    points = (*vessel.spec.point, *question.point)
    names = [point.name for point in points]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{label} has a point {twice[0]!r} already. Choose another name.")
    changes = {"point": points, "category": question.category or vessel.spec.category}
    return replace(vessel, spec=vessel.spec.model_copy(update=changes))


def _sailed_again(service: Service, engine: Engine, label: str) -> VoyageResult:
    with collect() as messages, threadpool_limits(1):
        for say, texts in ((warn, service.warnings), (note, service.notes)):
            for text in texts:
                say(text)
        return sail_service(service, engine, InMemory("voyage"), NO_ADDITIONS, label, messages)


def _unsailed(
    old: VoyageResult, lacking: str, other_criteria: bool, limits: Mapping[str, float | None]
) -> VoyageResult:
    """What the results alone settle, of a voyage whose file is `lacking` what sailing needs."""
    inputs = old.inputs or {}
    variants = [
        judged_by_results(each, inputs, lacking, other_criteria, limits) for each in old.variants
    ]
    inputs = {key: value for key, value in {**inputs, **limits}.items() if value is not None}
    return replace(old, variants=variants, inputs=inputs, judged_again=True)


def _with_its_sailing(result: VoyageResult, question: Question) -> VoyageResult:
    """Add the verdict on the histories of the stored sailing, if there is one."""
    if not any(each.get("stored") for each in result.departures):
        return replace(result, sailing=None)
    with quiet():
        return replace(result, sailing=judge_histories(result._pins, question))
