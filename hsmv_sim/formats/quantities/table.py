"""The one table of quantities, loaded from `table.toml`, whose head explains its keys."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from math import inf
from typing import Any

# The prefixes of the wave systems. A plain swell is all the swell, or the only one given.
SYSTEMS = {
    "sea_": "wind sea",
    "swell_": "swell",
    "swell1_": "first swell",
    "swell2_": "second swell",
    "swell3_": "third swell",
    "swell4_": "fourth swell",
    "swell5_": "fifth swell",
}


@dataclass(frozen=True, eq=False)
class Quantity:
    key: str
    label: str
    dimension: str = ""
    unit: str | None = None
    range: Sequence[float] = (-inf, inf)
    symbols: str = ""
    names: Sequence[str] = ()
    weak: Sequence[str] = ()
    also: str = ""
    standard: str = ""
    sense: str | None = None
    defined: str = ""
    systems: bool = False
    exact: bool = False

    @property
    def is_direction(self) -> bool:
        """Whether it is the direction of a flow, which is either "from" or "to"."""
        return self.key.endswith("direction")


def _joined(table: dict[str, Any]) -> dict[str, Any]:
    """A table with the patterns that run over several lines put on one."""
    return {k: re.sub(r"\n", "", v) if isinstance(v, str) else v for k, v in table.items()}


_TABLE = tomllib.loads(files(__package__).joinpath("table.toml").read_text(encoding="utf-8"))
WORDS = _joined(_TABLE.pop("words"))
_GROUPS = {
    group: tuple(Quantity(key, **_joined(own)) for key, own in entries.items())
    for group, entries in _TABLE.items()
}
QUANTITIES = {quantity.key: quantity for group in _GROUPS.values() for quantity in group}


def group(*names: str) -> tuple[Quantity, ...]:
    """The quantities under some of the table's headings, such as "common" and "waves"."""
    return tuple(quantity for name in names for quantity in _GROUPS[name])


def keyed(quantities: Sequence[Quantity]) -> dict[str, Quantity]:
    """Some quantities by key, and again by the key of each wave system that has them."""
    own = {quantity.key: quantity for quantity in quantities}
    return own | {prefix + q.key: q for prefix in SYSTEMS for q in quantities if q.systems}
