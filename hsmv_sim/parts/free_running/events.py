"""Surf-riding, broaches and bow dives, found in the histories of a vessel that ran free."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from hsmv_sim.constants import GRAVITY

# A broach is a swing further off course than the first of these angles with the helm hard over, or
# further than the second at any helm. It ends within the third.
BROACH_DEG, LOST_DEG, RECOVERED_DEG = 15.0, 30.0, 5.0
SURF_GAIN = 1.05  # the speed of a surf-riding vessel, over that in calm water
STEEP = 0.04  # the mean slope over the hull, from which any gain of speed will do
PLACE_DEG = 18.0  # of the wave's phase; a vessel that falls back less keeps its place on the wave
_DIVE_PAUSE = 2.0  # times sqrt(L / g); a deck that is clear for less is still in the same dive
_SAMPLE = 0.12  # times sqrt(L / g); broaches and surf-riding are slow, and are read at this step
_BLOCK = 2**14

Spell = tuple[float, float]  # its start and end, in seconds from the first sample


def has_run_free(series: Mapping[str, Any]) -> bool:
    return len(series.get("free_running/speed", ())) > 0


@dataclass(frozen=True)
class SternSeaEvents:
    """The spells of each event in a record of `duration_s`."""

    duration_s: float
    surf_riding: Sequence[Spell]
    broaches: Sequence[Spell]
    bow_dives: Sequence[Spell]

    @property
    def surf_riding_percent(self) -> float:
        return 100 * sum(end - start for start, end in self.surf_riding) / self.duration_s

    @classmethod
    def find(
        cls, series: Mapping[str, Any], rate_hz: float, length: float, joins: Sequence[int] = ()
    ) -> Self:
        """Find them in a run's series, by their names. Another run starts at each of `joins`."""
        samples, unit = len(series["free_running/speed"]), math.sqrt(length / GRAVITY)
        stride = max(int(_SAMPLE * unit * rate_hz), 1)
        found: tuple[list[Spell], ...] = [], [], []
        for first, last in pairwise([0, *joins, samples]):
            stretch = _Stretch(series, first, last, stride, rate_hz)
            found[0].extend(_surf_riding(stretch))
            found[1].extend(_broaches(stretch) if "steering/angle" in series else ())
            found[2].extend(_bow_dives(stretch, _DIVE_PAUSE * unit))
        return cls(samples / rate_hz, *found)


@dataclass(frozen=True)
class _Stretch:
    series: Mapping[str, Any]
    first: int
    last: int
    stride: int
    rate_hz: float

    @property
    def end(self) -> float:
        return self.last / self.rate_hz

    def rows(self, *names: str) -> Iterator[tuple[float, ...]]:
        """Yield the time and the named values, at every `stride` samples."""
        for start in range(self.first, self.last, _BLOCK * self.stride):
            stop = min(start + _BLOCK * self.stride, self.last)
            times = np.arange(start, stop, self.stride) / self.rate_hz
            values = (np.asarray(self.series[name][start:stop])[:: self.stride] for name in names)
            yield from zip(times.tolist(), *(each.tolist() for each in values), strict=True)


def _surf_riding(stretch: _Stretch) -> Iterator[Spell]:
    """Yield each spell of raised speed in which the front of one wave carried the vessel.

    It must stay on that front for two periods of a wave that travels at its speed in calm water,
    and for one of them not fall back towards the crest.
    """
    start, carried, kept, on_front, since, place = None, False, False, 0.0, 0.0, 0.0
    names = ("speed", "speed_ratio", "wave_phase", "wave_slope")
    for time, speed, ratio, phase, slope in stretch.rows(*(f"free_running/{n}" for n in names)):
        if ratio <= (1.0 if slope >= STEEP else SURF_GAIN):
            if start is not None and carried:
                yield start, time
            start, carried = None, False
            continue
        if start is None or phase <= 0:
            on_front, since, place, kept = time, time, phase, False
        elif phase < place - PLACE_DEG:
            since, place = time, phase
        start, period = time if start is None else start, 2 * math.pi * speed / (ratio * GRAVITY)
        kept, place = kept or time - since >= period, max(place, phase)
        carried = carried or (kept and time - on_front >= 2 * period)
    if start is not None and carried:
        yield start, stretch.end


def _broaches(stretch: _Stretch) -> Iterator[Spell]:
    start, hard_over, largest = None, False, 0.0
    for time, error, saturated in stretch.rows("steering/course_error", "steering/saturated"):
        if abs(error) > RECOVERED_DEG:
            start = time if start is None else start
            hard_over, largest = hard_over or saturated > 0.5, max(largest, abs(error))
            continue
        if start is not None and largest > (BROACH_DEG if hard_over else LOST_DEG):
            yield start, time
        start, hard_over, largest = None, False, 0.0
    if start is not None and largest > (BROACH_DEG if hard_over else LOST_DEG):
        yield start, stretch.end


def _bow_dives(stretch: _Stretch, pause: float) -> Iterator[Spell]:
    spell: Spell | None = None
    for start in range(stretch.first, stretch.last, _BLOCK):
        depths = stretch.series["free_running/bow_immersion"][
            start : min(start + _BLOCK, stretch.last)
        ]
        for time in ((start + np.flatnonzero(np.asarray(depths) > 0)) / stretch.rate_hz).tolist():
            if spell and time - spell[1] > pause:
                yield spell
                spell = None
            spell = (spell[0] if spell else time, time)
    if spell:
        yield spell
