"""A table of the channels' transfer functions over frequency and relative heading.

A vessel that runs free meets every wave at a heading that changes. Its transfer functions are
therefore computed on rings of constant frequency, each with evenly spaced headings, and are
interpolated. A cell is computed when it is first needed.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.sea.dispersion import wavenumber
from hsmv_sim.sea.waves import Waves

TAPS = 6  # nodes that a value is interpolated from, in frequency and in heading
PLACES = 512  # between two nodes, at which their weights are tabulated
_TURN = 1.4  # the most that a wave's phase on board changes from one node to the next, in radians
_RATIO = 0.15  # the widest spacing of the rings, over their frequency
_HARMONICS = 6  # of the heading, in the transfer functions of the longest waves
_BATCH = 1024  # cells that are computed at once


@cache
def tap_weights() -> Array:
    """Return the weights (PLACES + 1, TAPS) of the nodes, for places between the middle two.

    They give the least square error for all sinusoids that turn by up to `_TURN` between nodes, and
    no error for a constant.
    """
    nodes = np.arange(TAPS) - (TAPS // 2 - 1)
    apart = np.linspace(0.0, 1.0, PLACES + 1) - nodes[:, None]
    exact, band = 1e4, _TURN / np.pi
    products = np.sinc(band * (nodes[:, None] - nodes)) + exact
    weights = np.linalg.solve(products, np.sinc(band * apart) + exact).T
    return np.ascontiguousarray(weights / weights.sum(axis=1, keepdims=True))


class PolarTable:
    """Transfer functions for waves of some or all of the frequencies `omega`.

    transfer : gives them, with the shape (waves, channels), for headings from the bow.
    reach : the distance from the centre of gravity within which the channels feel the waves.
    lag : the time over which they remember the waves, as the flow along a hull does.

    counts, starts : (rings,) the number of headings on each ring, and its first cell.
    rows : (cells,) the row of each cell in `values`, or -1 until it is computed.
    values : (rows, 2, channels) their real and imaginary parts, in single precision.
    """

    def __init__(
        self,
        transfer: Callable[[Waves], Complex],
        channels: int,
        omega: Array,
        depth: float,
        reach: float,
        lag: float,
    ) -> None:
        self._transfer, self._depth = transfer, depth
        self._omega = np.unique(omega)
        self._ladder: tuple[Array, Array] | None = None
        if len(self._omega) > 2 * TAPS:
            fine = np.geomspace(self._omega[0] / 3, self._omega[-1] * 3, 20_000)
            place = (wavenumber(fine, depth) * reach + fine * lag) / _TURN + np.log(fine) / _RATIO
            low, high = np.floor(np.interp(self._omega[[0, -1]], fine, place))
            rings = np.arange(low - TAPS // 2 + 1, high + TAPS // 2 + 1)
            if len(rings) < len(self._omega):
                self._omega, self._ladder = np.interp(rings, place, fine), (fine, place - rings[0])
        harmonics = wavenumber(self._omega, depth) * reach + _HARMONICS
        # A multiple of four keeps the table alike to port and starboard, and fore and aft.
        self.counts: Index = 4 * np.ceil(2 * np.pi * harmonics / (4 * _TURN)).astype(np.int64)
        self.starts: Index = np.cumsum(self.counts) - self.counts
        self.rows: Index = np.full(self.counts.sum(), -1, np.int64)
        self.values = np.zeros((0, 2, channels), np.float32)
        self._filled = 0

    def rings_of(self, omega: Array) -> tuple[Index, Array]:
        """Return the rings (waves, TAPS) that stand for each frequency, and their weights."""
        if self._ladder is None:
            rings = np.searchsorted(self._omega, omega)[:, None].repeat(TAPS, axis=1)
            return rings, np.tile(np.eye(TAPS)[0], (len(omega), 1))
        below, share = np.divmod(np.interp(omega, *self._ladder), 1.0)
        rings = below.astype(np.int64)[:, None] + np.arange(TAPS) - (TAPS // 2 - 1)
        return rings, tap_weights()[np.rint(share * PLACES).astype(int)]

    def fill(self, rings: Index, headings: Array, margin: float) -> None:
        """Compute the cells of these rings that lie within `margin` of the matching `headings`."""
        counts = self.counts[rings]
        middle = np.floor(headings * counts / (2 * math.pi)).astype(np.int64)
        reach = np.ceil(margin * counts / (2 * math.pi)).astype(np.int64) + TAPS // 2
        wanted = np.zeros(len(self.rows), bool)
        for offset in range(-reach.max(initial=0), reach.max(initial=0) + 1):
            near = reach >= abs(offset)
            wanted[self.starts[rings[near]] + (middle[near] + offset) % counts[near]] = True
        cells = np.flatnonzero(wanted & (self.rows < 0))
        if self._filled + len(cells) > len(self.values):
            room = min((self._filled + len(cells)) * 3 // 2, len(self.rows))
            self.values = np.pad(self.values, ((0, room - len(self.values)), (0, 0), (0, 0)))
        for first in range(0, len(cells), _BATCH):
            self._compute(cells[first : first + _BATCH])

    def _compute(self, cells: Index) -> None:
        ring = np.searchsorted(self.starts, cells, "right") - 1
        heading = 2 * np.pi * (cells - self.starts[ring]) / self.counts[ring]
        found = self._transfer(Waves.unit(self._omega[ring], heading, self._depth))
        rows = self._filled + np.arange(len(cells))
        parts = np.stack([found.real, found.imag], axis=1)
        self.values[rows] = parts * (np.abs(parts) > 1e-15)  # Subnormal numbers would be slow.
        self.rows[cells], self._filled = rows, self._filled + len(cells)
