"""Wave channels at any position and heading, summed through a `PolarTable`.

Each wave component has its exact phase at that position. Components of one direction are first
gathered on the table's rings, so that the work on the channels does not grow with their number.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hsmv_sim.arrays import Array, Index
from hsmv_sim.compiled import inner, kernel
from hsmv_sim.sea.channels import across
from hsmv_sim.sea.polar_table import PLACES, TAPS, PolarTable, tap_weights
from hsmv_sim.sea.waves import Waves

_MARGIN = math.radians(6)  # of heading, that is computed to either side of what is needed now


class Components(NamedTuple):
    """Waves in the form that kernels take. Phases are counted in turns."""

    frequency: Array
    along_x: Array  # the wavenumber
    along_y: Array
    phase: Array
    amplitude: Array

    @classmethod
    def of(cls, waves: Waves) -> Self:
        angles = waves.omega, waves.wavenumber * np.cos(waves.heading), across(waves), waves.phase
        return cls._make([*(each / (2 * np.pi) for each in angles), waves.amplitude])


class Synthesis(NamedTuple):
    """A sea, and the table through which it is summed. A spoke is one direction on one ring."""

    waves: Components
    spokes: Index  # (waves, TAPS) on which each wave is gathered
    weights: Array  # (waves, TAPS)
    directions: Array  # (spokes,) in turns
    rings: Index  # (spokes,)
    taps: Array
    counts: Index  # this and the next three are those of the table
    starts: Index
    rows: Index
    values: NDArray[np.float32]
    # The rest is scratch space.
    phasors: Array  # (2, waves)
    gathered: Array  # (spokes, 2)
    on_rows: Array  # (rows, 3) a complex amplitude, and 1 if the row is in use
    used: Index  # (rows + 1,)
    sums: NDArray[np.float32]  # (channels,)


class FreeSea:
    """The channels of `table` in `waves`, for a vessel anywhere and on any heading."""

    def __init__(self, waves: Waves, table: PolarTable) -> None:
        self._waves, self._table = waves, table
        rings, self._weights = table.rings_of(waves.omega)
        directions, direction = np.unique(waves.heading, return_inverse=True)
        spokes, on = np.unique(direction[:, None] * len(table.counts) + rings, return_inverse=True)
        direction, self._rings = np.divmod(spokes, max(len(table.counts), 1))
        self._spokes, self._directions = on.reshape(rings.shape), directions[direction]
        self.extend(0.0)

    def extend(self, yaw: float) -> None:
        """Renew `synthesis`, with the table computed for headings near `yaw`."""
        table = self._table
        table.fill(self._rings, self._directions - yaw, _MARGIN)
        self.synthesis = Synthesis(
            waves=Components.of(self._waves),
            spokes=self._spokes,
            weights=self._weights,
            directions=self._directions / (2 * np.pi),
            rings=self._rings,
            taps=tap_weights(),
            counts=table.counts,
            starts=table.starts,
            rows=table.rows.copy(),  # Another sea may extend the table meanwhile.
            values=table.values,
            phasors=np.zeros((2, len(self._waves))),
            gathered=np.zeros((len(self._rings), 2)),
            on_rows=np.zeros((len(table.values), 3)),
            used=np.zeros(len(table.values) + 1, np.int64),
            sums=np.zeros(table.values.shape[-1], np.float32),
        )

    def at(self, time: float, x: float, y: float, yaw: float) -> Array:
        """Return the channels (channels,) at one time and place."""
        found = np.empty(len(self.synthesis.sums))
        while not _sum_once(self.synthesis, time, x, y, yaw, found):
            self.extend(yaw)
        return found


@inner
def _cos_sin(turns: float) -> tuple[float, float]:
    """Return the cosine and sine of an angle in turns, to 1e-6, in a form that vectorises."""
    half = math.pi * (turns - np.floor(turns + 0.5))
    x = half * half
    sin = 1 - x / 6 * (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110))))
    cos = 1 - x / 2 * (1 - x / 12 * (1 - x / 30 * (1 - x / 56 * (1 - x / 90))))
    sin *= half
    return cos * cos - sin * sin, 2 * sin * cos


@inner
def set_phasors(
    sea: Synthesis, time: float, x: float, y: float, run: tuple[float, float, float]
) -> None:
    """Set each wave's complex elevation at one time and place.

    They are raised by what a cubic B-spline takes from them, and fade where it cannot draw them.
    `run` is the time between its nodes, and the distance that the vessel goes in that time along x
    and y; zeros change nothing.
    """
    w, real, imaginary = sea.waves, sea.phasors[0], sea.phasors[1]
    for n in range(len(w.phase)):
        cos, sin = _cos_sin(
            w.frequency[n] * time - w.along_x[n] * x - w.along_y[n] * y + w.phase[n]
        )
        turn = w.frequency[n] * run[0] - w.along_x[n] * run[1] - w.along_y[n] * run[2]
        square = (2 * math.pi * turn) ** 2
        size = w.amplitude[n] * (1 + square * (1 / 6 + square * (11 / 720 + square * 31 / 30240)))
        size *= min(max((math.pi**2 - square) / 4, 0.0), 1.0)
        real[n], imaginary[n] = size * cos, size * sin


@inner
def _gather_on_spokes(sea: Synthesis) -> None:
    gathered = sea.gathered
    for spoke in range(len(gathered)):
        gathered[spoke, 0] = gathered[spoke, 1] = 0.0
    for n in range(len(sea.spokes)):
        for tap in range(TAPS):
            on, weight = np.uint64(sea.spokes[n, tap]), sea.weights[n, tap]
            gathered[on, 0] += weight * sea.phasors[0, n]
            gathered[on, 1] += weight * sea.phasors[1, n]


@inner
def _spread_on_rows(sea: Synthesis, yaw: float) -> tuple[int, bool]:
    """Return how many of the table's rows are used, and whether it has all that are needed."""
    gathered, on_rows, used, whole = sea.gathered, sea.on_rows, 0, True
    for spoke in range(len(gathered)):
        ring, turns = sea.rings[spoke], sea.directions[spoke] - yaw / (2 * math.pi)
        count = sea.counts[ring]
        place = (turns - math.floor(turns)) * count
        weights = sea.taps[int((place - int(place)) * PLACES + 0.5)]
        for tap in range(TAPS):
            cell = int(place) - TAPS // 2 + 1 + tap
            row = sea.rows[sea.starts[ring] + cell + count * (int(cell < 0) - int(cell >= count))]
            if row < 0:
                whole = False
                continue
            sea.used[used] = row
            used += on_rows[row, 2] == 0
            on_rows[row, 0] += weights[tap] * gathered[spoke, 0]
            on_rows[row, 1] += weights[tap] * gathered[spoke, 1]
            on_rows[row, 2] = 1.0
    return used, whole


@inner
def sum_channels(sea: Synthesis, yaw: float, scale: float, channels: Array) -> bool:
    """Set `scale` times the channels from the phasors. Return False if the table lacks a cell."""
    _gather_on_spokes(sea)
    used, whole = _spread_on_rows(sea, yaw)
    on_rows, sums = sea.on_rows, sea.sums
    for c in range(len(sums)):
        sums[c] = 0.0
    for n in range(used):
        row = sea.used[n]
        a, b = np.float32(on_rows[row, 0]), np.float32(on_rows[row, 1])
        real, imaginary = sea.values[row, 0], sea.values[row, 1]
        for c in range(len(sums)):
            sums[c] += a * real[c] - b * imaginary[c]
        on_rows[row, 0] = on_rows[row, 1] = on_rows[row, 2] = 0.0
    for c in range(len(sums)):
        channels[c] = scale * sums[c]
    return whole


@kernel
def _sum_once(sea: Synthesis, time: float, x: float, y: float, yaw: float, found: Array) -> bool:
    set_phasors(sea, time, x, y, (0.0, 0.0, 0.0))
    return sum_channels(sea, yaw, 1.0, found)


@kernel
def water_along(waves: Components, time: Array, place: Array, velocity: Array) -> Array:
    """Return the wave's height and its rate (2, samples) at a point, by the direct sum.

    place, velocity : (2, samples) of the point, along x and y.
    """
    found = np.zeros((2, len(time)))
    for i in range(len(time)):
        x, y, u, v, height, rate = (
            place[0, i],
            place[1, i],
            velocity[0, i],
            velocity[1, i],
            0.0,
            0.0,
        )
        for n in range(len(waves.phase)):
            turns, kx, ky = waves.frequency[n], waves.along_x[n], waves.along_y[n]
            cos, sin = _cos_sin(turns * time[i] - kx * x - ky * y + waves.phase[n])
            height += waves.amplitude[n] * cos
            rate -= waves.amplitude[n] * sin * (turns - kx * u - ky * v)
        found[0, i], found[1, i] = height, 2 * math.pi * rate
    return found
