"""The sector of the compass that each direction of a spectrum stands for."""

import numpy as np

from hsmv_sim.arrays import Array

_ROUNDING_DEG = 0.6  # WAVEWATCH III writes directions to 0.01 rad
_HOLE = 1.5  # a step so many times both its neighbours has lost a direction, or more
_MOST = 360  # directions of an even circle


def sector_edges(direction: Array) -> tuple[Array, Array]:
    """Where the sector of each direction starts and ends; `direction` rises within 360°.

    A sector reaches half way to the next direction. Where the directions cover only a part of the
    circle, the outermost sectors are as wide outwards as inwards.
    """
    after = np.diff(direction, append=direction[0] + 360)
    if np.all(np.abs(after - 360 / len(after)) <= _ROUNDING_DEG):
        return direction - 180 / len(after), direction + 180 / len(after)
    before = np.roll(after, 1)
    hole = after > _HOLE * np.maximum(before, np.roll(after, -1))
    return (
        direction - np.where(np.roll(hole, 1), after, before) / 2,
        direction + np.where(hole, before, after) / 2,
    )


def on_even_circle(direction: Array, density: Array) -> tuple[Array, Array]:
    """Share the densities of sectors (frequencies, directions) among equal ones all round."""
    start, end = sector_edges(direction)
    count = min(round(360 / (end - start).min()), _MOST)
    if count == len(direction):
        return direction, density
    even = direction[0] + 360 / count * np.arange(count)
    centre = (even - start[:, None] + 180 / count) % 360 - 180 / count  # from each sector's start
    width = (end - start)[:, None]
    overlap = sum(
        np.clip(own + 180 / count, 0, width) - np.clip(own - 180 / count, 0, width)
        for own in (centre, centre - 360)
    )
    return even % 360, density @ (overlap / width)
