"""Voyages: a route sailed through changing weather, once or by a timetable."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hsmv_sim.api.histories import WithHistories
from hsmv_sim.api.output import cases_folder, output_path, place_for
from hsmv_sim.api.run_result import RunResult, judge_histories
from hsmv_sim.diagnostics import (
    ComputationError,
    InputError,
    Messages,
    collect,
    quiet,
    raising_callers_errors,
    with_ranges,
)
from hsmv_sim.display import Card, counted
from hsmv_sim.dynamics.control import Controller
from hsmv_sim.execution.additions import Additions
from hsmv_sim.execution.engine import Engine
from hsmv_sim.execution.preparation import Progress, silent
from hsmv_sim.execution.study_inputs import load_variants
from hsmv_sim.formats.safe_output import check_output
from hsmv_sim.formats.stored.in_memory import InMemory
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.formats.stored.store import Place
from hsmv_sim.formats.tables.spreadsheet import write_workbook
from hsmv_sim.formats.toml.document import Document, Input, document_of
from hsmv_sim.formats.toml.overrides import Overrides
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.user.force import Force
from hsmv_sim.postprocess.exports import SUFFIXES
from hsmv_sim.postprocess.question import Question, with_sets_read
from hsmv_sim.sea.route import MILE
from hsmv_sim.voyages.earlier_results import brought_up_to_date
from hsmv_sim.voyages.itinerary import route_of, scheduled_s, stretches_of, way_home
from hsmv_sim.voyages.local_time import remark_on_hours
from hsmv_sim.voyages.logbook import NO_WEATHER
from hsmv_sim.voyages.route_weather import read_weather
from hsmv_sim.voyages.sailing import Json
from hsmv_sim.voyages.sailings import FAILED, sail_all
from hsmv_sim.voyages.service import (
    DEFAULT_EXPOSURE_H,
    Service,
    roster_of,
    set_files_among,
    span_of,
    states_exposure,
)
from hsmv_sim.voyages.stored_passage import StoredPassage
from hsmv_sim.voyages.timetable import causes_in_words, timetable_summary
from hsmv_sim.voyages.weather import checksum_of
from hsmv_sim.voyages.workbook import sheets_of


@dataclass(frozen=True, eq=False, repr=False)
class VoyageResult(WithHistories):
    """The outcome of every sailing of a voyage. The headline figures are its first variant's."""

    file: Path | None  # the absolute path of the stored voyage; None for a voyage in memory
    distance_nmi: float
    route: dict[str, Any]  # its name, and its longitudes and latitudes
    variants: list[dict[str, Any]]  # each variant's name, departures and summary
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    cpu_s: float | None = None  # of this process alone, without the workers
    inputs: dict[str, Any] | None = None  # the voyage file's keys; files of format 1 lack them
    ports: Sequence[str] = ("", "")  # the names of the route's first and last waypoints, if any
    judged_again: bool = False  # by other criteria or limits than those of `file`
    sailing: RunResult | None = None  # from `post`: the roughest sailing, judged on its histories
    _pins: tuple[Pin, ...] = ()

    @property
    def departures(self) -> list[dict[str, Any]]:
        return list(self.variants[0]["departures"])

    @property
    def verdict(self) -> str:
        """The verdict "pass" if every sailing passes, and otherwise "fail" or "not judged"."""
        return str(self.variants[0]["verdict"])

    @property
    def caveats(self) -> list[str]:
        return list(self.variants[0]["caveats"])

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON types, as `--json` prints it."""
        passed = {"pass": True, "fail": False}.get(self.verdict)
        return {
            **(self.sailing.to_dict() | {"passed": passed} if self.sailing else {}),
            "file": self.file and str(self.file),
            "distance_nmi": self.distance_nmi,
            "route": self.route,
            "ports": list(self.ports),
            "judged_again": self.judged_again,
            **self.variants[0],
            "variants": self.variants if len(self.variants) > 1 else [],
            "cpu_s": self.cpu_s,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def export(self, file: str | Path) -> None:
        """Write every departure and the summaries to an .xlsx file.

        A .csv file takes the time histories of the roughest sailing.
        """
        check_output(path := Path(file), SUFFIXES, [self.file] if self.file else [])
        if path.suffix.lower() == ".xlsx":
            write_workbook(path, sheets_of(self.to_dict(), self.inputs or {}))
            return
        if not any(each["simulated"] for own in self.variants for each in own["departures"]):
            raise InputError(
                f"{path} would be empty, since no sailing was simulated. Export the departures as "
                ".xlsx."
            )
        with quiet():
            (self.sailing or judge_histories(self._pins, Question())).export(path)

    def _card(self) -> Card:
        first, departures = self.variants[0], self.departures
        sailed = sum(each["status"] == "sailed" for each in departures)
        headline = (
            f"{first['name']}, {self.distance_nmi:.1f} nmi: {sailed} of "
            f"{counted(len(departures), 'departure')} sailed"
        )
        columns = {"departure": "start_local", "status": "status", "hours": "duration_h"}
        listed = departures
        if len(self.variants) > 1:
            columns = {"variant": "name", "verdict": "verdict", "sailed, %": "sailed_percent"}
            listed = [own | own["summary"] for own in self.variants]
        columns |= {"delay, min": "delay_min", "fuel, kg": "fuel_kg"}
        columns |= {"seasickness, %": "vomiting_percent"}
        rows = [[own.get(key) for key in columns.values()] for own in listed]
        reasons = list(dict.fromkeys((*first["reasons"], *self.caveats)))
        return Card(headline, list(columns), rows, self.verdict, reasons)


def stored_voyage(
    file: Path | None, text: str, warnings: Sequence[str], notes: Sequence[str]
) -> VoyageResult:
    """Rebuild a result from `text`, the JSON in the attribute "voyage" of a run file."""
    stored = json.loads(text)
    stored["variants"] = [brought_up_to_date(each) for each in stored["variants"]]
    for variant in stored["variants"]:
        variant["causes"] = causes_in_words(variant["departures"])
    return VoyageResult(file, **stored, warnings=tuple(warnings), notes=with_ranges(notes))


def voyage(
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
) -> VoyageResult:
    """Plan every sailing of a voyage, and simulate the roughest ones in the time domain.

    file : a voyage file, or a mapping with its keys.
    The other arguments are those of `operability`.
    """
    started, document = time.process_time(), document_of(file, "voyage")
    target = output_path(output, document.file)
    engine = Engine(cases_folder(target), jobs, scheduler, progress or silent)
    with collect() as messages, threadpool_limits(1), raising_callers_errors():
        additions = Additions.checked(forces, controllers, parts)
        changes = Overrides(overrides, VoyageSpec)
        spec = changes.read(document, VoyageSpec)
        additions.check_for_campaign(spec.domain, str(document))
        place = place_for(target, "voyage", document.file)
        service = _read_service(spec, document, changes, messages)
        result = sail_service(service, engine, place, additions, str(document), messages)
    return replace(result, cpu_s=time.process_time() - started)


def _read_service(
    spec: VoyageSpec, document: Document, changes: Overrides, messages: Messages
) -> Service:
    """Read the files that a voyage names."""
    given = "exposure_h" in spec.model_fields_set or states_exposure(spec.criteria, document.folder)
    spec, route = with_sets_read(spec, document), route_of(spec, document)
    out = stretches_of(spec, document, route)
    home = way_home(spec, route, out)
    stretches = [*out, *home]
    if spec.timetable:
        remark_on_hours(spec.timetable)
    if roster := roster_of(spec, stretches):
        try:
            roster.starting_ports()
        except InputError as error:
            raise InputError(f"{document}: {error}") from None
    if not given:
        hours = float(np.clip(scheduled_s(spec, stretches) / 3600, *DEFAULT_EXPOSURE_H))
        spec = spec.model_copy(update={"exposure_h": hours})
    weather = read_weather(spec, document, route, out, span_of(spec, stretches))
    weather += weather[: len(home)][::-1]
    spec, vessels = load_variants(spec, document, changes)
    others = [*spec.comfort, *(name for leg in spec.leg for name in leg.criteria or ())]
    files = set_files_among(others, document.folder)
    east, north = route.place(np.linspace(0, route.length, 200)).round(5).tolist()
    drawn = {
        "distance_nmi": (2 if home else 1) * route.length / MILE,
        "route": {"name": route.name, "longitude_deg": east, "latitude_deg": north},
        "ports": [route.waypoints[0].name, route.waypoints[-1].name],
    }
    said = tuple(messages.warnings), tuple(messages.notes)
    return Service(spec, vessels, stretches, weather, given, files, drawn, *said)


def sail_service(
    service: Service,
    engine: Engine,
    place: Place | InMemory,
    additions: Additions,
    label: str,
    messages: Messages,
) -> VoyageResult:
    """Sail every departure with every vessel, and store the result."""
    spec, variants = service.spec, list[Json]()
    fleet = {name: service.sailings(own, additions, label) for name, own in service.vessels.items()}
    with StoredPassage(place, engine.progress) as store:
        for name, sailings in fleet.items():
            departures = sail_all(engine, sailings, service.roster, None if variants else store)
            _check_results(departures, spec, label, engine)
            summary = {"name": name, "time_zone": str(spec.zone), **timetable_summary(departures)}
            variants.append(summary | {"departures": departures})
        inputs = spec.model_dump(mode="json", exclude_none=True)
        inputs["weather_checksum"] = checksum_of(service.weather)[:8]
        results = {**service.route, "inputs": inputs, "variants": variants}
        pin = Pin(store.finish(service, next(iter(fleet.values()))[0], results, messages))
    engine.clear()
    text = json.dumps(results, default=float)
    return replace(stored_voyage(pin.path, text, messages.warnings, messages.notes), _pins=(pin,))


def _check_results(
    departures: Sequence[Json], spec: VoyageSpec, label: str, engine: Engine
) -> None:
    """Raise an error if no sailing has weather, or if none could be computed."""
    statuses, reason = {each["status"] for each in departures}, departures[0]["reason"]
    if statuses == {FAILED}:
        raise ComputationError(f"{label}: {reason}")
    if statuses == {NO_WEATHER}:
        engine.clear()
        raise InputError(
            f"{label}: in {spec.weather}, {reason}. Give weather that covers the route and the "
            "time, or raise max_gap_h."
        )
