"""The search for a limiting wave height between a sea that passes and a sea that does not.

Seas are tried on a fixed ladder of heights, with the same seeds on every rung. The answer then
depends neither on the climate nor on where the search began, and a stricter limit is judged on the
same runs as a laxer one.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array

_RUNGS = 6  # heights per doubling of Hs; every other one is tried only near a sudden change
_LOWEST_RUNG = 10 * _RUNGS  # the lowest height is about a thousandth of the highest
_SUDDEN = 2.5  # if utilisation grows faster than Hs to this power, the step of 26 % is halved
_SCALED = 1.3  # the utilisation up to which a linear response is scaled down from one sea
_NEAR = 0.6  # a criterion below this fraction of the largest utilisation needs no further seeds
LEAST_USED = 0.3  # floor for interpolating, since a count of events may be 0 in the lower sea
_SAME = 1 + 1e-9


class Run(NamedTuple):
    """The result of one simulation that the vessel survived. Arrays are (criteria,).

    used : the utilisation of each criterion.
    spread : the half-width of each utilisation's 95 % confidence interval, relative to its value.
    linear : whether each agrees with the linear model in the same waves.
    order : the exponent of the power mean that pools several runs; 4 for a dose, else 2.
    violent : the vessel rolled, pitched or yawed so far that other waves might overturn it.
    decisive : whether each saw an event that rules the sea out, however mild the other runs are.
    """

    used: Array
    spread: Array
    linear: np.ndarray
    order: Array
    violent: bool
    decisive: np.ndarray | bool = False


class Limits(NamedTuple):
    """The limiting wave heights found at one period.

    heights : (criteria,) the limiting Hs of each; None if the vessel survived no sea.
    lost_by : what ended a run in the next higher sea, if that was not survived.
    survived : the highest Hs that was survived in every run, below any that was not.
    spread : the half-width of the 95 % confidence interval of the lowest limit's logarithm.
    """

    heights: Array | None
    lost_by: str | None
    survived: float
    spread: float


@dataclass(eq=False)
class _Sea:
    """The runs at one height. Each criterion pools as many as its own scatter calls for."""

    hs: float
    runs: list[Run] = field(default_factory=list)
    wanted: Array = field(default_factory=lambda: np.zeros(0))
    lost_by: str | None = None

    @property
    def counts(self) -> Array:
        return np.minimum(self.wanted, len(self.runs))

    @property
    def used(self) -> Array:
        order, taken = self.runs[0].order, np.arange(len(self.runs))[:, None] < self.counts
        powers = np.array([run.used for run in self.runs]) ** order
        pooled = ((powers * taken).sum(axis=0) / self.counts) ** (1 / order)
        return np.asarray(np.max([pooled, *(run.used * run.decisive for run in self.runs)], axis=0))

    @property
    def spread(self) -> Array:
        return np.asarray(np.mean([run.spread for run in self.runs], axis=0) / np.sqrt(self.counts))

    @property
    def fails(self) -> bool:
        return self.lost_by is not None or bool(self.used.max() > 1)

    @property
    def scales(self) -> bool:
        """Whether every response that exceeds its limit is proportional to the wave height."""
        return self.lost_by is None and bool(self.runs[0].linear[self.used > 1].all())


@dataclass(eq=False)
class Bracket:
    """A bracketing search for the limiting Hs in the seas of one period.

    simulate : gives the run at a height and a seed, or the name of what ended it.
    highest : the top of the ladder. No sea above `top`, which may be lower, is tried.
    seeds : the most runs in one sea; twice as many must survive below a sea that was not survived.
    tolerance : the `Run.spread` at which further seeds are not needed.
    """

    simulate: Callable[[float, int], Run | str]
    highest: float
    top: float
    seeds: int
    tolerance: float
    tried: list[float] = field(default_factory=list)  # the height of every run
    _seas: dict[float, _Sea] = field(default_factory=dict)

    @property
    def utilisations(self) -> dict[float, Array | None]:
        """Each criterion's pooled utilisation at each height; None if no run was survived."""
        return {hs: sea.used if sea.runs else None for hs, sea in self._seas.items()}

    def survey(self, heights: Iterable[float]) -> None:
        """Run all the seeds at each of `heights`, before the search."""
        for hs in heights:
            sea = self._run(hs)
            sea.wanted = np.full_like(sea.wanted, self.seeds)
            while len(sea.runs) < self.seeds and not sea.lost_by:
                self._run(hs)

    def close(self, guess: float) -> Limits:
        """Bracket the lowest Hs that fails, starting from `guess`, and interpolate the limits."""
        if not self._seas:
            self._run(self._at_or_above(guess))
        while True:
            seas = sorted(self._seas.values(), key=lambda sea: sea.hs)
            high = next((sea for sea in seas if sea.fails), None)
            low = next((sea for sea in seas[::-1] if high is None or sea.hs < high.hs), None)
            hs = self._next_height(low, high) or self._in_need_of_runs(low, high)
            if hs is None:
                return _limits(low, high)
            self._run(hs)

    def _run(self, hs: float) -> _Sea:
        sea = self._seas.setdefault(hs, _Sea(hs))
        run = self.simulate(hs, len(sea.runs))
        self.tried.append(hs)
        if isinstance(run, str):
            sea.lost_by = run
            return sea
        if not sea.runs:
            # One run of a nonlinear motion may lack the rare slams that widen its interval.
            needed = np.maximum(np.ceil((run.spread / self.tolerance) ** 2), 2 - run.linear)
            sea.wanted = np.minimum(needed, self.seeds)
        sea.runs.append(run)
        return sea

    def ladder(self, above: float, below: float, stride: int = 2) -> list[float]:
        """The ladder's wave heights strictly between `above` and `below`, in rising order."""
        rungs = self.highest * 2.0 ** (np.arange(-_LOWEST_RUNG, 1, stride) / _RUNGS)
        heights = [*rungs[rungs * _SAME < self.top].tolist(), self.top]
        return [hs for hs in heights if above * _SAME < hs < below / _SAME]

    def _at_or_above(self, hs: float) -> float:
        return next(iter(self.ladder(hs / _SAME**2, math.inf)), self.top)

    def _next_height(self, low: _Sea | None, high: _Sea | None) -> float | None:
        """The next Hs to simulate; None once the limit is bracketed or can be scaled linearly."""
        if high is None:
            assert low is not None
            rungs = self.ladder(low.hs, math.inf)
            guess = self._at_or_above(low.hs / max(low.used.max(), 0.5))
        elif high.scales and high.used.max() <= _SCALED and low is None:
            return None
        elif low is None:
            rungs = self.ladder(0.0, high.hs)
            if high.scales:
                guess = self._at_or_above(high.hs / high.used.max())
            else:
                guess = high.hs / (1.6 if high.lost_by else min(high.used.max() ** 0.7, 2.5))
        else:
            rungs = self.ladder(low.hs, high.hs)
            if not rungs and (high.lost_by or _power(low, high) > _SUDDEN):
                rungs = self.ladder(low.hs, high.hs, 1)
            guess = math.sqrt(low.hs * high.hs) if high.lost_by else _crossings(low, high).min()
        return min(rungs, key=lambda hs: abs(math.log(hs / guess)), default=None)

    def _in_need_of_runs(self, low: _Sea | None, high: _Sea | None) -> float | None:
        """The Hs of a bracketing sea whose statistics or survival rest on too few runs, if any."""
        for sea in (low, high):
            if sea is None or sea.lost_by:
                continue
            used = sea.used
            needed = sea.wanted[used >= _NEAR * used.max()].max()
            unlimited = high is None and not sea.runs[0].linear.all()
            if high is not None and high.lost_by:
                needed = 2 * self.seeds
            elif unlimited or any(run.violent for run in sea.runs):
                needed = self.seeds
            if len(sea.runs) < needed:
                return sea.hs
        return None


def _growth(low: _Sea, high: _Sea) -> tuple[Array, Array]:
    """The utilisations in the lower sea and the exponents of their growth with Hs, (criteria,)."""
    start = np.maximum(low.used, LEAST_USED)
    return start, np.log(high.used / start) / math.log(high.hs / low.hs)


def _power(low: _Sea, high: _Sea) -> float:
    return float(_growth(low, high)[1][high.used > 1].max())


def _crossings(low: _Sea, high: _Sea) -> Array:
    """Each criterion's limiting Hs: interpolated between two seas, or scaled from the higher.

    A linear response is scaled as if the lower sea had not been tried, which it need not be.
    """
    start, power = _growth(low, high)
    curved = (high.used > 1) & ~(high.runs[0].linear & (high.used <= _SCALED))
    between = low.hs * start ** (-1 / np.where(curved, power, 1.0))
    return np.asarray(np.where(curved, between, np.maximum(high.hs / high.used, low.hs)))


def _limits(low: _Sea | None, high: _Sea | None) -> Limits:
    if high is not None and high.lost_by:
        if low is None:
            return Limits(None, high.lost_by, 0.0, 0.0)
        return Limits(low.hs / low.used, high.lost_by, low.hs, math.log(high.hs / low.hs))
    sea = high or low
    assert sea is not None
    if low is None or high is None:
        return Limits(sea.hs / sea.used, None, sea.hs, float(sea.spread[sea.used.argmax()]))
    heights = _crossings(low, high)
    least = heights.argmin()
    power = float(np.clip(_growth(low, high)[1][least], 1.0, _SUDDEN))
    return Limits(heights, None, high.hs, float(low.spread[least] + high.spread[least]) / 2 / power)
