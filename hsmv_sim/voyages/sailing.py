"""One sailing of a voyage, and the criteria that hold on each of its stretches."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path
from typing import Any, NamedTuple

from hsmv_sim.assess.schema import JudgingSpec, check_limits
from hsmv_sim.cache import memory_cache
from hsmv_sim.constants import BOW_BURIED
from hsmv_sim.diagnostics import InputError
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.formats.toml.timetable_spec import Slot
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.postprocess.question import with_set_files
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.weather import Weather

Json = dict[str, Any]

# The groups of criteria. Each stay has another, named by `stay_group`.
CRITERIA, COMFORT = "criteria", "comfort"
STERN_SEAS = "stern seas"  # the group of surf-riding, broaching and bow diving
# Causes that rule out a sea or a speed, other than a criterion.
CAPSIZE, UNSTABLE = "capsize", "unstable in calm water"
LOSSES = (CAPSIZE, BOW_BURIED)
OUT_OF_RANGE, NOT_JUDGED = "beyond the model", "not judged"
# Causes that an earlier sailing of the same vessel hands on.
NO_VESSEL, LATE_VESSEL = "vessel at the other port", "vessel late"
UNKNOWN_VESSEL = "earlier sailing not judged"
_LESSER_SYSTEM = 0.3  # a wave system below this fraction of the highest Hs is left out of a trial


class Sea(NamedTuple):
    """A wave system, with its heading relative to the vessel."""

    hs: float
    tp: float
    heading_deg: float


def total_hs(seas: Sequence[Sea]) -> float:
    return math.hypot(*(sea.hs for sea in seas))


def main_systems(seas: Sequence[Sea]) -> list[Sea]:
    """The wave systems that are high enough to matter beside the highest, highest first."""
    return [sea for sea in sorted(seas, reverse=True) if sea.hs > _LESSER_SYSTEM * max(seas).hs]


class Bar(NamedTuple):
    """A reason that rules out a speed or a course, whatever the criteria's utilisation."""

    cause: str
    text: str  # a whole sentence
    of_speed: bool = False  # a loss that its speed brought on a free vessel, as a broach does

    @property
    def is_doubt(self) -> bool:
        """Whether nothing is known to fail, and something could not be judged."""
        return self.cause in (OUT_OF_RANGE, NOT_JUDGED)


class Lesson(NamedTuple):
    """What a full simulation showed of one speed in one sea, for use in planning again."""

    speed: float
    sea: Sea | None  # the total Hs, with the period and heading of the highest system
    used: tuple[tuple[str, str, float], ...] = ()  # group, criterion and utilisation
    bar: Bar | None = None

    def holds(self, speed: float, seas: Sequence[Sea]) -> bool:
        """Whether it applies: speed, period and heading are alike, and Hs at most 10 % lower."""
        if abs(speed - self.speed) > 0.05 * self.speed:
            return False
        if self.sea is None or not seas:
            return self.sea is None  # what happens in calm water happens in any sea
        highest = max(seas)
        return (
            total_hs(seas) >= 0.9 * self.sea.hs
            and abs(math.log(highest.tp / self.sea.tp)) <= 0.12
            and abs(math.remainder(highest.heading_deg - self.sea.heading_deg, 360)) <= 15
        )


@dataclass(frozen=True, eq=False)
class Sailing:
    """One departure of a voyage, with all that is needed to plan and simulate it."""

    inputs: StudyInputs
    spec: VoyageSpec
    judgings: Mapping[str, JudgingSpec]  # by group
    stretches: Sequence[Stretch]
    weather: Sequence[Weather]
    slot: Slot
    zone: tzinfo  # of the timetable's clock
    start: float  # later than its slot if it waits for the vessel
    longest_s: float  # within which it must have arrived
    exposure_given: bool  # or else doses are those of the passage itself
    lessons: tuple[Lesson, ...] = ()

    def inputs_on(self, stretch: Stretch) -> StudyInputs:
        """The study's inputs with the water depth of this stretch."""
        depth = stretch.depth_m or self.inputs.depth
        if depth == self.inputs.depth:
            return self.inputs
        return memory_cache(
            "linear", (self.inputs.key, depth), lambda: replace(self.inputs, depth=depth)
        )

    def judgings_on(self, stretch: Stretch) -> dict[str, JudgingSpec]:
        """The groups of criteria on a stretch.

        On site, the voyage's own count for their doses, and comfort is that of the stay's activity.
        """
        deciding = deciding_group(stretch)
        found = {group: self.judgings[group] for group in (deciding, CRITERIA, COMFORT)}
        if (activity := found[deciding].activity) != found[CRITERIA].activity:
            found[COMFORT] = found[COMFORT].model_copy(update={"activity": activity})
        return found


def free_running_in_words(own: Json) -> str:
    """A sentence on the `free_running` of a departure that was simulated in full."""
    return (
        f"It runs free for {own['duration_h']:.2g} h, and surf-rides for "
        f"{own['surf_riding_percent']:.2g} % of that time; broaches: {own['broaches']}; bow dives: "
        f"{own['bow_dives']}."
    )


def stay_group(leg: int) -> str:
    return f"stay before leg {leg}"


def deciding_group(stretch: Stretch) -> str:
    """The name of the group of criteria that decides whether a stretch can be sailed."""
    return stay_group(stretch.leg) if stretch.stay_s else CRITERIA


def judgings_of(
    inputs: StudyInputs, spec: VoyageSpec, set_files: Mapping[str, Json], label: str
) -> dict[str, JudgingSpec]:
    """The criteria of each group (under way, comfort, each stay), with `set_files` as sets."""
    common = inputs.judging.model_dump(mode="json", exclude_none=True)
    changes: dict[str, Json] = {COMFORT: {"criteria": spec.comfort, "limit": []}}
    for leg in (leg for leg in spec.leg if leg.on_site_h):
        keys = {"criteria", "limit", "activity"}
        changes[stay_group(leg.first)] = leg.model_dump(
            mode="json", include=keys, exclude_none=True
        )
    judgings = {CRITERIA: inputs.judging}
    for group, own in changes.items():
        keys_of_group = common | own
        keys_of_group["criteria"] = [set_files.get(n, n) for n in keys_of_group["criteria"]]
        judgings[group] = with_set_files(keys_of_group, Path(), f"{label}, {group}")
        try:
            check_limits(judgings[group], [point.name for point in inputs.vessel.spec.point])
        except InputError as error:
            raise InputError(f"{label}, {group}: {error}") from None
    return judgings
