"""An estimate of the time that a stage still needs, given only once the evidence supports one."""

import math
from bisect import bisect_left
from itertools import pairwise

_FEWEST_STEPS = 4  # after the first, which includes the compilation and the set-up
_ENOUGH_STEPS = 12  # Fewer must be alike in cost,
_MOST_SPREAD = 3.0  # to within this ratio.
_LEAST_DONE = 0.1  # of the stage
_MOST_DISAGREEMENT = 2.0  # the ratio of the two extrapolations


class TimeLeft:
    """Follows one stage from its first report, through the times at which its work advances.

    Cases differ in cost, and the early ones also compute what later ones reuse. So the time is
    extrapolated twice: at the pace of the later half of the work so far, and as a power of the work
    done, which follows a falling cost. There is no estimate while the two disagree.
    """

    def __init__(self, fraction: float) -> None:
        self.fraction = self._start = fraction  # a resumed job starts above zero
        self._fractions: list[float] = []
        self._times: list[float] = []

    def advance(self, fraction: float, now_s: float) -> None:
        if fraction > self.fraction:
            self.fraction = fraction
            self._fractions.append(fraction)
            self._times.append(now_s)

    @property
    def seconds(self) -> float | None:
        fractions, times = self._fractions, self._times
        enough = self.fraction - self._start >= _LEAST_DONE * (1 - self._start)
        if len(times) <= _FEWEST_STEPS or not enough:
            return None
        if len(times) <= _ENOUGH_STEPS:
            costs = [end - start for start, end in pairwise(times)]
            if max(costs) > _MOST_SPREAD * min(costs):
                return None
        done, taken, rest = fractions[-1] - fractions[0], times[-1] - times[0], 1 - fractions[-1]
        half = min(bisect_left(fractions, fractions[0] + 0.499 * done), len(times) - 2)
        done_early, taken_early = fractions[half] - fractions[0], times[half] - times[0]
        if not 0 < taken_early < taken:
            return None
        by_pace = (taken - taken_early) / (done - done_early) * rest
        power = min(math.log(taken / taken_early) / math.log(done / done_early), 1.0)
        by_trend = taken * ((1 + rest / done) ** power - 1)
        if max(by_pace, by_trend) > _MOST_DISAGREEMENT * min(by_pace, by_trend):
            return None
        return math.sqrt(by_pace * by_trend)


def in_words(seconds: float | None) -> str:
    """The time left, no finer than it is known. Less than a minute is not worth a word."""
    if seconds is None or seconds < 60:
        return ""
    minutes = seconds / 60
    if minutes >= 90:
        return f"about {round(minutes / 30) / 2:g} h left"
    return f"about {round(minutes) if minutes < 15 else 5 * round(minutes / 5)} min left"
