"""The check of a planned sailing: it is simulated in full, and each spell is judged by itself."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hsmv_sim.assess.record import free_running_series
from hsmv_sim.operability_study.screening import record_of
from hsmv_sim.parts.free_running.events import SternSeaEvents
from hsmv_sim.postprocess.spells import as_sailed
from hsmv_sim.voyages.departure import departure_of
from hsmv_sim.voyages.gauges import (
    Readings,
    at_points,
    event_readings,
    judged,
    rules_of,
    utilisations,
)
from hsmv_sim.voyages.logbook import Entry
from hsmv_sim.voyages.passage import Passage, Spell
from hsmv_sim.voyages.sailing import COMFORT, Bar, Json, Lesson, deciding_group


class Proof(NamedTuple):
    """The results of a full simulation. With any `lessons` the plan failed, and must be redone."""

    departure: Json
    lessons: list[Lesson]


def prove(passage: Passage, watch: Callable[[Spell], None] | None = None) -> Proof:
    """Simulate and judge a passage, calling `watch` with each spell.

    Where a spell is too short for a statistic, the planned value stands.
    """
    book, sailing = passage.book, passage.sailing
    readings, lessons, dose_lessons = list[Readings](), list[Lesson](), list[Lesson]()
    slams, events = Counter[str](), list[SternSeaEvents]()
    for spell in passage.spells():
        entries = [book.entries[n] for n in spell.entries]
        if spell.bar:
            return Proof({}, [*lessons, _lesson(entries[-1], {}, spell.bar)])
        if watch:
            watch(spell)
        stretch, found = entries[0].stretch, Readings()
        if (entries[0].choice.seas or spell.free) and len(spell.series["wave/elevation"]) > 1:
            inputs, judgings = sailing.inputs_on(stretch), sailing.judgings_on(stretch)
            record = record_of(spell.series, inputs, 1 / passage.step)
            record = replace(
                record, free_running={}, drifting=record.drifting if spell.free else ()
            )
            found, counted = at_points(record, inputs.judging)
            slams.update({name: count for name, (count, _) in counted.items()})
            used, levels, doses = utilisations(judged(record, judgings)), Readings(), Readings()
            for group, judging in judgings.items():
                for name, rule in rules_of(inputs, judging).judged.items():
                    if (key := (group, name)) not in used:
                        continue
                    if rule.power or group == COMFORT:
                        found[key] = used[key]
                    if rule.power and group != COMFORT:
                        doses[key] = used[key]
                    elif group == deciding_group(stretch) and used[key] > 1:
                        levels[key] = used[key]
            if spell.free:  # Its events are found in the very numbers that are stored.
                own = free_running_series(spell.series)
                own = {name: np.float32(values[:]).astype(float) for name, values in own.items()}
                events.append(SternSeaEvents.find(own, 1 / passage.step, inputs.vessel.length))
                met = event_readings(as_sailed(replace(record, free_running=own), inputs.judging))
                levels |= {key: value for key, value in met.items() if value > 1}
            lowest = min(entries, key=lambda entry: entry.conditions.hs)
            lessons += [_lesson(lowest, levels)] if levels else []
            dose_lessons.append(_lesson(lowest, doses))
        readings += [found] * len(entries)
    book = book.with_readings(readings)
    dose = max(book.doses().values(), default=0.0)
    departure = departure_of(book)
    departure |= {"simulated": True, "slams": {name: slams[name] for name in departure["slams"]}}
    departure["free_running"] = _totals(events) if events else None
    return Proof(departure, lessons + (dose_lessons if dose > 1 else []))


def _totals(events: Sequence[SternSeaEvents]) -> Json:
    """The time for which the vessel ran free, and its events in that time."""
    seconds = sum(each.duration_s for each in events)
    riding = sum(each.surf_riding_percent * each.duration_s for each in events)
    return {
        "duration_h": seconds / 3600,
        "surf_riding_percent": riding / seconds,
        "broaches": sum(len(each.broaches) for each in events),
        "bow_dives": sum(len(each.bow_dives) for each in events),
    }


def _lesson(entry: Entry, used: Readings, bar: Bar | None = None) -> Lesson:
    choice = entry.choice
    sea = max(choice.seas)._replace(hs=entry.conditions.hs) if choice.seas else None
    return Lesson(choice.speed, sea, tuple((*key, own) for key, own in used.items()), bar)
