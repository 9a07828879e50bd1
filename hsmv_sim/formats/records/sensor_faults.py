"""Signs that an accelerometer did not follow the motion: it saturated, or it stood still."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.signal import periodogram

from hsmv_sim.arrays import Array, Mask
from hsmv_sim.constants import STANDARD_GRAVITY as G

# A working sensor's last digit changes within this time, or this fraction of a short record.
STILL_S, STILL_SHARE = 30.0, 0.5
_HALT_S = 2.0  # the shortest freeze or gap in the readings that counts
_HALTED_SHARE = 0.05  # the fraction of a record that such freezes must fill to be a fault
# Ratio of the readings at one level to those at the next that shows clipping. The crest of a
# rounded sine gives 2.4.
_CROWDING = 4
_RANGES_G = (2, 3, 4, 6, 8, 16, 32)  # the usual measuring ranges of accelerometers
_BAND = 0.02  # width of a blurred clipping level, as a fraction of the peak above the median
_OVERSHOOT = 0.3  # a filter's largest overshoot of a clipping level, as a fraction of that peak
_LEAST_LIMIT = 0.5 * G  # the smallest peak under which an overshot clipping level is sought
_FALLING = 0.3 * G  # readings this near to free fall come from a boat in the air
_PEAK = 10  # an octave with this many times the lowest frequency's power holds real motion
_NOISE_M_S2 = 0.05  # RMS below which readings may be noise; a phone's own is about 0.02
_BLANK_SHARE = 0.1  # the fraction of the logged time that gaps must fill to be a fault
_NOISE_SHARE = 0.25  # this fraction of noise makes a record's RMS more than a tenth too low
_CURES = {
    "saturated": "Use a sensor of a wider range",
    "dead": "Judge a sound stretch with --from-s and --to-s, or mend the sensor",
}


@dataclass(frozen=True, eq=False)
class SensorFault:
    """A sign, in one column of a record, that the accelerometer did not follow the motion.

    spans : (n, 2) the start and end of each stretch that shows the fault, s.
    quantities : the level axes that are computed from the faulty column.
    error : the fraction by which the fault may make an RMS too low; None if it is unbounded.
    """

    kind: Literal["saturated", "dead"]
    text: str
    spans: Array
    quantities: tuple[str, ...] = ()
    error: float | None = None

    @property
    def warning(self) -> str:
        bar = "cannot pass" if self.error is None else "passes only with room for that"
        return f"{self.text}. A limit on it can fail, but {bar}. {_CURES[self.kind]}."

    def shows_within(self, start_s: float, stop_s: float) -> bool:
        return bool(np.any((self.spans[:, 0] <= stop_s) & (self.spans[:, 1] >= start_s)))


def faults_of(
    time: Array, readings: Array, label: str, *, vertical: bool = False
) -> Iterator[SensorFault]:
    """Find the faults in one column of `readings`, in m/s², taken at the ascending `time`."""
    tests = (_still, _noise, _halting) if vertical else (_still,)
    if dead := next(filter(None, (test(time, readings, label) for test in tests)), None):
        yield dead
    for sign in (1, -1):
        if (stopped := _clipped_rows(readings, sign)) is not None:
            level = np.median(readings[stopped]) / G
            text = f"the sensor saturates: {len(stopped)} readings of {label} stop at {level:.3g} g"
            yield SensorFault("saturated", text, np.repeat(time[stopped, None], 2, 1))


def fault_of_blanks(time: Array, columns: Sequence[Array], whole: Mask) -> str | None:
    """Describe the fault if missing readings fill long gaps or fall on peaks; otherwise None.

    time, columns : for all rows; NaN where a value is missing.
    whole : which rows have a time and every reading.
    """
    firsts, stops = runs(~whole)
    before, after = np.maximum(firsts - 1, 0), np.minimum(stops, len(time) - 1)
    # Rows of other sensors leave short gaps. While the logger pauses, there are no rows at all.
    running = np.zeros(len(time))
    steps = np.abs(np.subtract(time[1:], time[:-1], out=running[1:]), out=running[1:])
    steps[~(steps < _HALT_S)] = 0
    np.cumsum(running, out=running)
    lengths = running[after] - running[before]
    lost = lengths[lengths >= _HALT_S].sum() / (running[-1] or 1.0)
    del running, steps
    if lost >= _BLANK_SHARE:
        return f"the sensor gives no reading for {100 * lost:.0f} % of the time that is logged"
    inner = whole[before] & whole[after]
    sides, squares, variance = np.array([before[inner], after[inner]]), 0.0, 0.0
    for own in columns:
        squares += (own[sides] - np.mean(own, where=whole)) ** 2
        variance += np.var(own[whole])
    beside = np.max(squares, axis=0)
    if len(beside) >= 3 and np.quantile(np.sqrt(beside), 0.25) > 2 * np.sqrt(variance):
        return f"the sensor saturates: its readings are missing at {len(beside)} of their peaks"
    return None


def runs(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first index of each run of true values, and the index after its last."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _repeats(time: Array, readings: Array) -> tuple[Array, Array]:
    """The first and last time of each run of equal readings, shape (n, 2), and its length."""
    firsts, lasts = runs(readings[1:] == readings[:-1])
    spans = np.column_stack([time[firsts], time[lasts]])
    return spans, spans[:, 1] - spans[:, 0]


def _still(time: Array, readings: Array, label: str) -> SensorFault | None:
    spans, lengths = _repeats(time, readings)
    still = lengths >= min(STILL_S, STILL_SHARE * (time[-1] - time[0]))
    if not still.any():
        return None
    start, stop = spans[lengths.argmax()]
    when = f"from {start:.4g} to {stop:.4g} s" if np.ptp(readings) else "at all"
    text = f"the sensor is dead or stuck: {label} does not change {when}"
    return SensorFault("dead", text, spans[still])


def _halting(time: Array, readings: Array, label: str) -> SensorFault | None:
    """Find short freezes that add up, as when a logger repeats a reading until the next comes."""
    spans, lengths = _repeats(time, readings)
    halts = lengths >= _HALT_S
    share = float(lengths[halts].sum() / (time[-1] - time[0])) if halts.any() else 0.0
    if share < _HALTED_SHARE:
        return None
    text = f"the sensor sticks: {label} stands still for {100 * share:.0f} % of the time"
    return SensorFault("dead", text, spans[halts], error=(1 - share) ** -0.5 - 1)


def _noise(time: Array, readings: Array, label: str) -> SensorFault | None:
    """Find stretches that hold only faint noise, if they make up much of the record.

    Successive readings of white noise differ by √2 of its RMS, and those of a motion by far less.
    """
    count = max(min(int((time[-1] - time[0]) / STILL_S), len(time) // 30), 1)
    stretches = zip(np.array_split(time, count), np.array_split(readings, count), strict=True)
    faint = [(at, own) for at, own in stretches if own.std() < _NOISE_M_S2]
    filtered = _has_no_peak([own for _, own in faint])
    spans = np.array(
        [at[[0, -1]] for at, own in faint if filtered or own.std() < np.diff(own).std()]
    )
    if len(spans) < _NOISE_SHARE * count:
        return None
    when = f"from {spans[0, 0]:.4g} to {spans[-1, 1]:.4g} s"
    return SensorFault("dead", f"the sensor is dead or ashore: {label} is only noise {when}", spans)


def _has_no_peak(stretches: Sequence[Array]) -> bool:
    """Whether the stretches' mean spectrum has no octave far above its lowest frequency's power.

    Noise has none, however it was low-pass filtered. A vessel's acceleration has a clear peak.
    """
    if len(stretches) < 3:
        return False
    count = min(map(len, stretches))
    power = np.zeros(count // 2 + 1)
    for own in stretches:
        power += periodogram(own[:count], window="hann")[1]
    octaves = np.split(power, 2 ** np.arange(int(np.log2(len(power)))))[1:]
    return bool(max(octave.mean() for octave in octaves) < _PEAK * power[1])


def _clipped_rows(readings: Array, sign: int) -> NDArray[np.intp] | None:
    """The rows at which the sensor is at the upper limit of its range; None if it never is.

    Clipped readings crowd at one level. That is the highest reading, or a narrow band if a
    calibration blurs it, or a band below the highest if a filter overshoots it. A `sign` of -1
    finds the lower limit.
    """
    ordered = sign * readings
    ordered.sort()
    top, median = float(ordered[-1]), float(np.median(ordered[(len(ordered) - 1) // 2 :][:2]))
    peak = top - median
    if peak <= 0.1 * G:
        return None
    # In free fall a sensor reads a steady 0, or -1 g if gravity was taken out.
    if abs(top) >= 0.1 * G and (sign > 0 or abs(peak - G) >= 0.1 * G):
        is_range = np.abs(abs(top) / G / np.array(_RANGES_G) - 1).min() < 0.002
        ends = [len(ordered)]  # of the rows at each of the four highest levels
        while len(ends) < 5 and ends[-1]:
            ends.append(int(np.searchsorted(ordered, ordered[ends[-1] - 1])))
        counts = -np.diff(ends)
        if ends[-1] and counts[0] >= (2 if is_range else _CROWDING) * counts[1:].max():
            return np.flatnonzero(readings == sign * top)
    upper = ordered[np.searchsorted(ordered, ordered.dtype.type(median), "right") :]
    for width in _BAND * peak * np.array([1, 2]):
        levels = top - np.arange(0, _OVERSHOOT * peak, width / 4)
        edges = (levels[:, None] - width * np.arange(5)).astype(upper.dtype)
        counts = -np.diff(np.searchsorted(upper, edges, "right"))
        eligible = counts.all(axis=1) & (peak >= _LEAST_LIMIT)
        # A true crest puts as many readings in the top band as in the next three together.
        eligible[0] = counts[0, 0] >= 2 * counts[0, 1:].sum()
        crowding = eligible * counts[:, 0] / np.maximum(counts[:, 1:].max(axis=1), 1)
        level = levels[best := crowding.argmax()]
        falls = abs(level) < _FALLING or (sign < 0 and abs(level - G) < _FALLING)
        if crowding[best] < _CROWDING or falls:
            continue
        signed = sign * readings
        rows = np.flatnonzero((signed > level - width) & (signed <= level))
        # A steady turn is one long visit to the level; a limit is reached by wave after wave.
        visits = len(np.unique(np.searchsorted(runs(signed < (level + median) / 2)[0], rows)))
        fewest, rows_per_visit = (10, 2) if best else (3, 3)
        if fewest <= visits <= len(rows) / rows_per_visit and len(set(readings[rows])) >= fewest:
            return rows
    return None
