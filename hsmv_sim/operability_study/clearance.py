"""The highest sea in which one speed is cleared, whatever the heading and the period."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hsmv_sim.cache import Arrays
from hsmv_sim.formats.stored.study_file import Case, StoredStudy
from hsmv_sim.operability_study.allowed import FAILED, Envelope, peak_ratio
from hsmv_sim.operability_study.limits import STEEPEST, UNSTABLE, highest_sea, steepest
from hsmv_sim.operability_study.operators_limits import MAX_HS
from hsmv_sim.operability_study.trials import RANGE

_EVERYWHERE = (FAILED, UNSTABLE, RANGE, STEEPEST)  # causes that belong to no one period


class Clearance(NamedTuple):
    """A limiting Hs at the lower end of its interval, with what sets it, and where."""

    hs: float
    cause: str
    heading_deg: float | None = None
    period: float | None = None  # of the study's kind

    @property
    def posted_hs(self) -> float:
        """The height rounded down for a table: to 5 cm, or below 1 m to two digits."""
        if self.cause == MAX_HS or not self.hs:
            return self.hs
        step = 0.05 if self.hs >= 1 else 10.0 ** (math.floor(math.log10(self.hs)) - 1)
        return round(step * math.floor(self.hs / step + 1e-9), 12)


def lowest_of(clearances: Sequence[Clearance]) -> Clearance:
    return min(clearances, key=lambda own: own.hs)


def in_cases(study: StoredStudy, cases: Sequence[Case]) -> Clearance:
    """The clearance by the study's own `cases` of one speed, and by the operator's limit."""
    spec, longest = study.spec, study.periods[-1] * peak_ratio(study)
    found = [Clearance(spec.max_hs_m, MAX_HS)] if spec.max_hs_m else []
    # A higher sea needs a longer period than any studied. Format 1 kept neither of these bounds.
    found.append(Clearance(round(float(steepest(np.array(longest), spec.depth_m)), 6), STEEPEST))
    highest = highest_sea(study.vessels[cases[0].variant].length, spec.depth_m)
    found.append(Clearance(round(highest, 6), RANGE))
    for case in cases:
        envelope = Envelope(study, case, -1)
        (hs, cause), (periods, logs, _) = envelope.lowest, envelope.curve
        place = case.heading_deg, round(float(periods[logs.argmin()]), 2)
        found.append(Clearance(hs, cause, *(() if cause in _EVERYWHERE else place)))
    return lowest_of(found)


def between_cases(arrays: Arrays) -> Iterator[Clearance]:
    """The clearances that `as_arrays` stored."""
    for (hs, *place), cause in zip(arrays["between"].tolist(), arrays["causes"], strict=True):
        yield Clearance(hs, str(cause), *(() if cause in _EVERYWHERE else place))


def as_arrays(clearances: Sequence[Clearance]) -> Arrays:
    rows = [(own.hs, own.heading_deg, own.period) for own in clearances]
    causes = np.array([own.cause for own in clearances], dtype=str)
    return {"between": np.array(rows, dtype=float).reshape(-1, 3), "causes": causes}
