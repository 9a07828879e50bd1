"""Summary statistics of each part of a stored run, such as its foils or its cushion."""

from dataclasses import replace
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.record import Joined
from hsmv_sim.parts.base.summary import Histories, reporters
from hsmv_sim.parts.free_running import summary as free_running
from hsmv_sim.postprocess.subject import Subject


def summarise_parts(subject: Subject) -> dict[str, Any]:
    """Return each kind of part's summary by its key. It is empty or None if the run had none."""
    vessel = subject.runs[0].vessel if subject.runs else None
    seconds = max(subject.samples - len(subject.runs), 0) / subject.record.sample_rate_hz
    record, slams = subject.record, _slams_within(subject)
    histories = Histories(
        vessel, subject.series, slams, seconds, record.sample_rate_hz, record.joins
    )
    is_voyage = subject.runs and "voyage" in subject.runs[0].attributes
    own = {free_running.KEY: _while_free(subject, histories)} if is_voyage else {}
    return {key: module.summarise(own.get(key, histories)) for key, module in reporters().items()}


def _while_free(subject: Subject, histories: Histories) -> Histories:
    """The spells of a voyage in which the vessel ran free, joined as pooled runs are."""
    spells = [series for _, series in subject.free_spells]
    ends = np.cumsum([0, *(len(each["motion/yaw"]) for each in spells)]).tolist()
    series = {name: Joined([each[name] for each in spells]) for name in subject.series}
    seconds = ends[-1] / histories.sample_rate_hz
    return replace(histories, series=series, duration_s=seconds, joins=ends[1:-1])


def _slams_within(subject: Subject) -> dict[str, dict[str, Array]]:
    """Return, by place, the columns of the slams that lie within the judged window of any run."""
    rate, runs = subject.record.sample_rate_hz, subject.runs
    start = subject.first / rate
    ends = start + np.diff([0, *subject.record.joins, subject.samples]) / rate

    def column(place: str, name: str) -> Array:
        lists = [(run.slams[place], end) for run, end in zip(runs, ends, strict=True)]
        return np.concatenate(
            [s[name][(s["time_s"] >= start) & (s["time_s"] < e)] for s, e in lists]
        )

    places = runs[0].slams if runs else {}
    return {place: {name: column(place, name) for name in own} for place, own in places.items()}
