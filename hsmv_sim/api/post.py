"""Judging a stored result, a result in memory or a measured record."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from hsmv_sim.api.histories import WithHistories
from hsmv_sim.api.run_result import judge_histories
from hsmv_sim.diagnostics import InputError
from hsmv_sim.execution.preparation import Progress, silent
from hsmv_sim.formats.stored.pins import Pin
from hsmv_sim.formats.stored.run_layout import is_run_file
from hsmv_sim.formats.stored.run_reader import open_run
from hsmv_sim.formats.stored.stored_file import reading
from hsmv_sim.formats.stored.study_file import is_study_file
from hsmv_sim.formats.toml.document import Input
from hsmv_sim.postprocess.question import Question

if TYPE_CHECKING:
    from hsmv_sim.api.operability import OperabilityResult

# A stored run or voyage, a measured record, or the result of `run`, `post` or `voyage`.
FileOrResult: TypeAlias = str | os.PathLike[str] | WithHistories


def post(
    file: "FileOrResult | Iterable[FileOrResult] | OperabilityResult",
    *,
    criteria: Input | Sequence[Input] | None = None,
    activity: str | None = None,
    exposure_h: float | None = None,
    category: str | None = None,
    limits: Sequence[Mapping[str, Any]] | None = None,
    points: Sequence[Mapping[str, Any]] = (),
    from_s: float | None = None,
    to_s: float | None = None,
    role: str | None = None,
    record: Mapping[str, Any] | None = None,
    max_hs_m: float | None = None,
    max_wind_m_s: float | None = None,
    jobs: int | None = None,
    window_h: float | None = None,
    progress: Progress | None = None,
) -> Any:
    """Judge a run, a voyage, a measured record or a study again, and return the new result.

    That is an `OperabilityResult` for a study, a `VoyageResult` for a timetable, and otherwise a
    `RunResult`. An argument that is left out keeps the value that it has in the stored file, or in
    the result that is given.

    file : a file or a result. Several runs that differ only in their seed are pooled.
    criteria : names of sets, .toml files that each define one, or mappings with such a file's keys.
    activity, exposure_h, category : as the keys of a run file and of a vessel file.
    limits : tables as `[[limit]]`, which replace the stored limits.
    points : tables as `[[point]]`, which are added to the vessel's points.
    from_s, to_s : the window that is judged, in each run. Of a timetable, only the stored sailing
        is then judged.
    role : the role of a measured record's sensor.
    record : what a record's file does not state, as {"unit": "g"}.
    max_hs_m, max_wind_m_s : replace those keys of a voyage; `math.inf` lifts the limit.
    window_h : the length of the weather windows to count in a study.
    jobs : the number of workers that sail a timetable again.
    progress : as for `run`. A study or a timetable is simulated again if its criteria change.
    """
    keys = {
        "criteria": criteria,
        "activity": activity,
        "exposure_h": exposure_h,
        "category": category,
        "limit": limits,
        "point": points,
        "from_s": from_s,
        "to_s": to_s,
        "role": role,
        "record": record,
    }
    items = listed(file)
    if not items:
        raise InputError("post needs a file. Name a stored run or a measured record.")
    caps = {"max_hs_m": max_hs_m, "max_wind_m_s": max_wind_m_s}
    caps = {key: value for key, value in caps.items() if value is not None}
    departures = _departures_in(items[0]) if len(items) == 1 and not (from_s or to_s) else 0
    if window_h is None and (departures > 1 or (departures and caps)):
        from hsmv_sim.api.voyage_again import judge_voyage

        return judge_voyage(items[0], Question().changed(keys), caps, jobs, progress or silent)
    if caps:
        raise InputError(
            f"post: {next(iter(caps))} is a limit on the sailings of one whole voyage. Leave it "
            "out, or give a stored voyage and no window of time."
        )
    if len(items) == 1 and _is_study(items[0]):
        from hsmv_sim.api.operability import judge_again

        return judge_again(items[0], Question().changed(keys), progress or silent, window_h)
    if window_h is not None:
        raise InputError("window_h is for a study with a record of waves. Leave it out.")
    pins = tuple(pin for item in items for pin in pins_of(item))
    return judge_histories(pins, question_of(items[0]).changed(keys))


def listed(given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return list(given) if several else [given]


def pins_of(item: FileOrResult) -> tuple[Pin, ...]:
    """Return the references to the time histories of a file or of a result."""
    if isinstance(item, WithHistories):
        return item._pins
    if not isinstance(item, str | os.PathLike):
        raise InputError(
            f"This {type(item).__name__} has no time histories. Give a stored run, a measured "
            "record, or the result of `run`, `post` or `voyage`."
        )
    return (Pin(Path(item)),)


def question_of(item: FileOrResult) -> Question:
    """Return the window, points and criteria by which a result was judged. A file has none."""
    return getattr(item, "_question", Question())


def _departures_in(item: Any) -> int:
    """The number of departures of a stored voyage or a voyage's result; 0 for anything else."""
    if not isinstance(item, str | os.PathLike):
        return len(getattr(item, "departures", ()))
    if not is_run_file(path := Path(item)):
        return 0
    with open_run(path) as run, reading(path):
        text = run.attributes.get("voyage", "{}")
        return 0 if text == "{}" else len(json.loads(text)["variants"][0]["departures"])


def _is_study(item: Any) -> bool:
    if isinstance(item, str | os.PathLike):
        return is_study_file(Path(item))
    return hasattr(item, "_study")
