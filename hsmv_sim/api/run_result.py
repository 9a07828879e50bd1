"""The result of a run or of a measured record: its verdict, and access to its time histories."""

import difflib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hsmv_sim.api.histories import WithHistories
from hsmv_sim.assess.assessment import Assessment
from hsmv_sim.assess.judge import judge
from hsmv_sim.assess.verdict import Status
from hsmv_sim.diagnostics import InputError, collect, note, quiet, warn
from hsmv_sim.display import Card
from hsmv_sim.formats.safe_output import check_output
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.postprocess import exports
from hsmv_sim.postprocess.question import Question
from hsmv_sim.postprocess.spells import by_spells, spells_of
from hsmv_sim.postprocess.subject import Subject, open_subject
from hsmv_sim.postprocess.summaries import summarise_parts

if TYPE_CHECKING:
    import xarray

_RUNNING = {
    "trim_deg": "running_trim_deg",
    "sinkage_m": "running_sinkage_m",
    "added_resistance_n": "added_resistance_n",
}


@dataclass(frozen=True, repr=False)
class RunResult(WithHistories):
    """A judged run or measured record. Its time histories are read when they are asked for."""

    file: Path | None  # the absolute path of the stored run; None for a run in memory
    simulated_s: float
    complete: bool
    outcome: str  # finished | capsized | bow buried | interrupted
    running: dict[str, float]  # trim_deg and sinkage_m in calm water; added_resistance_n
    summaries: dict[str, Any]  # each kind of part's summary, by its key in `to_dict`
    capsize_time_s: float | None  # also of a buried bow; negative during the start-up
    assessment: Assessment
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _name: str  # the vessel's name, or that of a record's file
    _pins: tuple[Pin, ...]
    _question: Question
    cpu_s: float | None = None  # for the waves, the integration and the writing; None from `post`

    @property
    def verdict(self) -> Status:
        """The outcome of the criteria: "pass", "fail" or "not judged"."""
        return self.assessment.verdict.status

    @property
    def reasons(self) -> tuple[str, ...]:
        """Sentences on what fails, what could not be judged, and what qualifies the verdict."""
        return self.assessment.verdict.reasons

    @property
    def propulsion(self) -> dict[str, float] | None:
        """The mean speed_kn, thrust_n, power_kw and fuel_kg_h, and the fuel_kg that was burnt."""
        return self.summaries["propulsion"]

    @property
    def foils(self) -> dict[str, dict[str, float]]:
        """Each lifting surface's loads, flap angles and shares of the time, by its name."""
        return self.summaries["foils"]

    @property
    def cushion(self) -> dict[str, float] | None:
        """The cushion's pressure, share of the weight, gaps, fan power and louvres."""
        return self.summaries["cushion"]

    @property
    def slams(self) -> dict[str, dict[str, float]]:
        """For each place, the count of slams, their rate per_hour and their largest values."""
        return self.summaries["slams"]

    @property
    def free_running(self) -> dict[str, float] | None:
        """The speeds, the surf-riding, the broaches and the bow dives; None on a held path."""
        return self.summaries["free_running"]

    @property
    def steering(self) -> dict[str, float] | None:
        """The steering's angles, and the shares of the time that it was hard over or drew air."""
        return self.summaries["steering"]

    @contextmanager
    def _opened(self) -> Iterator[Subject]:
        """Open the time histories that were judged."""
        stored = [pin.content() for pin in self._pins]
        with quiet(), open_subject(stored, self._question) as subject:
            yield subject

    def history(self, name: str) -> NDArray[np.float64]:
        """Read a series, as "time", "motion/heave" or "points/cog/acc_z", in m, s and degrees."""
        with self._opened() as subject:
            if (key := name.strip("/")) == "time":
                return subject.times(0, subject.samples)
            if key in subject.series:
                return np.asarray(subject.series[key][:], dtype=float)
            near = sorted((own for own in subject.series if own.endswith(f"/{key}")), key=len)
            near = near or difflib.get_close_matches(key, subject.series) or list(subject.series)
        where = self.file or "The run"
        if not near:
            raise InputError(f"{where} has no histories: it ended as {self.outcome} before time 0.")
        raise InputError(f'{where} has no series "{name}". Try {", ".join(near)}.')

    def to_xarray(self) -> "xarray.Dataset":
        """Read all the series into a dataset, under names such as "motion.heave"."""
        with self._opened() as subject:
            return exports.to_xarray(subject)

    def export(self, file: str | Path) -> None:
        """Write the histories to a .csv file, or the verdict and the statistics to an .xlsx."""
        check_output(Path(file), exports.SUFFIXES, [pin.path for pin in self._pins if pin.path])
        with self._opened() as subject:
            exports.export(subject, self.to_dict(), Path(file))

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON types, as `--json` prints it."""
        return {
            "file": self.file and str(self.file),
            "simulated_s": self.simulated_s,
            **({} if self.cpu_s is None else {"cpu_s": self.cpu_s}),
            "complete": self.complete,
            "outcome": self.outcome,
            "capsize_time_s": self.capsize_time_s,
            "running": self.running,
            **self.summaries,
            **self.assessment.to_dict(),
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def _card(self) -> Card:
        card = self.assessment._card()
        outcome = "" if self.outcome == "finished" else f", {self.outcome}"
        where = self.file.name if self.file else "in memory"
        where = f"{len(self._pins)} runs pooled" if len(self._pins) > 1 else where
        name = self._name if where == self._name else f"{self._name} ({where})"
        return replace(card, headline=f"{name}{outcome}: {card.headline}")


def judge_histories(pins: tuple[Pin, ...], question: Question) -> RunResult:
    """Judge one or more runs, or a record. A run's own warnings and notes are raised again."""
    files = [pin.content() for pin in pins]
    with collect() as messages, open_subject(files, question) as subject:
        for run in subject.runs:
            for text in run.warnings:
                warn(text)
            for text in run.notes:
                note(text)
            if not run.record.complete:
                warn(
                    f"The run is incomplete: it was interrupted after {run.simulated_s:g} of "
                    f"{run.spec.duration_s:g} s, so no criterion is judged. Repeat it for a "
                    "verdict."
                )
        try:
            assessment = judge(subject.record, subject.judging)
        except InputError as error:
            raise InputError(f"{files[0]}: {error}") from None
        stored = subject.runs[0].attributes if subject.runs else {}
        spells, free = spells_of(stored), subject.free_spells
        if len(subject.runs) == 1 and (spells or free):
            record, judging = subject.record, subject.judging
            assessment = by_spells(assessment, record, judging, spells, question.from_s, free)
        capsizes = [run.attributes.get("capsize_time_s") for run in subject.runs]
        stretches = max(len(subject.runs), 1)
        summaries = summarise_parts(subject)
    return RunResult(
        file=pins[0].path,
        simulated_s=round(max(subject.samples - stretches, 0) / subject.record.sample_rate_hz, 9),
        complete=subject.record.complete,
        outcome=subject.record.outcome,
        running={name: float(stored[key]) for name, key in _RUNNING.items() if key in stored},
        summaries=summaries,
        capsize_time_s=next((float(time) for time in capsizes if time is not None), None),
        assessment=assessment,
        warnings=tuple(messages.warnings),
        notes=tuple(messages.notes),
        _name=subject.name,
        _pins=pins,
        _question=question.answered(subject.judging),
    )
