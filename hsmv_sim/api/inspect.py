"""Identifying a data file, and reporting how it is read."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hsmv_sim import diagnostics
from hsmv_sim.api.descriptions import describe
from hsmv_sim.api.hull_description import describe_hull, hull_alone
from hsmv_sim.display import Card, Displayed, counted, number


@dataclass(frozen=True, repr=False)
class InspectResult(Displayed):
    """The kind of a data file and its main figures. Each of `fields` is also an attribute."""

    # hull | record | resistance | route | scatter | wave-series | spectrum | run | study | voyage
    kind: str
    file: str
    fields: dict[str, Any]
    warnings: list[str]
    notes: list[str]

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["fields"][name]
        except KeyError:
            raise AttributeError(name) from None

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON types, as `--json` prints it."""
        messages = {"warnings": self.warnings, "notes": self.notes}
        return {"kind": self.kind, "file": self.file, **self.fields, **messages}

    def _card(self) -> Card:
        rows = [(key, _brief(value)) for key, value in self.fields.items()]
        return Card(f"{self.kind}, {Path(self.file).name}", ("quantity", "value"), rows)


def _brief(value: Any) -> str:
    if not isinstance(value, list | dict):
        return number(value) if isinstance(value, float | None) else str(value)
    flat = isinstance(value, list) and not any(isinstance(each, list | dict) for each in value)
    return (
        ", ".join(map(_brief, value))
        if flat and 0 < len(value) <= 4
        else counted(len(value), "item")
    )


def inspect(
    file: str | Path,
    *,
    unit: str | None = None,
    up_axis: str | None = None,
    bow_axis: str | None = None,
    draught_m: float | None = None,
    hull: Mapping[str, Any] | None = None,
    record: Mapping[str, Any] | None = None,
    waves: Mapping[str, Any] | None = None,
    route_name: str | None = None,
    map: Mapping[str, str] | None = None,
) -> InspectResult:
    """Identify a hull, a record, a route, a file of waves or a stored result, and describe it.

    unit, up_axis, bow_axis : how a hull file or a measured record is read.
    draught_m : a hull's draught above its baseline. It decides which decks and fittings are dry.
    hull : further keys of `[[hull]]`, as {"half": True}.
    record : as in `post`.
    waves : the keys of a study that say how its climate is read, as {"station": 2}.
    route_name : the route to describe, if the file holds several.
    map : the column or variable of each quantity, with any unit, as {"hs": "Height in ft"}.
    """
    if not isinstance(file, str | os.PathLike):
        raise diagnostics.InputError(
            "inspect reads a data file, so give its path. For a vessel, use `hydrostatics`."
        )
    path = Path(file)
    if path.suffix.lower() == ".toml":
        raise diagnostics.InputError(
            f"{path} is not a data file. For a vessel file, use `hsmv hydrostatics`."
        )
    axes = {"unit": unit, "up_axis": up_axis, "bow_axis": bow_axis}
    given = {key: value for key, value in axes.items() if value is not None}
    with diagnostics.collect() as messages:
        found = describe(
            path,
            {**given, **(record or {})},
            waves or {},
            route_name,
            map or {},
            bool(hull or draught_m),
        )
        keys = {**given, **({"map": dict(map)} if map else {}), **(hull or {})}
        kind, fields = found or ("hull", describe_hull(hull_alone(path, keys, draught_m)))
    return InspectResult(kind, str(path), fields, messages.warnings, messages.notes)
