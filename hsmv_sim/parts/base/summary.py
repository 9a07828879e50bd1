"""What a part's `summary` module is given, and the forms in which it answers.

Such a module has `QUANTITIES`, the unit and label of each stored series by its path, with * for a
name. If the part is reported, it also has:

- `KEY`, under which the summary stands in a result;
- `summarise(run)`, which gives numbers by name, or such numbers for each of several units;
- `describe(summary)`, which yields sentences and tables for the terminal.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.parts.base.registry import modules
from hsmv_sim.vessel.vessel import Vessel

_BLOCK = 2**16  # samples that are read at once


class Quantity(NamedTuple):
    units: str
    long_name: str


class Moments(NamedTuple):
    mean: float
    rms: float  # about the mean
    largest: float  # in magnitude


class SummaryTable(NamedTuple):
    """A table with a name and then numbers in each row. A number that is None stays blank."""

    headings: Sequence[str]
    rows: Sequence[tuple[str, Sequence[float | None]]]
    decimals: int = 1


@dataclass(frozen=True, eq=False)
class Histories:
    """The judged window of a run, or of several pooled runs. A measured record has no vessel."""

    vessel: Vessel | None
    series: Mapping[str, Any]  # by their paths in the run file
    slams: Mapping[str, Mapping[str, Array]]  # by place, the columns of the list of slams
    duration_s: float
    sample_rate_hz: float
    joins: Sequence[int] = ()  # the samples at which another run starts

    def has(self, name: str) -> bool:
        return len(self.series.get(name, ())) > 0

    def moments(self, name: str) -> Moments:
        series = self.series[name]
        first, total, squares, largest = float(series[:1][0]), 0.0, 0.0, 0.0
        for start in range(0, len(series), _BLOCK):
            values = np.asarray(series[start : min(start + _BLOCK, len(series))], dtype=float)
            largest = max(largest, float(np.abs(values).max()))
            total, squares = total + np.sum(values - first), squares + np.sum((values - first) ** 2)
        mean = float(total) / len(series)
        return Moments(first + mean, math.sqrt(max(squares / len(series) - mean**2, 0.0)), largest)


def reporters() -> dict[str, Any]:
    """Return the `summary` module of each part that is reported, by its key."""
    return {module.KEY: module for module in modules("summary") if hasattr(module, "KEY")}
