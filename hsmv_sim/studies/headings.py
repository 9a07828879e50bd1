"""Which headings a study needs, and which of them stands for each sea on a course."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hsmv_sim.diagnostics import note
from hsmv_sim.formats.study_spec import HEADING_STEP_DEG, StudySpec
from hsmv_sim.hydro.panels import Array
from hsmv_sim.sea.climate import LEAST_HS, Climate, relative_heading
from hsmv_sim.vessel.vessel import Vessel

_REACH_DEG = 22.5  # a heading stands for the seas within this angle of it
_CENTRED = 1e-4  # of the length


def folded(heading_deg: Any) -> Any:
    """The heading from 0 to 180 that is the same, or its mirror image."""
    return np.abs((np.asarray(heading_deg) + 180) % 360 - 180)


def is_symmetric(vessel: Vessel, spec: StudySpec) -> bool:
    """Whether seas from port and starboard are alike to it, and to every point that is judged."""
    limits = [limit for _, _, limit in spec.own_limits()]
    names, roles = {limit.point for limit in limits}, {limit.role for limit in limits}
    judged = [
        point.at_m[1]
        for point in vessel.spec.point
        if point.name in names
        or point.activity
        or (point.role in roles - {None})
        or (spec.built_in and point.role not in (None, "inlet"))
    ]
    parts = _sides(vessel.spec.model_dump(exclude={"point"}))
    return bool(np.abs([vessel.cog[1], *judged, *parts]).max() <= _CENTRED * vessel.length)


def _sides(table: Any) -> Iterator[float]:
    """How far each part within `table` of a vessel's file is from having a mirror image."""
    if isinstance(table, Mapping):
        places = np.sort(np.atleast_1d(table.get("y_m") or 0.0))
        yield from (places + places[::-1]).tolist()
        yield (table.get("at_m") or (0.0, 0.0))[1]
        table = list(table.values())
    entries = table if isinstance(table, list | tuple) else ()
    for each in entries:
        if not any(_are_images(each, other) for other in entries):
            yield from _sides(each)


def _are_images(one: Any, other: Any) -> bool:
    """Whether two entries are the copies, to port and to starboard, that `mirror` makes."""
    if not (isinstance(one, Mapping) and isinstance(other, Mapping)):
        return False
    (name, _, side), (twin, _, opposite) = (
        str(e.get("name")).rpartition(" ") for e in (one, other)
    )
    if name != twin or {side, opposite} != {"port", "starboard"}:
        return False
    y, image = (e["at_m"][1] if "at_m" in e else e.get("y_m", 0.0) for e in (one, other))
    return bool(y == -image and _sizes(one) == _sizes(other))


def _sizes(table: Any) -> list[float]:
    """All the numbers within `table`, without the signs that differ from side to side."""
    if isinstance(table, Mapping | list | tuple):
        entries = table.values() if isinstance(table, Mapping) else table
        return [size for each in entries for size in _sizes(each)]
    return [abs(table)] if isinstance(table, int | float) else []


def with_headings(spec: StudySpec, climate: Climate | None, vessels: Iterable[Vessel]) -> StudySpec:
    """`spec` with all the headings that it needs: every one, or those that its courses meet."""
    symmetric = all(is_symmetric(vessel, spec.with_comfort) for vessel in vessels)
    every = _every_heading(symmetric)
    if spec.course_deg and climate is not None:
        added = _met_on_courses(spec, climate, np.array(every["headings_deg"]), symmetric)
        if added and spec.headings_deg:
            listed = ", ".join(f"{heading:g}°" for heading in added)
            note(f"The courses also meet seas at {listed}, so those headings are added.")
        return spec.model_copy(update={"headings_deg": (*spec.headings_deg, *added) or (180.0,)})
    return spec if spec.headings_deg else spec.model_copy(update=every)


def as_asked(spec: StudySpec) -> StudySpec:
    """A stored study without the half circle that it took for the whole.

    Other criteria may judge a point to one side, for which the halves differ.
    """
    if all(getattr(spec, key) == half for key, half in _every_heading(True).items()):
        return spec.model_copy(update={"headings_deg": (), "heading_weights": None})
    return spec


def _every_heading(symmetric: bool) -> dict[str, tuple[float, ...]]:
    """The keys of a study that meets seas from all sides equally often."""
    turns = range(0, 181 if symmetric else 360, HEADING_STEP_DEG)
    circle = np.array([(180.0 - turn) % 360 for turn in turns])
    weights = np.where(symmetric & (circle % 180 > 0), 2.0, 1.0)
    return {"headings_deg": tuple(circle.tolist()), "heading_weights": tuple(weights.tolist())}


def _met_on_courses(
    spec: StudySpec, climate: Climate, circle: Array, symmetric: bool
) -> list[float]:
    """The headings, besides the study's own, that the climate's seas come from."""
    parts, _, direction = climate.wave_systems(1.0)
    directions = np.unique(direction[parts * climate.hs_high[:, None] >= LEAST_HS])
    met = np.concatenate([relative_heading(directions, course) for course in spec.course_deg])
    if np.isnan(met).any():
        met = np.concatenate([met[np.isfinite(met)], np.arange(0.0, 360, HEADING_STEP_DEG)])
    own = np.array(spec.headings_deg)
    far = met[_apart(folded(met), folded(own)).min(axis=1, initial=np.inf) > _REACH_DEG]
    extra = np.unique(folded(circle[standing_for(circle, far)]))[::-1]
    if symmetric:
        return list(extra.tolist())
    both = np.unique(np.concatenate([own, -own, extra, -extra]) % 360)
    used = np.unique(both[standing_for(both, met)]) if len(both) else both
    return [heading for heading in used.tolist() if heading not in own % 360]


def _apart(met: Array, headings: Array) -> Array:
    return np.asarray(folded(met[:, None] - headings).round(9))


def standing_for(headings_deg: Sequence[float] | Array, met_deg: Array) -> np.ndarray:
    """The index of the nearest heading, or mirror image of one, to each of `met_deg`; -1 for NaN.

    Of two that are as near, it is the one on the same side, and else the one nearer the bow.
    """
    headings, count = np.array(headings_deg), len(headings_deg)
    order = np.argsort(-folded(headings), kind="stable")
    angles, which = np.unique(met_deg, return_inverse=True)
    apart = np.stack([_apart(angles, side * headings[order]) for side in (1, -1)], axis=-1)
    # The mirror image of a heading loses only to another heading that lies on that image.
    rank = np.searchsorted(-folded(headings[order]), -folded(headings[order]))
    apart = apart + 1e-11 * (2 * rank[:, None] + np.arange(2))
    nearest = order[np.nan_to_num(apart).reshape(len(angles), 2 * count).argmin(axis=1) // 2]
    return np.where(np.isnan(met_deg), -1, nearest[which].reshape(np.shape(met_deg)))
