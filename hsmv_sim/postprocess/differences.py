"""How the inputs and the waves of stored runs differ."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from hsmv_sim.cache import digest
from hsmv_sim.formats.stored.run_reader import StoredRun
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.formats.toml.settings import join_key
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.vessel import Vessel

ROUNDING = 1e-9  # the relative difference between machines that still counts as equal
# These keys decide which part of a weather file is read, and so they change its checksum.
_CHOOSING_THE_WEATHER = (
    "speed_kn", "speeds_kn", "departure", "timetable", "round_trip", "leg", "seas_met",
)  # fmt: skip


@dataclass(frozen=True)
class Difference:
    """An input that differs: its dotted key, and its value in each run or None if it has none."""

    key: str
    values: tuple[Any, ...]


def input_differences(runs: Sequence[StoredRun]) -> list[Difference]:
    """The resolved inputs that are not the same in all `runs`."""
    specs = [run.spec.model_dump(mode="json") for run in runs]
    vessels = [run.vessel.spec.model_dump(mode="json") for run in runs]
    voyages = [_voyage(run) for run in runs]
    if any(voyages):  # A voyage is stored as a run whose sea is only a placeholder.
        for spec, own in zip(specs, voyages, strict=True):
            spec |= {"kind": "run"} if own is None else {"kind": "voyage", "sea": None, **own}
    found = [*_in_tables((), specs), *_in_tables(("vessel",), vessels)]
    if any(each.key.split(".")[0] in _CHOOSING_THE_WEATHER for each in found):
        found = [each for each in found if each.key != "weather_checksum"]
    for name in dict.fromkeys(name for run in runs for name in run.additions):
        if len(set(digests := tuple(run.additions.get(name) for run in runs))) > 1:
            found.append(Difference(f"{name} (checksum)", digests))
    shapes = tuple(_fingerprint(run.vessel) for run in runs)
    if len(set(shapes)) > 1 and all(each["hull"] == vessels[0]["hull"] for each in vessels):
        found.append(Difference("hull shape (checksum)", shapes))
    return found


def same_waves(first: StoredRun, other: StoredRun) -> bool:
    """Whether two runs have the same components, up to the lower of the tops of their bands."""
    ours, theirs = (_voyage(run) for run in (first, other))
    if ours or theirs:  # a voyage stores no components: they follow from its seas and its seed
        seas = [own and (own["seas_met"] or own.get("weather_checksum")) for own in (ours, theirs)]
        return bool(seas[0]) and seas[0] == seas[1] and first.spec.seed == other.spec.seed
    systems = {sum(sea.spectrum != "calm" for sea in run.spec.sea) for run in (first, other)}
    if len(systems) > 1:
        return False
    top = min(run.waves.omega.max(initial=0.0) for run in (first, other)) * (1 + ROUNDING)
    a, b = (_components(run.waves, top) for run in (first, other))
    return a.shape == b.shape and np.allclose(a, b, rtol=ROUNDING, atol=1e-12)


def _seas_met(track: list[dict[str, Any]]) -> str | None:
    """Describe the seas along a track by their range of Hs and a checksum of their sequence."""
    if not track:
        return None
    keys = ("hs_m", "tp_s", "from_deg")
    seas = ([[round(sea[key], 3) for key in keys] for sea in own["seas"]] for own in track)
    checksum = digest([json.dumps([own for own, _ in groupby(seas)])])
    heights = [own["hs_m"] for own in track]
    return f"Hs {min(heights):.3g} to {max(heights):.3g} m (checksum {checksum[:8]})"


def _voyage(run: StoredRun) -> dict[str, Any] | None:
    """The inputs that a stored voyage has beyond a run's, and the seas it met; None for a run."""
    if "voyage" not in run.attributes:
        return None
    stored = json.loads(run.attributes["voyage"])
    departures = stored["variants"][0]["departures"]
    sailing = next((each for each in departures if each.get("stored")), None)
    return {
        **{k: v for k, v in stored.get("inputs", {}).items() if k not in RunSpec.model_fields},
        "distance_nmi": stored["distance_nmi"],
        "stored_departure": sailing and sailing["start"],
        "seas_met": _seas_met((sailing or departures[0])["track"]),
    }


def _components(waves: Waves, top: float) -> np.ndarray:
    """Frequency, wavenumber vector and complex amplitude, (3, n), of the waves up to `top`."""
    kept = waves.select(waves.omega <= top)
    vector = kept.wavenumber * np.exp(1j * kept.heading)
    return np.array([kept.omega, vector, kept.amplitude * np.exp(1j * kept.phase)])


def _fingerprint(vessel: Vessel) -> str:
    outlines = (loop for hull in vessel.lines.hulls for loops in hull.sections for loop in loops)
    return digest(np.round(array, 6) + 0.0 for array in (vessel.lines.x, *outlines))[:8]


def _in_tables(
    path: tuple[str, ...], tables: Sequence[Mapping[str, Any] | None]
) -> Iterator[Difference]:
    """The differences within a table. One that some runs lack is also a difference as a whole."""
    if None in tables:
        yield Difference(join_key(path), tuple(tables))
    given = [table for table in tables if table is not None]
    for key in dict.fromkeys(key for table in given for key in table):
        values = [None if table is None else table.get(key) for table in tables]
        if all(_equal(table.get(key), given[0].get(key)) for table in given):
            continue
        here = (*path, key)
        if all(value is None or isinstance(value, dict) for value in values):
            yield from _in_tables(here, values)
        elif all(value is None or _is_tables(value) for value in values):
            yield from _in_lists(here, [value or [] for value in values])
        else:
            yield Difference(join_key(here), tuple(values))


def _in_lists(path: tuple[str, ...], lists: list[list[dict[str, Any]]]) -> Iterator[Difference]:
    if all(len(entries) == 1 for entries in lists):
        return _in_tables(path, [entries[0] for entries in lists])
    return _in_tables(path, [_by_name(entries) for entries in lists])


def _by_name(entries: list[dict[str, Any]]) -> dict[str, Any]:
    names = [entry.get("name") for entry in entries]
    return {
        name if name and names.count(name) == 1 else str(number): entry
        for number, (name, entry) in enumerate(zip(names, entries, strict=True), start=1)
    }


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _equal(a: Any, b: Any) -> bool:
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_equal, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return abs(a - b) <= ROUNDING * max(abs(a), abs(b))
    return bool(a == b)
