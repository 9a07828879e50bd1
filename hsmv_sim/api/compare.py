"""Comparing runs and measured records side by side."""

import contextvars
import math
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hsmv_sim.api.post import FileOrResult, listed, pins_of, post, question_of
from hsmv_sim.api.run_result import RunResult, judge_histories
from hsmv_sim.assess.schema import unit_of
from hsmv_sim.assess.wording import measure, place
from hsmv_sim.diagnostics import InputError, ValidityWarning, collect, note, warn
from hsmv_sim.display import Card, Displayed, counted, number, shown_unit
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.formats.stored.run_reader import StoredRun, open_run
from hsmv_sim.parts.base.summary import reporters
from hsmv_sim.postprocess.differences import Difference, input_differences, same_waves
from hsmv_sim.postprocess.subject import is_stored

Json = dict[str, Any]

NEGLIGIBLE = 5e-5  # a smaller value is rounding noise, so no change is computed from it
LONGEST_LABEL = 16
_WAVE_KEYS = ("kind", "sea", "seed", "depth_m")
_WEATHER_KEYS = ("weather", "weather_checksum", "stored_departure", "seas_met")
AT_POINTS = (("acc_z", "rms"), ("acc_z", "weighted_rms"), ("acc_y", "rms"), ("acc_z", "msdv"))
FURTHER = ("running", *reporters())  # the keys of a run's result whose numbers are compared


@dataclass(frozen=True, repr=False)
class CompareResult(Displayed):
    """Runs side by side, in the order given. Changes are counted from the first."""

    runs: tuple[RunResult, ...]
    labels: tuple[str, ...]  # the files' names where short and distinct, else "run 1", ...
    inputs: tuple[Difference, ...]
    same_waves: bool
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    def to_dict(self) -> Json:
        """The result as `--json` prints it. Each list of values has one, or None, for each run."""
        results = [run.to_dict() for run in self.runs]
        own = (
            "file",
            "simulated_s",
            "complete",
            "outcome",
            "verdict",
            "reasons",
            "passed",
            "governing",
            "notes",
        )
        return {
            "runs": [
                {"label": label, **{key: result[key] for key in own}}
                for label, result in zip(self.labels, results, strict=True)
            ],
            "same_waves": self.same_waves,
            "inputs": [{"key": each.key, "values": list(each.values)} for each in self.inputs],
            "motion": {
                name: {"rms": _statistic(signals, name, "rms")}
                for name, signals in _aligned([result["motion"] for result in results]).items()
            },
            "points": {
                name: _point(points)
                for name, points in _aligned([result["points"] for result in results]).items()
            },
            "criteria": [
                _criterion(found)
                for found in _aligned([_keyed(result["criteria"]) for result in results]).values()
            ],
            **{key: _further([result.get(key) for result in results]) for key in FURTHER},
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def _card(self) -> Card:
        found = self.to_dict()
        rows: list[Any] = [("verdict", *(run.verdict for run in self.runs))]
        rows += [(each.key, *map(_shown_input, each.values)) for each in self.inputs[:4]]
        measures = {measure(name, "rms"): own["rms"] for name, own in found["motion"].items()}
        measures |= {
            f"{measure('acc_z', 'rms')} {place(n)}": own["acc_z"]["rms"]
            for n, own in found["points"].items()
        }
        for name, row in measures.items():
            if any(abs(value or 0.0) >= NEGLIGIBLE for value in row["values"]):
                changes = ["", *(f" ({c:+z.0f} %)" if c else "" for c in row["change_percent"][1:])]
                cells = (number(v) + c for v, c in zip(row["values"], changes, strict=True))
                rows.append((f"{name}, {shown_unit(row['unit'])}", *cells))
        passed = sum(run.verdict == "pass" for run in self.runs)
        headline = (
            f"{passed} of {len(self.runs)} runs pass; {counted(len(self.inputs), 'difference')} in "
            f"the inputs; {'the same' if self.same_waves else 'NOT the same'} waves"
        )
        return Card(headline, ("", *self.labels), rows)


def _shown_input(value: Any) -> str:
    return "–" if value is None else "given" if isinstance(value, dict) else f"{value!s:.40}"


def compare(
    files: Iterable[FileOrResult],
    *,
    sensor_at: str = "cog",
    record: Mapping[str, Any] | None = None,
) -> CompareResult:
    """Set runs and measured records side by side, and warn if the runs met different waves.

    files : stored runs, records, or results of `run`, `post` and `voyage`, in any mixture. A
        result keeps the window, the points and the criteria by which it was judged.
    sensor_at : the point of the runs at which the records were measured.
    record : as in `post`.
    """
    items = listed(files)
    if len(items) < 2:
        raise InputError(
            f"A comparison needs two or more stored runs, and got {len(items)}. "
            "`hsmv run RUN.toml --set KEY=VALUE -o OTHER.h5` makes a variant."
        )
    pins = [pins_of(item) for item in items]
    paths = [own[0].path for own in pins]
    labels = _labels(paths)
    with collect() as messages:
        with ExitStack() as stack:
            pools = [_open_runs(own, stack) for own in pins]
            stored = [pool[0] if pool else None for pool in pools]
            runs_alone = [run for run in stored if run is not None]
            inputs = input_differences(runs_alone) if len(runs_alone) > 1 else []
            same = None not in stored and _check_waves(pools, labels, inputs)
            for label, run in zip(labels, stored, strict=True):
                if run and "voyage" in run.attributes and not run.simulated_s:
                    warn(
                        f"{label} is a voyage of which no sailing was simulated in full, so it has "
                        "no history to compare. [[variant]] sets timetables side by side."
                    )
        if None in stored:
            inputs = _with_records(inputs, stored, paths)
            runs = _beside_trials(items, [run is None for run in stored], sensor_at, record)
        else:
            runs = tuple(map(_post_quietly, items))
        for text in dict.fromkeys(text for run in runs for text in run.warnings):
            whose = [name for name, run in zip(labels, runs, strict=True) if text in run.warnings]
            warn(f"{', '.join(whose)}: {text}")
        _note_free_running(runs, labels)
        if len({run.assessment.exposure_h for run in runs}) > 1:
            warn("The doses are for different times on board. Give every run the same exposure_h.")
    return CompareResult(
        runs, labels, tuple(inputs), same, tuple(messages.warnings), tuple(messages.notes)
    )


def _note_free_running(runs: Sequence[RunResult], labels: Sequence[str]) -> None:
    """Say what cannot be compared where a vessel ran free."""
    free = [label for label, run in zip(labels, runs, strict=True) if run.free_running]
    simulated = (label for label, run in zip(labels, runs, strict=True) if run.running)
    held = ", ".join(label for label in simulated if label not in free)
    others = f", and {held} on a held path" if held else ""
    if free:
        note(
            f"{', '.join(free)} ran free{others}. In free running, surge and sway "
            "drift and have no RMS, and the vessel's own track decides which waves it meets, so "
            "small changes may be chance."
        )


def _open_runs(pins: Sequence[Pin], stack: ExitStack) -> list[StoredRun]:
    """Open a run, or each of several pooled runs. A measured record gives none."""
    contents = (pin.content() for pin in pins)
    return [stack.enter_context(open_run(each)) for each in contents if is_stored(each)]


def _labels(paths: Sequence[Path | None]) -> tuple[str, ...]:
    files = [path for path in paths if path]
    for names in ([path.stem for path in files], [path.parent.name for path in files]):
        if len(set(names)) == len(paths) and max(map(len, names)) <= LONGEST_LABEL:
            return tuple(names)
    return tuple(f"run {i + 1}" for i in range(len(paths)))


def _with_records(
    inputs: Sequence[Difference], stored: Sequence[StoredRun | None], paths: Sequence[Path | None]
) -> list[Difference]:
    """Extend the runs' differences with a column for each record, whose inputs are unknown."""
    warn(
        "A measured record does not say in which sea, at which speed or in which vessel it was "
        "made. The changes include whatever differs in those, so check them against the trial."
    )
    sources = (
        f"record {path.name}" if path and not run else "simulation"
        for run, path in zip(stored, paths, strict=True)
    )
    found = [Difference("source", tuple(sources))]
    for each in inputs:
        values = iter(each.values)
        found.append(Difference(each.key, tuple(next(values) if run else None for run in stored)))
    return found


def _beside_trials(
    items: Sequence[FileOrResult],
    measured: Sequence[bool],
    sensor_at: str,
    record: Mapping[str, Any] | None,
) -> tuple[RunResult, ...]:
    """Judge the records by the first run's criteria, with their sensor at the point `sensor_at`."""
    runs = {n: _post_quietly(item) for n, item in enumerate(items) if not measured[n]}
    keys: dict[str, Any] = {"record": record or None}
    if runs:
        with next(iter(runs.values()))._opened() as first:
            points = {point.name: point for point in first.points}
            if sensor_at not in points:
                raise InputError(
                    f"--sensor-at {sensor_at}: {first.runs[0].path} has only the points "
                    f"{', '.join(points)}."
                )
            keys |= {"criteria": first.judging.built_in, "exposure_h": first.judging.exposure_h}
            keys |= {"role": points[sensor_at].role, "category": first.record.category}
            keys["activity"] = points[sensor_at].activity or first.judging.activity
        note(f"The records stand beside the point {sensor_at!r}; --sensor-at names another.")
    found = []
    for n, item in enumerate(items):
        run = runs.get(n) or _post_quietly(item, **keys)
        if runs and measured[n]:
            judged = run.assessment
            summary = replace(judged.summary, points={sensor_at: judged.summary.points["sensor"]})
            own = tuple(replace(c, point=sensor_at) for c in judged.criteria if c.point == "sensor")
            run = replace(run, assessment=replace(judged, summary=summary, criteria=own))
        found.append(run)
    return tuple(found)


def _post_quietly(item: FileOrResult, **keys: Any) -> RunResult:
    """Judge one item without raising its warnings, so that they can be given with its label."""
    if isinstance(item, RunResult) and not keys:
        return item
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        run = contextvars.Context().run
        if not keys:  # Of a timetable, only the sailing whose histories are stored is compared.
            return run(judge_histories, pins_of(item), question_of(item))
        result: RunResult = run(post, item, **keys)
    return result


def _check_waves(
    pools: list[list[StoredRun]], labels: Sequence[str], inputs: list[Difference]
) -> bool:
    """Return whether all met the waves of the first, and warn if not."""
    first = pools[0]
    others = [
        i
        for i, pool in enumerate(pools)
        if len(pool) != len(first) or not all(map(same_waves, first, pool))
    ]
    if others:
        keys = _WAVE_KEYS + _WEATHER_KEYS
        causes = [each.key for each in inputs if each.key.split(".")[0] in keys]
        cause = f": the runs differ in {', '.join(causes)}" if causes else ""
        warn(
            f"{', '.join(labels[i] for i in others)} did not meet the waves of {labels[0]}{cause}. "
            "The changes include that of the waves. To compare designs, give every run the same "
            "[sea] or weather, seed and depth_m."
        )
    elif (len(first[0].waves) or not first[0].record.regular) and any(
        each.key in ("speed_kn", "power_kw", "duration_s") for each in inputs
    ):
        note("The waves are the same, but another speed or duration meets another stretch of them.")
    return not others


def _aligned(tables: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    """For each key of any of `tables`, its value in each of them, or None."""
    keys = dict.fromkeys(key for table in tables for key in table)
    return {key: [table.get(key) for table in tables] for key in keys}


def _row(values: list[float | None]) -> Json:
    first = values[0]
    changes = [
        None
        if value is None or first is None or abs(first) < NEGLIGIBLE
        else 100 * (value - first) / abs(first)
        for value in values
    ]
    return {"values": values, "change_percent": changes}


def _statistic(signals: list[Json | None], quantity: str, statistic: str) -> Json:
    values = [signal.get(statistic) if signal else None for signal in signals]
    return {"unit": unit_of(quantity, statistic), **_row(values)}


def _point(points: list[Json | None]) -> Json:
    rows: Json = {}
    for quantity, statistic in AT_POINTS:
        signals = [point.get(quantity) if point else None for point in points]
        rows.setdefault(quantity, {})[statistic] = _statistic(signals, quantity, statistic)
    return rows


def _keyed(criteria: list[Json]) -> dict[tuple[Any, ...], Json]:
    """Key each criterion by what it limits, and by a count, since that may have several limits."""
    counts: Counter[tuple[Any, ...]] = Counter()
    keyed = {}
    for criterion in criteria:
        key = (criterion["name"], criterion["point"], criterion["unit"])
        counts[key] += 1
        keyed[*key, counts[key]] = criterion
    return keyed


def _criterion(found: list[Json | None]) -> Json:
    def each(key: str) -> list[Any]:
        return [criterion[key] if criterion else None for criterion in found]

    first = next(criterion for criterion in found if criterion)
    return {
        **{key: first[key] for key in ("name", "point", "unit")},
        **_row(each("value")),
        "limits": each("limit"),
        "passed": each("passed"),
        "settled": each("settled"),
        "applies": [criterion is not None for criterion in found],
    }


def _further(items: list[Any]) -> Json:
    numbers = _aligned([dict(_numbers(item)) for item in items])
    return {key: _row(values) for key, values in numbers.items()}


def _numbers(item: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, float]]:
    """The numbers within `item` by dotted key; in a list, by each entry's name or n."""
    if isinstance(item, Mapping):
        for key, value in item.items():
            yield from _numbers(value, (*path, str(key)))
    elif isinstance(item, list | tuple):
        for n, value in enumerate(item, start=1):
            name = value.get("name") if isinstance(value, Mapping) else None
            yield from _numbers(value, (*path, str(name or n)))
    elif isinstance(item, int | float) and not isinstance(item, bool) and math.isfinite(item):
        yield ".".join(path), item
