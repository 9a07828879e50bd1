"""Voyages: a route sailed through changing weather, once or by a timetable."""

import json
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hsmv_sim.api.histories import WithHistories
from hsmv_sim.api.output import cases_folder, output_path, place_for
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.diagnostics import ComputationError, InputError, collect, note, raising_callers_errors
from hsmv_sim.display import Card, counted
from hsmv_sim.dynamics.control import Controller
from hsmv_sim.execution.additions import Additions
from hsmv_sim.execution.engine import Engine
from hsmv_sim.execution.preparation import Progress, check_vessel, silent
from hsmv_sim.execution.study_inputs import StudyInputs, load_variants
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.formats.toml.document import Document, Input, document_of
from hsmv_sim.formats.toml.overrides import Overrides
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.user.force import Force
from hsmv_sim.postprocess.question import with_sets_read
from hsmv_sim.sea.route import MILE, Stretch
from hsmv_sim.vessel.vessel import Vessel
from hsmv_sim.voyages.itinerary import (
    LONGEST_PASSAGE_S,
    route_of,
    scheduled_s,
    stretches_of,
    wanted_speed,
)
from hsmv_sim.voyages.logbook import NO_WEATHER
from hsmv_sim.voyages.master import allowed_speeds
from hsmv_sim.voyages.route_weather import read_weather
from hsmv_sim.voyages.sailing import Json, Sailing, judgings_of
from hsmv_sim.voyages.sailings import FAILED, sail_all
from hsmv_sim.voyages.stored_passage import StoredPassage
from hsmv_sim.voyages.timetable import timetable_summary
from hsmv_sim.voyages.weather import Weather, checksum_of

_SLOWEST = 4.0  # the least multiple of the calm-water time that a passage is allowed to take
_PERIODS = (2.0, 25.0)  # s; peak periods are clipped to this range


@dataclass(frozen=True, eq=False, repr=False)
class VoyageResult(WithHistories):
    """The outcome of every sailing of a voyage. The headline figures are its first variant's.

    `post` judges the time histories of its roughest sailing.
    """

    file: Path | None  # the absolute path of the stored voyage; None for a voyage in memory
    distance_nmi: float
    route: dict[str, Any]  # its name, and its longitudes and latitudes
    variants: list[dict[str, Any]]  # each variant's name, departures and summary
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    cpu_s: float | None = None  # of this process alone, without the workers
    inputs: dict[str, Any] | None = None  # the voyage file's keys; files of format 1 lack them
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
        return {
            "file": self.file and str(self.file),
            "distance_nmi": self.distance_nmi,
            "route": self.route,
            **self.variants[0],
            "variants": self.variants if len(self.variants) > 1 else [],
            "cpu_s": self.cpu_s,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def _card(self) -> Card:
        first, departures = self.variants[0], self.departures
        sailed = sum(each["status"] == "sailed" for each in departures)
        headline = (
            f"{first['name']}, {self.distance_nmi:.1f} nmi: {sailed} of "
            f"{counted(len(departures), 'departure')} sailed"
        )
        columns = {"departure": "start", "status": "status", "hours": "duration_h"}
        listed = departures
        if len(self.variants) > 1:
            columns = {"variant": "name", "verdict": "verdict", "sailed, %": "sailed_percent"}
            listed = [own | own["summary"] for own in self.variants]
        columns |= {"delay, min": "delay_min", "fuel, kg": "fuel_kg"}
        columns |= {"vomiting, %": "vomiting_percent"}
        rows = [[own.get(key) for key in columns.values()] for own in listed]
        reasons = list(dict.fromkeys((*first["reasons"], *self.caveats)))
        return Card(headline, list(columns), rows, self.verdict, reasons)


def stored_voyage(
    file: Path | None, text: str, warnings: Sequence[str], notes: Sequence[str]
) -> VoyageResult:
    """Rebuild a result from `text`, the JSON in the attribute "voyage" of a run file."""
    stored = json.loads(text)
    for variant in (each for each in stored["variants"] if "verdict" not in each):  # format 1
        doubt = "It was stored by a version that judged a passage only as a whole. Sail it again."
        variant |= Verdict(doubts=(doubt,)).to_dict() | {"caveats": [doubt]}
    return VoyageResult(file, **stored, warnings=tuple(warnings), notes=tuple(notes))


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
        spec = with_sets_read(changes.read(document, VoyageSpec), document)
        additions.check_for_campaign(spec.domain, str(document))
        place, route = place_for(target, "voyage", document.file), route_of(spec, document)
        stretches = stretches_of(spec, document, route)
        span = spec.departures[0], spec.departures[-1] + _longest_s(spec, stretches)
        weather = read_weather(spec, document, route, stretches, span)
        spec, vessels = load_variants(spec, document, changes)
        fleet = {
            name: _sailings(spec, document, vessel, stretches, weather, additions)
            for name, vessel in vessels.items()
        }
        with StoredPassage(place, engine.progress) as store:
            variants: list[Json] = []
            for name, sailings in fleet.items():
                departures = sail_all(engine, sailings, None if variants else store)
                _check_results(departures, spec, document, engine)
                variants.append(
                    {"name": name, **timetable_summary(departures), "departures": departures}
                )
            east, north = route.place(np.linspace(0, route.length, 200)).round(5).tolist()
            results = {
                "distance_nmi": route.length / MILE,
                "route": {"name": route.name, "longitude_deg": east, "latitude_deg": north},
                "inputs": spec.model_dump(mode="json", exclude_none=True)
                | {"weather_checksum": checksum_of(weather)[:8]},
                "variants": variants,
            }
            pin = Pin(store.finish(next(iter(fleet.values()))[0], results, messages))
    engine.clear()
    text = json.dumps(results, default=float)
    result = stored_voyage(pin.path, text, messages.warnings, messages.notes)
    return replace(result, cpu_s=time.process_time() - started, _pins=(pin,))


def _longest_s(spec: VoyageSpec, stretches: Sequence[Stretch]) -> float:
    """The time after which a sailing that has not arrived is given up."""
    moving = [each for each in stretches if each.length]
    slowing = max(wanted_speed(spec, each) / allowed_speeds(spec, each)[-1] for each in moving)
    seconds = scheduled_s(spec, stretches) * max(_SLOWEST, 2 * slowing)
    return min(seconds, _SLOWEST * LONGEST_PASSAGE_S)


def _band(weather: Sequence[Weather]) -> tuple[float, float]:
    """The range of peak periods, widened to round values so that cached coefficients serve."""
    periods = np.clip(np.concatenate([each.periods() for each in set(weather)]), *_PERIODS)
    if not len(periods):
        return 6.0, 6.0
    if np.ptp(periods) == 0:
        return float(periods[0]), float(periods[0])
    low, high = np.log2([periods.min(), periods.max()])
    return 2 ** (math.floor(2 * low) / 2), 2 ** (math.ceil(2 * high) / 2)


def _sailings(
    spec: VoyageSpec,
    document: Document,
    vessel: Vessel,
    stretches: Sequence[Stretch],
    weather: Sequence[Weather],
    additions: Additions,
) -> list[Sailing]:
    """Make a `Sailing` for each departure, with only the weather that it can meet."""
    cases = {(own.depth_m, allowed_speeds(spec, own)[0]) for own in stretches}
    for depth, speed in sorted(cases, key=lambda case: -case[1]):
        water = depth or spec.depth_m or math.inf
        check_vessel(vessel, spec.vessel, str(document), speed, water, spec.restrain)
    starts, longest = spec.departures, _longest_s(spec, stretches)
    changes: Json = {"departure": (), "timetable": None, "variant": ()}
    if not (given := "exposure_h" in spec.model_fields_set):
        changes["exposure_h"] = float(np.clip(scheduled_s(spec, stretches) / 3600, 0.5, 8))
        note(f"exposure_h = {changes['exposure_h']:.3g} is taken from the length of the passage.")
    if any(each.stay_s for each in stretches):
        note("On site the vessel keeps its heading, and the fuel for that is not counted.")
    if spec.domain == "frequency":
        changes["free_running"] = False
    spec = spec.model_copy(update=changes)
    try:
        inputs = StudyInputs.of(vessel, spec, _band(weather))
    except InputError as error:
        raise InputError(f"{document}: {error}") from None
    inputs = replace(inputs, any_category=True, additions=additions)
    inputs = inputs.at(max(speed for _, speed in cases))  # all speeds meet the same waves
    judgings, sailings = judgings_of(inputs, spec, document), []
    for start in starts:
        windows = {each: each.window(start, start + longest) for each in dict.fromkeys(weather)}
        own = [windows[each] for each in weather]
        sailings.append(
            Sailing(inputs, spec, judgings, stretches, own, start, start + longest, given)
        )
    return sailings


def _check_results(
    departures: Sequence[Json], spec: VoyageSpec, document: Document, engine: Engine
) -> None:
    """Raise an error if no sailing has weather, or if none could be computed."""
    statuses, reason = {each["status"] for each in departures}, departures[0]["reason"]
    if statuses == {FAILED}:
        raise ComputationError(f"{document}: {reason}")
    if statuses == {NO_WEATHER}:
        engine.clear()
        raise InputError(
            f"{document}: in {spec.weather}, {reason}. Give weather that covers the route and the "
            "time, or raise max_gap_h."
        )
