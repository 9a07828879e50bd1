"""Telling apart the ships, tracks or routes that share one table."""

from collections import defaultdict
from itertools import groupby

import numpy as np

from hsmv_sim.formats.quantities.choice import Choice
from hsmv_sim.formats.quantities.headings import Evidence, split_words
from hsmv_sim.formats.tables.columns import Columns

_NO_NAME = ("0", "unknown", "undefined", "imo0000000", "nan", "null", "n/a", "none")


def _texts(table: Columns, choice: Choice, key: str) -> list[str]:
    """A column of names, blank where it has none."""
    if key not in choice:
        return [""] * len(table)
    cells = table.texts(choice.columns[key])
    blank = {own for own in set(cells) if own.lower() in _NO_NAME}
    return ["" if cell in blank else cell for cell in cells]


def settle_names(table: Columns, choice: Choice, places: np.ndarray, is_timed: bool) -> None:
    """Tell the name of a ship or a track, which many places share, from that of a waypoint."""

    def is_shared(key: str) -> bool:
        names, seen = _texts(table, choice, key), defaultdict(set)
        for name, place in zip(names, places.tolist(), strict=True):
            seen[name].add(place)
        several = [len(own) for name, own in seen.items() if name and len(own) > 1]
        if is_timed and len(several) > 1:  # among many ships, some are heard once, or lie still
            return 3 * sum(several) > 2 * sum(map(len, seen.values()))
        # Without times, each route's rows stand together.
        return len(several) == len(seen) == len(list(groupby(names)))

    def is_open(key: str) -> bool:
        return key in choice and choice.matches[key].evidence < Evidence.MAPPED

    if is_open("track"):
        vague = choice.matches["track"].evidence is Evidence.WEAK
        if (vague and ("ship" in choice or "ship_name" in choice)) or not is_shared("track"):
            choice.drop("track")
    if is_open("name") and "ship_name" not in choice and not names_waypoints(choice):
        if "ship" in choice:
            pairs = zip(_texts(table, choice, "ship"), _texts(table, choice, "name"), strict=True)
            named = {pair for pair in pairs if pair[1]}
            of_ships = len(named) < 1.5 * len({ship for ship, _ in named})  # a few are renamed
        else:
            of_ships = False
        if of_ships or is_shared("name"):
            choice.rename("name", "ship_name")


def names_waypoints(choice: Choice) -> bool:
    """Whether the heading of the names says that they are waypoints."""
    words = split_words(choice.labels[choice.columns["name"]].name) if "name" in choice else ()
    return bool({"waypoint", "wp", "wpt"} & set(words))


def rows_by_ship(table: Columns, choice: Choice) -> list[tuple[tuple[str, ...], np.ndarray]]:
    """The names and the rows of each ship's track."""
    ships, names, tracks = (_texts(table, choice, key) for key in ("ship", "ship_name", "track"))
    keys = [ship or name for ship, name in zip(ships, names, strict=True)]
    rows = defaultdict(list)
    for n, key in enumerate(zip(_filled(keys), _filled(tracks), strict=True)):
        rows[key].append(n)
    found = []
    for (ship, track), own in rows.items():
        name = next(filter(None, (names[n] for n in own)), "")
        found.append((tuple(dict.fromkeys(filter(None, (ship, name, track)))), np.array(own)))
    return found


def _filled(names: list[str]) -> list[str]:
    """Names with their blanks filled, if there is only one, or if each heads its own rows."""
    given = list(filter(None, names))
    if len(set(given)) == 1:
        return given[:1] * len(names)
    if len(given) > len(set(given)):
        return names
    above = ""
    return [above := name or above for name in names]
