"""One sailing as its master would plan it, stretch by stretch, and the doses of the whole."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.gauges import Key, Readings, Rule, in_words, rules_of
from hsmv_sim.voyages.itinerary import LONGEST_PASSAGE_S, STRETCH_S, wanted_speed
from hsmv_sim.voyages.master import Choice, Master
from hsmv_sim.voyages.sailing import COMFORT, Bar, Sailing
from hsmv_sim.voyages.weather import Conditions, NoWeather

NO_WEATHER, BEYOND_THE_WEATHER = "no weather", "before or after the weather"
_OVERTIME = 1.5  # a stretch that takes so many times `STRETCH_S` is sailed in several entries
_DOSE_RATES = (math.inf, 4.0, 2.8, 2.0, 1.6, 1.3, 1.1, 1.0, 0.9, 0.8, 0.65, 0.5, 0.0)


class Entry(NamedTuple):
    """One interval of a passage, sailed at one speed in one sea state."""

    stretch: Stretch
    time: float
    duration: float
    distance: float  # from the first waypoint, at its start
    conditions: Conditions
    choice: Choice


@dataclass(frozen=True)
class Logbook:
    """The entries of one sailing. If it is cancelled, they end with any entry that prevents it."""

    sailing: Sailing
    entries: list[Entry] = field(default_factory=list)
    bar: Bar | None = None  # what prevents the passage as a whole
    highest_at_stop: float = 0.0  # the highest Hs during a stop along the route

    @property
    def arrives(self) -> bool:
        return self.bar is None and self.entries[-1].choice.is_open

    @property
    def end(self) -> float:
        return self.entries[-1].time + self.entries[-1].duration

    def doses(self, comfort: bool = False) -> Readings:
        """The utilisation of each dose over the passage, for the deciding or comfort criteria."""
        found = Readings()
        for group, judging in self.sailing.judgings.items():
            if (group == COMFORT) == comfort:
                rules = rules_of(self.sailing.inputs, judging).judged.items()
                found |= {
                    (group, n): self._dose((group, n), rule) for n, rule in rules if rule.power
                }
        return found

    def _dose(self, key: Key, rule: Rule) -> float:
        """The utilisation of one dose, accumulated over the entries.

        Each reading is for the whole exposure, so it counts by its share of that time. A dose over
        a set time is that of the worst such window, or of a shorter passage extended to that time.
        """
        entries = [each for each in self.entries if key in each.choice.ride.readings]
        if not entries:
            return 0.0
        exposure = 3600 * self.sailing.judgings[key[0]].exposure_h
        times = np.cumsum([0.0, *(each.duration for each in entries)])
        rates = [each.choice.ride.readings[key] ** rule.power for each in entries]
        sums = np.append(0.0, np.cumsum(rates * np.diff(times)))
        share = sums[-1] / exposure
        if rule.window_s or self.sailing.exposure_given:
            window = min(rule.window_s or exposure, times[-1])
            starts = np.append(times, times - window)
            within = np.interp(starts + window, times, sums) - np.interp(starts, times, sums)
            share = within.max() / window
        return float(share ** (1 / rule.power))

    def with_readings(self, readings: Sequence[Readings]) -> "Logbook":
        """A copy in which each entry's readings are updated with those given for it."""
        entries = []
        for entry, own in zip(self.entries, readings, strict=True):
            ride = replace(entry.choice.ride, readings=entry.choice.ride.readings | own)
            entries.append(entry._replace(choice=replace(entry.choice, ride=ride)))
        return replace(self, entries=entries)


def plan(sailing: Sailing) -> Logbook:
    """Plan a sailing. If a dose is too high, the master slows on the roughest stretches first."""
    fastest = best = _sail(sailing, math.inf)
    if not fastest.arrives:
        return fastest
    top = max(entry.choice.dose_rate for entry in fastest.entries)
    for most in (rate for rate in _DOSE_RATES if rate < top or math.isinf(rate)):
        book = fastest if math.isinf(most) else _sail(sailing, most)
        if book.arrives and _largest(book.doses()) <= _largest(best.doses()):
            best = book
        if _largest(best.doses()) <= 1:
            return best
    (_, name), used = max(best.doses().items(), key=lambda each: each[1])
    text = f"Over the passage as a whole, even at the best speeds, {in_words(sailing, name, used)}."
    return replace(best, bar=Bar(name, text))


def _largest(readings: Readings) -> float:
    return max(readings.values(), default=0.0)


def _sail(sailing: Sailing, most_dose_rate: float) -> Logbook:
    """Sail until something is known to fail, or else to the first entry that cannot be judged."""
    book = _sail_through_doubt(sailing, most_dose_rate)
    doubts = [n for n, entry in enumerate(book.entries) if entry.choice.is_in_doubt]
    if not doubts or _fails(book.entries[-1].choice):
        return book
    return Logbook(sailing, book.entries[: doubts[0] + 1])


def _fails(choice: Choice) -> bool:
    return not (choice.is_open or choice.is_in_doubt)


def _sail_through_doubt(sailing: Sailing, most_dose_rate: float) -> Logbook:
    """Sail stretch by stretch, going on through those that cannot be judged."""
    entries, time, at_stop = list[Entry](), sailing.start, 0.0
    for stretch, weather in zip(sailing.stretches, sailing.weather, strict=True):
        if stretch.stop_s:
            at_stop = max(at_stop, weather.highest(time, time + stretch.stop_s))
        time += stretch.stop_s
        left = stretch.length
        while True:
            if time > sailing.start + sailing.longest_s:
                hours = min(sailing.longest_s, LONGEST_PASSAGE_S) / 3600
                text = f"At the speeds that are left, it has not arrived after {hours:.3g} h."
                return Logbook(sailing, entries, Bar("time", text))
            seconds = stretch.stay_s or min(left / wanted_speed(sailing.spec, stretch), STRETCH_S)
            try:
                conditions = weather.worst(stretch, time, time + seconds)
                choice = Master(sailing, stretch, conditions).choose(most_dose_rate)
                if not (stretch.stay_s or _fails(choice)):
                    seconds = _time_on(left, choice)
                    # At a lower speed it is out for longer, and may meet worse weather.
                    longer = weather.worst(stretch, time, time + seconds)
                    if longer.exceeds(conditions):
                        conditions = longer
                        choice = Master(sailing, stretch, conditions).choose(most_dose_rate)
                        seconds = _time_on(left, choice)
            except NoWeather as error:
                inside = weather.covers(time) and weather.covers(time + seconds)
                bar = Bar(NO_WEATHER if inside else BEYOND_THE_WEATHER, str(error))
                return Logbook(sailing, entries, bar)
            distance = stretch.start + stretch.length - left
            entries.append(Entry(stretch, time, seconds, distance, conditions, choice))
            if _fails(choice):
                return Logbook(sailing, entries)
            time, left = time + seconds, left - seconds * choice.over_ground
            if left < 1e-6:
                break
    return Logbook(sailing, entries, None, at_stop)


def _time_on(length: float, choice: Choice) -> float:
    """The duration of the next entry, when `length` is divided into entries of equal time."""
    seconds = length / choice.over_ground
    return seconds if seconds <= _OVERTIME * STRETCH_S else seconds / math.ceil(seconds / STRETCH_S)
