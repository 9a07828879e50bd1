"""Entries of a vessel file that are fixed to its hulls: their names, images and places."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from hsmv_sim.diagnostics import InputError
from hsmv_sim.vessel.lines import Lines
from hsmv_sim.vessel.schema import PointSpec, VesselSpec

Entry = TypeVar("Entry", bound=BaseModel)

_PLACES = ("at_m", "inlet_m", "sensor_m")
_BEYOND_END = 0.1  # of the length; a fitting so far ahead of or behind a section may stand on it


def named(kind: str, entries: Sequence[Any]) -> Iterator[tuple[Any, str]]:
    """Each entry with its name filled in, and the label by which messages refer to it."""
    for number, entry in enumerate(entries, start=1):
        name = entry.name or (kind if len(entries) == 1 else f"{kind} {number}")
        label = f"[[{kind}]] {name!r}"
        try:
            PointSpec(name=f"{name} starboard" if entry.mirror else name, at_m=(0, 0, 0))
        except ValidationError as error:
            raise InputError(f"{label}: {error.errors()[0]['ctx']['error']}.") from None
        yield entry.model_copy(update={"name": name}), label


def with_image(entry: Any, label: str) -> list[Any]:
    """The entry alone, or its port and starboard copies if it asks for a mirror image."""
    if not entry.mirror:
        return [entry]
    if entry.at_m[1] == 0:
        raise InputError(f"{label} lies on the centre plane, so it has no image. Remove mirror.")
    pair = [entry, _image(entry)][:: 1 if entry.at_m[1] > 0 else -1]
    return [
        each.model_copy(update={"name": f"{entry.name} {side}", "mirror": False})
        for each, side in zip(pair, ("port", "starboard"), strict=True)
    ]


def _image(entry: Entry) -> Entry:
    changes: dict[str, Any] = {}
    for key, value in entry:
        if key in _PLACES and value is not None:
            changes[key] = (value[0], 0.0 - value[1], value[2])
        elif isinstance(value, BaseModel):
            changes[key] = _image(value)
    return entry.model_copy(update=changes)


def is_under_hull(lines: Lines, x: float, y: float, reach: float = 0.0) -> bool:
    """Whether a hull near `x` has `y` within its breadth, or within `reach` of that."""
    length = float(lines.dx.sum())
    x = min(max(x, lines.x[0]), lines.x[-1])
    near = np.flatnonzero(np.abs(lines.x - x) <= _BEYOND_END * length)
    sides = (loop[:, 0] for hull in lines.hulls for i in near for loop in hull.sections[i])
    return any(side.min() - reach <= y <= side.max() + reach for side in sides)


def bottom_at(lines: Lines, x: float, y: float) -> float | None:
    """The height of the hulls' bottom at a place; None if there is no hull at that section."""
    strip, heights = int(np.argmin(np.abs(lines.x - x))), []
    for loop in (loop for hull in lines.hulls for loop in hull.sections[strip]):
        (y0, z0), (y1, z1) = loop.T, np.roll(loop, -1, axis=0).T
        under = (y0 <= y) & (y < y1)
        heights += list(z0[under] + (z1 - z0)[under] * (y - y0[under]) / (y1 - y0)[under])
    return float(min(heights)) if heights else None


def hull_places(lines: Lines) -> str:
    """A sentence that says where the hulls lie, for a message about what has missed them."""
    sides = (np.vstack([loop for own in h.sections for loop in own])[:, 0] for h in lines.hulls)
    spans = " and ".join(f"{side.min():.3g} to {side.max():.3g}" for side in sides)
    return f"There is hull at y = {spans} m."


def check_appendages(spec: VesselSpec, lines: Lines) -> None:
    """Refuse a skeg, or a fitting off the centre plane, that its hull has left behind."""
    for number, skeg in enumerate(spec.skeg, 1):
        for y in skeg.y_m:
            if not any(is_under_hull(lines, x, y) for x in (skeg.from_x_m, skeg.to_x_m)):
                raise InputError(
                    f"[[skeg]] {number} at y_m = {y:g} is attached to nothing. "
                    f"{hull_places(lines)} Place it under one of the hulls, or correct their y_m."
                )
    for number, fitting in enumerate(spec.fitting, 1):
        x, y, _ = fitting.at_m
        span = fitting.plan_area_m2 / fitting.chord_m if fitting.chord_m else 0.0
        reach = max(span, fitting.thickness_m, float(np.cbrt(fitting.volume_m3)))
        if y and not (fitting.supported or is_under_hull(lines, x, y, reach)):
            raise InputError(
                f"[[fitting]] {repr(fitting.name) if fitting.name else number} at "
                f"{list(fitting.at_m)} is attached to nothing. {hull_places(lines)} Correct at_m "
                "or the hulls' y_m. If it hangs from a strut, add supported = true."
            )
