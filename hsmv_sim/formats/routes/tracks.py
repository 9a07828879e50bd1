"""A logged track as a route: its fixes in the order of time, without the bad and the idle ones."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hsmv_sim.arrays import Array
from hsmv_sim.constants import KNOT
from hsmv_sim.formats.quantities.choice import PASS_OVER, ColumnMap
from hsmv_sim.formats.routes.found import FoundRoute, apart, in_space, is_unset, off_earth, on_earth
from hsmv_sim.sea.route import MILE, Waypoint

# A step is impossible at twice the highest speed that the track sustains. That limit is at least
# 80 kn, beyond any ferry's or patrol boat's sprint, and at most the 200 kn that a voyage accepts.
_IMPOSSIBLE = 2.0, 80 * KNOT, 200 * KNOT
# Two steps out and back, or a passage over dropped fixes, are doubted sooner.
_DOUBTFUL = 1.5, 30 * KNOT, 200 * KNOT
_SUSTAINED = 7  # steps, whose median outvotes the two of a stray fix
_SCATTER, _LATE_S = 100.0, 2.0  # how far a good fix may be out, in m, and its stamp
_STILL_S = 180.0  # the longest time between the AIS reports of a ship at her berth
_MOST_BAD = 1 / 3  # more faults than this are no accident; a second ship makes half of them
_LOOK_BACK = 5000  # the longest run of bad fixes that is bridged
_GAP = 10.0, 1800.0  # a gap is so many usual steps long, and so many seconds


@dataclass(frozen=True, eq=False)
class Fixes:
    """The positions of one vessel, in the order of the file."""

    latitude: Array
    longitude: Array
    time: Array | None = None  # in seconds; NaN where a fix has none
    fields: Mapping[str, np.ndarray] = field(default_factory=dict)  # of `Waypoint`, for each fix

    def waypoints(self, chosen: np.ndarray | slice = slice(None)) -> tuple[Waypoint, ...]:
        columns = {"latitude": self.latitude, "longitude": self.longitude, **self.fields}
        rows = zip(*(values[chosen].tolist() for values in columns.values()), strict=True)
        return tuple(Waypoint(**dict(zip(columns, row, strict=True))) for row in rows)


def iso_seconds(stamps: Iterable[str | None]) -> Array:
    """ISO 8601 times, as GPX, KML and RTZ have them, in seconds since 1970; NaN for others."""

    def seconds(stamp: str | None) -> float:
        try:
            moment = datetime.fromisoformat((stamp or "").strip())
        except ValueError:
            return np.nan
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    return np.array([seconds(stamp) for stamp in stamps])


def ignores_time(mapping: ColumnMap) -> bool:
    return (mapping.get("time") or "").lower() == PASS_OVER


def logged(path: Path, name: str, fixes: Fixes, mapping: ColumnMap) -> FoundRoute:
    """The route that a track follows. Without times, only fixes with no position are dropped."""
    track = _Track(fixes)
    beyond = track.drop_unset()
    is_timed = np.isfinite(track.time).any()  # or else a bad position may be a mistyped waypoint
    if beyond.size > is_timed * _MOST_BAD * (beyond.size + track.kept.size):
        error = off_earth(
            path, f"point {beyond[0] + 1}", fixes.latitude, fixes.longitude, beyond[0]
        )
        return FoundRoute(name, fixes.waypoints(slice(2)), refusal=str(error))
    if not ignores_time(mapping) and not track.is_drawn() and track.take_times():
        track.sort()
        track.drop_repeats()
        if doubt := track.drop_jumps():
            cure = (
                f"If it holds several vessels, name their column with "
                f"{mapping.line('ship', 'NAME')}. If its times are no log, keep all its points in "
                f"their order with {mapping.line('time', PASS_OVER)}."
            )
            return FoundRoute(name, fixes.waypoints(slice(2)), refusal=f"{path}: {doubt} {cure}")
        track.find_gaps()
        track.drop_idle()
    notes, warnings = tuple(track.notes), tuple(track.warnings)
    return FoundRoute(name, fixes.waypoints(track.kept), notes=notes, warnings=warnings)


class _Track:
    """The fixes that are still `kept`, as they are sifted."""

    def __init__(self, fixes: Fixes) -> None:
        self.fixes, self.kept = fixes, np.arange(len(fixes.latitude))
        self.place = in_space(*np.nan_to_num([fixes.latitude, fixes.longitude], posinf=0, neginf=0))
        self.time = np.full(self.kept.size, np.nan) if fixes.time is None else fixes.time
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def _keep(self, chosen: np.ndarray) -> None:
        self.kept, self.place, self.time = self.kept[chosen], self.place[chosen], self.time[chosen]

    def _drop(self, bad: np.ndarray, why: str, messages: list[str]) -> None:
        if count := int(bad.sum()):
            messages.append(f"{count} of {bad.size} fixes {'are' if count > 1 else 'is'} {why}.")
            self._keep(~bad)

    def _where(self, at: int) -> str:
        own = self.kept[at]
        return f"{self.fixes.latitude[own]:.4f}° N, {self.fixes.longitude[own]:.4f}° E"

    @property
    def _steps(self) -> Array:
        return apart(self.place[1:], self.place[:-1])

    @property
    def _detours(self) -> np.ndarray:
        """For each inner fix, whether the way through it is over twice as long as that past it."""
        steps = self._steps
        return np.asarray(steps[:-1] + steps[1:] > 2 * apart(self.place[2:], self.place[:-2]))

    def drop_unset(self) -> np.ndarray:
        """Drop the fixes without a position. Return those that no known mark explains."""
        north, east = self.fixes.latitude, self.fixes.longitude
        # AIS sends 91 and 181 for "not available". 181 is a longitude too, near the date line.
        near = (np.abs(east % 360 - 181) < 10) & (east != 181)
        marked = (north == 91) | ((east == 181) & (east != 181).any() & ~near.any())
        marked |= np.isnan(north) & np.isnan(east)
        bad = marked | ~on_earth(north, east)
        beyond = np.flatnonzero(bad & ~marked)
        bad[~bad] = is_unset(north[~bad], east[~bad])
        self._drop(bad, "left out for want of a position (blank, 91/181 or 0/0)", self.notes)
        return beyond

    def is_drawn(self) -> bool:
        """Whether a line was drawn, and given times for form's sake, as route converters do.

        Most of its steps are then impossible, though it seldom doubles back as mixed ships do; or
        its times say when each point was drawn.
        """
        ticks, steps = np.abs(np.diff(self.time)), self._steps
        beyond = (ticks > 0) & (steps > _SCATTER + _IMPOSSIBLE[2] * (ticks + _LATE_S))
        too_fast = 2 * beyond.sum() > steps.size and self._detours.sum() <= 0.2 * steps.size
        if not too_fast and not self._is_scrambled_by_time():
            return False
        self.warnings.append(
            "The times of this track are not those of a passage, so they are passed over. Its "
            "points are sailed in the order of the file. Check its direction."
        )
        return True

    def _is_scrambled_by_time(self) -> bool:
        """Whether the times go both ways, and their order makes a clearly longer way of it."""
        ticks = np.diff(self.time)
        if np.isnan(ticks).any() or min((ticks < 0).sum(), (ticks > 0).sum()) <= 0.1 * ticks.size:
            return False
        place = self.place[np.argsort(self.time, kind="stable")]
        by_time, steps = apart(place[1:], place[:-1]), self._steps
        # A stray fix may decide the sums, but not the medians.
        longer = by_time.sum() > 1.1 * steps.sum() + _SCATTER
        return bool(longer and np.median(by_time) >= np.median(steps))

    def take_times(self) -> bool:
        """Whether the track has times to go by. A few fixes without one are then dropped."""
        blank = np.isnan(self.time)
        if blank.sum() > _MOST_BAD * blank.size or np.unique(self.time[~blank]).size < 2:
            return False
        self._drop(blank, "left out for want of a time", self.notes)
        return True

    def sort(self) -> None:
        ticks = np.diff(self.time)
        if not (ticks < 0).any():
            return
        if (ticks < 0).sum() > (ticks > 0).sum():  # fixes with the same stamp are newest first too
            self._keep(np.arange(self.kept.size)[::-1])
            ticks = np.diff(self.time)
        order, back, steps = np.argsort(self.time, kind="stable"), ticks < 0, self._steps
        by_time = apart(self.place[order[1:]], self.place[order[:-1]]).sum()
        # Where a clock is set back, at midnight or for the winter, the track goes on unbroken, and
        # sorting would break it. To go back over a step and on again adds twice its length.
        unbroken = steps.sum() + 2 * steps[back].sum() + _SCATTER < by_time
        if 0 < back.sum() <= max(2, 0.01 * back.size) and unbroken:
            # The true length of such a step is unknown, so it gets that of the longest usual one.
            ticks[back] = np.percentile(ticks[ticks > 0], 90)
            self.time = np.append(0.0, np.cumsum(ticks))
            self.warnings.append(
                f"The times go back at {self._where(int(back.argmax()))}, where the track goes on. "
                "The fixes are kept in their sequence. Check the clock."
            )
        else:
            self._keep(order)
            self.notes.append("The fixes are put in the order of their times, the oldest first.")

    def drop_repeats(self) -> None:
        rows = np.column_stack([self.time, self.place])
        repeated = np.ones(len(rows), bool)
        repeated[np.unique(rows, axis=0, return_index=True)[1]] = False
        self._drop(repeated, "left out for repeating another", self.notes)

    def drop_jumps(self) -> str:
        """Keep the longest chain of fixes that a vessel can sail; or say why there is none."""
        ticks, late = np.diff(self.time), _LATE_S
        if np.mean(ticks == 0) > 0.25:  # stamps may be cut to the minute, or to the day
            late = next((unit for unit in (86400.0, 60.0) if not (ticks % unit).any()), late)
        steps = self._steps
        speeds = np.maximum(steps - _SCATTER, 0) / (ticks + late)
        sustained = _sustained(speeds[speeds <= _IMPOSSIBLE[2]])
        impossible, doubtful = (
            min(max(factor * sustained, least), most)
            for factor, least, most in (_IMPOSSIBLE, _DOUBTFUL)
        )
        broken, fast = speeds > impossible, speeds > doubtful
        spikes = np.flatnonzero(fast[:-1] & fast[1:] & self._detours)
        broken[spikes] = broken[spikes + 1] = True
        if not broken.any():
            return ""
        bad = ~_longest_chain(self.place, self.time, broken, doubtful, late)
        first = f"the first at {self._where(int(bad.argmax()))}"
        if bad.mean() >= 0.5 or self._is_another_vessel(bad, impossible):
            return (
                f"{bad.sum()} of a track's {bad.size} fixes, {first}, cannot be reached from the "
                "others in their time."
            )
        why = f"left out for jumping at more than {doubtful / KNOT:.0f} kn, {first}"
        self._drop(bad, f"{why}. Check the track on a chart", self.warnings)
        return ""

    def _is_another_vessel(self, bad: np.ndarray, speed: float) -> bool:
        """Whether the dropped fixes make a track too: they keep coming, each time further on.

        Stray fixes are rarer than one in ten, and lie anywhere or always at one place.
        """
        starts = np.flatnonzero(bad & ~np.append(False, bad[:-1]))
        if starts.size > 2 and bad.mean() > _MOST_BAD:
            return True
        if starts.size < 4 or bad.mean() < 0.1:
            return False
        steps = apart(self.place[starts[1:]], self.place[starts[:-1]])
        sailed = (steps > _SCATTER) & (steps < speed * np.diff(self.time[starts]))
        return bool(sailed.mean() > 0.5)

    def drop_idle(self) -> None:
        """Keep one fix, the most central, for each time that the vessel lies within `_SCATTER`."""
        size = self.kept.size
        later = np.searchsorted(self.time, self.time + _STILL_S)
        near = apart(self.place, self.place[np.minimum(later, size - 1)]) < _SCATTER
        idle, end, seconds = np.zeros(size, bool), 0, 0.0
        for start in np.flatnonzero(near & (later < size)):
            if start < end:
                continue
            # The first fix may be the last of the approach, at the edge of those that follow.
            centre = np.median(self.place[start : later[start] + 1], axis=0)
            stop = _first_beyond(self.place, centre, int(start))
            if stop > later[start]:
                own, end = self.place[start:stop], stop
                idle[start:stop] = True
                idle[start + apart(own, np.median(own, axis=0)).argmin()] = False
                seconds += self.time[stop - 1] - self.time[start]
        why = f"left out where the vessel lay still, for {seconds / 3600:.2g} h in all"
        self._drop(idle, f"{why}. A voyage stops only where [[leg]] gives stop_min", self.notes)

    def find_gaps(self) -> None:
        ticks, steps = np.diff(self.time), self._steps
        if ticks.size < 2:
            return
        usual = np.percentile(ticks, 50, method="lower")
        gaps = (ticks > max(_GAP[0] * usual, _GAP[1])) & (steps > MILE)
        if gaps.any():
            at = int(np.argmax(steps * gaps))
            self.warnings.append(
                f"The track has no fix for {ticks[at] / 3600:.2g} h and {steps[at] / MILE:.3g} nmi "
                f"after {self._where(at)}"
                + f", the longest of {gaps.sum()} gaps" * bool(gaps.sum() > 1)
                + ". A gap is crossed in a straight line. Check that on a chart."
            )


def _sustained(speeds: Array) -> float:
    """The highest median of `_SUSTAINED` speeds in a row."""
    if not speeds.size:
        return 0.0
    return float(np.median(sliding_window_view(speeds, min(_SUSTAINED, speeds.size)), axis=1).max())


def _longest_chain(
    place: Array, time: Array, broken: np.ndarray, speed: float, late: float
) -> np.ndarray:
    """Where the fixes are in the longest chain; of two as long, the one that sails less far.

    A chain goes from a fix to the next unless that step is `broken`, and to a later one that can
    be reached at `speed`.
    """
    per_metre = 1e-10  # so that no distance on earth outweighs a fix
    score, before, best = np.ones(len(time)), np.full(len(time), -1), 0
    steps = apart(place[1:], place[:-1])
    for n in range(1, len(time)):
        if not broken[n - 1]:
            score[n], before[n] = score[n - 1] + 1 - per_metre * steps[n - 1], n - 1
        if n > 1 and (broken[n - 1] or best != n - 1):
            earlier = slice(max(n - _LOOK_BACK, 0), n - 1)
            distance = apart(place[earlier], place[n])
            reached = distance <= _SCATTER + speed * (time[n] - time[earlier] + late)
            scores = np.where(reached, score[earlier] + 1 - per_metre * distance, 0)
            if scores.max() > score[n]:
                score[n], before[n] = scores.max(), earlier.start + scores.argmax()
        best = n if score[n] > score[best] else best
    chain = np.zeros(len(time), bool)
    while best >= 0:
        chain[best], best = True, before[best]
    return chain


def _first_beyond(place: Array, centre: Array, start: int) -> int:
    """The first fix from `start` on that is beyond `_SCATTER` from a centre, or their number."""
    for first in range(start, len(place), 256):
        if (beyond := apart(place[first : first + 256], centre) > _SCATTER).any():
            return first + int(beyond.argmax())
    return len(place)
