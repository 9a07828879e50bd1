"""Opening the time histories that `post` judges: those of stored runs or a measured record."""

import io
import math
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import h5py
import numpy as np

from hsmv_sim.assess.channel import spans
from hsmv_sim.assess.criterion import LOSSES
from hsmv_sim.assess.record import (
    Derived,
    Joined,
    PointRecord,
    Record,
    Series,
    Window,
    free_running_series,
)
from hsmv_sim.assess.schema import ACCELERATIONS, JudgingSpec
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import Doubt, Finding, InputError, note, warn
from hsmv_sim.dynamics.held_path import linear_findings, track_findings
from hsmv_sim.formats import archive
from hsmv_sim.formats.records.motion_record import RecordOptions, read_record
from hsmv_sim.formats.stored.in_memory import Image, Stored
from hsmv_sim.formats.stored.run_layout import quantity
from hsmv_sim.formats.stored.run_reader import StoredRun, open_run
from hsmv_sim.formats.text import first_bytes
from hsmv_sim.parts.base.summary import Quantity
from hsmv_sim.parts.free_running.events import has_run_free
from hsmv_sim.postprocess.differences import input_differences
from hsmv_sim.postprocess.question import Question
from hsmv_sim.postprocess.spells import free_spells
from hsmv_sim.vessel.schema import PointSpec

_AT_POINTS = (*ACCELERATIONS, "relative_elevation", "relative_velocity")
_NOT_RECORDS = (".h5", ".hdf5", ".nc", ".toml")
_CAPSIZING_DEG = 45.0  # the roll or pitch beyond which a yaw may be caused by the capsize itself
_BLOCK = 2**15  # samples that are read at once


@dataclass(frozen=True, eq=False)
class Subject:
    """The time histories to judge, cut to the window and with any added points.

    The series can be read only inside `open_subject`. Pooled runs are joined end to end in them.
    """

    name: str  # the vessel's name, or that of a record's file
    record: Record
    judging: JudgingSpec
    series: Mapping[str, Series]  # by their names in a run file, without "time"
    points: Sequence[PointSpec]
    runs: Sequence[StoredRun]  # empty for a measured record
    first: int  # the sample at which the window starts, in each run

    @property
    def samples(self) -> int:
        return len(next(iter(self.series.values()), ()))

    @property
    def free_spells(self) -> list[tuple[int, dict[str, Series]]]:
        """The first sample and the series of each spell of a voyage in which it ran free."""
        return (
            list(free_spells(self.runs[0].attributes, self.series, self.first)) if self.runs else []
        )

    def quantity(self, name: str) -> Quantity:
        """Return the unit and the label of a series."""
        stored = self.runs[0].series if self.runs else {}
        return stored[name].quantity if name in stored else quantity(name)

    def times(self, start: int, stop: int) -> np.ndarray:
        numbers = self.first + np.arange(start, min(stop, self.samples))
        return numbers * (1 / self.record.sample_rate_hz)  # rounded as a run stores them


def is_stored(path: Stored) -> bool:
    """Whether a file is to be opened as a stored result, and not read as a table."""
    if isinstance(path, Image) or not archive.exists(path) or path.suffix.lower() in _NOT_RECORDS:
        return True
    return first_bytes(path, 4) == b"\x89HDF"


@contextmanager
def open_subject(files: Sequence[Stored], question: Question) -> Iterator[Subject]:
    if not all(map(is_stored, files)):
        if len(files) > 1:
            raise InputError("Only stored runs can be pooled. Give one record, or use `compare`.")
        yield _measured(Path(str(files[0])), question)
        return
    if question.role or question.record != RecordOptions():
        raise InputError(f"{files[0]} is a stored run. Leave out the options for measured records.")
    with ExitStack() as stack:
        runs = [stack.enter_context(open_run(file)) for file in files]
        _check_pool(runs)
        points = _points(runs[0], question)
        parts = [_series(run, question, stack) for run in runs]
        series: dict[str, Series] = dict(parts[0])
        if len(runs) > 1:
            series = {name: Joined([part[name] for part in parts]) for name in parts[0]}
        first = math.ceil(question.from_s * runs[0].record.sample_rate_hz - 1e-6)
        is_voyage, stored = "voyage" in runs[0].attributes, runs[0].attributes
        free = any(free_spells(stored, series, first)) if is_voyage else has_run_free(series)
        worst = max((run.record for run in runs), key=lambda record: record.outcome != "finished")
        record = replace(
            worst,
            wave=series.get("wave/elevation"),
            motions={name: series[f"motion/{name}"] for name in MOTIONS if name in worst.motions},
            points=[_point_record(point, series) for point in points],
            turning={name: series[f"motion/acceleration/{name}"] for name in worst.turning},
            free_running={} if is_voyage else free_running_series(series),
            joins=np.cumsum([len(next(iter(part.values()), ())) for part in parts])[:-1].tolist(),
            category=question.category or worst.category,
            findings=(
                *(each for run in runs for each in run.record.findings),
                *_findings_in_motions(runs[0], series),
            ),
            doubts=[each for run in runs for each in run.record.doubts],
            drifting={"surge", "sway"} - set(worst.restrained) if free else (),
        )
        name, judging = str(runs[0].vessel.spec.name), question.judging(runs[0].spec)
        yield Subject(name, record, judging, series, points, runs, first)


def _findings_in_motions(run: StoredRun, series: Mapping[str, Series]) -> tuple[Finding, ...]:
    """Findings that bar a pass: a yaw, surge or heel too large for the simulation to hold."""
    if "voyage" in run.attributes:  # The limits depend on the speed, and a voyage has many.
        return ()
    if has_run_free(series):
        return ()
    end = len(series.get("motion/yaw", ()))
    if run.record.outcome in LOSSES:  # Only the motions before the vessel was lost count.
        end = min(
            _first_beyond(series.get(f"motion/{n}"), _CAPSIZING_DEG) for n in ("roll", "pitch")
        )

    def largest(name: str) -> float:
        own = series.get(f"motion/{name}", np.empty(0))
        parts = spans(0, min(end, len(own)), _BLOCK)
        return float(max((np.abs(own[start:stop]).max() for start, stop in parts), default=0.0))

    speed = run.path_pieces[0].speed if run.path_pieces else run.spec.speed
    yaw, surge = np.array([[largest("yaw")], [largest("velocity/surge")]])
    heeled = () if run.spec.nonlinear else linear_findings(max(largest("roll"), largest("pitch")))
    return (*track_findings(yaw, surge, speed, run.vessel.length), *heeled)


def _first_beyond(series: Series | None, level: float) -> int:
    """The number of samples before the first whose size exceeds `level`."""
    own = np.empty(0) if series is None else series
    for start, stop in spans(0, len(own), _BLOCK):
        if (beyond := np.abs(own[start:stop]) > level).any():
            return start + int(beyond.argmax())
    return len(own)


def _point_record(point: PointSpec, series: Mapping[str, Series]) -> PointRecord:
    own = {name: series.get(f"points/{point.name}/{name}") for name in _AT_POINTS}
    return PointRecord(point.name, point.role, point.activity, **own)


def _points(run: StoredRun, question: Question) -> list[PointSpec]:
    points = list(run.vessel.spec.point)
    for point in question.point:
        if any(point.name == other.name for other in points):
            raise InputError(f"{run.path} has a point {point.name!r} already. Choose another name.")
        if math.dist(point.at_m, run.vessel.cog) > 1.2 * run.vessel.lines.dx.sum():
            warn(f"Point {point.name!r} lies far outside the vessel. Give metres in its own axes.")
        points.append(point)
    return points


def _series(run: StoredRun, question: Question, stack: ExitStack) -> dict[str, Series]:
    series: dict[str, Series] = {name: own for name, own in run.series.items() if name != "time"}
    if has_run_free(series) and "voyage" not in run.attributes:
        series |= _track(run)
    if question.point and series:
        from hsmv_sim.postprocess.added_points import add_points

        scratch = io.BytesIO if isinstance(run.path, Image) else tempfile.TemporaryFile
        store = stack.enter_context(h5py.File(stack.enter_context(scratch()), "w"))
        series |= add_points(run, question.point, store)
    return _windowed(series, run.record.sample_rate_hz, question, run.path)


def _track(run: StoredRun) -> dict[str, Series]:
    """The true position of a vessel that ran free: its straight path plus its surge and sway."""
    speed, along = run.path_pieces[0].speed, (run.series["time"], run.series["motion/surge"])
    return {
        "free_running/x": Derived(lambda time, surge: speed * time + surge, along),
        "free_running/y": run.series["motion/sway"],
    }


def _windowed(
    series: dict[str, Series], rate: float, question: Question, path: Stored
) -> dict[str, Series]:
    if not question.from_s and question.to_s is None:
        return series
    samples = len(next(iter(series.values()), ()))
    start, stop = math.ceil(question.from_s * rate - 1e-6), samples
    if question.to_s is not None:
        stop = math.floor(question.to_s * rate + 1e-6) + 1
    if stop > samples + 1 or stop - start < 2:
        raise InputError(
            f"{path} lasts {max(samples - 1, 0) / rate:.6g} s, and the window does not lie within "
            "that. Change from_s or to_s (--from-s, --to-s)."
        )
    return {name: Window(own, start, min(stop, samples)) for name, own in series.items()}


def _check_pool(runs: Sequence[StoredRun]) -> None:
    """Refuse to pool runs that share a seed, or differ in more than seed, length and criteria."""
    if len(runs) == 1:
        return
    free = ("seed", "duration_s", *JudgingSpec.model_fields)
    keys = [
        each.key
        for each in input_differences(runs)
        if each.key.split(".")[0] not in free and each.key != "vessel"
    ]
    if keys:
        raise InputError(
            f"The runs differ in {', '.join(keys[:5])}, so they cannot be pooled. Use "
            "`compare` to set them side by side."
        )
    if len({run.spec.seed for run in runs}) < len(runs):
        raise InputError("Two of the runs have the same seed. Repeat one with another, as seed=2.")
    if len({has_run_free(run.series) for run in runs if run.simulated_s}) > 1:
        raise InputError(
            "Some of the runs ran free and others on a held path, so they cannot be pooled. Repeat "
            "them all with free_running=true."
        )
    if len({(run.record.sample_rate_hz, *run.series) for run in runs}) > 1:
        step = min(1 / run.record.sample_rate_hz for run in runs)
        raise InputError(
            "The runs differ in their step, or one holds no samples. Repeat them with "
            f"time_step_s={step:g}."
        )
    note(f"{len(runs)} runs are pooled, with seeds {[run.spec.seed for run in runs]}.")


def _measured(path: Path, question: Question) -> Subject:
    if question.point:
        raise InputError(f"{path} is a record of one sensor, so no point can be added to it.")
    read = read_record(path, question.record)
    if question.role is None:
        note("The sensor is judged as a passenger's place. Give --role for another role.")
    point = PointSpec(name="sensor", at_m=(0, 0, 0), role=question.role or "passenger")
    axes = {f"points/sensor/{name}": getattr(read, name) for name in ACCELERATIONS}
    series: dict[str, Series] = {name: own for name, own in axes.items() if own is not None}
    series = _windowed(series, read.sample_rate_hz, question, path)
    faults = [f for f in read.faults if f.shows_within(question.from_s, question.to_s or math.inf)]
    for fault in faults:
        warn(f"{path.name}: {fault.warning}")
    record = Record(
        read.sample_rate_hz,
        points=[_point_record(point, series)],
        category=question.category,
        doubts=[*(Doubt(f.text, f.quantities, f.error) for f in faults), *read.doubts],
        nyquist_hz=read.nyquist_hz,
    )
    first = math.ceil(question.from_s * read.sample_rate_hz - 1e-6)
    hours = len(next(iter(series.values()))) / read.sample_rate_hz / 3600
    return Subject(
        path.name, record, _judging_of_record(question, hours), series, [point], (), first
    )


def _judging_of_record(question: Question, hours: float) -> JudgingSpec:
    """The criteria for a record. By default the exposure is at least the record's length."""
    usual = JudgingSpec().exposure_h
    assumed = max(usual, round(hours, 2))
    judging = question.judging(JudgingSpec(exposure_h=assumed))
    if question.exposure_h is None and judging.exposure_h == assumed:
        why = "the length of the record" if assumed > usual else "by default"
        note(f"Doses are for {assumed:g} h on board, {why}. Give --exposure-h for another time.")
    return judging
