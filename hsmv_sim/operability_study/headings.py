"""Which headings a study needs, and between which of them each sea on a course lies."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import note
from hsmv_sim.formats.toml.study_spec import HEADING_STEP_DEG, StudySpec
from hsmv_sim.schema import Table
from hsmv_sim.sea.climate import LEAST_HS, Climate, relative_heading
from hsmv_sim.vessel.vessel import Vessel

# Near beam seas, a few degrees can bring a fast vessel's encounter frequency into roll resonance.
_CLOSE_DEG = 5
_LADDER_DEG = np.concatenate(
    [
        np.arange(0.0, 46, 15),
        np.arange(55, 60, _CLOSE_DEG),
        np.arange(60, 90, _CLOSE_DEG / 2),  # Just abaft the beam that resonance is narrowest.
        np.arange(90, 106, _CLOSE_DEG),
        np.arange(120, 181, 15),
    ]
)
_RESONANT_DEG = (55, 105)
_WIDEST_STEP_DEG = 45  # headings further apart than this do not stand for those between them
_CENTRED = 1e-4  # an offset below this fraction of the length counts as on the centre line


def folded(heading_deg: Any) -> Any:
    """A heading folded into 0° to 180° by mirroring it about the centre line."""
    return np.abs((np.asarray(heading_deg) + 180) % 360 - 180)


def is_symmetric(vessel: Vessel, spec: StudySpec) -> bool:
    """Whether the vessel and every judged point are symmetric between port and starboard."""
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
    tables = (each for _, own in vessel.spec for each in (own if isinstance(own, tuple) else [own]))
    if any(isinstance(table, Table) and table.is_handed for table in tables):
        return False
    parts = _asymmetries(vessel.spec.model_dump(exclude={"point"}))
    return bool(np.abs([vessel.cog[1], *judged, *parts]).max() <= _CENTRED * vessel.length)


def _asymmetries(table: Any) -> Iterator[float]:
    """The lateral asymmetry, in m, of each part within one table of a vessel file."""
    if isinstance(table, Mapping):
        places = np.sort(np.atleast_1d(table.get("y_m") or 0.0))
        yield from (places + places[::-1]).tolist()
        yield (table.get("at_m") or (0.0, 0.0))[1]
        table = list(table.values())
    entries = table if isinstance(table, list | tuple) else ()
    for each in entries:
        if not any(_are_images(each, other) for other in entries):
            yield from _asymmetries(each)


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


def with_headings(spec: StudySpec, climate: Climate | None, symmetric: bool) -> StudySpec:
    """The study with the headings that it needs: all round, or those that its courses meet."""
    if spec.course_deg and climate is not None:
        added = _headings_on_courses(spec, climate, symmetric)
        if added and spec.headings_deg:
            listed = ", ".join(f"{heading:g}°" for heading in added)
            note(f"The courses meet seas between the headings, so {listed} are added.")
        return spec.model_copy(update={"headings_deg": (*spec.headings_deg, *added) or (180.0,)})
    return spec if spec.headings_deg else spec.model_copy(update=_every_heading(symmetric))


def as_asked(spec: StudySpec) -> StudySpec:
    """A stored study's settings, without the half circle of headings that symmetry allowed.

    Other criteria may judge a point off the centre line, for which the two halves differ.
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


def may_resonate(heading_deg: float) -> bool:
    """Whether a small change of this heading can bring roll into resonance."""
    return bool(_RESONANT_DEG[0] <= folded(heading_deg) <= _RESONANT_DEG[1])


def goes_all_round(headings_deg: Sequence[float], symmetric: bool) -> bool:
    """Whether the headings, with their mirror images if `symmetric`, leave no wide sector out."""
    own = np.array(headings_deg)
    circle = np.unique((np.append(own, -own) if symmetric else own) % 360)
    return bool(np.diff(circle, append=circle[0] + 360).max() <= _WIDEST_STEP_DEG + 1e-9)


def unstudied_headings(headings_deg: Sequence[float], symmetric: bool) -> list[float]:
    """The headings of the fine grid that lie between a study's own, if those go all round."""
    if not goes_all_round(headings_deg, symmetric):
        return []
    if symmetric:
        return list(np.setdiff1d(_LADDER_DEG, folded(headings_deg).round(9)).tolist())
    circle = np.append(_LADDER_DEG, -_LADDER_DEG) % 360
    return list(np.setdiff1d(circle, np.array(headings_deg) % 360).tolist())


def _headings_on_courses(spec: StudySpec, climate: Climate, symmetric: bool) -> list[float]:
    """The headings, besides the study's own, on either side of each of the climate's seas."""
    parts, _, direction = climate.wave_systems(1.0)
    directions = np.unique(direction[parts * climate.hs_high[:, None] >= LEAST_HS])
    relative = np.concatenate([relative_heading(directions, course) for course in spec.course_deg])
    own = np.array(spec.headings_deg)
    circle = np.unique(np.concatenate([own, -own, _LADDER_DEG, -_LADDER_DEG]) % 360)
    around = between(circle, relative)
    needed = circle if np.isnan(relative).any() else circle[np.append(around.before, around.after)]
    if symmetric:
        return list(np.setdiff1d(folded(needed).round(9), folded(own).round(9))[::-1].tolist())
    return list(np.setdiff1d(needed, own % 360).tolist())


class Between(NamedTuple):
    """The indices of the study's headings on either side of each sea; -1 if it has no direction.

    Both are the same for a sea that comes at one of them.
    """

    before: np.ndarray
    after: np.ndarray
    share: Array  # the fraction of the way from `before` to `after`
    close: np.ndarray  # whether they are a short step apart, where a limit may change abruptly

    @classmethod
    def at(cls, index: int, shape: tuple[int, ...]) -> "Between":
        """The same heading for every sea."""
        return cls(*(np.broadcast_to(value, shape) for value in (index, index, 0.0, True)))


def between(headings_deg: Sequence[float] | Array, relative_deg: Array) -> Between:
    """Locate relative wave headings among a study's headings.

    Each of the study's headings also stands for its mirror image, unless the study has that too.
    """
    own = np.array(headings_deg)
    angles, first = np.unique((np.append(own, -own) % 360).round(9), return_index=True)
    angles = np.concatenate([angles[-1:] - 360, angles, angles[:1] + 360])
    indices = np.concatenate([first[-1:], first, first[:1]]) % len(own)
    place = np.interp(np.nan_to_num(relative_deg) % 360, angles, np.arange(len(angles))).round(6)
    before, after = (
        np.where(np.isnan(relative_deg), -1, indices[side(place).astype(int)])
        for side in (np.floor, np.ceil)
    )
    steps = np.append(np.diff(angles), 0.0)[place.astype(int)]
    return Between(before, after, place % 1, steps <= _CLOSE_DEG)
