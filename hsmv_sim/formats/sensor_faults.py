"""Signs that an accelerometer did not follow the motion: it saturated, or it stood still."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hsmv_sim.constants import STANDARD_GRAVITY as G
from hsmv_sim.formats.timestamps import Array

# A live sensor's last digit changes within this time, or within this share of a short record.
STILL_S, STILL_SHARE = 30.0, 0.5
# The crest of a rounded sine puts 2.4 times as many readings on its top level as on the next.
_CROWDING = 4
_RANGES_G = (2, 3, 4, 6, 8, 16, 32)  # that accelerometers are made with


@dataclass(frozen=True, eq=False)
class SensorFault:
    """quantities : the level axes that draw on the faulty column.
    spans : (n, 2) the start and end of each stretch that shows the fault, s.
    """

    kind: Literal["saturated", "dead"]
    text: str
    spans: Array
    quantities: tuple[str, ...] = ()

    def shows_within(self, start_s: float, stop_s: float) -> bool:
        return bool(np.any((self.spans[:, 0] <= stop_s) & (self.spans[:, 1] >= start_s)))


def faults_of(time: Array, readings: Array, label: str) -> Iterator[SensorFault]:
    """`readings` are those of one column, in m/s², at the rising `time`."""
    changes = np.flatnonzero(readings[1:] != readings[:-1]) + 1
    spans = np.column_stack([time[np.append(0, changes)], time[np.append(changes - 1, -1)]])
    lengths = spans[:, 1] - spans[:, 0]
    still = lengths >= min(STILL_S, STILL_SHARE * (time[-1] - time[0]))
    if still.any():
        start, stop = spans[lengths.argmax()]
        when = f"from {start:.4g} to {stop:.4g} s" if changes.size else "at all"
        text = f"the sensor is dead or stuck: {label} does not change {when}"
        yield SensorFault("dead", text, spans[still])
    levels, counts = np.unique(readings, return_counts=True)
    middle = float(np.median(readings))
    for level, count, others in (
        (levels[-1], counts[-1], counts[-4:-1]),
        (levels[0], counts[0], counts[1:4]),
    ):
        is_range = np.abs(abs(level) / G / np.array(_RANGES_G) - 1).min() < 0.002
        crowded = count >= (2 if is_range else _CROWDING) * others.max(initial=1)
        # In free fall a sensor reads a steady 0, or -1 g if gravity was taken out.
        falls = abs(level) < 0.05 * G or (level < 0 and abs(middle - level - G) < 0.05 * G)
        if crowded and not falls and abs(level - middle) > 0.1 * G and len(levels) > 4:
            text = f"the sensor saturates: {count} readings of {label} stop at {level / G:.3g} g"
            yield SensorFault("saturated", text, np.repeat(time[readings == level, None], 2, 1))
