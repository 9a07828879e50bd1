"""Judging a stored voyage: each spell of steady weather by itself, and doses over the whole."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import accumulate, pairwise
from typing import Any

from hsmv_sim.assess.assessment import Assessment
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.criterion import worst as worse
from hsmv_sim.assess.judge import verdicts
from hsmv_sim.assess.record import PointRecord, Record, Series, Window
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.stern_seas import SURF_RIDING, has_happened, stern_sea_criteria
from hsmv_sim.assess.verdict import Verdict, verdict_of
from hsmv_sim.diagnostics import note, quiet

_ENOUGH_H = 0.5  # a spell of this length is judged by its share of surf-riding, as a run is


def spells_of(attributes: Mapping[str, Any]) -> list[tuple[float, float]]:
    """The start and end times, in s, of a stored voyage's spells in waves. A run has none."""
    if "spells_s" in attributes or "voyage" not in attributes:
        return [(start, end) for start, end in json.loads(attributes.get("spells_s", "[]"))]
    departures = json.loads(attributes["voyage"])["variants"][0]["departures"]
    track: list[Any] = next((each["track"] for each in departures if each.get("stored")), [])
    return list(pairwise(accumulate((own["duration_s"] for own in track), initial=0.0)))


def free_spells(
    attributes: Mapping[str, Any], series: Mapping[str, Series], first: int
) -> Iterator[tuple[int, dict[str, Series]]]:
    """Yield the first sample and the series of each spell in which a voyage's vessel ran free.

    first : the sample of the passage at which `series` start.
    """
    samples = len(next(iter(series.values()), ()))
    for start, stop in json.loads(attributes.get("free_samples", "[]")):
        start, stop = max(start - first, 0), min(stop - first, samples)
        if stop - start > 1:
            yield first + start, {name: Window(own, start, stop) for name, own in series.items()}


def as_sailed(record: Record, judging: JudgingSpec) -> Iterator[Criterion]:
    """The criteria on the events of a free spell. It is all the time that is spent in its sea.

    A short spell is not failed for a share of surf-riding that chance could have given it.
    """
    hours = len(record.free_running["free_running/speed"]) / record.sample_rate_hz / 3600
    for each in stern_sea_criteria(record, judging.model_copy(update={"exposure_h": hours})):
        by_chance = each.name == SURF_RIDING and each.passed is False and not each.settled
        if hours >= _ENOUGH_H or not by_chance:
            yield each


def by_spells(
    whole: Assessment,
    record: Record,
    judging: JudgingSpec,
    spells: list[tuple[float, float]],
    from_s: float,
    free: Sequence[tuple[int, Mapping[str, Series]]] = (),
) -> Assessment:
    """Replace each criterion of the assessment `whole`, except doses, by that of its worst spell.

    from_s : the time of the passage at which `record` starts.
    free : as `free_spells` gives them. They add the criteria on stern seas.
    """
    worst, to_s = list(whole.criteria), from_s + whole.summary.duration_s
    for start, end in ((max(start, from_s), min(end, to_s)) for start, end in spells):
        if (end - start) * record.sample_rate_hz < 2:
            continue
        with quiet():
            found = verdicts(_window(record, start - from_s, end - from_s), judging)
        for n, own in enumerate(found if len(found) == len(worst) else ()):
            too_short = own.passed is None and (own.needs_s or not own.doubts)
            if own.kind != "dose" and not too_short and worse((worst[n], own)) is own:
                worst[n] = replace(own, details={**own.details, "from_s": start, "to_s": end})
    events = _worst_events(record, judging, free)
    worst += [each for each in events if worst or has_happened(each)]
    if worst == list(whole.criteria):
        return whole
    note("A voyage's criteria are those of its worst spell, and its doses those of the passage.")
    own_verdict, doubts = verdict_of(worst, record.findings), whole.verdict.doubts
    verdict = Verdict(own_verdict.failures, own_verdict.doubts + doubts, whole.verdict.remarks)
    return replace(whole, criteria=tuple(worst), verdict=verdict)


def _worst_events(
    record: Record, judging: JudgingSpec, free: Sequence[tuple[int, Mapping[str, Series]]]
) -> list[Criterion]:
    found: dict[str, Criterion] = {}
    for first, series in free:
        start = first / record.sample_rate_hz
        end = start + (len(series["free_running/speed"]) - 1) / record.sample_rate_hz
        for own in as_sailed(replace(record, free_running=series), judging):
            own = replace(own, details={**own.details, "from_s": start, "to_s": end})
            found[own.name] = worse((found.get(own.name, own), own))
    return list(found.values())


def _window(record: Record, start: float, end: float) -> Record:
    def cut(series: Series) -> Series:
        first, last = (round(time * record.sample_rate_hz) for time in (start, end))
        return Window(series, min(first, len(series)), min(last + 1, len(series)))

    def at(point: PointRecord) -> PointRecord:
        names = [each.name for each in fields(point) if each.name.startswith(("acc", "relative"))]
        own: Any = {n: cut(series) for n in names if (series := getattr(point, n)) is not None}
        return replace(point, **own)

    return replace(
        record,
        wave=None if record.wave is None else cut(record.wave),
        motions={name: cut(series) for name, series in record.motions.items()},
        turning={name: cut(series) for name, series in record.turning.items()},
        points=[at(point) for point in record.points],
    )
