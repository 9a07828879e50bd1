"""Wave channels: linear functions of the sea, as time series along a segment of the path."""

import finufft
import numpy as np
from numpy.typing import NDArray

from hsmv_sim.arrays import Complex
from hsmv_sim.compiled import kernel
from hsmv_sim.sea.path import PathSegment
from hsmv_sim.sea.waves import Array, Waves

BLOCK = 4096  # samples
_FEW = 8  # up to this many components are summed directly, without an FFT


def elevation_transfer(waves: Waves, x: Array, y: Array) -> NDArray[np.complex128]:
    """Transfer function to the elevation at `x` ahead and `y` to port: (waves, points)."""
    ahead = np.outer(np.cos(waves.heading), x) + np.outer(np.sin(waves.heading), y)
    return np.asarray(np.exp(-1j * waves.wavenumber[:, None] * ahead))


def orbital_transfer(waves: Waves, x: Array, y: Array, depths: Array) -> tuple[Complex, ...]:
    """Transfer functions to the water's velocity forward, to port and up: (waves, points) each."""
    k, depths = waves.wavenumber[:, None], np.clip(depths, 0.0, waves.depth)
    down, up = np.exp(-k * depths), np.exp(-k * (2 * waves.depth - depths))
    scale = elevation_transfer(waves, x, y) * waves.omega[:, None] / -np.expm1(-2 * k * waves.depth)
    horizontal = scale * (down + up)
    forward, port = np.cos(waves.heading), across(waves) / waves.wavenumber
    return horizontal * forward[:, None], horizontal * port[:, None], 1j * scale * (down - up)


def resolved_share(waves: Waves, spacing: float) -> Array:
    """The share (waves,) of each wave that strips this far apart along the hull can resolve.

    A wave that is as long as a strip would meet all strips in phase, as if it were endless.
    """
    turn = np.abs(waves.wavenumber * np.cos(waves.heading)) * spacing
    return np.asarray(np.clip(3 - 2 * turn / np.pi, 0.0, 1.0))


def across(waves: Waves) -> Array:
    """The wavenumber along y; exactly zero in head and following seas."""
    sine = np.sin(waves.heading)
    return np.asarray(waves.wavenumber * np.where(np.abs(sine) < 1e-12, 0.0, sine))


class Channels:
    """A generator of the channels' time series, in blocks, by a non-uniform FFT."""

    def __init__(
        self,
        waves: Waves,
        transfer: NDArray[np.complex128],
        segment: PathSegment,
        interval: float,
        size: int = BLOCK,
    ) -> None:
        """Prepare blocks of `size` samples, `interval` seconds apart, along `segment`.

        `transfer`, shape (waves, channels), is each channel's complex amplitude in a unit wave.
        """
        self._waves, self._segment, self._interval = waves, segment, interval
        self.size = size
        self._weights = transfer * waves.amplitude[:, None]
        self._phase_step = segment.encounter(waves) * interval
        self._plan = None
        if len(waves) > _FEW:
            # One complex transform carries two real channels, given each wave and its conjugate.
            even = np.pad(self._weights, ((0, 0), (0, transfer.shape[1] % 2)))
            # Paired channels share their rounding error, so each is first scaled to unit norm.
            self._sizes = np.linalg.norm(even, axis=0)
            both = np.vstack([even, even.conj()]) / (2 * np.maximum(self._sizes, 1e-300))
            self._pairs = np.ascontiguousarray((both[:, 0::2] + 1j * both[:, 1::2]).T)
            self._plan = finufft.Plan(1, (size,), len(self._pairs), 1e-8, nthreads=1)
            phase_step = np.remainder(self._phase_step + np.pi, 2 * np.pi) - np.pi
            self._plan.setpts(np.concatenate([phase_step, -phase_step]))

    def block(self, start: float) -> Array:
        """The channels at the times start, start + interval, ...: (size, channels)."""
        middle = start + self.size // 2 * self._interval
        phase = np.exp(1j * self._segment.phase(self._waves, middle))
        if self._plan is None:
            phases = phase * np.exp(
                1j * np.outer(np.arange(self.size) - self.size // 2, self._phase_step)
            )
            return np.ascontiguousarray((phases @ self._weights).real)
        pairs = self._plan.execute(self._pairs * np.concatenate([phase, phase.conj()]))
        return _unpaired(pairs.reshape(-1, self.size), self._sizes[: self._weights.shape[1]])


@kernel
def _unpaired(pairs: np.ndarray, sizes: Array) -> Array:
    """Unpack complex pairs into real channels, (samples, channels), and restore their scale.

    The transpose goes eight samples at a time, to stay in the processor's cache.
    """
    series = np.empty((pairs.shape[1], len(sizes)))
    for first in range(0, len(series), 8):
        for c in range(len(sizes)):
            for n in range(first, first + 8):
                value = pairs[c // 2, n]
                series[n, c] = sizes[c] * (value.imag if c % 2 else value.real)
    return series
