"""Operability studies: limiting wave heights, and the share of a wave climate below them."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hsmv_sim.api.operability_result import OperabilityResult, steep_share
from hsmv_sim.api.output import cases_folder, output_path
from hsmv_sim.arrays import Array
from hsmv_sim.cache import Arrays, digest
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError, collect, note, raising_callers_errors, warn
from hsmv_sim.dynamics.control import Controller
from hsmv_sim.execution.additions import NO_ADDITIONS, Additions
from hsmv_sim.execution.engine import Engine
from hsmv_sim.execution.preparation import Progress, check_vessel, silent
from hsmv_sim.execution.study_inputs import StudyInputs, load_variants
from hsmv_sim.formats.stored.store import MAPPING, Source, claim
from hsmv_sim.formats.stored.study_file import Case, StoredStudy, read_study, write_study
from hsmv_sim.formats.toml.document import Document, Input, document_of
from hsmv_sim.formats.toml.overrides import Overrides
from hsmv_sim.formats.toml.study_spec import LONGEST_WINDOW_H, StudySpec
from hsmv_sim.formats.waves.climate_file import read_climate
from hsmv_sim.operability_study.headings import (
    as_asked,
    folded,
    is_symmetric,
    unstudied_headings,
    with_headings,
)
from hsmv_sim.operability_study.limits import Column, Search
from hsmv_sim.operability_study.periods import columns_for, periods_for
from hsmv_sim.operability_study.permit_search import PermitSearch, search_permit
from hsmv_sim.operability_study.search import find_limits
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.user.force import Force
from hsmv_sim.postprocess.question import Question, with_sets_read
from hsmv_sim.sea.climate import Climate
from hsmv_sim.vessel.vessel import Vessel

_LONGEST_PERIOD_S = 60.0
_IMPOSSIBLE = 2.0  # times the steepest sea; a climate that lies wholly above it was misread
_MUCH_TOO_STEEP = 0.05  # the fraction of seas that are too steep, above which a warning is given
_FAILED_CASE = "The case of"


def operability(
    file: Input,
    output: str | Path | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    forces: Sequence[Force] = (),
    controllers: Sequence[Controller] = (),
    parts: Sequence[Part] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> OperabilityResult:
    """Find a vessel's limiting wave heights, and the share of a climate in which it can sail.

    file : a study file, or a mapping with its keys.
    output, overrides, progress : as for `run`. A study with an output resumes if it was
        interrupted. An override of a vessel's key applies to every variant, before its own `set`.
    forces, controllers, parts : as for `run`. Each simulation gets a fresh copy of a controller.
    jobs : the number of local workers; by default one for each core.
    scheduler : the address of a Dask cluster, to use in place of local workers.
    """
    document = document_of(file, "study")
    target, source = output_path(output, document.file), _source_of(document.file)
    engine = Engine(cases_folder(target), jobs, scheduler, progress or silent)
    with collect() as messages, threadpool_limits(1), raising_callers_errors():
        additions = Additions.checked(forces, controllers, parts)
        changes = Overrides(overrides, StudySpec)
        spec = with_sets_read(changes.read(document, StudySpec), document)
        additions.check_for_campaign(spec.domain, str(document))
        if additions.escape_the_linear_model:
            spec = spec.model_copy(update={"domain": "time"})
        place = claim(target, "study", source) if target else None
        spec, vessels = load_variants(spec, document, changes)
        climate, kind = _climate(spec, document)
        listed = () if climate else getattr(spec, f"{kind}_s")
        periods = periods_for(climate, spec, kind) if climate else np.unique(listed)
        study = _solved(spec, vessels, climate, kind, periods, engine, str(document), additions)
        study = replace(study, warnings=messages.warnings, notes=messages.notes)
        if place:
            write_study(place, study)
    if study.is_complete:
        engine.clear()
    return OperabilityResult(place.stored.absolute() if place else None, bool(place), study, source)


def judge_again(
    given: str | os.PathLike[str] | OperabilityResult,
    question: Question,
    progress: Progress,
    window_h: float | None = None,
) -> OperabilityResult:
    """Open a study. For other criteria, find its limits again in the same waves and domain."""
    if isinstance(given, OperabilityResult):
        result, label = given, str(given.file or "the study")
    else:
        file, label = Path(given).absolute(), str(given)
        result = OperabilityResult(file, True, read_study(Path(given)), file)
    if window_h is not None and window_h != result._study.spec.window_h:
        result = replace(result, stored=False, _study=_with_window(result._study, window_h, label))
    old = result._study
    if question.from_s or question.to_s or question.point or question.role or question.category:
        raise InputError(f"{label}: a study has no histories. Give only criteria and limits.")
    judging: Mapping[str, Any] = dict(question.judging(old.spec))
    if all(getattr(old.spec, key) == value for key, value in judging.items()):
        return result
    NO_ADDITIONS.check_repeats(old.additions, label)
    spec = as_asked(old.spec).model_copy(update=judging)
    vessels, climate = dict(zip(old.names, old.vessels, strict=True)), old.climate
    if climate and old.version == 1 and climate.month.any():
        climate = None  # Format 1 counted records, not time, and dropped those without a period.
    elif climate:  # The seas that format 1 left out count as not operable.
        climate = replace(climate, probability=climate.probability * (1 - old.left_out))
    with collect() as messages, threadpool_limits(1):
        for text in old.warnings:
            if not text.startswith(_FAILED_CASE):  # Failed cases are tried again.
                warn(text)
        for text in old.notes:
            note(text)
        engine = Engine(None, None, None, progress)
        kind = old.period_kind
        periods = periods_for(climate, spec, kind) if climate else old.periods
        study = _solved(spec, vessels, climate, kind, periods, engine, label)
    study = replace(study, warnings=messages.warnings, notes=messages.notes, left_out=old.left_out)
    return replace(result, stored=False, _study=study)


def _with_window(study: StoredStudy, window_h: float, label: str) -> StoredStudy:
    """The same study, with windows of another length."""
    if not (isinstance(window_h, Real) and 0 <= window_h <= LONGEST_WINDOW_H):
        raise InputError(
            f"window_h = {window_h!r} is no length of a window. Give 0 to {LONGEST_WINDOW_H} hours."
        )
    if not (study.climate and len(study.climate.time)):
        dated = study.climate and study.climate.month.any()
        why = "an earlier release stored it without them" if dated else "it has no record of waves"
        raise InputError(
            f"{label} has no dates to count windows in, since {why}. Run the study again with "
            "window_h, and a buoy's record or a hindcast as its climate."
        )
    return replace(study, spec=study.spec.model_copy(update={"window_h": float(window_h)}))


def _source_of(file: Path | None) -> Source:
    return file.absolute() if file else MAPPING


def _solved(
    spec: StudySpec,
    vessels: Mapping[str, Vessel],
    climate: Climate | None,
    kind: str,
    periods: Array,
    engine: Engine,
    label: str,
    additions: Additions = NO_ADDITIONS,
) -> StoredStudy:
    """Find the limits of every case, and return the study without its warnings and notes."""
    symmetric = all(is_symmetric(vessel, spec.with_comfort) for vessel in vessels.values())
    spec = with_headings(spec, climate, symmetric and not additions)
    columns = columns_for(climate, spec, kind, periods)
    main = list(_searches(spec, vessels, columns, label, additions))
    further = (
        list(_searches(spec.with_comfort, vessels, columns, label, additions))
        if spec.comfort
        else []
    )
    searches = {name: search for name, search, _ in main}
    for name, search, _ in further:
        searches.setdefault(name, replace(search, maps_events=False))
    results = engine.run(find_limits, searches, "Finding limits")
    if all(isinstance(result, str) for result in results.values()):
        raise InputError(f"{label}: no case could be run. {next(iter(results.values()))}")
    cases = [_case(results[name], case, "operable") for name, _, case in main]
    comfort = [_case(results[name], case, "comfortable") for name, _, case in further]
    names, afloat = list(vessels), list(vessels.values())
    study = StoredStudy(
        spec,
        names,
        afloat,
        kind,
        periods,
        climate,
        cases,
        [],
        [],
        comfort=comfort,
        additions=additions.digests,
    )
    return replace(study, permits=_permits(study, main, engine))


def _permits(
    study: StoredStudy, searches: Sequence[tuple[str, Search, Case]], engine: Engine
) -> list[Case]:
    """Search each variant's worst seas between its cases, at each speed."""
    spec, count = study.spec, len(study.spec.headings_deg)
    work, names = {}, []
    for first in range(0, len(searches), count):  # The cases of one speed follow one another.
        own, cases = searches[first : first + count], study.cases[first : first + count]
        symmetric = is_symmetric(study.vessels[cases[0].variant], spec) and not study.additions
        unstudied = unstudied_headings(spec.headings_deg, symmetric)
        search = PermitSearch.of(study, cases, own[0][1], unstudied)
        names.append(digest([*(name for name, _, _ in own), repr(search.cleared), search.limits]))
        work[names[-1]] = search
    results = engine.run(search_permit, work, "Finding the permit")
    found = []
    for name, (_, _, case) in zip(names, searches[::count], strict=True):
        if isinstance(result := results[name], str):
            warn(f"{_FAILED_CASE} the permit at {case.speed_kn:g} kn failed, and bars it: {result}")
            found.append(replace(case, error=result))
        else:
            found.append(_case(result, case, "permitted"))
    return found


def _searches(
    spec: StudySpec,
    vessels: Mapping[str, Vessel],
    columns: Sequence[Column],
    label: str,
    additions: Additions,
) -> Iterator[tuple[str, Search, Case]]:
    """For each case: a digest of all its inputs, its search, and the `Case` still to be filled."""
    for variant, vessel in enumerate(vessels.values()):
        try:
            inputs = StudyInputs.of(vessel, spec, [column.tp for column in columns])
            inputs = replace(inputs, any_category=True, additions=additions)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        for knots in (min(spec.speeds_kn), max(spec.speeds_kn)):
            check_vessel(vessel, spec.vessel, label, knots * KNOT, inputs.depth, spec.restrain)
        own = spec.domain, spec.seeds, spec.duration_s, spec.speed_loss_percent / 100
        seas = [np.append([c.tp, c.tolerance], c.heights) for c in columns]
        common = digest([inputs.key, repr(own), *seas])
        symmetric = is_symmetric(vessel, spec) and not additions
        for knots in spec.speeds_kn:
            at_speed = inputs.at(knots * KNOT)
            for heading in spec.headings_deg:
                solved = float(folded(heading)) if symmetric else heading
                search = Search(at_speed, knots * KNOT, solved, columns, *own)
                yield digest([common, knots, solved]), search, Case(variant, knots, heading, {})


def _case(result: Arrays | str, case: Case, good: str) -> Case:
    """Fill `case` with its result. `good` is "operable" or "comfortable", for the warning."""
    if isinstance(result, str):
        warn(
            f"{_FAILED_CASE} {case.speed_kn:g} kn at {case.heading_deg:g}° failed, and counts as "
            f"never {good}: {result}"
        )
        return replace(case, error=result)
    for text in result["warnings"]:
        warn(str(text))
    for text in result["notes"]:
        note(str(text))
    messages = ("warnings", "notes")
    return replace(case, arrays={k: v for k, v in result.items() if k not in messages})


def _climate(spec: StudySpec, document: Document) -> tuple[Climate | None, str]:
    """Read the wave climate, if there is one, and return it with "tp", "tz" or another period."""
    if spec.climate is None:
        return None, next(kind for kind in ("tp", "tz", "t1") if getattr(spec, f"{kind}_s"))
    path = document.path(spec.climate)
    climate, kind = read_climate(
        path, spec, bool(spec.course_deg), spec.peak_enhancement, spec.months
    )
    if spec.window_h is not None and not len(climate.time):
        raise InputError(
            f"{document}: window_h needs a climate that has dates, and {path} is a scatter "
            "diagram. Remove that key, or name a buoy's record or a hindcast."
        )
    if spec.months:
        if lacking := sorted({*spec.months} - {*climate.month}):
            raise InputError(
                f"{document}: {path} has no dates in months = {lacking}. Remove those, or give a "
                "longer record."
            )
        climate = climate.select(np.isin(climate.month, spec.months))
    if steep_share(climate, spec, kind, _IMPOSSIBLE) > 0.999 or np.any(
        climate.period > _LONGEST_PERIOD_S
    ):
        raise InputError(
            f"{path}: its seas are too steep, or too long, to exist. Check its axes and units."
        )
    if share := steep_share(climate, spec, kind):
        text = (
            f"{100 * share:.2g} % of the climate is steeper than real seas. It is operable only if "
            "it also passes at the longer periods at which it could exist."
        )
        warn(f"{text} Check which period it holds.") if share > _MUCH_TOO_STEEP else note(text)
    return climate, kind
