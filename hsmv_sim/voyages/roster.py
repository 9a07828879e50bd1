"""Which sailings have a vessel, and when: one that is cancelled or late holds up the next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.toml.timetable_spec import Slot, TimetableSpec
from hsmv_sim.voyages.local_time import clock_words
from hsmv_sim.voyages.logbook import BEYOND_THE_WEATHER
from hsmv_sim.voyages.sailing import LATE_VESSEL, NO_VESSEL, UNKNOWN_VESSEL, Json

LONGEST_WAIT_S = 86_400.0


class Turn(NamedTuple):
    """When a sailing can leave. If it has no vessel, that is its own time, with the cause."""

    start: float
    cause: str | None = None
    verdict: Verdict = Verdict()


@dataclass
class _Whereabouts:
    """The port at which a vessel lies, or for which it is bound, and when it can leave again."""

    at_last_port: bool
    ready: float = -math.inf


@dataclass(frozen=True)
class Roster:
    """The vessels that share the `slots` of a timetable, which are in the order of time.

    passage_s : the time of one sailing in calm water.
    """

    table: TimetableSpec
    slots: Sequence[Slot]
    passage_s: float

    def starting_ports(self) -> list[bool]:
        """Whether each vessel starts at the last port, as the timetable needs in calm water.

        Raises `InputError` if the vessels cannot keep the timetable even then.
        """
        count, ports, fleet = self.table.vessels or 1, list[bool](), list[_Whereabouts]()
        for slot in self.slots:
            vessel = _first_ready(fleet, slot)
            if vessel is None or vessel.ready > slot.time:
                if len(fleet) == count:
                    raise InputError(self._impossible(slot, vessel))
                ports.append(slot.back)
                fleet.append(vessel := _Whereabouts(slot.back))
            self._sail(vessel, slot, slot.time + self.passage_s)
        return ports + [False] * (count - len(ports))

    def _impossible(self, slot: Slot, vessel: _Whereabouts | None) -> str:
        zone, count = self.table.zone, self.table.vessels or 1
        state = "no vessel is at that port"
        if vessel:
            state = f"the vessel is not ready before {clock_words(_whole(vessel.ready), zone)}"
        return (
            f"[timetable] cannot be kept even in calm water: for the "
            f"{'return trip' if slot.back else 'departure'} at {clock_words(slot.time, zone)}, "
            f"{state}. A passage takes {self.passage_s / 60:.0f} min, and the turnaround "
            f"{self.table.turnaround_min or 0:g} min. Change the hours, or give more than "
            f"vessels = {count}."
        )

    def _sail(self, vessel: _Whereabouts, slot: Slot, arrival: float) -> None:
        vessel.at_last_port = self.table.has_returns and not slot.back
        vessel.ready = math.floor(arrival + 60 * (self.table.turnaround_min or 0.0))

    @cached_property
    def latest_starts(self) -> list[float]:
        """When each sailing is given up: as the next is due from its port, or after a day."""
        following, found = dict[bool, float](), []
        for slot in reversed(self.slots):
            found.append(min(following.get(slot.back, math.inf), slot.time + LONGEST_WAIT_S))
            following[slot.back] = slot.time
        return found[::-1]

    def turns(self, starts: Sequence[float], plans: Sequence[Json]) -> list[Turn]:
        """Follow the vessels through the season, given the `plans` for leaving at `starts`.

        A plan for another time than its turn stands in for the one that is still to be made.
        After a sailing that is not judged a vessel may be at either port, until others settle it.
        """
        fleet = [_Whereabouts(port) for port in self.starting_ports()]
        counts = {sum(vessel.at_last_port for vessel in fleet)}  # that may lie at the last port
        missed, turns = dict[bool, Slot](), []  # by the port that was not left
        unjudged = self.slots[0]  # the last sailing that may or may not have been made
        for slot, latest, planned, plan in zip(
            self.slots, self.latest_starts, starts, plans, strict=True
        ):
            vessel = _first_ready(fleet, slot)
            served = {n for n in counts if (n if slot.back else len(fleet) - n)}
            start = _whole(vessel.ready) if vessel and vessel.ready > slot.time else slot.time
            if vessel and _whole(vessel.ready) >= latest:
                turns.append(self._too_late(slot, vessel))
                missed[slot.back] = slot
                continue
            if served == counts:
                turns.append(Turn(start))
            elif served:
                turns.append(self._in_doubt(slot, unjudged))
            else:
                turns.append(self._without_vessel(slot, missed.get(not slot.back)))
            sails = plan["status"] == "sailed"
            stands_in = plan["cause"] == BEYOND_THE_WEATHER or planned != turns[-1].start
            if vessel and (sails or stands_in):
                passage = 3600 * plan["duration_h"] if sails else self.passage_s
                self._sail(vessel, slot, start + passage)
            else:
                missed[slot.back] = slot
            moved = {n + self.table.has_returns * (-1 if slot.back else 1) for n in served}
            if sails or stands_in:
                counts = counts - served | moved
            elif plan["verdict"] != "fail" and served:
                counts, unjudged = counts | moved, slot
        return turns

    def _too_late(self, slot: Slot, vessel: _Whereabouts) -> Turn:
        text = (
            f"The vessel is not ready before {clock_words(_whole(vessel.ready), self.table.zone)}, "
            "which is too late for this departure."
        )
        return Turn(slot.time, LATE_VESSEL, Verdict(failures=(text,)))

    def _without_vessel(self, slot: Slot, missed: Slot | None) -> Turn:
        """`missed` is the last sailing to this port that was not made."""
        text = "No vessel is at this port."
        if missed:
            earlier = clock_words(missed.time, self.table.zone)
            text = f"The vessel is at the other port, since the sailing at {earlier} is cancelled."
        return Turn(slot.time, NO_VESSEL, Verdict(failures=(text,)))

    def _in_doubt(self, slot: Slot, unjudged: Slot) -> Turn:
        text = (
            "The vessel may be at the other port, since the sailing at "
            f"{clock_words(unjudged.time, self.table.zone)} could not be judged."
        )
        return Turn(slot.time, UNKNOWN_VESSEL, Verdict(doubts=(text,)))


def _first_ready(fleet: Sequence[_Whereabouts], slot: Slot) -> _Whereabouts | None:
    here = (vessel for vessel in fleet if vessel.at_last_port == slot.back)
    return min(here, key=lambda vessel: vessel.ready, default=None)


def _whole(time: float) -> float:
    """The next whole minute, on which a late vessel leaves."""
    return 60.0 * math.ceil(time / 60) if math.isfinite(time) else time
