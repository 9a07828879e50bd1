"""Tables with a leg in each row, from one position to another; and waypoints' numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.formats.quantities.choice import PASS_OVER, Choice
from hsmv_sim.formats.quantities.headings import Label, recognise, split_words
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.routes.found import FoundRoute, apart, in_space, planned
from hsmv_sim.formats.routes.tracks import Fixes
from hsmv_sim.formats.tables.columns import Columns

_ENDS = (
    {"from", "start", "begin", "dep", "departure", "origin"},
    {"to", "end", "finish", "arr", "arrival", "dest", "destination"},
)
_NUMBERING = re.compile(r"(?i)((waypoint|wpt?|point|pt|leg)[\W_]*)?(no|nr|num|number|#)?\W*")
_JOINED = 200.0  # m; positions that are rounded to a tenth of a minute may differ by as much
_ALIKE = 0.01  # two orders whose lengths differ by less than this share are equally likely


def names_positions(headings: Sequence[str]) -> bool:
    """Whether headings name a latitude and a longitude, of points or of the ends of legs."""
    return _names_points(headings) or bool(leg_columns(headings))


def _names_points(headings: Sequence[str]) -> bool:
    found = (recognise(Label(heading), group("position")) for heading in headings)
    return {"latitude", "longitude"} <= {match.key for match in found if match}


def leg_columns(headings: Sequence[str]) -> list[dict[str, int]]:
    """The columns of the legs' starts and of their ends, by quantity; none in other tables."""
    ends: list[dict[str, int]] = [{}, {}]
    for column, words in enumerate(map(split_words, headings[:200])):
        for own, marks in zip(ends, _ENDS, strict=True):
            if marks & set(words):
                rest = " ".join(word for word in words if word not in marks) or "name"
                match = recognise(Label(rest), group("position", "routes"))
                if match and match.key in ("latitude", "longitude", "name"):
                    own.setdefault(match.key, column)
    placed = all({"latitude", "longitude"} <= own.keys() for own in ends)
    others = [own for n, own in enumerate(headings) if all(n not in end.values() for end in ends)]
    return ends if placed and not _names_points(others) else []


def of_legs(table: Columns, name: str, rows: np.ndarray, starts: Fixes, ends: Fixes) -> FoundRoute:
    """The route along the legs in some rows of a table. Each must start where the last ended."""
    last = ends.waypoints(np.arange(len(rows)) == len(rows) - 1)
    route = planned(table.path, name, [*starts.waypoints(np.ones(len(rows), bool)), *last])
    reached, left = (in_space(own.latitude, own.longitude) for own in (ends, starts))
    if (gaps := np.flatnonzero(apart(reached[:-1], left[1:]) > _JOINED)).size:
        message = (
            "this leg does not start where the one before it ends. Add the leg between them, or "
            'tell separate routes apart in a column headed "Route".'
        )
        return replace(route, refusal=str(table.error(rows[gaps[0] + 1], message)))
    return route


def numbering(table: Columns, choice: Choice) -> int | None:
    """A column such as "WP No", whose numbers may be the order of sailing or only names."""
    if "order" in choice or choice.mapping.get("order"):
        return None
    taken = {column for key, column in choice.columns.items() if key != "name"}
    for column, heading in enumerate(table.names):
        is_headed = heading and column not in taken and _NUMBERING.fullmatch(heading)
        if is_headed and all(re.fullmatch(r"\d+", cell) for cell in table.texts(column)):
            return column
    return None


def follows_numbers(places: Array, numbers: Array) -> bool | None:
    """Whether points (n, 3) are sailed by their numbers, and not as listed; None if in doubt.

    Rows that were sorted by something else zigzag, and so do the numbers of a plotter's store of
    marks. The shorter way is therefore the route.
    """
    listed, numbered = (
        np.nansum(apart(own[1:], own[:-1])) for own in (places, places[np.argsort(numbers)])
    )
    return bool(numbered < listed) if abs(numbered - listed) > _ALIKE * listed else None


def doubt_of_order(choice: Choice, column: int) -> str:
    lines = (choice.mapping.line("order", own) for own in (choice.name(column), PASS_OVER))
    return (
        f"The rows are not in the order of {choice.name(column)!r}. To sail by those numbers, give "
        f"{next(lines)}; to sail as listed, {next(lines)}."
    )
