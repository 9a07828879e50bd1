"""One set of wave components for seas of many periods, which differ in amplitude alone."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hsmv_sim.sea.realisation import BAND, JITTER, fan
from hsmv_sim.sea.spectra import cosine_spreading, jonswap
from hsmv_sim.sea.waves import Array, Waves

_PER_OCTAVE = {False: 140, True: 560}  # by whether the seas are short-crested
_BAND = (0.6, 4.0)  # in peak frequencies; it holds 99.5 % of the variance
_LOWEST, _OCTAVES = 2.0**-6, 16  # rad/s, and the span of the ladder from which every band is cut


@dataclass(frozen=True)
class Basis:
    """For peak periods from `shortest` to `longest`, so that transfer functions are found once.

    A component's frequency, direction and phases do not depend on the band. A sea of one period is
    therefore the same sea, but for its tails, whatever other periods a study has.
    """

    shortest: float
    longest: float
    gamma: float
    spreading: float | None
    highest: float = 0.0  # a frequency that the band reaches, whatever the periods
    ripples: float = 0.0  # a frequency that each sea reaches, if the band of a run does

    @property
    def _count(self) -> int:
        """Of the components on the whole ladder."""
        return _OCTAVES * _PER_OCTAVE[self.spreading is not None]

    @property
    def _band(self) -> slice:
        low = _BAND[0] * 2 * math.pi / self.longest
        peak = 2 * math.pi / self.shortest
        high = max(_BAND[1] * peak, self.highest, min(self.ripples, BAND[1] * peak))
        first, last = (self._count * math.log2(end / _LOWEST) / _OCTAVES for end in (low, high))
        return slice(max(math.floor(first), 0), math.ceil(last))

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array]:
        """Frequencies, offsets from the mean direction, and weights."""
        count, band = self._count, self._band
        jitter = np.random.Generator(np.random.PCG64(0)).random(count)
        cells = np.arange(count) + 0.5 + JITTER * (jitter - 0.5)
        omega = _LOWEST * 2 ** (_OCTAVES * cells / count)
        offset, weights = np.zeros(count), np.gradient(omega)
        if self.spreading is not None:
            usual = fan(3 * _PER_OCTAVE[True], 0.5, self.spreading)  # its rays take turns
            offset = np.resize(usual[: len(np.unique(usual))], count)
            spread = cosine_spreading(offset, self.spreading)
            weights = weights * spread / spread.mean()
        return omega[band], offset[band], weights[band]

    def unit(self, heading_deg: float, depth: float) -> Waves:
        omega, offset, _ = self._grid
        return Waves.unit(omega, math.radians(heading_deg) + offset, depth)

    def amplitudes(self, hs: float, tp: float) -> Array:
        omega, _, weights = self._grid
        top = max(BAND[1] * 2 * math.pi / tp, self.highest) if self.ripples else math.inf
        return np.sqrt(2 * jonswap(omega, hs, tp, self.gamma) * weights * (omega <= top))

    def phases(self, *seeds: int) -> Array:
        random = np.random.Generator(np.random.PCG64(list(seeds)))
        return np.asarray(2 * math.pi * random.random(self._count)[self._band])

    def sea(self, unit: Waves, hs: float, tp: float, *seeds: int) -> Waves:
        return replace(unit, amplitude=self.amplitudes(hs, tp), phase=self.phases(*seeds))
