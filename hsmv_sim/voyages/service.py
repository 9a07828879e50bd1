"""A service: the vessels, route, weather and timetable of a voyage, and the sailings they make."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.assess.schema import is_set_file
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.execution.additions import Additions
from hsmv_sim.execution.preparation import check_vessel
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.formats.toml.document import document_of
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.sea.route import Stretch
from hsmv_sim.vessel.vessel import Vessel
from hsmv_sim.voyages.itinerary import LONGEST_PASSAGE_S, scheduled_s, turned, wanted_speed
from hsmv_sim.voyages.master import allowed_speeds
from hsmv_sim.voyages.roster import LONGEST_WAIT_S, Roster
from hsmv_sim.voyages.sailing import Json, Sailing, judgings_of
from hsmv_sim.voyages.weather import Weather

_SLOWEST = 4.0  # the least multiple of the calm-water time that a passage is allowed to take
_PERIODS = (2.0, 25.0)  # s; peak periods are clipped to this range

DEFAULT_EXPOSURE_H = 0.5, 8.0  # the bounds of a time on board that is taken from the passage


@dataclass(frozen=True, eq=False)
class Service:
    """All that a voyage has read from its files, so that it can be sailed without them.

    stretches, weather : those of the way out.
    exposure_given : whether the user stated `spec.exposure_h`, or else it is the passage's time.
    set_files : the tables of each file of criteria that comfort or a stay names.
    route : the keys "distance_nmi", "route" and "ports" of the result.
    warnings, notes : what was said in reading the files.
    """

    spec: VoyageSpec
    vessels: Mapping[str, Vessel]
    stretches: Sequence[Stretch]
    weather: Sequence[Weather]
    exposure_given: bool
    set_files: Mapping[str, Json]
    route: Json
    warnings: Sequence[str]
    notes: Sequence[str]

    @cached_property
    def roster(self) -> Roster | None:
        return roster_of(self.spec, self.stretches)

    def sailings(self, vessel: Vessel, additions: Additions, label: str) -> list[Sailing]:
        """Make a `Sailing` for each departure, with only the weather that it can meet."""
        spec, stretches = self.spec, self.stretches
        cases = {(own.depth_m, allowed_speeds(spec, own)[0]) for own in stretches}
        for depth, speed in sorted(cases, key=lambda case: -case[1]):
            water = depth or spec.depth_m or math.inf
            check_vessel(vessel, spec.vessel, label, speed, water, spec.restrain)
        slots, zone, longest = spec.slots, spec.zone, _longest_s(spec, stretches)
        changes: Json = {"departure": (), "timetable": None, "variant": ()}
        if not self.exposure_given:
            least, most = DEFAULT_EXPOSURE_H
            why = {
                least: "the least that is assumed, however short the passage",
                most: "the most that is assumed, however long the passage",
            }.get(spec.exposure_h, "the length of the passage")
            note(
                f"For limits that depend on it, the time on board is taken as "
                f"{spec.exposure_h:.3g} h, {why}. Set exposure_h to change it."
            )
        if any(each.stay_s for each in stretches):
            note("On site the vessel keeps its heading, and the fuel for that is not counted.")
        if spec.domain == "frequency":
            changes["free_running"] = False
        spec = spec.model_copy(update=changes)
        try:
            inputs = StudyInputs.of(vessel, spec, _band(self.weather))
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        inputs = replace(inputs, any_category=True, additions=additions)
        inputs = inputs.at(max(speed for _, speed in cases))  # all speeds meet the same waves
        judgings, sailings = judgings_of(inputs, spec, self.set_files, label), []
        ways = {False: (stretches, self.weather), True: (turned(stretches), self.weather[::-1])}
        lasts = self.roster.latest_starts if self.roster else [slot.time for slot in slots]
        for slot, last in zip(slots, lasts, strict=True):
            way, weather = ways[slot.back]
            windows = {each: each.window(slot.time, last + longest) for each in set(weather)}
            own = way, [windows[each] for each in weather], slot, zone, slot.time, longest
            sailings.append(Sailing(inputs, spec, judgings, *own, self.exposure_given))
        return sailings


def roster_of(spec: VoyageSpec, stretches: Sequence[Stretch]) -> Roster | None:
    """The roster of a timetable whose sailings depend on each other; None if they do not."""
    table = spec.timetable
    if table and (table.has_returns or table.vessels or table.turnaround_min is not None):
        return Roster(table, spec.slots, scheduled_s(spec, stretches))
    return None


def span_of(spec: VoyageSpec, stretches: Sequence[Stretch]) -> tuple[float, float]:
    """The first and the last moment at which a sailing may be at sea."""
    slots, wait = spec.slots, LONGEST_WAIT_S if roster_of(spec, stretches) else 0.0
    return slots[0].time, slots[-1].time + wait + _longest_s(spec, stretches)


def set_files_among(criteria: Iterable[Any], folder: Path) -> dict[str, Json]:
    """The tables of each file that `criteria` names, with the name of its set."""
    names = (name for name in criteria if isinstance(name, str) and is_set_file(name))
    return {n: {"name": Path(n).stem} | document_of(folder / n, "criteria").tables for n in names}


def states_exposure(criteria: Sequence[Any], folder: Path) -> bool:
    """Whether a file or a mapping among `criteria` has an exposure of its own."""
    tables = (*criteria, *set_files_among(criteria, folder).values())
    return any(isinstance(own, Mapping) and "exposure_h" in own for own in tables)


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
