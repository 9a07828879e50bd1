"""The shape of one hull, whatever its source."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.vessel.lines import Loop
from hsmv_sim.vessel.polygons import chains_below

_FLAT = 2e-3  # a point this close to the top, relative to the hull's height, lies on it


@dataclass(frozen=True, eq=False)
class Surface:
    """The shape of one hull, as a function that gives its section at any x.

    It is in the hull's own axes: x from its aftmost point, y from its centre plane, and z from its
    baseline.
    """

    length: float
    cut: Callable[[float], tuple[Loop, ...]]  # the outlines at an x between 0 and `length`
    deck_known: bool = True
    waterline: float | None = None  # z of the design waterline, where the source gives one
    marks: tuple[float, ...] = ()  # x at which a strip should end
    decked: bool = False  # the source closes the top itself, so that the top is likely a deck
    unit_assumed: bool = False  # nothing says that the source is in metres

    @cached_property
    def samples(self) -> list[tuple[Loop, ...]]:
        """The sections at the middle of 40 equal strips."""
        return [self.cut(x) for x in (np.arange(40) + 0.5) * self.length / 40]

    @cached_property
    def heights(self) -> tuple[float, float]:
        """The lowest and the highest z."""
        if not any(self.samples):
            raise InputError(
                "The hull encloses no area at any station. Look for a stray point far from the "
                "rest, or export the hull again."
            )
        z = np.concatenate([loop[:, 1] for loops in self.samples for loop in loops])
        return float(z.min()), float(z.max())

    @cached_property
    def flat_top(self) -> bool:
        """Whether the hull's top is one level plane. A bulb or a skeg may end below it."""
        bottom, top = self.heights
        tops = np.array([np.vstack(loops)[:, 1].max() for loops in self.samples if loops])
        return bool(np.mean(tops > top - _FLAT * (top - bottom)) >= 0.85)

    def continued(self, depth: float, *, deck_known: bool) -> "Surface":
        """This hull extended by vertical sides from its flat top up to `depth`."""
        bottom, top = self.heights
        level = top - _FLAT * (top - bottom)

        def cut(x: float) -> tuple[Loop, ...]:
            return tuple(_raised(loop, level, depth) for loop in self.cut(x))

        return replace(self, cut=cache(cut), deck_known=deck_known)


def _raised(loop: Loop, level: float, depth: float) -> Loop:
    """An outline whose parts above `level` are replaced by vertical walls up to `depth`."""
    chains = chains_below(loop - [0.0, level])
    if not chains:
        left, right, low = loop[:, 0].min(), loop[:, 0].max(), loop[:, 1].min()
        return np.array([[left, low], [right, low], [right, depth], [left, depth]])
    if loop[:, 1].max() < level:
        return loop
    walled = [
        np.vstack([[chain[0, 0], depth], chain + np.array([0.0, level]), [chain[-1, 0], depth]])
        for chain in chains
    ]
    return without_repeats(np.vstack(walled))


def without_repeats(loop: Loop) -> Loop:
    """Drop each point that equals the next one."""
    return np.asarray(loop[np.any(loop != _following(loop), axis=1)])


def mirrored(loop: Loop) -> Loop:
    """The mirror image of an outline in the centre plane, again running anticlockwise."""
    return np.asarray(loop[::-1] * [-1.0, 1.0] + 0.0)


def from_half(half: Array) -> Loop:
    """The symmetric outline whose port side, shape (n, 2), runs from the keel to the deck."""
    return without_repeats(np.vstack([half, mirrored(half)]))


def area(loop: Loop) -> float:
    """The area inside an outline; negative if it runs clockwise."""
    y, z = loop.T
    return float(y @ _following(z) - z @ _following(y)) / 2


def _following(points: Array) -> Array:
    """The point after each of a closed outline. `np.roll` takes several times as long."""
    return np.concatenate([points[1:], points[:1]])
